// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-base

#ifndef VOIP_OUTPUT_FILES_H
#define VOIP_OUTPUT_FILES_H

#include <functional>
#include <string>

namespace ns3::voip
{

/// @name Checks that leave the disk as it was. Each throws InputError.
/// @{
/// A file can be made at @p path, or the one there can be replaced.
void CheckFileWritable(const std::string& path);
/// Files can be made in @p folder, once it and its parents have been made.
/// @param meanwhile further checks, for which the folder exists
void CheckFolderWritable(const std::string& folder, const std::function<void()>& meanwhile = {});
/// @}

} // namespace ns3::voip

#endif // VOIP_OUTPUT_FILES_H
