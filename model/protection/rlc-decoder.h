// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_RLC_DECODER_H
#define VOIP_RLC_DECODER_H

#include "packet-combiner.h"
#include "voip-fec-scheme.h"

#include "ns3/voip-linear-system.h"
#include "ns3/voip-rlc-header.h"

#include <cstdint>
#include <vector>

namespace ns3::voip
{

/// Turns each repair packet of RlcScheme into an equation in the voice packets still missing.
class RlcDecoder : public FecDecoder
{
  public:
    /// Bounds on how many sequence numbers back a missing packet is still solved for.
    static constexpr uint32_t MIN_HORIZON = 64;
    static constexpr uint32_t MAX_HORIZON = 1024;

    explicit RlcDecoder(const DecoderLimits& limits);

    bool AddRepair(ByteView payload, SourceHistory& history, Restored& restored) override;
    void AddSource(int64_t sequence, const SourceHistory& history, Restored& restored) override;

  private:
    /// Centres the unknowns on the packet with the low 16 bits of @p sequence.
    void MoveTo(int64_t sequence);

    /// @return the unknown that stands for the packet with the low 16 bits of @p sequence
    int64_t ToUnknown(int64_t sequence) const;

    /// Adds the equation of a repair packet whose window starts at @p first in @p history.
    /// @return false if @p symbol is too short to cover those packets
    bool AddEquation(const RlcHeader& header,
                     ByteView symbol,
                     int64_t first,
                     const SourceHistory& history);

    void Collect(const SourceHistory& history, Restored& restored);

    DecoderLimits m_limits;
    uint32_t m_horizon{MIN_HORIZON}; ///< How far from m_centre an unknown may be

    /// The history settles its numbering only with its first packet, which a repair packet may
    /// precede. So the unknowns have their own, equal to it modulo 2^16.
    int64_t m_centre{0};

    LinearSystem m_system;
    PacketCombiner m_combiner;
    std::vector<ByteView> m_known;
    Bytes m_factors; ///< Those of m_known
};

} // namespace ns3::voip

#endif // VOIP_RLC_DECODER_H
