// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_WEBRTC_ESTIMATORS_H
#define VOIP_WEBRTC_ESTIMATORS_H

// What NetEq knows of its path and its buffer; see doc/models/playout.rst. Times are in ns.

#include "fading-histogram.h"

#include <cstdint>
#include <deque>
#include <optional>

namespace ns3::voip
{

/// Measures each packet's delay from the fastest packet of the last 2 s of speech.
class RelativeDelay
{
  public:
    /// @return the delay of this packet, which is not negative
    int64_t Add(int64_t mediaTime, int64_t transit);

  private:
    struct Arrival
    {
        int64_t mediaTime;
        int64_t transit;
    };

    std::deque<Arrival> m_fastest; ///< The fastest packet, and then those that will succeed it
};

/// Finds the buffer that would have run empty in only a small share of the recent half seconds.
class UnderrunEstimator
{
  public:
    UnderrunEstimator(double quantile, double forget)
        : m_quantile(quantile),
          m_forget(forget)
    {
    }

    /// Takes a packet that has come in order.
    void Add(int64_t now, int64_t delay);

    /// @return 80 ms until the first half second is over
    int64_t GetTarget() const
    {
        return m_target;
    }

  private:
    double m_quantile;
    double m_forget;
    FadingHistogram m_peaks;
    std::optional<int64_t> m_intervalStart;
    int64_t m_peak{0};
    int64_t m_target{4 * FadingHistogram::BUCKET_NS};
};

/// Finds the buffer that is worth its delay for the packets that come out of order, at a price of
/// 20 ms for each 1 % of all packets.
class ReorderEstimator
{
  public:
    /// @param delay 0 for a packet that has come in order
    void Add(int64_t delay);

    /// @param base the delay that the buffer has anyway, and so costs nothing
    int64_t GetTarget(int64_t base) const;

  private:
    FadingHistogram m_delays;
};

/// Smooths the amount of speech that waits, so that the buffer does not answer each packet.
class BufferLevelFilter
{
  public:
    /// Takes one tick's level. A higher @p target makes the filter slower.
    void Add(int64_t level, int64_t target);

    /// Allows at once for a change that the buffer has made itself.
    void Shift(int64_t change);

    int64_t GetLevel() const
    {
        return m_level;
    }

  private:
    int64_t m_level{0};
};

} // namespace ns3::voip

#endif // VOIP_WEBRTC_ESTIMATORS_H
