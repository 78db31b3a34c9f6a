// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-helper

#ifndef VOIP_LINK_FEC_MONITOR_H
#define VOIP_LINK_FEC_MONITOR_H

#include "voip-link-fec-helper.h"
#include "voip-result-section.h"

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace ns3::voip
{

/// @ingroup voip-helper
/// What FEC on links has done, as a section for Monitor::AddSection.
class LinkFecMonitor : public ResultSection
{
  public:
    /// Watches the links that @p helper has coded so far. Make it before the simulator runs.
    explicit LinkFecMonitor(const LinkFecHelper& helper);

    /// @return link_restored and link_overhead_pct
    Record GetColumns(const CallResult& call) const override;

    /// @return the list "link_fec", with a row for each direction that has carried packets
    Record ToRecord() const override;

    std::string ToTable() const override;

    /// @return link-fec.csv
    std::map<std::string, std::vector<Record>> GetFiles() const override;

  private:
    std::vector<Record> GetRows() const;

    std::vector<LinkFecHelper::Direction> m_directions;
    /// By call. The links' trace sources share it, and may outlive this object.
    std::shared_ptr<std::map<uint32_t, int64_t>> m_restored;
};

} // namespace ns3::voip

#endif // VOIP_LINK_FEC_MONITOR_H
