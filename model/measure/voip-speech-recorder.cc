// SPDX-License-Identifier: GPL-2.0-only

#include "voip-speech-recorder.h"

#include "voip-call-meter.h"

#include "ns3/simulator.h"
#include "ns3/voip-input-error.h"

#include <algorithm>
#include <iostream>
#include <utility>

namespace ns3::voip
{

NS_OBJECT_ENSURE_REGISTERED(SpeechRecorder);

TypeId
SpeechRecorder::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::voip::SpeechRecorder").SetParent<Object>().SetGroupName("VoipFec");
    return tid;
}

void
SpeechRecorder::Attach(Ptr<Sender> sender,
                       Ptr<Receiver> receiver,
                       Ptr<SpeechSource> source,
                       Ptr<Concealment> concealment,
                       const SpeechOutputs& outputs)
{
    m_sender = sender;
    m_concealment = concealment;
    m_outputs = outputs;
    source->TraceConnectWithoutContext("Spoken", MakeCallback(&SpeechRecorder::NotifySpoken, this));
    sender->TraceConnectWithoutContext("Active", MakeCallback(&SpeechRecorder::NotifyActive, this));
    sender->TraceConnectWithoutContext("Sent", MakeCallback(&SpeechRecorder::NotifySent, this));
    receiver->TraceConnectWithoutContext("Played",
                                         MakeCallback(&SpeechRecorder::NotifyPlayed, this));
    receiver->AggregateObject(this);
}

void
SpeechRecorder::DoDispose()
{
    m_finish.Cancel();
    try
    {
        Finish();
    }
    catch (const InputError& error)
    {
        // Simulator::Destroy often runs in a destructor, so nothing may be thrown.
        std::cerr << "voip-fec: " << error.what() << "\n";
    }
    m_sender = nullptr;
    Object::DoDispose();
}

void
SpeechRecorder::NotifyActive(bool before, bool active)
{
    if (!active)
    {
        m_finish = Simulator::Schedule(Seconds(MAX_DELAY_SECONDS), &SpeechRecorder::Finish, this);
        return;
    }
    const CodecInfo& codec = m_sender->GetCodecInfo();
    const uint32_t rate = AudioCodec::Find(codec)->GetSampleRate(codec);
    m_start = Simulator::Now();
    m_packetTime = codec.GetPacketTime().GetNanoSeconds();
    m_packetTicks = codec.GetPacketTicks();
    m_horizon = Seconds(MAX_DELAY_SECONDS).GetNanoSeconds() / m_packetTime + 1;
    if (!m_outputs.heard.empty())
    {
        m_heard.emplace(codec, m_concealment, m_outputs.heard);
    }
    if (!m_outputs.lostAudio.empty())
    {
        m_lost.emplace(m_outputs.lostAudio, rate);
    }
    if (!m_outputs.spoken.empty())
    {
        m_spoken.emplace(m_outputs.spoken, rate);
    }
    m_recording = true;
}

void
SpeechRecorder::NotifySpoken(const std::vector<int16_t>& samples, bool sent)
{
    m_packetSamples = samples.size();
    if (m_spoken)
    {
        m_spoken->Write(samples.data(), samples.size());
    }
    if (sent)
    {
        m_lastSent = m_lastSent < 0 ? m_slots : m_lastSent;
        m_pending.push_back({m_slots, m_lost ? samples : std::vector<int16_t>()});
    }
    GiveUp(++m_slots - m_horizon);
}

void
SpeechRecorder::NotifySent(const PacketEvent& packet)
{
    if (packet.kind == PacketKind::VOICE)
    {
        // By the timestamps, as a packet need not leave in the slot that it was spoken in.
        m_lastSent +=
            (packet.timestamp - m_lastTimestamp.value_or(packet.timestamp)) / m_packetTicks;
        m_lastTimestamp = packet.timestamp;
    }
}

void
SpeechRecorder::NotifyPlayed(const VoiceFrame& frame)
{
    if (!m_recording || !m_lastTimestamp)
    {
        return;
    }
    const int64_t slot = m_lastSent - (*m_lastTimestamp - frame.header.timestamp) / m_packetTicks;
    if (slot <= m_lastPlayed)
    {
        return;
    }
    GiveUp(slot);
    if (!m_pending.empty() && m_pending.front().slot == slot)
    {
        m_pending.pop_front();
    }
    if (m_heard)
    {
        if (m_lastPlayed < 0)
        {
            m_heard->Lead(slot);
        }
        m_heard->Play(frame);
    }
    m_lastPlayed = slot;
    m_lastPlayedAt = Simulator::Now();
    m_missing = 0;
}

void
SpeechRecorder::GiveUp(int64_t slot)
{
    for (; !m_pending.empty() && m_pending.front().slot < slot; m_pending.pop_front())
    {
        ++m_missing;
        if (m_lost)
        {
            const Pending& packet = m_pending.front();
            m_lost->WriteSilence(packet.slot * m_packetSamples - m_lost->GetSize());
            m_lost->Write(packet.samples.data(), packet.samples.size());
        }
    }
}

void
SpeechRecorder::Finish()
{
    if (!std::exchange(m_recording, false))
    {
        return;
    }
    // If the simulation is cut short, the packets still on their way are not lost.
    const Time since =
        Simulator::Now() - (m_lastPlayed < 0 ? m_start + Seconds(1) : m_lastPlayedAt);
    const int64_t due = std::max<int64_t>((since.GetNanoSeconds() - 1) / m_packetTime, 0);
    const auto meter = GetObject<CallMeter>();
    const bool settled = meter && meter->IsSettled();
    const int64_t end = settled ? m_slots : std::min(m_slots, m_lastPlayed + 1 + due);
    GiveUp(end);
    if (m_heard)
    {
        m_heard->Finish(end - m_lastPlayed - 1, m_missing);
    }
    if (m_lost)
    {
        const uint64_t size = end * m_packetSamples;
        m_lost->WriteSilence(size - std::min(size, m_lost->GetSize()));
        m_lost->Close();
    }
    if (m_spoken)
    {
        m_spoken->Close();
    }
    m_heard.reset();
    m_lost.reset();
    m_spoken.reset();
}

} // namespace ns3::voip
