// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-scenario

#ifndef VOIP_PREDICTION_HELPER_H
#define VOIP_PREDICTION_HELPER_H

#include "ns3/voip-planner.h"

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace ns3::voip
{

struct Scenario;

/// @ingroup voip-scenario
/// The answer to "does FEC help on this path, and which?"
struct Plan
{
    size_t candidates{0};               ///< Ranked, within the rate cap
    std::vector<Prediction> ranking;    ///< The best of them, best first
    std::vector<Prediction> frontier;   ///< The best at each bit rate, by rising rate
    std::optional<Prediction> baseline; ///< The best without FEC
    size_t misfits{0};                  ///< Left out for PredictionHelper::FindMisfit
    bool ratesKept{false}; ///< Other rates were not tried, as too many would have to be simulated
    bool triedFec{true};   ///< At least one candidate has FEC
};

/// @ingroup voip-scenario
/// `voip-fec predict` and `voip-fec plan`. Where there is no exact form it simulates, which needs
/// a simulator with no nodes in it. Bad input throws InputError.
struct PredictionHelper
{
    static constexpr uint32_t MAX_LINKS = 255;

    /// Takes the route of the scenario's first call as the path, with its loss, IP version and
    /// playout buffer. It builds the topology, which needs a simulator with no nodes in it.
    /// @throws InputError if the scenario has anything that prediction would have to leave out
    void SetPath(const Scenario& scenario);

    /// Sets the margin or the buffer from a policy, written as for --playout.
    /// @throws InputError if its wait cannot be known without simulating
    void SetPlayout(const std::string& spec);

    /// @return why the path cannot bring all of @p candidate's packets in time, as prediction
    /// assumes; or else nothing
    std::string FindMisfit(const Candidate& candidate) const;

    /// @return the path as it will be assumed, in a sentence
    std::string DescribePath() const;

    Prediction Predict(const std::string& codec, const std::string& fec) const;

    /// As Predict, but always by simulation.
    Prediction Simulate(const std::string& codec, const std::string& fec) const;

    /// @return Predictor::DescribeAsDavid
    Record PredictAsDavid(const std::string& codec, const std::string& fec) const;

    /// @param codecs each is tried at several packet times and, for Opus, rates, unless it names
    /// one
    /// @param schemes "none" is always added
    /// @param maxRate bit/s at the IP layer
    /// @param top how many choices the ranking holds
    Plan MakePlan(const std::vector<std::string>& codecs,
                  std::vector<std::string> schemes,
                  double maxRate,
                  size_t top) const;

    std::vector<std::string> losses; ///< A spec for each link in series, as for --loss
    Time delay;                      ///< Of the network, one way
    Time margin;                     ///< What the playout buffer adds to the wait for repair
    double linkRate{0};              ///< See PathModel
    bool ipv6{false};
    uint64_t packets{200000}; ///< Voice packets in a simulation
    Scorer scorer;
    double secondsPerByte{0};     ///< See PathModel
    std::optional<Time> buffer{}; ///< See PathModel
    size_t links{
        0}; ///< With those that lose nothing, for DescribePath; 0 for as many as have a loss
    uint32_t queuePackets{UINT32_MAX}; ///< The least that a queue on the way holds
    uint32_t queueBytes{UINT32_MAX};   ///< Likewise
};

} // namespace ns3::voip

#endif // VOIP_PREDICTION_HELPER_H
