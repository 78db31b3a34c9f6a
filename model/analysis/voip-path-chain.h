// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-analysis

#ifndef VOIP_PATH_CHAIN_H
#define VOIP_PATH_CHAIN_H

#include "ns3/voip-gilbert-chain.h"

#include <vector>

namespace ns3::voip
{

/// @ingroup voip-analysis
/// The hidden Markov chain of lossy links in series. A packet-clocked link steps only for the
/// packets that reach it; a time-clocked one runs regardless.
///
/// A link without memory adds no states. Any other doubles them, except that n identical
/// time-clocked links with no packet-clocked link between them take n + 1.
class PathChain
{
  public:
    /// Probabilities at [from * GetStateCount() + to].
    using Matrix = std::vector<double>;

    static constexpr size_t MAX_STATES = 64;

    /// @param links in the order that a packet crosses them; none is a clean path
    /// @throws InputError unless Fits(links), or if a link's probabilities are out of range
    explicit PathChain(const std::vector<GilbertChain>& links);

    /// @return whether @p links need at most MAX_STATES states
    static bool Fits(const std::vector<GilbertChain>& links);

    /// @return the long-run fraction of packets lost
    double GetLoss() const;

    size_t GetStateCount() const
    {
        return m_stationary.size();
    }

    /// @return the distribution that every packet meets, however the packets are spaced
    const std::vector<double>& GetStationary() const
    {
        return m_stationary;
    }

    /// @return the probabilities that a packet arrives and leaves the chain in each state
    const Matrix& GetPass() const
    {
        return m_pass;
    }

    /// @return likewise for a packet that is lost
    const Matrix& GetDrop() const
    {
        return m_drop;
    }

    /// @return the transitions while @p gap passes without a packet
    Matrix GetIdle(const Time& gap) const;

    /// @return whether the spacing of packets matters
    bool HasTimeClock() const;

  private:
    /// Identical links, whose state is how many of them are bad.
    struct Stage
    {
        GilbertChain link;
        size_t count;
    };

    static std::vector<Stage> Lump(const std::vector<GilbertChain>& links);

    std::vector<Stage> m_stages; ///< Those with memory
    std::vector<double> m_stationary{1.0};
    Matrix m_pass{1.0};
    Matrix m_drop{0.0};
};

} // namespace ns3::voip

#endif // VOIP_PATH_CHAIN_H
