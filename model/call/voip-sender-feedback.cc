// SPDX-License-Identifier: GPL-2.0-only

#include "voip-sender-feedback.h"

#include "resend-store.h"
#include "send-log.h"

#include "ns3/boolean.h"
#include "ns3/log.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-session.h"

#include <algorithm>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipSenderFeedback");

NS_OBJECT_ENSURE_REGISTERED(SenderFeedback);

namespace
{
/// The intervals between a sender's reports while a queue overflows,
constexpr int64_t SPARSE_INTERVALS = 10;
/// and while its controller finds the link full.
constexpr int64_t FULL_LINK_INTERVALS = 60;
} // namespace

TypeId
SenderFeedback::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::voip::SenderFeedback")
            .SetParent<RtcpAgent>()
            .SetGroupName("VoipFec")
            .AddConstructor<SenderFeedback>()
            .AddAttribute("Controller",
                          "What steers the call; if not set, its setting never changes.",
                          PointerValue(),
                          MakePointerAccessor(&SenderFeedback::m_controller),
                          MakePointerChecker<Controller>())
            .AddAttribute("FecName",
                          "What decisions call the scheme that the sender starts with.",
                          StringValue("initial"),
                          MakeStringAccessor(&SenderFeedback::m_firstFec),
                          MakeStringChecker())
            .AddAttribute("Retransmit",
                          "Keep packets to resend, and ask the receiver's buffer to wait for them.",
                          BooleanValue(false),
                          MakeBooleanAccessor(&SenderFeedback::m_retransmit),
                          MakeBooleanChecker())
            .AddAttribute("MaxResendWait",
                          "The longest that the buffer is asked to wait for a retransmission.",
                          TimeValue(MilliSeconds(200)),
                          MakeTimeAccessor(&SenderFeedback::m_maxResendWait),
                          MakeTimeChecker(Seconds(0), Seconds(10)))
            .AddAttribute(
                "ResendMargin",
                "How much earlier than needed a retransmission must be expected to arrive.",
                TimeValue(MilliSeconds(5)),
                MakeTimeAccessor(&SenderFeedback::m_resendMargin),
                MakeTimeChecker(Seconds(0), Seconds(10)))
            .AddTraceSource("Report",
                            "A report has arrived from the receiver.",
                            MakeTraceSourceAccessor(&SenderFeedback::m_reportTrace),
                            "ns3::voip::ReceptionReport::TracedCallback")
            .AddTraceSource("Decision",
                            "The controller has changed or confirmed the setting.",
                            MakeTraceSourceAccessor(&SenderFeedback::m_decisionTrace),
                            "ns3::voip::Decision::TracedCallback");
    return tid;
}

SenderFeedback::SenderFeedback() = default;
SenderFeedback::~SenderFeedback() = default;

void
SenderFeedback::DoDispose()
{
    m_underWay = false;
    m_controller = nullptr;
    m_store.reset();
    RtcpAgent::DoDispose();
}

int64_t
SenderFeedback::AssignStreams(int64_t stream)
{
    return m_controller ? m_controller->AssignStreams(stream) : 0;
}

void
SenderFeedback::Start(SendingEnd* sender, uint32_t call, const RtpFields& first)
{
    m_sender = sender;
    m_call = call;
    m_underWay = true;
    m_resendSequence = first.sequence;
    m_sent.timestamp = first.timestamp;
    m_lastPacketTime = m_lastReport = Simulator::Now();
    if (!m_controller)
    {
        m_controller = CreateObject<Controller>();
    }
    const Ptr<Codec> given = sender->GetCodec();
    m_codecs = m_controller->ChoosesRate() ? given->CreateRates() : given->CreateModes();
    for (const auto& codec : m_codecs)
    {
        m_modes.push_back(codec->GetInfo());
    }
    FollowSender();
    if (m_retransmit || m_controller->NeedsRequests())
    {
        m_store = std::make_unique<ResendStore>(GetCodec(), GetOverhead());
    }
    if (m_controller->NeedsDetail())
    {
        m_log = std::make_unique<SendLog>();
        m_lastNews = Simulator::Now() - m_interval * SPARSE_INTERVALS;
    }
    m_controller->CheckCodec(GetCodec());
    m_controller->OnStart(*this);
    m_sender->CheckRate(Describe(GetFec(), m_mode));
    Tick();
}

void
SenderFeedback::FollowSender()
{
    const auto mode = std::find_if(m_modes.begin(), m_modes.end(), [this](const CodecInfo& each) {
        return each.name == m_sender->GetCodecInfo().name;
    });
    m_mode = static_cast<uint32_t>(mode - m_modes.begin());
    if (mode == m_modes.end())
    {
        m_codecs.push_back(m_sender->GetCodec());
        m_modes.push_back(m_codecs.back()->GetInfo());
    }
    if (const std::pair key(GetFec(), m_mode); m_settings.count(key) == 0)
    {
        const Ptr<FecScheme> scheme = m_sender->GetFec();
        m_settings.emplace(
            key,
            Setting{scheme, {GetCodec().name, GetCodec(), GetFec(), scheme, GetOverhead()}});
    }
    Announce();
}

