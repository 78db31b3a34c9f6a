// SPDX-License-Identifier: GPL-2.0-only

#include "voip-receiver.h"

#include "rtp-ports.h"
#include "stream-clock.h"
#include "voip-receiver-feedback.h"

#include "ns3/double.h"
#include "ns3/log.h"
#include "ns3/pointer.h"
#include "ns3/random-variable-stream.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"
#include "ns3/voip-encoder-model.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-ulpfec-format.h"

#include <algorithm>
#include <utility>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipReceiver");
NS_OBJECT_ENSURE_REGISTERED(Receiver);

namespace
{

Ptr<const Packet>
GetPacket(ByteView datagram, const Ptr<const Packet>& packet)
{
    if (packet)
    {
        return packet;
    }
    return Create<Packet>(datagram.data, static_cast<uint32_t>(datagram.size));
}

} // namespace

TypeId
Receiver::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::voip::Receiver")
            .SetParent<Application>()
            .SetGroupName("VoipFec")
            .AddConstructor<Receiver>()
            .AddAttribute(
                "Port",
                "The UDP port, which calls can share. With 0, packets come only through Receive.",
                UintegerValue(DEFAULT_PORT),
                MakeUintegerAccessor(&Receiver::m_port),
                MakeUintegerChecker<uint16_t>())
            .AddAttribute("Call",
                          "The sender's Call.",
                          UintegerValue(0),
                          MakeUintegerAccessor(&Receiver::m_call),
                          MakeUintegerChecker<uint32_t>(0, 0x0fffffff))
            .AddAttribute("Codec",
                          "The session's codec; G.711 if not set.",
                          PointerValue(),
                          MakePointerAccessor(&Receiver::m_codec),
                          MakePointerChecker<Codec>())
            .AddAttribute(
                "Fec",
                "The scheme to leave time and room for. Repair packets of any scheme are decoded.",
                PointerValue(),
                MakePointerAccessor(&Receiver::m_fec),
                MakePointerChecker<FecScheme>())
            .AddAttribute("Playout",
                          "How long packets wait; best-r, with time for repair, if not set.",
                          PointerValue(),
                          MakePointerAccessor(&Receiver::m_playout),
                          MakePointerChecker<PlayoutPolicy>())
            .AddAttribute("Feedback",
                          "RTCP; none if not set.",
                          PointerValue(),
                          MakePointerAccessor(&Receiver::m_feedback),
                          MakePointerChecker<ReceiverFeedback>())
            .AddAttribute("ClockDrift",
                          "The clock that plays the sound is fast or slow by up to so many parts "
                          "per million.",
                          DoubleValue(0),
                          MakeDoubleAccessor(&Receiver::m_clockDrift),
                          MakeDoubleChecker<double>(0, MAX_CLOCK_DRIFT_PPM))
            .AddTraceSource("Rx",
                            "A voice or repair packet of the call has arrived.",
                            MakeTraceSourceAccessor(&Receiver::m_rxTrace),
                            "ns3::Packet::TracedCallback")
            .AddTraceSource("Received",
                            "As Rx, with the packet's fields instead of the packet.",
                            MakeTraceSourceAccessor(&Receiver::m_receivedTrace),
                            "ns3::voip::PacketEvent::TracedCallback")
            .AddTraceSource("Discarded",
                            "A truncated, malformed or foreign datagram has been dropped.",
                            MakeTraceSourceAccessor(&Receiver::m_discardedTrace),
                            "ns3::Packet::TracedCallback")
            .AddTraceSource("Repaired",
                            "A missing voice packet has been restored, in time or not.",
                            MakeTraceSourceAccessor(&Receiver::m_repairedTrace),
                            "ns3::voip::VoiceFrame::TracedCallback")
            .AddTraceSource("Played",
                            "A voice packet is played.",
                            MakeTraceSourceAccessor(&Receiver::m_playedTrace),
                            "ns3::voip::VoiceFrame::TracedCallback")
            .AddTraceSource(
                "Late",
                "A voice packet has first become usable after its playout time, or is skipped.",
                MakeTraceSourceAccessor(&Receiver::m_lateTrace),
                "ns3::voip::VoiceFrame::TracedCallback");
    return tid;
}

Receiver::Receiver()
    : m_maxDelay(Seconds(MAX_DELAY_SECONDS)),
      m_closeTime(Time::Max())
{
}

Receiver::~Receiver() = default;

int64_t
Receiver::AssignStreams(int64_t stream)
{
    if (m_clockDrift == 0)
    {
        return 0;
    }
    m_stream = stream;
    return 1;
}

void
Receiver::ExpectSharedSequence()
{
    m_sharedSequence = true;
}

void
Receiver::SetTransport(std::function<void(Ptr<Packet>)> transport)
{
    m_transport = std::move(transport);
}

Ptr<ReceiverFeedback>
Receiver::GetFeedback() const
{
    return m_feedback;
}

void
Receiver::DoDispose()
{
    if (m_feedback)
    {
        m_feedback->Dispose();
    }
    m_transport = nullptr;
    m_buffer.reset();
    m_repairer.reset();
    Application::DoDispose();
}

