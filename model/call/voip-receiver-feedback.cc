// SPDX-License-Identifier: GPL-2.0-only

#include "voip-receiver-feedback.h"

#include "arrival-log.h"
#include "reception-meter.h"
#include "report-trigger.h"

#include "ns3/boolean.h"
#include "ns3/log.h"
#include "ns3/simulator.h"
#include "ns3/voip-session.h"

#include <algorithm>
#include <utility>
#include <vector>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipReceiverFeedback");

NS_OBJECT_ENSURE_REGISTERED(ReceiverFeedback);

TypeId
ReceiverFeedback::GetTypeId()
{
    static TypeId tid = TypeId("ns3::voip::ReceiverFeedback")
                            .SetParent<RtcpAgent>()
                            .SetGroupName("VoipFec")
                            .AddConstructor<ReceiverFeedback>()
                            .AddAttribute("Request",
                                          "Ask for lost packets with generic NACKs.",
                                          BooleanValue(false),
                                          MakeBooleanAccessor(&ReceiverFeedback::m_request),
                                          MakeBooleanChecker())
                            .AddAttribute("Detail",
                                          "List each packet in the reports, and report early when "
                                          "the path turns worse.",
                                          BooleanValue(false),
                                          MakeBooleanAccessor(&ReceiverFeedback::m_detail),
                                          MakeBooleanChecker());
    return tid;
}

ReceiverFeedback::ReceiverFeedback() = default;
ReceiverFeedback::~ReceiverFeedback() = default;

void
ReceiverFeedback::DoDispose()
{
    m_buffer = nullptr;
    RtcpAgent::DoDispose();
}

void
ReceiverFeedback::Start(uint32_t call,
                        const CodecInfo& codec,
                        Ptr<PlayoutPolicy> policy,
                        const PlayoutBuffer* buffer)
{
    m_call = call;
    m_clockRate = codec.clockRate;
    m_packetTime = codec.GetPacketTime();
    m_policy = policy;
    m_buffer = buffer;
    m_meter = std::make_unique<ReceptionMeter>(codec);
    if (m_detail)
    {
        m_log = std::make_unique<ArrivalLog>();
        m_trigger = std::make_unique<ReportTrigger>();
    }
}

bool
ReceiverFeedback::Receive(ByteView datagram)
{
    const auto packet = RtcpPacket::Parse(datagram);
    if (!packet || !packet->sender || packet->ssrc != GetSsrc(m_call, PacketKind::VOICE))
    {
        return false;
    }
    m_over = m_over || packet->bye;
    if (packet->sender->ntpTime < m_senderTime)
    {
        return true; // It has been overtaken.
    }
    m_senderTime = packet->sender->ntpTime;
    Hear(m_senderTime);
    if (m_trigger)
    {
        m_trigger->NotifySenderReport();
    }
    NotifyAlive();
    if (packet->repairWait)
    {
        m_policy->SetRepairWait(
            Min(MicroSeconds(*packet->repairWait), Seconds(PlayoutPolicy::MAX_WAIT_SECONDS)));
    }
    if (const auto& echo = packet->echo)
    {
        if (const auto trip =
                GetRoundTrip(Simulator::Now(), echo->lastReport, echo->delaySinceLast))
        {
            m_roundTrip = trip;
            m_leastRoundTrip = Min(*trip, m_leastRoundTrip.value_or(*trip));
            m_policy->SetNetworkDelay(*m_leastRoundTrip / 2);
        }
    }
    return true;
}

void
ReceiverFeedback::NotifyAlive()
{
    m_lastHeard = Simulator::Now();
    if (!m_over && !m_reporting)
    {
        m_reporting = true;
        // The first comes after half the interval, as in RFC 3550. A controller that reads each
        // packet's delay can start on ten.
        const Time first = m_log ? Min(m_interval / 2, m_packetTime * 10) : m_interval / 2;
        m_firstHeard = m_firstHeard.value_or(m_lastHeard);
        m_timer = Simulator::Schedule(first, &ReceiverFeedback::Tick, this);
    }
}

void
ReceiverFeedback::NotifyArrival(int64_t sequence, uint32_t timestamp, const Time& mediaTime)
{
    if (m_request && !m_meter->IsEmpty())
    {
        const auto most = static_cast<int64_t>(RtcpPacket::MAX_REQUESTS);
        for (int64_t lost = std::max(m_meter->GetHighest() + 1, sequence - most); lost < sequence;
             ++lost)
        {
            m_missing[lost] = {mediaTime - m_packetTime * (sequence - lost), Time()};
        }
    }
    const Time transit = m_buffer->GetNow() - mediaTime;
    const int64_t skipped = m_meter->IsEmpty() ? 0 : sequence - m_meter->GetHighest() - 1;
    m_meter->NotifyArrival(sequence, transit);
    NotifyAlive();
    if (m_log)
    {
        m_log->AddVoice(sequence, transit);
        if (m_trigger->IsEarlyReportDue(skipped, transit) && !m_over)
        {
            SendReport(true);
        }
    }
    if (!m_missing.empty() && !m_over)
    {
        Ask(timestamp, mediaTime);
    }
}

