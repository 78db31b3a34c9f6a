// SPDX-License-Identifier: GPL-2.0-only

// Plays a call through WebRTC's own NetEq, as a reference. It is no part of the module: see
// doc/models/playout.rst, and `make figure-neteq`.
//
//     neteq-replay PACKET_MS SPOKEN HEARD < ARRIVALS
//
// SPOKEN is read and HEARD is written; both are raw 16-bit sound at 8 kHz. ARRIVALS has a line for
// each packet that arrives, in that order: its number, and its time in ms. Packet n is sent at n
// packet times. The output is CSV, with a row for each packet that is played:
//
//     number        the packet's
//     delay_ms      from mouth to ear
//     concealed_ms  the sound that NetEq says it has concealed since the row before
//     stretch_ms    the time that it says it has added, less the time removed
//     heard_at      the sample of HEARD at which the packet begins

#include <api/audio/audio_frame.h>
#include <api/audio_codecs/audio_decoder_factory_template.h>
#include <api/audio_codecs/g711/audio_decoder_g711.h>
#include <api/neteq/neteq.h>
#include <api/rtp_headers.h>
#include <cstdint>
#include <fstream>
#include <ios>
#include <iostream>
#include <memory>
#include <modules/audio_coding/codecs/g711/g711_interface.h>
#include <modules/audio_coding/neteq/default_neteq_factory.h>
#include <string>
#include <system_wrappers/include/clock.h>
#include <utility>
#include <vector>

namespace
{

constexpr int64_t SAMPLES_PER_MS = 8;
constexpr int64_t TICK_MS = 10;

/// NetEq, between a talker and a loudspeaker.
class Listener
{
  public:
    Listener(int64_t packetMs, const char* spoken, const char* heard)
        : m_packetMs(packetMs),
          m_heard(heard, std::ios::binary)
    {
        std::ifstream file(spoken, std::ios::binary);
        for (int16_t sample = 0; file.read(reinterpret_cast<char*>(&sample), sizeof(sample));)
        {
            m_speech.push_back(sample);
        }
        webrtc::NetEq::Config config;
        config.sample_rate_hz = 1000 * SAMPLES_PER_MS;
        m_neteq = webrtc::DefaultNetEqFactory().CreateNetEq(
            config,
            webrtc::CreateAudioDecoderFactory<webrtc::AudioDecoderG711>(),
            &m_clock);
        m_neteq->RegisterPayloadType(0, {"pcmu", config.sample_rate_hz, 1});
    }

    bool IsReady() const
    {
        return m_packetMs > 0 && !m_speech.empty() && m_heard.good();
    }

    /// Takes every tick's sound before @p timeMs.
    void ListenUntil(double timeMs)
    {
        while (static_cast<double>(m_clock.TimeInMilliseconds()) < timeMs)
        {
            Tick();
        }
    }

    void Receive(int64_t number)
    {
        std::vector<int16_t> samples(m_packetMs * SAMPLES_PER_MS);
        const size_t first = number * samples.size();
        for (size_t i = 0; i < samples.size(); ++i)
        {
            samples[i] = m_speech[(first + i) % m_speech.size()];
        }
        std::vector<uint8_t> payload(samples.size());
        WebRtcG711_EncodeU(samples.data(), samples.size(), payload.data());
        webrtc::RTPHeader header;
        header.sequenceNumber = static_cast<uint16_t>(number);
        header.timestamp = static_cast<uint32_t>(first);
        m_neteq->InsertPacket(header, payload);
        if (!std::exchange(m_started, true))
        {
            m_before = m_neteq->GetLifetimeStatistics(); // It has concealed the wait so far.
        }
    }

    /// Plays what is still held, but conceals nothing after it.
    void Drain()
    {
        while (m_neteq->GetOperationsAndState().next_packet_available)
        {
            Tick();
        }
    }

  private:
    void Tick()
    {
        webrtc::AudioFrame frame;
        bool muted = false;
        m_neteq->GetAudio(&frame, &muted);
        m_clock.AdvanceTimeMilliseconds(TICK_MS);
        if (!m_started)
        {
            return;
        }
        m_heard.write(reinterpret_cast<const char*>(frame.data()),
                      static_cast<std::streamsize>(frame.samples_per_channel_ * sizeof(int16_t)));
        m_written += static_cast<int64_t>(frame.samples_per_channel_);
        for (const webrtc::RtpPacketInfo& packet : frame.packet_infos_)
        {
            Print(packet.rtp_timestamp());
        }
    }

    /// Takes a packet that the latest tick has decoded.
    void Print(int64_t timestamp)
    {
        const auto counts = m_neteq->GetLifetimeStatistics();
        const auto before = std::exchange(m_before, counts);
        const auto since = [&](uint64_t webrtc::NetEqLifetimeStatistics::*count) {
            return static_cast<double>(counts.*count - before.*count) / SAMPLES_PER_MS;
        };
        using Counts = webrtc::NetEqLifetimeStatistics;
        // The timestamp at the end of this tick's sound, which the clock has now reached
        const int64_t playing = static_cast<int32_t>(m_neteq->GetPlayoutTimestamp().value_or(0));
        std::cout << timestamp / SAMPLES_PER_MS / m_packetMs << ','
                  << static_cast<double>(m_clock.TimeInMilliseconds() + m_packetMs) -
                         static_cast<double>(playing) / SAMPLES_PER_MS
                  << ',' << since(&Counts::concealed_samples) << ','
                  << since(&Counts::inserted_samples_for_deceleration) -
                         since(&Counts::removed_samples_for_acceleration)
                  << ',' << m_written + timestamp - playing << '\n';
    }

    int64_t m_packetMs;
    std::vector<int16_t> m_speech;
    std::ofstream m_heard;
    webrtc::SimulatedClock m_clock{0};
    std::unique_ptr<webrtc::NetEq> m_neteq;
    bool m_started{false};
    webrtc::NetEqLifetimeStatistics m_before;
    int64_t m_written{0}; ///< Samples
};

} // namespace

int
main(int argc, char** argv)
{
    if (argc != 4)
    {
        std::cerr << "usage: neteq-replay PACKET_MS SPOKEN HEARD < ARRIVALS\n";
        return 2;
    }
    Listener listener(std::stoll(argv[1]), argv[2], argv[3]);
    if (!listener.IsReady())
    {
        std::cerr << "neteq-replay: it needs a packet time, speech, and a file it can write\n";
        return 2;
    }
    std::cout << "number,delay_ms,concealed_ms,stretch_ms,heard_at\n";
    int64_t number = 0;
    for (double timeMs = 0; std::cin >> number >> timeMs;)
    {
        listener.ListenUntil(timeMs);
        listener.Receive(number);
    }
    listener.Drain();
}
