// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_MAP_READERS_H
#define VOIP_MAP_READERS_H

// The formats behind NetworkMap::Read.

#include "voip-network-map.h"

#include "ns3/voip-text-file.h"

#include <string>
#include <vector>

namespace ns3::voip
{

constexpr const char* DIRECTED_MAP_NOTE = "The graph is directed, but every link works both ways.";

void ReadGraphMl(TextFile& file, const NetworkMap::Units& units, NetworkMap& map);

bool IsGml(TextFile& file);
void ReadGml(TextFile& file, const NetworkMap::Units& units, NetworkMap& map);

bool IsEdgeList(TextFile& file);
void ReadEdgeList(TextFile& file, const NetworkMap::Units& units, NetworkMap& map);

bool IsBrite(TextFile& file);
void ReadBrite(TextFile& file, NetworkMap& map);

/// Reads Inet, Orbis or Rocketfuel, and refuses what is none of them.
void ReadRouterMap(TextFile& file, NetworkMap::Format format, NetworkMap& map);

/// @return the words of a line of BRITE or of those three, up to any comment
std::vector<std::string> SplitMapWords(const std::string& text);

} // namespace ns3::voip

#endif // VOIP_MAP_READERS_H
