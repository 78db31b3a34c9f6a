// SPDX-License-Identifier: GPL-2.0-only

#include "voip-wired-topology.h"

#include "ns3/random-variable-stream.h"
#include "ns3/string.h"
#include "ns3/voip-compat.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-network-map.h"
#include "ns3/voip-text.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <vector>

namespace ns3::voip
{

/// The nodes and links of a file, with calls between named or random nodes.
class MapTopology : public WiredTopology
{
  public:
    static TypeId GetTypeId();

    void Validate() const override;

  private:
    /// Routes need the pairs before AssignStreams is called, so their stream is fixed.
    static constexpr int64_t PAIR_STREAM = 3'900'000;

    void LayOut(uint32_t calls) override;

    /// AddPairs has done it: on a map, an end that is not named is drawn from the other's part.
    void ChooseEndpoints(uint32_t calls) override
    {
    }

    void AddMapLinks(const NetworkMap& map, const NodeContainer& nodes);
    void AddPairs(const NetworkMap& map, const NodeContainer& nodes, uint32_t calls);

    std::string m_file;
    NetworkMap::Format m_format{NetworkMap::AUTO};
    std::string m_delayUnit;
    std::string m_rateUnit;
    std::string m_lossUnit;
};

VOIP_REGISTER_COMPONENT(
    MapTopology,
    "map",
    "a network from a file: GraphML, GML, edge list, BRITE, Inet, Orbis or Rocketfuel");

TypeId
MapTopology::GetTypeId()
{
    static TypeId tid =
        AddPairKeys(TypeId("ns3::voip::MapTopology").SetParent<WiredTopology>())
            .SetGroupName("VoipFec")
            .AddConstructor<MapTopology>()
            .AddAttribute("File",
                          "The map.",
                          StringValue(""),
                          MakeStringAccessor(&MapTopology::m_file),
                          MakeStringChecker())
            .AddAttribute("Format",
                          "The format of the file.",
                          EnumValue(NetworkMap::AUTO),
                          MakeChoiceAccessor(&MapTopology::m_format),
                          MakeEnumChecker(NetworkMap::AUTO,
                                          "auto",
                                          NetworkMap::GRAPHML,
                                          "graphml",
                                          NetworkMap::EDGES,
                                          "edges",
                                          NetworkMap::INET,
                                          "inet",
                                          NetworkMap::ORBIS,
                                          "orbis",
                                          NetworkMap::ROCKETFUEL,
                                          "rocketfuel",
                                          NetworkMap::ROCKETFUEL_LATENCIES,
                                          "rocketfuel-latencies",
                                          NetworkMap::GML,
                                          "gml",
                                          NetworkMap::BRITE,
                                          "brite"))
            .AddAttribute("DelayUnit",
                          "The unit of delays that have none in the file, such as ms.",
                          StringValue(""),
                          MakeStringAccessor(&MapTopology::m_delayUnit),
                          MakeStringChecker())
            .AddAttribute("RateUnit",
                          "The same for rates, such as Mbps.",
                          StringValue(""),
                          MakeStringAccessor(&MapTopology::m_rateUnit),
                          MakeStringChecker())
            .AddAttribute("LossUnit",
                          "The same for losses: % or fraction.",
                          StringValue(""),
                          MakeStringAccessor(&MapTopology::m_lossUnit),
                          MakeStringChecker());
    return tid;
}

void
MapTopology::Validate() const
{
    WiredTopology::Validate();
    if (m_file.empty())
    {
        Reject("a map needs its file, as in map:file=network.graphml");
    }
}

void
MapTopology::LayOut(uint32_t calls)
{
    const NetworkMap map = InContext(m_file, [&] {
        return NetworkMap::ReadWithUnits(m_file, m_format, {m_delayUnit, m_rateUnit, m_lossUnit});
    });
    AddNote(Concat("The map has ", map.sites.size(), " nodes and ", map.edges.size(), " links."));
    for (const std::string& note : map.notes)
    {
        AddNote(note);
    }
    const NodeContainer nodes = AddNodes(static_cast<uint32_t>(map.sites.size()));
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        SetPlace(nodes.Get(i), {map.sites[i].name, map.sites[i].position});
    }
    AddMapLinks(map, nodes);
    AddPairs(map, nodes, calls);
}

