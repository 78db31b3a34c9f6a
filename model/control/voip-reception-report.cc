// SPDX-License-Identifier: GPL-2.0-only

#include "voip-reception-report.h"

#include <algorithm>

namespace ns3::voip
{

double
LossCount::GetLoss() const
{
    return packets == 0 ? 0 : static_cast<double>(lost) / static_cast<double>(packets);
}

double
LossCount::GetBurstRatio() const
{
    const GilbertChain chain = GetChain();
    return 1 / (chain.p + chain.r);
}

GilbertChain
LossCount::GetChain() const
{
    GilbertChain chain;
    if (lost > 0 && lost >= packets)
    {
        chain.p = 1;
        chain.r = 0;
    }
    else if (lost > 0)
    {
        // A run that began in an earlier report is not counted again.
        const auto entries =
            static_cast<double>(std::clamp<uint64_t>(runs, 1, std::min(lost, packets - lost)));
        chain.p = entries / static_cast<double>(packets - lost);
        chain.r = entries / static_cast<double>(lost);
    }
    return chain;
}

LossCount&
LossCount::operator+=(const LossCount& more)
{
    packets += more.packets;
    lost += more.lost;
    runs += more.runs;
    return *this;
}

} // namespace ns3::voip
