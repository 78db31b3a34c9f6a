// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/control/resend-loss.h"
#include "../../model/control/scheme-menu.h"
#include "../voip-test-stream.h"
#include "../voip-test.h"

#include "ns3/voip-candidate.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

namespace ns3::voip::tests::parity_loss_suite
{

Suite g_suite("voip-parity-loss");

Candidate
Build(const std::string& fec, const std::string& codec = "g711")
{
    return {codec,
            CreateComponent<Codec>(codec)->GetInfo(),
            fec,
            CreateComponent<FecScheme>(fec),
            28};
}

ResidualLoss
ComputeExactly(const std::string& fec, const VoiceChain& voice)
{
    GilbertChain chain;
    chain.p = voice.loss / voice.burstRatio;
    chain.r = (1 - voice.loss) / voice.burstRatio;
    return ComputeResidualLoss(Build(fec).layout.value(),
                               PathChain(std::vector{chain}),
                               MilliSeconds(20),
                               Time(),
                               Time());
}

/// @return the share of @p packets that the real decoder has not restored within the scheme's wait
///         and one more packet time, which is the default buffer's least margin
double
Decode(const MenuScheme& scheme, const VoiceChain& chain, uint32_t packets)
{
    Stream stream(scheme.spec, 0);
    stream.Talk(packets + scheme.wait + 1, 1);
    Repairer repairer = stream.MakeRepairer();
    std::vector<bool> heard(packets + scheme.wait + 1);
    size_t voice = 0;
    bool voiceLost = false;
    bool lost = false;
    for (size_t number = 0; number < stream.sent.size(); ++number)
    {
        const bool repair = stream.sent[number].repair;
        const double chance =
            (repair ? lost : voiceLost) ? chain.GetLossAfterLoss() : chain.loss / chain.burstRatio;
        lost = static_cast<double>(stream.random()) < chance * 4294967296.0;
        if (!repair)
        {
            voiceLost = lost;
            heard[voice++] = !lost;
        }
        for (const Bytes& packet : lost ? Restored() : stream.Deliver(repairer, {number}))
        {
            const size_t sequence = ParseRtp(packet).value().header.sequence;
            heard[sequence] = heard[sequence] || voice <= sequence + scheme.wait + 2;
        }
    }
    return static_cast<double>(std::count(heard.begin(), heard.begin() + packets, false)) / packets;
}

VOIP_TEST(TheMenuStatesEachSchemesWaitAndAtMostItsRate)
{
    for (const MenuScheme& scheme : GetSchemeMenu())
    {
        // Both have 20 bytes in a packet.
        const Candidate built = Build(scheme.spec, scheme.inBand ? "opus:rate=8kbps" : "g729a");
        NS_TEST_EXPECT_MSG_EQ(built.repairWait,
                              MilliSeconds(20 * int64_t{scheme.wait}),
                              scheme.spec);
        // RFC 2198 adds a byte.
        NS_TEST_EXPECT_MSG_EQ_TOL(built.wireRate / 400,
                                  scheme.GetLeastBytes(20, 28) + 0.5,
                                  0.5001,
                                  scheme.spec);
    }
}

VOIP_TEST(CopiesAndBlocksAgreeWithTheExactLoss)
{
    for (const MenuScheme& scheme : GetSchemeMenu())
    {
        // With bursts, repair packets step a branch here, and the chain itself there.
        const VoiceChain chain{0.2, scheme.code ? 1 : 2.5, 0};
        const bool block = scheme.code && scheme.code->window == scheme.code->data;
        if (block || (scheme.copySpacing > 0 && !scheme.inBand))
        {
            const ResidualLoss exact = ComputeExactly(scheme.spec, chain);
            const ResidualLoss found =
                block
                    ? EstimateParityLoss(*scheme.code, chain)
                    : ComputeCopyLoss(scheme.wait / scheme.copySpacing, scheme.copySpacing, chain);
            NS_TEST_EXPECT_MSG_EQ_TOL(found.loss, exact.loss, 1e-12, scheme.spec);
            NS_TEST_EXPECT_MSG_EQ_TOL(found.burstRatio, exact.burstRatio, 1e-9, scheme.spec);
        }
    }
}

VOIP_TEST(SlidingWindowsAreWithinAFifthOfTheRealDecoder)
{
    constexpr uint32_t PACKETS = 30000;
    const VoiceChain chain{0.18, 2.5, 0};
    for (const MenuScheme& scheme : GetSchemeMenu())
    {
        if (scheme.code && scheme.code->window > scheme.code->data)
        {
            const double real = Decode(scheme, chain, PACKETS);
            const ResidualLoss found = EstimateParityLoss(*scheme.code, chain);
            // The runs are about geometric.
            const double run = found.burstRatio / (1 - found.loss);
            const double error = std::sqrt(found.loss * (2 * run - 1) / PACKETS);
            NS_TEST_EXPECT_MSG_EQ_TOL(found.loss, real, real / 5 + 3 * error, scheme.spec);
        }
    }
}

VOIP_TEST(InAFadeADuplicateRepairsNothing)
{
    NS_TEST_EXPECT_MSG_EQ_TOL(EstimateParityLoss({1, 1, 1}, {0.1, 2, 1}).loss, 0.1, 1e-12, "");
    NS_TEST_EXPECT_MSG_EQ_TOL(EstimateParityLoss({1, 1, 1}, {0.1, 2, 0}).loss,
                              0.1 * 0.55,
                              1e-12,
                              "");
}

VOIP_TEST(AResendNeedsTimeRoomAndTwoPacketsThatArrive)
{
    const auto failure = [](int64_t bufferMs, double allowed) {
        return EstimateResendFailure(
            {MilliSeconds(20), MilliSeconds(100), MilliSeconds(bufferMs), 0.1, allowed, 0},
            {0.1, 1, 0});
    };
    NS_TEST_EXPECT_MSG_EQ(failure(99, HUGE_VAL), 1, "");
    NS_TEST_EXPECT_MSG_EQ(failure(120, 0.9), 1, "");
    NS_TEST_EXPECT_MSG_EQ_TOL(failure(100, HUGE_VAL), 1 - 0.9 * 0.81, 1e-5, "");
    NS_TEST_EXPECT_MSG_EQ_TOL(failure(120, HUGE_VAL), 1 - 0.99 * 0.81, 1e-5, "");
    NS_TEST_EXPECT_MSG_EQ_TOL(failure(200, HUGE_VAL), 0.19 * 0.19, 1e-5, "it is asked for twice");
    // 4.5 requests a second arrive, and one place serves 1 in 5.5.
    NS_TEST_EXPECT_MSG_EQ_TOL(failure(100, 1), 1 - 0.9 * 0.81 / 5.5, 1e-9, "");
}

} // namespace ns3::voip::tests::parity_loss_suite
