// SPDX-License-Identifier: GPL-2.0-only

#include "voip-exact-loss.h"

#include "wire-order.h"

#include "ns3/voip-input-error.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <limits>
#include <map>
#include <numeric>
#include <set>
#include <utility>
#include <vector>

namespace ns3::voip
{

namespace
{

using Matrix = PathChain::Matrix;

/// Smaller terms are dropped, as subnormal arithmetic is very slow.
constexpr double NEGLIGIBLE = 1e-280;
/// The least loss that those dropped terms leave accurate.
constexpr double LEAST_LOSS = 1e-250;

/// Adds the row vector @p from times @p matrix to @p to.
inline void
AddProduct(const double* from, const double* matrix, size_t states, double* to)
{
    for (size_t i = 0; i < states; ++i, matrix += states)
    {
        const double weight = from[i];
        if (weight > NEGLIGIBLE)
        {
            for (size_t j = 0; j < states; ++j)
            {
                to[j] += weight * matrix[j];
            }
        }
    }
}

/// The chain's moves from just after one packet to just after a later one, by the later's fate.
struct Step
{
    Matrix pass;
    Matrix drop;
};

/// Makes each distinct Step once.
class Steps
{
  public:
    Steps(const PathChain& path, std::vector<int64_t> gaps)
        : m_path(path),
          m_gaps(std::move(gaps))
    {
    }

    /// With @p from equal to @p to, the step is that packet's alone.
    const Step& Get(size_t from, size_t to)
    {
        m_key.clear();
        for (size_t position = from + 1; position <= to; ++position)
        {
            m_key.push_back(m_gaps[position % m_gaps.size()]);
        }
        const auto [entry, isNew] = m_steps.try_emplace(m_key);
        Step& step = entry->second;
        if (isNew)
        {
            step =
                m_key.empty() ? Step{m_path.GetPass(), m_path.GetDrop()} : GetSingle(m_key.back());
            for (size_t i = m_key.size(); i > 1; --i)
            {
                // The packets in between move the chain whatever their fate.
                const Step& between = GetSingle(m_key[i - 2]);
                Matrix either = between.pass;
                std::transform(either.begin(),
                               either.end(),
                               between.drop.begin(),
                               either.begin(),
                               std::plus<>());
                step = {Multiply(either, step.pass), Multiply(either, step.drop)};
            }
        }
        return step;
    }

  private:
    const Step& GetSingle(int64_t gap)
    {
        const auto [entry, isNew] = m_singles.try_emplace(gap);
        if (isNew)
        {
            const Matrix idle = m_path.GetIdle(Time(gap));
            entry->second = {Multiply(idle, m_path.GetPass()), Multiply(idle, m_path.GetDrop())};
        }
        return entry->second;
    }

    Matrix Multiply(const Matrix& a, const Matrix& b) const
    {
        const size_t states = m_path.GetStateCount();
        Matrix product(a.size());
        for (size_t row = 0; row < a.size(); row += states)
        {
            AddProduct(&a[row], b.data(), states, &product[row]);
        }
        return product;
    }

    const PathChain& m_path;
    std::vector<int64_t> m_gaps;
    std::vector<int64_t> m_key;
    std::map<int64_t, Step> m_singles;
    std::map<std::vector<int64_t>, Step> m_steps;
};

/// The counts of lost symbols at which a block has failed or still can. All counts beyond its
/// parity are one.
struct Window
{
    uint32_t failure; ///< The count at which the block fails
    uint32_t toCome;
    uint32_t low{0};
    uint32_t high{0};

    void Advance(uint32_t symbols)
    {
        toCome -= symbols;
        low = failure - std::min(failure, toCome);
        high = std::min(failure, high + symbols);
    }

    size_t GetSize() const
    {
        return high - low + 1;
    }
};

/// The windows of a tally's two blocks. One that it lacks has failed from the start.
struct Windows
{
    Window first;
    Window second;

    Windows(const Layout& layout, const Tally& tally)
        : first{layout.parity + 1, layout.data + layout.parity},
          second(tally.twoBlocks ? first : Window{0, 0})
    {
    }

    void Advance(const TallyPacket& packet)
    {
        first.Advance(packet.symbols[0]);
        second.Advance(packet.symbols[1]);
    }

    size_t GetCells() const
    {
        return first.GetSize() * second.GetSize();
    }
};

/// Walks along the packets of a tally, with weights by both blocks' counts and the chain's state.
class Recursion
{
  public:
    Recursion(const Layout& layout, const PathChain& path, std::vector<int64_t> gaps)
        : m_layout(layout),
          m_path(path),
          m_steps(path, std::move(gaps))
    {
    }

    /// @return the expected number of the tally's packets, or pairs, that stay lost
    double Run(const Tally& tally)
    {
        Windows now(m_layout, tally);
        m_all = m_path.GetStationary();
        m_open.clear();
        m_counted.clear();
        auto toOpen = std::count_if(tally.packets.begin(),
                                    tally.packets.end(),
                                    [](const TallyPacket& packet) { return packet.opens; });
        size_t position = tally.packets.front().position;
        for (const TallyPacket& packet : tally.packets)
        {
            const Step& step = m_steps.Get(position, packet.position);
            position = packet.position;
            Windows next = now;
            next.Advance(packet);
            const auto addDropped = [&](const Weights& from) {
                Add(from, now, step.drop, packet.symbols, next);
            };
            const auto addEither = [&](const Weights& from) {
                Add(from, now, step.pass, {0, 0}, next);
                addDropped(from);
            };

            addEither(m_counted);
            if (tally.pairs ? packet.closes : packet.opens)
            {
                addDropped(tally.pairs ? m_open : m_all);
            }
            MoveSumTo(m_counted);

            if (tally.pairs && packet.opens)
            {
                addDropped(m_all);
            }
            else if (!packet.closes)
            {
                addEither(m_open);
            }
            MoveSumTo(m_open);

            toOpen -= packet.opens ? 1 : 0;
            if (toOpen > 0)
            {
                addEither(m_all);
            }
            MoveSumTo(m_all);
            now = next;
        }
        // The windows have closed on the one cell in which the blocks have failed.
        return std::accumulate(m_counted.begin(), m_counted.end(), 0.0);
    }

