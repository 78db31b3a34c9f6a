// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_HOP_MONITOR_H
#define VOIP_HOP_MONITOR_H

#include "voip-monitor.h"
#include "voip-topology.h"

#include <array>

namespace ns3::voip
{

class HopNetwork;

enum class DropCause : uint8_t
{
    ERROR_MODEL, ///< A device's error model, or an Impairment
    QUEUE,       ///< A device's queue or a queue disc
    MAC,         ///< The MAC gave up
    NO_ROUTE,    ///< Also TTL, a link or interface that is down, and address resolution
    UNEXPLAINED,
};

/// What one call's packets met between reaching a node and reaching the next.
struct HopResult
{
    static constexpr uint32_t NONE = UINT32_MAX;
    static constexpr size_t KINDS = 3;
    static constexpr size_t CAUSES = 5;

    uint64_t GetEntered() const;
    uint64_t GetDropped() const;
    uint64_t GetDropped(DropCause cause) const;
    uint64_t GetDropped(PacketKind kind) const;

    /// Adds the counts and delays of @p other.
    void Add(const HopResult& other);

    uint32_t call{0};
    uint32_t hop{0}; ///< The fewest hops that a packet had made before it
    uint32_t fromNode{0};
    uint32_t toNode{NONE}; ///< NONE for packets dropped with no next node known
    uint32_t link{NONE};   ///< Its row in HopMonitor::GetLinks; NONE on a shared medium
    std::array<uint64_t, KINDS> entered{};                     ///< By PacketKind
    std::array<std::array<uint64_t, KINDS>, CAUSES> dropped{}; ///< By DropCause, then PacketKind
    uint64_t restored{0};     ///< Lost here but seen beyond, and so not among the dropped
    uint64_t voiceCrossed{0}; ///< Crossings by voice packets that were then received
    double delayNs{0};        ///< The sum over those
    double delayShareNs{0};   ///< That, for each voice packet that the call received
};

/// Follows calls' packets through the network, and tells where they were delayed and dropped.
/// It changes nothing in the simulation. Copies share their state, and results can be read at
/// any time, also after Simulator::Destroy.
class HopMonitor
{
  public:
    /// Watches the calls that are in @p calls now, on every node there is when the simulator
    /// next runs. @p topology gives names and places; without it, ns3::Names gives the names.
    /// @throws InputError if there is no call, or one has started
    explicit HopMonitor(const Monitor& calls, Ptr<Topology> topology = nullptr);

    /// @return the calls, with the hops as part of their tables, JSON and CSV
    Monitor GetMonitor() const;

    /// @return each call's hops, from the sender on
    std::vector<HopResult> GetResults() const;

    /// @return the same under the names that the program prints
    std::vector<Record> ToRecords() const;

    /// @return the drops of @p call by cause; no values if it is not watched
    Record GetTotals(const CallResult& call) const;

    /// @return each node's name and place, and the drops there that belong to no link
    std::vector<Record> GetNodes() const;

    /// @return each link's packets, over all calls and both ways. After the links with two ends
    ///         come the pairs of nodes that a shared medium has joined.
    std::vector<Record> GetLinks() const;

    /// @return the lists "hops", "nodes" and "links"
    Record ToRecord() const;

    /// @return each call's hops for reading; if they are many, the worst hops over all calls
    std::string ToTable() const;

  private:
    Record Describe(const HopResult& hop) const;

    std::vector<Ptr<CallMeter>> m_meters;
    std::shared_ptr<HopNetwork> m_network;
};

} // namespace ns3::voip

#endif // VOIP_HOP_MONITOR_H