void
SenderFeedback::NotifyScriptChange()
{
    if (!m_underWay)
    {
        return;
    }
    FollowSender();
    // A sink that answers each decision with a change of its own must not be called without end.
    if (!std::exchange(m_tracingScript, true))
    {
        m_decisionTrace(
            {m_call, Simulator::Now(), GetFec(), GetCodec().name, true, "set by the script"});
        m_tracingScript = false;
    }
}

void
SenderFeedback::NotifyPacketTime(uint32_t timestamp)
{
    m_sent.timestamp = timestamp;
    m_lastPacketTime = Simulator::Now();
    m_controller->OnPacketTime(*this);
}

void
SenderFeedback::NotifyVoice(const RtpView& voice)
{
    if (m_store)
    {
        m_store->Add(voice, m_mode);
    }
}

void
SenderFeedback::NotifyPayloadSent(size_t bytes)
{
    ++m_sent.packets;
    m_sent.octets += static_cast<uint32_t>(bytes);
}

void
SenderFeedback::NotifyLeaving(PacketKind kind, uint16_t sequence, const Time& held)
{
    if (m_log && kind == PacketKind::VOICE)
    {
        m_log->AddVoice(sequence, Simulator::Now(), held);
    }
    else if (m_log && kind == PacketKind::REPAIR)
    {
        m_log->AddRepair(sequence);
    }
}

void
SenderFeedback::Stop()
{
    if (m_underWay)
    {
        m_timer.Cancel();
        SendReport(true);
        m_underWay = false;
        m_store.reset();
    }
}

void
SenderFeedback::Tick()
{
    m_timer = Simulator::Schedule(m_interval, &SenderFeedback::Tick, this);
    // Each report would push voice out of a full queue. News is repeated, since it may be lost.
    const Time now = Simulator::Now();
    // Detail tells a queue from a longer route with jitter, which the path's estimate cannot.
    const bool overflowing = !m_log && m_path.IsOverflowing();
    const int64_t intervals = m_controller->FindsLinkFull() ? FULL_LINK_INTERVALS
                              : overflowing                 ? SPARSE_INTERVALS
                                                            : 0;
    if (now - m_lastSent >= m_interval * intervals || now - m_lastNews <= m_interval * 2)
    {
        SendReport(false);
    }
    if (!m_timedOut && Simulator::Now() - m_lastReport > m_interval * TIMEOUT_INTERVALS)
    {
        NS_LOG_DEBUG("call " << m_call << " has had no report for " << TIMEOUT_INTERVALS
                             << " intervals");
        m_timedOut = true;
        m_controller->OnTimeout(*this);
    }
}

void
SenderFeedback::SendReport(bool bye)
{
    const Time now = Simulator::Now();
    m_lastSent = now;
    m_announced = GetRepairWait();
    RtcpPacket packet;
    packet.ssrc = GetSsrc(m_call, PacketKind::VOICE);
    packet.peer = GetReceiverSsrc(m_call);
    packet.sender = m_sent;
    packet.sender->ntpTime = ToNtp(now);
    packet.sender->timestamp += static_cast<uint32_t>((now - m_lastPacketTime).GetNanoSeconds() *
                                                      GetCodec().clockRate / 1000000000);
    packet.echo = GetEcho();
    packet.repairWait = static_cast<uint32_t>(m_announced->GetMicroSeconds());
    packet.bye = bye;
    Send(packet);
}

void
SenderFeedback::Receive(Ptr<const Packet> datagram)
{
    Bytes bytes(datagram->GetSize());
    datagram->CopyData(bytes.data(), datagram->GetSize());
    const auto packet = RtcpPacket::Parse(bytes);
    if (!m_underWay || !packet || packet->ssrc != GetReceiverSsrc(m_call))
    {
        return;
    }
    Hear(packet->referenceTime.value_or(0));
    const bool report = m_path.Add(*packet, Simulator::Now(), GetCodec().clockRate);
    const auto trip = m_path.GetSafeRoundTrip();
    if (m_retransmit && trip)
    {
        // The loss shows with the next packet. Small changes would move the buffer for nothing.
        const Time packetTime = GetCodec().GetPacketTime();
        const Time wait = *trip + m_resendMargin + packetTime;
        if (Abs(wait - m_resendWait) > packetTime / 2)
        {
            m_resendWait = wait;
            Announce();
        }
    }
    if (report)
    {
        m_lastReport = Simulator::Now();
        m_timedOut = false;
        ReceptionReport newest = m_path.GetReports().back();
        if (m_log)
        {
            m_log->AddDetail(*packet, newest);
        }
        m_reportTrace(newest);
        m_controller->OnReport(*this, newest);
    }
    if (m_store && trip && !packet->requests.empty())
    {
        m_store->Ask(*packet, *trip + m_resendMargin);
        m_controller->OnRequests(*this);
    }
}

