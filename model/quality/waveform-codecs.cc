// SPDX-License-Identifier: GPL-2.0-only

// G.711, G.726 and G.722. The APU bands are from Table I of Assem et al.

#include "calibration.h"
#include "codec-catalogue.h"

#include "ns3/boolean.h"
#include "ns3/voip-compat.h"

#include <array>
#include <cstdint>
#include <optional>
#include <string>

namespace ns3::voip
{

namespace
{

/// Codes sample by sample, so its frame is only a convention.
class WaveformCodec : public Codec
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::voip::WaveformCodec")
                                .SetParent<Codec>()
                                .SetGroupName("VoipFec")
                                .AddAttribute("FrameTime",
                                              "The speech that counts as one frame.",
                                              TimeValue(MilliSeconds(10)),
                                              MakeTimeAccessor(&WaveformCodec::m_frameTime),
                                              MakeTimeChecker(MicroSeconds(125), Seconds(1)));
        return tid;
    }

  protected:
    CodecInfo MakeInfo(const std::string& name,
                       double kbps,
                       uint8_t payloadType,
                       const SourcedValue& ie,
                       const SourcedValue& bpl) const
    {
        const int64_t microbits = m_frameTime.GetNanoSeconds() * static_cast<int64_t>(kbps);
        if (microbits % 8'000'000 != 0)
        {
            Reject("frame-time=",
                   FormatTime(m_frameTime),
                   " is not a whole number of bytes at ",
                   kbps,
                   " kbit/s: give whole milliseconds");
        }
        const auto bytes = static_cast<uint32_t>(microbits / 8'000'000);
        return MakeCodecInfo(name, m_frameTime, bytes, payloadType, ie, bpl);
    }

  private:
    Time m_frameTime;
};

class G711Codec : public WaveformCodec
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = MakeCodecType<G711Codec, WaveformCodec>("G711Codec")
                                .AddAttribute("Plc",
                                              "Whether the decoder conceals lost packets.",
                                              BooleanValue(true),
                                              MakeBooleanAccessor(&G711Codec::m_plc),
                                              MakeBooleanChecker())
                                .AddAttribute("Law",
                                              "The companding law.",
                                              EnumValue(MU_LAW),
                                              MakeChoiceAccessor(&G711Codec::m_law),
                                              MakeEnumChecker(MU_LAW, "mu", A_LAW, "a"));
        return tid;
    }

  private:
    /// The values are the RTP payload types.
    enum Law
    {
        MU_LAW = 0,
        A_LAW = 8,
    };

    CodecInfo Describe() const override
    {
        CodecInfo info = MakeInfo(m_plc ? "g711" : "g711:plc=false",
                                  64,
                                  m_law,
                                  FromG113(0),
                                  FromG113(m_plc ? 25.1 : 4.3));
        info.apuBands = MosBands{3.28, 2.14};
        info.conceals = m_plc;
        return info;
    }

    bool m_plc{true};
    Law m_law{MU_LAW};
};

class G726Codec : public WaveformCodec
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid =
            WithMode(MakeCodecType<G726Codec, WaveformCodec>("G726Codec"), &G726Codec::m_mode, 32);
        return tid;
    }

  private:
    struct Mode
    {
        double kbps;
        double ie;
        std::optional<MosBands> bands;
    };

    CodecInfo Describe() const override
    {
        static const std::array<Mode, 4> modes{{{16, 50, MosBands{2.16, 1.58}},
                                                {24, 25, std::nullopt},
                                                {32, 7, MosBands{3.04, 2.02}},
                                                {40, 2, MosBands{3.16, 2.08}}}};
        const Mode& mode = FindMode(modes, m_mode);
        CodecInfo info = MakeInfo(NameWithMode("g726", m_mode),
                                  m_mode,
                                  96,
                                  FromG113(mode.ie),
                                  Estimate(4.3, "the value of G.711 without concealment"));
        info.apuBands = mode.bands;
        return info;
    }

    double m_mode{0};
};

class G722Codec : public WaveformCodec
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid =
            WithMode(MakeCodecType<G722Codec, WaveformCodec>("G722Codec"), &G722Codec::m_mode, 64);
        return tid;
    }

  private:
    struct Mode
    {
        double kbps;
        double ie;
    };

    CodecInfo Describe() const override
    {
        static const std::array<Mode, 3> modes{{{48, 31}, {56, 20}, {64, 13}}};
        // RFC 3551 sends 64 kbit/s in every mode, and keeps an 8 kHz clock for 16 kHz samples.
        CodecInfo info =
            MakeInfo(NameWithMode("g722", m_mode),
                     64,
                     9,
                     FromG113(FindMode(modes, m_mode).ie, "IV, one ear"),
                     Estimate(7.1,
                              "G.113's value at 64 kbit/s with G.722 Appendix III concealment, "
                              "not confirmed for one ear"));
        info.wideband = true;
        info.burstExponent = GetCalibration().bursts.g722;
        info.modeRate = 1000 * m_mode;
        return info;
    }

    double m_mode{0};
};

} // namespace

NS_OBJECT_ENSURE_REGISTERED(WaveformCodec);
VOIP_REGISTER_COMPONENT(G711Codec, "g711", "G.711, 64 kbit/s; law is mu or a");
VOIP_REGISTER_COMPONENT(G726Codec, "g726", "G.726 at 16, 24, 32 or 40 kbit/s");
VOIP_REGISTER_COMPONENT(G722Codec, "g722", "G.722 at 48, 56 or 64 kbit/s, wideband");

} // namespace ns3::voip
