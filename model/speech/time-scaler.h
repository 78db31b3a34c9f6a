// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_TIME_SCALER_H
#define VOIP_TIME_SCALER_H

#include <cstddef>
#include <cstdint>
#include <vector>

namespace ns3::voip
{

/**
 * Makes a stream of speech longer or shorter without changing its pitch, by repeating or dropping
 * whole pitch periods under a cross-fade.
 *
 * A buffer asks for a few ms at a time, which is less than a period. So the scaler keeps a debt,
 * and pays it where a splice is hard to hear: in a steady vowel, or where it is quiet. The larger
 * the debt, the less choosy it is, which keeps the sound within about 30 ms of where it should be.
 */
class TimeScaler
{
  public:
    /// @param rate samples a second
    explicit TimeScaler(uint32_t rate);

    /// Adds to the debt: positive for a longer sound.
    void Ask(int64_t samples);

    /// @return the debt, which the caller pays by a longer or shorter silence
    int64_t TakeDebt();

    /// @return whether it holds no sound, and owes too little to splice
    bool IsIdle() const;

    void Add(const std::vector<int16_t>& samples);

    /// @return how many of the samples held are final
    size_t GetReady() const
    {
        return m_cursor;
    }

    size_t GetHeld() const
    {
        return m_held.size();
    }

    /// Hands over the oldest @p count samples, final or not.
    std::vector<int16_t> Take(size_t count);

  private:
    struct Match
    {
        size_t lag{0};
        double likeness{-1}; ///< 1 if the two stretches of sound are the same, 0 if unrelated
        double power{0};
    };

    /// Compares the sound at the cursor with that @p lag samples on.
    Match Compare(size_t lag) const;

    /// @return the lag that is best to splice at, of those that would lower the debt
    Match FindMatch() const;

    void Splice(size_t lag);

    size_t m_stride;   ///< Comparisons need no more than 8,000 samples a second
    size_t m_shortest; ///< Pitch period, in samples as are the next two
    size_t m_longest;
    size_t m_fade;
    std::vector<int16_t> m_held;
    size_t m_cursor{0}; ///< Where the next splice may start
    int64_t m_debt{0};
    double m_loudest{0}; ///< The greatest power lately
};

} // namespace ns3::voip

#endif // VOIP_TIME_SCALER_H
