// SPDX-License-Identifier: GPL-2.0-only

#include "map-graph.h"

#include "map-readers.h"
#include "map-values.h"

#include "ns3/voip-decimal.h"
#include "ns3/voip-text-file.h"
#include "ns3/voip-text.h"

#include <algorithm>
#include <cmath>

namespace ns3::voip
{

namespace
{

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

TableColumn
ReadKeyName(KeyedGraph::Owner owner, const std::string& name)
{
    static const ColumnKinds NODE_KINDS{
        {"label", {"label"}},
        {"longitude",
         {"longitude", "lon", "long", "lng", "longitudedeg", "londeg", "geolon", "geolongitude"}},
        {"latitude", {"latitude", "lat", "latitudedeg", "latdeg", "geolat", "geolatitude"}}};
    static const ColumnKinds EDGE_KINDS = GetLinkKinds();
    const TableColumn column =
        ReadHeading(name, owner == KeyedGraph::NODE ? NODE_KINDS : EDGE_KINDS);
    return column.kind == "label" && Lower(name) != "label" ? TableColumn{name, "", ""} : column;
}

/// @return the unit that the values most likely have, or nothing if two are as likely
std::optional<std::string>
GuessUnit(const std::string& kind, double largest)
{
    if (kind == "delay")
    {
        return largest >= 1 ? std::optional("ms") : std::nullopt;
    }
    if (kind == "rate")
    {
        // In between, 64,000 is a slow line and 40,000 a fast one.
        const bool ethernet =
            largest == 25e3 || largest == 40e3 || largest == 100e3 || largest == 400e3;
        return largest <= 1e4 || ethernet ? std::optional("Mbps")
                                          : (largest >= 1e6 ? std::optional("bps") : std::nullopt);
    }
    // Mininet gives percentages, and Shadow fractions.
    return largest >= 1 ? std::optional("%")
                        : (largest < 0.1 ? std::optional("fraction") : std::nullopt);
}

/// @return @p text in seconds, in bits a second or as a fraction
double
ReadQuantity(const std::string& text, const std::string& kind, const std::string& usualUnit)
{
    const std::optional<Decimal> number = Decimal::Parse(text);
    if (!number || (number->ambiguous && number->mark == ','))
    {
        Reject(Excerpt(text), " is not a number with a decimal point");
    }
    const std::string unit = number->unit.empty() ? Lower(usualUnit) : number->unit;
    std::optional<double> scale;
    if (kind == "delay")
    {
        const auto nanoseconds = Decimal::Parse("1")->ToNanoseconds(unit);
        scale = nanoseconds ? std::optional(static_cast<double>(*nanoseconds) / 1e9) : std::nullopt;
    }
    else if (kind == "rate")
    {
        scale = FindRateScale(unit.size() == 1 ? unit + "bps" : unit,
                              number->unit.empty() ? usualUnit : text);
    }
    else if (unit == "%" || unit == "fraction")
    {
        scale = unit == "%" ? 0.01 : 1;
    }
    if (!scale && !(number->digits == 0 && unit.empty()))
    {
        Reject(Excerpt(text), " has no unit of ", kind, ", as 10ms, 10Mbps and 1% have");
    }
    return number->ToDouble() * scale.value_or(0);
}

double
ReadDegrees(const std::string& text, const std::string& forwards, const std::string& backwards)
{
    std::optional<Decimal> number = Decimal::Parse(text);
    const std::string unit = number ? number->unit : "";
    const std::string side = Trim(unit.substr(unit.rfind("\xC2\xB0", 0) == 0 ? 2 : 0));
    if (!number || (!side.empty() && side != forwards && side != backwards))
    {
        Reject(Excerpt(text), " is not a longitude or latitude in degrees, such as -74.01");
    }
    return number->ToDouble() * (side == backwards ? -1 : 1);
}

} // namespace

void
KeyedGraph::Set(Owner owner, Element& element, const std::string& key, const std::string& text)
{
    const std::string name = Lower(key.substr(0, NetworkMap::MAX_NAME_BYTES));
    if (owner == GRAPH)
    {
        if (name == "delay_unit" || name == "capacity_unit")
        {
            m_graphUnits[name == "delay_unit" ? "delay" : "rate"] = text.substr(0, 20);
        }
        return;
    }
    const auto [place, added] = m_places.try_emplace({owner, name}, m_keys.size());
    if (added && m_keys.size() == MAX_KEYS)
    {
        Reject("the map has more keys than the limit of ", MAX_KEYS);
    }
    if (added)
    {
        m_keys.push_back({owner, ReadKeyName(owner, key.substr(0, NetworkMap::MAX_NAME_BYTES))});
    }
    // One byte more than a name may have is enough to refuse it.
    if (!m_keys[place->second].column.kind.empty())
    {
        element.values[place->second] = Trim(text).substr(0, NetworkMap::MAX_NAME_BYTES + 4);
    }
}

void
KeyedGraph::SetDefault(Owner owner, const std::string& key, const std::string& text)
{
    Set(owner, m_defaults, key, text);
}

void
KeyedGraph::Add(Owner owner, Element element)
{
    std::vector<Element>& elements = m_elements.at(owner);
    NetworkMap::RequireSize(owner == NODE ? elements.size() + 1 : 0,
                            owner == EDGE ? elements.size() + 1 : 0);
    elements.push_back(std::move(element));
}

std::optional<std::string>
KeyedGraph::Get(const Element& element, size_t key) const
{
    const auto& values = element.values.count(key) > 0 ? element.values : m_defaults.values;
    const std::string text = values.count(key) > 0 ? values.at(key) : "";
    const auto absent = {"nan", "none", "null", "na", "n/a"};
    const TableColumn& column = m_keys[key].column;
    const bool standIn =
        (column.kind != "label" && std::count(absent.begin(), absent.end(), Lower(text)) > 0) ||
        (GetRateUnit(column) && Lower(text).find("inf") <= 1);
    return text.empty() || standIn ? std::nullopt : std::optional(text);
}

std::optional<size_t>
KeyedGraph::Choose(Owner owner, const std::string& kind)
{
    const auto hasUnit = [&](size_t key) {
        return !GetRateUnit(m_keys[key].column).value_or(m_keys[key].column.unit).empty();
    };
    // The keys that each element has are looked at, so the work does not grow with their product.
    std::optional<size_t> best;
    const auto consider = [&](const Element& element) {
        for (const auto& [key, text] : element.values)
        {
            const bool fits =
                m_keys[key].owner == owner && m_keys[key].column.kind.rfind(kind, 0) == 0;
            if (fits &&
                (!best || std::pair(!hasUnit(key), key) < std::pair(!hasUnit(*best), *best)) &&
                (kind == "label" || Decimal::Parse(text)))
            {
                best = key;
            }
        }
    };
    consider(m_defaults);
    std::for_each(m_elements.at(owner).begin(), m_elements.at(owner).end(), consider);
    if (best)
    {
        m_keys[*best].read = true;
    }
    return best;
}

std::optional<KeyedGraph::Quantity>
KeyedGraph::ChooseQuantity(const std::string& kind, std::string unit, NetworkMap& map)
{
    const std::optional<size_t> key = Choose(EDGE, kind);
    if (!key)
    {
        return std::nullopt;
    }
    const TableColumn& column = m_keys[*key].column;
    const std::string named = GetRateUnit(column).value_or(column.unit);
    if (kind == "rate" && !named.empty() && !FindRateScale(named, column.heading))
    {
        Reject("the key ", Excerpt(column.heading), " is in bytes: give the rates in bits");
    }
    unit = !named.empty() ? named : (unit.empty() ? m_graphUnits[kind] : unit);
    double largest = 0;
    for (const Element& edge : m_elements[EDGE])
    {
        const std::optional<Decimal> number = Decimal::Parse(Get(edge, *key).value_or(""));
        largest = std::max(largest, number && number->unit.empty() ? number->ToDouble() : 0);
    }
    if (unit.empty() && largest > 0)
    {
        const std::string choices = kind == "delay" ? "delay-unit=ms or s"
                                                    : (kind == "rate" ? "rate-unit=Mbps or bps"
                                                                      : "loss-unit=% or fraction");
        const std::optional<std::string> guess = GuessUnit(kind, largest);
        if (!guess)
        {
            Reject("the key ",
                   Excerpt(column.heading),
                   " has no unit, and its values, up to ",
                   largest,
                   ", do not tell: give ",
                   choices);
        }
        unit = *guess;
        map.notes.push_back(Concat("The key ",
                                   Excerpt(column.heading),
                                   " has no unit: ",
                                   unit == "fraction" ? "a fraction" : unit,
                                   " is a guess from its values, up to ",
                                   largest,
                                   " (",
                                   choices,
                                   ")."));
    }
    return Quantity{*key, unit};
}

void
KeyedGraph::BuildNodes(NetworkMap& map)
{
    const std::optional<size_t> label = Choose(NODE, "label");
    const std::optional<size_t> longitude = Choose(NODE, "longitude");
    const std::optional<size_t> latitude = Choose(NODE, "latitude");
    std::map<std::string, std::vector<std::string>> neighbours;
    for (const Element& edge : m_elements[EDGE])
    {
        neighbours[edge.id].push_back(edge.target);
        neighbours[edge.target].push_back(edge.id);
    }
    size_t atOrigin = 0;
    for (const Element& node : m_elements[NODE])
    {
        const auto get = [&](const std::optional<size_t>& key) {
            return key ? Get(node, *key) : std::nullopt;
        };
        InContext(Concat("line ", node.line), [&] {
            NetworkMap::Site site{CleanSiteName(get(label).value_or(node.id)), {}};
            if (get(longitude) && get(latitude))
            {
                const double east = ReadDegrees(*get(longitude), "e", "w");
                const double north = ReadDegrees(*get(latitude), "n", "s");
                if (std::abs(east) > 360 || std::abs(north) > 90)
                {
                    Reject("longitude ",
                           east,
                           " and latitude ",
                           north,
                           " are no place on Earth, in degrees");
                }
                site.position = {east, north};
                atOrigin += east == 0 && north == 0 ? 1 : 0;
            }
            map.DeclareSite(node.id, site, neighbours[node.id]);
        });
    }
    if (atOrigin > 0)
    {
        map.notes.push_back(Concat("Nodes at longitude 0 and latitude 0 (",
                                   atOrigin,
                                   ") are taken to be there, in the Atlantic. If their place is "
                                   "not known, leave it out."));
    }
}

void
KeyedGraph::BuildEdges(const NetworkMap::Units& units, NetworkMap& map)
{
    const auto delay = ChooseQuantity("delay", units.delay, map);
    const auto rate = ChooseQuantity("rate", units.rate, map);
    const auto loss = ChooseQuantity("loss", units.loss, map);
    size_t circles = 0;
    for (const Element& edge : m_elements[EDGE])
    {
        const auto read = [&](const std::optional<Quantity>& quantity, const std::string& kind) {
            const std::optional<std::string> text =
                quantity ? Get(edge, quantity->key) : std::nullopt;
            return !text ? std::nullopt
                         : std::optional(InContext(m_keys[quantity->key].column.heading, [&] {
                               return ReadQuantity(*text, kind, quantity->unit);
                           }));
        };
        const auto findEnd = [&](const char* end, const std::string& id) {
            if (!map.FindId(id))
            {
                Reject("the edge's ", end, " ", Excerpt(id), " is not the id of a node");
            }
            return map.AddSite(id);
        };
        InContext(Concat("line ", edge.line), [&] {
            NetworkMap::Edge link;
            link.a = findEnd("source", edge.id);
            link.b = findEnd("target", edge.target);
            link.seconds = read(delay, "delay");
            const auto& a = map.sites[link.a].position;
            const auto& b = map.sites[link.b].position;
            if (!link.seconds && a && b)
            {
                link.seconds = GetGreatCircleKm(*a, *b) / FIBRE_KM_PER_SECOND;
                ++circles;
            }
            // The Topology Zoo has 0 for a rate that is not known.
            const std::optional<double> bits = read(rate, "rate");
            link.bitsPerSecond = bits == 0.0 ? std::nullopt : bits;
            link.loss = read(loss, "loss").value_or(0);
            map.AddEdge(link);
        });
    }
    if (circles > 0)
    {
        map.notes.push_back(
            Concat(delay ? Concat("Delays that the file does not give (", circles, ")") : "Delays",
                   " are great circles at 200,000 km/s; real cables are longer."));
    }
}

void
KeyedGraph::NoteUnread(NetworkMap& map) const
{
    for (const Owner owner : {NODE, EDGE})
    {
        std::vector<std::string> names;
        for (const Key& key : m_keys)
        {
            if (key.owner == owner && !key.read)
            {
                names.push_back(Excerpt(key.column.heading));
            }
        }
        std::sort(names.begin(), names.end());
        if (!names.empty())
        {
            map.notes.push_back(Concat("These keys of the ",
                                       owner == NODE ? "nodes" : "edges",
                                       " are not read: ",
                                       Join(names),
                                       "."));
        }
    }
}

void
KeyedGraph::Build(const NetworkMap::Units& units, NetworkMap& map)
{
    BuildNodes(map);
    BuildEdges(units, map);
    if (directed)
    {
        map.notes.emplace_back(DIRECTED_MAP_NOTE);
    }
    NoteUnread(map);
}

} // namespace ns3::voip