void
Receiver::DoInitialize()
{
    if (m_sharedSequence && m_feedback)
    {
        Reject("a receiver that expects a shared sequence cannot have Feedback: it would report "
               "pauses as losses");
    }
    Application::DoInitialize();
}

void
Receiver::StartApplication()
{
    NS_LOG_FUNCTION(this << m_call);
    const CodecInfo codec = (m_codec ? m_codec : CreateComponent<Codec>("g711"))->GetInfo();
    const Ptr<FecScheme> fec = m_fec ? m_fec : Ptr<FecScheme>(CreateObject<NoFec>());
    if (!m_playout)
    {
        m_playout = CreateComponent<PlayoutPolicy>(DEFAULT_PLAYOUT);
    }
    m_payloadType = codec.payloadType;
    m_payloadSizes = codec.modeBytes;
    m_payloadSizes.push_back(codec.payloadBytes);
    m_encoder = codec.encoder;
    m_inBand = fec->IsInBand() ? fec : nullptr;
    m_packetTicks = codec.GetPacketTicks();
    fec->Prepare(codec);
    m_limits = fec->GetDecoderLimits();
    if (m_sharedSequence)
    {
        // GStreamer sends parity only at a marker bit, which can be long after what it covers.
        m_limits.span = std::max(m_limits.span, UlpFec::MAX_SPAN);
    }
    m_playout->SetCodec(codec);
    m_playout->SetRepairWait(codec.GetPacketTime() * int64_t{fec->GetRepairWait()});
    m_clock =
        std::make_unique<StreamClock>(codec.clockRate, codec.GetPacketTime(), m_sharedSequence);
    m_repairer.emplace(m_limits, GetSsrc(m_call, PacketKind::VOICE));
    m_buffer.emplace(
        m_playout,
        codec.GetPacketTime(),
        [this](const VoiceFrame& frame) {
            if (m_feedback)
            {
                m_feedback->NotifyFrame(frame);
            }
            m_playedTrace(frame);
        },
        [this](const VoiceFrame& frame) {
            if (m_feedback)
            {
                m_feedback->NotifyLate();
            }
            m_lateTrace(frame);
        });
    if (m_clockDrift > 0)
    {
        // Made only here, since each new variable shifts the streams that ns-3 assigns by itself.
        const auto random = CreateObject<UniformRandomVariable>();
        random->SetStream(m_stream);
        m_clockRate = 1 + random->GetValue(-m_clockDrift, m_clockDrift) / 1e6;
        m_buffer->SetClockRate(m_clockRate);
    }
    if (m_feedback)
    {
        m_feedback->SetTransport([this](Ptr<Packet> packet) {
            if (m_transport)
            {
                m_transport(packet);
            }
        });
        m_feedback->Start(m_call, codec, m_playout, &*m_buffer);
    }
    if (m_port != 0)
    {
        // The node owns both this and its ports.
        RtpPorts::Listen(
            GetNode(),
            m_port,
            m_call,
            [this](Ptr<Packet> packet, const Ptr<Socket>& socket, const Address& source) {
                if (socket && NeedsTransport())
                {
                    SetTransport(
                        [socket, source](Ptr<Packet> reply) { socket->SendTo(reply, 0, source); });
                }
                Receive(packet);
            });
    }
}

void
Receiver::StopApplication()
{
    NS_LOG_FUNCTION(this << m_call);
    m_closeTime = Simulator::Now() + m_maxDelay;
}

void
Receiver::Receive(Ptr<const Packet> packet)
{
    m_datagram.resize(packet->GetSize());
    packet->CopyData(m_datagram.data(), packet->GetSize());
    Take(m_datagram, packet);
}

void
Receiver::ReceiveBytes(ByteView datagram)
{
    Take(datagram, nullptr);
}

void
Receiver::Take(ByteView datagram, const Ptr<const Packet>& packet)
{
    const Time now = Simulator::Now();
    if (!m_buffer || now > m_closeTime)
    {
        return;
    }
    if (!Accept(datagram, packet, now))
    {
        const Ptr<const Packet> discarded = GetPacket(datagram, packet);
        NS_LOG_WARN("call " << m_call << " discards uid " << discarded->GetUid() << ", of "
                            << datagram.size << " bytes: it is malformed, or not of this call");
        m_discardedTrace(discarded);
    }
    PlayRestored();
}