  private:
    /// At [first count][second count][state]. Empty when all are zero or no longer needed.
    using Weights = std::vector<double>;

    /// Adds to m_sum where @p matrix takes @p from, if the blocks lose @p lost symbols.
    void Add(const Weights& from,
             const Windows& now,
             const Matrix& matrix,
             std::array<uint32_t, 2> lost,
             const Windows& next)
    {
        if (from.empty())
        {
            return;
        }
        const size_t states = m_path.GetStateCount();
        m_sum.resize(next.GetCells() * states);
        const double* cell = from.data();
        for (uint32_t a = now.first.low; a <= now.first.high; ++a)
        {
            const uint32_t toA = std::min(a + lost[0], next.first.high);
            for (uint32_t b = now.second.low; b <= now.second.high; ++b, cell += states)
            {
                const uint32_t toB = std::min(b + lost[1], next.second.high);
                if (toA >= next.first.low && toB >= next.second.low)
                {
                    const size_t to =
                        (toA - next.first.low) * next.second.GetSize() + toB - next.second.low;
                    AddProduct(cell, matrix.data(), states, &m_sum[to * states]);
                }
            }
        }
    }

    void MoveSumTo(Weights& weights)
    {
        weights.swap(m_sum);
        m_sum.clear();
    }

    const Layout& m_layout;
    const PathChain& m_path;
    Steps m_steps;
    Weights m_all;     ///< Probability
    Weights m_open;    ///< Probability, and the first packet of the pair under way was dropped
    Weights m_counted; ///< Probability times the packets, or pairs, dropped so far
    Weights m_sum;
};

} // namespace

ResidualLoss
ComputeResidualLoss(const Layout& layout,
                    const PathChain& path,
                    const Time& packetTime,
                    const Time& repairGap,
                    const Time& voiceGap)
{
    if (!packetTime.IsStrictlyPositive() || repairGap.IsStrictlyNegative() ||
        voiceGap.IsStrictlyNegative())
    {
        Reject("the packet time is ",
               FormatTime(packetTime),
               " and the gaps are ",
               FormatTime(repairGap),
               " and ",
               FormatTime(voiceGap),
               ", but the first must be positive and the others not negative");
    }
    const WireOrder order(layout);
    // Equal gaps let more steps be shared.
    Recursion recursion(layout,
                        path,
                        path.HasTimeClock() ? order.GetGaps(packetTime.GetTimeStep(),
                                                            repairGap.GetTimeStep(),
                                                            voiceGap.GetTimeStep())
                                            : std::vector<int64_t>{0});
    double lost = 0;
    double pairs = 0;
    for (const Tally& tally : order.GetTallies())
    {
        (tally.pairs ? pairs : lost) += recursion.Run(tally);
    }
    const double loss = lost / layout.data / layout.depth;
    if (loss < LEAST_LOSS)
    {
        return {0, 1};
    }
    if (loss > 1 - 1e-12) // Rounding would decide the runs
    {
        return {std::min(loss, 1.0), 1};
    }
    const double runs = std::max(lost - pairs, lost * std::numeric_limits<double>::epsilon());
    return {loss, lost / runs * (1 - loss)};
}

ResidualLoss
ComputeInBandLoss(const ResidualLoss& bare, const ResidualLoss& copied, double share)
{
    // A copy can restore only the last packet of a run. So the loss, and the number of runs too,
    // are those of one case or the other, by whether that packet has a copy.
    const auto mix = [share](double without, double with) {
        return without + share * (with - without);
    };
    const auto countRuns = [](const ResidualLoss& left) {
        return left.loss * (1 - left.loss) / left.burstRatio;
    };
    const double loss = mix(bare.loss, copied.loss);
    const double runs = mix(countRuns(bare), countRuns(copied));
    return {loss, runs > 0 ? loss * (1 - loss) / runs : 1, std::max(bare.loss - loss, 0.0)};
}

CodecInfo
WithCopiesPlayed(CodecInfo codec, const ResidualLoss& residual)
{
    codec.copyLoss = codec.copyHarm * residual.inBand;
    return codec;
}

double
EstimateExactCost(const Layout& layout, const PathChain& path)
{
    double cells = 0;
    double walked = 0;
    std::set<size_t> strides;
    for (const Tally& tally : WireOrder(layout).GetTallies())
    {
        Windows windows(layout, tally);
        const double tables = tally.twoBlocks && layout.depth == 1 ? 1 : 2.5;
        size_t position = tally.packets.front().position;
        for (const TallyPacket& packet : tally.packets)
        {
            cells += tables * static_cast<double>(windows.GetCells());
            windows.Advance(packet);
            strides.insert(packet.position - position);
            walked += static_cast<double>(packet.position - position);
            position = packet.position;
        }
    }
    // On the time clock, strides of one length differ in where the repair packets fall.
    const double products = std::accumulate(strides.begin(), strides.end(), 0.0) *
                            (path.HasTimeClock() && !layout.inside ? layout.depth + 1 : 1);
    const auto states = static_cast<double>(path.GetStateCount());
    constexpr double OVERHEAD = 4; // Of finding a cell or a gap
    return 2 * (cells + std::min(products, walked) * states) * (states * states + OVERHEAD) +
           OVERHEAD * walked;
}

} // namespace ns3::voip
