// SPDX-License-Identifier: GPL-2.0-only

#include "voip-sender.h"

#include "voip-sender-feedback.h"

#include "ns3/double.h"
#include "ns3/integer.h"
#include "ns3/log.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"
#include "ns3/voip-input-error.h"

#include <boost/endian/conversion.hpp>
#include <cstring>
#include <utility>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipSender");
NS_OBJECT_ENSURE_REGISTERED(Sender);

namespace
{

/// Stands in for speech: bytes that differ from packet to packet, so a wrong repair would show.
void
FillPayload(const RtpFields& header, uint8_t* payload, size_t size)
{
    uint64_t state = uint64_t{header.ssrc} << 32 | header.timestamp;
    const auto next = [&state] {
        return state = state * 6364136223846793005 + 1442695040888963407; // Knuth's MMIX generator
    };
    size_t i = 0;
#pragma GCC unroll 4
    for (; i + 8 <= size; i += 8)
    {
        const uint64_t word = boost::endian::native_to_big(next());
        std::memcpy(payload + i, &word, sizeof(word));
    }
    for (; i < size; ++i)
    {
        payload[i] = static_cast<uint8_t>(next() >> 56);
    }
}

} // namespace

TypeId
Sender::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::voip::Sender")
            .SetParent<Application>()
            .SetGroupName("VoipFec")
            .AddConstructor<Sender>()
            .AddAttribute("Remote",
                          "The receiver's InetSocketAddress or Inet6SocketAddress.",
                          AddressValue(),
                          MakeAddressAccessor(&Sender::m_remote),
                          MakeAddressChecker())
            .AddAttribute("Call",
                          "The call's number, which gives its SSRCs. The receiver needs the same.",
                          UintegerValue(0),
                          MakeUintegerAccessor(&Sender::m_call),
                          MakeUintegerChecker<uint32_t>(0, 0x0fffffff))
            .AddAttribute(
                "Tos",
                "The IPv4 type of service or IPv6 traffic class: 184 is expedited forwarding.",
                UintegerValue(0),
                MakeUintegerAccessor(&Sender::m_tos),
                MakeUintegerChecker<uint8_t>())
            .AddAttribute(
                "FirstSequence",
                "The first sequence number of the voice and the repair stream; -1 for random.",
                IntegerValue(-1),
                MakeIntegerAccessor(&Sender::m_firstSequence),
                MakeIntegerChecker<int32_t>(-1, UINT16_MAX))
            .AddAttribute("FirstTimestamp",
                          "The first RTP timestamp; -1 for random.",
                          IntegerValue(-1),
                          MakeIntegerAccessor(&Sender::m_firstTimestamp),
                          MakeIntegerChecker<int64_t>(-1, UINT32_MAX))
            .AddAttribute("Codec",
                          "The codec; G.711 if not set.",
                          PointerValue(),
                          MakePointerAccessor(&Sender::SetCodec, &Sender::GetCodec),
                          MakePointerChecker<Codec>())
            .AddAttribute("Talk",
                          "When there is speech; always if not set.",
                          PointerValue(),
                          MakePointerAccessor(&Sender::m_talk),
                          MakePointerChecker<TalkModel>())
            .AddAttribute("Speech",
                          "Real speech, which takes the place of Talk.",
                          PointerValue(),
                          MakePointerAccessor(&Sender::m_speech),
                          MakePointerChecker<VoiceSource>())
            .AddAttribute("Fec",
                          "The protection scheme; none if not set.",
                          PointerValue(),
                          MakePointerAccessor(&Sender::SetFec, &Sender::GetFec),
                          MakePointerChecker<FecScheme>())
            .AddAttribute("Feedback",
                          "RTCP, with any controller and retransmission; none if not set.",
                          PointerValue(),
                          MakePointerAccessor(&Sender::m_feedback),
                          MakePointerChecker<SenderFeedback>())
            .AddAttribute("MaxRate",
                          "The limit on all but RTCP, at the IP layer; 0 for none.",
                          DataRateValue(DataRate(0)),
                          MakeDataRateAccessor(&Sender::m_maxRate),
                          MakeDataRateChecker())
            .AddAttribute("SendJitter",
                          "Each voice packet leaves up to this much late, in order. Its repair "
                          "packets follow it.",
                          TimeValue(Time(0)),
                          MakeTimeAccessor(&Sender::m_sendJitter),
                          MakeTimeChecker(Time(0), Seconds(MAX_SEND_JITTER_SECONDS)))
            .AddAttribute("ClockDrift",
                          "The sender's clock is fast or slow by up to so many parts per million.",
                          DoubleValue(0),
                          MakeDoubleAccessor(&Sender::m_clockDrift),
                          MakeDoubleChecker<double>(0, MAX_CLOCK_DRIFT_PPM))
            .AddTraceSource("Tx",
                            "A voice or repair packet is sent, with its RTP header and tag.",
                            MakeTraceSourceAccessor(&Sender::m_txTrace),
                            "ns3::Packet::TracedCallback")
            .AddTraceSource("Sent",
                            "As Tx, with the packet's fields instead of the packet.",
                            MakeTraceSourceAccessor(&Sender::m_sentTrace),
                            "ns3::voip::PacketEvent::TracedCallback")
            .AddTraceSource(
                "CodecChanged",
                "The packets from now on are in another mode, or have other in-band FEC.",
                MakeTraceSourceAccessor(&Sender::m_codecTrace),
                "ns3::voip::Sender::CodecTracedCallback")
            .AddTraceSource("Active",
                            "Whether the call is under way.",
                            MakeTraceSourceAccessor(&Sender::m_active),
                            "ns3::TracedValueCallback::Bool");
    return tid;
}