void
ReceiverFeedback::NotifyRepairPacket(uint16_t sequence)
{
    if (m_log)
    {
        m_log->AddRepair(sequence);
    }
    NotifyParity();
}

void
ReceiverFeedback::NotifyParity()
{
    if (m_trigger)
    {
        m_trigger->NotifyParity();
    }
}

void
ReceiverFeedback::NotifyPlayed(int64_t sequence)
{
    m_meter->NotifyPlayed(sequence, 0, false);
}

void
ReceiverFeedback::NotifyFrame(const VoiceFrame& frame)
{
    // Timestamps go on in a pause, and sequence numbers do not.
    const int64_t paused =
        frame.mediaTime.GetTimeStep() / m_packetTime.GetTimeStep() - frame.sequence;
    const int64_t pause = std::max<int64_t>(paused - m_paused.value_or(paused), 0);
    m_paused = paused;
    m_meter->NotifyPlayed(frame.sequence, pause, frame.header.marker);
}

void
ReceiverFeedback::NotifyLate()
{
    m_meter->NotifyLate();
}

RtcpPacket
ReceiverFeedback::Begin()
{
    RtcpPacket packet;
    packet.ssrc = GetReceiverSsrc(m_call);
    packet.peer = GetSsrc(m_call, PacketKind::VOICE);
    if (!m_meter->IsEmpty())
    {
        const RtcpPacket::Echo echo = GetEcho().value_or(RtcpPacket::Echo());
        packet.reception = m_meter->TakeReception();
        packet.reception->lastReport = echo.lastReport;
        packet.reception->delaySinceLast = echo.delaySinceLast;
    }
    return packet;
}

void
ReceiverFeedback::Tick()
{
    if (m_over || Simulator::Now() - m_lastHeard > m_interval * TIMEOUT_INTERVALS)
    {
        m_reporting = false;
        return;
    }
    // Detailed reports come closer together while the call is young and its path little known.
    const Time age = Simulator::Now() - m_firstHeard.value();
    const Time next = m_log ? Min(age, m_interval) : m_interval;
    m_timer = Simulator::Schedule(next, &ReceiverFeedback::Tick, this);
    if (!m_trigger || m_trigger->IsRegularReportDue())
    {
        SendReport(false);
    }
}

void
ReceiverFeedback::SendReport(bool early)
{
    constexpr size_t LISTED_WHEN_FULL = 16;
    constexpr uint8_t FIXED_BUFFER = 0x20;
    constexpr uint8_t ADAPTIVE_BUFFER = 0x30;
    RtcpPacket packet = Begin();
    packet.referenceTime = ToNtp(Simulator::Now());
    if (!m_meter->IsEmpty())
    {
        packet.path = m_meter->TakePath(m_buffer->GetOffset(Time::Max()));
        packet.path->followsRepairWait = m_policy->FollowsRepairWait();
    }
    const bool full = m_trigger && m_trigger->IsLinkFull();
    if (packet.path && m_log)
    {
        packet.arrivals = m_log->Take(full ? LISTED_WHEN_FULL : RtcpPacket::Arrivals::MAX_PACKETS);
    }
    if (packet.path && !early && !full)
    {
        const int64_t buffer = int64_t{packet.path->offset} - packet.path->meanTransit;
        packet.voip = m_meter->GetVoip(MicroSeconds(std::max<int64_t>(buffer, 0)), m_roundTrip);
        const bool fixed = !m_policy->IsAdaptive();
        packet.voip->configuration = fixed ? FIXED_BUFFER : ADAPTIVE_BUFFER;
        if (!fixed)
        {
            packet.voip->bufferLimit = 1000 * PlayoutPolicy::MAX_WAIT_SECONDS;
        }
    }
    Send(packet);
}

void
ReceiverFeedback::Ask(uint32_t timestamp, const Time& mediaTime)
{
    const Time now = m_buffer->GetNow();
    std::vector<uint16_t> requests;
    Time offset = Time::Max();
    for (auto next = m_missing.begin(); next != m_missing.end();)
    {
        auto& [sequence, missing] = *next;
        const Time own = m_buffer->GetOffset(missing.latest);
        if (m_buffer->HasSeen(sequence) || missing.latest + own <= now)
        {
            next = m_missing.erase(next);
            continue;
        }
        if (missing.askAt <= now && requests.size() < RtcpPacket::MAX_REQUESTS)
        {
            NS_LOG_DEBUG(NamePacket(GetSsrc(m_call, PacketKind::VOICE), sequence)
                         << " is missing and can still be played, so it is asked for");
            requests.push_back(static_cast<uint16_t>(sequence));
            offset = Min(offset, own);
            // The request or its answer can be lost too.
            missing.askAt = now + m_roundTrip.value_or(m_interval) + m_packetTime;
        }
        ++next;
    }
    if (!requests.empty())
    {
        RtcpPacket packet = Begin();
        packet.requests = std::move(requests);
        const int64_t ahead = (mediaTime + offset - now).GetNanoSeconds();
        packet.playing = timestamp - static_cast<uint32_t>(ahead * m_clockRate / 1000000000);
        Send(packet);
    }
}

} // namespace ns3::voip
