// SPDX-License-Identifier: GPL-2.0-only

#include "call-table.h"

#include "ns3/voip-input-error.h"
#include "ns3/voip-text.h"

#include <algorithm>
#include <array>
#include <functional>
#include <iterator>
#include <map>
#include <utility>

namespace ns3::voip
{

namespace
{

/// What the table keeps of a call.
struct CallLine
{
    std::string name;
    Record figures;
    std::vector<std::string> warnings;
};

/// A heading, and the field under it.
using Columns = std::vector<std::pair<std::string, std::string>>;

Record
SelectColumns(const CallLine& call, const Columns& columns)
{
    Record row;
    row.Add("call", call.name);
    for (const auto& [heading, field] : columns)
    {
        row.Add(heading, call.figures.Get(field));
    }
    return row;
}

std::string
TabulateScores(const std::vector<CallLine>& calls)
{
    const Columns columns{{"kbit/s", "wire_kbps"},
                          {"net loss %", "network_loss_pct"},
                          {"jitter", "jitter_ms"},
                          {"recovered", "voice_recovered"},
                          {"late", "voice_late"},
                          {"lost", "voice_lost"},
                          {"loss %", "scored_loss_pct"},
                          {"BurstR", "scored_burst_ratio"},
                          {"delay ms", "mouth_to_ear_ms"},
                          {"R", "r"},
                          {"MOS", "mos"}};
    std::vector<Record> rows;
    rows.reserve(calls.size());
    for (const CallLine& call : calls)
    {
        rows.push_back(SelectColumns(call, columns)
                           .Add("APU",
                                call.figures.Get("apu_state").text + " " +
                                    call.figures.Get("apu_score").text));
    }
    return ToTable(rows);
}

/// @return a table of the figures that most runs do not have, with a line on each; or nothing
std::string
TabulateExtras(const std::vector<CallLine>& calls)
{
    const std::vector<std::array<std::string, 3>> extras{
        {"gaps",
         "playout_gaps",
         "packet times of silence from a growing buffer, which count in loss %"},
        {"stretched %",
         "stretched_pct",
         "time added to or taken from speech by playing it slower or faster"},
        {"its cost", "stretch_cost", "the points of R that this has cost, which is an estimate"},
        {"in-band",
         "voice_in_band",
         "recovered packets that were played from the codec's coarser copy"},
        {"copy cost",
         "copy_cost",
         "the points of R that those copies have cost, which is an estimate"},
        {"outage s",
         "outage_s",
         "the time in which nothing was heard, in stretches of 1 s or more"},
        {"RTCP kbit/s", "rtcp_kbps", "of both ends together; kbit/s and --max-rate leave it out"}};
    Columns columns;
    std::string legend;
    for (const auto& extra : extras)
    {
        if (std::any_of(calls.begin(), calls.end(), [&](const CallLine& call) {
                return call.figures.Get(extra[1]).number > 0;
            }))
        {
            columns.emplace_back(extra[0], extra[1]);
            legend += extra[0] + ": " + extra[2] + "\n";
        }
    }
    std::vector<Record> rows;
    rows.reserve(calls.size());
    for (const CallLine& call : calls)
    {
        rows.push_back(SelectColumns(call, columns));
    }
    return columns.empty() ? "" : "\n" + ToTable(rows) + legend;
}

/// @return each warning that several calls have, once, and then those of single calls
std::string
ListWarnings(const std::vector<CallLine>& calls)
{
    // Many warnings hold a call's own figures, so with many calls they would bury the table.
    constexpr size_t MAX_NOTES = 8;
    std::map<std::string, std::vector<std::string>> owners;
    for (const CallLine& call : calls)
    {
        for (const std::string& warning : call.warnings)
        {
            owners[warning].push_back(call.name);
        }
    }
    std::multimap<size_t, std::string, std::greater<>> shared;
    for (const auto& [warning, names] : owners)
    {
        if (names.size() > 1)
        {
            const std::string who = names.size() == calls.size() ? "all calls"
                                    : names.size() <= MAX_NOTES  ? "calls " + Join(names)
                                                                 : Concat(names.size(), " calls");
            shared.emplace(names.size(), Concat("Note on ", who, ": ", warning, "\n"));
        }
    }
    std::vector<std::string> lines;
    lines.reserve(shared.size());
    for (const auto& [count, line] : shared)
    {
        lines.push_back(line);
    }
    for (const CallLine& call : calls)
    {
        std::vector<std::string> own;
        std::copy_if(call.warnings.begin(),
                     call.warnings.end(),
                     std::back_inserter(own),
                     [&](const std::string& warning) { return owners[warning].size() == 1; });
        if (!own.empty())
        {
            lines.push_back(Concat("Note on call ", call.name, ": ", Join(own, "; "), "\n"));
        }
    }
    if (const size_t count = lines.size(); count > MAX_NOTES)
    {
        lines.resize(MAX_NOTES);
        lines.push_back(
            Concat("There are ", count - MAX_NOTES, " more: see 'warnings' in the JSON or CSV.\n"));
    }
    return lines.empty() ? "" : "\n" + Join(lines, "");
}

} // namespace

std::string
TabulateCalls(const std::vector<Ptr<CallMeter>>& meters)
{
    std::vector<CallLine> calls;
    calls.reserve(meters.size());
    for (const auto& meter : meters)
    {
        const CallResult result = meter->GetResult();
        calls.push_back({result.label.empty() ? std::to_string(result.call) : result.label,
                         result.ToRecord(),
                         result.score.warnings});
    }
    return TabulateScores(calls) + TabulateExtras(calls) + ListWarnings(calls);
}

} // namespace ns3::voip
