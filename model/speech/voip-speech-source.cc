// SPDX-License-Identifier: GPL-2.0-only

#include "voip-speech-source.h"

#include "audio-codecs.h"

#include "ns3/boolean.h"
#include "ns3/log.h"
#include "ns3/voip-input-error.h"

#include <algorithm>
#include <utility>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipSpeechSource");

NS_OBJECT_ENSURE_REGISTERED(SpeechSource);

TypeId
SpeechSource::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::voip::SpeechSource")
            .SetParent<VoiceSource>()
            .SetGroupName("VoipFec")
            .AddAttribute("Vad",
                          "Detect silence, and do not send it.",
                          BooleanValue(true),
                          MakeBooleanAccessor(&SpeechSource::m_vad),
                          MakeBooleanChecker())
            .AddAttribute("Hangover",
                          "How long the energy detector goes on sending after speech.",
                          TimeValue(MilliSeconds(200)),
                          MakeTimeAccessor(&SpeechSource::m_hangover),
                          MakeTimeChecker(Time(0), Seconds(10)))
            .AddTraceSource("Spoken",
                            "A packet time of speech has been encoded, or taken for silence.",
                            MakeTraceSourceAccessor(&SpeechSource::m_spokenTrace),
                            "ns3::voip::SpeechSource::SpokenTracedCallback");
    return tid;
}

SpeechSource::SpeechSource(std::shared_ptr<SpeechFile> file)
    : m_file(std::move(file))
{
}

void
SpeechSource::Configure(const CodecInfo& codec, Ptr<const FecScheme> fec)
{
    if (m_encoder)
    {
        m_encoder->SetMode(codec);
    }
    else
    {
        constexpr size_t READ_AHEAD = 8192;
        const Ptr<AudioCodec> audio = AudioCodec::Find(codec);
        m_rate = audio->GetSampleRate(codec);
        m_encoder = audio->CreateEncoder(codec);
        m_dtx = codec.dtx;
        m_byEnergy = m_vad && !m_dtx && !m_encoder->EnableDetector();
        const int64_t packetTime = codec.GetPacketTime().GetNanoSeconds();
        m_hangoverPackets = (m_hangover.GetNanoSeconds() + packetTime - 1) / packetTime;
        m_packet.resize(GetPacketSamples(codec, m_rate));
        m_ahead.resize((READ_AHEAD / m_packet.size() + 1) * m_packet.size());
        m_next = m_ahead.size();
    }
    m_encoder->SetExpectedLoss(fec ? fec->GetInBandLoss() : 0);
}

bool
SpeechSource::Speak(uint8_t* payload)
{
    if (!m_encoder)
    {
        Reject("a call must get its speech before it starts");
    }
    if (m_next == m_ahead.size())
    {
        InContext(m_file->GetPath(),
                  [&] { m_file->Read(m_rate, m_position, m_ahead.data(), m_ahead.size()); });
        m_position += m_ahead.size();
        m_next = 0;
    }
    std::copy_n(&m_ahead[m_next], m_packet.size(), m_packet.begin());
    m_next += m_packet.size();
    // The encoder rests in a pause as the decoder does, so that their states stay in step.
    const bool sent =
        (!m_byEnergy || Detect(m_packet.data())) && m_encoder->Encode(m_packet.data(), payload);
    NS_LOG_LOGIC("a packet time is taken for " << (sent ? "speech" : "silence"));
    m_spokenTrace(m_packet, sent);
    return sent;
}

bool
SpeechSource::Detect(const int16_t* samples)
{
    if (m_file->IsQuiet(samples, m_packet.size()))
    {
        return m_hangoverLeft-- > 0;
    }
    m_hangoverLeft = m_hangoverPackets;
    return true;
}

} // namespace ns3::voip
