// SPDX-License-Identifier: GPL-2.0-only

#include "parity-loss.h"

#include "ns3/assert.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

namespace ns3::voip
{

namespace
{

constexpr size_t KEPT = 0;
constexpr size_t LOST = 1;
constexpr uint32_t MOST_PARITY = 4;

/// More debt is counted as this much, which no code of the planner's can pay in time.
constexpr size_t MOST_DEBT = 13;

/// A number for each fate of the latest voice packet, and each debt.
using ByDebt = std::array<std::array<double, MOST_DEBT + 1>, 2>;

/// How the debt moves. A slot is a voice packet and the repair packets, if any, behind it.
class DebtChain
{
  public:
    DebtChain(const ParityCode& code, const VoiceChain& chain)
        : m_code(code),
          m_lose{chain.loss / chain.burstRatio, chain.GetLossAfterLoss()},
          m_top(std::min<size_t>(MOST_DEBT,
                                 (code.window + code.data - 1) / code.data * code.parity + 1))
    {
        const std::array<double, 2> loseRepair{m_lose[KEPT] * (1 - chain.fading),
                                               m_lose[LOST] + chain.fading * (1 - m_lose[LOST])};
        for (const size_t voice : {KEPT, LOST})
        {
            // By the latest packet's fate, and the repair packets that have arrived.
            std::array<std::array<double, MOST_PARITY + 1>, 2> now{};
            now[voice][0] = 1;
            for (uint32_t sent = 0; sent < code.parity; ++sent)
            {
                decltype(now) next{};
                for (uint32_t got = 0; got <= sent; ++got)
                {
                    next[LOST][got] =
                        now[KEPT][got] * loseRepair[KEPT] + now[LOST][got] * loseRepair[LOST];
                    next[KEPT][got + 1] = now[KEPT][got] + now[LOST][got] - next[LOST][got];
                }
                now = next;
            }
            for (uint32_t got = 0; got <= code.parity; ++got)
            {
                m_arrive[voice][got] = now[KEPT][got] + now[LOST][got];
            }
        }
    }

    bool HasRepairs(uint32_t slot) const
    {
        return (slot + 1) % m_code.data == 0;
    }

    /// @return the last slot whose repair packets cover the voice packet of @p slot
    uint32_t GetLastChance(uint32_t slot) const
    {
        return (slot + m_code.window) / m_code.data * m_code.data - 1;
    }

    ByDebt AfterVoice(const ByDebt& chances) const
    {
        ByDebt next{};
        for (size_t debt = 0; debt <= m_top; ++debt)
        {
            const double lost =
                chances[KEPT][debt] * m_lose[KEPT] + chances[LOST][debt] * m_lose[LOST];
            next[KEPT][debt] = chances[KEPT][debt] + chances[LOST][debt] - lost;
            next[LOST][std::min(debt + 1, m_top)] += lost;
        }
        return next;
    }

    ByDebt AfterRepairs(const ByDebt& chances) const
    {
        ByDebt next{};
        for (const size_t fate : {KEPT, LOST})
        {
            for (size_t debt = 0; debt <= m_top; ++debt)
            {
                for (size_t got = 0; got <= m_code.parity; ++got)
                {
                    next[fate][debt - std::min(debt, got)] +=
                        chances[fate][debt] * m_arrive[fate][got];
                }
            }
        }
        return next;
    }

    /// @return for each slot up to @p last, and each state just after its voice packet, the chance
    ///         that the debt stays above zero to the end of @p last
    std::vector<ByDebt> GetFailures(uint32_t last) const
    {
        std::vector<ByDebt> failures(last + 1);
        ByDebt after{};
        for (auto& row : after)
        {
            std::fill(row.begin() + 1, row.end(), 1);
        }
        for (uint32_t slot = last + 1; slot-- > 0;)
        {
            ByDebt& before = failures[slot];
            if (!HasRepairs(slot))
            {
                before = after;
            }
            else
            {
                for (const size_t fate : {KEPT, LOST})
                {
                    for (size_t got = 0; got <= m_code.parity; ++got)
                    {
                        for (size_t debt = got + 1; debt <= m_top; ++debt)
                        {
                            before[fate][debt] += m_arrive[fate][got] * after[fate][debt - got];
                        }
                    }
                }
            }
            for (size_t debt = 1; debt <= m_top; ++debt)
            {
                const double ifLost = before[LOST][std::min(debt + 1, m_top)];
                const double ifKept = before[KEPT][debt];
                after[KEPT][debt] = ifKept + m_lose[KEPT] * (ifLost - ifKept);
                after[LOST][debt] = ifKept + m_lose[LOST] * (ifLost - ifKept);
            }
        }
        return failures;
    }

