// SPDX-License-Identifier: GPL-2.0-only

// G.729, G.723.1, GSM and the user's own. The APU bands are from Table I of Assem et al.

#include "codec-catalogue.h"

#include "ns3/boolean.h"
#include "ns3/uinteger.h"

#include <array>
#include <cstdint>
#include <string>

namespace ns3::voip
{

namespace
{

CodecInfo
DescribeG729(const std::string& name,
             const SourcedValue& ie,
             const SourcedValue& bpl,
             MosBands bands)
{
    CodecInfo info = MakeCodecInfo(name, MilliSeconds(10), 10, 18, ie, bpl);
    info.lookAhead = MilliSeconds(5);
    info.apuBands = bands;
    return info;
}

class G729Codec : public Codec
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = MakeCodecType<G729Codec>("G729Codec");
        return tid;
    }

  private:
    CodecInfo Describe() const override
    {
        // Table I's row breaks the paper's own rule of thirds, so these bands follow the rule.
        return DescribeG729("g729",
                            FromG113(10),
                            Estimate(19, "the value of G.729A"),
                            {3.09, 2.04});
    }
};

class G729aCodec : public Codec
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = MakeCodecType<G729aCodec>("G729aCodec");
        return tid;
    }

  private:
    CodecInfo Describe() const override
    {
        return DescribeG729("g729a", FromG113(11), FromG113(19), {3.06, 2.03});
    }
};

class G7231Codec : public Codec
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid =
            WithMode(MakeCodecType<G7231Codec>("G7231Codec"), &G7231Codec::m_mode, 6.3);
        return tid;
    }

  private:
    struct Mode
    {
        double kbps;
        uint32_t bytes;
        double ie;
        SourcedValue bpl;
        MosBands bands;
    };

    CodecInfo Describe() const override
    {
        static const std::array<Mode, 2> modes{
            {{5.3, 20, 19, Estimate(16.1, "the value at 6.3 kbit/s"), {2.86, 1.93}},
             {6.3, 24, 15, FromG113(16.1), {2.96, 1.98}}}};
        const Mode& mode = FindMode(modes, m_mode);
        CodecInfo info = MakeCodecInfo(NameWithMode("g723.1", m_mode),
                                       MilliSeconds(30),
                                       mode.bytes,
                                       4,
                                       FromG113(mode.ie),
                                       mode.bpl);
        info.lookAhead = MicroSeconds(7500);
        info.ratedPacketTime = info.frameTime;
        info.apuBands = mode.bands;
        return info;
    }

    double m_mode{0};
};

class GsmFrCodec : public Codec
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = MakeCodecType<GsmFrCodec>("GsmFrCodec");
        return tid;
    }

  private:
    CodecInfo Describe() const override
    {
        CodecInfo info = MakeCodecInfo("gsm-fr",
                                       MilliSeconds(20),
                                       33,
                                       3,
                                       FromG113(20),
                                       Estimate(10, "the value that the OPAL library uses"));
        info.apuBands = MosBands{2.64, 1.82};
        return info;
    }
};

class GsmEfrCodec : public Codec
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = MakeCodecType<GsmEfrCodec>("GsmEfrCodec");
        return tid;
    }

  private:
    CodecInfo Describe() const override
    {
        return MakeCodecInfo("gsm-efr",
                             MilliSeconds(20),
                             31,
                             97,
                             FromG113(5),
                             Estimate(10, "in common use, not confirmed against G.113"));
    }
};

class CustomCodec : public Codec
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid =
            MakeCodecType<CustomCodec>("CustomCodec")
                .AddAttribute("Size",
                              "Bytes in a frame. Required.",
                              EmptyAttributeValue(),
                              MakeUintegerAccessor(&CustomCodec::m_size),
                              MakeUintegerChecker<uint32_t>(1, CodecInfo::MAX_PAYLOAD_BYTES))
                .AddAttribute("Interval",
                              "Speech in a frame. Required.",
                              EmptyAttributeValue(),
                              MakeTimeAccessor(&CustomCodec::m_interval),
                              MakeTimeChecker(MicroSeconds(125), Seconds(1)))
                .AddAttribute("LookAhead",
                              "Speech that the encoder waits for beyond the frame.",
                              TimeValue(Seconds(0)),
                              MakeTimeAccessor(&CustomCodec::m_lookAhead),
                              MakeTimeChecker(Seconds(0), Seconds(1)))
                .AddAttribute("Wideband",
                              "Whether G.107.1 scores it, with a 16 kHz RTP clock.",
                              BooleanValue(false),
                              MakeBooleanAccessor(&CustomCodec::m_wideband),
                              MakeBooleanChecker());
        return tid;
    }

  private:
    CodecInfo Describe() const override
    {
        const std::string example =
            "write, for example, custom:size=7,interval=22.5ms,ie=30,bpl=15";
        if (m_size == 0 || m_interval.IsZero())
        {
            Reject("custom needs ", m_size == 0 ? "size=" : "interval=", ": ", example);
        }
        const SourcedValue missing{UNSET, example, false};
        CodecInfo info = MakeCodecInfo("custom",
                                       m_interval,
                                       m_size,
                                       CodecInfo::LAST_PAYLOAD_TYPE,
                                       missing,
                                       missing);
        info.frames = 1;
        info.ratedPacketTime = m_interval;
        info.lookAhead = m_lookAhead;
        info.wideband = m_wideband;
        info.clockRate = m_wideband ? 16000 : 8000;
        return info;
    }

    uint32_t m_size{0};
    Time m_interval;
    Time m_lookAhead;
    bool m_wideband{false};
};

} // namespace

VOIP_REGISTER_COMPONENT(G729Codec, "g729", "G.729, 8 kbit/s");
VOIP_REGISTER_COMPONENT(G729aCodec, "g729a", "G.729 Annex A, 8 kbit/s");
VOIP_REGISTER_COMPONENT(G7231Codec, "g723.1", "G.723.1 at 5.3 or 6.3 kbit/s");
VOIP_REGISTER_COMPONENT(GsmFrCodec, "gsm-fr", "GSM full rate, 13 kbit/s");
VOIP_REGISTER_COMPONENT(GsmEfrCodec, "gsm-efr", "GSM enhanced full rate, 12.2 kbit/s");
VOIP_REGISTER_COMPONENT(CustomCodec, "custom", "your own: give size (bytes), interval, ie and bpl");

} // namespace ns3::voip
