// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-scenario

#ifndef VOIP_SCENARIO_H
#define VOIP_SCENARIO_H

#include "ns3/voip-monitor.h"

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>

namespace ns3::voip
{

class LinkFecHelper;
struct Schedule;
class TraceReplay;

/// @ingroup voip-scenario
/// The simulation behind `voip-fec run`: calls over a built-in topology. Each member is the
/// option of the same name.
struct Scenario
{
    static constexpr uint32_t MAX_CALLS = 10000;
    static constexpr int64_t MAX_HOURS = 24;

    /// Builds the network, runs it, and destroys the simulator, also when it throws.
    /// @throws InputError naming the option at fault
    Monitor Run() const;

    /// Throws what Run would throw for its options. It writes nothing, and simulates only the first
    /// packet of one call.
    void Check() const;

    std::string topology{"chain"};
    uint32_t calls{1};
    Time duration{Seconds(60)};
    bool duplex{false};
    bool ipv6{false};
    std::string codec{"g711"};
    std::string talk{"continuous"};
    std::string fec{"none"};
    std::string loss{"none"};
    std::string jitter{"none"};
    std::string lossyLinks{"all"};
    std::shared_ptr<const Schedule> schedule;
    std::shared_ptr<const TraceReplay> trace; ///< It changes neither the topology nor the duration
    std::string playout{DEFAULT_PLAYOUT};
    std::map<std::string, std::string> scoring; ///< For Scorer::Set
    std::string control{"none"};
    bool retransmit{false};
    bool rtcp{false};
    std::optional<Time> reportInterval;
    std::string maxRate; ///< Empty for no limit
    std::string speech;
    bool vad{true};
    std::string conceal{"codec"};
    std::string heard;
    std::string lostAudio;
    std::string spoken;
    std::string linkFec{"none"};
    std::string fecLinks{"all"};
    bool hops{false};
    std::string pcap;
    bool spurts{false};
    bool packetLog{false};
    bool decisions{false};

    /// Called before the run if links have FEC, to reach their counts and trace sources.
    std::function<void(const LinkFecHelper&)> linkFecInstalled;

    /// Called now and then with the fraction done. It may throw, to end the run.
    std::function<void(double)> progress;

    /// Called with each thing assumed about the network, its path or the speech: before the run, or
    /// after it for what the network has shown only then.
    std::function<void(const std::string&)> note;

    /// Called after the run with each artefact of simulation that it has shown. The calls concerned
    /// have the same text among their warnings.
    std::function<void(const std::string&)> warn;

    Time sendJitter;
    double clockDrift{0}; ///< Parts per million
    std::string pcapFormat{"ethernet"};
};

} // namespace ns3::voip

#endif // VOIP_SCENARIO_H
