// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-analysis

#ifndef VOIP_CANDIDATE_H
#define VOIP_CANDIDATE_H

#include "ns3/voip-fec-scheme.h"

#include <cstdint>
#include <optional>
#include <string>

namespace ns3::voip
{

/// @ingroup voip-analysis
/// A codec and a scheme together, with what they cost on any path.
struct Candidate
{
    /// Prepares @p scheme for the codec, and runs its encoder to see what it sends.
    /// @param overhead bytes of IP and UDP header on each packet
    /// @throws InputError if the scheme cannot protect the codec
    Candidate(std::string codecText,
              CodecInfo info,
              std::string fecText,
              Ptr<FecScheme> scheme,
              uint32_t overhead);

    /// @return whether it needs at most @p maxRate, in bit/s at the IP layer
    bool Fits(double maxRate) const
    {
        return wireRate <= maxRate * (1 + 1e-12);
    }

    std::string codecSpec;
    std::string fecSpec;
    CodecInfo codec; ///< With the scheme's in-band FEC
    std::optional<Layout> layout;
    Time repairWait;
    double wireRate{0};      ///< Bit/s at the IP layer, in continuous speech; a mean if it varies
    uint32_t voiceBytes{0};  ///< Of a plain voice packet at the IP layer
    uint32_t repairBytes{0}; ///< Of a repair packet at the IP layer

    /// @name In continuous speech, at the IP layer
    /// @{
    double packetRate{0};     ///< Packets a second
    uint32_t largestBytes{0}; ///< Of any one packet
    uint32_t burstPackets{0}; ///< The most that are sent back to back
    uint64_t burstBytes{0};   ///< Likewise
    /// @}

    /// Its only protection is the in-band copies of a codec that has an EncoderModel
    bool inBandOnly{false};
};

} // namespace ns3::voip

#endif // VOIP_CANDIDATE_H
