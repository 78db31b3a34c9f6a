// SPDX-License-Identifier: GPL-2.0-only

#include "voip-gilbert-fit.h"

#include "ns3/voip-input-error.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <iomanip>
#include <utility>
#include <vector>

namespace ns3::voip
{

namespace
{

using Transitions = GilbertChain::Matrix;
using Vector = std::array<double, 2>;

/// No probability comes closer to 0 or 1, so that no piece of a trace underflows.
constexpr double TINY = 1e-9;

Vector
Multiply(const Vector& a, const Transitions& b)
{
    return {a[0] * b[0][0] + a[1] * b[1][0], a[0] * b[0][1] + a[1] * b[1][1]};
}

Transitions
Multiply(const Transitions& a, const Transitions& b)
{
    return {Multiply(a[0], b), Multiply(a[1], b)};
}

Transitions
Transpose(const Transitions& a)
{
    return {{{a[0][0], a[1][0]}, {a[0][1], a[1][1]}}};
}

void
Add(Transitions& sum, const Transitions& term)
{
    sum = {{{sum[0][0] + term[0][0], sum[0][1] + term[0][1]},
            {sum[1][0] + term[1][0], sum[1][1] + term[1][1]}}};
}

double
Bound(double probability)
{
    return std::isnan(probability) ? TINY : std::clamp(probability, TINY, 1 - TINY);
}

struct Fit
{
    GilbertChain chain;
    double logLikelihood{-HUGE_VAL};
};

/// Baum-Welch over pieces instead of packets. A piece is a run of arrivals, with the loss that ends
/// it if there is one, so a pass costs about one step for each loss.
class BaumWelch
{
  public:
    explicit BaumWelch(const Trace& trace)
    {
        uint8_t run = 0;
        for (const Trace::Sample& sample : trace.samples)
        {
            if (sample.IsLost() || ++run == LONGEST)
            {
                m_pieces.push_back(sample.IsLost() ? WITH_LOSS + run : run);
                run = 0;
            }
        }
        m_pieces.push_back(run);
        m_forward.resize(m_pieces.size());
    }

    /// @param work bounds the pieces visited, though there are always a few passes
    Fit Improve(GilbertChain chain, size_t work)
    {
        Fit fit;
        for (size_t left = std::clamp<size_t>(work / m_pieces.size(), 10, work / 5000); left > 0;
             --left)
        {
            const double last = fit.logLikelihood;
            fit = {chain, Evaluate(chain)};
            if (std::abs(fit.logLikelihood - last) < 1e-5)
            {
                break;
            }
            chain = Maximize(CountSteps());
        }
        return fit;
    }

    /// The forward pass. @return the log-likelihood
    double Evaluate(const GilbertChain& chain)
    {
        const double p = Bound(chain.p);
        const double r = Bound(chain.r);
        const Transitions moves{{{1 - p, p}, {r, 1 - r}}};
        const double good = Bound(chain.goodLoss);
        const double bad = Bound(chain.badLoss);
        m_steps = {Multiply(moves, {{{1 - good, 0}, {0, 1 - bad}}}),
                   Multiply(moves, {{{good, 0}, {0, bad}}})};
        for (size_t run = 0; run <= LONGEST; ++run)
        {
            m_table[run] =
                run == 0 ? Transitions{{{1, 0}, {0, 1}}} : Multiply(m_table[run - 1], m_steps[0]);
            m_table[WITH_LOSS + run] = Multiply(m_table[run], m_steps[1]);
        }
        Vector state{r / (p + r), p / (p + r)};
        double logLikelihood = 0;
        for (size_t i = 0; i < m_pieces.size(); ++i)
        {
            m_forward[i] = state;
            state = Multiply(state, m_table[m_pieces[i]]);
            const double sum = state[0] + state[1];
            state = {state[0] / sum, state[1] / sum};
            logLikelihood += std::log(sum);
        }
        return logLikelihood;
    }

  private:
    static constexpr uint8_t LONGEST = 30;
    static constexpr uint8_t WITH_LOSS = LONGEST + 1;
    using Table = std::array<Transitions, size_t{2} * WITH_LOSS>;
    using Steps = std::array<Transitions, 2>; ///< By [lost][from][to]

    /// The backward pass. A step's expected count is its probability times the log-likelihood's
    /// derivative by it, which is found for each kind of piece and then by the chain rule.
    Steps CountSteps() const
    {
        Table slopes{};
        Vector future{1, 1};
        for (size_t i = m_pieces.size(); i-- > 0;)
        {
            const Vector& past = m_forward[i];
            const Vector rest = Multiply(future, Transpose(m_table[m_pieces[i]]));
            const double scale = 1 / (past[0] * rest[0] + past[1] * rest[1]);
            future = {future[0] * scale, future[1] * scale};
            Add(slopes[m_pieces[i]],
                {{{past[0] * future[0], past[0] * future[1]},
                  {past[1] * future[0], past[1] * future[1]}}});
            future = {rest[0] * scale, rest[1] * scale};
        }
        Steps counts{};
        for (size_t run = LONGEST + 1; run-- > 0;)
        {
            Add(counts[1], Multiply(Transpose(m_table[run]), slopes[WITH_LOSS + run]));
            Add(slopes[run], Multiply(slopes[WITH_LOSS + run], Transpose(m_steps[1])));
            if (run > 0)
            {
                Add(counts[0], Multiply(Transpose(m_table[run - 1]), slopes[run]));
                Add(slopes[run - 1], Multiply(slopes[run], Transpose(m_steps[0])));
            }
        }
        for (size_t i = 0; i < 8; ++i)
        {
            counts[i / 4][i / 2 % 2][i % 2] *= m_steps[i / 4][i / 2 % 2][i % 2];
        }
        return counts;
    }