Sender::Sender()
    : m_random(CreateObject<UniformRandomVariable>())
{
}

Sender::~Sender() = default;

int64_t
Sender::AssignStreams(int64_t stream)
{
    m_random->SetStream(stream);
    if (m_talk)
    {
        m_talk->AssignStreams(stream + 1);
    }
    if (m_feedback)
    {
        m_feedback->AssignStreams(stream + 3); // The talk model may take two.
    }
    return STREAMS;
}

Ptr<SenderFeedback>
Sender::GetFeedback() const
{
    return m_feedback;
}

void
Sender::DoDispose()
{
    if (m_feedback)
    {
        m_feedback->Dispose();
    }
    m_transport = nullptr;
    m_shortcut.reset();
    m_tick.Cancel();
    m_release.Cancel();
    m_held.clear();
    m_encoder.reset();
    m_socket = nullptr;
    Application::DoDispose();
}

void
Sender::StartApplication()
{
    NS_LOG_FUNCTION(this << m_call);
    SetCodec(m_codec); // Its attributes may have changed.
    m_fec->Prepare(m_info);
    m_info = WithInBandFec(m_info, m_fec->GetInBandLoss());
    const CodecInfo& codec = m_info;
    if (!m_talk)
    {
        m_talk = CreateObject<ContinuousTalk>();
    }
    if (!m_transport)
    {
        OpenSocket();
    }
    if (m_speech)
    {
        m_speech->Configure(codec, m_fec);
    }
    else if (m_fec->IsInBand() && !codec.encoder)
    {
        Reject("in-band FEC with ", codec.name, " needs a real encoder: give the call speech");
    }
    m_fecName = m_feedback ? m_feedback->GetFirstFecName() : "initial";
    // Feedback checks the rate itself, once its controller has had the chance to lower it.
    if (!m_feedback && m_maxRate.GetBitRate() > 0)
    {
        CheckRate({codec.name, codec, m_fecName, m_fec, GetHeaderOverhead()});
    }
    m_encoder = m_fec->CreateEncoder();
    m_packetTime = codec.GetPacketTime();
    m_ticksPerPacket = codec.GetPacketTicks();
    m_packet.resize(RtpHeader::SIZE + codec.GetMaxPayloadBytes());

    uint32_t drawn = 0;
    const auto first = [&](int64_t given) {
        drawn = static_cast<uint32_t>(m_random->GetValue(0, UINT32_MAX));
        return given < 0 ? drawn : static_cast<uint32_t>(given);
    };
    m_voice.payloadType = codec.payloadType;
    m_voice.ssrc = GetSsrc(m_call, PacketKind::VOICE);
    m_voice.sequence = static_cast<uint16_t>(first(m_firstSequence));
    m_voice.timestamp = first(m_firstTimestamp);
    m_repair.ssrc = GetSsrc(m_call, PacketKind::REPAIR);
    m_repair.sequence = static_cast<uint16_t>(first(m_firstSequence));
    if (codec.encoder && !m_speech)
    {
        // A draw of its own would make the send jitter depend on the codec.
        m_imitator = codec.encoder->CreateImitator(drawn);
        m_imitator->Configure(codec);
    }
    m_tickInterval = m_packetTime;
    if (m_clockDrift > 0)
    {
        const double rate = 1 + m_random->GetValue(-m_clockDrift, m_clockDrift) / 1e6;
        m_tickInterval = Seconds(m_packetTime.GetSeconds() / rate);
    }
    NS_LOG_DEBUG("call " << m_call << " starts with " << codec.name << " and the scheme "
                         << m_fecName);
    m_active = true;
    if (m_feedback)
    {
        m_feedback->SetTransport([this](Ptr<Packet> packet) { m_transport(packet); });
        m_feedback->Start(this, m_call, m_voice);
    }
    // As an event of its own, so that a stop at the time of a packet always comes before it.
    m_tick.Schedule<&Sender::Tick>(Time(0), this);
}

