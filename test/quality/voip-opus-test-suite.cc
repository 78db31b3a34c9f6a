// SPDX-License-Identifier: GPL-2.0-only

// Opus without speech. test/python/audio/test_opus.py holds it against libopus and ViSQOL.

#include "../voip-test-wire.h"
#include "../voip-test.h"

#include "ns3/voip-encoder-model.h"
#include "ns3/voip-opus-packet.h"
#include "ns3/voip-scorer.h"

#include <cmath>
#include <cstdint>
#include <random>
#include <string>
#include <utility>
#include <vector>

namespace ns3::voip::tests::opus_suite
{

Suite g_suite("voip-opus");

CodecInfo
Opus(const std::string& keys, double expectedLoss = 0)
{
    return WithInBandFec(CreateComponent<Codec>("opus:" + keys)->GetInfo(), expectedLoss);
}

std::string
DrawKeys(std::mt19937& random)
{
    const std::vector<const char*> times{"10ms", "20ms", "40ms", "60ms"};
    const auto kbps = std::lround(8 * std::pow(16, static_cast<double>(random() % 1000) / 1000));
    const char* time = times[random() % times.size()];
    const uint32_t bits = random();
    return Concat("rate=",
                  kbps,
                  "kbps,frame-time=",
                  time,
                  (bits & 1) != 0 ? ",band=wide" : ",band=narrow",
                  (bits & 2) != 0 ? ",vbr=true" : "",
                  (bits & 4) != 0 && kbps > 8 && kbps <= 64 ? ",dtx=true" : "");
}

VOIP_TEST(PublishedConstantsStay)
{
    const std::vector<std::vector<double>> rows{{6, 46.27, 8.94},
                                                {11, 2.03, 15.95},
                                                {12, 29.76, 24.81},
                                                {14, 20.77, 17.56}};
    for (const auto& row : rows)
    {
        const CodecInfo codec = Opus(Concat("rate=", row[0], "kbps"));
        NS_TEST_EXPECT_MSG_EQ(codec.ie, row[1], codec.name);
        NS_TEST_EXPECT_MSG_EQ(codec.bpl, row[2], codec.name);
        NS_TEST_EXPECT_MSG_NE(codec.ieSource.find("Alahmadi"), std::string::npos, codec.name);
    }
}

VOIP_TEST(InTheUsualRangeMoreRateNeverScoresWorse)
{
    for (const char* form : {"band=wide", "band=narrow", "band=wide,vbr=true"})
    {
        for (const char* time : {"5ms", "10ms", "20ms", "40ms", "60ms"})
        {
            double before = 95;
            for (int kbps = 10; kbps <= 64; ++kbps)
            {
                const std::string keys = Concat(form, ",frame-time=", time, ",rate=", kbps, "kbps");
                const double ie = Opus(keys).ie;
                NS_TEST_EXPECT_MSG_EQ((ie >= 0 && ie <= before + 1e-9), true, keys << ": " << ie);
                before = ie;
            }
        }
    }
    const CodecInfo overdriven = Opus("rate=72kbps,band=narrow");
    NS_TEST_EXPECT_MSG_GT(overdriven.ie, 20, "libopus does sound that bad there");
    NS_TEST_EXPECT_MSG_NE(overdriven.caveat.find("distorts"), std::string::npos, "and it is said");
}

VOIP_TEST(CopiesAreNeverFreeAndEveryConstantIsAnEstimate)
{
    std::mt19937 random(1); // NOLINT(cert-msc32-c,cert-msc51-cpp)
    int withCopies = 0;
    for (int trial = 0; trial < 300; ++trial)
    {
        const std::string keys = DrawKeys(random);
        const double loss = static_cast<double>(1 + random() % (trial % 2 == 0 ? 30 : 100)) / 100;
        const CodecInfo plain = Opus(keys);
        const CodecInfo codec = Opus(keys, loss);
        const std::string name = Concat(keys, " for ", loss);
        NS_TEST_EXPECT_MSG_EQ((codec.estimated && codec.ie < 95 && codec.bpl > 1), true, name);
        NS_TEST_EXPECT_MSG_EQ((codec.ie > plain.ie), (codec.copyShare > 0), name);
        NS_TEST_EXPECT_MSG_EQ((codec.caveat.find("no in-band copies") != std::string::npos),
                              (codec.copyShare == 0),
                              name);
        withCopies += codec.copyShare > 0 ? 1 : 0;
    }
    NS_TEST_EXPECT_MSG_EQ((withCopies > 100 && withCopies < 280), true, "both kinds were drawn");
}

VOIP_TEST(ImitatedPacketsHaveTheMeansThatPredictionsUse)
{
    constexpr int BATCHES = 20;
    constexpr int PACKETS = 4000;
    std::mt19937 random(2); // NOLINT(cert-msc32-c,cert-msc51-cpp)
    for (uint32_t trial = 1; trial <= 16; ++trial)
    {
        const std::string keys = DrawKeys(random);
        const CodecInfo codec = Opus(keys, 0.2);
        const auto imitator = codec.encoder->CreateImitator(trial);
        imitator->Configure(codec);
        const EncoderModel::Means means = codec.encoder->GetMeans(codec);
        // A copy of the last sound before a pause is sent too, so copies count as their originals.
        const std::vector<double> wanted{means.packets,
                                         means.payloadBytes,
                                         means.packets * codec.copyShare};
        std::vector<double> sums(wanted.size());
        std::vector<double> squares(wanted.size());
        for (int batch = 0; batch < BATCHES; ++batch)
        {
            std::vector<double> counts(wanted.size());
            for (int i = 0; i < PACKETS; ++i)
            {
                Bytes payload(imitator->Advance(true));
                NS_TEST_ASSERT_MSG_LT(payload.size(), codec.GetMaxPayloadBytes() + 1, keys);
                if (!payload.empty())
                {
                    imitator->WriteHeader(payload.data());
                    counts[0] += 1;
                    counts[1] += static_cast<double>(payload.size());
                    counts[2] += HasOpusCopy(payload) ? 1 : 0;
                }
            }
            for (size_t i = 0; i < wanted.size(); ++i)
            {
                const double error = counts[i] / PACKETS - wanted[i];
                sums[i] += error;
                squares[i] += error * error;
            }
        }
        for (size_t i = 0; i < wanted.size(); ++i)
        {
            const double bias = sums[i] / BATCHES;
            const double error =
                std::sqrt(std::abs(squares[i] / BATCHES - bias * bias) / (BATCHES - 1));
            NS_TEST_EXPECT_MSG_EQ_TOL(bias, 0, 4 * error + 1e-9, keys << ", mean " << i);
        }
    }
}

VOIP_TEST(PacketsOfAnySizeAreRestoredWhole)
{
    for (const char* fec : {"red:depth=2",
                            "rs:data=4,parity=2",
                            "rs:data=4,parity=2,placement=inside",
                            "xor:mode=2",
                            "rlc",
                            "star:p=5"})
    {
        CallHelper helper;
        helper.SetCodec("opus:rate=24kbps,vbr=true,dtx=true");
        helper.SetFec(fec);
        helper.SetPlayout("fixed:buffer=500ms");
        Wire wire(helper, Seconds(20), Wire::Losing([](uint64_t number, const CallTag&) {
                      return number % 23 == 5;
                  }));
        Simulator::Run();
        NS_TEST_EXPECT_MSG_GT(wire.call.GetResult().voiceRecovered, 30U, fec);
        NS_TEST_EXPECT_MSG_EQ(wire.call.GetResult().voiceInBand, 0U, fec);
        NS_TEST_EXPECT_MSG_EQ(wire.wrong, 0U, fec);
        Simulator::Destroy();
    }
}

VOIP_TEST(ACopyCountsAsPartOfALoss)
{
    CodecInfo codec = Opus("rate=32kbps", 0.1);
    const double asLoss = Scorer().GetR(codec, 0.05 + 0.02, 1, Time());
    const double whole = Scorer().GetR(codec, 0.05, 1, Time());
    codec.copyLoss = 0.02;
    const Score score = Scorer().Rate(codec, 0.05, 1, Time());
    NS_TEST_EXPECT_MSG_EQ_TOL(score.r, asLoss, 1e-9, "R");
    NS_TEST_EXPECT_MSG_EQ_TOL(score.copyCost, whole - asLoss, 1e-9, "the cost");
    NS_TEST_EXPECT_MSG_EQ(score.ie, codec.ie, "Ie is reported as the codec's");
}

VOIP_TEST(WidebandBurstsCostUnlessTheBookIsAskedFor)
{
    Scorer book;
    book.Set("wideband-bursts", "ignore");
    for (const char* spec : {"opus:rate=32kbps,ie=10,bpl=20", "g722:ie=10,bpl=20"})
    {
        const CodecInfo codec = CreateComponent<Codec>(spec)->GetInfo();
        const double lossless = book.GetR(codec, 0, 1, Time());
        const Score plain = book.Rate(codec, 0.05, 3, Time());
        NS_TEST_EXPECT_MSG_EQ_TOL(lossless - plain.r, 85 * 5 / 25.0, 1e-9, spec);
        NS_TEST_EXPECT_MSG_EQ(plain.estimated, false, spec);
        NS_TEST_EXPECT_MSG_EQ(Scorer().GetR(codec, 0.05, 1, Time()), plain.r, spec);

        const Score bursty = Scorer().Rate(codec, 0.05, 3, Time());
        const double harm = 5 * std::pow(3, codec.burstExponent);
        NS_TEST_EXPECT_MSG_EQ_TOL(lossless - bursty.r, 85 * harm / (harm + 20), 1e-9, spec);
        NS_TEST_EXPECT_MSG_EQ((bursty.estimated && bursty.r < plain.r), true, spec);
    }
    VOIP_EXPECT_ERROR(book.Set("wideband-bursts", "no"), "estimate, ignore");
}

VOIP_TEST(SettingsThatOpusLacksAreRefused)
{
    const std::vector<std::pair<std::string, std::string>> rows{
        {"rate=5kbps", "from 6kbps to 510kbps"},
        {"rate=511kbps", "from 6kbps to 510kbps"},
        {"rate=510kbps,frame-time=60ms", "1400"},
        {"rate=6kbps,frame-time=2.5ms", "raise rate"},
        {"frame-time=15ms", "2.5ms, 5ms, 10ms"},
        {"frames=7", "at most 120ms"},
        {"frames=4,dtx=true", "at most 60ms"},
        {"rate=24kbps,band=narrow,frame-time=5ms,dtx=true", "libopus has dtx only"},
        {"rate=8kbps,frame-time=10ms,dtx=true", "libopus has dtx only"},
        {"band=full", "narrow, wide"},
        {"vbr=sometimes", "vbr"}};
    for (const auto& row : rows)
    {
        VOIP_EXPECT_ERROR(Opus(row.first), row.second);
    }
    const auto inBand = CreateComponent<FecScheme>("opus");
    VOIP_EXPECT_ERROR(inBand->Prepare(Opus("frame-time=5ms")), "10, 20, 40 or 60 ms, not 5ms");
    VOIP_EXPECT_ERROR(inBand->Prepare(CreateComponent<Codec>("amr")->GetInfo()), "needs Opus");
}

} // namespace ns3::voip::tests::opus_suite
