// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-commands

#ifndef VOIP_REPORT_H
#define VOIP_REPORT_H

#include <string>

namespace ns3::voip
{

/// @ingroup voip-commands
/// What a command prints.
struct Report
{
    std::string text; ///< For reading
    std::string json; ///< One object
    bool wantsJson{false};
};

} // namespace ns3::voip

#endif // VOIP_REPORT_H
