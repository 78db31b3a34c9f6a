// SPDX-License-Identifier: GPL-2.0-only

#include "delay-history.h"

#include "voip-playout-policy.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ns3::voip
{

namespace
{

constexpr int64_t UNIT_NS = 4'000'000;
constexpr int64_t PER_OCTAVE = 16;

/// Packets after which one has lost all but 1/e of its weight.
constexpr float MEMORY = 3000;

/// Packets that are late before a buffer begins to follow.
constexpr int64_t NOTICE = 2;

} // namespace

size_t
DelayGrid::GetStep(int64_t ns)
{
    int64_t below = (ns + UNIT_NS - 1) / UNIT_NS - 1;
    int64_t octaves = 0;
    for (; below >= 2 * PER_OCTAVE; below /= 2)
    {
        ++octaves;
    }
    return std::clamp<int64_t>(octaves * PER_OCTAVE + below + 1, 0, SIZE - 1);
}

int64_t
DelayGrid::GetNs(size_t step)
{
    const auto index = static_cast<int64_t>(step);
    const int64_t octaves = std::max<int64_t>(index / PER_OCTAVE - 1, 0);
    return ((index - octaves * PER_OCTAVE) << octaves) * UNIT_NS;
}

DelayHistory::DelayHistory()
{
    m_transit.fill(NEVER);
}

bool
DelayHistory::Add(int64_t sequence, int64_t transit, bool heard, IfLate ifLate)
{
    if (m_origin == NEVER)
    {
        m_origin = sequence;
    }
    const int64_t slot = sequence - m_origin;
    const bool completes = slot >= m_oldest + SLOTS;
    while (slot >= m_oldest + SLOTS)
    {
        Retire();
    }
    if (slot >= m_oldest)
    {
        m_transit[slot % SLOTS] = transit;
        m_heard[slot % SLOTS] = heard;
        m_ifLate[slot % SLOTS] = ifLate;
    }
    m_floor = std::min(m_floor, transit);
    return completes;
}

void
DelayHistory::Save(int64_t sequence)
{
    if (const int64_t slot = sequence - m_origin; slot >= m_oldest)
    {
        m_heard[slot % SLOTS] = true;
    }
}

void
DelayHistory::ForgetRepairsAbove(int64_t wait)
{
    for (size_t step = DelayGrid::GetStep(wait); step < m_top; ++step)
    {
        Level& level = m_levels[step];
        level.late = std::max(level.late - std::exchange(level.dropped, 0), 0.0F);
        level.runs = std::max(level.runs - std::exchange(level.dropRuns, 0), 0.0F);
    }
    for (int64_t slot = 0; slot < SLOTS; ++slot)
    {
        if (m_ifLate[slot] == IfLate::DROP && m_transit[slot] != NEVER && m_floor != NEVER)
        {
            m_transit[slot] = std::min(m_transit[slot], m_floor + wait);
        }
    }
}

void
DelayHistory::Retire()
{
    int64_t* block = &m_transit[m_oldest % SLOTS];
    const int64_t* next = &m_transit[(m_oldest + BLOCK) % SLOTS];
    const bool* heard = &m_heard[m_oldest % SLOTS];
    m_floor = *std::min_element(next, next + BLOCK);

    std::array<int64_t, BLOCK> after;
    int64_t least = m_floor;
    for (int64_t i = BLOCK - 1; i >= 0; --i)
    {
        least = std::min(least, block[i]);
        after[i] = least;
    }

    Fade();
    least = NEVER;
    int64_t missed = 0;
    int64_t runs = 0;
    for (int64_t i = 0; i < BLOCK; ++i)
    {
        if (block[i] != NEVER)
        {
            least = std::min(least, block[i]);
            const int64_t before = IsEmpty() ? after[i] : std::min(least, m_retiredFloor);
            const int64_t floor = std::max(before, after[i]);
            const int64_t delay = block[i] - floor;
            const int64_t rise = floor - std::min(std::exchange(m_lastFloor, floor), floor);
            if (m_catchUp > 0)
            {
                const IfLate ifLate = m_ifLate[m_oldest % SLOTS + i];
                const int64_t following = i + 1 < BLOCK ? block[i + 1] : next[0];
                const bool clump = following < block[i] - static_cast<int64_t>(m_packetTime / 2);
                CountStretching(delay,
                                rise,
                                clump && ifLate == IfLate::WAIT ? IfLate::WAIT_BRIEFLY : ifLate);
            }
            else
            {
                // Until the first packet had come, nothing was due.
                Count(DelayGrid::GetStep(IsEmpty() ? std::min(block[i] - least, delay) : delay));
            }
        }
        else
        {
            m_lost += 1;
            m_lostRuns += m_lastLost ? 0 : 1;
        }
        m_lastLost = block[i] == NEVER;

        const bool played = block[i] != NEVER && heard[i];
        missed += played ? 0 : 1;
        runs += !played && m_lastHeard ? 1 : 0;
        m_lastHeard = played;
        block[i] = NEVER;
    }
    m_retiredFloor = least;
    m_oldest += BLOCK;
    m_past.slots += BLOCK;
    m_past.missed += static_cast<double>(missed);
    m_past.runs += static_cast<double>(runs);
}

void
DelayHistory::Fade()
{
    constexpr float KEEP = 1 - BLOCK / MEMORY;
    m_weight = m_weight * KEEP + BLOCK;
    m_lost *= KEEP;
    m_lostRuns *= KEEP;
    for (size_t step = 0; step < m_top; ++step)
    {
        m_levels[step].late *= KEEP;
        m_levels[step].runs *= KEEP;
        m_levels[step].dropped *= KEEP;
        m_levels[step].dropRuns *= KEEP;
        m_levels[step].lagSum *= KEEP;
        m_levels[step].caughtUp *= KEEP;
    }
    // Forget a delay when less than a quarter of the least miss speaks for it.
    while (m_top > 0 && m_levels[m_top - 1].late < (m_catchUp > 0 ? 0.125F : 0.25F))
    {
        m_levels[--m_top] = {};
    }
}

void
DelayHistory::Count(size_t step)
{
    for (size_t below = 0; below < step; ++below)
    {
        Level& level = m_levels[below];
        if (below >= m_lastStep)
        {
            level.runs += 1;
            level.length = 0;
            level.peak = 0;
        }
        level.peak = std::max(level.peak, static_cast<uint8_t>(step));
        const int64_t height = DelayGrid::GetNs(level.peak) - DelayGrid::GetNs(below);
        if ((level.length - NOTICE) * m_nsPerMiss < height)
        {
            level.late += 1;
            ++level.length;
        }
    }
    m_lastStep = step;
    m_top = std::max(m_top, step);
}

void
DelayHistory::CountStretching(int64_t delay, int64_t rise, IfLate ifLate)
{
    constexpr auto GAP_STEP = static_cast<float>(PlayoutPolicy::GAP_STEP_NS);
    const float patience = ifLate == IfLate::WAIT           ? HUGE_VALF
                           : ifLate == IfLate::WAIT_BRIEFLY ? STALL_NS
                                                            : 0;
    const size_t step = DelayGrid::GetStep(delay + rise);
    const size_t end = std::max(step, m_lagging);
    m_lagging = 0;
    for (size_t below = 0; below < end; ++below)
    {
        Level& level = m_levels[below];
        const auto excess = static_cast<float>(delay - DelayGrid::GetNs(below));
        level.lag -= static_cast<float>(rise); // No buffer sees a step coming.
        const float lateness = excess - level.lag;
        if (ifLate == IfLate::START)
        {
            level.lag = std::max(excess, 0.0F);
            level.caughtUp += level.lag;
        }
        else if (lateness > 0 && lateness <= patience)
        {
            const float gap = std::ceil(lateness / GAP_STEP) * GAP_STEP;
            level.late += gap / m_packetTime;
            level.runs += std::min(gap / m_packetTime, 1.0F);
            level.lag += gap;
            level.caughtUp += gap;
        }
        else if (lateness > 0)
        {
            level.late += 1;
            level.runs += below >= m_lastStep ? 1 : 0;
            level.dropped += 1;
            level.dropRuns += below >= m_lastStep ? 1 : 0;
        }
        level.lagSum += std::max(level.lag, 0.0F);
        level.lag = std::max({level.lag - m_catchUp, std::min(level.lag, excess), 0.0F});
        m_lagging = level.lag > 0 ? below + 1 : m_lagging;
    }
    m_lastStep = step;
    m_top = std::max(m_top, step);
}

} // namespace ns3::voip
