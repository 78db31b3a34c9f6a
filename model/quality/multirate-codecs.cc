// SPDX-License-Identifier: GPL-2.0-only

// AMR, AMR-WB and Opus.

#include "codec-catalogue.h"

#include "ns3/boolean.h"
#include "ns3/data-rate.h"
#include "ns3/voip-compat.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace ns3::voip
{

namespace
{

/// The RTP payload format of RFC 4867.
class AmrFormat : public Codec
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::voip::AmrFormat")
                                .SetParent<Codec>()
                                .SetGroupName("VoipFec")
                                .AddAttribute("OctetAlign",
                                              "Whether each field is padded to whole bytes.",
                                              BooleanValue(false),
                                              MakeBooleanAccessor(&AmrFormat::m_octetAlign),
                                              MakeBooleanChecker());
        return tid;
    }

  protected:
    struct Mode
    {
        double kbps;
        uint32_t bits;
        double ie;
        double bpl{UNSET}; ///< If the mode has its own
    };

    CodecInfo MakeInfo(const std::string& kind,
                       uint8_t payloadType,
                       const SourcedValue& ie,
                       const SourcedValue& bpl) const
    {
        const Mode& mode = GetMode();
        CodecInfo info = MakeCodecInfo(NameWithMode(kind, mode.kbps),
                                       MilliSeconds(20),
                                       (mode.bits + 7) / 8,
                                       payloadType,
                                       ie,
                                       bpl);
        info.lookAhead = MilliSeconds(5);
        info.octetAlign = m_octetAlign;
        info.modeRate = std::round(1000 * mode.kbps);
        return info;
    }

    template <typename Type>
    std::vector<Ptr<Codec>> CopyInEachMode(const Type* codec) const
    {
        std::vector<Ptr<Codec>> copies;
        for (const Mode& mode : GetModes())
        {
            copies.push_back(CopyObject<Type>(Ptr<const Type>(codec)));
            copies.back()->SetAttribute("Mode", DoubleValue(mode.kbps));
        }
        return copies;
    }

  private:
    virtual const std::vector<Mode>& GetModes() const = 0;
    virtual const Mode& GetMode() const = 0;

    uint64_t GetPayloadBytes(const CodecInfo& info) const override
    {
        return GetSize(info.frames, GetMode());
    }

    std::vector<uint32_t> GetModeBytes(const CodecInfo& info) const override
    {
        std::vector<uint32_t> sizes;
        for (const Mode& mode : GetModes())
        {
            sizes.push_back(static_cast<uint32_t>(GetSize(info.frames, mode)));
        }
        return sizes;
    }

    uint64_t GetSize(uint64_t frames, const Mode& mode) const
    {
        // A mode request of 4 bits, then 6 bits in the table of contents for each frame.
        return m_octetAlign ? 1 + frames * (1 + (mode.bits + 7) / 8)
                            : (4 + frames * (6 + mode.bits) + 7) / 8;
    }

    bool m_octetAlign{false};
};

class AmrCodec : public AmrFormat
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid =
            WithMode(MakeCodecType<AmrCodec, AmrFormat>("AmrCodec"), &AmrCodec::m_mode, 12.2);
        return tid;
    }

    std::vector<Ptr<Codec>> CreateModes() const override
    {
        return CopyInEachMode(this);
    }

  private:
    const std::vector<Mode>& GetModes() const override
    {
        // Ie and Bpl are those of doc/figures/amr.csv, which utils/figures/amr.py measures.
        static const std::vector<Mode> modes{{4.75, 95, 24.4, 20.1},
                                             {5.15, 103, 21.9, 19},
                                             {5.9, 118, 18.1, 16.6},
                                             {6.7, 134, 13, 15},
                                             {7.4, 148, 11.4, 14.3},
                                             {7.95, 159, 10, 14.1},
                                             {10.2, 204, 5.5, 12.3},
                                             {12.2, 244, 3, 13.7}};
        return modes;
    }

    const Mode& GetMode() const override
    {
        return FindMode(GetModes(), m_mode);
    }

    CodecInfo Describe() const override
    {
        const std::string basis = "from PESQ, brought to the scale of G.113";
        return MakeInfo("amr", 98, Estimate(GetMode().ie, basis), Estimate(GetMode().bpl, basis));
    }

    double m_mode{0};
};

class AmrWbCodec : public AmrFormat
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = WithMode(MakeCodecType<AmrWbCodec, AmrFormat>("AmrWbCodec"),
                                     &AmrWbCodec::m_mode,
                                     12.65);
        return tid;
    }

    std::vector<Ptr<Codec>> CreateModes() const override
    {
        return CopyInEachMode(this);
    }

  private:
    const std::vector<Mode>& GetModes() const override
    {
        static const std::vector<Mode> modes{{6.6, 132, 41},
                                             {8.85, 177, 26},
                                             {12.65, 253, 13},
                                             {14.25, 285, 10},
                                             {15.85, 317, 7},
                                             {18.25, 365, 5},
                                             {19.85, 397, 3},
                                             {23.05, 461, 1},
                                             {23.85, 477, 8}};
        return modes;
    }

    const Mode& GetMode() const override
    {
        return FindMode(GetModes(), m_mode);
    }

    /// G.113 has Bpl for three modes, and only for two ears. Each mode takes the nearest.
    SourcedValue GetBpl() const
    {
        const auto borrow = [](double bpl, const std::string& kbps) {
            return Estimate(bpl, "G.113's value for two ears at " + kbps + " kbit/s");
        };
        if (m_mode < 18)
        {
            return borrow(4.3, "12.65");
        }
        return m_mode < 23.5 ? borrow(4.6, "23.05") : borrow(4.9, "23.85");
    }

    CodecInfo Describe() const override
    {
        CodecInfo info = MakeInfo("amr-wb", 102, FromG113(GetMode().ie, "IV, one ear"), GetBpl());
        info.wideband = true;
        info.clockRate = 16000;
        return info;
    }

    double m_mode{0};
};

