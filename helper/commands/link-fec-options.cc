// SPDX-License-Identifier: GPL-2.0-only

#include "link-fec-options.h"

#include "ns3/voip-direct-topology.h"
#include "ns3/voip-link-fec-helper.h"
#include "ns3/voip-text.h"
#include "ns3/voip-units.h"

#include <algorithm>

namespace ns3::voip
{

struct LinkFecResults::Gathered
{
    void Count(int64_t step, Ptr<const Packet> packet)
    {
        if (CallTag tag; packet->PeekPacketTag(tag))
        {
            restored[tag.call] += step;
        }
    }

    void Restored(Ptr<const Packet> packet)
    {
        Count(1, packet);
    }

    void Duplicate(Ptr<const Packet> packet)
    {
        Count(-1, packet);
    }

    std::vector<LinkFecHelper::Direction> directions;
    std::map<uint32_t, int64_t> restored; ///< By call
};

void
AddLinkFecOptions(std::vector<Option>& options)
{
    const Scenario initial;
    options.push_back({"link-fec",
                       "FEC on links, over all their traffic: rs, xor or star with the keys "
                       "timeout=20ms, short=full|scaled and max-size",
                       initial.linkFec});
    options.push_back({"fec-links",
                       "Links that have --link-fec: numbers from 0, or names; 0+1+2 is one segment",
                       initial.fecLinks});
}

LinkFecResults::LinkFecResults(const Arguments& arguments, Scenario& scenario)
    : m_gathered(std::make_unique<Gathered>())
{
    scenario.linkFec = arguments.Get("link-fec");
    scenario.fecLinks = arguments.Get("fec-links");
    scenario.linkFecInstalled = [results = m_gathered.get()](const LinkFecHelper& helper) {
        results->directions = helper.GetDirections();
        for (const auto& direction : results->directions)
        {
            LinkFecReceiver& end = *direction.receiver;
            end.TraceConnectWithoutContext("Restored", MakeCallback(&Gathered::Restored, results));
            end.TraceConnectWithoutContext("Duplicate",
                                           MakeCallback(&Gathered::Duplicate, results));
        }
    };
}

LinkFecResults::~LinkFecResults() = default;

std::vector<Record>
LinkFecResults::Extend(std::vector<Record> calls) const
{
    if (m_gathered->directions.empty())
    {
        return calls;
    }
    double bytes = 0;
    double parity = 0;
    for (const auto& direction : m_gathered->directions)
    {
        bytes += static_cast<double>(direction.sender->GetCounts().bytes * direction.links);
        parity += static_cast<double>(direction.sender->GetCounts().parityBytes * direction.links);
    }
    for (Record& call : calls)
    {
        const auto number = static_cast<uint32_t>(call.Get("call").number);
        call.Add("link_restored", m_gathered->restored[number])
            .Add("link_overhead_pct", 100 * parity / bytes);
    }
    return calls;
}

void
LinkFecResults::AddTo(const Arguments& arguments, Record& json, Report& report) const
{
    if (m_gathered->directions.empty())
    {
        return;
    }
    std::vector<Record> rows;
    std::vector<Record> brief;
    for (const auto& direction : m_gathered->directions)
    {
        if (direction.sender->GetCounts().packets > 0)
        {
            rows.push_back(direction.ToRecord());
            brief.push_back(rows.back().Select({"from_node",
                                                "to_node",
                                                "packets",
                                                "uncoded",
                                                "blocks",
                                                "timeouts",
                                                "overhead_pct",
                                                "restored",
                                                "duplicates"}));
        }
    }
    json.Add("link_fec", rows);
    report.text += rows.empty() ? "\nNo packet entered a link with FEC.\n"
                                : "\nFEC on links:\n" + ToTable(brief);
    if (arguments.Has("out"))
    {
        WriteTextFile(arguments.Get("out") + "/link-fec.csv", ToCsv(rows));
    }
}

} // namespace ns3::voip
