// SPDX-License-Identifier: GPL-2.0-only

#include "voip-wsola.h"

#include "cross-fade.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace ns3::voip
{

namespace
{

constexpr size_t HOP_MS = 10;
constexpr size_t SEARCH_MS = 15; // The longest pitch period

/// @return the start, from @p first to @p last, of the @p size samples most like those at @p model
size_t
FindSimilar(const std::vector<int16_t>& in, size_t model, size_t size, size_t first, size_t last)
{
    // Nothing is more similar than the samples themselves, and they need no splice.
    if (first <= model && model <= last)
    {
        return model;
    }
    size_t best = first;
    double bestScore = -std::numeric_limits<double>::infinity();
    for (size_t start = first; start <= last; ++start)
    {
        int64_t product = 0;
        int64_t energy = 1;
        for (size_t i = 0; i < size; ++i)
        {
            const int64_t sample = in[start + i];
            product += sample * in[model + i];
            energy += sample * sample;
        }
        const double score = static_cast<double>(product) / std::sqrt(static_cast<double>(energy));
        if (score > bestScore)
        {
            bestScore = score;
            best = start;
        }
    }
    return best;
}

} // namespace

std::vector<int16_t>
StretchWsola(const std::vector<int16_t>& in, size_t length, uint32_t rate)
{
    if (length == in.size())
    {
        return in;
    }
    std::vector<int16_t> out(length);
    if (in.size() < 2)
    {
        std::fill(out.begin(), out.end(), in.empty() ? 0 : in[0]);
        return out;
    }

    // A short input gets short hops, which leave half of it to search in.
    const size_t hop = std::max<size_t>(1, std::min(rate * HOP_MS / 1000, in.size() / 4));
    const size_t hops = (length + hop - 1) / hop;
    const size_t search = std::min(rate * SEARCH_MS / 1000, in.size() - 2 * hop);

    // Each hop fades from what follows the last piece to the next piece. That ends near its
    // place on the stretched time axis, and a hop before the input does.
    size_t follows = 0;
    for (size_t k = 1, done = 0; k <= hops; ++k)
    {
        const size_t size = k * length / hops - done;
        size_t piece = in.size() - size;
        if (k < hops)
        {
            const size_t earliest = hop + search / 2;
            const size_t latest = in.size() - hop - (search - search / 2);
            const size_t end = std::clamp(k * in.size() / hops, earliest, latest);
            const size_t first = end - search / 2 - size;
            piece = FindSimilar(in, follows, size, first, first + search);
        }
        CrossFade(&in[follows], &in[piece], size, &out[done]);
        follows = piece + size;
        done += size;
    }
    return out;
}

} // namespace ns3::voip
