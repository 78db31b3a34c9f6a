// SPDX-License-Identifier: GPL-2.0-only

#include "../voip-test.h"
#include "voip-test-enumeration.h"

#include "ns3/voip-david.h"
#include "ns3/voip-exact-loss.h"
#include "ns3/voip-scorer.h"

#include <array>
#include <bitset>
#include <cmath>
#include <cstdint>
#include <map>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

namespace ns3::voip::tests::exact_suite
{

Suite g_suite("voip-exact");

const GilbertChain GILBERT{PACKET_CLOCK, 0.5 / 9, 0.5};
const GilbertChain ELLIOTT{PACKET_CLOCK, 0.1, 0.3, 0.7, 0.02};
const GilbertChain FADE{TIME_CLOCK, 4, 25};
const GilbertChain SOFT_FADE{TIME_CLOCK, 9, 40, 0.8, 0.01};

#define EXPECT_CLOSE(actual, expected, what)                                                       \
    NS_TEST_EXPECT_MSG_EQ_TOL(actual, expected, 1e-9 * (expected), what)

GilbertChain
Independent(double loss)
{
    return {PACKET_CLOCK, 0, 1, 1, loss};
}

ResidualLoss
After(uint32_t data, uint32_t parity, const std::vector<GilbertChain>& links)
{
    const Layout layout{data, parity, 1, false, std::vector<uint32_t>(parity, data - 1)};
    return ComputeResidualLoss(layout, PathChain(links), MilliSeconds(20), Time(), Time());
}

ResidualLoss
Predict(const std::string& fec,
        const std::vector<GilbertChain>& links,
        int repairMs = 0,
        int voiceMs = 0)
{
    return ComputeResidualLoss(CreateComponent<FecScheme>(fec)->GetLayout().value(),
                               PathChain(links),
                               MilliSeconds(20),
                               MilliSeconds(repairMs),
                               MilliSeconds(voiceMs));
}

VOIP_TEST(EqualsEnumeration)
{
    std::vector<std::string> schemes{"xor:mode=0",
                                     "xor:mode=1",
                                     "xor:mode=2",
                                     "xor:mode=3",
                                     "red:depth=1",
                                     "red:depth=3",
                                     "red:depth=2,interleave=3"};
    for (const char* code : {"rs:data=3,parity=2",
                             "rs:data=1,parity=2,interleave=2",
                             "rs:data=2,parity=3",
                             "rs:data=2,parity=2,interleave=3",
                             "xor:data=3,interleave=2"})
    {
        for (const char* placement : {"after", "spread", "inside"})
        {
            schemes.push_back(Concat(code, ",placement=", placement));
        }
    }
    const std::vector<std::vector<GilbertChain>> paths{{Independent(0.2)},
                                                       {GILBERT},
                                                       {ELLIOTT},
                                                       {FADE},
                                                       {SOFT_FADE, SOFT_FADE},
                                                       {GILBERT, ELLIOTT},
                                                       {Independent(0.3), GILBERT},
                                                       {FADE, ELLIOTT, FADE},
                                                       {{TIME_CLOCK, 1e-9, 30, 0.5, 1e-12}},
                                                       {{PACKET_CLOCK, 0.9, 1}}};
    for (const std::string& fec : schemes)
    {
        for (size_t path = 0; path < paths.size(); ++path)
        {
            // Three repair packets of 7 ms make the next voice packet queue.
            const ResidualLoss expected = Enumeration(fec, paths[path], 7, 3).Run();
            const ResidualLoss actual = Predict(fec, paths[path], 7, 3);
            EXPECT_CLOSE(actual.loss, expected.loss, fec << " on path " << path);
            EXPECT_CLOSE(actual.burstRatio, expected.burstRatio, fec << " on path " << path);
        }
    }
}

VOIP_TEST(EqualsEnumerationOnInstantAndOverloadedLinks)
{
    for (const int gap : {0, 15})
    {
        const std::string fec = "rs:data=3,parity=2";
        const ResidualLoss expected = Enumeration(fec, {SOFT_FADE}, gap, gap).Run();
        const ResidualLoss actual = Predict(fec, {SOFT_FADE}, gap, gap);
        EXPECT_CLOSE(actual.loss, expected.loss, gap << " ms");
        EXPECT_CLOSE(actual.burstRatio, expected.burstRatio, gap << " ms");
    }
}

VOIP_TEST(HuangTable1)
{
    for (const double p : {1e-6, 0.05, 0.3})
    {
        const double table[] = {p,
                                p * (1 - std::pow(1 - p, 4)),
                                p * (1 - std::pow(1 - p, 2)),
                                p * p};
        for (int mode = 0; mode < 4; ++mode)
        {
            EXPECT_CLOSE(Predict(Concat("xor:mode=", mode), {Independent(p)}).loss,
                         table[mode],
                         "mode " << mode << " at " << p);
        }
    }
}

VOIP_TEST(LargeBlocksAndTinyLossesKeepTheirDigits)
{
    for (const double p : {1e-4, 0.1, 0.5})
    {
        const double expected = ComputeDavid(223, 32, p).loss;
        EXPECT_CLOSE(After(223, 32, {Independent(p)}).loss, expected, p);
        EXPECT_CLOSE(Predict("rs:data=223,parity=32,placement=spread", {Independent(p)}).loss,
                     expected,
                     p);
    }
    const ResidualLoss copies = Predict("red:depth=20", {Independent(1e-5)});
    EXPECT_CLOSE(copies.loss, 1e-105, "21 packets in a row");
    EXPECT_CLOSE(copies.burstRatio, 1 / (1 - 1e-5), "each further packet extends the run");
}

VOIP_TEST(DegeneratePaths)
{
    const GilbertChain neverMoves{TIME_CLOCK, 0, 0};
    const GilbertChain staysBad{PACKET_CLOCK, 0.1, 0};
    for (const auto& [links, loss] :
         std::vector<std::pair<std::vector<GilbertChain>, double>>{{{}, 0},
                                                                   {{neverMoves}, 0},
                                                                   {{staysBad}, 1},
                                                                   {{ELLIOTT, staysBad, FADE}, 1}})
    {
        const ResidualLoss residual = After(5, 2, links);
        NS_TEST_EXPECT_MSG_EQ_TOL(PathChain(links).GetLoss(), loss, 1e-14, "network");
        NS_TEST_EXPECT_MSG_EQ_TOL(residual.loss, loss, 1e-14, "residual");
        NS_TEST_EXPECT_MSG_EQ(residual.burstRatio, 1, "burst ratio");
    }
    EXPECT_CLOSE(Predict("none", {GILBERT}).burstRatio, 2 * 0.9, "the link's own");
    EXPECT_CLOSE(Predict("none", {{PACKET_CLOCK, 1, 1}}).burstRatio, 0.5, "every other packet");
}

VOIP_TEST(StatesAreFew)
{
    using Links = std::vector<GilbertChain>;
    NS_TEST_EXPECT_MSG_EQ(PathChain(Links(100, {PACKET_CLOCK, 0.1, 1 - 0.1})).GetStateCount(),
                          1,
                          "no memory");
    const PathChain fades(Links(63, SOFT_FADE));
    NS_TEST_EXPECT_MSG_EQ(fades.GetStateCount(), 64, "lumped");
    EXPECT_CLOSE(fades.GetLoss(), 1 - std::pow(1 - SOFT_FADE.GetLoss(), 63), "lumped");
    NS_TEST_EXPECT_MSG_EQ(PathChain::Fits(Links(6, GILBERT)), true, "64 states");
    NS_TEST_EXPECT_MSG_EQ(PathChain::Fits(Links(70, GILBERT)), false, "beyond a size_t");
    VOIP_EXPECT_ERROR(PathChain(Links(7, GILBERT)), "more than 64 states");
}

VOIP_TEST(CostGrowsWithBlocksAndStates)
{
    const auto cost = [](const std::string& fec, size_t links) {
        return EstimateExactCost(CreateComponent<FecScheme>(fec)->GetLayout().value(),
                                 PathChain(std::vector<GilbertChain>(links, GILBERT)));
    };
    NS_TEST_EXPECT_MSG_LT(cost("rs:data=5,parity=2", 1), 1e5, "small");
    NS_TEST_EXPECT_MSG_GT(cost("rs:data=128,parity=127,interleave=8", 6), 1e11, "hopeless");
}

VOIP_TEST(RefusesNonsense)
{
    const PathChain path({GILBERT});
    VOIP_EXPECT_ERROR(ComputeResidualLoss({}, path, Time(), Time(), Time()), "must be positive");
    VOIP_EXPECT_ERROR(Predict("none", {}, -1), "not negative");
    VOIP_EXPECT_ERROR(EstimateExactCost({2, 1, 1, false, {}}, path), "0 slots");
    VOIP_EXPECT_ERROR(EstimateExactCost({0, 0, 1, false, {}}, path), "data=0");
    VOIP_EXPECT_ERROR(PathChain({Independent(1.5)}), "good-loss=1.5");
    VOIP_EXPECT_ERROR(ComputeDavid(256, 1, 0.1), "not 256");
    VOIP_EXPECT_ERROR(ComputeDavid(5, 2, std::nan("")), "nan");
}

/// @return the probability of each pattern of unrecovered packets, first packet in bit 0
std::vector<double>
EnumeratePatterns(uint32_t data, uint32_t parity, double p)
{
    std::vector<double> patterns(1U << data);
    for (uint32_t drops = 0; drops < 1U << (data + parity); ++drops)
    {
        const size_t count = std::bitset<32>(drops).count();
        patterns[count > parity ? drops % patterns.size() : 0] +=
            std::pow(p, count) * std::pow(1 - p, data + parity - count);
    }
    return patterns;
}

VOIP_TEST(DavidTheorems1And2EqualEnumeration)
{
    const std::vector<double> patterns = EnumeratePatterns(6, 2, 0.3);
    std::vector<double> q(7);
    std::map<std::tuple<bool, std::vector<uint32_t>, bool>, double> vectors;
    for (uint32_t pattern = 0; pattern < patterns.size(); ++pattern)
    {
        std::vector<uint32_t> runs;
        for (uint32_t bit = 1; bit <= pattern; bit *= 2)
        {
            if (pattern & bit)
            {
                runs.resize(runs.size() + (pattern & bit / 2 ? 0 : 1));
                ++runs.back();
            }
        }
        vectors[{!(pattern & 1), runs, !(pattern & 32)}] += patterns[pattern];
        q[std::bitset<6>(pattern).count()] += patterns[pattern];
    }
    for (size_t i = 0; i < q.size(); ++i)
    {
        EXPECT_CLOSE(ComputeDavidQ(6, 2, 0.3)[i], q[i], "Q(" << i << ")");
    }
    for (const auto& [vector, probability] : vectors)
    {
        const auto& [first, runs, last] = vector;
        EXPECT_CLOSE(ComputeDavidProbability(6, 2, 0.3, {first, runs, last}),
                     probability,
                     "Theorem 2");
    }
    NS_TEST_EXPECT_MSG_EQ(ComputeDavidProbability(6, 2, 0.3, {true, {3, 3}, true}), 0, "no room");
}

VOIP_TEST(DavidTheorem3EqualsItsSeries)
{
    for (const auto& [data, parity, p] :
         {std::tuple{3U, 1U, 0.5}, {4U, 2U, 0.01}, {1U, 1U, 0.8}, {2U, 0U, 0.4}})
    {
        const std::vector<double> patterns = EnumeratePatterns(data, parity, p);
        // By runs and the last packet's fate: probability, and that times the packets lost.
        using Clusters = std::map<std::pair<size_t, uint32_t>, std::array<double, 2>>;
        Clusters clusters{{{0, 0}, {1, 0}}};
        double sum = 0;
        for (int blocks = 1; blocks <= 80; ++blocks)
        {
            Clusters longer;
            for (const auto& [key, weights] : clusters)
            {
                for (uint32_t pattern = 1; pattern < patterns.size(); ++pattern)
                {
                    const size_t runs =
                        key.first + std::bitset<32>(pattern & ~(pattern * 2 + key.second)).count();
                    const double lost =
                        patterns[pattern] *
                        (weights[1] + weights[0] * std::bitset<32>(pattern).count());
                    auto& next = longer[{runs, pattern >> (data - 1)}];
                    next[0] += patterns[pattern] * weights[0];
                    next[1] += lost;
                    sum += lost / runs;
                }
            }
            clusters = longer;
        }
        const DavidResult david = ComputeDavid(data, parity, p);
        EXPECT_CLOSE(david.burstRatio,
                     patterns[0] * sum / (1 - patterns[0]) * (1 - david.loss),
                     data << ", " << parity);
    }
}

VOIP_TEST(DavidAtTheExtremes)
{
    for (const double p : {0.0, 1.0})
    {
        NS_TEST_EXPECT_MSG_EQ(ComputeDavid(5, 2, p).loss, p, "loss");
        NS_TEST_EXPECT_MSG_EQ(ComputeDavid(5, 2, p).burstRatio, 1, "burst ratio");
    }
    // On both sides of the point where the limit takes over from the integral.
    for (const double p : {0.3, 0.32, 0.34, 0.36, 0.9})
    {
        EXPECT_CLOSE(ComputeDavid(223, 32, p).burstRatio,
                     After(223, 32, {Independent(p)}).burstRatio,
                     "endless clusters at " << p);
    }
    // Of the 15 ways to drop two packets, 4 leave a run of two and the rest runs of one.
    EXPECT_CLOSE(ComputeDavid(5, 1, 1e-100).burstRatio, (4 * 2 + 11) / 15.0, "rare damage");
}

VOIP_TEST(DavidTable2)
{
    const DavidResult david = ComputeDavid(5, 2, 0.1);
    for (const auto& [codec, delayMs, mos] :
         {std::tuple{"g729a", 200, 3.594}, {"g723.1", 300, 2.693}})
    {
        const Score score = Scorer().Rate(CreateComponent<Codec>(codec)->GetInfo(),
                                          david.loss,
                                          david.burstRatio,
                                          MilliSeconds(delayMs));
        NS_TEST_EXPECT_MSG_EQ_TOL(score.mos, mos, 5e-4, codec);
    }
}

VOIP_TEST(DavidTable1)
{
    struct Row
    {
        uint32_t data;
        uint32_t parity;
        double p;
        double percent;
        double longRun;
        double theorem;
    };

    for (const Row& row : {Row{10, 3, 0.05, 0.098, 1.305, 1.404},
                           Row{10, 3, 0.10, 1.109, 1.313, 1.409},
                           Row{10, 3, 0.12, 2.001, 1.312, 1.405},
                           Row{10, 3, 0.15, 3.963, 1.304, 1.391},
                           Row{5, 2, 0.05, 0.164, 1.380, 1.505},
                           Row{5, 2, 0.10, 1.143, 1.390, 1.516},
                           Row{5, 2, 0.12, 1.868, 1.392, 1.517},
                           Row{5, 2, 0.15, 3.353, 1.391, 1.514}})
    {
        const ResidualLoss exact = After(row.data, row.parity, {Independent(row.p)});
        const DavidResult david = ComputeDavid(row.data, row.parity, row.p);
        NS_TEST_EXPECT_MSG_EQ_TOL(100 * exact.loss, row.percent, 5e-4, "loss");
        NS_TEST_EXPECT_MSG_EQ_TOL(exact.burstRatio, row.longRun, 5e-4, "long run");
        NS_TEST_EXPECT_MSG_EQ_TOL(david.loss, exact.loss, 1e-14, "Corollary 1");
        NS_TEST_EXPECT_MSG_EQ_TOL(david.burstRatio, row.theorem, 5e-4, "Theorem 3");
    }
}

VOIP_TEST(GilbertValues)
{
    NS_TEST_EXPECT_MSG_EQ_TOL(After(5, 2, {GILBERT}).loss, 0.049744, 5e-7, "(5, 2)");
    NS_TEST_EXPECT_MSG_EQ_TOL(After(5, 2, {GILBERT}).burstRatio, 2.4908, 5e-5, "(5, 2)");
    NS_TEST_EXPECT_MSG_EQ_TOL(After(10, 3, {GILBERT}).loss, 0.043302, 5e-7, "(10, 3)");
    NS_TEST_EXPECT_MSG_EQ_TOL(After(10, 3, {GILBERT}).burstRatio, 2.7088, 5e-5, "(10, 3)");
}

} // namespace ns3::voip::tests::exact_suite
