// SPDX-License-Identifier: GPL-2.0-only

// GraphML as the Internet Topology Zoo writes it. Boost.Graph's read_graphml needs a compiled
// library, so this uses the header-only XML parser that lies under it.

#include "voip-network-map.h"

#include "ns3/voip-text-file.h"
#include "ns3/voip-text.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <boost/property_tree/detail/rapidxml.hpp>
#include <cmath>
#include <cstdint>
#include <initializer_list>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

namespace ns3::voip
{

namespace
{

namespace xml = boost::property_tree::detail::rapidxml;
using XmlNode = xml::xml_node<char>;

constexpr int MAX_XML_DEPTH = 64;
constexpr double EARTH_RADIUS_KM = 6371;
constexpr double FIBRE_KM_PER_SECOND = 200'000;

/// The haversine formula, for longitudes and latitudes in degrees.
double
GetGreatCircleKm(const std::pair<double, double>& a, const std::pair<double, double>& b)
{
    const double radians = std::acos(-1.0) / 180;
    const auto haversine = [&](double degrees) {
        return std::pow(std::sin(degrees * radians / 2), 2);
    };
    const double h = haversine(b.second - a.second) + std::cos(a.second * radians) *
                                                          std::cos(b.second * radians) *
                                                          haversine(b.first - a.first);
    return 2 * EARTH_RADIUS_KM * std::asin(std::sqrt(std::clamp(h, 0.0, 1.0)));
}

std::string
GetXmlAttribute(const XmlNode* element, const char* name)
{
    const auto* attribute = element->first_attribute(name);
    return attribute ? std::string(attribute->value(), attribute->value_size()) : "";
}

std::string
GetXmlText(const XmlNode* element)
{
    std::string text;
    for (const XmlNode* part = element->first_node(); part; part = part->next_sibling())
    {
        if (part->type() == xml::node_data || part->type() == xml::node_cdata)
        {
            text.append(part->value(), part->value_size());
        }
    }
    return Trim(text);
}

class GraphMlReader
{
  public:
    GraphMlReader(TextFile& file, NetworkMap& map);

    void Read();

  private:
    /// An element's data by lower-case name.
    using Data = std::map<std::string, std::string>;

    [[noreturn]] void RejectAt(size_t offset, const std::string& why) const;

    /// The parser recurses, so depth is checked first.
    void CheckNesting() const;

    /// @return the place of the > that ends the tag which opens at @p start
    size_t FindTagEnd(size_t start) const;

    /// Calls @p read for each child called @p name, and gives any error its line.
    void ForEach(const XmlNode* parent,
                 const char* name,
                 void (GraphMlReader::*read)(const XmlNode*));

    void ReadKey(const XmlNode* key);
    void ReadNode(const XmlNode* node);
    void ReadEdge(const XmlNode* edge);
    Data GetData(const XmlNode* element, Data data) const;

