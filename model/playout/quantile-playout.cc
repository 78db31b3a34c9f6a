// SPDX-License-Identifier: GPL-2.0-only

// One idea of WebRTC's NetEq on its own. webrtc-playout.cc has the whole of it.

#include "fading-histogram.h"
#include "voip-playout-policy.h"

#include "ns3/log.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cstdint>
#include <deque>
#include <optional>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipQuantilePlayout");

namespace
{

class QuantilePlayout : public PlayoutPolicy
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("ns3::voip::QuantilePlayout")
                .SetParent<PlayoutPolicy>()
                .SetGroupName("VoipFec")
                .AddConstructor<QuantilePlayout>()
                .AddAttribute("Quantile",
                              "The share of half-second peaks that the buffer covers.",
                              DoubleValue(0.95),
                              MakeDoubleAccessor(&QuantilePlayout::m_quantile),
                              MakeFractionChecker())
                .AddAttribute("Forget",
                              "The weight of the past in each update of the histogram.",
                              DoubleValue(0.983),
                              MakeDoubleAccessor(&QuantilePlayout::m_forget),
                              MakeDoubleChecker<double>(0, 1));
        return tid;
    }

    void Observe(const DelaySample& sample) override
    {
        if (!sample.first)
        {
            return;
        }
        const int64_t transit = sample.transit.GetNanoSeconds();
        const int64_t now = transit + sample.mediaTime.GetNanoSeconds();
        if (m_fastest.empty())
        {
            m_intervalStart = now;
        }
        while (!m_fastest.empty() && (m_fastest.back().transit >= transit))
        {
            m_fastest.pop_back();
        }
        m_fastest.push_back({now, transit});
        while (now - m_fastest.front().seen > HISTORY)
        {
            m_fastest.pop_front();
        }
        if (now - m_intervalStart >= INTERVAL)
        {
            Count(m_peak);
            m_intervalStart = now;
            m_peak = 0;
        }
        m_peak = std::max(m_peak, transit - m_fastest.front().transit);
    }

    Time StartSpurt() override
    {
        const int64_t offset = m_fastest.front().transit + m_target;
        return SignedNanoSeconds(offset);
    }

    std::optional<Time> Adjust(const Time& offset) override
    {
        // Each move is paid for, so small ones wait.
        const Time target = StartSpurt();
        return Abs(target - offset).GetNanoSeconds() > BUCKET ? std::optional(target)
                                                              : std::nullopt;
    }

  private:
    /// @name Nanoseconds
    /// @{
    static constexpr int64_t BUCKET = FadingHistogram::BUCKET_NS;
    static constexpr int64_t INTERVAL = 25 * BUCKET;
    static constexpr int64_t HISTORY = 100 * BUCKET;

    /// @}

    struct Arrival
    {
        int64_t seen;
        int64_t transit;
    };

    void Count(int64_t peak)
    {
        m_histogram.Add(peak, m_forget);
        if (m_histogram.GetUsed() == 0)
        {
            return;
        }
        m_target = m_histogram.GetQuantile(m_quantile);
        NS_LOG_INFO("after a peak of " << peak / 1e6 << " ms, a buffer of " << m_target / 1e6
                                       << " ms covers the quantile");
    }

    double m_quantile{0};
    double m_forget{0};
    std::deque<Arrival> m_fastest; ///< The least transit of the last 2 s, then those to follow it
    int64_t m_intervalStart{0};
    int64_t m_peak{0};
    FadingHistogram m_histogram;
    int64_t m_target{4 * BUCKET};
};

VOIP_REGISTER_COMPONENT(QuantilePlayout, "quantile", "a quantile of the recent delay peaks");

} // namespace

} // namespace ns3::voip