void
Sender::StopApplication()
{
    NS_LOG_FUNCTION(this << m_call);
    m_tick.Cancel();
    if (m_encoder)
    {
        m_encoder->Flush(*this);
        m_encoder.reset();
    }
    if (m_feedback)
    {
        m_feedback->Stop();
    }
    CloseIfDone();
    m_active = false;
}

size_t
Sender::Speak()
{
    uint8_t* payload = m_packet.data() + RtpHeader::SIZE;
    if (m_speech)
    {
        if (!m_speech->Speak(payload))
        {
            return 0;
        }
        const uint32_t size = m_speech->GetVariableBytes();
        return size > 0 ? size : m_info.payloadBytes;
    }
    const bool talking = m_talk->IsTalking(m_elapsed);
    const size_t size = m_imitator ? m_imitator->Advance(talking)
                        : talking  ? m_info.payloadBytes
                                   : 0;
    FillPayload(m_voice, payload, size);
    if (m_imitator && size > 0)
    {
        m_imitator->WriteHeader(payload);
    }
    return size;
}

void
Sender::Tick()
{
    m_tick.Schedule<&Sender::Tick>(m_tickInterval, this);
    if (m_sendJitter.IsStrictlyPositive())
    {
        // One draw for each packet time, so that the scheme and the pauses do not change the draws.
        const Time late = Seconds(m_random->GetValue(0, m_sendJitter.GetSeconds()));
        m_leaves = Max(m_leaves, Simulator::Now() + late);
    }
    if (m_feedback)
    {
        m_feedback->NotifyPacketTime(m_voice.timestamp);
    }
    NS_ASSERT_MSG(m_encoder, "a packet time outside the call");
    const size_t size = Speak();
    const bool wasTalking = std::exchange(m_talking, size > 0);
    m_repair.timestamp = m_voice.timestamp;
    if (m_talking)
    {
        m_voice.marker =
            !wasTalking && (m_speech ? m_speech->HasPauses() : m_talk->HasPauses() || m_info.dtx);
        m_voice.Write(m_packet.data());

        const ByteView packet(m_packet.data(), RtpHeader::SIZE + size);
        const RtpView voice{m_voice, packet.From(RtpHeader::SIZE), packet};
        if (m_feedback)
        {
            m_feedback->NotifyVoice(voice);
        }
        m_encoder->Push(voice, *this);
        ++m_voice.sequence;
    }
    else
    {
        m_encoder->Flush(*this);
    }
    m_voice.timestamp += m_ticksPerPacket;
    m_elapsed += m_packetTime;
}

} // namespace ns3::voip
