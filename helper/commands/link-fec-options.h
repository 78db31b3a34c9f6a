// SPDX-License-Identifier: GPL-2.0-only

#ifndef LINK_FEC_OPTIONS_H
#define LINK_FEC_OPTIONS_H

// The options and results of `run` for FEC on links.

#include "command.h"

#include "ns3/voip-scenario.h"
#include "ns3/voip-topology.h"

namespace ns3::voip
{

/// Adds --link-fec and --fec-links.
void AddLinkFecOptions(std::vector<Option>& options);

/// While it lives, gathers the results of what InstallLinkFec installs.
class LinkFecResults
{
  public:
    /// Puts the options into @p scenario.
    LinkFecResults(const Arguments& arguments, Scenario& scenario);
    ~LinkFecResults();
    LinkFecResults(const LinkFecResults&) = delete;
    LinkFecResults& operator=(const LinkFecResults&) = delete;

    /// @return @p calls, with link_restored and link_overhead_pct if a link has FEC
    std::vector<Record> Extend(std::vector<Record> calls) const;

    /// Adds a row for each direction that has carried packets, also to link-fec.csv under --out.
    void AddTo(const Arguments& arguments, Record& json, Report& report) const;

    struct Gathered;

  private:
    std::unique_ptr<Gathered> m_gathered;
};

} // namespace ns3::voip

#endif // LINK_FEC_OPTIONS_H
