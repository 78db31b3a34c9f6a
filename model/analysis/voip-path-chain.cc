// SPDX-License-Identifier: GPL-2.0-only

#include "voip-path-chain.h"

#include "ns3/voip-input-error.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <numeric>
#include <tuple>

namespace ns3::voip
{

namespace
{

using Matrix = PathChain::Matrix;

bool
HasMemory(const GilbertChain& link)
{
    // With p or r zero, the long run is spent in one state.
    return link.p > 0 && link.r > 0 && link.badLoss != link.goodLoss &&
           (link.clock == TIME_CLOCK || link.p + link.r != 1);
}

bool
StepsPerPacket(const GilbertChain& link)
{
    return HasMemory(link) && link.clock != TIME_CLOCK;
}

void
Check(const GilbertChain& link)
{
    const auto probability = [](double x) { return x >= 0 && x <= 1; };
    const auto rate = [&](double x) {
        return link.clock == TIME_CLOCK ? x >= 0 && std::isfinite(x) : probability(x);
    };
    if (!rate(link.p) || !rate(link.r) || !probability(link.badLoss) || !probability(link.goodLoss))
    {
        Reject("a link has p=",
               link.p,
               ", r=",
               link.r,
               ", bad-loss=",
               link.badLoss,
               " and good-loss=",
               link.goodLoss,
               ", but probabilities lie from 0 to 1, and rates are finite and not negative");
    }
}

/// @return the Kronecker product of @p a and @p b, which have @p aColumns and @p bColumns
Matrix
Kronecker(const Matrix& a, size_t aColumns, const Matrix& b, size_t bColumns)
{
    Matrix product;
    product.reserve(a.size() * b.size());
    for (size_t aRow = 0; aRow < a.size(); aRow += aColumns)
    {
        for (size_t bRow = 0; bRow < b.size(); bRow += bColumns)
        {
            for (size_t i = 0; i < aColumns; ++i)
            {
                for (size_t j = 0; j < bColumns; ++j)
                {
                    product.push_back(a[aRow + i] * b[bRow + j]);
                }
            }
        }
    }
    return product;
}

/// Adds a link that is good or bad with @p odds to @p bad, a distribution of bad links.
void
AddLink(std::vector<double>& bad, const std::array<double, 2>& odds)
{
    bad.push_back(0);
    for (size_t n = bad.size(); n-- > 0;)
    {
        bad[n] = bad[n] * odds[0] + (n > 0 ? bad[n - 1] * odds[1] : 0);
    }
}

} // namespace

std::vector<PathChain::Stage>
PathChain::Lump(const std::vector<GilbertChain>& links)
{
    const auto key = [](const GilbertChain& c) {
        return std::tie(c.clock, c.p, c.r, c.badLoss, c.goodLoss);
    };
    std::vector<Stage> stages;
    ptrdiff_t movable = 0; // Links may change places, but not across one that counts packets
    for (const GilbertChain& link : links)
    {
        const auto same =
            std::find_if(stages.begin() + movable, stages.end(), [&](const Stage& stage) {
                return key(stage.link) == key(link);
            });
        if (same != stages.end() && HasMemory(link))
        {
            ++same->count;
            continue;
        }
        stages.push_back({link, 1});
        if (StepsPerPacket(link))
        {
            movable = static_cast<ptrdiff_t>(stages.size());
        }
    }
    return stages;
}

bool
PathChain::Fits(const std::vector<GilbertChain>& links)
{
    size_t states = 1;
    for (const Stage& stage : Lump(links))
    {
        states *= HasMemory(stage.link) ? stage.count + 1 : 1;
        if (states > MAX_STATES)
        {
            return false;
        }
    }
    return true;
}

PathChain::PathChain(const std::vector<GilbertChain>& links)
{
    std::for_each(links.begin(), links.end(), Check);
    if (!Fits(links))
    {
        Reject("these ",
               links.size(),
               " lossy links need more than ",
               MAX_STATES,
               " states for an exact result: use fewer, or simulate");
    }
    for (const auto& [link, count] : Lump(links))
    {
        std::vector<double> stationary{1.0};
        if (HasMemory(link))
        {
            m_stages.push_back({link, count});
            for (size_t i = 0; i < count; ++i)
            {
                AddLink(stationary, {link.r / (link.p + link.r), link.GetBadShare()});
            }
        }
        const size_t size = stationary.size();
        Matrix pass(size * size);
        Matrix drop(size * size);
        Matrix stay(size * size);
        const auto step = link.GetTransitions(Time());
        for (size_t from = 0; from < size; ++from)
        {
            double passes = 1;
            double drops = 0;
            for (size_t i = 0; i < count; ++i)
            {
                const double inState = i < from ? link.badLoss : link.goodLoss;
                const double loss = size == 1 ? link.GetLoss() : inState;
                drops += passes * loss;
                passes *= 1 - loss;
            }
            stay[from * size + from] = 1;
            for (size_t to = 0; to < size; ++to)
            {
                const double move = StepsPerPacket(link) ? step[from][to] : stay[from * size + to];
                pass[from * size + to] = passes * move;
                drop[from * size + to] = drops * move;
            }
        }
        // A packet is lost before this stage, which then never sees it, or in it.
        const size_t before = GetStateCount();
        const Matrix here = Kronecker(m_pass, before, drop, size);
        m_drop = Kronecker(m_drop, before, stay, size);
        std::transform(here.begin(), here.end(), m_drop.begin(), m_drop.begin(), std::plus<>());
        m_pass = Kronecker(m_pass, before, pass, size);
        m_stationary = Kronecker(m_stationary, before, stationary, size);
    }
}

double
PathChain::GetLoss() const
{
    double loss = 0;
    for (size_t i = 0; i < m_drop.size(); ++i)
    {
        loss += m_stationary[i / GetStateCount()] * m_drop[i];
    }
    return std::min(loss, 1.0);
}

PathChain::Matrix
PathChain::GetIdle(const Time& gap) const
{
    Matrix idle{1.0};
    size_t states = 1;
    for (const auto& [link, count] : m_stages)
    {
        const auto move = link.clock == TIME_CLOCK ? link.GetTransitions(gap)
                                                   : GilbertChain::Matrix{{{1, 0}, {0, 1}}};
        Matrix stage;
        for (size_t from = 0; from <= count; ++from)
        {
            std::vector<double> row{1.0};
            for (size_t i = 0; i < count; ++i)
            {
                AddLink(row, move[i < from ? 1 : 0]);
            }
            stage.insert(stage.end(), row.begin(), row.end());
        }
        idle = Kronecker(idle, states, stage, count + 1);
        states *= count + 1;
    }
    return idle;
}

bool
PathChain::HasTimeClock() const
{
    return std::any_of(m_stages.begin(), m_stages.end(), [](const Stage& stage) {
        return stage.link.clock == TIME_CLOCK;
    });
}

} // namespace ns3::voip
