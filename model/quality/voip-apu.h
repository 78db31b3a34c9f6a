// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-quality

#ifndef VOIP_APU_H
#define VOIP_APU_H

// The APU score of Assem, Malone, Dunne and O'Sullivan: delay and listening MOS are each
// Acceptable, Poor or Unacceptable, and each of the nine states has a rank.

#include "ns3/nstime.h"

#include <array>
#include <cstdint>
#include <string>

namespace ns3::voip
{

/// @ingroup voip-quality
/// From best to worst.
enum class ApuBand
{
    ACCEPTABLE,
    POOR,
    UNACCEPTABLE,
};

/// @return ACCEPTABLE up to 150 ms, POOR up to 400 ms
ApuBand GetDelayBand(const Time& mouthToEar);

/// @ingroup voip-quality
/// Where a codec's bands of listening MOS begin.
struct MosBands
{
    /// @return equal thirds from 1 to @p bestMos
    static MosBands FromBest(double bestMos);

    /// A MOS of 1 is UNACCEPTABLE for every codec.
    ApuBand GetBand(double mos) const;

    double acceptable{0};
    double poor{0};
};

/// @ingroup voip-quality
struct ApuState
{
    /// @throws InputError unless @p text is two of the letters A, P and U
    static ApuState Parse(const std::string& text);

    /// @return the delay's letter, then the MOS's: "PA"
    std::string ToString() const;

    ApuBand delay{ApuBand::UNACCEPTABLE};
    ApuBand mos{ApuBand::UNACCEPTABLE};
};

/// @ingroup voip-quality
/// The score of each state; higher is better.
class ApuTable
{
  public:
    /// Replaces the scores that @p text names, as in "UA=3,AU=5". Scores are from 0 to 1000.
    /// @throws InputError, changing nothing
    void Set(const std::string& text);

    uint32_t GetScore(ApuState state) const;

    /// @return whether added protection may take a call from one state to the other: it cannot
    ///         improve the delay band, and must not lower the score
    bool IsValidMove(ApuState from, ApuState to) const;

    /// @return all nine scores, as Set reads them
    std::string ToString() const;

  private:
    /// AA, AP, AU, PA and so on. The paper's text gives 9, 8, 7, 6 and 1; the rest is assumed.
    std::array<uint32_t, 9> m_scores{9, 7, 3, 8, 6, 2, 5, 4, 1};
};

} // namespace ns3::voip

#endif // VOIP_APU_H
