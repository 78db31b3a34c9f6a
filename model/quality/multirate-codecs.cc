// SPDX-License-Identifier: GPL-2.0-only

// AMR and AMR-WB.

#include "calibration.h"
#include "codec-catalogue.h"

#include "ns3/boolean.h"

#include <cmath>
#include <cstdint>
#include <string>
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
        double ie{UNSET}; ///< If G.113 has it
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
        static const std::vector<Mode> modes{{4.75, 95},
                                             {5.15, 103},
                                             {5.9, 118},
                                             {6.7, 134},
                                             {7.4, 148},
                                             {7.95, 159},
                                             {10.2, 204},
                                             {12.2, 244}};
        return modes;
    }

    const Mode& GetMode() const override
    {
        return FindMode(GetModes(), m_mode);
    }

    CodecInfo Describe() const override
    {
        const auto [ie, bpl] = GetCalibration().amr.at(&GetMode() - GetModes().data());
        return MakeInfo("amr", 98, Estimate(ie, CALIBRATED), Estimate(bpl, CALIBRATED));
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
        info.burstExponent = GetCalibration().bursts.amrWb;
        return info;
    }

    double m_mode{0};
};

} // namespace

NS_OBJECT_ENSURE_REGISTERED(AmrFormat);
VOIP_REGISTER_COMPONENT(AmrCodec,
                        "amr",
                        "AMR at 4.75, 5.15, 5.9, 6.7, 7.4, 7.95, 10.2 or 12.2 kbit/s");
VOIP_REGISTER_COMPONENT(AmrWbCodec,
                        "amr-wb",
                        "AMR-WB in nine modes from 6.6 to 23.85 kbit/s, wideband");

} // namespace ns3::voip
