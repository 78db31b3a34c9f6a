// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-analysis

#ifndef VOIP_PLANNER_H
#define VOIP_PLANNER_H

#include "voip-predictor.h"

#include <cstdint>
#include <string>
#include <vector>

namespace ns3::voip
{

/// @ingroup voip-analysis
/// Ranks codecs, packet times and schemes for a path.
class Planner
{
  public:
    struct Choice
    {
        const Candidate* candidate;
        ResidualLoss residual;
        double r;
    };

    /// @return the codecs tried by default. The two bands' scores do not compare.
    static std::vector<std::string> GetCodecs(bool wideband);

    /// @return the schemes tried by default, all of which have an exact form
    static std::vector<std::string> GetSchemes();

    /// @return @p codec at each usual packet time that it has, unless it names one itself
    static std::vector<std::string> VaryPacketTime(const std::string& codec);

    /// @return @p codec at each of its usual rates, if it takes any rate and names none itself
    static std::vector<std::string> VaryRate(const std::string& codec);

    /// Takes every codec with every scheme that can protect it within @p maxWait.
    /// @param overhead bytes of IP and UDP header on each packet
    /// @throws InputError for a bad spec, or for codecs of both bands
    Planner(const std::vector<std::string>& codecs,
            const std::vector<std::string>& schemes,
            uint32_t overhead,
            const Time& maxWait);

    const std::vector<Candidate>& GetCandidates() const
    {
        return m_candidates;
    }

    /// @param maxRate bit/s at the IP layer
    /// @param inexact receives the candidates within @p maxRate that have no exact form
    /// @return the others within @p maxRate, sorted as by Sort
    std::vector<Choice> Rank(const Predictor& predictor,
                             double maxRate,
                             std::vector<const Candidate*>* inexact = nullptr) const;

    /// Puts the best R first; among equals, the lower rate and then the shorter wait.
    static void Sort(std::vector<Choice>& choices);

    /// @return the choices that beat every one with a lower rate, by rising rate
    static std::vector<Choice> GetFrontier(const std::vector<Choice>& ranked);

  private:
    std::vector<Candidate> m_candidates; ///< Those of one scheme stand together
};

} // namespace ns3::voip

#endif // VOIP_PLANNER_H
