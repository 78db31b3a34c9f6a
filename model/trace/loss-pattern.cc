// SPDX-License-Identifier: GPL-2.0-only

#include "packet-log.h"
#include "text-readers.h"

#include "ns3/voip-text.h"

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ns3::voip
{

namespace
{

constexpr std::string_view SEPARATORS = " \t,;|\"'[]";

// G.192's frame words are 0x6B21 and 0x6B20. Its byte format keeps their low halves.
constexpr char G192_HIGH = 0x6B;
constexpr char G192_KEPT = 0x21;
constexpr char G192_ERASED = 0x20;

/// Whether each packet was lost. Bits keep a pattern that is too long from filling the memory.
using Pattern = std::vector<bool>;

void
Add(Pattern& pattern, bool lost)
{
    RequireTraceSize(pattern.size() + 1);
    pattern.push_back(lost);
}

Trace
Finish(const Pattern& pattern, int64_t interval)
{
    if (pattern.empty())
    {
        Reject("the pattern has no packets");
    }
    Trace trace;
    trace.samples.reserve(pattern.size());
    for (const bool lost : pattern)
    {
        trace.samples.push_back({0, lost ? -1 : 0});
    }
    trace.delays = Trace::UNKNOWN;
    SpaceEvenly(trace, interval);
    return trace;
}

/// @return as much of @p line as it takes to tell what it is, up to a separator
std::string_view
GetSample(const TextFile::Line& line)
{
    constexpr size_t ENOUGH = 4096;
    const std::string_view text = std::string_view(line.text).substr(0, ENOUGH);
    return text.size() < ENOUGH ? text : text.substr(0, text.find_last_of(SEPARATORS));
}

/// Calls @p add for each packet of @p text. @return the first word that is no pattern, or ""
template <typename Action>
std::string_view
Scan(std::string_view text, Action add)
{
    text = text.substr(0, text.find('#'));
    const auto isDigit = [](char c) { return c == '0' || c == '1'; };
    const auto separates = [&](char c) {
        return !isDigit(c) && SEPARATORS.find(c) != std::string_view::npos;
    };
    for (size_t at = 0; at < text.size(); ++at)
    {
        const auto end = std::find_if(text.begin() + at, text.end(), separates);
        const std::string_view word = text.substr(at, end - text.begin() - at);
        at += word.size();
        if (std::all_of(word.begin(), word.end(), isDigit))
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
IsTitle(std::string_view text)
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
        if (!line.comment && line.text.find_first_not_of(SEPARATORS) != std::string::npos &&
            (lines > 0 || !IsTitle(GetSample(line))))
        {
            ++lines;
            patterns += IsPattern(GetSample(line)) ? 1 : 0;
        }
    }
    return lines > 0 ? patterns / lines : 0;
}

Trace
ReadLossPattern(TextFile& file, int64_t interval)
{
    RequireTraceLines(file);
    Pattern pattern;
    uint64_t lastTitleLine = 0;
    for (TextFile::Line line; file.Next(line);)
    {
        if (pattern.empty() && IsTitle(GetSample(line)))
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
        const std::string_view bad = Scan(line.text, [&](bool lost) { Add(pattern, lost); });
        if (!bad.empty())
        {
            RejectLine(line.number,
                       Excerpt(bad),
                       " is not made of 0 (arrived) and 1 (lost): mend it or, if the file is a "
                       "table, give --trace-columns");
        }
    }
    Trace trace = Finish(pattern, interval);
    if (lastTitleLine > 0)
    {
        trace.AddGuess(Concat("The text up to line ",
                              lastTitleLine,
                              " is taken as a title, and 1 as a lost packet."));
    }
    return trace;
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
    Pattern pattern;
    for (std::string_view bytes = file.ReadBytes(); !bytes.empty(); bytes = file.ReadBytes())
    {
        for (size_t i = 0; i < bytes.size(); i += width)
        {
            if (bits)
            {
                for (int bit = 0; bit < 8; ++bit)
                {
                    Add(pattern, (static_cast<uint8_t>(bytes[i]) >> bit & 1) != 0);
                }
                continue;
            }
            if (i + width > bytes.size() || !IsFrame(bytes[i + low]) ||
                (width == 2 && bytes[i + 1 - low] != G192_HIGH))
            {
                Reject("at byte ",
                       pattern.size() * width,
                       ": expected a G.192 frame, ",
                       width == 2 ? "0x6B21 or 0x6B20" : "0x21 or 0x20",
                       ": give a frame-erasure pattern, not a bit-error pattern or coded speech, "
                       "and check --trace-format");
            }
            Add(pattern, bytes[i + low] == G192_ERASED);
        }
    }
    return Finish(pattern, interval);
}

} // namespace ns3::voip
