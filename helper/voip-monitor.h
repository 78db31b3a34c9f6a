// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-helper

#ifndef VOIP_MONITOR_H
#define VOIP_MONITOR_H

#include "voip-result-section.h"

#include "ns3/voip-call-meter.h"

#include <memory>
#include <string>
#include <vector>

namespace ns3::voip
{

class HopMonitor;

/// @ingroup voip-helper
/// The results of a set of calls. It alone decides their columns, in every form of output.
class Monitor
{
  public:
    void Add(Ptr<CallMeter> meter);

    /// Makes @p section part of the results. Its columns follow those of earlier sections.
    void AddSection(std::shared_ptr<const ResultSection> section);

    const std::vector<std::shared_ptr<const ResultSection>>& GetSections() const
    {
        return m_sections;
    }

    /// Adds @p hops as a section, and removes any that were set before. This layer does not
    /// know the class, so the function is defined beside it.
    void SetHops(std::shared_ptr<const HopMonitor> hops);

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

    /// @return CallResult::ToRecord of each call, with the sections' columns
    std::vector<Record> ToRecords() const;

    /// @return "calls", which holds ToRecords, and the sections' own fields
    Record ToRecord() const;

    /// @return the main figures of each call, and any warnings, for reading
    std::string ToTable() const;

    /// @return {"schema": 1, "calls": [...]}
    std::string ToJson() const;

    /// @throws InputError if the file cannot be written
    void WriteJson(const std::string& path) const;

    /// Writes calls.csv and windows.csv into @p folder, which is made if need be, and
    /// spurts.csv, packets.csv and decisions.csv if the meters keep those. Each section adds its
    /// own files. Those that an earlier run has left, and this one does not write, are removed.
    /// @throws InputError if they cannot be written
    void WriteCsv(const std::string& folder) const;

  private:
    Record Describe(const CallResult& call) const;

    std::vector<Ptr<CallMeter>> m_meters;
    std::vector<std::shared_ptr<const ResultSection>> m_sections;
    std::shared_ptr<const HopMonitor> m_hops;
};

/// The version of the JSON output's layout.
constexpr int RESULT_SCHEMA = 1;

/// Makes @p folder and its parents. @throws InputError unless files can be written there
void PrepareFolder(const std::string& folder);

} // namespace ns3::voip

#endif // VOIP_MONITOR_H