Time
SenderFeedback::GetRepairWait()
{
    const Time wait = Describe(GetFec(), m_mode).repairWait;
    return AwaitsResends() ? Max(wait, m_resendWait) : wait;
}

Time
SenderFeedback::GetResendWait() const
{
    return m_resendWait;
}

bool
SenderFeedback::AwaitsResends() const
{
    return m_retransmit && m_resendWait <= m_maxResendWait;
}

void
SenderFeedback::Announce()
{
    if (m_announced && *m_announced != GetRepairWait())
    {
        NS_LOG_DEBUG("call " << m_call << " asks its receiver to wait "
                             << GetRepairWait().As(Time::MS) << " for repairs");
        m_lastNews = Simulator::Now();
        SendReport(false);
    }
}

const std::vector<CodecInfo>&
SenderFeedback::GetModes() const
{
    return m_modes;
}

uint32_t
SenderFeedback::GetMode() const
{
    return m_mode;
}

const std::string&
SenderFeedback::GetFec() const
{
    return m_sender->GetFecName();
}

uint32_t
SenderFeedback::GetOverhead() const
{
    return m_sender->GetHeaderOverhead();
}

double
SenderFeedback::GetMaxRate() const
{
    return m_sender->GetMaxRate();
}

const SenderFeedback::Setting&
SenderFeedback::FindSetting(const std::string& fec, uint32_t mode)
{
    if (const auto known = m_settings.find({fec, mode}); known != m_settings.end())
    {
        return known->second;
    }
    if (mode >= m_modes.size())
    {
        Reject(GetCodec().name, " has no mode ", mode, ": the last is ", m_modes.size() - 1);
    }
    return InContext(
               fec + " with " + m_modes[mode].name,
               [&] {
                   // A scheme that a script has given the sender need not have a name that parses.
                   const auto same = m_settings.lower_bound({fec, 0});
                   const Ptr<FecScheme> scheme =
                       same != m_settings.end() && same->first.first == fec
                           ? same->second.scheme
                           : CreateComponent<FecScheme>(fec);
                   return m_settings
                       .emplace(
                           std::pair(fec, mode),
                           Setting{scheme,
                                   {m_modes[mode].name, m_modes[mode], fec, scheme, GetOverhead()}})
                       .first;
               })
        ->second;
}

const Candidate&
SenderFeedback::Describe(const std::string& fec, uint32_t mode)
{
    return FindSetting(fec, mode).candidate;
}

void
SenderFeedback::Decide(const std::string& fec, uint32_t mode, const std::string& reason)
{
    if (!m_underWay)
    {
        Reject("call ", m_call, " is not under way");
    }
    const bool changed = fec != GetFec() || mode != m_mode;
    if (changed)
    {
        const Setting& setting = FindSetting(fec, mode);
        m_sender->Change(setting.candidate,
                         mode != m_mode ? m_codecs[mode] : nullptr,
                         fec != GetFec() ? setting.scheme : nullptr);
        FollowSender();
    }
    NS_LOG(changed ? LOG_DEBUG : LOG_INFO,
           "call " << m_call << (changed ? " changes to " : " keeps ") << fec << " with "
                   << GetCodec().name << ": " << reason);
    m_decisionTrace({m_call, Simulator::Now(), GetFec(), GetCodec().name, changed, reason});
}

std::vector<Request>
SenderFeedback::GetRequests()
{
    return m_store ? m_store->GetRequests() : std::vector<Request>();
}

double
SenderFeedback::GetSpareBytes()
{
    return (GetMaxRate() - Describe(GetFec(), m_mode).wireRate) / 8 -
           static_cast<double>(m_store ? m_store->GetRecentBytes() : 0);
}

bool
SenderFeedback::Resend(uint16_t sequence)
{
    const ResendStore::Stored* stored = m_store ? m_store->Take(sequence) : nullptr;
    if (!stored)
    {
        NS_LOG_DEBUG(NamePacket(GetSsrc(m_call, PacketKind::VOICE), sequence)
                     << " is not resent: no request for it can still be met");
        return false;
    }
    NS_LOG_DEBUG(NamePacket(stored->header.ssrc, sequence)
                 << " is resent as retransmission " << m_resendSequence);
    RtpFields header = stored->header;
    header.payloadType = RETRANSMISSION_PAYLOAD_TYPE;
    header.ssrc = GetSsrc(m_call, PacketKind::RETRANSMISSION);
    header.sequence = m_resendSequence++;
    m_sender->Transmit(PacketKind::RETRANSMISSION, header, stored->payload, {sequence, 0});
    return true;
}

} // namespace ns3::voip
