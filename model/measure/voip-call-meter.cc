// SPDX-License-Identifier: GPL-2.0-only

#include "voip-call-meter.h"

#include "call-log.h"
#include "call-tally.h"

#include "ns3/boolean.h"
#include "ns3/log.h"
#include "ns3/node.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-receiver-feedback.h"
#include "ns3/voip-sender-feedback.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipCallMeter");

NS_OBJECT_ENSURE_REGISTERED(CallMeter);

namespace
{

using Fate = CallLedger::Fate;

constexpr int64_t SECOND = 1000000000;
constexpr int64_t HORIZON = MAX_DELAY_SECONDS * SECOND;
constexpr int64_t REVIEW_INTERVAL = SECOND / 2;
constexpr int64_t GRACE = SECOND; ///< How long after its playout time Lost waits for a packet

int64_t
NowNs()
{
    return ToNs(Simulator::Now());
}

} // namespace

TypeId
CallMeter::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::voip::CallMeter")
            .SetParent<Object>()
            .SetGroupName("VoipFec")
            .AddConstructor<CallMeter>()
            .AddAttribute("Window",
                          "Length of the windows that are scored one by one.",
                          TimeValue(Seconds(5)),
                          MakeTimeAccessor(&CallMeter::m_window),
                          MakeTimeChecker(MilliSeconds(100), Minutes(10)))
            .AddAttribute("Gmin",
                          "Good packets in a row that end a burst (RFC 3611).",
                          UintegerValue(16),
                          MakeUintegerAccessor(&CallMeter::m_gmin),
                          MakeUintegerChecker<uint32_t>(1, 255))
            .AddAttribute("Label",
                          "The user's name for the call.",
                          StringValue(""),
                          MakeStringAccessor(&CallMeter::m_label),
                          MakeStringChecker())
            .AddAttribute("KeepSpurts",
                          "Keep a record of each talk-spurt.",
                          BooleanValue(false),
                          MakeBooleanAccessor(&CallMeter::m_keepSpurts),
                          MakeBooleanChecker())
            .AddAttribute("KeepPackets",
                          "Keep a record of each packet.",
                          BooleanValue(false),
                          MakeBooleanAccessor(&CallMeter::m_keepPackets),
                          MakeBooleanChecker())
            .AddAttribute("KeepDecisions",
                          "Keep a record of each of the controller's decisions.",
                          BooleanValue(false),
                          MakeBooleanAccessor(&CallMeter::m_keepDecisions),
                          MakeBooleanChecker())
            .AddTraceSource("Lost",
                            "A voice packet is still missing a second after its playout time. "
                            "Should it come even later, the result counts it as late.",
                            MakeTraceSourceAccessor(&CallMeter::m_lostTrace),
                            "ns3::voip::CallMeter::LostTracedCallback")
            .AddTraceSource("WindowScore",
                            "Every voice packet of a window has been played or missed.",
                            MakeTraceSourceAccessor(&CallMeter::m_windowTrace),
                            "ns3::voip::WindowResult::TracedCallback")
            .AddTraceSource("Retired",
                            "The packets sent before this time have their final fates.",
                            MakeTraceSourceAccessor(&CallMeter::m_retiredTrace),
                            "ns3::Time::TracedCallback");
    return tid;
}

CallMeter::CallMeter()
    : m_rules(std::make_unique<CallRules>()),
      m_ledger(std::make_unique<CallLedger>())
{
}

CallMeter::~CallMeter() = default;

