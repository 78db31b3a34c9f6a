// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_MONITOR_H
#define VOIP_MONITOR_H

#include "ns3/voip-call-meter.h"

namespace ns3::voip
{

class HopMonitor;

/// The results of a set of calls.
class Monitor
{
  public:
    void Add(Ptr<CallMeter> meter);

    /// Makes what @p hops has seen part of the results.
    void SetHops(std::shared_ptr<const HopMonitor> hops)
    {
        m_hops = std::move(hops);
    }

    /// @return null unless SetHops has been called
    const std::shared_ptr<const HopMonitor>& GetHops() const
    {
        return m_hops;
    }

    const std::vector<Ptr<CallMeter>>& GetMeters() const
    {
        return m_meters;
    }

    /// @return a result for each call, in the order added
    std::vector<CallResult> GetResults() const;

    /// @return CallResult::ToRecord of each call
    std::vector<Record> ToRecords() const;

    /// @return the main figures of each call, and any warnings, for reading
    std::string ToTable() const;

    /// @return {"schema": 1, "calls": [...]}
    std::string ToJson() const;

    /// @throws InputError if the file cannot be written
    void WriteJson(const std::string& path) const;

    /// Writes calls.csv and windows.csv into @p folder, which is made if need be, and
    /// spurts.csv, packets.csv and decisions.csv if the meters keep those.
    /// @throws InputError if they cannot be written
    void WriteCsv(const std::string& folder) const;

  private:
    std::vector<Ptr<CallMeter>> m_meters;
    std::shared_ptr<const HopMonitor> m_hops;
};

/// The version of the JSON output's layout.
constexpr int RESULT_SCHEMA = 1;

/// Makes @p folder and its parents. @throws InputError unless files can be written there
void PrepareFolder(const std::string& folder);

} // namespace ns3::voip

#endif // VOIP_MONITOR_H