    /// @return the chance that the latest voice packet is lost and stays so
    double GetUnrepaired(const ByDebt& chances, const ByDebt& failures) const
    {
        double sum = 0;
        for (size_t debt = 1; debt <= m_top; ++debt)
        {
            sum += chances[LOST][debt] * failures[LOST][debt];
        }
        return sum;
    }

  private:
    ParityCode m_code;
    std::array<double, 2> m_lose; ///< A voice packet, by the fate of the one before
    size_t m_top;                 ///< A debt that cannot be paid in time
    /// That so many of a group's repair packets arrive, by the fate of the voice packet before them
    std::array<std::array<double, MOST_PARITY + 1>, 2> m_arrive{};
};

/// A sliding window restores more than the debt shows: a packet that has left the window adds no
/// debt, and one whose neighbour is restored a packet time later is still played. The powers are
/// fitted to the real decoder.
ResidualLoss
AllowForLaterRepairs(const ResidualLoss& left, const ParityCode& code, const VoiceChain& chain)
{
    const double share = std::pow(left.loss / chain.loss, 1.0 / (code.window + 2));
    return {left.loss * share, std::max(left.burstRatio * std::sqrt(share), 1.0)};
}

} // namespace

ResidualLoss
EstimateParityLoss(const ParityCode& code, const VoiceChain& chain)
{
    NS_ASSERT_MSG(code.parity <= MOST_PARITY && code.window >= code.data, "an unexpected code");
    const DebtChain debts(code, chain);
    ByDebt chances{};
    chances[KEPT][0] = 1 - chain.loss;
    chances[LOST][0] = chain.loss;
    for (uint32_t slot = 0; slot < (code.window - 1) / code.data * code.data; ++slot)
    {
        chances = debts.AfterVoice(chances);
        chances = debts.HasRepairs(slot) ? debts.AfterRepairs(chances) : chances;
    }

    // Each packet of one group, and the pair that it makes with the next, for the runs.
    double lost = 0;
    double pairs = 0;
    std::vector<ByDebt> failures = debts.GetFailures(debts.GetLastChance(0));
    for (uint32_t slot = 0; slot < code.data; ++slot)
    {
        chances = debts.AfterVoice(chances);
        lost += debts.GetUnrepaired(chances, failures[slot]);

        ByDebt missing{};
        missing[LOST] = chances[LOST];
        if (debts.HasRepairs(slot))
        {
            missing = debts.AfterRepairs(missing);
            missing[LOST][0] = 0;
        }
        if (debts.GetLastChance(slot) == slot && code.window == code.data)
        {
            // The next block starts without debt.
            const double unrepaired = debts.GetUnrepaired(chances, failures[slot]);
            pairs += unrepaired * chain.GetLossAfterLoss() * failures[0][LOST][1];
            continue;
        }
        if (debts.GetLastChance(slot + 1) >= failures.size())
        {
            failures = debts.GetFailures(debts.GetLastChance(slot + 1));
        }
        pairs += debts.GetUnrepaired(debts.AfterVoice(missing), failures[slot + 1]);
    }
    const double loss = lost / code.data;
    const ResidualLoss left{loss, lost > pairs ? lost / (lost - pairs) * (1 - loss) : 1};
    return code.window > code.data && loss > 0 ? AllowForLaterRepairs(left, code, chain) : left;
}

ResidualLoss
ComputeCopyLoss(uint32_t copies, uint32_t spacing, const VoiceChain& chain)
{
    const auto lostAgain = [&chain](uint32_t packetsLater) {
        return chain.loss + (1 - chain.loss) * std::pow(1 - 1 / chain.burstRatio, packetsLater);
    };
    const double loss = chain.loss * std::pow(lostAgain(spacing), copies);
    // For two in a row, each packet that carries a copy is lost with the one behind it.
    const double pairs =
        chain.loss * lostAgain(1) * std::pow(lostAgain(spacing - 1) * lostAgain(1), copies);
    return {loss, loss > pairs ? loss / (loss - pairs) * (1 - loss) : 1};
}

} // namespace ns3::voip
