// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_WIRED_TOPOLOGY_H
#define VOIP_WIRED_TOPOLOGY_H

#include "voip-topology.h"

#include "ns3/data-rate.h"
#include "ns3/queue-size.h"

#include <memory>

namespace ns3::voip
{

class StaticNetwork;

/// Point-to-point links with fixed routes. A subclass only lays out the nodes and links.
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
    };

    static TypeId GetTypeId();

    WiredTopology();
    ~WiredTopology() override;

    void Validate() const override;
    Address GetAddress(Ptr<Node> node) const override;
    int64_t AssignStreams(int64_t stream) override;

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
    /// Calls AddNodes, Connect and AddEndpoints.
    virtual void LayOut(uint32_t calls) = 0;

    void DoBuild(uint32_t calls, bool ipv6) final;
    void DoEnablePcap(const std::string& path, Ptr<NetDevice> device) override;

    DataRate m_rate;
    Time m_delay;
    QueueSize m_queue;
    Aqm m_aqm{DROP_TAIL};

    std::vector<std::pair<LinkSettings, uint64_t>> m_settingsAndCosts; ///< For each link
    std::vector<std::pair<Ptr<Node>, Ptr<Node>>> m_routedPairs;
    std::vector<Ptr<Object>> m_queueDiscs;
    std::unique_ptr<StaticNetwork> m_network;
};

} // namespace ns3::voip

#endif // VOIP_WIRED_TOPOLOGY_H
