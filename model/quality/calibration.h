// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_CALIBRATION_H
#define VOIP_CALIBRATION_H

#include <cstdint>
#include <vector>

namespace ns3::voip
{

/// What has been measured of Opus at one rate.
struct OpusPoint
{
    /// In kbit/s of payload. With in-band copies, as a multiple of the least rate that has them in
    /// the series's band.
    double rate;
    double ie;
    double bpl;
    double size;   ///< The mean payload, as a multiple of that at a constant rate
    double spread; ///< Its standard deviation, as a share of the mean
};

/// Opus in one setting, by rising rate.
struct OpusSeries
{
    bool wideband;
    bool variable;
    double packetMs;
    uint32_t expectedPct; ///< The loss that in-band copies are made for; 0 for no copies
    bool narrowed;        ///< libopus has narrowed the band, to make room for the copies
    std::vector<OpusPoint> points;
};

/// The least rates in bit/s at which libopus makes in-band copies, for each of
/// Calibration::expectedPcts.
struct OpusThresholds
{
    bool wideband;
    bool variable;
    double packetMs;
    std::vector<double> copies;
    std::vector<double> wholeBand; ///< The same without narrowing the band
};

/// The constants that "make calibrate" measures. doc/models/calibration.rst has the method.
struct Calibration
{
    struct AmrMode
    {
        double ie;
        double bpl;
    };

    /// CodecInfo::burstExponent of each wideband codec
    struct BurstExponents
    {
        double opus;
        double g722;
        double amrWb;
    };

    BurstExponents bursts;
    double copyHarm;              ///< See CodecInfo
    std::vector<AmrMode> amr;     ///< By rising rate
    std::vector<uint32_t> active; ///< Equally likely lengths of a run of sound, in steps of 20 ms
    std::vector<uint32_t> quiet;  ///< Likewise between them, where libopus makes no copies
    std::vector<double> expectedPcts;
    std::vector<OpusThresholds> thresholds;
    std::vector<OpusSeries> opus;
};

const Calibration& GetCalibration();

/// The basis of those constants, as a codec's description gives it.
inline constexpr const char* CALIBRATED = "from ViSQOL, brought to the scale of G.113";

} // namespace ns3::voip

#endif // VOIP_CALIBRATION_H
