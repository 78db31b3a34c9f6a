// SPDX-License-Identifier: GPL-2.0-only

#include "../voip-test.h"

#include "ns3/uinteger.h"
#include "ns3/voip-codec.h"
#include "ns3/voip-scorer.h"
#include "ns3/voip-units.h"

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace ns3::voip::tests::codec_suite
{

Suite g_suite("voip-codec");

CodecInfo
Info(const std::string& spec)
{
    return CreateComponent<Codec>(spec)->GetInfo();
}

VOIP_TEST(Catalogue)
{
    struct Row
    {
        const char* spec;
        double packetMs;
        uint32_t bytes;
        uint32_t ticks;
        int payloadType;
        double lookAheadMs;
        double ie;
        double bpl;
        bool wideband;
        bool estimated;
    };

    const std::vector<Row> rows{
        {"g711", 20, 160, 160, 0, 0, 0, 25.1, false, false},
        {"g711:plc=false,law=a", 20, 160, 160, 8, 0, 0, 4.3, false, false},
        {"g729", 20, 20, 160, 18, 5, 10, 19, false, true},
        {"g729a", 20, 20, 160, 18, 5, 11, 19, false, false},
        {"g723.1", 30, 24, 240, 4, 7.5, 15, 16.1, false, false},
        {"g723.1:mode=5.3", 30, 20, 240, 4, 7.5, 19, 16.1, false, true},
        {"g726:mode=16", 20, 40, 160, 96, 0, 50, 4.3, false, true},
        {"g726:mode=24", 20, 60, 160, 96, 0, 25, 4.3, false, true},
        {"g726", 20, 80, 160, 96, 0, 7, 4.3, false, true},
        {"g726:mode=40", 20, 100, 160, 96, 0, 2, 4.3, false, true},
        {"gsm-fr", 20, 33, 160, 3, 0, 20, 10, false, true},
        {"gsm-efr", 20, 31, 160, 97, 0, 5, 10, false, true},
        {"g722", 20, 160, 160, 9, 0, 13, 7.1, true, true},
        {"g722:mode=48", 20, 160, 160, 9, 0, 31, 7.1, true, true},
        {"amr:ie=3,bpl=14", 20, 32, 160, 98, 5, 3, 14, false, false},
        {"amr-wb", 20, 33, 320, 102, 5, 13, 4.3, true, true},
        {"amr-wb:mode=23.05", 20, 59, 320, 102, 5, 1, 4.6, true, true},
        {"amr-wb:mode=23.85", 20, 61, 320, 102, 5, 8, 4.9, true, true},
        {"opus", 20, 38, 960, 100, 6.5, 18.06, 18.74, true, true},
        {"opus:rate=8kbps", 20, 20, 960, 100, 6.5, 19.25, 15.13, false, true},
        {"opus:rate=32kbps,ie=3,bpl=12", 20, 80, 960, 100, 6.5, 3, 12, true, false},
        {"custom:size=7,interval=22.5ms,ie=30,bpl=15", 22.5, 7, 180, 110, 0, 30, 15, false, false},
        {"custom:size=9,interval=5ms,ie=1,bpl=9,wideband=true,look-ahead=2ms",
         5,
         9,
         80,
         110,
         2,
         1,
         9,
         true,
         false}};
    for (const Row& row : rows)
    {
        const CodecInfo info = Info(row.spec);
        NS_TEST_EXPECT_MSG_EQ(ToMs(info.GetPacketTime()), row.packetMs, row.spec);
        NS_TEST_EXPECT_MSG_EQ(info.payloadBytes, row.bytes, row.spec);
        NS_TEST_EXPECT_MSG_EQ(info.GetPacketTicks(), row.ticks, row.spec);
        NS_TEST_EXPECT_MSG_EQ(+info.payloadType, row.payloadType, row.spec);
        NS_TEST_EXPECT_MSG_EQ(ToMs(info.lookAhead), row.lookAheadMs, row.spec);
        NS_TEST_EXPECT_MSG_EQ(info.ie, row.ie, row.spec);
        NS_TEST_EXPECT_MSG_EQ(info.bpl, row.bpl, row.spec);
        NS_TEST_EXPECT_MSG_EQ(info.wideband, row.wideband, row.spec);
        NS_TEST_EXPECT_MSG_EQ(info.estimated, row.estimated, row.spec);
        NS_TEST_EXPECT_MSG_EQ((info.ieSource.empty() || info.bplSource.empty()), false, row.spec);
        const bool admitted =
            (info.ieSource + info.bplSource).find("estimate: ") != std::string::npos;
        NS_TEST_EXPECT_MSG_EQ(admitted, row.estimated, row.spec);
    }
}

VOIP_TEST(AmrPayloadsOfRfc4867)
{
    struct Row
    {
        const char* mode;
        uint32_t efficient;
        uint32_t aligned;
    };

    const std::vector<Row> rows{{"4.75", 14, 14},
                                {"5.15", 15, 15},
                                {"5.9", 16, 17},
                                {"6.7", 18, 19},
                                {"7.4", 20, 21},
                                {"7.95", 22, 22},
                                {"10.2", 27, 28},
                                {"12.2", 32, 33},
                                {"12.2,frames=3", 95, 97}};
    for (const Row& row : rows)
    {
        const std::string spec = Concat("amr:mode=", row.mode);
        NS_TEST_EXPECT_MSG_EQ(Info(spec).payloadBytes, row.efficient, spec);
        NS_TEST_EXPECT_MSG_EQ(Info(spec + ",octet-align=true").payloadBytes, row.aligned, spec);
        NS_TEST_EXPECT_MSG_EQ(Info(spec).estimated, true, spec);
    }
}

VOIP_TEST(PacketSizes)
{
    const std::vector<std::pair<std::string, uint32_t>> rows{
        {"g711:frames=1", 80},
        {"g711:ptime=170ms", 1360},
        {"g711:frame-time=2.5ms,frames=1", 20},
        {"g729:frames=3,ptime=30ms", 30},
        {"g729:ptime=1s", 1000},
        {"g723.1:ptime=60ms", 48},
        {"opus:rate=12kbps,frames=2", 59},
        {"opus:rate=12kbps,frames=3", 89},
        {"opus:rate=12kbps,frame-time=60ms", 90},
        {"custom:size=7,interval=22.5ms,ie=30,bpl=15,ptime=67.5ms", 21}};
    for (const auto& [spec, bytes] : rows)
    {
        NS_TEST_EXPECT_MSG_EQ(Info(spec).payloadBytes, bytes, spec);
    }
    const Ptr<Codec> codec = CreateComponent<Codec>("g729a");
    codec->SetAttribute("Frames", UintegerValue(4));
    NS_TEST_EXPECT_MSG_EQ(codec->GetInfo().GetPacketTime(), MilliSeconds(40), "the attribute");
    NS_TEST_EXPECT_MSG_EQ(codec->GetInfo().GetPayloadRate(), 8000, "the rate stays");
}

VOIP_TEST(OverridesNameTheUser)
{
    const CodecInfo info = Info("g729:bpl=17");
    NS_TEST_EXPECT_MSG_EQ(info.bpl, 17, "Bpl");
    NS_TEST_EXPECT_MSG_EQ(info.bplSource, "given by the user", "source");
    NS_TEST_EXPECT_MSG_EQ(info.estimated, false, "the only estimate is replaced");
    NS_TEST_EXPECT_MSG_EQ(Info("opus:bpl=17").estimated, true, "Ie is still an estimate");
}

VOIP_TEST(RefusesBadInput)
{
    const std::vector<std::pair<std::string, std::string>> rows{
        {"g712", "g723.1"},
        {"g711:frames=0", "whole number from 1"},
        {"g711:ptime=0", "from 2.5ms to 1s"},
        {"g711:ptime=20", "no unit"},
        {"g711:ptime=25ms", "not a whole number of frames"},
        {"g711:ptime=20ms,frames=3", "contradicts"},
        {"g711:ptime=180ms", "1440 bytes"},
        {"g711:law=b", "mu, a"},
        {"g711:bpl=0", "bpl"},
        {"g729:frames=101", "from 2.5ms to 1s"},
        {"g726:mode=24,frame-time=2.5ms", "whole number of bytes"},
        {"g726:mode=1e300", "16, 24, 32, 40"},
        {"g723.1:mode=6.4", "5.3, 6.3"},
        {"amr:mode=7", "4.75"},
        {"opus:rate=1kbps", "from 6kbps"},
        {"opus:frame-time=30ms", "not one of"},
        {"opus:frames=7", "at most 120ms"},
        {"custom", "needs size="},
        {"custom:size=7", "needs interval="},
        {"custom:size=7,interval=20ms,bpl=9", "needs ie="},
        {"custom:size=7,interval=1ms,ie=1,bpl=9", "from 2.5ms to 1s"},
        {"custom:size=7,interval=22.51ms,ie=1,bpl=9", "ticks"}};
    for (const auto& row : rows)
    {
        VOIP_EXPECT_ERROR(Info(row.first), row.second);
    }
}

class OwnCodec : public Codec
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("ns3::voip::tests::OwnCodec").SetParent<Codec>().AddConstructor<OwnCodec>();
        return tid;
    }

  private:
    CodecInfo Describe() const override
    {
        CodecInfo info;
        info.name = "own";
        info.frameTime = MicroSeconds(22500);
        info.frameBytes = 7;
        info.ie = 30;
        info.bpl = 15;
        info.estimated = true;
        return info;
    }
};

VOIP_TEST(ASubclassIsACodec)
{
    const CodecInfo info = Info(OwnCodec::GetTypeId().GetName() + ":frames=2");
    NS_TEST_EXPECT_MSG_EQ(info.payloadBytes, 14, "size");
    const Score score = Scorer().Rate(info, 0, 1, Time());
    NS_TEST_EXPECT_MSG_EQ_TOL(score.r, 93.206208 - 30, 1e-6, "R");
    NS_TEST_EXPECT_MSG_EQ(score.estimated, true, "the flag reaches the score");
}

} // namespace ns3::voip::tests::codec_suite
