// SPDX-License-Identifier: GPL-2.0-only

#include "loss-tracker.h"
#include "queue-guard.h"
#include "setting-search.h"

#include "ns3/double.h"
#include "ns3/log.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <optional>
#include <string>
#include <utility>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipPlannerController");

/**
 * Sends with the scheme and mode that have the best predicted R. See doc/planner.rst.
 *
 * 1. Reports are joined until they cover enough packets. That is one step.
 * 2. A LossTracker estimates the loss, and a QueueGuard sets a ceiling on the rate.
 * 3. If those have moved, a SettingSearch rates the setting in use and finds the best one.
 * 4. The call changes to the best once the R that it has gone without pays for the change.
 */
class PlannerController : public Controller
{
  public:
    static TypeId GetTypeId();

    void OnStart(CallControl& call) override;
    void OnReport(CallControl& call, const ReceptionReport& report) override;
    void OnTimeout(CallControl& call) override;

    int64_t AssignStreams(int64_t stream) override
    {
        return m_guard.AssignStreams(stream);
    }

  private:
    using Choice = SettingSearch::Choice;

    /// Reports are joined until they cover this much.
    static constexpr uint64_t LEAST_PACKETS = 15;
    static constexpr int64_t LEAST_MS = 450;

    /// @return the bit/s of the setting in use
    static double GetRate(CallControl& call)
    {
        return call.Describe(call.GetFec(), call.GetMode()).wireRate;
    }

    void Join(const ReceptionReport& report);
    void CheckRepairs(const ReceptionReport& report, double seconds);
    Outlook GetOutlook(const CallControl& call, const ReceptionReport& report) const;
    void Choose(CallControl& call, const Outlook& outlook, double seconds);
    void Adopt(CallControl& call, const char* why);
    std::string DescribePath() const;

    double m_patience{0};
    double m_price{0};

    LossTracker m_loss;
    QueueGuard m_guard;
    std::optional<SettingSearch> m_search;
    uint32_t m_firstMode{0};
    double m_voiceRate{0}; ///< Of that mode without parity

    ReceptionReport m_joined;
    std::optional<Time> m_lastStep;
    Time m_lastSpread;

    std::optional<Outlook> m_planned;
    std::string m_plannedInWords;
    std::string m_reasonToKeep;
    std::optional<Choice> m_current; ///< Not set for a setting that the search has not chosen
    std::optional<Choice> m_best;
    double m_regret{0}; ///< Points of R times seconds that keeping m_current has cost
    uint32_t m_stepsKept{0};

    /// Lost packets, while parity had packets of its own
    double m_expectedRepairs{0};
    double m_expectedMisses{0};
    double m_misses{0};
};

VOIP_REGISTER_COMPONENT(PlannerController,
                        "planner",
                        "the scheme and mode with the best predicted R within max-rate");

TypeId
PlannerController::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::voip::PlannerController")
            .SetParent<Controller>()
            .SetGroupName("VoipFec")
            .AddConstructor<PlannerController>()
            .AddAttribute("Patience",
                          "Points of R times seconds that a change must first have been worth; as "
                          "much again for each packet time that it moves the buffer.",
                          DoubleValue(2.5),
                          MakeDoubleAccessor(&PlannerController::m_patience),
                          MakeDoubleChecker<double>(0, 1000))
            .AddAttribute("Price",
                          "Points of R that each multiple of the voice's own rate must earn.",
                          DoubleValue(0.2),
                          MakeDoubleAccessor(&PlannerController::m_price),
                          MakeDoubleChecker<double>(0, 100));
    return tid;
}

void
PlannerController::OnStart(CallControl& call)
{
    m_firstMode = call.GetMode();
    while (m_firstMode > 0 && !call.Fits("none", m_firstMode))
    {
        --m_firstMode;
    }
    m_voiceRate = call.Describe("none", m_firstMode).wireRate;
    m_search.emplace(call, GetScorer(), m_price, m_voiceRate);
    if (call.Fits(call.GetFec(), call.GetMode()))
    {
        call.Decide(call.GetFec(), "no report yet: the given setting");
    }
    else
    {
        call.Decide("none", m_firstMode, "no report yet, and the given setting exceeds max-rate");
    }
}

