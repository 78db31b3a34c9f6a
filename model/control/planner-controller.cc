// SPDX-License-Identifier: GPL-2.0-only

#include "fade-tracker.h"
#include "loss-tracker.h"
#include "queue-detector.h"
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

namespace
{

/// A path is taken to be lossy until this many packets have shown that it is not.
constexpr uint64_t PRECAUTION_PACKETS = 50;

/// Loss that has stopped may come back, and a sender learns of that a round trip too late. So for
/// this long it plans for at least this much, and only then takes the path for clean.
constexpr double WARY_S = 60;
constexpr double WARY_LOSS = 0.002;

/// The chance that a new route loses another share than the old one.
constexpr double NEW_ROUTE_DIFFERS = 0.8;

/// Points of R that are within the error of the estimates.
constexpr double SEARCH_NOISE = 0.2;

} // namespace

/**
 * Sends with the scheme and mode that have the best predicted R. See doc/models/controllers.rst.
 *
 * 1. A QueueDetector reads each report's delays, and a QueueGuard sets a ceiling on the rate.
 * 2. A LossTracker and a FadeTracker estimate the loss that is not a queue's.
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

    bool NeedsDetail() const override
    {
        return true;
    }

    bool ChoosesRate() const override
    {
        return !GetScorer().ReplacesConstants();
    }

    bool FindsLinkFull() const override
    {
        return m_guard.IsLinkFull();
    }

  private:
    using Choice = SettingSearch::Choice;

    /// @return the bit/s of the setting in use
    static double GetRate(CallControl& call)
    {
        return call.Describe(call.GetFec(), call.GetMode()).wireRate;
    }

    void TrackLoss(const ReceptionReport& report, const DelayVerdict& verdict);
    void TrackSpread(const ReceptionReport& report);
    VoiceChain GetChain() const;
    Outlook GetOutlook(const CallControl& call, const ReceptionReport& report) const;
    void Choose(CallControl& call, const Outlook& outlook, double seconds);
    void Adopt(CallControl& call, const char* why);
    std::string DescribePath() const;

    double m_patience{0};
    double m_price{0};

    std::optional<QueueDetector> m_detector;
    QueueGuard m_guard;
    LossTracker m_loss;
    FadeTracker m_fades;
    LossCount m_total; ///< All that those two have been given
    Time m_lostAt;     ///< When that last had a loss
    std::optional<SettingSearch> m_search;
    uint32_t m_firstMode{0};
    double m_voiceRate{0}; ///< Of that mode without parity

    /// The greatest spread of a report's transits in this second, and in the two before
    std::array<Time, 3> m_spreads;
    Time m_secondEnds;

    std::optional<Outlook> m_planned;
    std::string m_plannedInWords;
    std::string m_reasonToKeep;
    std::optional<Choice> m_current; ///< Not set for a setting that the search has not chosen
    std::optional<Choice> m_best;
    double m_regret{0}; ///< Points of R times seconds that keeping m_current has cost
};

VOIP_REGISTER_COMPONENT(
    PlannerController,
    "planner",
    "the scheme and the mode or rate with the best predicted R within max-rate");

TypeId
PlannerController::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::voip::PlannerController")
            .SetParent<Controller>()
            .SetGroupName("VoipFec")
            .AddConstructor<PlannerController>()
            .AddAttribute("Patience",
                          "Points of R times seconds that a change must first have been worth, "
                          "besides the cost of the speech that it stretches.",
                          DoubleValue(0.5),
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
    m_guard.Start(call.GetCodec().GetPacketTime());
    m_detector.emplace(call.GetCodec().GetPacketTime());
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
    if (m_current &&
        (m_current->candidate->fecSpec != call.GetFec() || m_current->mode != call.GetMode()))
    {
        // A script has changed the setting.
        m_current.reset();
        m_planned.reset();
    }
    const DelayVerdict verdict = m_detector.value().Add(report);
    m_guard.Add(report, verdict, GetRate(call) / m_voiceRate, GetChain());
    TrackLoss(report, verdict);
    TrackSpread(report);
    Choose(call,
           GetOutlook(call, report),
           call.GetCodec().GetPacketTime().GetSeconds() *
               static_cast<double>(report.network.packets));
}

void
PlannerController::OnTimeout(CallControl& call)
{
    if (m_guard.IsLinkFull() && GetRate(call) <= m_voiceRate)
    {
        return; // The receiver is holding its reports back.
    }
    if (!m_guard.SuspectsQueue() || !m_planned || GetRate(call) <= m_voiceRate)
    {
        Controller::OnTimeout(call);
        return;
    }
    m_guard.BackOffUnheard();
    m_current.reset();
    m_planned.reset();
    call.Decide("none", m_firstMode, "no reports, on a path with a queue: parity may be the cause");
}

void
PlannerController::TrackLoss(const ReceptionReport& report, const DelayVerdict& verdict)
{
    if (verdict.queue == DelayVerdict::GROWING || verdict.queue == DelayVerdict::STANDING)
    {
        return; // That loss may be the queue's, which parity would only add to.
    }
    m_total += report.network;
    m_lostAt = report.network.lost > 0 ? report.time : m_lostAt;
    m_fades.Add(report);
    if (!verdict.newRoute)
    {
        m_loss.Add(report.network);
        return;
    }
    m_loss.ExpectChange(NEW_ROUTE_DIFFERS);
    m_fades = {};
    LossCount since;
    bool inRun = false;
    for (const ReportedPacket& packet : report.packets)
    {
        if (packet.sent >= *verdict.newRoute)
        {
            since += {1, packet.delay ? 0U : 1U, packet.delay || inRun ? 0U : 1U};
            inRun = !packet.delay;
        }
    }
    m_loss.Add(since);
}

void
PlannerController::TrackSpread(const ReceptionReport& report)
{
    if (report.time >= m_secondEnds)
    {
        m_spreads = {Time(), m_spreads[0], m_spreads[1]};
        m_secondEnds = report.time + MilliSeconds(950);
    }
    m_spreads[0] = Max(m_spreads[0], report.mostTransit - report.leastTransit);
}

VoiceChain
PlannerController::GetChain() const
{
    return {m_loss.GetLoss(), m_loss.GetBurstRatio(), m_fades.GetFading()};
}

Outlook
PlannerController::GetOutlook(const CallControl& call, const ReceptionReport& report) const
{
    Outlook outlook;
    outlook.precaution = m_total.lost == 0 && m_total.packets < PRECAUTION_PACKETS;
    if (outlook.precaution || (m_total.lost > 0 && report.time - m_lostAt < Seconds(WARY_S)))
    {
        outlook.chain = GetChain();
        outlook.chain.loss = std::max(outlook.chain.loss, WARY_LOSS);
    }
    outlook.resendWait = call.GetResendWait();
    outlook.maxRate = std::min(call.GetMaxRate(), m_guard.GetCeiling() * m_voiceRate);
    outlook.delay = report.roundTrip / 2;
    outlook.follows = report.followsRepairWait;
    if (outlook.follows)
    {
        // The default buffer leaves at least 20 ms. A spread that does not last is a change of
        // route.
        outlook.buffer =
            Max(MilliSeconds(20), std::min({m_spreads[0], m_spreads[1], m_spreads[2]}));
        outlook.leastWait = call.AwaitsResends() ? outlook.resendWait : Time();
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
    if (outlook.precaution && !m_current && call.GetFec() != "none" &&
        GetRate(call) <= outlook.maxRate)
    {
        call.Decide(call.GetFec(), "too little is known yet: the given setting");
        return;
    }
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
    const double noise = best.candidate->wireRate < GetRate(call) ? 0 : SEARCH_NOISE;
    m_regret = gain > noise ? m_regret + (gain - noise) * seconds : m_regret / 2;
    // The buffer moves by stretching speech, for as long as the move is.
    const double cost = m_patience + 100 * Scorer::DEFAULT_STRETCH_COST *
                                         Abs(best.buffer - current.buffer).GetSeconds();
    NS_LOG_INFO(best.candidate->fecSpec << " would gain " << gain << " over " << call.GetFec()
                                        << "; " << m_regret
                                        << " has been forgone, and a change takes " << cost);
    // On a clean path no estimate is in doubt.
    if (gain > noise && (m_regret >= cost || outlook.chain.loss == 0))
    {
        Adopt(call, outlook.precaution ? "a precaution" : "better");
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
                  100 * outlook.chain.loss,
                  outlook.chain.burstRatio,
                  ToMs(outlook.delay));
    std::string words = text.data();
    if (m_guard.IsCongested())
    {
        words += "; a queue is filling, so the rate is that of the voice";
    }
    else if (m_guard.HasJustBackedOff())
    {
        words += "; a queue is filling, or loss has risen with the rate";
    }
    else if (m_guard.GetCeiling() * m_voiceRate == outlook.maxRate && !m_guard.IsFree())
    {
        words += "; the delay varies, so the rate rises in steps";
    }
    if (outlook.chain.fading > 0)
    {
        words += "; parity is often lost with the packet before it";
    }
    return words;
}

} // namespace ns3::voip
