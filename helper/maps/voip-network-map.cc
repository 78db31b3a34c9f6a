// SPDX-License-Identifier: GPL-2.0-only

#include "voip-network-map.h"

#include "ns3/voip-text-file.h"
#include "ns3/voip-text.h"

#include <algorithm>
#include <boost/locale/encoding_utf.hpp>
#include <filesystem>
#include <numeric>
#include <system_error>
#include <tuple>

namespace ns3::voip
{

namespace
{

/// @return @p name in lower case, without ASCII spaces and punctuation
std::string
FoldSiteName(const std::string& name)
{
    std::string folded;
    for (const char c : Lower(name))
    {
        if ((c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || static_cast<uint8_t>(c) > 127)
        {
            folded += c;
        }
    }
    return folded;
}

bool
StartsAsXml(TextFile& file)
{
    const auto& lines = file.Preview();
    return !lines.empty() && Trim(lines.front().text).rfind('<', 0) == 0;
}

} // namespace

std::string
CleanSiteName(const std::string& text)
{
    std::string name = boost::locale::conv::utf_to_utf<char>(text);
    std::replace_if(
        name.begin(),
        name.end(),
        [](char c) { return static_cast<uint8_t>(c) < ' '; },
        ' ');
    name = Trim(name);
    if (name.empty() || name.size() > NetworkMap::MAX_NAME_BYTES)
    {
        Reject("a node needs a name of 1 to ",
               NetworkMap::MAX_NAME_BYTES,
               " bytes, not ",
               Excerpt(name));
    }
    return name;
}

NetworkMap
NetworkMap::Read(const std::string& path, Format format)
{
    std::error_code unknown;
    if (const auto bytes = std::filesystem::file_size(path, unknown); !unknown && bytes > MAX_BYTES)
    {
        Reject("the file is larger than the limit of ", MAX_BYTES >> 20, " MiB");
    }
    TextFile file(path);
    NetworkMap map;
    if (format == GRAPHML || (format == AUTO && StartsAsXml(file)))
    {
        ReadGraphMl(file, map);
    }
    else if (format == EDGES || (format == AUTO && IsEdgeList(file)))
    {
        ReadEdgeList(file, map);
    }
    else
    {
        ReadRouterMap(file, format, map);
    }
    map.SimplifyEdges();
    map.SeparateNames();
    if (map.edges.empty())
    {
        Reject("the map has no link between two nodes");
    }
    return map;
}

uint32_t
NetworkMap::AddSite(const std::string& id)
{
    const auto [entry, added] = m_ids.emplace(id, static_cast<uint32_t>(sites.size()));
    if (added)
    {
        if (sites.size() == MAX_NODES)
        {
            Reject("the map has more nodes than the limit of ", MAX_NODES);
        }
        sites.push_back({CleanSiteName(id), {}});
    }
    return entry->second;
}

std::optional<uint32_t>
NetworkMap::FindId(const std::string& id) const
{
    const auto entry = m_ids.find(id);
    return entry == m_ids.end() ? std::nullopt : std::optional(entry->second);
}

void
NetworkMap::AddEdge(const Edge& edge)
{
    if (edges.size() == MAX_LINKS)
    {
        Reject("the map has more links than the limit of ", MAX_LINKS);
    }
    const auto check =
        [](const std::optional<double>& value, double min, double max, const char* rule) {
            if (value && !(*value >= min && *value <= max))
            {
                Reject("a link's ", rule);
            }
        };
    check(edge.seconds, 0, 5, "delay must be from 0 to 5s");
    check(edge.bitsPerSecond, 1, 1e12, "rate must be from 1bps to 1000Gbps");
    check(edge.weight, 0, 1e8, "weight must be from 0 to 100,000,000");
    check(edge.loss, 0, 1, "loss must be from 0% to 100%");
    edges.push_back(edge);
}

void
NetworkMap::SimplifyEdges()
{
    // A value that is given beats one that is not.
    const auto rank = [](const Edge& edge) {
        return std::tuple(edge.weight.value_or(1e99),
                          edge.seconds.value_or(1e99),
                          -edge.bitsPerSecond.value_or(0),
                          edge.loss);
    };
    std::vector<Edge> kept;
    std::map<std::pair<uint32_t, uint32_t>, size_t> places;
    size_t loops = 0;
    for (const Edge& edge : edges)
    {
        if (edge.a == edge.b)
        {
            ++loops;
            continue;
        }
        const auto [place, added] = places.emplace(std::minmax(edge.a, edge.b), kept.size());
        if (added)
        {
            kept.push_back(edge);
        }
        else if (rank(edge) < rank(kept[place->second]))
        {
            kept[place->second] = edge;
        }
    }
    if (loops > 0)
    {
        notes.push_back(Concat("Links from a node to itself are left out (", loops, ")."));
    }
    if (const size_t parallel = edges.size() - loops - kept.size(); parallel > 0)
    {
        notes.push_back(Concat(
            "Parallel links are left out (",
            parallel,
            "): two nodes keep their shortest link, or else their fastest, for both directions."));
    }
    edges = std::move(kept);
}

void
NetworkMap::SeparateNames()
{
    std::map<std::string, size_t> counts;
    for (const Site& site : sites)
    {
        ++counts[site.name];
    }
    std::string example;
    for (const auto& [id, index] : m_ids)
    {
        if (std::string& name = sites[index].name; counts[name] > 1)
        {
            name += " #" + CleanSiteName(id);
            example = name;
        }
    }
    if (!example.empty())
    {
        notes.push_back("Nodes that share a name have their id added, as in " + Excerpt(example) +
                        ".");
    }
}

uint32_t
NetworkMap::FindName(const std::string& name) const
{
    const std::string folded = FoldSiteName(name);
    std::vector<uint32_t> matches;
    std::vector<uint32_t> similar;
    for (uint32_t i = 0; i < sites.size(); ++i)
    {
        if (sites[i].name == name)
        {
            return i;
        }
        const std::string other = FoldSiteName(sites[i].name);
        if (!folded.empty() && other.find(folded) != std::string::npos)
        {
            (other == folded ? matches : similar).push_back(i);
        }
    }
    if (matches.size() == 1)
    {
        return matches[0];
    }
    std::vector<uint32_t>& offered = matches.empty() ? similar : matches;
    if (offered.empty())
    {
        offered.resize(sites.size());
        std::iota(offered.begin(), offered.end(), 0);
    }
    constexpr size_t MAX_OFFERED = 12;
    std::vector<std::string> names;
    for (size_t i = 0; i < std::min(offered.size(), MAX_OFFERED); ++i)
    {
        names.push_back(Excerpt(sites[offered[i]].name));
    }
    Reject(matches.empty() ? "no node is called " : "several nodes match ",
           Excerpt(name),
           ": use one of ",
           Join(names),
           offered.size() > MAX_OFFERED ? ", ..." : "",
           " (leave out any comma)");
}

std::vector<uint32_t>
NetworkMap::FindParts() const
{
    std::vector<uint32_t> parts(sites.size());
    std::iota(parts.begin(), parts.end(), 0);
    const auto find = [&](uint32_t node) {
        while (parts[node] != node)
        {
            parts[node] = parts[parts[node]];
            node = parts[node];
        }
        return node;
    };
    for (const Edge& edge : edges)
    {
        const uint32_t a = find(edge.a);
        const uint32_t b = find(edge.b);
        parts[std::max(a, b)] = std::min(a, b);
    }
    for (uint32_t node = 0; node < parts.size(); ++node)
    {
        parts[node] = find(node);
    }
    return parts;
}

} // namespace ns3::voip
