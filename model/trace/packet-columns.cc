// SPDX-License-Identifier: GPL-2.0-only

// The headings that a table of packets may have.

#include "text-readers.h"

#include "ns3/voip-text.h"

#include <algorithm>
#include <string>
#include <vector>

namespace ns3::voip
{

namespace
{

TextTable::Kinds
GetKinds()
{
    return {{"seq",
             {"seq",
              "sequence",
              "seqn",
              "sn",
              "rtpseq",
              "rtpsequence",
              "icmpseq",
              "packetseq",
              "pktseq"}},
            {"index", {"packet", "pkt", "no", "nr", "num", "number", "n", "id", "index", "idx"}},
            {"sent",
             {"sent",
              "send",
              "sending",
              "sender",
              "snd",
              "tx",
              "transmit",
              "departure",
              "timesent",
              "tsend",
              "tsent",
              "ttx"}},
            {"arrival",
             {"arrival",
              "arrive",
              "arrived",
              "arr",
              "received",
              "receive",
              "receiver",
              "reception",
              "recv",
              "rcv",
              "rcvd",
              "rx",
              "timereceived",
              "trecv",
              "tarrival",
              "trx"}},
            {"delay",
             {"delay",
              "owd",
              "oneway",
              "onewaydelay",
              "latency",
              "onewaylatency",
              "transit",
              "networkdelay"}},
            {"rtt", {"rtt", "roundtrip", "roundtripdelay"}},
            {"lost", {"lost", "loss", "islost", "dropped", "drop"}},
            {"status", {"status", "statuscode", "result", "outcome", "replystatus", "pingstatus"}},
            {"success", {"success", "succeeded", "ok", "delivered", "reachable", "alive"}},
            {"time", {"time", "timestamp", "t", "ts"}},
            {"date", {"date", "dateandtime"}}};
}

} // namespace

TextTable
OpenPacketTable(TextFile& file, const std::string& columns)
{
    const TextTable::Kinds kinds = GetKinds();
    TextTable table(file,
                    kinds,
                    columns.empty() ? std::vector<std::string>() : Split(columns, ','));
    for (const TextTable::Column& column : table.GetColumns())
    {
        if (!columns.empty() && column.kind.empty() && !column.heading.empty() &&
            column.heading != "-")
        {
            Reject("--trace-columns has ",
                   Excerpt(column.heading),
                   ": use seq, sent, arrival, delay, rtt, lost, status or -, with a unit as in "
                   "delay_ms");
        }
    }
    return table;
}

bool
IsSurelyTable(const TextTable& table)
{
    const auto& columns = table.GetColumns();
    const bool allKnown =
        columns.size() > 1 &&
        std::none_of(columns.begin(), columns.end(), [](const TextTable::Column& column) {
            return column.kind.empty();
        });
    return std::any_of(columns.begin(), columns.end(), [&](const TextTable::Column& column) {
        return (column.kind == "seq" && allKnown) || column.kind == "delay" ||
               column.kind == "arrival" || column.kind == "rtt";
    });
}

bool
HasOutcomes(const TextTable& table)
{
    const auto& columns = table.GetColumns();
    return std::any_of(columns.begin(), columns.end(), [&](const TextTable::Column& column) {
        const std::string& kind = column.kind;
        return kind == "delay" || kind == "arrival" || kind == "rtt" || kind == "lost" ||
               ((kind == "status" || kind == "success") && columns.size() > 1);
    });
}

} // namespace ns3::voip
