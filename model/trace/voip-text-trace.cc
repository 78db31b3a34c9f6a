// SPDX-License-Identifier: GPL-2.0-only

#include "voip-text-trace.h"

#include "text-readers.h"

#include "ns3/voip-text.h"
#include "ns3/voip-units.h"

#include <cstdint>

namespace ns3::voip
{

namespace
{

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
    if (IsPingLog(file))
    {
        return "ping";
    }
    const double share = GetPatternShare(file);
    if (share <= 0.5)
    {
        return "table";
    }
    // Short tables can consist of zeros and ones, and a pattern can have a slip in it.
    const TextTable table = OpenPacketTable(file, "");
    return IsSurelyTable(table) || (share < 1 && table.GetColumns().size() > 1) ? "table"
                                                                                : "pattern";
}

Trace
Read(const std::string& path, const TextTraceOptions& options, int64_t interval)
{
    TextFile file(path);
    std::string format = Lower(Trim(options.format));
    if (format.empty())
    {
        format = options.columns.empty() ? DetectFormat(file) : "table";
    }
    if (format == "table")
    {
        TextTable table = OpenPacketTable(file, options.columns);
        return ReadPacketTable(table, Lower(Trim(options.unit)), interval);
    }
    if (!options.columns.empty() || !options.unit.empty())
    {
        Reject("--trace-columns and --trace-unit are for tables, and the format is ",
               Excerpt(format),
               ": leave them out, or give --trace-format=table");
    }
    if (format == "ping")
    {
        return ReadPingLog(file, interval);
    }
    if (format == "pattern")
    {
        return ReadLossPattern(file, interval);
    }
    if (format != "g192" && format != "g192-byte" && format != "g192-bit")
    {
        Reject("--trace-format is ",
               Excerpt(format),
               ": give table, ping, pattern, g192, g192-byte or g192-bit");
    }
    return ReadG192(file, format, interval);
}

} // namespace

Trace
ReadTextTrace(const std::string& path, const TextTraceOptions& options)
{
    if (!options.unit.empty() && FindTimeUnit(Lower(Trim(options.unit))).empty())
    {
        Reject("--trace-unit is ", Excerpt(options.unit), ": give s, ms, us or ns");
    }
    const int64_t interval = options.interval.empty() ? 0 : InContext("--trace-interval", [&] {
        return ParseTime(options.interval, MicroSeconds(1), Seconds(60)).GetNanoSeconds();
    });
    return InContext(path, [&] { return Read(path, options, interval); });
}

} // namespace ns3::voip