void
MapTopology::AddMapLinks(const NetworkMap& map, const NodeContainer& nodes)
{
    size_t withoutDelay = 0;
    size_t withoutRate = 0;
    std::set<std::string> taken;
    for (const NetworkMap::Edge& edge : map.edges)
    {
        LinkSettings link = GetLinkSettings();
        link.loss = edge.loss;
        link.delay = edge.seconds ? NanoSeconds(std::llround(*edge.seconds * 1e9)) : link.delay;
        link.rate = edge.bitsPerSecond ? DataRate(std::llround(*edge.bitsPerSecond)) : link.rate;
        withoutDelay += edge.seconds ? 0 : 1;
        withoutRate += edge.bitsPerSecond ? 0 : 1;

        // Lists of links are split at commas and semicolons.
        std::string name = map.sites[edge.a].name + "-" + map.sites[edge.b].name;
        name.erase(
            std::remove_if(name.begin(), name.end(), [](char c) { return c == ',' || c == ';'; }),
            name.end());
        while (!taken.insert(Lower(name)).second)
        {
            name += Concat(" #", GetLinks().size());
        }
        // The 1 keeps costs above 0, and gives a tie to the path with fewer links.
        const int64_t cost =
            edge.weight ? std::llround(*edge.weight * 1e6) : link.delay.GetNanoSeconds();
        Connect(name, nodes.Get(edge.a), nodes.Get(edge.b), link, cost + 1);
    }
    const LinkSettings usual = GetLinkSettings();
    if (withoutDelay > 0)
    {
        AddNote(Concat("Links with no delay, and no longitude and latitude at both ends (",
                       withoutDelay,
                       "), take delay=",
                       FormatTime(usual.delay),
                       "."));
    }
    if (withoutRate > 0)
    {
        AddNote(Concat("Links with no rate (",
                       withoutRate,
                       ") take rate=",
                       FormatRate(usual.rate.GetBitRate()),
                       "."));
    }
    if (map.edges.front().weight)
    {
        AddNote("Routes follow the map's weights, not its delays.");
    }
}

void
MapTopology::AddPairs(const NetworkMap& map, const NodeContainer& nodes, uint32_t calls)
{
    const std::vector<uint32_t> parts = map.FindParts();
    std::map<uint32_t, std::vector<uint32_t>> members;
    for (uint32_t i = 0; i < parts.size(); ++i)
    {
        members[parts[i]].push_back(i);
    }
    const std::vector<uint32_t>& largest =
        std::max_element(members.begin(), members.end(), [](const auto& a, const auto& b) {
            return a.second.size() < b.second.size();
        })->second;
    if (members.size() > 1)
    {
        AddNote(Concat("The map falls into ",
                       members.size(),
                       " unconnected parts. Random pairs come from the largest, of ",
                       largest.size(),
                       " nodes."));
    }
    const NamedEnds ends =
        ReadPairKeys([&](const std::string& name) { return map.FindName(name); });
    const std::vector<uint32_t>& callers = ends.callers;
    const std::vector<uint32_t>& callees = ends.callees;

    const auto random = CreateObject<UniformRandomVariable>();
    random->SetStream(PAIR_STREAM);
    const auto draw = [&](const std::vector<uint32_t>& among) {
        return among[random->GetInteger(0, static_cast<uint32_t>(among.size()) - 1)];
    };
    const auto drawPartner = [&](uint32_t node) {
        const std::vector<uint32_t>& part = members[parts[node]];
        if (part.size() == 1)
        {
            Reject("node '", map.sites[node].name, "' has no link");
        }
        uint32_t other = node;
        while (other == node)
        {
            other = draw(part);
        }
        return other;
    };

    constexpr size_t MAX_SHOWN = 4;
    std::vector<std::string> shown;
    for (size_t i = 0; i < calls; ++i)
    {
        const auto pick = [i](const std::vector<uint32_t>& list) { return list[i % list.size()]; };
        uint32_t a = 0;
        if (callers.empty())
        {
            a = callees.empty() ? draw(largest) : drawPartner(pick(callees));
        }
        else
        {
            a = pick(callers);
        }
        const uint32_t b = callees.empty() ? drawPartner(a) : pick(callees);
        const std::string pair = "from '" + map.sites[a].name + "' to '" + map.sites[b].name + "'";
        if (a == b || parts[a] != parts[b])
        {
            Reject("no call can go ",
                   pair,
                   a == b ? ": name two different nodes" : ": no links join them");
        }
        AddEndpoints(nodes.Get(a), nodes.Get(b));
        if (i < MAX_SHOWN)
        {
            shown.push_back(pair);
        }
    }
    if (callers.empty() || callees.empty())
    {
        AddNote("Drawn at random, the calls go " + Join(shown) +
                (calls > MAX_SHOWN ? ", and so on." : "."));
    }
    NoteUnusedPairs(ends, calls);
}

} // namespace ns3::voip
