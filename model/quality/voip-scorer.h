// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-quality

#ifndef VOIP_SCORER_H
#define VOIP_SCORER_H

#include "voip-apu.h"
#include "voip-codec.h"
#include "voip-e-model.h"
#include "voip-heard-speech.h"

#include "ns3/nstime.h"
#include "ns3/voip-record.h"

#include <cmath>
#include <cstdint>
#include <functional>
#include <string>
#include <utility>
#include <vector>

namespace ns3::voip
{

/// @ingroup voip-quality
/// How a call, or a stretch of one, sounds. The inputs are those used, after any override.
struct Score
{
    /// @return ie, bpl, r, mos, mos_listening, gob_pct, pow_pct, apu_state, apu_score, scale,
    ///         estimated, warnings and scored_burst_ratio
    Record ToRecord() const;

    /// Raises a negative R to 0, with a warning. The formula falls far below zero for a long run of
    /// loss, which would rank a call below a dead one, and outweigh many good ones in a mean.
    void Floor();

    double loss{0}; ///< A fraction
    double burstRatio{1};
    Time delay;
    double ie{0};
    double bpl{0};
    double r{0}; ///< May be negative; 0 if nothing is heard
    double mos{1};
    double mosListening{1}; ///< Without delay
    double gob{0};          ///< In percent
    double pow{0};          ///< In percent
    bool wideband{false};   ///< R and MOS do not compare with narrowband ones
    bool estimated{false};  ///< Ie, Bpl or a term that the E-model lacks is an estimate
    ApuState apu;
    std::string apuState; ///< `apu` as text: "PA"
    uint32_t apuScore{0};
    std::vector<std::string> warnings;
    EModelResult terms; ///< What the formulas give, even if nothing is heard

    /// G.107's BurstR: burstRatio, for packets of the time that Bpl holds for
    double scoredBurstRatio{1};

    double stretchCost{0}; ///< The points of R that stretched speech has cost
    double copyCost{0};    ///< Those that playing in-band copies in place of packets has cost
};

/// @ingroup voip-quality
/// Turns a codec, loss and delay into a Score, with T = Ta = delay and Tr = 2T.
class Scorer
{
  public:
    /// Points of narrowband R for each 1 % of speech stretched, in an otherwise perfect call.
    static constexpr double DEFAULT_STRETCH_COST = 0.5;

    /// Sets anything in List(). A G.107 parameter that is set here overrides the value that would
    /// come from the codec, the loss or the delay.
    /// @throws InputError, changing nothing
    void Set(const std::string& name, const std::string& text);

    /// @return each name that Set takes, with a line of help
    static std::vector<std::pair<std::string, std::string>> List();

    /// @param loss the fraction of voice packets that are lost or late
    /// @throws InputError for a loss outside 0 to 1, a burst ratio not above 0 or a negative delay
    Score Rate(const CodecInfo& codec, double loss, double burstRatio, Time mouthToEar) const;

    /// @return Rate(...).r, without building any text
    double GetR(const CodecInfo& codec, double loss, double burstRatio, Time mouthToEar) const;

    /// As Rate, for speech that was measured. R is at least 0 and allows for heavy loss, stretching
    /// and outages, and there is no warning about a burst ratio that chance explains.
    /// @param ceiling see LimitForOutages
    Score RateHeard(const CodecInfo& codec,
                    const HeardSpeech& heard,
                    Time mouthToEar,
                    double ceiling = HUGE_VAL) const;

    /// Far past G.107's 20 % of loss, the formula's R rises again as runs of the same length grow
    /// more frequent. This holds @p score at the lowest R on the way there.
    void LimitForHeavyLoss(Score& score, const CodecInfo& codec) const;

    /// G.107 has no term for speech that is played slower or faster. This takes an estimate from
    /// @p score: see doc/models/calibration.rst.
    /// @param stretched see HeardSpeech::GetStretched
    void ChargeForStretching(Score& score, const CodecInfo& codec, double stretched) const;

    /// @return as GetR, after LimitForHeavyLoss and Score::Floor
    double GetLimitedR(const CodecInfo& codec,
                       double loss,
                       double burstRatio,
                       Time mouthToEar) const;

    /// The E-model spreads loss evenly over a call, and so gives a wideband call that is all but
    /// dead an R of 45. If @p heard has an outage, this lowers @p score to at most the R of the
    /// other speech times its share of all speech, and to at most @p ceiling.
    void LimitForOutages(Score& score,
                         const CodecInfo& codec,
                         const HeardSpeech& heard,
                         double ceiling = HUGE_VAL) const;

    /// Takes back the warnings about a measured burst ratio that only chance has put past a limit.
    /// @param distance gives the standard errors between the measurement and a true ratio
    void DropChanceWarnings(Score& score,
                            const CodecInfo& codec,
                            const std::function<double(double)>& distance) const;

    /// @return whether Ie has been given, to this scorer or in @p codec. It then holds for one
    /// setting, and hides what another rate or in-band FEC would cost.
    bool HasGivenIe(const CodecInfo& codec) const;

    /// @return whether this scorer has been given Ie or Bpl, in place of every codec's own
    bool ReplacesConstants() const;

    const ApuTable& GetApuTable() const
    {
        return m_apuTable;
    }

  private:
    using Member = double EModelParameters::*;

    void SetSensitivity(const std::string& text);
    bool IsGiven(Member member) const;
    bool EstimatesBursts(const CodecInfo& codec) const;
    /// @return whether the burst ratio is converted from the codec's packet time
    bool ConvertsBursts(const CodecInfo& codec) const;
    EModelParameters GetParameters(const CodecInfo& codec,
                                   double loss,
                                   double burstRatio,
                                   Time mouthToEar) const;
    /// @return @p parameters with what the E-model lacks worked into Ie and Bpl: in-band copies,
    /// and bursts in wideband
    EModelParameters AddEstimates(EModelParameters parameters, const CodecInfo& codec) const;
    /// As AddEstimates, at the loss of LimitForHeavyLoss. @return whether that is another one
    bool AddEstimatesAtWorstLoss(EModelParameters& parameters, const CodecInfo& codec) const;
    /// Sets what follows from R, and from the R that there would be without delay.
    void SetRatings(Score& score, const CodecInfo& codec, double r, double listeningR) const;
    void WarnOfEstimates(const CodecInfo& codec, Score& score) const;
    void WarnOfSettings(const EModelParameters& parameters,
                        const CodecInfo& codec,
                        Score& score) const;

    EModelParameters m_parameters;
    std::vector<Member> m_given;
    ApuTable m_apuTable;
    double m_stretchCost{DEFAULT_STRETCH_COST};
    bool m_widebandBursts{true};
};

} // namespace ns3::voip

#endif // VOIP_SCORER_H
