// SPDX-License-Identifier: GPL-2.0-only

// What every audio codec must do. voip-audio-formats checks each one's bytes.

#include "../voip-test.h"
#include "voip-test-audio.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <numeric>
#include <random>
#include <string>
#include <vector>

namespace ns3::voip::tests::audio_codecs_suite
{

Suite g_suite("voip-audio-codecs");

#if defined(VOIP_HAVE_SPANDSP) || defined(VOIP_HAVE_BCG729) || defined(VOIP_HAVE_AMRNB) ||         \
    defined(VOIP_HAVE_OPUS)

/// @return codecs that this build can speak through, in usual and extreme packet sizes
std::vector<std::string>
GetSpecs()
{
    return
    {
#ifdef VOIP_HAVE_SPANDSP
        "g711", "g711:law=a,ptime=170ms", "g711:frame-time=2.5ms,frames=1", "g722", "g722:mode=56",
            "g722:mode=48,frame-time=2.5ms,frames=1", "g726", "g726:mode=16",
            "g726:mode=24,frame-time=3ms,frames=1", "g726:mode=40", "gsm-fr", "gsm-fr:frames=3",
#endif
#ifdef VOIP_HAVE_BCG729
            "g729a", "g729a:frames=1",
#endif
#ifdef VOIP_HAVE_AMRNB
            "amr", "amr:mode=4.75,frames=3", "amr:mode=7.4,octet-align=true,frames=2",
#endif
#if defined(VOIP_HAVE_AMRWBENC) && defined(VOIP_HAVE_AMRWBDEC)
            "amr-wb", "amr-wb:mode=23.85,frames=3", "amr-wb:mode=8.85,octet-align=true,frames=2",
#endif
#ifdef VOIP_HAVE_OPUS
            "opus", "opus:rate=8kbps", "opus:frames=3", "opus:frame-time=60ms,frames=2",
            "opus:rate=64kbps,frame-time=2.5ms", "opus:rate=510kbps",
#endif
    };
}

double
Dot(const int16_t* a, const int16_t* b, size_t count)
{
    return std::inner_product(a, a + count, b, 0.0);
}

double
Power(const Samples& samples)
{
    return Dot(samples.data(), samples.data(), samples.size()) /
           static_cast<double>(samples.size());
}

VOIP_TEST(SpeechComesOutAsItWentIn)
{
    for (const std::string& spec : GetSpecs())
    {
        const AudioPair pair(spec);
        Samples spoken;
        Samples heard;
        for (const Samples& packet : pair.Speak(pair.rate / 2 / pair.size))
        {
            spoken.insert(spoken.end(), packet.begin(), packet.end());
            const Samples decoded = pair.Decode(pair.Encode(packet));
            heard.insert(heard.end(), decoded.begin(), decoded.end());
        }
        const size_t longestDelay = pair.rate / 100;
        const size_t count = spoken.size() - longestDelay;
        double best = 0;
        for (size_t delay = 0; delay < longestDelay; ++delay)
        {
            best = std::max(best, Dot(spoken.data(), &heard[delay], count));
        }
        best /= static_cast<double>(count) * std::sqrt(Power(spoken) * Power(heard));
        // Bits in the wrong order, or the wrong sample rate, give a correlation near 0.
        NS_TEST_EXPECT_MSG_GT(best, 0.7, spec);
        NS_TEST_EXPECT_MSG_EQ_TOL(10 * std::log10(Power(heard) / Power(spoken)), 0, 3, spec);
    }
}

/// @return how often the sound leaps by three quarters of its range, as it does where it wraps
int
CountLeaps(const Samples& samples)
{
    int leaps = 0;
    for (size_t i = 1; i < samples.size(); ++i)
    {
        leaps += std::abs(samples[i] - samples[i - 1]) > 49152 ? 1 : 0;
    }
    return leaps;
}

VOIP_TEST(FullScaleClipsAndDoesNotWrap)
{
    for (const std::string& spec : GetSpecs())
    {
        for (const double amplitude : {32767, 60000})
        {
            const AudioPair pair(spec);
            Samples spoken;
            Samples heard;
            while (spoken.size() < pair.rate / 2)
            {
                Samples packet(pair.size);
                for (int16_t& sample : packet)
                {
                    const double time = static_cast<double>(spoken.size()) / pair.rate;
                    sample = static_cast<int16_t>(
                        std::clamp(amplitude * std::sin(2 * M_PI * 310 * time), -32768.0, 32767.0));
                    spoken.push_back(sample);
                }
                packet = pair.Decode(pair.Encode(packet));
                heard.insert(heard.end(), packet.begin(), packet.end());
            }
            const std::string name = Concat(spec, " at ", amplitude);
            NS_TEST_EXPECT_MSG_EQ(CountLeaps(heard), 0, name);
            // AMR-WB's encoder saturates on a wave that is clipped already, and loses level.
            if (amplitude <= 32767 || pair.info.GetKind() != "amr-wb")
            {
                NS_TEST_EXPECT_MSG_EQ_TOL(10 * std::log10(Power(heard) / Power(spoken)),
                                          0,
                                          3,
                                          name);
            }
            const Samples concealed = pair.Conceal();
            NS_TEST_EXPECT_MSG_EQ(CountLeaps(concealed), 0, name << ", concealed");
        }
    }
}

VOIP_TEST(ConcealmentGoesOnAndThenFades)
{
    for (const std::string& spec : GetSpecs())
    {
        const AudioPair pair(spec);
        if (pair.info.GetPacketTime() > MilliSeconds(20))
        {
            continue;
        }
        const double idle = Power(pair.Conceal());
        NS_TEST_EXPECT_MSG_LT(idle, 100 * 100, spec << " before any speech");
        // Opus fades to the background that it has heard.
        pair.Decode(pair.Encode(Samples(pair.size, 0)));
        pair.Decode(pair.Encode(Samples(pair.size, 0)));
        double level = 0;
        for (const Samples& packet : pair.Speak(pair.rate * 3 / 8 / pair.size))
        {
            level = Power(pair.Decode(pair.Encode(packet)));
        }
        const double first = Power(pair.Conceal());
        // The bare AMR-WB library conceals this vowel 16 dB down.
        NS_TEST_EXPECT_MSG_GT(first, level / (spec == "amr-wb" ? 100 : 20), spec);
        for (size_t i = 0; i < pair.rate / pair.size; ++i)
        {
            pair.Conceal();
        }
        const double last = Power(pair.Conceal());
        NS_TEST_EXPECT_MSG_LT(last, level / 20, spec << " after a second");
    }
}

VOIP_TEST(AnEmptyOrShortPayloadIsConcealed)
{
    for (const std::string& spec : GetSpecs())
    {
        const AudioPair given(spec);
        const AudioPair missed(spec);
        Bytes payload;
        for (const Samples& packet : given.Speak(2))
        {
            payload = given.Encode(packet);
            given.Decode(payload);
            missed.Decode(payload);
        }
        NS_TEST_EXPECT_MSG_EQ((given.Decode({}) == missed.Conceal()), true, spec);
        if (spec.rfind("opus", 0) != 0) // An Opus frame of any length is valid.
        {
            payload.pop_back();
            NS_TEST_EXPECT_MSG_EQ((given.Decode(payload) == missed.Conceal()), true, spec);
        }
    }
}

VOIP_TEST(GarbageFillsThePacketAndNoMore)
{
    std::mt19937 random(7); // NOLINT(cert-msc32-c,cert-msc51-cpp)
    for (const std::string& spec : GetSpecs())
    {
        const AudioPair pair(spec);
        const Bytes valid = pair.Encode(pair.Speak(1)[0]);
        const Samples fence(32, AudioPair::UNWRITTEN);
        for (int trial = 0; trial < 120; ++trial)
        {
            Bytes payload = valid;
            payload.resize(trial % 4 == 0 ? random() % (2 * valid.size()) : valid.size());
            // Every other payload keeps its header, so that the garbage reaches the library.
            for (size_t i = trial % 2 == 0 ? 0 : 3; i < payload.size(); ++i)
            {
                payload[i] = static_cast<uint8_t>(random());
            }
            Samples samples(pair.size + fence.size(), AudioPair::UNWRITTEN);
            if (trial % 3 == 0)
            {
                pair.decoder->DecodeInBand(payload, samples.data());
            }
            else
            {
                pair.decoder->Decode(payload, samples.data());
            }
            NS_TEST_ASSERT_MSG_EQ(std::equal(fence.begin(), fence.end(), &samples[pair.size]),
                                  true,
                                  spec);
            NS_TEST_ASSERT_MSG_LT(
                std::count(samples.data(), &samples[pair.size], AudioPair::UNWRITTEN),
                3,
                spec);
        }
    }
}

VOIP_TEST(EncodingLeavesTheSpeechAlone)
{
    for (const std::string& spec : GetSpecs())
    {
        const AudioPair pair(spec);
        const std::vector<Samples> speech = pair.Speak(1);
        pair.Encode(speech[0]);
        NS_TEST_EXPECT_MSG_EQ((speech == pair.Speak(1)), true, spec);
    }
}

#endif

VOIP_TEST(ErrorsNameThePackageOrTheChoices)
{
    for (const char* spec : {"g729", "g723.1", "gsm-efr"})
    {
        VOIP_EXPECT_ERROR(AudioPair{spec}, "g711, g722, g726, gsm-fr, g729a, amr, amr-wb, opus");
    }
#ifndef VOIP_HAVE_SPANDSP
    VOIP_EXPECT_ERROR(AudioPair{"g711"}, "libspandsp-dev");
#endif
#ifndef VOIP_HAVE_BCG729
    VOIP_EXPECT_ERROR(AudioPair{"g729a"}, "libbcg729-dev");
#endif
#ifndef VOIP_HAVE_AMRNB
    VOIP_EXPECT_ERROR(AudioPair{"amr"}, "libopencore-amrnb-dev");
#endif
#if !defined(VOIP_HAVE_AMRWBENC) || !defined(VOIP_HAVE_AMRWBDEC)
    VOIP_EXPECT_ERROR(AudioPair{"amr-wb"}, "libvo-amrwbenc-dev");
#endif
#ifdef VOIP_HAVE_OPUS
    VOIP_EXPECT_ERROR(AudioPair{"opus:frame-time=10ms,frames=3"}, "not 30ms");
#else
    VOIP_EXPECT_ERROR(AudioPair{"opus"}, "libopus-dev");
#endif
}

class UsersAudio : public AudioCodec
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::voip::tests::UsersAudio")
                                .SetParent<AudioCodec>()
                                .AddConstructor<UsersAudio>();
        return tid;
    }

    bool Handles(const CodecInfo& codec) const override
    {
        return codec.name == "the user's";
    }

    uint32_t GetSampleRate(const CodecInfo&) const override
    {
        return 11025;
    }

    std::unique_ptr<AudioEncoder> CreateEncoder(const CodecInfo&) const override
    {
        return nullptr;
    }

    std::unique_ptr<AudioDecoder> CreateDecoder(const CodecInfo&) const override
    {
        return nullptr;
    }
};

NS_OBJECT_ENSURE_REGISTERED(UsersAudio);

VOIP_TEST(AUsersClassIsFound)
{
    CodecInfo info;
    info.name = "the user's";
    NS_TEST_EXPECT_MSG_EQ(AudioCodec::Find(info)->GetSampleRate(info), 11025, "rate");
}

} // namespace ns3::voip::tests::audio_codecs_suite
