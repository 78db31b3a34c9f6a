// SPDX-License-Identifier: GPL-2.0-only

#include "fade-tracker.h"

#include <algorithm>
#include <cmath>

namespace ns3::voip
{

void
FadeTracker::Add(const ReceptionReport& report)
{
    constexpr double REPAIRS_REMEMBERED = 200;
    const LossCount& repairs = report.repairsBehindLoss;
    if (repairs.packets == 0 || report.network.lost == 0)
    {
        return;
    }
    const auto count = static_cast<double>(repairs.packets);
    const double kept = std::exp(-count / REPAIRS_REMEMBERED);
    m_repairs = kept * m_repairs + count;
    m_repairsKept = kept * m_repairsKept + count - static_cast<double>(repairs.lost);
    m_voice = kept * m_voice + static_cast<double>(report.network.lost);
    m_voiceKept = kept * m_voiceKept + static_cast<double>(report.network.runs);
}

double
FadeTracker::GetFading() const
{
    if (m_voiceKept <= 0)
    {
        return 0;
    }
    const double share = m_voiceKept / m_voice;
    const double expected = m_repairs * share;
    const double error = std::sqrt(expected * (1 - share) * (1 + m_repairs / m_voice) + 1);
    return expected - m_repairsKept > 3 * error ? std::min(1 - m_repairsKept / expected, 1.0) : 0;
}

} // namespace ns3::voip
