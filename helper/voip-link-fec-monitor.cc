// SPDX-License-Identifier: GPL-2.0-only

#include "voip-link-fec-monitor.h"

namespace ns3::voip
{

namespace
{

template <int64_t STEP>
void
CountRestored(std::shared_ptr<std::map<uint32_t, int64_t>> restored, Ptr<const Packet> packet)
{
    if (CallTag tag; packet->PeekPacketTag(tag))
    {
        (*restored)[tag.call] += STEP;
    }
}

} // namespace

LinkFecMonitor::LinkFecMonitor(const LinkFecHelper& helper)
    : m_directions(helper.GetDirections()),
      m_restored(std::make_shared<std::map<uint32_t, int64_t>>())
{
    for (const auto& direction : m_directions)
    {
        // A packet that arrives after it was restored had not been lost.
        LinkFecReceiver& end = *direction.receiver;
        end.TraceConnectWithoutContext("Restored",
                                       MakeBoundCallback(&CountRestored<1>, m_restored));
        end.TraceConnectWithoutContext("Duplicate",
                                       MakeBoundCallback(&CountRestored<-1>, m_restored));
    }
}

Record
LinkFecMonitor::GetColumns(const CallResult& call) const
{
    double bytes = 0;
    double parity = 0;
    for (const auto& direction : m_directions)
    {
        bytes += static_cast<double>(direction.sender->GetCounts().bytes * direction.links);
        parity += static_cast<double>(direction.sender->GetCounts().parityBytes * direction.links);
    }
    const auto restored = m_restored->find(call.call);
    return Record()
        .Add("link_restored", restored == m_restored->end() ? 0 : restored->second)
        .Add("link_overhead_pct", 100 * parity / bytes);
}

std::vector<Record>
LinkFecMonitor::GetRows() const
{
    std::vector<Record> rows;
    for (const auto& direction : m_directions)
    {
        if (direction.sender->GetCounts().packets > 0)
        {
            rows.push_back(direction.ToRecord());
        }
    }
    return rows;
}

Record
LinkFecMonitor::ToRecord() const
{
    return Record().Add("link_fec", GetRows());
}

std::string
LinkFecMonitor::ToTable() const
{
    std::vector<Record> rows = GetRows();
    for (Record& row : rows)
    {
        row = row.Select({"from_node",
                          "to_node",
                          "packets",
                          "uncoded",
                          "blocks",
                          "timeouts",
                          "overhead_pct",
                          "restored",
                          "duplicates"});
    }
    return rows.empty() ? "No packet entered a link with FEC.\n"
                        : "FEC on links:\n" + voip::ToTable(rows);
}

std::map<std::string, std::vector<Record>>
LinkFecMonitor::GetFiles() const
{
    return {{"link-fec", GetRows()}};
}

} // namespace ns3::voip
