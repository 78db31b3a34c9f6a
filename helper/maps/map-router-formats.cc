// SPDX-License-Identifier: GPL-2.0-only

// The formats of ns-3's topology readers. Those readers stop silently at a line that they cannot
// read, drop coordinates and Rocketfuel's weights, and create nodes of their own. A check strict
// enough to stand before them has read the file already, so they serve as the tests' reference.

#include "voip-network-map.h"

#include "ns3/voip-text-file.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cstdint>
#include <map>
#include <optional>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

namespace ns3::voip
{

namespace
{

using MapWords = std::vector<std::string>;

MapWords
SplitMapWords(const std::string& text)
{
    MapWords words;
    std::istringstream stream(text);
    for (std::string word; stream >> word && word[0] != '#';)
    {
        if (words.size() == NetworkMap::MAX_LINKS)
        {
            Reject("a line has more words than the limit of ", NetworkMap::MAX_LINKS);
        }
        words.push_back(word);
    }
    return words;
}

bool
IsNodeNumber(const std::string& word)
{
    return !word.empty() && word.find_first_not_of("0123456789") == std::string::npos;
}

bool
IsRocketfuelRouter(const MapWords& words)
{
    return words.size() > 2 && IsNodeNumber(words[0]) && words[1][0] == '@';
}

NetworkMap::Format
GuessRouterFormat(TextFile& file)
{
    std::vector<MapWords> rows;
    for (const TextFile::Line& line : file.Preview())
    {
        if (!line.comment && rows.size() < 2)
        {
            rows.push_back(SplitMapWords(line.text));
        }
    }
    if (!rows.empty() && IsRocketfuelRouter(rows[0]))
    {
        return NetworkMap::ROCKETFUEL;
    }
    if (!rows.empty() && rows[0].size() == 2 && IsNodeNumber(rows[0][0]) &&
        IsNodeNumber(rows[0][1]))
    {
        return rows.back().size() == 3 ? NetworkMap::INET : NetworkMap::ORBIS;
    }
    if (!rows.empty() && rows[0].size() == 3)
    {
        Reject("the third column could be a weight or a delay: give format=rocketfuel for weights, "
               "format=rocketfuel-latencies for milliseconds, or add a header such as from to "
               "delay_ms");
    }
    Reject("this is no GraphML, Inet, Orbis or Rocketfuel map, and it has no header of an edge "
           "list, such as from,to,delay_ms,rate_mbps,loss_pct");
}

class RouterMapReader
{
  public:
    RouterMapReader(NetworkMap::Format format, NetworkMap& map)
        : m_format(format),
          m_map(map)
    {
    }

    void Read(const MapWords& words);
    void Finish() const;

  private:
    void ReadInet(const MapWords& words);
    void ReadRouter(const MapWords& words);

    /// Rocketfuel lists a link from both its ends, which is no parallel link.
    void AddOnce(const NetworkMap::Edge& edge);

    NetworkMap::Edge MakeEdge(const std::string& a, const std::string& b)
    {
        NetworkMap::Edge edge;
        edge.a = m_map.AddSite(a);
        edge.b = m_map.AddSite(b);
        return edge;
    }

    static void Expect(const MapWords& words, size_t count, const char* what)
    {
        if (words.size() != count)
        {
            Reject("expected ", what, ", with spaces between, but found ", words.size(), " words");
        }
    }

