// SPDX-License-Identifier: GPL-2.0-only

#include "voip-david.h"

#include "ns3/voip-input-error.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace ns3::voip
{

namespace
{

constexpr uint32_t MAX_PACKETS = 255;

/// A table, as Theorem 3 needs some 100,000 of them for a large block.
double
Choose(size_t n, size_t k)
{
    static const auto triangle = [] {
        std::vector<std::vector<double>> rows;
        for (size_t row = 0; row <= MAX_PACKETS; ++row)
        {
            rows.emplace_back(row + 1, 1.0);
            for (size_t i = 1; i < row; ++i)
            {
                rows[row][i] = rows[row - 1][i - 1] + rows[row - 1][i];
            }
        }
        return rows;
    }();
    return k > n ? 0 : triangle[n][k];
}

/// @return the ways to cut @p packets into @p runs, none empty
double
CountCuts(size_t packets, size_t runs)
{
    if (packets == 0 || runs == 0)
    {
        return packets == runs ? 1 : 0;
    }
    return Choose(packets - 1, runs - 1);
}

/// @return at [i], the probability that i of @p n packets are dropped
std::vector<double>
GetBinomial(uint32_t n, double p)
{
    std::vector<double> terms;
    for (uint32_t i = 0; i <= n; ++i)
    {
        terms.push_back(std::exp(std::log(Choose(n, i)) + (i > 0 ? i * std::log(p) : 0) +
                                 (i < n ? (n - i) * std::log1p(-p) : 0)));
    }
    return terms;
}

/// Theorem 2, for @p lost packets in @p runs and @p recoveredEnds = s + e.
double
GetVectorProbability(const std::vector<double>& q, size_t lost, size_t runs, size_t recoveredEnds)
{
    const size_t data = q.size() - 1;
    if (lost > data || runs + recoveredEnds == 0)
    {
        return 0;
    }
    return CountCuts(data - lost, runs + recoveredEnds - 1) / Choose(data, lost) * q[lost];
}

/// Indexed by whether the last packet stays lost, of the block before and of this block.
using ByEnds = std::array<std::array<double, 2>, 2>;

/// The damaged blocks that begin a given number of runs.
struct Term
{
    ByEnds probability{};
    ByEnds lost{}; ///< Probability times packets lost
};

/// @return the terms by the number of runs begun
std::vector<Term>
GetTerms(const std::vector<double>& q)
{
    std::vector<Term> terms(q.size() / 2 + 1);
    for (size_t lost = 1; lost < q.size(); ++lost)
    {
        for (size_t runs = 1; runs <= std::min(lost, q.size() - lost); ++runs)
        {
            for (const size_t first : {0, 1})
            {
                for (const size_t last : {0, 1})
                {
                    const double probability =
                        CountCuts(lost, runs) *
                        GetVectorProbability(q, lost, runs, 2 - first - last);
                    for (const size_t before : {0, 1})
                    {
                        Term& term = terms[runs - before * first];
                        term.probability[before][last] += probability;
                        term.lost[before][last] += probability * static_cast<double>(lost);
                    }
                }
            }
        }
    }
    return terms;
}

/// @return the sum over all clusters of probability times packets lost times exp(-t runs). With A
///         and H the terms weighted so, it is the first row's sum of (I - A)^-1 H (I - A)^-1.
double
SumClusters(const std::vector<Term>& terms, double clean, double t)
{
    ByEnds a{};
    ByEnds h{};
    std::array<double, 2> leak{clean, clean}; // 1 less each row of A, found without subtracting
    const double decay = std::exp(-t);
    const double decayed = -std::expm1(-t);
    double weight = 1;
    double rest = 0;
    for (const Term& term : terms)
    {
        for (const size_t i : {0, 1})
        {
            for (const size_t j : {0, 1})
            {
                a[i][j] += weight * term.probability[i][j];
                h[i][j] += weight * term.lost[i][j];
                leak[i] += rest * term.probability[i][j];
            }
        }
        rest += weight * decayed;
        weight *= decay;
    }
    const double determinant = a[0][1] * leak[1] + a[1][0] * leak[0] + leak[0] * leak[1];
    const std::array<double, 2> left{a[1][0] + leak[1], a[0][1]};
    const std::array<double, 2> right{a[0][1] + a[1][0] + leak[1], a[0][1] + a[1][0] + leak[0]};
    return (left[0] * (h[0][0] * right[0] + h[0][1] * right[1]) +
            left[1] * (h[1][0] * right[0] + h[1][1] * right[1])) /
           determinant / determinant;
}

} // namespace

std::vector<double>
ComputeDavidQ(uint32_t data, uint32_t parity, double p)
{
    if (data < 1 || data > MAX_PACKETS || parity > MAX_PACKETS || std::isnan(p) || p < 0 || p > 1)
    {
        Reject("David's theorems take 1 to 255 voice packets, 0 to 255 repair packets and a loss "
               "from 0 to 1, not ",
               data,
               ", ",
               parity,
               " and ",
               p);
    }
    std::vector<double> q = GetBinomial(data, p);
    const std::vector<double> repairs = GetBinomial(parity, p);
    for (uint32_t i = 1; i <= std::min(data, parity); ++i)
    {
        const auto tooMany = repairs.end() - i;
        q[0] += q[i] * std::accumulate(repairs.begin(), tooMany, 0.0);
        q[i] *= std::accumulate(tooMany, repairs.end(), 0.0);
    }
    return q;
}

double
ComputeDavidProbability(uint32_t data, uint32_t parity, double p, const LossVector& vector)
{
    const std::vector<double> q = ComputeDavidQ(data, parity, p);
    const auto& runs = vector.runs;
    if (std::find(runs.begin(), runs.end(), 0U) != runs.end())
    {
        return 0;
    }
    return GetVectorProbability(q,
                                std::accumulate(runs.begin(), runs.end(), size_t{0}),
                                runs.size(),
                                (vector.firstRecovered ? 1 : 0) + (vector.lastRecovered ? 1 : 0));
}

DavidResult
ComputeDavid(uint32_t data, uint32_t parity, double p)
{
    const std::vector<double> q = ComputeDavidQ(data, parity, p);
    double lost = 0;
    double recovered = 0;
    double begun = 0; // Runs that begin inside a block
    for (uint32_t i = 0; i <= data; ++i)
    {
        lost += i * q[i];
        recovered += (data - i) * q[i];
        begun += q[i] * i * (data - i) / data;
    }
    const double loss = std::min(lost / data, 1.0);
    const double kept = recovered / data;
    if (loss < 1e-250 || kept == 0)
    {
        return {kept == 0 ? 1.0 : 0.0, 1};
    }
    const double runs = begun + loss * kept;
    if (q[0] < 1e-15 * runs)
    {
        return {loss, lost / runs * kept};
    }
    // 1 / runs is the integral of exp(-t runs) over t, which makes the sum over clusters of every
    // length geometric. The trapezoidal rule in log t is exact to rounding at this step.
    constexpr double STEP = 0.25;
    const std::vector<Term> terms = GetTerms(q);
    const double start = std::log(1e-15 * q[0] / data);
    const auto nodes = static_cast<int>((std::log(50.0) - start) / STEP);
    double integral = 0;
    for (int node = 0; node <= nodes; ++node)
    {
        const double t = std::exp(start + node * STEP);
        integral += SumClusters(terms, q[0], t) * t * STEP;
    }
    const double damaged = std::accumulate(q.begin() + 1, q.end(), 0.0);
    return {loss, q[0] * integral / damaged * kept};
}

} // namespace ns3::voip
