// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_MAP_GRAPH_H
#define VOIP_MAP_GRAPH_H

#include "voip-network-map.h"

#include "ns3/voip-table-column.h"

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace ns3::voip
{

/// Nodes and edges with named values, as GraphML and GML have them. The two readers only parse;
/// what the names mean, and in which units, is settled here.
class KeyedGraph
{
  public:
    static constexpr size_t MAX_DEPTH = 64;
    static constexpr size_t MAX_KEYS = 1000;

    enum Owner
    {
        NODE,
        EDGE,
        GRAPH,
    };

    struct Element
    {
        uint64_t line{0};
        std::string id; ///< Of an edge: its source
        std::string target;
        std::map<size_t, std::string> values; ///< By key
    };

    /// Gives @p element the value @p text, unless @p key is one that is not read.
    void Set(Owner owner, Element& element, const std::string& key, const std::string& text);

    /// For the elements that have no value of their own.
    void SetDefault(Owner owner, const std::string& key, const std::string& text);

    /// @param owner NODE or EDGE
    void Add(Owner owner, Element element);

    void Build(const NetworkMap::Units& units, NetworkMap& map);

    bool directed{false};

  private:
    struct Key
    {
        Owner owner;
        TableColumn column;
        bool read{false};
    };

    /// A key of the edges, with the unit of those of its values that have none.
    struct Quantity
    {
        size_t key;
        std::string unit;
    };

    /// @return the text, or nothing if it is absent or a stand-in such as NaN
    std::optional<std::string> Get(const Element& element, size_t key) const;

    /// @return of the keys of @p kind, the first that has numbers, and before all one with a unit
    std::optional<size_t> Choose(Owner owner, const std::string& kind);

    std::optional<Quantity> ChooseQuantity(const std::string& kind,
                                           std::string unit,
                                           NetworkMap& map);
    void BuildNodes(NetworkMap& map);
    void BuildEdges(const NetworkMap::Units& units, NetworkMap& map);
    void NoteUnread(NetworkMap& map) const;

    std::vector<Key> m_keys;
    std::map<std::pair<Owner, std::string>, size_t> m_places; ///< In m_keys, by name
    std::array<std::vector<Element>, 2> m_elements;           ///< By owner
    Element m_defaults;
    std::map<std::string, std::string> m_graphUnits; ///< By kind, as FNSS writes them
};

} // namespace ns3::voip

#endif // VOIP_MAP_GRAPH_H
