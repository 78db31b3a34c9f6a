// SPDX-License-Identifier: GPL-2.0-only

#include "opus-tables.h"

#include "voip-opus-packet.h"

#include "ns3/assert.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

namespace ns3::voip
{

namespace
{

/// libopus encodes a packet as one frame if it can.
double
GetEncodedMs(const CodecInfo& codec)
{
    const double ms = ToMs(codec.GetPacketTime());
    return ms == 5 || ms == 10 || std::fmod(ms, 20) == 0 ? ms : ToMs(codec.frameTime);
}

struct CopyRates
{
    double copies;
    double wholeBand;
};

CopyRates
GetCopyRates(const CodecInfo& codec)
{
    const Calibration& measured = GetCalibration();
    const std::vector<double>& losses = measured.expectedPcts;
    const double loss = ToOpusPercent(codec.inBandLoss);
    const size_t high = std::lower_bound(losses.begin() + 1, losses.end(), loss) - losses.begin();
    const double part = (loss - losses.at(high - 1)) / (losses.at(high) - losses[high - 1]);
    const auto at = [&](const std::vector<double>& rates) {
        return rates[high - 1] + part * (rates[high] - rates[high - 1]);
    };
    for (const OpusThresholds& row : measured.thresholds)
    {
        if (row.wideband == codec.wideband && row.variable == (codec.variableBytes > 0) &&
            row.packetMs == ToMs(codec.GetPacketTime()))
        {
            return {at(row.copies), at(row.wholeBand)};
        }
    }
    return {HUGE_VAL, HUGE_VAL};
}

/// @return what lies at @p x between @p a, which is at @p from, and @p b, which is at @p to
OpusPoint
MixPoints(const OpusPoint& a, double from, const OpusPoint& b, double to, double x)
{
    const double part =
        from == to ? 0 : std::clamp(std::log(x / from) / std::log(to / from), 0.0, 1.0);
    const auto mix = [&](double OpusPoint::*field) {
        return a.*field + part * (b.*field - a.*field);
    };
    return {mix(&OpusPoint::rate),
            mix(&OpusPoint::ie),
            mix(&OpusPoint::bpl),
            mix(&OpusPoint::size),
            mix(&OpusPoint::spread)};
}

OpusPoint
FindAtRate(const OpusSeries& series, double rate)
{
    const auto& points = series.points;
    const auto high = std::find_if(points.begin() + 1, points.end() - 1, [&](const OpusPoint& p) {
        return p.rate >= rate;
    });
    const OpusPoint& low = *(high - 1);
    return MixPoints(low, low.rate, *high, high->rate, rate);
}

/// The nearest measured values on either side of a wanted one; past an end, that end twice.
struct Neighbours
{
    void Add(double value)
    {
        low = value <= wanted ? std::max(low, value) : low;
        high = value >= wanted ? std::min(high, value) : high;
    }

    double GetLow() const
    {
        return low < 0 ? high : low;
    }

    double GetHigh() const
    {
        return std::isinf(high) ? low : high;
    }

    double wanted;
    double low{-1};
    double high{HUGE_VAL};
};

/// Interpolates in the rate, then in the expected loss, and then in the packet time.
OpusPoint
Interpolate(const CodecInfo& codec, uint32_t expectedPct, bool narrowed, double rate)
{
    std::vector<const OpusSeries*> family;
    Neighbours times{GetEncodedMs(codec)};
    Neighbours losses{static_cast<double>(expectedPct)};
    for (const OpusSeries& series : GetCalibration().opus)
    {
        if (series.wideband == codec.wideband && series.variable == (codec.variableBytes > 0) &&
            (series.expectedPct > 0) == (expectedPct > 0) && series.narrowed == narrowed)
        {
            family.push_back(&series);
            times.Add(series.packetMs);
            losses.Add(series.expectedPct);
        }
    }
    const auto at = [&](double ms, double loss) {
        const auto found = std::find_if(family.begin(), family.end(), [&](const OpusSeries* s) {
            return s->packetMs == ms && s->expectedPct == loss;
        });
        NS_ASSERT_MSG(found != family.end(), "the calibration's grid has a hole");
        return FindAtRate(**found, rate);
    };
    const auto atTime = [&](double ms) {
        const double low = losses.GetLow();
        const double high = losses.GetHigh();
        return MixPoints(at(ms, low), low, at(ms, high), high, losses.wanted);
    };
    const double low = times.GetLow();
    const double high = times.GetHigh();
    return MixPoints(atTime(low), low, atTime(high), high, times.wanted);
}

} // namespace

double
GetLeastRateForCopies(const CodecInfo& codec)
{
    return codec.inBandLoss > 0 ? GetCopyRates(codec).copies : HUGE_VAL;
}

bool
MakesOpusCopies(const CodecInfo& codec)
{
    return GetOpusEncoderRate(codec) >= GetLeastRateForCopies(codec);
}

OpusPoint
LookUpOpus(const CodecInfo& codec)
{
    const double rate = GetOpusEncoderRate(codec);
    const OpusPoint plain = Interpolate(codec, 0, false, rate / 1000);
    if (!MakesOpusCopies(codec))
    {
        return plain;
    }
    const CopyRates least = GetCopyRates(codec);
    const bool narrowed = rate < least.wholeBand;
    OpusPoint point = Interpolate(codec,
                                  ToOpusPercent(codec.inBandLoss),
                                  narrowed,
                                  rate / (narrowed ? least.copies : least.wholeBand));
    // At the highest rates the two differ by less than the measurements' error.
    constexpr double LEAST_COST = 0.1;
    point.ie = std::max(point.ie, plain.ie + LEAST_COST);
    return point;
}

} // namespace ns3::voip
