// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-helper

#ifndef VOIP_RESULT_SECTION_H
#define VOIP_RESULT_SECTION_H

#include "ns3/voip-call-result.h"

#include <map>
#include <string>
#include <vector>

namespace ns3::voip
{

/// @ingroup voip-helper
/// A further part of a Monitor's results, such as the hops or FEC on links. A subclass says what
/// it has to add, and Monitor::AddSection puts that into every table, JSON object and CSV file.
class ResultSection
{
  public:
    virtual ~ResultSection() = default;

    /// @return the fields that follow those of @p call in its row, with the same names for each
    /// call
    virtual Record GetColumns(const CallResult& call) const = 0;

    /// @return the fields that follow "calls" in the JSON object
    virtual Record ToRecord() const = 0;

    /// @return text for reading, which follows the table of calls
    virtual std::string ToTable() const = 0;

    /// @return the rows of each CSV file, by its name without ".csv"
    virtual std::map<std::string, std::vector<Record>> GetFiles() const = 0;
};

} // namespace ns3::voip

#endif // VOIP_RESULT_SECTION_H