void
CallMeter::Attach(Ptr<Sender> sender, Ptr<Receiver> receiver, const Scorer& scorer)
{
    m_sender = sender;
    m_rules->scorer = scorer;
    ReadSender();
    m_result.fromNode = sender->GetNode()->GetId();
    m_result.toNode = receiver->GetNode()->GetId();

    sender->TraceConnectWithoutContext("Active", MakeCallback(&CallMeter::NotifyActive, this));
    sender->TraceConnectWithoutContext("CodecChanged", MakeCallback(&CallMeter::NotifyCodec, this));
    sender->TraceConnectWithoutContext("Sent", MakeCallback(&CallMeter::NotifySent, this));
    receiver->TraceConnectWithoutContext("Received",
                                         MakeCallback(&CallMeter::NotifyReceived, this));
    receiver->TraceConnectWithoutContext("Discarded",
                                         MakeCallback(&CallMeter::NotifyDiscarded, this));
    receiver->TraceConnectWithoutContext("Repaired",
                                         MakeCallback(&CallMeter::NotifyRepaired, this));
    receiver->TraceConnectWithoutContext("Played", MakeCallback(&CallMeter::NotifyPlayed, this));
    receiver->TraceConnectWithoutContext("Late", MakeCallback(&CallMeter::NotifyLate, this));
    receiver->AggregateObject(this);
}

void
CallMeter::SetListenerDelay(Time delay)
{
    if (delay.IsStrictlyNegative())
    {
        Reject("a listener's delay cannot be negative");
    }
    m_rules->listenerDelay = delay;
}

void
CallMeter::AddWarning(const std::string& text)
{
    m_warnings.push_back(text);
}

const Scorer&
CallMeter::GetScorer() const
{
    return m_rules->scorer;
}

void
CallMeter::ReadSender()
{
    UintegerValue call;
    m_sender->GetAttribute("Call", call);
    const CodecInfo& codec = m_sender->GetCodecInfo();
    m_rules->modes = {codec};
    m_rules->scorer.Rate(codec, 0, 1, Time(0)); // Refuses now what it would refuse in mid-run.
    m_rules->overhead = m_sender->GetHeaderOverhead();
    m_result.call = static_cast<uint32_t>(call.Get());
    m_result.codec = codec.name;
    m_retired = std::make_unique<CallTally>(codec.GetPacketTime(), m_gmin);
    m_packetTime = codec.GetPacketTime().GetNanoSeconds();
    m_packetTicks = codec.GetPacketTicks();
    m_log = std::make_unique<CallLog>(CallLog{m_keepSpurts, m_keepPackets});
}

void
CallMeter::DoDispose()
{
    m_review.Cancel();
    if (m_sender)
    {
        // The sender may go on, and may outlive this object.
        m_sender->TraceDisconnectWithoutContext("Active",
                                                MakeCallback(&CallMeter::NotifyActive, this));
        m_sender->TraceDisconnectWithoutContext("CodecChanged",
                                                MakeCallback(&CallMeter::NotifyCodec, this));
        m_sender->TraceDisconnectWithoutContext("Sent", MakeCallback(&CallMeter::NotifySent, this));
        if (const auto feedback = m_sender->GetFeedback())
        {
            feedback->TraceDisconnectWithoutContext("Decision",
                                                    MakeCallback(&CallMeter::NotifyDecision, this));
            feedback->TraceDisconnectWithoutContext("RtcpTx",
                                                    MakeCallback(&CallMeter::NotifyRtcp, this));
        }
    }
    m_sender = nullptr;
    m_disposed = m_start < 0 ? 0 : NowNs();
    Object::DoDispose();
}

void
CallMeter::NotifyActive(bool before, bool active)
{
    if (!active)
    {
        m_stop = NowNs();
        return;
    }
    ReadSender();
    if (const auto feedback = m_sender->GetFeedback())
    {
        feedback->TraceConnectWithoutContext("Decision",
                                             MakeCallback(&CallMeter::NotifyDecision, this));
        feedback->TraceConnectWithoutContext("RtcpTx", MakeCallback(&CallMeter::NotifyRtcp, this));
    }
    if (const auto feedback = GetObject<Receiver>()->GetFeedback())
    {
        feedback->TraceConnectWithoutContext("RtcpTx", MakeCallback(&CallMeter::NotifyRtcp, this));
    }
    m_start = m_firstOpen = m_lostFiredUntil = m_nextScoredWindow = NowNs();
    m_review = Simulator::Schedule(NanoSeconds(REVIEW_INTERVAL), &CallMeter::Review, this);
}

void
CallMeter::NotifySent(const PacketEvent& packet)
{
    m_ledger->Add(packet, NowNs(), m_mode, m_packetTicks);
}

