// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-topology

#ifndef VOIP_TOPOLOGY_H
#define VOIP_TOPOLOGY_H

#include "ns3/address.h"
#include "ns3/net-device-container.h"
#include "ns3/node-container.h"
#include "ns3/nstime.h"
#include "ns3/voip-component.h"

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace ns3::voip
{

struct Call;
class CallHelper;

/// @ingroup voip-topology
/// A network for calls to cross. Call Build, then StartTraffic, then AssignStreams.
/// End the run with Simulator::Stop: some queue discs keep a timer going for ever.
class Topology : public Object, public Validated
{
  public:
    struct Link
    {
        std::string name;
        NetDeviceContainer devices;
    };

    /// How results name and draw a node.
    struct Place
    {
        std::string name;
        std::optional<std::pair<double, double>> position; ///< East and north, in any one unit
    };

    /// What EnablePcap writes.
    enum class PcapFormat
    {
        ETHERNET, ///< Each packet in an Ethernet frame, with true checksums, as tools expect
        NATIVE,   ///< The link's own frames, PPP or 802.11, with the checksums that ns-3 gave them
    };

    static TypeId GetTypeId();

    /// Creates the nodes, links, addresses and routes. An object builds once.
    /// @throws InputError if there is no call, or the attributes do not fit together
    void Build(uint32_t calls, bool ipv6 = false);

    /// @return the caller and the callee of @p call, which counts from 0
    std::pair<Ptr<Node>, Ptr<Node>> GetEndpoints(uint32_t call) const;

    /// @return the address of @p node, without a port
    virtual Address GetAddress(Ptr<Node> node) const = 0;

    /// Installs a one-way call between two endpoints.
    virtual Call InstallCall(CallHelper& helper,
                             Ptr<Node> from,
                             Ptr<Node> to,
                             const Time& start,
                             const Time& duration);

    NodeContainer GetNodes() const;
    const std::vector<Link>& GetLinks() const;

    /// @return the node's place; unless the topology gives one, "n" and its number
    Place GetPlace(Ptr<Node> node) const;

    /// @return what Build has assumed, as sentences for the user
    const std::vector<std::string>& GetNotes() const;

    /// @return how long the network needs before calls start, as for routes to form
    virtual Time GetWarmUp() const;

    /// @return whether packets cross links as IP packets, and are not handed to the receiver
    virtual bool IsRouted() const
    {
        return true;
    }

    /// @return whether a planned failure will change any route; valid after Build
    virtual bool Reroutes() const
    {
        return false;
    }

    /// @return whether a lone call meets nothing but its links' fixed delays and rates, and the
    /// losses of their error models: no other traffic, no failure and no radio. Valid after Build.
    virtual bool IsIdle() const
    {
        return false;
    }

    /// @return where the packets of @p node meet the wire: its access point or gateway, or itself
    virtual Ptr<Node> GetWiredEnd(Ptr<Node> node) const
    {
        return node;
    }

    /// Lets a Scenario end as soon as the network is empty. Without it, one runs on for 31 s.
    /// @return for how long no node must have had a packet, and no queue held one, before none is
    ///         left, Impairments apart
    virtual std::optional<Time> GetDrainTime() const
    {
        return std::nullopt;
    }

    /// @return whether packets wait where GetDrainTime does not allow for them, as for a route
    virtual bool IsHoldingPackets() const
    {
        return false;
    }

    /// @param list link numbers from 0, link names or "all", with commas between. Where there is a
    ///             backhaul, "all" means its links, and "radios" those of the cells.
    /// @return the devices of those links, each once, in the order of GetLinks
    /// @throws InputError if there is no such link
    NetDeviceContainer SelectLinks(const std::string& list) const;

    /// Runs the topology's cross traffic, if it has any, from @p start to @p stop.
    virtual void StartTraffic(Time start, Time stop);

    /// @return the number of random streams used, from @p stream on
    virtual int64_t AssignStreams(int64_t stream);

    /// Writes PREFIX-NODE-DEVICE.pcap for each link device of @p nodes. The files are complete
    /// after Simulator::Destroy.
    /// @throws InputError if a file cannot be written
    void EnablePcap(const std::string& prefix, NodeContainer nodes);

    /// Sets the format of later calls of EnablePcap. It is ETHERNET at first.
    void SetPcapFormat(PcapFormat format);

    PcapFormat GetPcapFormat() const;

    /// Writes nothing.
    /// @throws InputError if the topology has no IP packets, or no file can begin with @p prefix
    void CheckPcap(const std::string& prefix) const;

  protected:
    /// The nodes that the keys from, to and pairs name. The calls take each list in turn.
    struct NamedEnds
    {
        std::vector<uint32_t> callers;
        std::vector<uint32_t> callees;
        bool random;
    };

    /// @return @p type, which has its parent, with the attributes From, To and Pairs. Each kind
    /// adds them for itself, so
    ///         that a kind of the user's is free to have others of those names.
    static TypeId AddPairKeys(TypeId type);

    /// @throws InputError if those attributes do not fit together
    void CheckPairKeys() const;

    /// @param find gives the number of the node with a name, or throws InputError
    NamedEnds ReadPairKeys(const std::function<uint32_t(const std::string&)>& find) const;

    /// Adds a note if there are more pairs than calls.
    void NoteUnusedPairs(const NamedEnds& ends, uint32_t calls);

    /// Replaces the endpoints added so far with those that the attributes name, if any.
    void ApplyPairKeys(uint32_t calls, const NodeContainer& randomAmong);

    void DoDispose() override;

    /// @return @p count new nodes, which GetNodes then includes
    NodeContainer AddNodes(uint32_t count);

    /// As AddNodes, for a node that something else has made.
    void AdoptNode(Ptr<Node> node, Place place);

    void AddLink(const std::string& name, const NetDeviceContainer& devices);

    /// As AddLink, for one that SelectLinks takes for @p group, and not for "all".
    void AddLinkToGroup(const std::string& name,
                        const NetDeviceContainer& devices,
                        const std::string& group);

    void SetPlace(Ptr<Node> node, Place place);
    void AddNote(const std::string& note);

    /// Adds a pair of endpoints. The calls take the pairs in turn.
    void AddEndpoints(Ptr<Node> caller, Ptr<Node> callee);

    const std::vector<std::pair<Ptr<Node>, Ptr<Node>>>& GetEndpointPairs() const;

  private:
    /// Adds the nodes, the links and at least one pair of endpoints.
    virtual void DoBuild(uint32_t calls, bool ipv6) = 0;

    /// Writes what @p device sends and receives to @p path. Unless overridden, a device that is
    /// neither a point-to-point nor a Wi-Fi one is captured at its IP interface.
    virtual void DoEnablePcap(const std::string& path, Ptr<NetDevice> device);

    /// @return the number in GetNodes of the node with this name or number
    uint32_t FindNode(const std::string& name) const;

    /// @return @p names, cut short where a large network would flood the screen
    static std::string Abbreviate(std::vector<std::string> names);

    std::string m_from;
    std::string m_to;
    std::string m_pairs{"ends"};
    uint32_t m_calls{0};
    NodeContainer m_nodes;
    std::vector<Link> m_links;
    std::vector<std::string> m_groups;  ///< Of each link: SelectLinks takes it for this word too
    std::map<uint32_t, Place> m_places; ///< By node number
    std::vector<std::string> m_notes;
    std::vector<std::pair<Ptr<Node>, Ptr<Node>>> m_endpoints;
    PcapFormat m_pcapFormat{PcapFormat::ETHERNET};
};

} // namespace ns3::voip

#endif // VOIP_TOPOLOGY_H
