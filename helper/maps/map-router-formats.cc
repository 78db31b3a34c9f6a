// SPDX-License-Identifier: GPL-2.0-only

// The formats of ns-3's topology readers. Those readers stop silently at a line that they cannot
// read, drop coordinates and Rocketfuel's weights, and create nodes of their own. A check strict
// enough to stand before them has read the file already, so they serve as the tests' reference.

#include "map-readers.h"

#include "ns3/voip-decimal.h"
#include "ns3/voip-foreign-text.h"
#include "ns3/voip-text.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace ns3::voip
{

namespace
{

using MapWords = std::vector<std::string>;

constexpr size_t MAX_MAP_TITLE_LINES = 5;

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

/// A router of another network: "-1 =name r1".
bool
IsOutsideRouter(const MapWords& words)
{
    return words.size() > 1 && words[0][0] == '-' && IsNodeNumber(words[0].substr(1)) &&
           words[1][0] == '=';
}

/// @return whether @p words can be the first line of any of the formats
bool
StartsRouterMap(const MapWords& words)
{
    const auto number = words.size() == 3 ? Decimal::Parse(words[2]) : std::nullopt;
    return IsRocketfuelRouter(words) || IsOutsideRouter(words) ||
           (number && number->unit.empty()) ||
           (words.size() == 2 && IsNodeNumber(words[0]) && IsNodeNumber(words[1]));
}

/// @return the first two rows, and sets @p lastTitleLine if something else comes before them
std::vector<MapWords>
PreviewRouterRows(TextFile& file, uint64_t& lastTitleLine)
{
    std::vector<MapWords> rows;
    size_t titles = 0;
    for (const TextFile::Line& line : file.Preview())
    {
        if (line.comment || rows.size() == 2 || titles > MAX_MAP_TITLE_LINES)
        {
            continue;
        }
        MapWords words = SplitMapWords(line.text);
        if (rows.empty() && !StartsRouterMap(words))
        {
            ++titles;
            lastTitleLine = line.number;
            continue;
        }
        // A title can end in a number, but the numbered formats have no words.
        const auto numbered = [](const MapWords& row) {
            return !row.empty() && (IsNodeNumber(row[0]) || IsOutsideRouter(row));
        };
        if (rows.size() == 1 && !numbered(rows[0]) && numbered(words) &&
            words.size() != 3 + (IsOutsideRouter(words) ? 1 : 0))
        {
            rows.clear();
            lastTitleLine = line.number - 1;
        }
        rows.push_back(std::move(words));
    }
    lastTitleLine = rows.empty() ? 0 : lastTitleLine;
    return rows;
}

NetworkMap::Format
GuessRouterFormat(TextFile& file, const std::vector<MapWords>& rows)
{
    if (!rows.empty() && (IsRocketfuelRouter(rows[0]) || IsOutsideRouter(rows[0])))
    {
        return NetworkMap::ROCKETFUEL;
    }
    if (const std::string name = NameTextFormat(file); !name.empty())
    {
        Reject("this is ",
               name,
               ", which is not read as a map: save it as GraphML, GML or an edge list");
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
    Reject("this is no GraphML, GML, BRITE, Inet, Orbis or Rocketfuel map, and it has no header of "
           "an edge list, such as from,to,delay_ms,rate_mbps,loss_pct");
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
    void Finish();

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
    size_t m_outside{0};
    std::optional<bool> m_routers; ///< Whether a Rocketfuel file lists routers, not links
    std::optional<std::pair<size_t, size_t>> m_promised; ///< Inet's counts of nodes and links
    std::map<std::pair<uint32_t, uint32_t>, NetworkMap::Edge> m_listed;
};

void
RouterMapReader::Read(const MapWords& words)
{
    if (!m_routers)
    {
        m_routers = m_format == NetworkMap::ROCKETFUEL &&
                    (IsRocketfuelRouter(words) || IsOutsideRouter(words));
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
        ++m_outside;
        return;
    }
    auto word = std::find(words.begin(), words.end(), "->");
    if (!IsRocketfuelRouter(words) || word == words.end() || Lower(words.back())[0] != 'r')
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
RouterMapReader::Finish()
{
    if (m_outside > 0)
    {
        m_map.notes.push_back(Concat("Routers of other networks are left out (", m_outside, ")."));
    }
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

std::vector<std::string>
SplitMapWords(const std::string& text)
{
    // A spreadsheet puts its separator between the words. Rocketfuel's names have commas of their
    // own.
    const size_t letter = text.find_first_not_of("0123456789.,;-+ \t\"");
    const bool spaced = text.find_first_of(" \t") < text.find_last_not_of(" \t,;");
    const bool commas =
        text.find(';') == std::string::npos &&
        (!spaced || (letter == std::string::npos && text.find(", ") != std::string::npos));
    const char* const between = commas ? " \t\f\v;\"," : " \t\f\v;\"";
    const size_t last = text.find_last_not_of(",; \t") + 1;
    MapWords words;
    for (size_t at = text.find_first_not_of(between); at < last && text[at] != '#';)
    {
        if (words.size() == NetworkMap::MAX_LINKS)
        {
            Reject("a line has more words than the limit of ", NetworkMap::MAX_LINKS);
        }
        const size_t end = std::min(text.find_first_of(between, at), last);
        words.push_back(text.substr(at, end - at));
        at = text.find_first_not_of(between, end);
    }
    return words;
}

void
ReadRouterMap(TextFile& file, NetworkMap::Format format, NetworkMap& map)
{
    uint64_t lastTitleLine = 0;
    const std::vector<MapWords> rows = PreviewRouterRows(file, lastTitleLine);
    // Orbis's nodes can have any names, so only numbered ones show where a title ends.
    lastTitleLine = format == NetworkMap::ORBIS ? 0 : lastTitleLine;
    RouterMapReader reader(format == NetworkMap::AUTO ? GuessRouterFormat(file, rows) : format,
                           map);
    map.NoteTitle(lastTitleLine);
    for (TextFile::Line line; file.Next(line);)
    {
        if (line.number > lastTitleLine)
        {
            InContext("line " + std::to_string(line.number),
                      [&] { reader.Read(SplitMapWords(line.text)); });
        }
    }
    reader.Finish();
}

} // namespace ns3::voip
