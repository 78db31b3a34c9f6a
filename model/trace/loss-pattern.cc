// SPDX-License-Identifier: GPL-2.0-only

#include "packet-log.h"
#include "text-readers.h"

#include "ns3/voip-text.h"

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

constexpr std::string_view SEPARATORS = " \t,;|\"'[]";

// G.192's frame words are 0x6B21 and 0x6B20. Its byte format keeps their low halves.
constexpr char G192_HIGH = 0x6B;
constexpr char G192_KEPT = 0x21;
constexpr char G192_ERASED = 0x20;

void
Add(Trace& trace, bool lost)
{
    RequireTraceSize(trace.samples.size() + 1);
    trace.samples.push_back({0, lost ? -1 : 0});
}

Trace
Finish(Trace trace, int64_t interval)
{
    if (trace.samples.empty())
    {
        Reject("the pattern has no packets");
    }
    trace.delays = Trace::UNKNOWN;
    SpaceEvenly(trace, interval);
    return trace;
}

/// Calls @p add for each packet of @p text. @return the first word that is no pattern, or ""
template <typename Action>
std::string_view
Scan(std::string_view text, Action add)
{
    text = text.substr(0, text.find('#'));
    for (size_t at = text.find_first_not_of(SEPARATORS); at != std::string_view::npos;
         at = text.find_first_not_of(SEPARATORS, at))
    {
        const std::string_view word = text.substr(at, text.find_first_of(SEPARATORS, at) - at);
        at += word.size();
        if (word.find_first_not_of("01") == std::string_view::npos)
        {
            for (const char c : word)
            {
                add(c == '1');
            }
            continue;
        }
        const std::optional<Decimal> number = Decimal::Parse(word); // NumPy writes 1.000e+00.
        if (!number || !number->unit.empty() ||
            (number->ToDouble() != 0 && number->ToDouble() != 1))
        {
            return word;
        }
        add(number->digits != 0);
    }
    return {};
}

bool
IsPattern(std::string_view text)
{
    return Scan(text, [](bool) {}).empty();
}

/// A first line of digits with a slip in it is a bad pattern, not a title.
bool
IsTitle(const std::string& text)
{
    const auto count = [&](std::string_view set) {
        return std::count_if(text.begin(), text.end(), [&](char c) {
            return set.find(c) != std::string_view::npos;
        });
    };
    const bool hasWords = text.find_first_not_of("0123456789.,; \t") != std::string::npos;
    return hasWords && !IsPattern(text) &&
           count("01") * 3 < (static_cast<ptrdiff_t>(text.size()) - count(SEPARATORS)) * 2;
}

bool
IsFrame(char byte)
{
    return byte == G192_KEPT || byte == G192_ERASED;
}

} // namespace

double
GetPatternShare(TextFile& file)
{
    double lines = 0;
    double patterns = 0;
    for (const TextFile::Line& line : file.Preview())
    {
        if (!line.comment && (lines > 0 || !IsTitle(line.text)))
        {
            ++lines;
            patterns += IsPattern(line.text) ? 1 : 0;
        }
    }
    return lines > 0 ? patterns / lines : 0;
}

Trace
ReadLossPattern(TextFile& file, int64_t interval)
{
    Trace trace;
    uint64_t lastTitleLine = 0;
    for (TextFile::Line line; file.Next(line);)
    {
        if (trace.samples.empty() && IsTitle(line.text))
        {
            const std::string title = Lower(Trim(line.text));
            if (title == "ok" || title == "success" || title == "delivered" || title == "received")
            {
                RejectLine(
                    line.number,
                    "under ",
                    Excerpt(title),
                    ", 1 may mean arrived: write 1 for a lost packet, under the heading 'lost'");
            }
            lastTitleLine = line.number;
            continue;
        }
        const std::string_view bad = Scan(line.text, [&](bool lost) { Add(trace, lost); });
        if (!bad.empty())
        {
            RejectLine(line.number,
                       Excerpt(bad),
                       " is not made of 0 (arrived) and 1 (lost): mend it or, if the file is a "
                       "table, give --trace-columns");
        }
    }
    if (lastTitleLine > 0)
    {
        trace.AddGuess(Concat("The text up to line ",
                              lastTitleLine,
                              " is taken as a title, and 1 as a lost packet."));
    }
    return Finish(std::move(trace), interval);
}

std::string
DetectG192(TextFile& file)
{
    const std::string_view head = file.PeekBytes();
    const auto isWord = [&](size_t at) {
        return at + 1 < head.size() && ((IsFrame(head[at]) && head[at + 1] == G192_HIGH) ||
                                        (head[at] == G192_HIGH && IsFrame(head[at + 1])));
    };
    if (isWord(0) && (head.size() == 2 || isWord(2) || head.find('\0') != std::string_view::npos))
    {
        return "g192";
    }
    const std::string_view frames =
        head.substr(0, std::find_if_not(head.begin(), head.end(), IsFrame) - head.begin());
    const bool enough = frames.size() == head.size() || frames.size() > 200;
    return enough && frames.find(G192_KEPT) != std::string_view::npos ? "g192-byte" : "";
}

Trace
ReadG192(TextFile& file, const std::string& format, int64_t interval)
{
    const bool bits = format == "g192-bit";
    const size_t width = format == "g192" ? 2 : 1;
    // Words are in the byte order of the machine that wrote them.
    const size_t low = width == 2 && file.PeekBytes().find(G192_HIGH) == 0 ? 1 : 0;
    Trace trace;
    for (std::string_view bytes = file.ReadBytes(); !bytes.empty(); bytes = file.ReadBytes())
    {
        for (size_t i = 0; i < bytes.size(); i += width)
        {
            if (bits)
            {
                for (int bit = 0; bit < 8; ++bit)
                {
                    Add(trace, (static_cast<uint8_t>(bytes[i]) >> bit & 1) != 0);
                }
                continue;
            }
            if (i + width > bytes.size() || !IsFrame(bytes[i + low]) ||
                (width == 2 && bytes[i + 1 - low] != G192_HIGH))
            {
                Reject("at byte ",
                       trace.samples.size() * width,
                       ": expected a G.192 frame, ",
                       width == 2 ? "0x6B21 or 0x6B20" : "0x21 or 0x20",
                       ": give a frame-erasure pattern, not a bit-error pattern or coded speech, "
                       "and check --trace-format");
            }
            Add(trace, bytes[i + low] == G192_ERASED);
        }
    }
    return Finish(std::move(trace), interval);
}

} // namespace ns3::voip
