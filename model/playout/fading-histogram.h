// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_FADING_HISTOGRAM_H
#define VOIP_FADING_HISTOGRAM_H

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

namespace ns3::voip
{

/// The shares of recent delays in buckets of 20 ms, up to 2 s. Each new delay takes weight from the
/// earlier ones; while there are few it takes more, so that the first does not rule for long.
class FadingHistogram
{
  public:
    static constexpr int64_t BUCKET_NS = 20'000'000;

    /// Leaves out a delay that is beyond the last bucket.
    /// @param forget the weight that the earlier delays keep, once there are many
    void Add(int64_t ns, double forget)
    {
        const auto bucket = static_cast<size_t>(ns / BUCKET_NS);
        if (bucket >= m_shares.size())
        {
            return;
        }
        const double keep = std::clamp(1 - 2 / (m_count + 1), 0.0, forget);
        ++m_count;
        m_used = std::max(m_used, bucket + 1);
        for (size_t i = 0; i < m_used; ++i)
        {
            m_shares[i] *= keep;
        }
        m_shares[bucket] += 1 - keep;
    }

    /// @return the number of buckets up to the highest that has had a delay
    size_t GetUsed() const
    {
        return m_used;
    }

    double GetShare(size_t bucket) const
    {
        return m_shares[bucket];
    }

    /// @return the end of the first bucket that, with those below it, holds @p quantile
    int64_t GetQuantile(double quantile) const
    {
        double covered = m_shares[0];
        size_t buckets = 1;
        while (covered < quantile - 1e-12 && buckets < m_used)
        {
            covered += m_shares[buckets++];
        }
        return static_cast<int64_t>(buckets) * BUCKET_NS;
    }

  private:
    std::array<double, 100> m_shares{};
    size_t m_used{0};
    double m_count{0};
};

} // namespace ns3::voip

#endif // VOIP_FADING_HISTOGRAM_H
