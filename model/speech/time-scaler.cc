// SPDX-License-Identifier: GPL-2.0-only

#include "time-scaler.h"

#include "cross-fade.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <utility>

namespace ns3::voip
{

namespace
{

/// The likeness that a splice needs while the debt is under one longest period. It falls to
/// nothing at two.
constexpr double GOOD_LIKENESS = 0.9;

/// Sound with this part of the loudest power is quiet, and can be spliced anywhere.
constexpr double QUIET_POWER = 0.001;

/// A lag of the longest period is preferred to one of nothing by this much likeness.
constexpr double LENGTH_BONUS = 0.05;

} // namespace

TimeScaler::TimeScaler(uint32_t rate)
    : m_stride(std::max(rate / 8000, 1U)),
      m_shortest(rate / 400),
      m_longest(rate * 15 / 1000),
      m_fade(rate / 100)
{
}

void
TimeScaler::Ask(int64_t samples)
{
    m_debt += samples;
}

int64_t
TimeScaler::TakeDebt()
{
    return std::exchange(m_debt, 0);
}

bool
TimeScaler::IsIdle() const
{
    return m_held.empty() && static_cast<size_t>(std::abs(m_debt)) < m_shortest;
}

void
TimeScaler::Add(const std::vector<int16_t>& samples)
{
    m_held.insert(m_held.end(), samples.begin(), samples.end());
    while (m_cursor + m_longest + m_fade <= m_held.size())
    {
        const auto debt = static_cast<size_t>(std::abs(m_debt));
        const Match match = debt < m_shortest ? Compare(0) : FindMatch();
        m_loudest = std::max(0.999 * m_loudest, match.power);
        const double urgency = static_cast<double>(debt) / static_cast<double>(m_longest) - 1;
        if (match.lag > 0 && (match.power <= QUIET_POWER * m_loudest || urgency >= 1 ||
                              match.likeness >= GOOD_LIKENESS * std::min(1 - urgency, 1.0)))
        {
            Splice(match.lag);
        }
        else
        {
            m_cursor += m_fade / 2;
        }
    }
}

std::vector<int16_t>
TimeScaler::Take(size_t count)
{
    const auto end = m_held.begin() + static_cast<std::ptrdiff_t>(count);
    std::vector<int16_t> taken(m_held.begin(), end);
    m_held.erase(m_held.begin(), end);
    m_cursor -= std::min(m_cursor, count);
    return taken;
}

TimeScaler::Match
TimeScaler::Compare(size_t lag) const
{
    int64_t product = 0;
    int64_t energy = 1;
    for (size_t i = m_cursor; i < m_cursor + m_fade; i += m_stride)
    {
        const int64_t early = m_held[i];
        const int64_t late = m_held[i + lag];
        product += early * late;
        energy += early * early + late * late;
    }
    const auto power = static_cast<double>(energy);
    return {lag, 2 * static_cast<double>(product) / power, power};
}

TimeScaler::Match
TimeScaler::FindMatch() const
{
    // Overpaying by less than the shortest period cannot start a splice the other way.
    const auto debt = static_cast<size_t>(std::abs(m_debt));
    const size_t longest = std::min(m_longest, debt + m_shortest - 1);
    // Short periods could not keep up with a debt that is already too large.
    const size_t shortest = debt > 2 * m_longest ? m_fade : m_shortest;
    const auto rate = [this](const Match& match) {
        return match.likeness +
               LENGTH_BONUS * static_cast<double>(match.lag) / static_cast<double>(m_longest);
    };
    Match best = Compare(shortest);
    const auto search = [&](size_t first, size_t last, size_t step) {
        for (size_t lag = first; lag <= last; lag += step)
        {
            const Match match = Compare(lag);
            best = rate(match) > rate(best) ? match : best;
        }
    };
    search(shortest, longest, m_stride);
    search(std::max(best.lag + 1 - m_stride, shortest),
           std::min(best.lag + m_stride - 1, longest),
           1);
    return best;
}

void
TimeScaler::Splice(size_t lag)
{
    const int16_t* early = &m_held[m_cursor];
    const auto at = m_held.begin() + static_cast<std::ptrdiff_t>(m_cursor);
    const auto shift = static_cast<std::ptrdiff_t>(lag);
    std::vector<int16_t> piece(lag + m_fade);
    if (m_debt < 0)
    {
        // From the sound at the cursor into that a period on.
        CrossFade(early, early + lag, m_fade, piece.data());
        std::copy_n(piece.begin(), m_fade, at + shift);
        m_held.erase(at, at + shift);
        m_cursor += m_fade;
        m_debt += shift;
        return;
    }
    // The period is played, and then fades back into its own start.
    std::copy_n(early, lag, piece.begin());
    CrossFade(early + lag, early, m_fade, &piece[lag]);
    std::copy_n(piece.begin() + shift, m_fade, at);
    m_held.insert(at, piece.begin(), piece.begin() + shift);
    m_cursor += lag + m_fade;
    m_debt -= shift;
}

} // namespace ns3::voip
