// SPDX-License-Identifier: GPL-2.0-only

// Opus: its settings, and the constants that follow from them. See doc/models/codecs.rst.

#include "codec-catalogue.h"
#include "opus-imitator.h"
#include "opus-tables.h"
#include "voip-opus-packet.h"

#include "ns3/boolean.h"
#include "ns3/data-rate.h"
#include "ns3/voip-compat.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

namespace ns3::voip
{

namespace
{

constexpr uint64_t FIRST_WIDE_OPUS_RATE = 12000;

std::string
NameOpus(uint64_t rate)
{
    return "opus:rate=" + FormatRate(rate);
}

/// @return the published Ie and Bpl, which are for a constant rate in packets of 20 ms
std::optional<std::pair<double, double>>
FindPublishedOpus(const CodecInfo& codec)
{
    struct Study
    {
        uint64_t rate;
        double ie;
        double bpl; ///< For random loss
    };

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
    if (codec.variableBytes > 0 || codec.copyShare > 0 || ToMs(codec.GetPacketTime()) != 20 ||
        codec.GetPayloadRate() > 16000)
    {
        return std::nullopt;
    }
    for (const Study& study : studies)
    {
        if (codec.wideband == (study.rate >= FIRST_WIDE_OPUS_RATE) &&
            codec.name == NameOpus(study.rate))
        {
            return std::pair(study.ie, study.bpl);
        }
    }
    return std::nullopt;
}

class OpusModel : public EncoderModel
{
  public:
    void Describe(CodecInfo& codec) const override
    {
        const bool copies = MakesOpusCopies(codec);
        const OpusImitator::Shares shares =
            copies ? OpusImitator::GetShares(codec) : OpusImitator::Shares{0, 1};
        codec.copyShare = shares.active / shares.sent;
        codec.copyHarm = copies ? GetCalibration().copyHarm : 0;
        const OpusPoint point = LookUpOpus(codec);
        const auto published = FindPublishedOpus(codec);
        const auto [ie, bpl] = published.value_or(std::pair(point.ie, point.bpl));
        const std::string basis =
            Concat("estimate: ",
                   published ? "instrumental, by Alahmadi, Pocta and Melvin" : CALIBRATED);
        if (!codec.ieKnown)
        {
            codec.ie = ie;
            codec.ieSource = basis;
        }
        if (!codec.bplKnown)
        {
            codec.bpl = bpl;
            codec.bplSource = basis;
        }
        codec.caveat = FindCaveat(codec, copies);
    }

    Means GetMeans(const CodecInfo& codec) const override
    {
        return OpusImitator::GetMeans(codec);
    }

    bool CarriesCopy(ByteView payload) const override
    {
        return HasOpusCopy(payload);
    }

    std::unique_ptr<PacketImitator> CreateImitator(uint32_t seed) const override
    {
        return std::make_unique<OpusImitator>(seed);
    }

