// SPDX-License-Identifier: GPL-2.0-only

#include "voip-earpiece.h"

#include "audio-codecs.h"
#include "time-scaler.h"

#include "ns3/log.h"

#include <algorithm>
#include <cstdlib>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipEarpiece");

Earpiece::Earpiece(const CodecInfo& codec, Ptr<Concealment> concealment, const std::string& path)
    : m_concealment(concealment),
      m_rate(AudioCodec::Find(codec)->GetSampleRate(codec)),
      m_decoder(AudioCodec::Find(codec)->CreateDecoder(codec)),
      m_samples(GetPacketSamples(codec, m_rate)),
      m_scaler(std::make_unique<TimeScaler>(m_rate)),
      m_out(path, m_rate),
      m_context{m_decoder.get(), &m_out, m_rate, m_samples.size()},
      m_packetTime(codec.GetPacketTime().GetNanoSeconds()),
      m_comfortNoise(codec.dtx)
{
}

Earpiece::~Earpiece() = default;

void
Earpiece::Lead(uint64_t packets)
{
    m_out.WriteSilence(packets * m_samples.size());
}

void
Earpiece::Play(const VoiceFrame& frame)
{
    // A move within this part of the speech since the last packet is drift. recording.py agrees.
    constexpr int64_t DRIFT_DIVISOR = 500;
    const int64_t mediaTime = frame.mediaTime.GetNanoSeconds();
    const int64_t playTime = frame.playTime.GetNanoSeconds();
    const int64_t steps = frame.sequence - m_lastSequence;
    const int64_t span = mediaTime - m_lastMediaTime;
    const int64_t stretch = frame.stretch.GetNanoSeconds();
    const bool paused = span > steps * m_packetTime;
    if (!m_started)
    {
        m_started = true;
        m_origin = playTime;
    }
    else if (const int64_t move = playTime - m_lastPlayTime - span - stretch;
             !paused && std::abs(move) <= span / DRIFT_DIVISOR)
    {
        m_origin += move; // The loudspeaker runs on the receiver's clock too, so no gap is heard.
    }
    const int64_t position = GetPosition(playTime);
    if (stretch != 0)
    {
        const int64_t samples = position - GetPosition(playTime - stretch);
        m_scaler->Ask(samples);
        m_end += samples;
    }
    if (paused)
    {
        m_end -= m_scaler->TakeDebt();
    }
    if (position > m_end)
    {
        // Without the marker, one of the missing packets began this talk-spurt. The others are
        // taken to have ended the one before, as there is nothing to go on from after a pause.
        const int64_t missing = std::max<int64_t>(steps - (frame.header.marker ? 1 : 2), 0);
        Bridge(position - m_end, paused ? missing * m_samples.size() : position - m_end);
        m_end = position;
    }
    else if (paused)
    {
        m_scaler->Ask(position - m_end); // The pause was too short to take the debt.
        m_end = position;
    }
    if (frame.inBand)
    {
        m_decoder->DecodeInBand(frame.payload, m_samples.data());
    }
    else
    {
        m_decoder->Decode(frame.payload, m_samples.data());
    }
    Pass();
    m_end += static_cast<int64_t>(m_samples.size());
    m_lastSequence = frame.sequence;
    m_lastMediaTime = mediaTime;
    m_lastPlayTime = playTime;
}

int64_t
Earpiece::GetPosition(int64_t playTime) const
{
    constexpr int64_t SECOND = 1000000000;
    const int64_t elapsed = playTime - m_origin;
    return elapsed / SECOND * m_rate + elapsed % SECOND * m_rate / SECOND;
}

void
Earpiece::Pass()
{
    if (m_scaler->IsIdle())
    {
        m_concealment->Play(m_context, m_samples);
        return;
    }
    m_scaler->Add(m_samples);
    // A whole packet stays behind, so that one comes last before a gap: a concealer may repeat it.
    const size_t size = m_samples.size();
    while (m_scaler->GetReady() >= size && m_scaler->GetHeld() >= 2 * size)
    {
        m_concealment->Play(m_context, m_scaler->Take(size));
    }
}

void
Earpiece::Finish(uint64_t packets, uint64_t missing)
{
    Bridge(packets * m_samples.size(), m_started ? missing * m_samples.size() : 0);
    m_concealment->Flush(m_context);
    m_out.Close();
}

void
Earpiece::Bridge(uint64_t count, uint64_t missing)
{
    while (const size_t held = m_scaler->GetHeld())
    {
        m_concealment->Play(m_context, m_scaler->Take((held - 1) % m_samples.size() + 1));
    }
    missing = std::min(missing, count);
    if (missing > 0)
    {
        NS_LOG_DEBUG(missing << " samples are concealed, and " << count - missing
                             << " left silent");
        m_concealment->Fill(m_context, missing);
    }
    if (count > missing)
    {
        m_concealment->Flush(m_context);
        Pause(count - missing);
    }
}

void
Earpiece::Pause(uint64_t count)
{
    if (!m_comfortNoise || !m_started)
    {
        m_out.WriteSilence(count);
        return;
    }
    std::vector<int16_t> noise(m_samples.size());
    for (uint64_t done = 0; done < count; done += noise.size())
    {
        m_decoder->Conceal(noise.data());
        m_out.Write(noise.data(), std::min<uint64_t>(noise.size(), count - done));
    }
}

} // namespace ns3::voip
