// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-base

#ifndef VOIP_VERSION_H
#define VOIP_VERSION_H

namespace ns3::voip
{

/// The module's version. The build files and the Python package read it from here.
constexpr const char* VERSION = "0.2.0";

} // namespace ns3::voip

#endif // VOIP_VERSION_H
