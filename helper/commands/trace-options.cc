// SPDX-License-Identifier: GPL-2.0-only

#include "trace-options.h"

#include "ns3/voip-text.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string>

namespace ns3::voip
{

namespace
{

uint32_t
ParseClock(const std::string& text)
{
    const std::string lower = Lower(Trim(text));
    const size_t digits = std::min(lower.find_first_not_of("0123456789."), lower.size());
    const std::string unit = Trim(lower.substr(digits));
    const bool known = digits > 0 && (unit.empty() || unit == "hz" || unit == "khz");
    const double hertz =
        known ? ParseNumber(lower.substr(0, digits)) * (unit == "khz" ? 1000 : 1) : 0;
    if (hertz < TraceOptions::MIN_CLOCK || hertz > TraceOptions::MAX_CLOCK)
    {
        Reject("give a rate from ",
               TraceOptions::MIN_CLOCK,
               " to ",
               TraceOptions::MAX_CLOCK,
               " Hz, such as 8000 or 48kHz");
    }
    return static_cast<uint32_t>(std::lround(hertz));
}

} // namespace

void
AddTraceOptions(std::vector<Option>& options)
{
    options.insert(
        options.end(),
        {
            {"stream", "A stream's index from 0, its SSRC as 0x1a2b3c4d, or a host of fping"},
            {"clock", "A capture's RTP clock, such as 48kHz, instead of the payload type's"},
            {"timestamps",
             "mend (if not given) takes drift and steps out of a capture's delays; or trust"},
            {"base-delay", "Added to a trace's delays; a capture's least delay counts as 0"},
            {"trace-format",
             "A text trace's format: table, ping, fping, irtt, pattern, g192, g192-byte or "
             "g192-bit"},
            {"trace-columns", "Names for a table's columns, such as seq,sent_s,-,delay_ms"},
            {"trace-unit", "Of a table's times that have none: s, ms, us or ns"},
            {"trace-interval", "Between a text trace's packets, if it has no send times"},
            {"trace-direction", "Of irtt's probes: send (if not given), receive or both"},
        });
}

TraceOptions
GetTraceOptions(const Arguments& arguments)
{
    TraceOptions options;
    if (arguments.Has("clock"))
    {
        options.clock = arguments.Parse("clock", ParseClock);
    }
    options.stream = arguments.Get("stream");
    options.text = {arguments.Get("trace-format"),
                    arguments.Get("trace-columns"),
                    arguments.Get("trace-unit"),
                    arguments.Get("trace-interval"),
                    arguments.Get("trace-direction")};
    options.trustTimestamps =
        arguments.Has("timestamps") && arguments.Parse("timestamps", [](const std::string& text) {
            const std::string choice = Lower(Trim(text));
            if (choice != "mend" && choice != "trust")
            {
                Reject("give mend or trust");
            }
            return choice == "trust";
        });
    return options;
}

Time
GetBaseDelay(const Arguments& arguments, Trace& trace)
{
    const Time base = !arguments.Has("base-delay")
                          ? Time(0)
                          : arguments.Parse("base-delay", [](const std::string& text) {
                                return ParseTime(text, Time(0), Seconds(10));
                            });
    if (trace.delays != Trace::ABSOLUTE)
    {
        const std::string note = Concat(trace.delays == Trace::RELATIVE
                                            ? "The file gives only relative delays: the least"
                                            : "The file gives no delays: each",
                                        " is taken to be ",
                                        FormatTime(base),
                                        " (--base-delay).");
        arguments.Has("base-delay") ? trace.notes.push_back(note) : trace.AddGuess(note);
    }
    else if (!base.IsZero())
    {
        trace.notes.push_back(Concat(FormatTime(base), " is added to each delay (--base-delay)."));
    }
    return base;
}

void
RejectTraceOptions(const Arguments& arguments)
{
    std::vector<Option> options;
    AddTraceOptions(options);
    for (const Option& option : options)
    {
        if (arguments.Has(option.name))
        {
            Reject("--", option.name, " says how to read a trace: give --trace too");
        }
    }
}

} // namespace ns3::voip
