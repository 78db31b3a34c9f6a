// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-control

#ifndef VOIP_DECISION_H
#define VOIP_DECISION_H

#include "ns3/nstime.h"
#include "ns3/voip-record.h"

#include <cstdint>
#include <string>

namespace ns3::voip
{

/// @ingroup voip-control
/// What a controller has chosen, and why.
struct Decision
{
    Record ToRecord() const;

    uint32_t call{0};
    Time time;
    std::string fec;
    std::string codec;
    bool changed{false}; ///< Whether the scheme or the mode differs from before
    std::string reason;

    using TracedCallback = void (*)(const Decision& decision);
};

} // namespace ns3::voip

#endif // VOIP_DECISION_H