    /// The trace is closed into a ring, so that it enters each state as often as it leaves.
    /// Otherwise one that ends in a long fade would give a chain that stays bad for ever.
    static GilbertChain Maximize(const Steps& counts)
    {
        Transitions all = counts[0];
        Add(all, counts[1]);
        const Vector visits = Multiply(Vector{1, 1}, all);
        const Vector losses = Multiply(Vector{1, 1}, counts[1]);
        const double fades = std::max(all[0][1], all[1][0]);
        return {PACKET_CLOCK,
                Bound(fades / visits[0]),
                Bound(fades / visits[1]),
                Bound(losses[1] / visits[1]),
                Bound(losses[0] / visits[0])};
    }

    std::vector<uint8_t> m_pieces;
    std::vector<Vector> m_forward; ///< The state before each piece, given the packets before it
    Steps m_steps{};
    Table m_table{};
};

Fit
FitHidden(BaumWelch& search, double loss)
{
    // The likelihood has local maxima, so short, middling and long fades are each tried first.
    Fit best;
    for (const double r : {0.4, 0.05, 0.003})
    {
        const double bad = loss + (1 - loss) * (r > 0.1 ? 0.8 : std::min(0.5, 10 * loss));
        const double share = loss / 2 / (bad - loss / 2);
        const Fit fit =
            search.Improve({PACKET_CLOCK, Bound(r * share / (1 - share)), r, bad, loss / 2},
                           1000000);
        best = fit.logLikelihood > best.logLikelihood ? fit : best;
    }
    best = search.Improve(best.chain, 20000000);
    if (best.chain.badLoss < best.chain.goodLoss)
    {
        std::swap(best.chain.p, best.chain.r);
        std::swap(best.chain.badLoss, best.chain.goodLoss);
    }
    return best;
}

std::string
Percent(double fraction)
{
    return Concat(std::setprecision(5), fraction < 10 * TINY ? 0 : 100 * fraction, "%");
}

} // namespace

GilbertChain
FitGilbertElliott(const Trace& trace)
{
    double lost = 0;
    double runs = 0;
    bool lastLost = !trace.samples.empty() && trace.samples.back().IsLost(); // A ring, as above
    for (const Trace::Sample& sample : trace.samples)
    {
        lost += sample.IsLost() ? 1 : 0;
        runs += sample.IsLost() && !lastLost ? 1 : 0;
        lastLost = sample.IsLost();
    }
    const auto total = static_cast<double>(trace.samples.size());
    const double loss = lost > 0 ? lost / total : 0;
    const GilbertChain random{PACKET_CLOCK, loss, 1 - loss};
    if (runs == 0)
    {
        return random;
    }
    const GilbertChain gilbert{PACKET_CLOCK, runs / (total - lost), runs / lost};
    BaumWelch search(trace);
    const double price = std::log(total) / 2; // Of a parameter
    const Fit fits[] = {{random, search.Evaluate(random) - price},
                        {gilbert, search.Evaluate(gilbert) - 2 * price}};
    const Fit& simple = fits[fits[1].logLikelihood > fits[0].logLikelihood ? 1 : 0];
    const Fit hidden = FitHidden(search, loss);
    return hidden.logLikelihood - 4 * price > simple.logLikelihood ? hidden.chain : simple.chain;
}

std::string
GetLossKind(const GilbertChain& chain)
{
    if (chain.badLoss != 1 || chain.goodLoss != 0)
    {
        return "gilbert-elliott";
    }
    return std::abs(chain.p + chain.r - 1) < TINY ? "random" : "gilbert";
}

std::string
FormatLoss(const GilbertChain& chain)
{
    const std::string kind = GetLossKind(chain);
    if (kind == "random")
    {
        return chain.p == 0 ? "none" : "random:loss=" + Percent(chain.p);
    }
    // Near either limit, rounding could give a loss and a burst that no chain has.
    if (kind == "gilbert" && chain.p < 0.9 && chain.GetLoss() < 0.99)
    {
        return Concat("gilbert:loss=",
                      Percent(chain.GetLoss()),
                      ",burst=",
                      std::setprecision(5),
                      1 / chain.r);
    }
    return Concat("gilbert-elliott:p=",
                  Percent(chain.p),
                  ",r=",
                  Percent(chain.r),
                  ",bad-loss=",
                  Percent(chain.badLoss),
                  ",good-loss=",
                  Percent(chain.goodLoss));
}

std::string
FormatNetem(const GilbertChain& chain)
{
    if (GetLossKind(chain) == "random")
    {
        return "loss random " + Percent(chain.p);
    }
    return Concat("loss gemodel ",
                  Percent(chain.p),
                  " ",
                  Percent(chain.r),
                  " ",
                  Percent(chain.badLoss),
                  " ",
                  Percent(chain.goodLoss));
}

} // namespace ns3::voip