void
CallMeter::NotifyCodec(const CodecInfo& codec)
{
    std::vector<CodecInfo>& modes = m_rules->modes;
    const auto known = std::find_if(modes.begin(), modes.end(), [&](const CodecInfo& mode) {
        return mode.name == codec.name && mode.inBandLoss == codec.inBandLoss;
    });
    if (known - modes.begin() > UINT16_MAX)
    {
        Reject("a call can use at most ", UINT16_MAX + 1, " settings of its codec");
    }
    m_mode = static_cast<uint16_t>(known - modes.begin());
    if (known == modes.end())
    {
        modes.push_back(codec);
    }
}

void
CallMeter::NotifyDecision(const Decision& decision)
{
    m_result.settingChanges += decision.changed ? 1 : 0;
    if (m_keepDecisions)
    {
        m_result.decisions.push_back(decision);
    }
}

void
CallMeter::NotifyRtcp(Ptr<const Packet> packet)
{
    // The last reports come at the call's end or after it, and count in its last window.
    const int64_t time = std::max(m_start, (m_stop < 0 ? NowNs() : m_stop) - 1);
    m_rtcpBytes[time - (time - m_start) % m_window.GetNanoSeconds()] +=
        packet->GetSize() + m_rules->overhead;
}

void
CallMeter::NotifyReceived(const PacketEvent& packet)
{
    auto* entry = m_ledger->Find(packet.kind, packet.sequence, packet.timestamp);
    if (!entry)
    {
        NS_LOG_WARN(NamePacket(GetSsrc(m_result.call, packet.kind), packet.sequence)
                    << " arrives after its window was retired, and stays lost");
        ++m_afterRetirement;
        return;
    }
    if (entry->transit >= 0)
    {
        return;
    }
    m_lastArrival = NowNs();
    entry->transit = m_lastArrival - entry->sent;
    m_lastTransit = entry->transit + entry->packet.heldNs;
    m_newestReceived = std::max(m_newestReceived, entry->spoken);
    if (packet.kind == PacketKind::VOICE)
    {
        // RFC 3550 goes by the timestamp, and so counts the sender's own jitter too.
        m_jitter.Add(FromNs(m_lastTransit));
        // The first packet has nothing to differ from.
        entry->jitter = std::exchange(m_voiceReceived, true) ? ToNs(m_jitter.Get()) : -1;
        entry->fate = std::max(entry->fate, Fate::BUFFERED);
    }
}

void
CallMeter::NotifyDiscarded(Ptr<const Packet> packet)
{
    ++m_result.packetsDiscarded;
}

void
CallMeter::NotifyRepaired(const VoiceFrame& frame)
{
    if (auto* entry =
            m_ledger->Find(PacketKind::VOICE, frame.header.sequence, frame.header.timestamp))
    {
        entry->fate = std::max(entry->fate, Fate::BUFFERED);
    }
}

void
CallMeter::NotifyPlayed(const VoiceFrame& frame)
{
    auto* entry = m_ledger->Find(PacketKind::VOICE, frame.header.sequence, frame.header.timestamp);
    if (!entry)
    {
        ++m_afterRetirement;
        return;
    }
    entry->fate = frame.repaired ? Fate::RECOVERED : Fate::ON_TIME;
    entry->inBand = frame.inBand;
    const int64_t playTime = ToNs(frame.playTime);
    entry->wait = playTime - entry->spoken;
    NS_LOG_INFO(NamePacket(frame.header.ssrc, frame.sequence)
                << " counts as " << (frame.repaired ? "recovered" : "on time") << ", "
                << entry->wait / 1e6 << " ms after it was made");
    m_playoutLooksAhead = m_playoutLooksAhead || frame.playTime != Simulator::Now();
    if (m_lastPlayTime < 0)
    {
        ReadReceiver();
    }
    else
    {
        entry->stretch = static_cast<int32_t>(ToNs(frame.stretch));
        entry->move = GetMove(frame, playTime);
    }
    entry->gaps = entry->move == 0 ? 0 : CountGaps(entry->move);
    if (m_skips > 0 && m_lastPlayTime >= 0 && !FollowsPause(frame))
    {
        entry->move += m_skips * m_packetTime;
    }
    m_skips = 0;
    if (entry->gaps > 0)
    {
        NS_LOG_DEBUG(NamePacket(frame.header.ssrc, frame.sequence)
                     << " follows a gap, which counts as " << entry->gaps << " missed packets");
    }
    m_lastWait = entry->wait;
    m_lastPlayed = frame.sequence;
    m_lastPlayedTimestamp = frame.header.timestamp;
    m_lastPlayTime = playTime;
}

