// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-coding

#ifndef VOIP_RLC_COEFFICIENTS_H
#define VOIP_RLC_COEFFICIENTS_H

#include "ns3/voip-bytes.h"

#include <cstdint>

namespace ns3::voip
{

/// The density at which no coefficient is zero.
constexpr uint8_t RLC_FULL_DENSITY = 15;

/// Appends the @p count coefficients in GF(256) that RFC 8681 gives the repair symbol @p key.
/// Each is non-zero with probability (@p density + 1) / 16.
void AppendRlcCoefficients(uint16_t key, uint8_t density, size_t count, Bytes& coefficients);

} // namespace ns3::voip

#endif // VOIP_RLC_COEFFICIENTS_H
