// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_SETTING_SEARCH_H
#define VOIP_SETTING_SEARCH_H

#include "voip-controller.h"

#include "ns3/voip-exact-loss.h"

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

namespace ns3::voip
{

/// The path and the playout buffer as the planner expects them to be, which is all that the choice
/// of a setting depends on.
struct Outlook
{
    /// @return whether a choice made for @p other still stands
    bool IsNear(const Outlook& other) const;

    double loss{0};
    double burstRatio{1};
    double doubt{0};    ///< The share of their predicted repairs that separate packets fail to make
    double maxRate{0};  ///< Bit/s at the IP layer
    Time delay;         ///< One way
    Time buffer;        ///< If it follows, the least that jitter needs; or else all that there is
    bool follows{true}; ///< Whether the buffer makes room for the scheme's wait for repair
};

/**
 * Finds the scheme and mode with the best predicted R, for one call.
 *
 * It tries a fixed list of schemes in each of the codec's modes. A setting's R comes from the exact
 * loss that the scheme leaves on the outlook's path, and from the delay that its repairs need. Its
 * worth is that R, less a price for its rate and its wait. The exact loss is costly to work out, so
 * the search skips a setting that could not win even if it left no loss.
 */
class SettingSearch
{
  public:
    struct Choice
    {
        size_t scheme{0}; ///< Its place in the list; 0 is none
        uint32_t mode{0};
        const Candidate* candidate{nullptr};
        double exactLoss{0}; ///< After repair, without the doubt
        Time buffer;
        double r{0};
        double worth{0}; ///< R less the prices of the rate and the wait
    };

    /// @return the length of the list of schemes
    static size_t CountSchemes();

    /// @param price points of R for each multiple of @p voiceRate, which is in bit/s
    SettingSearch(CallControl& call, const Scorer& scorer, double price, double voiceRate);

    /// @return nothing if the setting is beyond the outlook's rate, or its buffer
    std::optional<Choice> Rate(const Outlook& outlook, size_t scheme, uint32_t mode);

    /// @param best the choice to beat, if there is one
    /// @return nothing if no setting is within the outlook's rate
    std::optional<Choice> FindBest(const Outlook& outlook, std::optional<Choice> best);

  private:
    const Candidate* Describe(size_t scheme, uint32_t mode);
    const ResidualLoss& GetLoss(const Outlook& outlook, size_t scheme, const Candidate& candidate);
    double GetR(const Outlook& outlook, uint32_t mode, const ResidualLoss& left, Time wait) const;

    CallControl& m_call;
    const Scorer& m_scorer;
    double m_price;                                            ///< For each bit/s
    std::vector<std::optional<const Candidate*>> m_candidates; ///< By scheme and mode

    std::pair<double, double> m_fit{-1, -1}; ///< The loss and burst ratio of the two below
    std::optional<PathChain> m_chain;
    std::vector<std::optional<ResidualLoss>> m_losses;
};

} // namespace ns3::voip

#endif // VOIP_SETTING_SEARCH_H
