// SPDX-License-Identifier: GPL-2.0-only

// What irtt client prints: "seq=0 rtt=40.1ms rd=19.9ms sd=20.2ms ipdv=n/a" for each reply.

#include "irtt-run.h"
#include "text-readers.h"

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace ns3::voip
{

namespace
{

/// @return the time after @p key, which Go writes as 133µs, -1.2s or 1h2m3s
std::optional<int64_t>
FindGoDuration(std::string_view text, std::string_view key)
{
    const size_t found = text.find(key);
    if (found == std::string_view::npos)
    {
        return std::nullopt;
    }
    text.remove_prefix(found + key.size());
    text = text.substr(0, text.find_first_of(" \t"));
    const bool negative = text.substr(0, 1) == "-";
    text.remove_prefix(negative ? 1 : 0);
    std::optional<int64_t> total;
    while (!text.empty())
    {
        const size_t digits = std::min(text.find_first_not_of("0123456789.,"), text.size());
        const size_t end = std::min(text.find_first_of("0123456789", digits), text.size());
        std::string_view unit = text.substr(digits, end - digits);
        // Whatever has become of the micro sign, it is the only letter that is not ASCII.
        unit = unit == "m"
                   ? "min"
                   : (unit.size() > 1 && (static_cast<uint8_t>(unit[0]) > 127 || unit[0] == '?')
                          ? "us"
                          : unit);
        const std::optional<Decimal> number = Decimal::Parse(text.substr(0, digits));
        const auto part = number ? number->ToNanoseconds(unit) : std::nullopt;
        if (!part || total.value_or(0) + *part > Decimal::MAX_SCALED)
        {
            return std::nullopt;
        }
        total = total.value_or(0) + *part;
        text.remove_prefix(end);
    }
    return total && negative ? -*total : total;
}

constexpr std::string_view IRTT_SUMMARY = "packets sent/received:";

} // namespace

bool
IsIrttText(TextFile& file)
{
    const auto& lines = file.Preview();
    return std::any_of(lines.begin(), lines.end(), [](const TextFile::Line& line) {
        const std::string text = GetProbeText(line);
        return !line.comment && (HasAny(text, {IRTT_SUMMARY}) ||
                                 (FindCountAfter(text, "seq=") && HasAny(text, {" rtt="}) &&
                                  HasAny(text, {" ipdv=", " sd="})));
    });
}

Trace
ReadIrttText(TextFile& file, const std::string& direction, int64_t interval)
{
    RequireTraceLines(file);
    IrttRun run(direction);
    ProbeLog& log = run.log;
    uint64_t cutLine = 0;
    for (TextFile::Line line; file.Next(line);)
    {
        const std::string text = GetProbeText(line);
        IrttRun::Probe probe;
        if (const auto sequence = FindCountAfter(text, "seq="))
        {
            if (log.summary || cutLine != 0)
            {
                RejectLine(cutLine != 0 ? cutLine : line.number,
                           cutLine != 0
                               ? "the reply lacks a delay: mend or remove it"
                               : "a second run of irtt starts here: keep one run in a file");
            }
            probe.sequence = *sequence;
            probe.roundTrip = FindGoDuration(text, " rtt=");
            probe.out = FindGoDuration(text, " sd=");
            probe.back = FindGoDuration(text, " rd=");
            if (HasAny(text, {"dup!"}))
            {
                ++log.duplicates;
            }
            else if (!probe.roundTrip || (!probe.out && !HasAny(text, {" ipdv="})))
            {
                cutLine = line.number;
                log.packets.trace.notes.push_back(
                    Concat("Line ", cutLine, " is cut off, and is left out."));
            }
            else
            {
                run.Add(probe, std::string_view(text).substr(0, text.find("seq=")), line.number);
            }
        }
        else if (const auto sent = FindCountAfter(text, IRTT_SUMMARY))
        {
            const std::string counts = text.substr(text.find(IRTT_SUMMARY) + IRTT_SUMMARY.size());
            log.summary = {*sent, FindCountAfter(counts, "/"), line.number};
            log.first = 0;
        }
        else if (HasAny(text, {"[connected]"}))
        {
            log.first = 0;
        }
        else if (const auto received = FindCountAfter(text, "server packets received:"))
        {
            run.serverReceived = received;
        }
    }
    return std::move(run).ToTrace(interval);
}

} // namespace ns3::voip
