// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_STALE_RESULTS_H
#define VOIP_STALE_RESULTS_H

#include <set>
#include <string>

namespace ns3::voip
{

/// Removes from @p folder the optional CSV files of an earlier run that are not among @p written,
/// which has names without ".csv". A file counts as such only if both its name and its first line
/// are those that a release gives it.
void RemoveStaleResults(const std::string& folder, const std::set<std::string>& written);

} // namespace ns3::voip

#endif // VOIP_STALE_RESULTS_H
