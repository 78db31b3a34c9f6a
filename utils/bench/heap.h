// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_HEAP_H
#define VOIP_HEAP_H

#include "ns3/voip-scenario.h"

#include <algorithm>
#include <malloc.h>

namespace ns3::voip::bench
{

/// @return the most heap that the run adds, in KiB
inline double
MeasureHeap(Scenario scenario)
{
    const auto used = [] { return static_cast<double>(mallinfo2().uordblks + mallinfo2().hblkhd); };
    const double before = used();
    double most = before;
    scenario.progress = [&](double) { most = std::max(most, used()); };
    scenario.Run();
    return (most - before) / 1024;
}

} // namespace ns3::voip::bench

#endif // VOIP_HEAP_H
