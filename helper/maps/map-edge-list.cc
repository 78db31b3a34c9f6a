// SPDX-License-Identifier: GPL-2.0-only

// A table with a row for each link.

#include "voip-network-map.h"

#include "ns3/voip-text-table.h"
#include "ns3/voip-text.h"

#include <algorithm>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace ns3::voip
{

namespace
{

/// @return bits a second for each unit of rate, as a heading or a cell spells it in lower case
std::map<std::string, double>
GetRateUnits()
{
    std::map<std::string, double> units;
    for (const auto& [prefix, scale] : {std::pair("", 1.0), {"k", 1e3}, {"m", 1e6}, {"g", 1e9}})
    {
        for (const char* unit : {"bps", "b/s", "bs", "bit/s", "bits"})
        {
            units[std::string(prefix) + unit] = scale;
        }
    }
    return units;
}

/// TextTable knows no units of rate, so each is a kind of its own: "rate mbps".
TextTable::Kinds
GetEdgeKinds()
{
    TextTable::Kinds kinds{
        {"from", {"from", "fromnode", "source", "src", "node1", "nodea"}},
        {"to", {"to", "tonode", "target", "destination", "dest", "dst", "node2", "nodeb"}},
        {"delay", {"delay", "latency", "onewaydelay"}},
        {"loss", {"loss", "packetloss"}},
        {"weight", {"weight", "cost", "metric"}},
        {"rate ", {"rate", "datarate", "bandwidth", "bw", "capacity", "speed"}}};
    for (const auto& [unit, scale] : GetRateUnits())
    {
        for (const std::string& word : kinds["rate "])
        {
            kinds["rate " + unit].push_back(word + unit);
        }
    }
    return kinds;
}

std::optional<size_t>
FindRateColumn(const TextTable& table)
{
    std::optional<size_t> found;
    for (size_t i = 0; i < table.GetColumns().size(); ++i)
    {
        if (table.GetColumns()[i].kind.rfind("rate ", 0) == 0)
        {
            if (found)
            {
                RejectLine(table.GetLine(), "two columns give a rate: rename one");
            }
            found = i;
        }
    }
    return found;
}

double
ReadRateCell(TextTable& table, size_t column)
{
    static const auto UNITS = GetRateUnits();
    const Decimal number = table.GetNumber(column);
    const TextTable::Column& about = table.GetColumns()[column];
    const auto unit = UNITS.find(number.unit.empty() ? about.kind.substr(5) : number.unit);
    const std::string& written = number.unit.empty() ? about.heading : table.GetText(column);
    const bool bytes =
        written.find("Bps") != std::string::npos || written.find("B/s") != std::string::npos;
    if (unit == UNITS.end() || bytes)
    {
        table.RejectCell(column,
                         "needs a unit in bits: write 10Mbps, or call the column rate_mbps");
    }
    return number.ToDouble() * unit->second;
}

double
ReadLossCell(TextTable& table, size_t column)
{
    const Decimal number = table.GetNumber(column);
    if (number.unit != "%" && number.digits != 0)
    {
        table.RejectCell(column, "is not a percentage: write 1%, or call the column loss_pct");
    }
    return number.ToDouble() / 100;
}

} // namespace

bool
IsEdgeList(TextFile& file)
{
    const TextTable table(file, GetEdgeKinds());
    return table.Find("from", "rename one") && table.Find("to", "rename one");
}

void
ReadEdgeList(TextFile& file, NetworkMap& map)
{
    TextTable table(file, GetEdgeKinds());
    const auto from = table.Find("from", "rename one");
    const auto to = table.Find("to", "rename one");
    if (!from || !to)
    {
        Reject("an edge list needs a header such as from,to,delay_ms,rate_mbps,loss_pct");
    }
    const auto delay = table.Find("delay", "rename one");
    const auto loss = table.Find("loss", "rename one");
    const auto weight = table.Find("weight", "rename one");
    const auto rate = FindRateColumn(table);
    std::vector<std::string> unread;
    for (const TextTable::Column& column : table.GetColumns())
    {
        if (column.kind.empty() && !column.heading.empty())
        {
            unread.push_back(Excerpt(column.heading));
        }
    }
    if (!unread.empty())
    {
        map.notes.push_back("These columns of the map are not read: " + Join(unread) + ".");
    }
    const auto has = [&](const std::optional<size_t>& column) {
        return column && !table.IsEmpty(*column);
    };
    while (table.Next())
    {
        if (table.MayBeShifted())
        {
            RejectLine(table.GetLine(), "cells are missing: write - for each, or use commas");
        }
        if (!table.GetColumns()[*from].unit.empty() || !table.GetColumns()[*to].unit.empty())
        {
            Reject("the first row has a node named like a unit of time: put another row first");
        }
        NetworkMap::Edge edge;
        if (has(delay))
        {
            edge.seconds =
                static_cast<double>(
                    table.GetTime(*delay, "", "write 10ms, or call the column delay_ms")) /
                1e9;
        }
        if (has(rate))
        {
            edge.bitsPerSecond = ReadRateCell(table, *rate);
        }
        if (has(loss))
        {
            edge.loss = ReadLossCell(table, *loss);
        }
        if (weight)
        {
            edge.weight = table.GetNumber(*weight).ToDouble();
        }
        InContext(Concat("line ", table.GetLine()), [&] {
            edge.a = map.AddSite(table.GetText(*from));
            edge.b = map.AddSite(table.GetText(*to));
            map.AddEdge(edge);
        });
    }
}

} // namespace ns3::voip
