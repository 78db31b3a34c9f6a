// SPDX-License-Identifier: GPL-2.0-only

#include "voip-gilbert-chain.h"

#include <cmath>

namespace ns3::voip
{

double
GilbertChain::GetBadShare() const
{
    return p > 0 ? p / (p + r) : 0;
}

double
GilbertChain::GetLoss() const
{
    return goodLoss + GetBadShare() * (badLoss - goodLoss);
}

GilbertChain::Matrix
GilbertChain::GetTransitions(const Time& gap) const
{
    double scale = 1;
    if (clock == TIME_CLOCK && p + r > 0)
    {
        scale = -std::expm1(-(p + r) * gap.GetSeconds()) / (p + r);
    }
    return {{{1 - p * scale, p * scale}, {r * scale, 1 - r * scale}}};
}

bool
GilbertChain::IsIndependent() const
{
    return badLoss == goodLoss || p == 0 || (clock != TIME_CLOCK && std::abs(p + r - 1) < 1e-12);
}

} // namespace ns3::voip
