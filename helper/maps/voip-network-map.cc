// SPDX-License-Identifier: GPL-2.0-only

#include "voip-network-map.h"

#include "map-names.h"

#include "ns3/voip-input-error.h"
#include "ns3/voip-text-file.h"
#include "ns3/voip-text.h"

#include <algorithm>
#include <boost/locale/encoding_utf.hpp>
#include <numeric>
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
    for (const char c : FoldCase(name))
    {
        if ((c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || static_cast<uint8_t>(c) > 127)
        {
            folded += c;
        }
    }
    return folded;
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

void
NetworkMap::RequireSize(size_t nodes, size_t links)
{
    if (nodes > MAX_NODES || links > MAX_LINKS)
    {
        Reject("the map has more ",
               nodes > MAX_NODES ? "nodes" : "links",
               " than the limit of ",
               nodes > MAX_NODES ? MAX_NODES : MAX_LINKS);
    }
}

uint32_t
NetworkMap::AddSite(const std::string& id)
{
    if (const std::optional<uint32_t> known = FindId(id))
    {
        if (m_ids.emplace(id, *known).second)
        {
            m_merged.push_back(Excerpt(id) + " is " + Excerpt(m_firstIds[*known]));
        }
        return *known;
    }
    DeclareSite(id, {CleanSiteName(id), {}});
    return m_ids.at(id);
}

void
NetworkMap::DeclareSite(const std::string& id,
                        const Site& site,
                        const std::vector<std::string>& neighbours)
{
    if (m_ids.count(id) > 0)
    {
        Reject("two nodes have the id ", Excerpt(id));
    }
    const auto [twin, fresh] = m_foldedNames.try_emplace(FoldCase(site.name), sites.size());
    if (!fresh && sites[twin->second].name != site.name &&
        sites[twin->second].position == site.position &&
        std::find(neighbours.begin(), neighbours.end(), m_firstIds[twin->second]) ==
            neighbours.end())
    {
        m_ids.emplace(id, twin->second);
        m_merged.push_back(Excerpt(site.name) + " is " + Excerpt(sites[twin->second].name));
        return;
    }
    RequireSize(sites.size() + 1, 0);
    m_ids.emplace(id, static_cast<uint32_t>(sites.size()));
    m_foldedIds.emplace(FoldCase(CleanSiteName(id)), static_cast<uint32_t>(sites.size()));
    m_firstIds.push_back(id);
    sites.push_back(site);
}

std::optional<uint32_t>
NetworkMap::FindId(const std::string& id) const
{
    if (const auto exact = m_ids.find(id); exact != m_ids.end())
    {
        return exact->second;
    }
    const auto folded = m_foldedIds.find(FoldCase(CleanSiteName(id)));
    return folded == m_foldedIds.end() ? std::nullopt : std::optional(folded->second);
}

void
NetworkMap::NoteTitle(uint64_t line)
{
    if (line > 0)
    {
        notes.push_back(Concat("The text up to line ", line, " is taken as a title."));
    }
}

void
NetworkMap::NoteSpellings()
{
    constexpr size_t MAX_SHOWN = 5;
    const auto note = [&](std::vector<std::string> pairs, const std::string& what) {
        const size_t count = pairs.size();
        pairs.resize(std::min(count, MAX_SHOWN));
        if (count > 0)
        {
            notes.push_back(
                Concat("Names that differ only in case or Unicode form ",
                       what,
                       ": ",
                       Join(pairs),
                       count > MAX_SHOWN ? Concat(", and ", count - MAX_SHOWN, " more.") : "."));
        }
    };
    note(m_merged, "are one node");
    std::vector<std::string> apart;
    std::map<std::string, std::string> names;
    for (const Site& site : sites)
    {
        if (const std::string& first =
                names.try_emplace(FoldCase(site.name), site.name).first->second;
            first != site.name)
        {
            apart.push_back(Excerpt(first) + " and " + Excerpt(site.name));
        }
    }
    note(apart, "stay apart where a link or their positions tell them apart");
    if (!std::all_of(m_firstIds.begin(), m_firstIds.end(), CanFoldCase))
    {
        notes.emplace_back("This build lacks libutf8proc-dev, so letters outside ASCII are "
                           "compared as they are written.");
    }
}

void
NetworkMap::AddEdge(const Edge& edge)
{
    RequireSize(0, edges.size() + 1);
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
        if (std::string& name = sites[index].name; id == m_firstIds[index] && counts[name] > 1)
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
