// SPDX-License-Identifier: GPL-2.0-only

#include "voip-text-trace.h"

#include "text-readers.h"

#include "ns3/voip-foreign-text.h"
#include "ns3/voip-text.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cstdint>
#include <utility>

namespace ns3::voip
{

namespace
{

/// @return whether every line is one whole number, as in Mahimahi's traces, and they rise
bool
IsRisingColumn(TextFile& file)
{
    std::string last;
    for (const TextFile::Line& line : file.Preview())
    {
        const std::string text = line.comment ? last : Trim(line.text.substr(0, 20));
        if (text.find_first_not_of("0123456789") != std::string::npos ||
            std::pair(text.size(), text) < std::pair(last.size(), last))
        {
            return false;
        }
        last = text;
    }
    return file.Preview().size() > 2 && !last.empty();
}

/// For a file with no header that we know.
void
RejectIfRecognised(TextFile& file)
{
    if (const std::string name = NameTextFormat(file); !name.empty())
    {
        Reject("this is ",
               name,
               ", which is not read as a trace: give a capture, the output of ping, fping -c or "
               "irtt, or a table such as seq,sent_s,delay_ms");
    }
    if (IsRisingColumn(file))
    {
        Reject(
            "this looks like a Mahimahi trace, which gives a link's rate and not what became of "
            "packets: use --topology=chain:rate-trace=FILE, or if it is a table, --trace-columns");
    }
}

std::string
DetectFormat(TextFile& file)
{
    if (std::string format = DetectG192(file); !format.empty())
    {
        return format;
    }
    if (file.Preview().empty())
    {
        Reject("the file is empty");
    }
    // A table's title or remarks can quote any of the programs.
    const TextTable table = OpenPacketTable(file, "");
    if (IsSurelyTable(table) && table.GetColumns().size() > 1 && table.FitsRows())
    {
        return "table";
    }
    if (IsIrttText(file))
    {
        return "irtt";
    }
    if (IsFpingLog(file, false))
    {
        return "fping";
    }
    if (IsPingLog(file))
    {
        return "ping";
    }
    const double share = GetPatternShare(file);
    if (share > 0.5)
    {
        // Short tables can consist of zeros and ones, and a pattern can have a slip in it.
        return IsSurelyTable(table) || (share < 1 && table.GetColumns().size() > 1) ? "table"
                                                                                    : "pattern";
    }
    // One key of JSON on its line can pass for a header.
    if (IsJson(file) && (!HasOutcomes(table) || NameTextFormat(file) == "JSON"))
    {
        return "irtt";
    }
    if (HasOutcomes(table))
    {
        return "table";
    }
    if (IsFpingLog(file, true))
    {
        return "fping";
    }
    RejectIfRecognised(file);
    return "table";
}

std::vector<NamedTrace>
Alone(Trace trace)
{
    std::vector<NamedTrace> traces(1);
    traces[0].trace = std::move(trace);
    return traces;
}

std::vector<NamedTrace>
Read(const std::string& path, const TextTraceOptions& options, int64_t interval)
{
    TextFile file(path);
    std::string format = Lower(Trim(options.format));
    if (format.empty())
    {
        format = options.columns.empty() ? DetectFormat(file) : "table";
    }
    const std::string direction = Lower(Trim(options.direction));
    if (!direction.empty() && format != "irtt")
    {
        Reject("--trace-direction is for irtt, and the format is ",
               Excerpt(format),
               ": leave it out");
    }
    if (format == "table")
    {
        TextTable table = OpenPacketTable(file, options.columns);
        return Alone(ReadPacketTable(table, Lower(Trim(options.unit)), interval));
    }
    if (!options.columns.empty() || !options.unit.empty())
    {
        Reject("--trace-columns and --trace-unit are for tables, and the format is ",
               Excerpt(format),
               ": leave them out, or give --trace-format=table");
    }
    if (format == "ping")
    {
        return Alone(ReadPingLog(file, interval));
    }
    if (format == "fping")
    {
        return ReadFpingLog(file, interval);
    }
    if (format == "irtt")
    {
        return Alone((IsJson(file) ? ReadIrttJson : ReadIrttText)(file, direction, interval));
    }
    if (format == "pattern")
    {
        return Alone(ReadLossPattern(file, interval));
    }
    if (format != "g192" && format != "g192-byte" && format != "g192-bit")
    {
        Reject("--trace-format is ",
               Excerpt(format),
               ": give table, ping, fping, irtt, pattern, g192, g192-byte or g192-bit");
    }
    return Alone(ReadG192(file, format, interval));
}

} // namespace

Trace
ReadTextTrace(const std::string& path, const TextTraceOptions& options)
{
    std::vector<NamedTrace> traces = ReadTextTraces(path, options);
    if (traces.size() > 1)
    {
        Reject(path, ": the log has ", traces.size(), " hosts: read it with ReadTextTraces");
    }
    return std::move(traces[0].trace);
}

std::vector<NamedTrace>
ReadTextTraces(const std::string& path, const TextTraceOptions& options)
{
    if (!options.unit.empty() && FindTimeUnit(Lower(Trim(options.unit))).empty())
    {
        Reject("--trace-unit is ", Excerpt(options.unit), ": give s, ms, us or ns");
    }
    if (const std::string way = Lower(Trim(options.direction));
        !way.empty() && way != "send" && way != "receive" && way != "both")
    {
        Reject("--trace-direction is ", Excerpt(way), ": give send, receive or both");
    }
    const int64_t interval = options.interval.empty() ? 0 : InContext("--trace-interval", [&] {
        return ParseTime(options.interval, MicroSeconds(1), Seconds(60)).GetNanoSeconds();
    });
    return InContext(path, [&] { return Read(path, options, interval); });
}

} // namespace ns3::voip