void
PlannerController::OnReport(CallControl& call, const ReceptionReport& report)
{
    if (report.network.packets == 0)
    {
        return; // A pause or an outage says nothing about which scheme is best.
    }
    Join(report);
    if (m_joined.network.packets < LEAST_PACKETS ||
        (m_lastStep && report.time - *m_lastStep < MilliSeconds(LEAST_MS)))
    {
        return;
    }
    const ReceptionReport joined = std::exchange(m_joined, {});
    const double seconds =
        call.GetCodec().GetPacketTime().GetSeconds() * static_cast<double>(joined.network.packets);
    m_lastStep = report.time;

    if (m_current &&
        (m_current->candidate->fecSpec != call.GetFec() || m_current->mode != call.GetMode()))
    {
        // A script has changed the setting.
        m_current.reset();
        m_planned.reset();
    }
    const bool wasCongested = m_guard.IsCongested();
    m_guard.Add(joined, GetRate(call) / m_voiceRate, m_loss.Add(joined.network));
    if (wasCongested && !m_guard.IsCongested())
    {
        m_loss.Restart(); // That loss was the queue's.
        m_loss.Add(joined.network);
    }
    CheckRepairs(joined, seconds);
    Choose(call, GetOutlook(call, joined), seconds);
    m_lastSpread = joined.mostTransit - joined.leastTransit;
}

void
PlannerController::OnTimeout(CallControl& call)
{
    if (!m_guard.IsShared() || GetRate(call) <= m_voiceRate)
    {
        Controller::OnTimeout(call);
        return;
    }
    m_guard.BackOff();
    m_current.reset();
    m_planned.reset();
    call.Decide("none", m_firstMode, "no reports, on a path with a queue: parity may be the cause");
}

void
PlannerController::Join(const ReceptionReport& report)
{
    const ReceptionReport earlier = std::exchange(m_joined, report);
    if (earlier.network.packets > 0)
    {
        m_joined.network += earlier.network;
        m_joined.heard += earlier.heard;
        m_joined.leastTransit = Min(report.leastTransit, earlier.leastTransit);
        m_joined.mostTransit = Max(report.mostTransit, earlier.mostTransit);
        m_joined.meanTransit += (earlier.meanTransit - report.meanTransit) *
                                static_cast<int64_t>(earlier.network.packets) /
                                static_cast<int64_t>(m_joined.network.packets);
    }
}

/// A fade takes a packet and the parity straight behind it, which the voice's loss does not show.
void
PlannerController::CheckRepairs(const ReceptionReport& report, double seconds)
{
    constexpr double MEMORY_S = 60;
    const double kept = std::exp(-seconds / MEMORY_S);
    m_expectedRepairs *= kept;
    m_expectedMisses *= kept;
    m_misses *= kept;
    // Just after a change of scheme or delay, packets are missed for other reasons.
    const Time spread = report.mostTransit - report.leastTransit;
    if (++m_stepsKept < 2 || m_guard.IsCongested() || !m_current || !m_planned ||
        m_planned->loss == 0 || m_current->candidate->repairBytes == 0 ||
        Abs(spread - m_lastSpread) > MilliSeconds(20))
    {
        return;
    }
    const auto lost = static_cast<double>(report.network.lost);
    const double expected = lost * m_current->exactLoss / m_planned->loss;
    m_expectedMisses += expected;
    m_expectedRepairs += lost - expected;
    m_misses += std::min(static_cast<double>(report.heard.lost), lost);
}

Outlook
PlannerController::GetOutlook(const CallControl& call, const ReceptionReport& report) const
{
    Outlook outlook;
    outlook.loss = std::min(m_loss.GetLoss(), 0.95);
    outlook.burstRatio = m_loss.GetBurstRatio();
    const double chance = 2 * std::sqrt(outlook.burstRatio * (m_expectedMisses + 1));
    outlook.doubt = std::clamp((m_misses - m_expectedMisses - chance) /
                                   std::max(m_expectedRepairs - chance, 1.0),
                               0.0,
                               1.0);
    outlook.maxRate = std::min(call.GetMaxRate(), m_guard.GetCeiling() * m_voiceRate);
    outlook.delay = report.roundTrip / 2;
    outlook.follows = report.followsRepairWait;
    if (outlook.follows)
    {
        // A spread that only one report shows is a change of route.
        outlook.buffer = Min(report.mostTransit - report.leastTransit, m_lastSpread);
    }
    else
    {
        const Time packetTime = call.GetCodec().GetPacketTime();
        const int64_t packets = report.slack.GetTimeStep() / packetTime.GetTimeStep();
        outlook.buffer = packetTime * std::max<int64_t>(packets, 0);
        // Slack that has only just grown by a packet time may shrink again with larger packets.
        if (m_planned && outlook.buffer > m_planned->buffer &&
            report.slack - outlook.buffer < Min(report.jitter + MilliSeconds(3), packetTime / 2))
        {
            outlook.buffer -= packetTime;
        }
        outlook.delay = Max(outlook.delay + report.slack - outlook.buffer, Time());
    }
    return outlook;
}

