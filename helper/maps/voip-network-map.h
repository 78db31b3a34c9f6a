// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-maps

#ifndef VOIP_NETWORK_MAP_H
#define VOIP_NETWORK_MAP_H

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace ns3::voip
{

class TextFile;

/// @ingroup voip-maps
/// What a map file says, before any ns-3 node exists. Every failure is an InputError.
class NetworkMap
{
  public:
    static constexpr size_t MAX_BYTES = size_t{16} << 20;
    static constexpr size_t MAX_NODES = 5000;
    static constexpr size_t MAX_LINKS = 20000;
    static constexpr size_t MAX_NAME_BYTES = 200;

    enum Format
    {
        AUTO,
        GRAPHML,
        EDGES,
        INET,
        ORBIS,
        ROCKETFUEL,
        ROCKETFUEL_LATENCIES,
    };

    struct Site
    {
        std::string name;
        std::optional<std::pair<double, double>> position; ///< East and north
    };

    struct Edge
    {
        uint32_t a{0};
        uint32_t b{0};
        std::optional<double> seconds;
        std::optional<double> bitsPerSecond;
        std::optional<double> weight;
        double loss{0};
    };

    /// @return the map in a file, with at least one link, no self-loop and no parallel links
    static NetworkMap Read(const std::string& path, Format format = AUTO);

    /// @return the node that the file calls @p id, which is added if it is new
    uint32_t AddSite(const std::string& id);

    /// @return the node that the file calls @p id, if it has been added
    std::optional<uint32_t> FindId(const std::string& id) const;

    /// Checks the values of @p edge, and adds it.
    void AddEdge(const Edge& edge);

    /// @return the node that a user means by @p name. Case and punctuation count only in a tie.
    uint32_t FindName(const std::string& name) const;

    /// @return for each node, the lowest node that links join it to
    std::vector<uint32_t> FindParts() const;

    std::vector<Site> sites;
    std::vector<Edge> edges;
    std::vector<std::string> notes;

  private:
    void SimplifyEdges();
    void SeparateNames();

    std::map<std::string, uint32_t> m_ids;
};

/// @return @p text as the name of a node: valid UTF-8 on one line
std::string CleanSiteName(const std::string& text);

/// @name The readers, which Read chooses from
/// @{
void ReadGraphMl(TextFile& file, NetworkMap& map);
void ReadEdgeList(TextFile& file, NetworkMap& map);
bool IsEdgeList(TextFile& file);
void ReadRouterMap(TextFile& file, NetworkMap::Format format, NetworkMap& map);
/// @}

} // namespace ns3::voip

#endif // VOIP_NETWORK_MAP_H