/// Opus at a constant bit rate.
class OpusCodec : public Codec
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid =
            MakeCodecType<OpusCodec>("OpusCodec")
                .AddAttribute("Rate",
                              "The bit rate, from 6kbps to 510kbps.",
                              DataRateValue(DataRate(15000)),
                              MakeDataRateAccessor(&OpusCodec::m_rate),
                              MakeDataRateChecker())
                .AddAttribute("Band",
                              "The audio band; auto is narrow below 12kbps.",
                              EnumValue(AUTO),
                              MakeChoiceAccessor(&OpusCodec::m_band),
                              MakeEnumChecker(AUTO, "auto", NARROW, "narrow", WIDE, "wide"))
                .AddAttribute("FrameTime",
                              "2.5, 5, 10, 20, 40 or 60 ms.",
                              TimeValue(MilliSeconds(20)),
                              MakeTimeAccessor(&OpusCodec::m_frameTime),
                              MakeTimeChecker());
        return tid;
    }

  private:
    enum Band
    {
        AUTO,
        NARROW,
        WIDE,
    };

    struct Study
    {
        uint64_t rate;
        double ie;
        double bpl; ///< For random loss: BurstR accounts for bursts
    };

    static constexpr uint64_t FIRST_WIDE_RATE = 12000;

    std::pair<SourcedValue, SourcedValue> GetImpairments(bool wideband) const
    {
        static const std::array<Study, 10> studies{{{6000, 46.27, 8.94},
                                                    {7000, 31.73, 18.18},
                                                    {8000, 19.25, 15.13},
                                                    {9000, 13.21, 17.24},
                                                    {10000, 6.20, 15.33},
                                                    {11000, 2.03, 15.95},
                                                    {12000, 29.76, 24.81},
                                                    {13000, 26.16, 23.00},
                                                    {14000, 20.77, 17.56},
                                                    {15000, 18.06, 18.74}}};
        for (const Study& study : studies)
        {
            if (study.rate == m_rate.GetBitRate() && wideband == (study.rate >= FIRST_WIDE_RATE))
            {
                const std::string basis = "instrumental, by Alahmadi, Pocta and Melvin";
                return {Estimate(study.ie, basis), Estimate(study.bpl, basis)};
            }
        }
        const SourcedValue missing{
            UNSET,
            "estimates exist only for whole kbps from 6 to 11 (narrow) and 12 to 15 (wide)",
            false};
        return {missing, missing};
    }

    CodecInfo Describe() const override
    {
        const uint64_t rate = m_rate.GetBitRate();
        if (rate < 6000 || rate > 510000)
        {
            Reject("rate: '", FormatRate(rate), "' is not from 6kbps to 510kbps");
        }
        const double ms = ToMs(m_frameTime);
        const std::array<double, 6> frameTimes{2.5, 5, 10, 20, 40, 60};
        if (std::find(frameTimes.begin(), frameTimes.end(), ms) == frameTimes.end())
        {
            Reject("frame-time: '",
                   FormatTime(m_frameTime),
                   "' is not one of 2.5ms, 5ms, 10ms, 20ms, 40ms, 60ms");
        }
        const bool wideband = m_band == AUTO ? rate >= FIRST_WIDE_RATE : m_band == WIDE;
        const auto [ie, bpl] = GetImpairments(wideband);
        const auto bytes =
            static_cast<uint32_t>(std::lround(static_cast<double>(rate) * ms / 8000));
        // The rate includes the byte that heads each packet.
        CodecInfo info =
            MakeCodecInfo("opus:rate=" + FormatRate(rate), m_frameTime, bytes - 1, 100, ie, bpl);
        info.frames = 1;
        info.lookAhead = MicroSeconds(6500);
        info.clockRate = 48000;
        info.wideband = wideband;
        return info;
    }

    /// RFC 6716, section 3.2: more than two frames of one size need a byte that counts them.
    uint64_t GetPayloadBytes(const CodecInfo& info) const override
    {
        if (ToMs(info.GetPacketTime()) > 120)
        {
            Reject("an Opus packet holds at most 120ms, not ", FormatTime(info.GetPacketTime()));
        }
        return (info.frames > 2 ? 2 : 1) + uint64_t{info.frames} * info.frameBytes;
    }

    DataRate m_rate;
    Band m_band{AUTO};
    Time m_frameTime;
};

} // namespace

NS_OBJECT_ENSURE_REGISTERED(AmrFormat);
VOIP_REGISTER_COMPONENT(AmrCodec,
                        "amr",
                        "AMR at 4.75, 5.15, 5.9, 6.7, 7.4, 7.95, 10.2 or 12.2 kbit/s");
VOIP_REGISTER_COMPONENT(AmrWbCodec,
                        "amr-wb",
                        "AMR-WB in nine modes from 6.6 to 23.85 kbit/s, wideband");
VOIP_REGISTER_COMPONENT(OpusCodec,
                        "opus",
                        "Opus at a constant rate; above 15kbps, give ie and bpl");

} // namespace ns3::voip