void
CallMeter::ReadReceiver()
{
    const auto receiver = GetObject<Receiver>();
    m_receiverClockRate = receiver->GetClockRate();
    PointerValue playout;
    receiver->GetAttribute("Playout", playout);
    const auto policy = playout.Get<PlayoutPolicy>();
    m_gapsAddUp =
        (policy->GetStretchLimit() > 0 && policy->GetLookAhead().IsZero()) || policy->GetPacer();

    BooleanValue retransmits(false);
    BooleanValue waits(policy->FollowsRepairWait());
    if (const auto feedback = m_sender ? m_sender->GetFeedback() : nullptr)
    {
        feedback->GetAttribute("Retransmit", retransmits);
    }
    policy->GetAttributeFailSafe("Wait", waits);
    if (retransmits.Get() && policy->IsAdaptive() && !waits.Get())
    {
        AddWarning("this playout makes no room for retransmissions, so few may be asked for");
    }
}

bool
CallMeter::FollowsPause(const VoiceFrame& frame) const
{
    return frame.header.timestamp - m_lastPlayedTimestamp !=
           (frame.sequence - m_lastPlayed) * m_packetTicks;
}

int64_t
CallMeter::GetMove(const VoiceFrame& frame, int64_t playTime) const
{
    // Found from the times, so that no buffer can lengthen a talk-spurt for free.
    if (FollowsPause(frame))
    {
        return 0; // A pause may be of any length.
    }
    const int64_t steps = frame.sequence - m_lastPlayed;
    const int64_t length = steps * m_packetTime + ToNs(frame.stretch);
    const int64_t passed = playTime - m_lastPlayTime;
    if (m_receiverClockRate == 1)
    {
        return passed - length;
    }
    constexpr int64_t ROUNDING = 10;
    const int64_t move = std::llround(static_cast<double>(passed) * m_receiverClockRate) - length;
    return move > ROUNDING ? move - ROUNDING : std::min<int64_t>(move + ROUNDING, 0);
}

uint32_t
CallMeter::CountGaps(int64_t move)
{
    const int64_t uncounted = move - m_gapCredit;
    const int64_t gaps = std::max<int64_t>((uncounted + m_packetTime - 1) / m_packetTime, 0);
    // Concealment that was cut short offsets the next gap too, by a packet time at most.
    m_gapCredit = m_gapsAddUp ? std::min(gaps * m_packetTime - uncounted, m_packetTime) : 0;
    return static_cast<uint32_t>(gaps);
}

void
CallMeter::NotifyLate(const VoiceFrame& frame)
{
    m_skips += frame.skipped ? 1 : 0;
    if (auto* entry =
            m_ledger->Find(PacketKind::VOICE, frame.header.sequence, frame.header.timestamp))
    {
        entry->fate = frame.skipped ? Fate::SKIPPED : Fate::LATE;
        NS_LOG_DEBUG(NamePacket(frame.header.ssrc, frame.sequence) << " counts as late");
    }
}

void
CallMeter::Review()
{
    const int64_t now = NowNs();
    const int64_t window = m_window.GetNanoSeconds();
    FireOverdue(now);
    for (; m_firstOpen + window + HORIZON <= now; m_firstOpen += window)
    {
        const int64_t end = m_firstOpen + window;
        AddWindow(m_firstOpen, end, m_result.windows);
        m_retired->Add(m_ledger->Begin(), m_ledger->From(end));
        if (const auto rtcp = m_rtcpBytes.extract(m_firstOpen))
        {
            m_retired->AddRtcp(rtcp.mapped());
        }
        m_log->Add(m_ledger->Begin(), m_ledger->From(end), m_result);
        m_ledger->Retire(end);
        m_retiredTrace(NanoSeconds(end));
    }
    if (m_stop < 0 || now <= m_stop + Sender::MAX_SEND_JITTER_SECONDS * SECOND ||
        !m_ledger->IsEmpty())
    {
        m_review = Simulator::Schedule(NanoSeconds(REVIEW_INTERVAL), &CallMeter::Review, this);
    }
}