void
PlannerController::Choose(CallControl& call, const Outlook& outlook, double seconds)
{
    if (!m_planned || !outlook.IsNear(*m_planned))
    {
        const bool first = !m_current;
        m_planned = outlook;
        m_plannedInWords = DescribePath();
        m_reasonToKeep.clear();
        if (m_current)
        {
            m_current = m_search->Rate(outlook, m_current->scheme, m_current->mode);
        }
        else if (call.GetFec() == "none")
        {
            m_current = m_search->Rate(outlook, 0, call.GetMode());
        }
        // The voice alone is always within the rate.
        m_best = m_search->FindBest(outlook, m_current).value();
        if (!m_current)
        {
            Adopt(call,
                  GetRate(call) > outlook.maxRate ? "backing off"
                  : first                         ? "first plan"
                                                  : "the buffer does not wait for the old scheme");
            return;
        }
    }
    const Choice& current = m_current.value();
    const Choice& best = m_best.value();
    const double gain = best.worth - current.worth;
    // A small gain is within the error of the fit, but a lower rate is a gain for certain.
    const double noise = best.candidate->wireRate < GetRate(call) ? 0 : 1;
    m_regret = gain > noise ? m_regret + (gain - noise) * seconds : m_regret / 2;
    const double moved = Abs(best.buffer - current.buffer).GetSeconds() /
                         call.GetCodec().GetPacketTime().GetSeconds();
    NS_LOG_INFO(best.candidate->fecSpec
                << " would gain " << gain << " over " << call.GetFec() << "; " << m_regret
                << " has been forgone, and a change takes " << m_patience * (1 + moved));
    if (gain > noise && m_regret >= m_patience * (1 + moved))
    {
        Adopt(call, "better");
        return;
    }
    if (m_reasonToKeep.empty())
    {
        std::array<char, 80> text{};
        std::snprintf(text.data(),
                      text.size(),
                      gain > 0 ? "kept: R %.1f, and a change for %.1f has not yet paid"
                               : "kept: R %.1f is the best for its rate",
                      current.r,
                      best.r);
        m_reasonToKeep = text.data() + m_plannedInWords;
    }
    call.Decide(call.GetFec(), m_reasonToKeep);
}

void
PlannerController::Adopt(CallControl& call, const char* why)
{
    const Choice& best = m_best.value();
    std::array<char, 120> text{};
    std::snprintf(text.data(),
                  text.size(),
                  m_current ? "%s: R %.1f against %.1f" : "%s: R %.1f",
                  why,
                  best.r,
                  m_current ? m_current->r : 0);
    NS_LOG_DEBUG(best.candidate->fecSpec << " is adopted, " << text.data() << m_plannedInWords);
    m_current = best;
    m_regret = 0;
    m_stepsKept = 0;
    m_reasonToKeep.clear();
    call.Decide(best.candidate->fecSpec, best.mode, text.data() + m_plannedInWords);
}

std::string
PlannerController::DescribePath() const
{
    const Outlook& outlook = m_planned.value();
    std::array<char, 120> text{};
    std::snprintf(text.data(),
                  text.size(),
                  "; loss %.1f %%, burst ratio %.1f, delay %.0f ms",
                  100 * outlook.loss,
                  outlook.burstRatio,
                  ToMs(outlook.delay));
    std::string words = text.data();
    if (m_guard.IsCongested())
    {
        words += "; a queue is filling, so the rate is that of the voice";
    }
    else if (m_guard.GetCeiling() * m_voiceRate == outlook.maxRate && m_guard.IsShared())
    {
        words += "; the delay varies, so the rate rises in steps";
    }
    if (outlook.doubt > 0.1)
    {
        words += "; separate parity repairs less than predicted";
    }
    return words;
}

} // namespace ns3::voip
