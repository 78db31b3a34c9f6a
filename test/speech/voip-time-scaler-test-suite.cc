// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/speech/time-scaler.h"
#include "../voip-test.h"
#include "voip-test-audio.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <random>

namespace ns3::voip::tests::time_scaler_suite
{

Suite g_suite("voip-time-scaler");

struct Scaled
{
    Samples sound;
    int64_t asked{0};
    int64_t owed{0};
};

/// Passes @p speech through in 20 ms packets, each longer by the fraction that @p change gives.
template <typename Change>
Scaled
ScaleBy(const Samples& speech, uint32_t rate, Change change)
{
    TimeScaler scaler(rate);
    Scaled scaled;
    const auto take = [&](size_t count) {
        const Samples taken = scaler.Take(count);
        scaled.sound.insert(scaled.sound.end(), taken.begin(), taken.end());
    };
    const size_t size = rate / 50;
    for (size_t at = 0; at + size <= speech.size(); at += size)
    {
        const int64_t asked = std::lround(change() * static_cast<double>(size));
        scaler.Ask(asked);
        scaled.asked += asked;
        scaler.Add(Samples(&speech[at], &speech[at] + size));
        take(scaler.GetReady());
    }
    take(scaler.GetHeld());
    scaled.owed = scaler.TakeDebt();
    return scaled;
}

VOIP_TEST(NothingAskedChangesNothing)
{
    const Samples speech = MakeVowel(16000, 8000);
    NS_TEST_EXPECT_MSG_EQ((ScaleBy(speech, 8000, [] { return 0; }).sound == speech), true, "same");
}

VOIP_TEST(PeriodicSoundKeepsItsPitchAndHasNoSeam)
{
    for (const uint32_t rate : {8000, 16000, 48000})
    {
        const size_t period = rate / 125;
        Samples wave(size_t{4} * rate);
        for (size_t i = 0; i < wave.size(); ++i)
        {
            const double phase = 2 * M_PI * static_cast<double>(i % period) / period;
            wave[i] = std::lround(8000 * std::sin(phase) + 3000 * std::sin(3 * phase + 1));
        }
        for (const double change : {-0.25, -0.05, 0.05, 0.25})
        {
            const Samples sound = ScaleBy(wave, rate, [=] { return change; }).sound;
            NS_TEST_EXPECT_MSG_EQ_TOL(sound.size() / (4.0 * rate), 1 + change, 0.01, rate);
            int worst = 0;
            for (size_t i = 0; i < sound.size(); ++i)
            {
                worst = std::max(worst, std::abs(sound[i] - wave[i % period]));
            }
            NS_TEST_EXPECT_MSG_LT_OR_EQ(worst, 1, "rounding, at " << rate << " and " << change);
        }
    }
}

VOIP_TEST(AnySoundPaysItsDebt)
{
    std::mt19937 random(1);
    for (int trial = 0; trial < 30; ++trial)
    {
        const uint32_t rate = trial % 2 == 0 ? 8000 : 16000;
        Samples speech = MakeVowel(size_t{2} * rate, rate);
        if (trial % 3 > 0)
        {
            // Noise at full scale has no period, and silence has every one.
            std::generate(speech.begin(), speech.end(), [&] {
                return static_cast<int16_t>(trial % 3 == 1 ? random() : 0);
            });
        }
        const double mean = static_cast<double>(random() % 51) / 100 - 0.25;
        const Scaled scaled = ScaleBy(speech, rate, [&] {
            return mean + static_cast<double>(random() % 21) / 100 - 0.1;
        });
        NS_TEST_EXPECT_MSG_EQ(static_cast<int64_t>(scaled.sound.size()) + scaled.owed,
                              static_cast<int64_t>(speech.size()) + scaled.asked,
                              trial);
        // Two longest periods, and what the last packet has added.
        NS_TEST_EXPECT_MSG_LT(std::abs(scaled.owed), rate * 45 / 1000, trial);
    }
}

} // namespace ns3::voip::tests::time_scaler_suite