    NetworkMap::Format m_format;
    NetworkMap& m_map;
    std::optional<bool> m_routers; ///< Whether a Rocketfuel file lists routers, not links
    std::optional<std::pair<size_t, size_t>> m_promised; ///< Inet's counts of nodes and links
    std::map<std::pair<uint32_t, uint32_t>, NetworkMap::Edge> m_listed;
};

void
RouterMapReader::Read(const MapWords& words)
{
    if (!m_routers)
    {
        m_routers = m_format == NetworkMap::ROCKETFUEL && IsRocketfuelRouter(words);
    }
    if (m_format == NetworkMap::INET)
    {
        ReadInet(words);
    }
    else if (m_format == NetworkMap::ORBIS)
    {
        Expect(words, 2, "two nodes");
        m_map.AddEdge(MakeEdge(words[0], words[1]));
    }
    else if (*m_routers)
    {
        ReadRouter(words);
    }
    else
    {
        Expect(words, 3, "two nodes and a number");
        NetworkMap::Edge edge = MakeEdge(words[0], words[1]);
        if (m_format == NetworkMap::ROCKETFUEL)
        {
            edge.weight = ParseNumber(words[2]);
        }
        else
        {
            edge.seconds = ParseNumber(words[2]) / 1000;
        }
        AddOnce(edge);
    }
}

void
RouterMapReader::ReadInet(const MapWords& words)
{
    if (!m_promised)
    {
        Expect(words, 2, "the numbers of nodes and links");
        m_promised = {ParseCount(words[0], 2, NetworkMap::MAX_NODES),
                      ParseCount(words[1], 1, NetworkMap::MAX_LINKS)};
    }
    else if (m_map.sites.size() < m_promised->first)
    {
        Expect(words, 3, "a node and its two coordinates");
        if (m_map.FindId(words[0]))
        {
            Reject("node ",
                   Excerpt(words[0]),
                   " is listed twice: check the count on the first line");
        }
        const uint32_t site = m_map.AddSite(words[0]);
        m_map.sites[site].position = {ParseNumber(words[1]), ParseNumber(words[2])};
    }
    else
    {
        Expect(words, 3, "two nodes and a weight");
        if (!m_map.FindId(words[0]) || !m_map.FindId(words[1]))
        {
            Reject("the link has a node that is not listed above");
        }
        NetworkMap::Edge edge = MakeEdge(words[0], words[1]);
        edge.weight = ParseNumber(words[2]);
        m_map.AddEdge(edge);
    }
}

// uid @place [+] [bb] (count) [&external] -> <uid> ... {-uid} ... =name rN
void
RouterMapReader::ReadRouter(const MapWords& words)
{
    if (!words.empty() && words[0][0] == '-' && IsNodeNumber(words[0].substr(1)))
    {
        return; // A router of another network
    }
    auto word = std::find(words.begin(), words.end(), "->");
    if (!IsRocketfuelRouter(words) || word == words.end() || words.back()[0] != 'r')
    {
        Reject("expected a router, as in 1 @Place + bb (1) -> <2> =name r0");
    }
    m_map.AddSite(words[0]);
    for (++word; word != words.end() && word->front() != '='; ++word)
    {
        const std::string inner = word->size() > 2 ? word->substr(1, word->size() - 2) : "";
        if (word->front() == '<' && word->back() == '>' && IsNodeNumber(inner))
        {
            AddOnce(MakeEdge(words[0], inner));
        }
        else if (word->front() != '{')
        {
            Reject(Excerpt(*word), " is not a neighbour such as <2>");
        }
    }
    if (words.end() - word != 2)
    {
        Reject("a router's line ends with its name and radius, as in =name r0");
    }
}

void
RouterMapReader::AddOnce(const NetworkMap::Edge& edge)
{
    const auto back = m_listed.find({edge.b, edge.a});
    if (back == m_listed.end() || back->second.weight != edge.weight ||
        back->second.seconds != edge.seconds)
    {
        m_map.AddEdge(edge);
        m_listed[{edge.a, edge.b}] = edge;
    }
}

void
RouterMapReader::Finish() const
{
    if (m_promised && *m_promised != std::pair(m_map.sites.size(), m_map.edges.size()))
    {
        Reject("the first line promises ",
               m_promised->first,
               " nodes and ",
               m_promised->second,
               " links, but the file has ",
               m_map.sites.size(),
               " and ",
               m_map.edges.size());
    }
}

} // namespace

void
ReadRouterMap(TextFile& file, NetworkMap::Format format, NetworkMap& map)
{
    RouterMapReader reader(format == NetworkMap::AUTO ? GuessRouterFormat(file) : format, map);
    for (TextFile::Line line; file.Next(line);)
    {
        InContext("line " + std::to_string(line.number),
                  [&] { reader.Read(SplitMapWords(line.text)); });
    }
    reader.Finish();
}

} // namespace ns3::voip
