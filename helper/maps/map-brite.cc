// SPDX-License-Identifier: GPL-2.0-only

// What the generator BRITE writes: a heading, "Nodes: ( N )" with a line for each, and the same
// for the edges. Delay and bandwidth are in ms and Mbit/s, as ns-3's own BRITE helper takes them.

#include "map-readers.h"

#include "ns3/voip-text.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <array>
#include <string>
#include <vector>

namespace ns3::voip
{

namespace
{

/// @return whether @p text is the heading @p word, as in "Nodes: ( 20 )"
bool
IsBriteHeading(const std::string& text, const std::string& word)
{
    std::string start = Lower(text.substr(0, 40));
    start.erase(std::remove_if(start.begin(),
                               start.end(),
                               [](char c) {
                                   return c == ' ' || c == '\t' || c == '"' || c == ',' || c == ';';
                               }),
                start.end());
    return start.rfind(word + ":(", 0) == 0;
}

// id x y in-degree out-degree AS type
void
ReadBriteNode(const std::vector<std::string>& words, NetworkMap& map)
{
    if (words.size() < 3)
    {
        Reject("expected a node of BRITE: its id and two coordinates, then anything");
    }
    map.DeclareSite(words[0],
                    {CleanSiteName(words[0]), {{ParseNumber(words[1]), ParseNumber(words[2])}}});
}

// id from to length delay bandwidth AS AS type direction
void
ReadBriteEdge(const std::vector<std::string>& words, NetworkMap& map)
{
    if (words.size() < 6)
    {
        Reject("expected an edge of BRITE: its id, two nodes, length, delay and bandwidth, then "
               "anything");
    }
    if (!map.FindId(words[1]) || !map.FindId(words[2]))
    {
        Reject("the edge has a node that is not listed above");
    }
    NetworkMap::Edge edge;
    edge.a = map.AddSite(words[1]);
    edge.b = map.AddSite(words[2]);
    // Between autonomous systems there is no delay, which is written -1.
    if (const double ms = ParseNumber(words[4]); ms != -1)
    {
        edge.seconds = ms / 1000;
    }
    if (const double mbps = ParseNumber(words[5]); mbps != -1 && mbps != 0)
    {
        edge.bitsPerSecond = mbps * 1e6;
    }
    map.AddEdge(edge);
}

} // namespace

bool
IsBrite(TextFile& file)
{
    const auto& lines = file.Preview();
    return std::any_of(lines.begin(), lines.end(), [](const TextFile::Line& line) {
        return !line.comment &&
               (IsBriteHeading(line.text, "topology") || IsBriteHeading(line.text, "nodes"));
    });
}

void
ReadBrite(TextFile& file, NetworkMap& map)
{
    size_t section = 0; // The heading, the nodes and the edges
    std::array<std::string, 3> promised;
    bool directed = false;
    for (TextFile::Line line; file.Next(line);)
    {
        if (IsBriteHeading(line.text, "nodes") || IsBriteHeading(line.text, "edges"))
        {
            section = IsBriteHeading(line.text, "nodes") ? 1 : 2;
            const std::string rest =
                line.text.substr(std::min(line.text.find_first_of("0123456789"), line.text.size()),
                                 20);
            promised.at(section) = rest.substr(0, rest.find_first_not_of("0123456789"));
        }
        else if (section > 0)
        {
            InContext("line " + std::to_string(line.number), [&] {
                const std::vector<std::string> words = SplitMapWords(line.text);
                section == 1 ? ReadBriteNode(words, map) : ReadBriteEdge(words, map);
                directed = directed || (section == 2 && Lower(words.back()) == "d");
            });
        }
    }
    if (promised[1] != Concat(map.sites.size()) || promised[2] != Concat(map.edges.size()))
    {
        map.notes.push_back(Concat("The headings promise ",
                                   Excerpt(promised[1]),
                                   " nodes and ",
                                   Excerpt(promised[2]),
                                   " edges, but the file has ",
                                   map.sites.size(),
                                   " and ",
                                   map.edges.size(),
                                   ": it may be cut off."));
    }
    map.notes.emplace_back("BRITE's delays are taken as ms, and its bandwidths as Mbit/s.");
    if (directed)
    {
        map.notes.emplace_back(DIRECTED_MAP_NOTE);
    }
}

} // namespace ns3::voip
