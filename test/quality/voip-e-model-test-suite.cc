// SPDX-License-Identifier: GPL-2.0-only

#include "../voip-test.h"

#include "ns3/voip-e-model.h"
#include "ns3/voip-scorer.h"
#include "ns3/voip-text.h"

#include <array>
#include <cstdint>
#include <random>
#include <string>
#include <utility>
#include <vector>

namespace ns3::voip::tests::e_model_suite
{

Suite g_suite("voip-e-model");

/// Half a unit of the last digit printed.
constexpr double DIGITS_2 = 0.5e-2;
constexpr double DIGITS_3 = 0.5e-3;
constexpr double DIGITS_4 = 0.5e-4;
constexpr double DIGITS_6 = 0.5e-6;

/// @return parameters or a scorer with @p settings, as in "T=100, TELR=45"
template <typename Target = EModelParameters>
Target
With(const std::string& settings)
{
    Target target;
    for (const std::string& setting : Split(settings, ','))
    {
        const auto sides = Split(setting, '=');
        target.Set(sides.at(0), sides.at(1));
    }
    return target;
}

CodecInfo
Info(const std::string& spec)
{
    return CreateComponent<Codec>(spec)->GetInfo();
}

bool
Warns(const Score& score, const std::string& part)
{
    return Join(score.warnings).find(part) != std::string::npos;
}

VOIP_TEST(DefaultsGiveEveryPublishedTerm)
{
    const EModelResult result = ComputeNarrowband({});
    const std::vector<std::pair<double, double>> terms{{result.r, 93.206208},
                                                       {result.mos, 4.409406},
                                                       {result.nos, -75.744000},
                                                       {result.nor, -83.357814},
                                                       {result.nfo, -62},
                                                       {result.no, -61.179214},
                                                       {result.ro, 94.768822},
                                                       {result.iolr, 0.440178},
                                                       {result.ist, -0.000715},
                                                       {result.iq, 0.974105},
                                                       {result.is, 1.413568},
                                                       {result.idle, 0.149046}};
    for (const auto& [actual, expected] : terms)
    {
        NS_TEST_EXPECT_MSG_EQ_TOL(actual, expected, DIGITS_6, "term");
    }
    NS_TEST_EXPECT_MSG_EQ(Join(result.outOfRange), "", "the defaults are in range");
}

VOIP_TEST(DelayVectors)
{
    struct Row
    {
        double delay, idte, idle, idd, r, mos, rTaOnly, iddLow, iddVeryLow, rWideband;
    };

    const std::vector<Row> rows{
        {0, 0.0000, 0.1490, 0.0000, 93.2062, 4.4094, 93.2062, 0.0000, 0.0000, 128.8463},
        {25, 0.5033, 0.4625, 0.0000, 92.3895, 4.3931, 93.2062, 0.0000, 0.0000, 128.5480},
        {50, 1.0229, 0.5761, 0.0000, 91.7562, 4.3796, 93.2062, 0.0000, 0.0000, 128.2516},
        {100, 1.9638, 0.7277, 0.0000, 90.6637, 4.3549, 93.2062, 0.0000, 0.0000, 127.9473},
        {150, 2.8118, 0.8407, 0.1635, 89.5391, 4.3275, 93.0427, 0.1641, 0.0000, 127.4160},
        {175, 3.2024, 0.8897, 1.0349, 88.2282, 4.2932, 92.1713, 0.8924, 0.2195, 126.1557},
        {200, 3.5708, 0.9353, 3.0444, 85.8047, 4.2232, 90.1618, 2.2530, 0.9498, 123.4385},
        {250, 4.2429, 1.0186, 8.9167, 79.1771, 3.9925, 84.2895, 6.0582, 3.3771, 115.6393},
        {300, 4.8339, 1.0943, 14.7607, 72.6664, 3.7194, 78.4455, 10.0942, 6.1786, 107.9021},
        {400, 5.8082, 1.2301, 24.0701, 62.2468, 3.2156, 69.1361, 16.8945, 11.1972, 95.5461},
        {500, 6.5641, 1.3521, 30.6359, 54.8032, 2.8280, 62.5703, 21.8751, 15.0670, 86.7713},
    };
    for (const Row& row : rows)
    {
        EModelParameters p;
        p.ta = row.delay;
        NS_TEST_EXPECT_MSG_EQ_TOL(ComputeNarrowband(p).r, row.rTaOnly, DIGITS_4, row.delay);
        p.t = row.delay;
        p.tr = 2 * row.delay;
        const EModelResult result = ComputeNarrowband(p);
        NS_TEST_EXPECT_MSG_EQ_TOL(result.idte, row.idte, DIGITS_4, row.delay);
        NS_TEST_EXPECT_MSG_EQ_TOL(result.idle, row.idle, DIGITS_4, row.delay);
        NS_TEST_EXPECT_MSG_EQ_TOL(result.idd, row.idd, DIGITS_4, row.delay);
        NS_TEST_EXPECT_MSG_EQ_TOL(result.r, row.r, DIGITS_4, row.delay);
        NS_TEST_EXPECT_MSG_EQ_TOL(result.mos, row.mos, DIGITS_4, row.delay);
        NS_TEST_EXPECT_MSG_EQ_TOL(ComputeWideband(p).r, row.rWideband, DIGITS_4, row.delay);
        p.SetSensitivity(DelaySensitivity::LOW);
        NS_TEST_EXPECT_MSG_EQ_TOL(ComputeNarrowband(p).idd, row.iddLow, DIGITS_4, row.delay);
        p.SetSensitivity(DelaySensitivity::VERY_LOW);
        NS_TEST_EXPECT_MSG_EQ_TOL(ComputeNarrowband(p).idd, row.iddVeryLow, DIGITS_4, row.delay);

        const Time delay = MilliSeconds(static_cast<uint64_t>(row.delay));
        NS_TEST_EXPECT_MSG_EQ_TOL(Scorer().GetR(Info("g711"), 0, 1, delay),
                                  row.r,
                                  DIGITS_4,
                                  row.delay);
    }
}

VOIP_TEST(ParameterVectors)
{
    const std::vector<std::pair<std::string, double>> rows{
        {"SLR=12, RLR=-2, Ps=60, Pr=55, Nc=-55", 69.392126},
        {"qdu=8", 79.934865},
        {"STMR=10, Dr=-3, Ds=-3, Pr=70", 49.228907},
        {"STMR=10, LSTR=7, Ds=-3, Pr=70", 49.228907},
        {"T=100, TELR=45", 70.724380},
        {"t=0.1s, telr=45", 70.724380},
        {"Tr=400, WEPL=40", 85.973436},
        {"STMR=7, T=30, TELR=40", 82.750543},
        {"STMR=23, T=30, TELR=40", 81.629084},
        {"T=200, Ta=200ms, Tr=400, Ie=11, Bpl=19, Ppl=3%, BurstR=2, A=5", 67.512035},
        {"Ie=0, Bpl=25.1, Ppl=5", 77.425477},
        {"Ie=11, Bpl=19, Ppl=2", 74.206208}};
    for (const auto& [settings, r] : rows)
    {
        NS_TEST_EXPECT_MSG_EQ_TOL(ComputeNarrowband(With(settings)).r, r, DIGITS_6, settings);
        NS_TEST_EXPECT_MSG_EQ_TOL(With<Scorer>(settings).GetR(Info("g711"), 0, 1, Time()),
                                  r,
                                  DIGITS_6,
                                  settings);
    }
    NS_TEST_EXPECT_MSG_EQ_TOL(ComputeNarrowband(With("T=1, Ta=1, Tr=2")).r,
                              93.263,
                              DIGITS_3,
                              "1 ms");
    NS_TEST_EXPECT_MSG_EQ(ComputeNarrowband(With("T=0.9, TELR=20")).idte, 0, "echo is sidetone");
}

VOIP_TEST(EffectiveImpairment)
{
    NS_TEST_EXPECT_MSG_EQ_TOL(ComputeNarrowband(With("Ie=11, Bpl=19, Ppl=2")).ieEff, 19, 1e-12, "");
    NS_TEST_EXPECT_MSG_EQ_TOL(ComputeNarrowband(With("Ppl=10, BurstR=2")).ieEff,
                              102.15,
                              DIGITS_2,
                              "");
    NS_TEST_EXPECT_MSG_EQ_TOL(ComputeNarrowband(With("Ppl=20, BurstR=8")).ieEff, 279.4, 0.05, "");
    // 13 + (95 - 13) x 2 / (2 + 6), whatever the burst ratio.
    const EModelResult wide = ComputeWideband(With("Ie=13, Bpl=6, Ppl=2, BurstR=2, A=10"));
    NS_TEST_EXPECT_MSG_EQ_TOL(wide.ieEff, 33.5, 1e-12, "wideband");
    NS_TEST_EXPECT_MSG_EQ_TOL(wide.r, 128.8463 - 33.5, DIGITS_4, "wideband has no A");
    NS_TEST_EXPECT_MSG_EQ_TOL(wide.mos, 3.7747, DIGITS_4, "the cubic at R / 1.29");
}

VOIP_TEST(OpinionScales)
{
    const std::vector<std::array<double, 4>> rows{{90, 4.339, 96.96, 0.25},
                                                  {80, 4.024, 89.44, 1.44},
                                                  {70, 3.597, 73.40, 5.91},
                                                  {60, 3.100, 50.00, 17.43},
                                                  {50, 2.575, 26.60, 37.73}};
    for (const auto& [r, mos, gob, pow] : rows)
    {
        NS_TEST_EXPECT_MSG_EQ_TOL(RToMos(r), mos, DIGITS_3, r);
        NS_TEST_EXPECT_MSG_EQ_TOL(RToGob(r), gob, DIGITS_2, r);
        NS_TEST_EXPECT_MSG_EQ_TOL(RToPow(r), pow, DIGITS_2, r);
    }
    for (int tenths = 66; tenths <= 1000; ++tenths)
    {
        NS_TEST_EXPECT_MSG_EQ_TOL(MosToR(RToMos(tenths / 10.0)), tenths / 10.0, 1e-9, "round trip");
    }
    NS_TEST_EXPECT_MSG_EQ_TOL(MosToR(1), 6.515, DIGITS_3, "where the cubic leaves 1");
    NS_TEST_EXPECT_MSG_EQ(RToMos(3.22), 1, "the cubic's dip");
    NS_TEST_EXPECT_MSG_EQ(RToMos(-200), 1, "floor");
    NS_TEST_EXPECT_MSG_EQ(RToMos(130), 4.5, "ceiling");
    VOIP_EXPECT_ERROR(MosToR(4.6), "from 1 to 4.5");
}

VOIP_TEST(WidebandOpinionsComeFromROnTheNarrowbandScale)
{
    // An Ie that leaves 1.29 times 70, whose opinions are in the table above.
    CodecInfo codec = Info("g722");
    codec.ie += Scorer().GetR(codec, 0, 1, Time()) - 1.29 * 70;
    const Score score = Scorer().Rate(codec, 0, 1, Time());
    NS_TEST_EXPECT_MSG_EQ_TOL(score.mos, 3.597, DIGITS_3, "");
    NS_TEST_EXPECT_MSG_EQ_TOL(score.gob, 73.40, DIGITS_2, "");
    NS_TEST_EXPECT_MSG_EQ_TOL(score.pow, 5.91, DIGITS_2, "");
}

VOIP_TEST(FiguresOfThePapers)
{
    struct Row
    {
        const char* codec;
        double loss;
        double burstRatio;
        uint64_t delayMs;
        double mos;
        double tolerance;
    };

    // The exact residual loss of 10% independent loss, and the burst ratios of David's Theorem 3.
    const double loss52 = 0.0114265;
    const double loss103 = 0.011087;
    const std::vector<Row> rows{// David et al., Table 2
                                {"g729a", 0.1, 1, 0, 2.746, DIGITS_3},
                                {"g729a", loss52, 1.516, 200, 3.594, DIGITS_3},
                                {"g723.1", 0.1, 1, 0, 2.447, DIGITS_3},
                                {"g723.1", loss52, 1.516, 300, 2.693, DIGITS_3},
                                // RS(10, 3) with their delay, and with that of playing by timestamp
                                {"g711", 0.1, 1, 0, 3.41, DIGITS_2},
                                {"g711", loss103, 1.409, 400, 3.01, DIGITS_2},
                                {"g711", loss103, 1.409, 200, 4.09, DIGITS_2},
                                // The example of Assem et al.
                                {"g711", 0.05, 2, 0, 3.86, DIGITS_2},
                                {"g711:plc=false", 0.05, 2, 0, 1.36, DIGITS_2}};
    for (const Row& row : rows)
    {
        const Score score =
            Scorer().Rate(Info(row.codec), row.loss, row.burstRatio, MilliSeconds(row.delayMs));
        NS_TEST_EXPECT_MSG_EQ_TOL(score.mos, row.mos, row.tolerance, row.codec);
    }
}

VOIP_TEST(RefusesWhatItCannotCompute)
{
    for (const char* setting : {"qdu=0", "Bpl=0", "BurstR=-1", "sT=0", "mT=0ms"})
    {
        VOIP_EXPECT_ERROR(With(setting), "above 0");
    }
    VOIP_EXPECT_ERROR(With("Ta=-1"), "Ta = -1");
    VOIP_EXPECT_ERROR(With("Ta=-1ms"), "negative");
    VOIP_EXPECT_ERROR(With("Ppl=120"), "from 0 to 100");
    VOIP_EXPECT_ERROR(With("Ie=5ms"), "Ie: '5ms'");
    VOIP_EXPECT_ERROR(With("Ie=nan"), "not a number");
    VOIP_EXPECT_ERROR(With("STMR=-40"), "no value for these inputs: STMR = -40");
    VOIP_EXPECT_ERROR(With("Ps=1e200"), "no value");
    VOIP_EXPECT_ERROR(With("Echo=1"), "TELR");
    VOIP_EXPECT_ERROR(With<Scorer>("sensitivity=high"), "very-low");

    Scorer scorer;
    const CodecInfo codec = Info("g711");
    VOIP_EXPECT_ERROR(scorer.Set("Bpl", "0"), "Bpl");
    NS_TEST_EXPECT_MSG_EQ(scorer.Rate(codec, 0, 1, Time()).bpl, 25.1, "a refusal changes nothing");
    VOIP_EXPECT_ERROR(scorer.Rate(codec, 1.2, 1, Time()), "Ppl = 120");
    VOIP_EXPECT_ERROR(scorer.GetR(codec, UNSET, 1, Time()), "Ppl");
    VOIP_EXPECT_ERROR(scorer.GetR(codec, 0.1, 0, Time()), "BurstR");
    VOIP_EXPECT_ERROR(scorer.GetR(codec, 0.1, 1, Seconds(-1)), "delay");
}

VOIP_TEST(WarnsOfWhatAReaderShouldKnow)
{
    const auto rate = [](const std::string& settings, const std::string& codec) {
        return With<Scorer>(settings).Rate(Info(codec), 0.01, 1, MilliSeconds(100));
    };
    NS_TEST_EXPECT_MSG_EQ(Join(rate("A=0", "g711").warnings), "", "an ordinary call");
    NS_TEST_EXPECT_MSG_EQ(Join(rate("BurstR=0.999999999999", "g711").warnings),
                          "",
                          "rounding error");
    const std::vector<std::array<std::string, 3>> rows{
        {"Ppl=30", "g711", "Ppl = 30 is outside"},
        {"Ta=600", "g711", "Ta = 600 is outside"},
        {"STMR=10, Dr=-3", "g711", "LSTR = 7 is outside"},
        {"LSTR=15, Dr=0", "g711", "Dr has no effect"},
        {"Ppl=5, BurstR=3", "g711", "only below 2% loss"},
        {"sensitivity=low", "g711", "delay sensitivity is low"},
        {"sT=0.7, sensitivity=low", "g711", "custom (sT = 0.7, mT = 120 ms)"},
        {"A=0", "g729", "Bpl = 19 for g729 is not a standard value (estimate: "},
        {"A=10, qdu=2", "g722", "ignores qdu, A"},
        {"BurstR=2", "g722", "the cost of BurstR is an estimate"},
        {"BurstR=2, wideband-bursts=ignore", "g722", "ignores BurstR"},
        {"sensitivity=low", "g722", "ignores delay sensitivity"}};
    for (const auto& [settings, codec, warning] : rows)
    {
        NS_TEST_EXPECT_MSG_EQ(Warns(rate(settings, codec), warning), true, warning);
    }
    NS_TEST_EXPECT_MSG_EQ(Warns(Scorer().Rate(Info("amr-wb"), 0.01, 2, Time()), "ignores BurstR"),
                          true,
                          "measured bursts");
    NS_TEST_EXPECT_MSG_EQ(rate("Ie=9", "g729").estimated, true, "Bpl is still borrowed");
    NS_TEST_EXPECT_MSG_EQ(rate("Bpl=18", "g729").estimated, false, "the user's Bpl");
}

VOIP_TEST(EveryParameterActsOrIsReportedIdle)
{
    for (const char* spec : {"g711", "g722"})
    {
        const auto rate = [&](const Scorer& scorer) {
            return scorer.Rate(Info(spec), 0.01, 1, MilliSeconds(200));
        };
        for (const auto& [name, help] : EModelParameters::List())
        {
            const Score score = rate(With<Scorer>(name + "=7"));
            const bool acts = score.r != rate(Scorer()).r;
            NS_TEST_EXPECT_MSG_NE(acts, Warns(score, "ignores " + name), spec << " " << name);
        }
    }
}

VOIP_TEST(ScoreReportsTheInputsUsed)
{
    const Score score =
        With<Scorer>("Ie=11, Bpl=19, Ppl=3, BurstR=2, Ta=450").Rate(Info("g711"), 0.5, 1, Time());
    NS_TEST_EXPECT_MSG_EQ(score.ie, 11, "Ie");
    NS_TEST_EXPECT_MSG_EQ(score.bpl, 19, "Bpl");
    NS_TEST_EXPECT_MSG_EQ(score.loss, 0.03, "loss");
    NS_TEST_EXPECT_MSG_EQ(score.burstRatio, 2, "burst ratio");
    NS_TEST_EXPECT_MSG_EQ(score.delay, MilliSeconds(450), "delay");
    NS_TEST_EXPECT_MSG_EQ(score.mosListening,
                          Scorer().Rate(Info("g729a"), 0.03, 2, Time()).mos,
                          "no delay");
    const Record record = score.ToRecord();
    NS_TEST_EXPECT_MSG_EQ(record.Get("apu_state").text, "UA", "state");
    NS_TEST_EXPECT_MSG_EQ(record.Get("scale").text, "narrowband", "scale");
    NS_TEST_EXPECT_MSG_EQ(record.Get("r").number, score.r, "R");
}

VOIP_TEST(NothingHeardScoresOne)
{
    for (const char* spec : {"g711", "g726:mode=16", "amr-wb"})
    {
        const Score score = Scorer().Rate(Info(spec), 1, 1, MilliSeconds(50));
        NS_TEST_EXPECT_MSG_EQ(score.r, 0, spec);
        NS_TEST_EXPECT_MSG_EQ(Scorer().GetR(Info(spec), 1, 1, MilliSeconds(50)), 0, spec);
        NS_TEST_EXPECT_MSG_EQ(score.mos, 1, spec);
        NS_TEST_EXPECT_MSG_EQ(score.mosListening, 1, spec);
        NS_TEST_EXPECT_MSG_EQ(score.apuState, "AU", spec);
        NS_TEST_EXPECT_MSG_EQ(score.ToRecord().ToJson().find("null"), std::string::npos, spec);
    }
}

VOIP_TEST(ScoresFallWithLossAndStayOnTheScale)
{
    std::mt19937 random(1);
    std::uniform_real_distribution<double> unit;
    const std::vector<CodecInfo> codecs{Info("g711:plc=false"), Info("g723.1"), Info("opus")};
    const Scorer scorer;
    for (size_t i = 0; i < 1000; ++i)
    {
        const CodecInfo& codec = codecs[i % codecs.size()];
        const double loss = unit(random);
        const double burstRatio = 0.1 + 20 * unit(random);
        const Time delay = MilliSeconds(random() % 5000);
        const Score score = scorer.Rate(codec, loss, burstRatio, delay);
        NS_TEST_ASSERT_MSG_EQ(score.r, scorer.GetR(codec, loss, burstRatio, delay), i);
        NS_TEST_ASSERT_MSG_LT(score.r, scorer.GetR(codec, loss / 2, burstRatio, delay), i);
        NS_TEST_ASSERT_MSG_EQ((score.mos >= 1 && score.mos <= 4.5), true, i);
    }
}

} // namespace ns3::voip::tests::e_model_suite