bool
Receiver::Accept(ByteView datagram, const Ptr<const Packet>& packet, const Time& now)
{
    if (m_feedback && RtcpPacket::Matches(datagram))
    {
        return m_feedback->Receive(datagram);
    }
    const auto rtp = ParseRtp(datagram);
    if (!rtp)
    {
        return false;
    }
    const RtpFields& header = rtp->header;
    const auto announce = [&](PacketKind kind) {
        NS_LOG_INFO(NamePacket(header.ssrc, header.sequence) << " arrives");
        m_lastArrival = now;
        const auto size = static_cast<uint32_t>(datagram.size);
        m_receivedTrace({kind, header.sequence, header.timestamp, size});
        if (IsRxTraced())
        {
            m_rxTrace(GetPacket(datagram, packet));
        }
    };
    // After a long outage the sequence numbers may have come round to those still held.
    if (now - m_lastArrival > m_maxDelay)
    {
        m_repairer.emplace(m_limits, GetSsrc(m_call, PacketKind::VOICE));
    }

    if (header.ssrc == GetSsrc(m_call, PacketKind::REPAIR))
    {
        if (!m_repairer->AddRepair(header.payloadType, rtp->payload, m_restored))
        {
            return false;
        }
        announce(PacketKind::REPAIR);
        if (m_feedback)
        {
            m_feedback->NotifyRepairPacket(header.sequence);
        }
        return true;
    }
    if (header.ssrc == GetSsrc(m_call, PacketKind::RETRANSMISSION))
    {
        if (!Unwrap(*rtp))
        {
            return false;
        }
        announce(PacketKind::RETRANSMISSION);
        return true;
    }
    const auto voice = m_unpacker.Unpack(*rtp);
    if (m_sharedSequence && voice && voice->header.payloadType == UlpFec::PAYLOAD_TYPE &&
        header.ssrc == GetSsrc(m_call, PacketKind::VOICE))
    {
        if (!m_repairer->AddRepair(UlpFec::PAYLOAD_TYPE, voice->payload, m_restored))
        {
            return false;
        }
        announce(PacketKind::REPAIR);
        return true;
    }
    auto frame = voice ? ToFrame(*voice, now) : std::nullopt;
    if (!frame)
    {
        return false;
    }
    announce(PacketKind::VOICE);
    const int64_t sequence = frame->sequence;
    const Time mediaTime = frame->mediaTime;
    m_buffer->Insert(std::move(*frame));
    // A sender may turn in-band FEC on at any time, and does not announce it.
    const bool hasCopy = m_inBand ? m_inBand->CarriesCopy(voice->payload)
                                  : m_encoder && m_encoder->CarriesCopy(voice->payload);
    if (hasCopy && !voice->header.marker)
    {
        RtpView before = *voice;
        --before.header.sequence;
        before.header.timestamp -= m_packetTicks;
        Restore(before, true);
    }
    m_repairer->AddSource(*voice, m_restored);
    m_unpacker.Restore(m_packetTicks, *m_repairer, m_restored);
    if (m_feedback)
    {
        PlayRestored(); // Or it would ask for those.
        if (header.payloadType != voice->header.payloadType)
        {
            m_feedback->NotifyParity();
        }
        m_feedback->NotifyArrival(sequence, header.timestamp, mediaTime);
    }
    return true;
}

bool
Receiver::Unwrap(const RtpView& packet)
{
    if (packet.header.payloadType != RETRANSMISSION_PAYLOAD_TYPE || packet.payload.size < 2)
    {
        return false;
    }
    RtpFields header = packet.header;
    header.payloadType = m_payloadType;
    header.sequence = Read16(packet.payload.data);
    header.ssrc = GetSsrc(m_call, PacketKind::VOICE);
    Bytes original;
    WriteRtp(header, packet.payload.From(2), original);
    const RtpView voice{header, packet.payload.From(2), original};
    if (!ToFrame(voice, Simulator::Now()))
    {
        return false;
    }
    m_repairer->AddSource(voice, m_restored);
    m_restored.push_back(std::move(original));
    return true;
}

std::optional<VoiceFrame>
Receiver::ToFrame(const RtpView& voice, const Time& now)
{
    const size_t size = voice.payload.size;
    const bool fits = m_encoder ? size > 0 && size <= CodecInfo::MAX_PAYLOAD_BYTES
                                : std::find(m_payloadSizes.begin(), m_payloadSizes.end(), size) !=
                                      m_payloadSizes.end();
    if (voice.header.ssrc != GetSsrc(m_call, PacketKind::VOICE) ||
        voice.header.payloadType != m_payloadType || !fits)
    {
        return std::nullopt;
    }
    const auto place = m_clock->Locate(voice.header, now);
    if (!place)
    {
        return std::nullopt;
    }
    Bytes payload = m_buffer->TakeSpare();
    payload.assign(voice.payload.data, voice.payload.data + size);
    return VoiceFrame{voice.header, std::move(payload), place->sequence, place->mediaTime};
}

void
Receiver::PlayRestored()
{
    // Newest first: if these are the call's first packets, the newest has waited least, and so
    // is the one to start the playout clock.
    for (; !m_restored.empty(); m_restored.pop_back())
    {
        if (const auto rtp = ParseRtp(m_restored.back()))
        {
            Restore(*rtp, false);
        }
    }
}

void
Receiver::Restore(const RtpView& voice, bool inBand)
{
    auto frame = ToFrame(voice, Simulator::Now());
    if (frame && !m_buffer->HasSeen(frame->sequence))
    {
        NS_LOG_DEBUG(NamePacket(voice.header.ssrc, voice.header.sequence)
                     << " is restored" << (inBand ? " from the in-band copy in the next" : ""));
        frame->repaired = true;
        frame->inBand = inBand;
        m_repairedTrace(*frame);
        m_buffer->Insert(std::move(*frame));
    }
}

} // namespace ns3::voip
