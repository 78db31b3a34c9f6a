// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_SETTING_SEARCH_H
#define VOIP_SETTING_SEARCH_H

#include "parity-loss.h"
#include "voip-controller.h"

#include "ns3/voip-encoder-model.h"

#include <cstdint>
#include <optional>
#include <vector>

namespace ns3::voip
{

/// The path and the playout buffer as the planner expects them to be, which is all that the choice
/// of a setting depends on.
struct Outlook
{
    /// @return whether a choice made for @p other still stands
    bool IsNear(const Outlook& other) const;

    VoiceChain chain;
    double maxRate{0};  ///< For the scheme, in bit/s at the IP layer
    Time delay;         ///< One way
    Time buffer;        ///< If it follows, what it adds to the wait for jitter; or else all of it
    bool follows{true}; ///< Whether the buffer makes room for the scheme's wait for repair
    Time resendWait;    ///< Zero without retransmission
    Time leastWait;     ///< That a buffer which follows is asked for, whatever the scheme
    /// Nothing has been lost yet, so protection may cost rate, but neither delay nor the mode
    bool precaution{false};
};

/**
 * Finds the scheme and mode with the best predicted R, for one call.
 *
 * It tries the schemes of GetSchemeMenu in each of the codec's modes. A setting's R comes from the
 * loss that the scheme and any resends leave on the outlook's path, and from the delay that its
 * repairs need. Its worth is that R, less a price for its rate. The loss is costly to work out, so
 * the search skips a setting that could not win even if it left none.
 */
class SettingSearch
{
  public:
    struct Choice
    {
        size_t scheme{0}; ///< Its place in the menu
        uint32_t mode{0};
        const Candidate* candidate{nullptr};
        double loss{0}; ///< After repair
        Time buffer;
        double r{0};
        double worth{0}; ///< R less the price of the rate
    };

    /// @param price points of R for each multiple of @p voiceRate, which is in bit/s
    SettingSearch(CallControl& call, const Scorer& scorer, double price, double voiceRate);

    /// @return nothing if the setting is beyond the outlook's rate, or its buffer
    std::optional<Choice> Rate(const Outlook& outlook, size_t scheme, uint32_t mode);

    /// @param best the choice to beat, if there is one
    /// @return nothing if no setting is within the outlook's rate
    std::optional<Choice> FindBest(const Outlook& outlook, std::optional<Choice> best);

  private:
    /// Rates a setting without building it, unless its loss needs that. The candidate is not set,
    /// and the worth is an upper bound.
    std::optional<Choice> Sketch(const Outlook& outlook, size_t scheme, uint32_t mode);

    /// Builds the setting of @p sketch, and prices its true rate.
    std::optional<Choice> Complete(const Outlook& outlook, Choice sketch);

    const Candidate* Describe(size_t scheme, uint32_t mode);
    double GetLeastRate(size_t scheme, uint32_t mode) const;
    std::optional<ResidualLoss> GetLoss(const VoiceChain& chain, size_t scheme, uint32_t mode);
    double GetR(const Outlook& outlook,
                const CodecInfo& codec,
                const ResidualLoss& left,
                Time buffer) const;

    CallControl& m_call;
    const Scorer& m_scorer;
    double m_price; ///< For each bit/s
    Time m_packetTime;
    double m_packetRate;
    std::vector<EncoderModel::Means> m_least;                  ///< What each mode sends at least
    std::vector<std::optional<const Candidate*>> m_candidates; ///< By scheme and mode

    VoiceChain m_chain{-1}; ///< That the two below are for
    std::optional<PathChain> m_path;
    std::vector<std::optional<ResidualLoss>> m_losses; ///< By scheme
};

} // namespace ns3::voip

#endif // VOIP_SETTING_SEARCH_H
