// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_TEST_AUDIO_H
#define VOIP_TEST_AUDIO_H

#include "ns3/voip-audio-codec.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <random>
#include <string>
#include <vector>

namespace ns3::voip::tests
{

using Samples = std::vector<int16_t>;

/// @return a vowel with a wandering pitch, in syllables of 250 ms
inline Samples
MakeVowel(size_t count, uint32_t rate)
{
    Samples samples(count);
    std::mt19937 random(1); // NOLINT(cert-msc32-c,cert-msc51-cpp)
    double phase = 0;
    for (size_t i = 0; i < count; ++i)
    {
        const double time = static_cast<double>(i) / rate;
        phase += 2 * M_PI * (150 + 15 * std::sin(5 * time)) / rate;
        double sum = 0;
        for (int harmonic = 1; harmonic <= 8; ++harmonic)
        {
            sum += std::sin(harmonic * phase) / std::max(harmonic, 4);
        }
        const double level = 5000 - 3500 * std::cos(8 * M_PI * time);
        samples[i] = static_cast<int16_t>(level * sum + static_cast<double>(random() % 41) - 20);
    }
    return samples;
}

/// A codec's two ends, a packet at a time.
struct AudioPair
{
    explicit AudioPair(const std::string& spec)
        : info(CreateComponent<Codec>(spec)->GetInfo()),
          audio(AudioCodec::Find(info)),
          rate(audio->GetSampleRate(info)),
          size(rate * info.GetPacketTime().GetMicroSeconds() / 1'000'000),
          encoder(audio->CreateEncoder(info)),
          decoder(audio->CreateDecoder(info))
    {
    }

    /// @return so many packets of the vowel
    std::vector<Samples> Speak(size_t packets) const
    {
        const Samples all = MakeVowel(packets * size, rate);
        std::vector<Samples> speech;
        for (size_t i = 0; i < packets; ++i)
        {
            speech.emplace_back(all.data() + i * size, all.data() + (i + 1) * size);
        }
        return speech;
    }

    Bytes Encode(const Samples& samples) const
    {
        Bytes payload(info.payloadBytes, 0xa5);
        encoder->Encode(samples.data(), payload.data());
        return payload;
    }

    Samples Decode(const Bytes& payload) const
    {
        Samples samples(size, UNWRITTEN);
        decoder->Decode(payload, samples.data());
        return samples;
    }

    Samples DecodeInBand(const Bytes& next) const
    {
        Samples samples(size, UNWRITTEN);
        decoder->DecodeInBand(next, samples.data());
        return samples;
    }

    Samples Conceal() const
    {
        Samples samples(size, UNWRITTEN);
        decoder->Conceal(samples.data());
        return samples;
    }

    static constexpr int16_t UNWRITTEN = 31111;

    CodecInfo info;
    Ptr<AudioCodec> audio;
    uint32_t rate;
    size_t size;
    std::unique_ptr<AudioEncoder> encoder;
    std::unique_ptr<AudioDecoder> decoder;
};

} // namespace ns3::voip::tests

#endif // VOIP_TEST_AUDIO_H
