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
        GML,
        BRITE,
    };

    /// For values that have none in the file. Empty means not given.
    struct Units
    {
        std::string delay; ///< Such as ms
        std::string rate;  ///< Such as Mbps
        std::string loss;  ///< % or fraction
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

    /// As Read, with the units that the file leaves out.
    static NetworkMap ReadWithUnits(const std::string& path, Format format, const Units& units);

    /// Refuses a map of so many nodes or links.
    static void RequireSize(size_t nodes, size_t links);

    /// @return the node that the file calls @p id, in any letter case or Unicode form. It is added
    ///         if it is new.
    uint32_t AddSite(const std::string& id);

    /// For a format that lists its nodes. One whose name differs from an earlier one's only in case
    /// or form is that node, unless it has another position or is among the @p neighbours.
    /// @param neighbours the ids that edges join it to
    void DeclareSite(const std::string& id,
                     const Site& site,
                     const std::vector<std::string>& neighbours = {});

    /// @return the node that AddSite would find
    std::optional<uint32_t> FindId(const std::string& id) const;

    /// Notes that the text up to @p line, unless that is 0, has been skipped.
    void NoteTitle(uint64_t line);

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
    void NoteSpellings();

    std::vector<std::string> m_firstIds;   ///< For each site
    std::map<std::string, uint32_t> m_ids; ///< In every spelling that has been seen
    std::map<std::string, uint32_t> m_foldedIds;
    std::map<std::string, uint32_t> m_foldedNames;
    std::vector<std::string> m_merged; ///< For the note
};

/// @return @p text as the name of a node: valid UTF-8 on one line
std::string CleanSiteName(const std::string& text);

} // namespace ns3::voip

#endif // VOIP_NETWORK_MAP_H
