// SPDX-License-Identifier: GPL-2.0-only

// A table with a row for each link.

#include "map-readers.h"
#include "map-values.h"

#include "ns3/voip-text-table.h"
#include "ns3/voip-text.h"

#include <optional>
#include <string>
#include <vector>

namespace ns3::voip
{

namespace
{

TextTable::Kinds
GetEdgeKinds()
{
    TextTable::Kinds kinds = GetLinkKinds();
    kinds["from"] = {"from", "fromnode", "source", "src", "node1", "nodea"};
    kinds["to"] = {"to", "tonode", "target", "destination", "dest", "dst", "node2", "nodeb"};
    kinds["weight"] = {"weight", "cost", "metric"};
    return kinds;
}

std::optional<size_t>
FindRateColumn(const TextTable& table)
{
    std::optional<size_t> found;
    for (size_t i = 0; i < table.GetColumns().size(); ++i)
    {
        if (GetRateUnit(table.GetColumns()[i]))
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
ReadRateCell(TextTable& table, size_t column, const std::string& given)
{
    const Decimal number = table.GetNumber(column);
    const TextTable::Column& about = table.GetColumns()[column];
    const std::string usual = GetRateUnit(about)->empty() ? Lower(given) : *GetRateUnit(about);
    const std::optional<double> scale = number.unit.empty()
                                            ? FindRateScale(usual, about.heading)
                                            : FindRateScale(number.unit, table.GetText(column));
    if (!scale)
    {
        table.RejectCell(
            column,
            "needs a unit in bits: write 10Mbps, call the column rate_mbps, or give rate-unit");
    }
    return number.ToDouble() * *scale;
}

double
ReadLossCell(TextTable& table, size_t column, const std::string& given)
{
    const Decimal number = table.GetNumber(column);
    const std::string unit = number.unit.empty() ? Lower(given) : number.unit;
    if (unit != "%" && unit != "fraction" && number.digits != 0)
    {
        table.RejectCell(
            column,
            "is not a percentage: write 1%, call the column loss_pct, or give loss-unit");
    }
    return number.ToDouble() / (unit == "%" ? 100 : 1);
}

} // namespace

bool
IsEdgeList(TextFile& file)
{
    const TextTable table(file, GetEdgeKinds());
    return table.Find("from", "rename one") && table.Find("to", "rename one");
}

void
ReadEdgeList(TextFile& file, const NetworkMap::Units& units, NetworkMap& map)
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
            edge.seconds = static_cast<double>(table.GetTime(
                               *delay,
                               Lower(units.delay),
                               "write 10ms, call the column delay_ms, or give delay-unit")) /
                           1e9;
        }
        if (has(rate))
        {
            edge.bitsPerSecond = ReadRateCell(table, *rate, units.rate);
        }
        if (has(loss))
        {
            edge.loss = ReadLossCell(table, *loss, units.loss);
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
