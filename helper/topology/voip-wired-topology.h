// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-topology

#ifndef VOIP_WIRED_TOPOLOGY_H
#define VOIP_WIRED_TOPOLOGY_H

#include "voip-topology.h"

#include "ns3/data-rate.h"
#include "ns3/queue-size.h"

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace ns3::voip
{

class LinkAqm;
class LinkLoss;
class StaticNetwork;

/// @ingroup voip-topology
/// Point-to-point links with least-cost routes, which change only when a link fails.
/// A subclass only lays out the nodes and links.
class WiredTopology : public Topology
{
  public:
    enum Aqm
    {
        DROP_TAIL,
        CODEL,
        FQ_CODEL,
        RED,
        PIE,
    };

    struct LinkSettings
    {
        DataRate rate;
        Time delay;
        QueueSize queue;
        Aqm aqm;
        double loss{0}; ///< Random, each way. A LossHelper adds to it.
    };

    static TypeId GetTypeId();

    WiredTopology();
    ~WiredTopology() override;

    void Validate() const override;
    Address GetAddress(Ptr<Node> node) const override;

    /// At @p stop, adds a note if a queue has overflowed while its AQM did next to nothing.
    /// An override calls this too.
    void StartTraffic(Time start, Time stop) override;

    int64_t AssignStreams(int64_t stream) override;

    bool Reroutes() const override;
    bool IsIdle() const override;
    std::optional<Time> GetDrainTime() const override;

  protected:
    void DoDispose() override;

    /// @return a checker for the delay of a link
    static Ptr<const AttributeChecker> MakeDelayChecker();

    /// @throws InputError, naming @p key, if no link can have @p rate
    static void CheckRate(const std::string& key, const DataRate& rate);

    /// @return what the attributes say
    LinkSettings GetLinkSettings() const;

    /// Joins two nodes. A route takes the links whose @p cost adds up to the least.
    void Connect(const std::string& name,
                 Ptr<Node> a,
                 Ptr<Node> b,
                 const LinkSettings& settings,
                 uint64_t cost = 1);

    /// Asks for routes both ways between two nodes that are not the endpoints of a call.
    void AddRoutes(Ptr<Node> a, Ptr<Node> b);

  private:
    friend class AccessTopology; // It hangs its cells on a built network.

    static constexpr uint32_t MAX_FRAME_BYTES = 1502; ///< The MTU and the PPP header

    /// Calls AddNodes, Connect and AddEndpoints.
    virtual void LayOut(uint32_t calls) = 0;

    /// Follows LayOut, and lets the keys from, to and pairs replace its endpoints.
    virtual void ChooseEndpoints(uint32_t calls);

    /// @return the links that fail unless the Fail attribute names some
    virtual std::string GetDefaultFailure() const;

    void ScheduleFailure();

    /// @return the mean rate of each device that follows a trace
    std::map<Ptr<NetDevice>, DataRate> FollowRateTraces();

    /// Adds a note if the AQM can act on no link, whatever the traffic.
    void NoteIdleAqm();

    /// Adds a note if it has not acted on the traffic that came.
    void NoteOverflow();

    void DoBuild(uint32_t calls, bool ipv6) final;

    DataRate m_rate;
    Time m_delay;
    QueueSize m_queue;
    Aqm m_aqm{DROP_TAIL};
    std::string m_fail;
    Time m_failAt;
    Time m_detect;
    Time m_restoreAt; ///< Negative for never
    std::string m_rateTrace;
    std::string m_rateTraceBack;
    std::string m_rateTraceLinks;
    Time m_rateTraceOffset;

    std::vector<std::pair<LinkSettings, uint64_t>> m_settingsAndCosts; ///< For each link
    std::vector<std::pair<Ptr<Node>, Ptr<Node>>> m_routedPairs;
    std::vector<std::pair<std::shared_ptr<LinkAqm>, size_t>> m_aqms; ///< Each with its link
    bool m_aqmIdle{false};                                           ///< NoteIdleAqm has said so
    std::vector<Ptr<LinkLoss>> m_losses;
    std::shared_ptr<StaticNetwork> m_network; ///< Shared with the events that change its routes
    bool m_reroutes{false};
    bool m_fails{false};
};

} // namespace ns3::voip

#endif // VOIP_WIRED_TOPOLOGY_H
