// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-text

#ifndef VOIP_FOREIGN_TEXT_H
#define VOIP_FOREIGN_TEXT_H

#include "voip-text-file.h"

#include <string>

namespace ns3::voip
{

/// For a reader that is about to refuse @p file, of which it has consumed nothing.
/// @return the name of the well-known format that it starts like, such as "the output of
///         traceroute"; empty if there is none
std::string NameTextFormat(TextFile& file);

} // namespace ns3::voip

#endif // VOIP_FOREIGN_TEXT_H