  private:
    static std::string FindCaveat(const CodecInfo& codec, bool copies)
    {
        if (!copies && codec.inBandLoss > 0)
        {
            return Concat("libopus makes no in-band copies at this rate: for an expected loss of ",
                          ToOpusPercent(codec.inBandLoss),
                          "% give rate=",
                          std::ceil(GetLeastRateForCopies(codec) / 1000),
                          "kbps or more");
        }
        constexpr double AUDIBLE = 5;
        if (!codec.ieKnown && !codec.wideband && codec.variableBytes == 0 &&
            codec.GetPayloadRate() > 64000 && codec.ie > AUDIBLE)
        {
            return "libopus distorts narrowband speech at a constant rate this high";
        }
        return "";
    }
};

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
                              MakeTimeChecker())
                .AddAttribute("Vbr",
                              "A variable rate: each packet has the size that its sound needs.",
                              BooleanValue(false),
                              MakeBooleanAccessor(&OpusCodec::m_vbr),
                              MakeBooleanChecker())
                .AddAttribute("Dtx",
                              "The encoder finds the silences, and sends only a packet of "
                              "background noise now and then.",
                              BooleanValue(false),
                              MakeBooleanAccessor(&OpusCodec::m_dtx),
                              MakeBooleanChecker());
        return tid;
    }

    std::vector<Ptr<Codec>> CreateRates() const override
    {
        const CodecInfo own = GetInfo();
        if (own.ieKnown || own.bplKnown)
        {
            return {}; // The user's constants hold for one rate.
        }
        std::set<uint64_t> rates{m_rate.GetBitRate()};
        for (const uint64_t kbps :
             own.wideband ? std::vector<uint64_t>{12, 14, 16, 20, 24, 28, 32, 40, 48, 64}
                          : std::vector<uint64_t>{6, 8, 10, 12, 16, 20, 24, 32})
        {
            rates.insert(1000 * kbps);
        }
        std::vector<Ptr<Codec>> copies;
        for (const uint64_t rate : rates)
        {
            const Ptr<OpusCodec> copy = CopyObject<OpusCodec>(Ptr<const OpusCodec>(this));
            copy->m_rate = DataRate(rate);
            copy->m_band = own.wideband ? WIDE : NARROW;
            try
            {
                copy->Validate();
                copies.emplace_back(copy);
            }
            catch (const InputError&)
            {
                continue; // Too few bytes for the frame time, or too many for the packet.
            }
        }
        return copies;
    }

  private:
    enum Band
    {
        AUTO,
        NARROW,
        WIDE,
    };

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
        const auto bytes =
            static_cast<uint32_t>(std::lround(static_cast<double>(rate) * ms / 8000));
        const SourcedValue later{UNSET, "", false};
        // The rate includes the byte that heads each packet.
        CodecInfo info = MakeCodecInfo(NameOpus(rate), m_frameTime, bytes - 1, 100, later, later);
        info.frames = 1;
        info.lookAhead = MicroSeconds(6500);
        info.clockRate = 48000;
        info.wideband = m_band == AUTO ? rate >= FIRST_WIDE_OPUS_RATE : m_band == WIDE;
        info.modeRate = m_vbr ? static_cast<double>(rate) : 0;
        info.dtx = m_dtx;
        info.burstExponent = info.wideband ? GetCalibration().bursts.opus : 0;
        static const auto model = std::make_shared<const OpusModel>();
        info.encoder = model;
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

    void DescribePackets(CodecInfo& info) const override
    {
        const double ms = ToMs(info.GetPacketTime());
        if (info.payloadBytes < 3)
        {
            Reject("Opus puts no speech in a packet of ",
                   info.payloadBytes,
                   " bytes: raise rate or frame-time");
        }
        if (m_dtx && ms > 60)
        {
            Reject("dtx needs packets of at most 60ms, not ", FormatTime(info.GetPacketTime()));
        }
        // There libopus takes its coder for music, whose detector does not run at 8 kHz.
        const bool starved = ms < 10 || (ms == 10 && !m_vbr && info.payloadBytes < 11);
        if (m_dtx && !info.wideband && (starved || m_rate.GetBitRate() > 64000))
        {
            Reject("in narrowband, libopus has dtx only up to 64kbps, and in packets of 10ms "
                   "(from 9kbps) or more: change those, or give band=wide");
        }
        if (m_vbr)
        {
            // A scheme has to know the largest packet. libopus hardly ever wants more than this.
            const double peak = info.modeRate * (ms + 1.25 * std::min(ms, 20.0)) / 8000 + 16;
            info.variableBytes =
                std::min(static_cast<uint32_t>(peak), CodecInfo::MAX_PAYLOAD_BYTES);
        }
        info.encoder->Describe(info);
    }

    DataRate m_rate;
    Band m_band{AUTO};
    Time m_frameTime;
    bool m_vbr{false};
    bool m_dtx{false};
};

} // namespace

VOIP_REGISTER_COMPONENT(OpusCodec, "opus", "Opus at any rate, constant or variable, with DTX");

} // namespace ns3::voip
