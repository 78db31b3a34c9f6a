// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-trace

#ifndef VOIP_SCHEDULE_H
#define VOIP_SCHEDULE_H

#include "ns3/nstime.h"

#include <optional>
#include <string>
#include <vector>

namespace ns3::voip
{

/// @ingroup voip-trace
/// The conditions of a path, from each of several times on.
struct Schedule
{
    static constexpr size_t MAX_PHASES = 1000000;

    struct Phase
    {
        Time start;
        double loss{0};            ///< A fraction; at 0 and at 1 the burst ratio is 1
        double burstRatio{1};      ///< G.107's BurstR; 1 is independent loss
        std::optional<Time> delay; ///< One way; unset if the file gives none
    };

    std::vector<Phase> phases; ///< At least one, with rising starts; the first may be after zero
};

/// Reads a table of time_s, loss_pct and, optionally, burst_ratio and delay_ms. Throws InputError.
Schedule ReadSchedule(const std::string& path);

} // namespace ns3::voip

#endif // VOIP_SCHEDULE_H
