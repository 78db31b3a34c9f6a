// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/control/scheme-menu.h"
#include "../../model/control/setting-search.h"
#include "../voip-test.h"
#include "voip-test-call.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <map>
#include <random>
#include <string>
#include <vector>

namespace ns3::voip::tests::setting_search_suite
{

Suite g_suite("voip-setting-search");

struct Search
{
    explicit Search(const std::string& codec, double maxRate = 1e9)
        : call("planner", maxRate, codec),
          search(call, scorer, 0.2, call.Describe("none", 0).wireRate)
    {
    }

    /// @return every setting that @p outlook allows
    std::vector<SettingSearch::Choice> RateAll(const Outlook& outlook)
    {
        std::vector<SettingSearch::Choice> all;
        for (uint32_t mode = 0; mode < call.GetModes().size(); ++mode)
        {
            for (size_t scheme = 0; scheme < GetSchemeMenu().size(); ++scheme)
            {
                if (const auto choice = search.Rate(outlook, scheme, mode))
                {
                    all.push_back(*choice);
                }
            }
        }
        return all;
    }

    MockCall call;
    Scorer scorer;
    SettingSearch search;
};

Outlook
MakeOutlook(double loss, double maxRate = 1e9)
{
    Outlook outlook;
    outlook.chain.loss = loss;
    outlook.maxRate = maxRate;
    outlook.delay = MilliSeconds(50);
    outlook.buffer = MilliSeconds(20);
    return outlook;
}

VOIP_TEST(SkippingSettingsNeverMissesTheBest)
{
    std::mt19937 random(1);
    const auto draw = [&random](double most) { return most * random() / 4294967296.0; };
    for (const char* codec : {"g711", "g729a", "amr"})
    {
        Search tried(codec);
        const double voiceRate = tried.call.Describe("none", 0).wireRate;
        for (int i = 0; i < 12; ++i)
        {
            Outlook outlook = MakeOutlook(draw(0.3));
            outlook.maxRate = voiceRate * (1 + draw(3));
            outlook.chain.burstRatio = 1 + draw(2);
            outlook.chain.fading = draw(1);
            outlook.delay = Seconds(draw(0.3));
            outlook.buffer = Seconds(draw(0.12));
            outlook.follows = i % 2 == 0;
            outlook.resendWait = i % 3 == 0 ? MilliSeconds(70) : Time();
            double best = -HUGE_VAL;
            for (const auto& choice : tried.RateAll(outlook))
            {
                best = std::max(best, choice.worth);
                NS_TEST_EXPECT_MSG_EQ(choice.candidate->Fits(outlook.maxRate), true, "");
                NS_TEST_EXPECT_MSG_EQ(outlook.follows ||
                                          choice.candidate->repairWait <= outlook.buffer,
                                      true,
                                      "");
            }
            NS_TEST_EXPECT_MSG_EQ(tried.search.FindBest(outlook, {}).value().worth,
                                  best,
                                  codec << ", outlook " << i);
        }
    }
}

VOIP_TEST(TheLossLeftIsThatOfTheory)
{
    // A packet stays lost if all its copies are lost, or any other packet of its XOR block.
    std::map<std::string, double> left{{"none", 0.1},
                                       {"red:depth=2", 0.001},
                                       {"xor:data=4", 0.1 * (1 - std::pow(0.9, 4))}};
    Search tried("g711");
    for (const auto& choice : tried.RateAll(MakeOutlook(0.1)))
    {
        if (const auto known = left.extract(choice.candidate->fecSpec))
        {
            NS_TEST_EXPECT_MSG_EQ_TOL(choice.loss, known.mapped(), 1e-12, known.key());
        }
    }
    NS_TEST_EXPECT_MSG_EQ(left.size(), 0U, "");
}

VOIP_TEST(ParityNeedsLossAndRoom)
{
    Search tried("g711");
    const auto best = [&tried](double loss, double maxRate) {
        return tried.search.FindBest(MakeOutlook(loss, maxRate), {});
    };
    NS_TEST_EXPECT_MSG_EQ(best(0, 1e9).value().candidate->fecSpec, "none", "");
    NS_TEST_EXPECT_MSG_NE(best(0.1, 1e9).value().candidate->fecSpec, "none", "");
    NS_TEST_EXPECT_MSG_EQ(best(0.1, 80000).value().candidate->fecSpec, "none", "");
    NS_TEST_EXPECT_MSG_EQ(best(0.1, 79000).has_value(), false, "G.711 alone takes 80 kbit/s");
}

VOIP_TEST(FadesMoveParityAwayFromItsPacket)
{
    Search tried("g711");
    Outlook outlook = MakeOutlook(0.1);
    const auto wait = [&] {
        return tried.search.FindBest(outlook, {}).value().candidate->repairWait;
    };
    NS_TEST_EXPECT_MSG_EQ(wait(), Time(), "");
    outlook.chain.fading = 1;
    NS_TEST_EXPECT_MSG_GT(wait(), Time(), "");
}

VOIP_TEST(ASlidingWindowWinsUnderBursts)
{
    Outlook outlook = MakeOutlook(0.15, 300000);
    outlook.chain.burstRatio = 2;
    Search tried("g711");
    NS_TEST_EXPECT_MSG_EQ(
        tried.search.FindBest(outlook, {}).value().candidate->fecSpec.substr(0, 3),
        "rlc",
        "");
}

VOIP_TEST(ParityLeavesRoomForResends)
{
    Search tried("g711", 100000);
    Outlook outlook = MakeOutlook(0.08, 100000);
    NS_TEST_EXPECT_MSG_NE(tried.search.FindBest(outlook, {}).value().candidate->fecSpec,
                          "none",
                          "");
    outlook.resendWait = outlook.leastWait = MilliSeconds(65);
    NS_TEST_EXPECT_MSG_EQ(tried.search.FindBest(outlook, {}).value().candidate->fecSpec,
                          "none",
                          "");
}

VOIP_TEST(APrecautionAddsNoDelay)
{
    Search tried("g711");
    for (const double maxRate : {150000, 200000})
    {
        Outlook outlook = MakeOutlook(0.03, maxRate);
        outlook.precaution = true;
        NS_TEST_EXPECT_MSG_EQ(tried.search.FindBest(outlook, {}).value().candidate->fecSpec,
                              (maxRate < 180000 ? "none" : "xor:data=1"),
                              "");
    }
}

VOIP_TEST(APrecautionKeepsTheModeIfThatFits)
{
    Search tried("amr");
    const uint32_t given = 7;
    tried.call.Decide("none", given, "");
    const double rate = tried.call.Describe("none", given).wireRate;
    for (const double maxRate : {2.2 * rate, rate - 1})
    {
        Outlook outlook = MakeOutlook(0.2, maxRate);
        outlook.precaution = true;
        const uint32_t mode = tried.search.FindBest(outlook, {}).value().mode;
        NS_TEST_EXPECT_MSG_EQ((mode == given), (maxRate > rate), maxRate);
    }
}

} // namespace ns3::voip::tests::setting_search_suite
