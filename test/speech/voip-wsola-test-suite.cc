// SPDX-License-Identifier: GPL-2.0-only

#include "../voip-test.h"

#include "ns3/voip-wsola.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstdint>
#include <random>
#include <utility>
#include <vector>

namespace ns3::voip::tests::wsola_suite
{

Suite g_suite("voip-wsola");

using Samples = std::vector<int16_t>;

constexpr double AMPLITUDE = 10000;

Samples
Tone(double hertz, size_t size, uint32_t rate)
{
    Samples tone(size);
    for (size_t i = 0; i < size; ++i)
    {
        tone[i] = std::lround(AMPLITUDE * std::sin(2 * M_PI * hertz * i / rate + 1));
    }
    return tone;
}

/// @return the peak of the Hann-windowed spectrum from 0.2 to 1.3 times @p hertz, over @p hertz
double
RelativePitch(const Samples& samples, double hertz, uint32_t rate)
{
    std::vector<double> windowed;
    for (size_t i = 0; i < samples.size(); ++i)
    {
        windowed.push_back(samples[i] * (1 - std::cos(2 * M_PI * i / samples.size())));
    }
    std::pair<double, double> peak;
    for (int step = 200; step <= 1300; ++step)
    {
        const auto turn = std::polar(1.0, 2 * M_PI * hertz * step / 1000 / rate);
        std::complex<double> sum;
        for (const double sample : windowed)
        {
            sum = sum * turn + sample;
        }
        peak = std::max(peak, {std::abs(sum), step / 1000.0});
    }
    return peak.second;
}

VOIP_TEST(AnyLengthIsMetWithinTheRangeOfTheInput)
{
    std::mt19937 random(1);
    for (const uint32_t rate : {0, 8000, 48000})
    {
        for (const size_t size : {1, 2, 3, 4, 5, 9, 80, 161, 333, 2000})
        {
            Samples in(size);
            std::generate(in.begin(), in.end(), [&] { return 32767 - random() % 1000; });
            const int16_t least = *std::min_element(in.begin(), in.end());
            for (const size_t length : {0, 1, 2, 3, 7, 79, 160, 334, 1999, 2500})
            {
                const Samples out = StretchWsola(in, length, rate);
                NS_TEST_ASSERT_MSG_EQ(out.size(), length, "from " << size);
                const bool within =
                    std::all_of(out.begin(), out.end(), [&](int16_t x) { return x >= least; });
                NS_TEST_ASSERT_MSG_EQ(within, true, "a gap, from " << size << " to " << length);
            }
        }
    }
}

VOIP_TEST(NothingBecomesSilence)
{
    NS_TEST_EXPECT_MSG_EQ((StretchWsola({}, 160, 8000) == Samples(160)), true, "");
    NS_TEST_EXPECT_MSG_EQ(StretchWsola({}, 0, 8000).size(), 0, "");
}

VOIP_TEST(TheSameLengthChangesNothing)
{
    const Samples in = Tone(217, 801, 8000);
    NS_TEST_EXPECT_MSG_EQ((StretchWsola(in, in.size(), 8000) == in), true, "");
}

VOIP_TEST(AToneKeepsItsPitchAndItsEnds)
{
    for (const uint32_t rate : {8000, 16000})
    {
        for (const double hertz : {103.0, 217.0, 440.0, 1234.0})
        {
            // From 20, 60, 80 and 120 ms to 100 ms
            for (const size_t packets : {1, 3, 4, 6})
            {
                const Samples in = Tone(hertz, packets * rate / 50, rate);
                const Samples out = StretchWsola(in, rate / 10, rate);
                const double pitch = RelativePitch(out, hertz, rate);
                NS_TEST_EXPECT_MSG_EQ_TOL(pitch, 1, 0.01, hertz << " Hz, " << packets);
                NS_TEST_EXPECT_MSG_EQ_TOL(out.front(), in.front(), AMPLITUDE / 100, "start");
                NS_TEST_EXPECT_MSG_EQ_TOL(out.back(), in.back(), AMPLITUDE / 100, "end");
            }
        }
    }
}

VOIP_TEST(AnOnsetMovesWithTheTimeAxis)
{
    Samples in = Tone(217, 4000, 8000);
    std::fill_n(in.begin(), 2000, 0);
    const Samples out = StretchWsola(in, 6000, 8000);
    const auto onset = std::find_if(out.begin(), out.end(), [](int16_t x) { return x != 0; });
    // A hop and half the search, stretched
    NS_TEST_EXPECT_MSG_EQ_TOL(onset - out.begin(), 3000, (80 + 60) * 3 / 2, "");
}

} // namespace ns3::voip::tests::wsola_suite
