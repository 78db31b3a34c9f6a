// SPDX-License-Identifier: GPL-2.0-only

// The four estimators of Cheng's simulator. The constants are those of Ramjee et al.

#include "voip-adaptive-playout.h"

#include "ns3/log.h"

#include <algorithm>
#include <cmath>
#include <optional>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipDelayEstimators");

namespace
{

class ExpAvgPlayout : public AdaptivePlayout
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::voip::ExpAvgPlayout")
                                .SetParent<AdaptivePlayout>()
                                .SetGroupName("VoipFec")
                                .AddConstructor<ExpAvgPlayout>()
                                .AddAttribute("Alpha",
                                              "The weight of the past in each update.",
                                              DoubleValue(0.998002),
                                              MakeDoubleAccessor(&ExpAvgPlayout::m_alpha),
                                              MakeDoubleChecker<double>(0, 1));
        return tid;
    }

  private:
    void Update(double delay) override
    {
        m_mean = m_alpha * m_mean + (1 - m_alpha) * delay;
        m_variation = m_alpha * m_variation + (1 - m_alpha) * std::abs(m_mean - delay);
    }

    double m_alpha{0};
};

class SpikePlayout : public AdaptivePlayout
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::voip::SpikePlayout")
                                .SetParent<AdaptivePlayout>()
                                .SetGroupName("VoipFec")
                                .AddConstructor<SpikePlayout>();
        return tid;
    }

  private:
    /// @name 800 and 63 samples at 8 kHz, in ms
    /// @{
    static constexpr double ENTER = 100;
    static constexpr double LEAVE = 7.875;

    /// @}

    void Update(double delay) override
    {
        const double step = delay - m_previous;
        bool ends = false;
        if (m_spike)
        {
            m_slope = m_slope / 2 + std::abs(step + delay - m_beforeThat) / 8;
            ends = m_slope <= LEAVE;
            m_spike = !ends;
        }
        else if (std::abs(step) > 2 * m_variation + ENTER)
        {
            NS_LOG_DEBUG("a step of " << step << " ms starts a spike");
            m_spike = true;
            m_slope = 0;
        }
        if (ends)
        {
            NS_LOG_DEBUG("the spike has ended");
        }
        else
        {
            m_mean = m_spike ? m_mean + step : 0.875 * m_mean + 0.125 * delay;
            m_variation = 0.875 * m_variation + 0.125 * std::abs(delay - m_mean);
        }
        m_beforeThat = m_previous;
        m_previous = delay;
    }

    bool m_spike{false};
    double m_slope{0};
    double m_previous{0};
    double m_beforeThat{0};
};

class PreviousOptimalPlayout : public AdaptivePlayout
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::voip::PreviousOptimalPlayout")
                                .SetParent<AdaptivePlayout>()
                                .SetGroupName("VoipFec")
                                .AddConstructor<PreviousOptimalPlayout>();
        return tid;
    }

  private:
    void Update(double delay) override
    {
        m_max = std::max(m_max.value_or(delay), delay);
    }

    void EndSpurt() override
    {
        if (m_max)
        {
            m_mean = 0.25 * m_mean + 0.75 * *m_max;
            m_variation = 0.25 * m_variation + 0.75 * std::abs(m_mean - *m_max);
            m_max.reset();
        }
    }

    std::optional<double> m_max{0}; ///< Of this talk-spurt; the call's first delay is 0
};

/// The buffer does the work, once it is allowed to look ahead.
class MaxDelayPlayout : public PlayoutPolicy
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::voip::MaxDelayPlayout")
                                .SetParent<PlayoutPolicy>()
                                .SetGroupName("VoipFec")
                                .AddConstructor<MaxDelayPlayout>();
        return tid;
    }

    void Observe(const DelaySample& sample) override
    {
        m_transit = sample.transit;
    }

    Time StartSpurt() override
    {
        return m_transit;
    }

    Time GetLookAhead() const override
    {
        return Seconds(MAX_WAIT_SECONDS);
    }

  private:
    Time m_transit;
};

VOIP_REGISTER_COMPONENT(ExpAvgPlayout, "exp-avg", "a slow exponential average of the delay");
VOIP_REGISTER_COMPONENT(SpikePlayout, "spike", "a fast average that follows delay spikes");
VOIP_REGISTER_COMPONENT(PreviousOptimalPlayout,
                        "previous-optimal",
                        "an average of past talk-spurts' greatest delays");
VOIP_REGISTER_COMPONENT(
    MaxDelayPlayout,
    "max-delay",
    "a bound, not a real buffer: it knows each talk-spurt's greatest delay in advance");

} // namespace

} // namespace ns3::voip