    NetworkMap& m_map;
    std::string m_text;
    std::string m_parsed;                      ///< A copy, which the parser writes in
    std::map<std::string, std::string> m_keys; ///< The names of those in use, by id
    Data m_defaults;
    bool m_unreadValues{false};
};

GraphMlReader::GraphMlReader(TextFile& file, NetworkMap& map)
    : m_map(map)
{
    uint64_t last = 1;
    for (TextFile::Line line; file.Next(line); last = line.number)
    {
        if (m_text.size() + line.text.size() + line.number - last > NetworkMap::MAX_BYTES)
        {
            Reject("the text is longer than the limit of ", NetworkMap::MAX_BYTES >> 20, " MiB");
        }
        m_text.append(line.number - last, '\n').append(line.text);
    }
}

void
GraphMlReader::RejectAt(size_t offset, const std::string& why) const
{
    const std::string_view before = std::string_view(m_text).substr(0, offset);
    RejectLine(1 + std::count(before.begin(), before.end(), '\n'), why);
}

size_t
GraphMlReader::FindTagEnd(size_t start) const
{
    // Stricter than the parser, so that the two cannot disagree on where a tag ends.
    bool named = false;
    char quote = 0;
    char previous = 0;
    for (size_t at = start + 1; at < m_text.size() && m_text[at] != '<'; ++at)
    {
        const char c = m_text[at];
        if (quote != 0)
        {
            quote = c == quote ? '\0' : quote;
        }
        else if (c == '>')
        {
            return at;
        }
        else if (c == ' ' || c == '\t' || c == '\n')
        {
            named = true;
            continue;
        }
        else if (c == '"' || c == '\'')
        {
            if (previous != '=')
            {
                break;
            }
            quote = c;
        }
        else if (c == '=' && !named)
        {
            break;
        }
        previous = c;
    }
    RejectAt(start, "this is not XML: a tag is malformed or not closed");
}

void
GraphMlReader::CheckNesting() const
{
    int depth = 0;
    for (size_t at = m_text.find('<'); at != std::string::npos; at = m_text.find('<', at + 1))
    {
        const auto skips = [&](std::string_view open, std::string_view close) {
            if (m_text.compare(at, open.size(), open) != 0)
            {
                return false;
            }
            const size_t end = m_text.find(close, at + open.size());
            if (end == std::string::npos)
            {
                RejectAt(at, Concat("this is not XML: ", open, " is not closed"));
            }
            at = end;
            return true;
        };
        if (skips("<!--", "-->") || skips("<![CDATA[", "]]>") || skips("<?", "?>"))
        {
            continue;
        }
        if (m_text[at + 1] == '!')
        {
            RejectAt(at, "a DOCTYPE and its entities are not read: remove the declaration");
        }
        const size_t end = FindTagEnd(at);
        if (m_text[at + 1] == '/')
        {
            depth = std::max(depth - 1, 0);
        }
        else if (m_text[end - 1] != '/' && ++depth > MAX_XML_DEPTH)
        {
            RejectAt(at, Concat("elements nest deeper than the limit of ", MAX_XML_DEPTH));
        }
        at = end;
    }
}

void
GraphMlReader::Read()
{
    CheckNesting();
    m_parsed = m_text;
    const auto document = std::make_unique<xml::xml_document<char>>();
    try
    {
        document->parse<xml::parse_validate_closing_tags>(m_parsed.data());
    }
    catch (const xml::parse_error& error)
    {
        RejectAt(error.where<char>() - m_parsed.data(), Concat("this is not XML: ", error.what()));
    }
    const XmlNode* root = document->first_node("graphml");
    const XmlNode* graph = root ? root->first_node("graph") : nullptr;
    if (!graph || graph->next_sibling("graph") || root->next_sibling("graphml"))
    {
        Reject("GraphML needs exactly one <graph>, inside one <graphml>");
    }
    if (graph->first_node("hyperedge"))
    {
        Reject("a <hyperedge> is not read: join its nodes with edges");
    }
    ForEach(root, "key", &GraphMlReader::ReadKey);
    ForEach(graph, "node", &GraphMlReader::ReadNode);
    ForEach(graph, "edge", &GraphMlReader::ReadEdge);
    if (GetXmlAttribute(graph, "edgedefault") == "directed")
    {
        m_map.notes.emplace_back("The graph is directed, but every link works both ways.");
    }
    if (m_unreadValues)
    {
        m_map.notes.emplace_back("Of an edge's data only LinkSpeedRaw is read: an edge list can "
                                 "give delay, loss and weight.");
    }
    if (std::any_of(m_map.edges.begin(), m_map.edges.end(), [](const auto& edge) {
            return edge.seconds.has_value();
        }))
    {
        m_map.notes.emplace_back(
            "Delays are great circles at 200,000 km/s; real cables are longer.");
    }
}

void
GraphMlReader::ForEach(const XmlNode* parent,
                       const char* name,
                       void (GraphMlReader::*read)(const XmlNode*))
{
    for (const XmlNode* child = parent->first_node(name); child; child = child->next_sibling(name))
    {
        try
        {
            (this->*read)(child);
        }
        catch (const InputError& error)
        {
            RejectAt(child->name() - m_parsed.data(), error.what());
        }
    }
}

void
GraphMlReader::ReadKey(const XmlNode* key)
{
    const std::string name = Lower(GetXmlAttribute(key, "attr.name"));
    const std::string owner = GetXmlAttribute(key, "for");
    const auto is = [&](const char* kind, std::initializer_list<const char*> names) {
        return (owner == kind || owner == "all" || owner.empty()) &&
               std::find(names.begin(), names.end(), name) != names.end();
    };
    m_unreadValues = m_unreadValues || is("edge", {"delay", "latency", "loss", "weight"});
    if (!is("node", {"label", "latitude", "longitude"}) && !is("edge", {"linkspeedraw"}))
    {
        return;
    }
    m_keys[GetXmlAttribute(key, "id")] = name;
    if (const XmlNode* initial = key->first_node("default"))
    {
        // Every element gets a copy.
        m_defaults[name] = GetXmlText(initial);
        if (m_defaults[name].size() > NetworkMap::MAX_NAME_BYTES)
        {
            Reject("the default is longer than the limit of ",
                   NetworkMap::MAX_NAME_BYTES,
                   " bytes");
        }
    }
}

GraphMlReader::Data
GraphMlReader::GetData(const XmlNode* element, Data data) const
{
    if (element->first_node("graph"))
    {
        Reject("a nested <graph> is not read: flatten the map");
    }
    for (const XmlNode* item = element->first_node("data"); item; item = item->next_sibling("data"))
    {
        if (const auto key = m_keys.find(GetXmlAttribute(item, "key")); key != m_keys.end())
        {
            data[key->second] = GetXmlText(item);
        }
    }
    return data;
}

void
GraphMlReader::ReadNode(const XmlNode* node)
{
    const std::string id = GetXmlAttribute(node, "id");
    if (m_map.FindId(id))
    {
        Reject("two nodes have the id ", Excerpt(id));
    }
    const uint32_t index = m_map.AddSite(id);
    Data data = GetData(node, m_defaults);
    if (!data["label"].empty())
    {
        m_map.sites[index].name = CleanSiteName(data["label"]);
    }
    if (data["longitude"].empty() || data["latitude"].empty())
    {
        return;
    }
    const double east = InContext("Longitude", [&] { return ParseNumber(data["longitude"]); });
    const double north = InContext("Latitude", [&] { return ParseNumber(data["latitude"]); });
    if (std::abs(east) > 360 || std::abs(north) > 90)
    {
        Reject("longitude ", east, " and latitude ", north, " are no place on Earth, in degrees");
    }
    m_map.sites[index].position = {east, north};
}

void
GraphMlReader::ReadEdge(const XmlNode* edge)
{
    const auto findEnd = [&](const char* end) {
        const std::string id = GetXmlAttribute(edge, end);
        const auto site = m_map.FindId(id);
        if (!site)
        {
            Reject("the edge's ", end, " ", Excerpt(id), " is not the id of a node");
        }
        return *site;
    };
    NetworkMap::Edge link;
    link.a = findEnd("source");
    link.b = findEnd("target");
    const auto& a = m_map.sites[link.a].position;
    const auto& b = m_map.sites[link.b].position;
    if (a && b)
    {
        link.seconds = GetGreatCircleKm(*a, *b) / FIBRE_KM_PER_SECOND;
    }
    const std::string speed = GetData(edge, m_defaults)["linkspeedraw"];
    const double rate =
        speed.empty() ? 0 : InContext("LinkSpeedRaw", [&] { return ParseNumber(speed); });
    if (rate != 0)
    {
        link.bitsPerSecond = rate;
    }
    m_map.AddEdge(link);
}

} // namespace

void
ReadGraphMl(TextFile& file, NetworkMap& map)
{
    GraphMlReader(file, map).Read();
}

} // namespace ns3::voip
