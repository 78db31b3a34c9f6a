// SPDX-License-Identifier: GPL-2.0-only

#include "../voip-test.h"

#include "ns3/voip-apu.h"
#include "ns3/voip-scorer.h"

#include <cstdint>
#include <string>
#include <vector>

namespace ns3::voip::tests::apu_suite
{

Suite g_suite("voip-apu");

Score
Rate(const std::string& spec, double loss, uint64_t delayMs, const Scorer& scorer = {})
{
    return scorer.Rate(CreateComponent<Codec>(spec)->GetInfo(), loss, 1, MilliSeconds(delayMs));
}

VOIP_TEST(EachStateHasItsScore)
{
    struct Row
    {
        uint64_t delayMs;
        double loss;
        const char* state;
        uint32_t score;
    };

    // G.711 listens at 4.41 without loss, 2.63 at 20% and 1.82 at 40%.
    const std::vector<Row> rows{{150, 0, "AA", 9},
                                {151, 0, "PA", 8},
                                {0, 0.2, "AP", 7},
                                {400, 0.2, "PP", 6},
                                {401, 0, "UA", 5},
                                {900, 0.2, "UP", 4},
                                {20, 0.4, "AU", 3},
                                {200, 0.4, "PU", 2},
                                {500, 0.4, "UU", 1}};
    for (const Row& row : rows)
    {
        const Score score = Rate("g711", row.loss, row.delayMs);
        NS_TEST_EXPECT_MSG_EQ(score.apuState, row.state, "state");
        NS_TEST_EXPECT_MSG_EQ(score.apuScore, row.score, row.state);
    }
}

VOIP_TEST(ListedCodecsUseTableOne)
{
    struct Row
    {
        const char* spec;
        double best;
        MosBands bands;
    };

    const std::vector<Row> rows{{"g711", 4.41, {3.28, 2.14}},
                                {"g723.1:mode=5.3", 3.79, {2.86, 1.93}},
                                {"g723.1", 3.95, {2.96, 1.98}},
                                {"g726:mode=16", 2.74, {2.16, 1.58}},
                                {"g726", 4.07, {3.04, 2.02}},
                                {"g726:mode=40", 4.24, {3.16, 2.08}},
                                {"g729", 4.13, {3.09, 2.04}},
                                {"gsm-fr", 3.46, {2.64, 1.82}},
                                {"g729a", 4.10, {3.06, 2.03}}};
    for (const Row& row : rows)
    {
        const MosBands bands =
            CreateComponent<Codec>(row.spec)->GetInfo().apuBands.value_or(MosBands{});
        NS_TEST_EXPECT_MSG_EQ(bands.acceptable, row.bands.acceptable, row.spec);
        NS_TEST_EXPECT_MSG_EQ(bands.poor, row.bands.poor, row.spec);
        // The table has two decimals, and does not always round to the nearest.
        NS_TEST_EXPECT_MSG_EQ_TOL(MosBands::FromBest(row.best).acceptable,
                                  bands.acceptable,
                                  0.01,
                                  row.spec);
        NS_TEST_EXPECT_MSG_EQ_TOL(MosBands::FromBest(row.best).poor, bands.poor, 0.01, row.spec);
    }
}

VOIP_TEST(BandsFollowAnotherIe)
{
    // Ie 50 listens at 2.22, which Table I calls poor for G.711.
    NS_TEST_EXPECT_MSG_EQ(Rate("g711:ie=50", 0, 0).apuState, "AA", "the codec's attribute");
    Scorer scorer;
    scorer.Set("Ie", "50");
    NS_TEST_EXPECT_MSG_EQ(Rate("g711", 0, 0, scorer).apuState, "AA", "the scorer's parameter");
    NS_TEST_EXPECT_MSG_EQ(Rate("g711", 0.1, 0, scorer).apuState, "AP", "1.63 of 2.22");
    NS_TEST_EXPECT_MSG_EQ(Rate("amr-wb:mode=6.6", 0, 0).apuState, "AA", "wideband at its best");
    NS_TEST_EXPECT_MSG_EQ(Rate("g711:ie=95", 0, 0).apuState, "AU", "MOS 1 is never acceptable");
}

VOIP_TEST(MovesKeepDelayAndScore)
{
    const auto valid = [](const char* from, const char* to) {
        return ApuTable().IsValidMove(ApuState::Parse(from), ApuState::Parse(to));
    };
    NS_TEST_EXPECT_MSG_EQ(valid("AU", "AA"), true, "the paper's possible move");
    NS_TEST_EXPECT_MSG_EQ(valid("PA", "AA"), false, "the paper's impossible move");
    NS_TEST_EXPECT_MSG_EQ(valid("AP", "PA"), true, "delay for quality");
    NS_TEST_EXPECT_MSG_EQ(valid("PP", "UA"), false, "a lower score");
    NS_TEST_EXPECT_MSG_EQ(valid("PP", "PP"), true, "staying");
}

VOIP_TEST(UsersReplaceTheTable)
{
    Scorer scorer;
    scorer.Set("apu-table", "UA=7, pp=2");
    const std::string table = "AA=9,AP=7,AU=3,PA=8,PP=2,PU=2,UA=7,UP=4,UU=1";
    NS_TEST_EXPECT_MSG_EQ(Rate("g711", 0, 500, scorer).apuScore, 7, "score");
    NS_TEST_EXPECT_MSG_EQ(
        scorer.GetApuTable().IsValidMove(ApuState::Parse("PP"), ApuState::Parse("UA")),
        true,
        "move");
    VOIP_EXPECT_ERROR(scorer.Set("apu-table", "AA=1,AX=2"), "'AX' is not an APU state");
    VOIP_EXPECT_ERROR(scorer.Set("apu-table", "AA=1,AA=2"), "twice");
    VOIP_EXPECT_ERROR(scorer.Set("apu-table", "AA=-1"), "whole number");
    VOIP_EXPECT_ERROR(scorer.Set("apu-table", ""), "state=score");
    NS_TEST_EXPECT_MSG_EQ(scorer.GetApuTable().ToString(), table, "refusals change nothing");
}

} // namespace ns3::voip::tests::apu_suite
