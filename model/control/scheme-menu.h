// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_SCHEME_MENU_H
#define VOIP_SCHEME_MENU_H

#include "parity-loss.h"

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace ns3::voip
{

/// Enough of a scheme to rule it out without building it.
struct MenuScheme
{
    /// @return the bytes at the IP layer for each voice packet, at least
    double GetLeastBytes(double payload, double overhead) const;

    std::string spec;
    uint32_t wait{0};               ///< In packet times
    double copies{0};               ///< Parity for each voice packet
    uint32_t copyHeader{0};         ///< The bytes that each of those adds to a voice payload
    std::optional<ParityCode> code; ///< If the parity has packets of its own
    uint32_t copySpacing{0};        ///< For red, the packets from one copy to the next
    bool inBand{false};             ///< The codec makes the copy, out of its own rate
};

/// @return the schemes that the planner tries, by rising wait; the first is none
const std::vector<MenuScheme>& GetSchemeMenu();

} // namespace ns3::voip

#endif // VOIP_SCHEME_MENU_H