void
CallMeter::FireOverdue(int64_t now)
{
    // A packet is missed once a later one has overtaken it, or the call has gone quiet for good.
    const bool over = m_stop >= 0 && m_lastArrival >= 0 && now - m_lastArrival > GRACE;
    int64_t due = std::min(now - m_lastWait - GRACE, over ? now : m_newestReceived);
    due = std::max(due, now - HORIZON);
    for (auto entry = m_ledger->From(m_lostFiredUntil);
         entry != m_ledger->End() && entry->spoken < due;
         ++entry)
    {
        if (entry->fate == Fate::BUFFERED && entry->spoken >= now - HORIZON)
        {
            due = entry->spoken;
        }
        else if (entry->packet.kind == PacketKind::VOICE && entry->fate <= Fate::BUFFERED)
        {
            NS_LOG_DEBUG(
                NamePacket(GetSsrc(m_result.call, PacketKind::VOICE), entry->packet.sequence)
                << " is overdue, and counts as lost unless it turns up");
            // Scheduled, since a sink may make the sender send, which would move the ledger.
            Simulator::ScheduleNow(&CallMeter::FireLost,
                                   Ptr<CallMeter>(this),
                                   entry->packet.sequence,
                                   NanoSeconds(entry->sent));
        }
    }
    m_lostFiredUntil = std::max(m_lostFiredUntil, due);

    const int64_t window = m_window.GetNanoSeconds();
    std::vector<WindowResult> windows;
    const auto complete = [&](int64_t start) {
        return start + window <= m_lostFiredUntil ||
               (m_stop >= 0 && start < m_stop && m_stop <= m_lostFiredUntil);
    };
    for (; complete(m_nextScoredWindow); m_nextScoredWindow += window)
    {
        if (!m_windowTrace.IsEmpty() || g_log.IsEnabled(LOG_INFO))
        {
            AddWindow(m_nextScoredWindow, m_nextScoredWindow + window, windows);
        }
    }
    for (const WindowResult& scored : windows)
    {
        NS_LOG_INFO("call " << scored.call << " scores R " << scored.score.r
                            << " in the window from " << scored.start.As(Time::S));
        m_windowTrace(scored);
    }
}

void
CallMeter::FireLost(uint16_t sequence, Time sendTime)
{
    if (m_disposed < 0)
    {
        m_lostTrace(sequence, sendTime);
    }
}

bool
CallMeter::IsSettled() const
{
    const bool heeded =
        !m_lostTrace.IsEmpty() || !m_windowTrace.IsEmpty() || !g_log.IsNoneEnabled();
    return m_stop >= 0 && GetUndecidedFrom(NowNs()) > m_stop &&
           (!heeded || m_lostFiredUntil >= m_stop || m_ledger->IsEmpty());
}

int64_t
CallMeter::GetUndecidedFrom(int64_t now) const
{
    // Behind the newest arrival, allow twice its transit: a queue may be growing.
    const int64_t transit = m_lastArrival < 0 ? GRACE : m_lastTransit;
    int64_t undecided =
        std::min(now - m_lastWait, std::max(m_newestReceived, now + 1 - 2 * transit));
    const auto buffered = std::find_if(m_ledger->Begin(), m_ledger->End(), [](const auto& entry) {
        return entry.fate == Fate::BUFFERED;
    });
    if (buffered != m_ledger->End())
    {
        undecided = std::min(undecided, buffered->spoken);
    }
    return m_ledger->IsEmpty() ? now + 1 : std::max(undecided, m_firstOpen);
}

} // namespace ns3::voip
