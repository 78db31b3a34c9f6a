// SPDX-License-Identifier: GPL-2.0-only

#include "voip-schedule.h"

#include "ns3/voip-loss-statistics.h"
#include "ns3/voip-text-table.h"
#include "ns3/voip-units.h"

#include <cstdint>

namespace ns3::voip
{

namespace
{

constexpr const char* HEADER = "time_s,loss_pct,burst_ratio,delay_ms";
constexpr int64_t HOUR = 3'600'000'000'000;
constexpr int64_t YEAR = HOUR * 24 * 365;

TextTable::Kinds
GetScheduleKinds()
{
    return {{"time", {"time", "t", "start", "from", "at"}},
            {"loss", {"loss", "packetloss", "plr", "ppl"}},
            {"burst ratio", {"burstratio", "burstr"}},
            {"delay", {"delay", "onewaydelay", "owd", "latency"}},
            {"note",
             {"note",
              "notes",
              "comment",
              "comments",
              "remark",
              "remarks",
              "label",
              "name",
              "phase",
              "description"}}};
}

/// A misspelt optional column must not pass for an absent one.
void
RequireKnownColumns(const TextTable& table)
{
    for (const TextTable::Column& column : table.GetColumns())
    {
        if (column.kind.empty() && !column.heading.empty())
        {
            RejectLine(table.GetLine(),
                       "unknown column ",
                       Excerpt(column.heading),
                       ": a schedule has ",
                       HEADER,
                       " and, for anything else, note");
        }
    }
}

double
ReadLoss(TextTable& table, size_t column)
{
    const Decimal number = table.GetNumber(column);
    if (number.unit.empty() && number.digits != 0)
    {
        table.RejectCell(column,
                         "may be a fraction or a percentage: name the column loss_pct, or write "
                         "cells such as 5%");
    }
    const double percent = number.ToDouble();
    if ((!number.unit.empty() && number.unit != "%") || percent < 0 || percent > 100)
    {
        table.RejectCell(column, "is not a percentage from 0 to 100");
    }
    return percent / 100;
}

double
ReadBurstRatio(TextTable& table, size_t column, double loss)
{
    const Decimal number = table.GetNumber(column);
    const double ratio = number.ToDouble();
    if (!number.unit.empty() || ratio < 0 || ratio > 1e9)
    {
        table.RejectCell(column, "is not a burst ratio, such as 1 for independent loss or 2");
    }
    if (loss == 0 || loss == 1)
    {
        return 1;
    }
    InContext("line " + std::to_string(table.GetLine()), [&] { CheckBurstRatio(loss, ratio); });
    return ratio;
}

Time
ReadTime(TextTable& table, size_t column, const std::string& heading, int64_t max)
{
    const int64_t time =
        table.GetTime(column, "", "name the column " + heading + ", or put a unit in each cell");
    if (time < 0 || time > max)
    {
        table.RejectCell(column, Concat("is not a time from 0 to ", max / HOUR, "h"));
    }
    return NanoSeconds(time);
}

Schedule
ReadPhases(const std::string& path)
{
    TextFile file(path);
    TextTable table(file, GetScheduleKinds());
    const std::string fix = "remove or rename one";
    const auto time = table.Find("time", fix);
    const auto loss = table.Find("loss", fix);
    const auto ratio = table.Find("burst ratio", fix);
    const auto delay = table.Find("delay", fix);
    if (!time || !loss)
    {
        RejectLine(table.GetLine(),
                   "found no header with a time and a loss: start the table with ",
                   HEADER,
                   " (the last two are optional)");
    }
    if (!ratio || !delay)
    {
        RequireKnownColumns(table);
    }
    Schedule schedule;
    const bool tooLong = table.HasMoreRows(Schedule::MAX_PHASES);
    while (table.Next())
    {
        if (tooLong || schedule.phases.size() == Schedule::MAX_PHASES)
        {
            Reject("a schedule can have at most ", Schedule::MAX_PHASES, " rows");
        }
        Schedule::Phase phase;
        phase.start = ReadTime(table, *time, "time_s", YEAR);
        if (!schedule.phases.empty() && phase.start <= schedule.phases.back().start)
        {
            table.RejectCell(*time,
                             "is not after " + FormatTime(schedule.phases.back().start) +
                                 " in the row above: times must rise");
        }
        phase.loss = ReadLoss(table, *loss);
        if (ratio && !table.IsEmpty(*ratio))
        {
            phase.burstRatio = ReadBurstRatio(table, *ratio, phase.loss);
        }
        if (delay && !table.IsEmpty(*delay))
        {
            phase.delay = ReadTime(table, *delay, "delay_ms", HOUR);
        }
        schedule.phases.push_back(phase);
    }
    if (schedule.phases.empty())
    {
        Reject("the schedule has no rows under its header");
    }
    return schedule;
}

} // namespace

Schedule
ReadSchedule(const std::string& path)
{
    return InContext(path, [&] { return ReadPhases(path); });
}

} // namespace ns3::voip
