// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_MAP_NAMES_H
#define VOIP_MAP_NAMES_H

#include <string>

namespace ns3::voip
{

/// @return @p name in a form that is the same whatever its letter case, and whether its accents are
///         composed or not. Without utf8proc, only ASCII letters are folded.
std::string FoldCase(const std::string& name);

/// @return whether FoldCase can do all that for @p name in this build
bool CanFoldCase(const std::string& name);

} // namespace ns3::voip

#endif // VOIP_MAP_NAMES_H
