// SPDX-License-Identifier: GPL-2.0-only

#include "voip-delivery-trace.h"

#include "ns3/voip-decimal.h"
#include "ns3/voip-text-file.h"
#include "ns3/voip-text.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <optional>
#include <string_view>
#include <system_error>

namespace ns3::voip
{

namespace
{

constexpr uint64_t MAX_RATE_TITLE_LINES = 10;

/// @return nothing if the line is not one whole number
std::optional<int64_t>
ReadOpportunity(std::string_view text)
{
    constexpr std::string_view PADDING = " \t\",;";
    text = text.substr(0, text.find_last_not_of(PADDING, text.find('#') - 1) + 1);
    text.remove_prefix(std::min(text.find_first_not_of(PADDING), text.size()));
    int64_t ms = 0;
    const auto read = std::from_chars(text.data(), text.data() + text.size(), ms);
    if (read.ec == std::errc() && read.ptr == text.data() + text.size())
    {
        return ms;
    }
    // NumPy writes 1.2e+01, and a spreadsheet 12.0. With "1,200" it is not clear what is meant.
    const std::optional<Decimal> number = Decimal::Parse(text);
    const auto scaled =
        number && number->unit.empty() && !number->ambiguous ? number->Scale(3) : std::nullopt;
    return scaled && *scaled % 1000 == 0 ? std::optional(*scaled / 1000) : std::nullopt;
}

[[noreturn]] void
RejectLongDeliveryTrace()
{
    Reject("the trace has more lines than the limit of ",
           DeliveryTrace::MAX_OPPORTUNITIES,
           ": cut it");
}

DeliveryTrace
ReadMoments(const std::string& path)
{
    TextFile file(path);
    if (file.HasMoreLines(DeliveryTrace::MAX_OPPORTUNITIES))
    {
        RejectLongDeliveryTrace();
    }
    DeliveryTrace trace;
    auto& moments = trace.moments;
    uint64_t lines = 0;
    uint64_t lastTitleLine = 0;
    for (TextFile::Line line; file.Next(line);)
    {
        if (++lines > DeliveryTrace::MAX_OPPORTUNITIES)
        {
            RejectLongDeliveryTrace();
        }
        const std::optional<int64_t> ms = ReadOpportunity(line.text);
        const bool words =
            !ms && line.text.find_first_not_of("0123456789.,;-+ \t\"") != std::string::npos;
        if (words && moments.empty() && lines <= MAX_RATE_TITLE_LINES)
        {
            lastTitleLine = line.number;
            continue;
        }
        if (!ms)
        {
            RejectLine(line.number,
                       Excerpt(line.text),
                       " is not one whole number: a Mahimahi trace has a line for each full packet "
                       "that the link can deliver, with its time in ms");
        }
        if (*ms < 0 || *ms > DeliveryTrace::MAX_MS)
        {
            RejectLine(line.number,
                       *ms,
                       " ms is not from 0 to the limit of a week: count from the trace's start");
        }
        if (!moments.empty() && *ms < moments.back().ms)
        {
            RejectLine(line.number,
                       *ms,
                       " ms comes after ",
                       moments.back().ms,
                       " ms: times must not fall");
        }
        if (moments.empty() || *ms > moments.back().ms)
        {
            moments.push_back({static_cast<uint32_t>(*ms), 0});
        }
        ++moments.back().opportunities;
    }
    if (moments.empty() || trace.GetPeriodMs() == 0)
    {
        Reject("the trace needs a time after 0 ms, at which it starts again");
    }
    if (lastTitleLine > 0)
    {
        trace.notes.push_back(
            Concat("The text up to line ", lastTitleLine, " is taken as a title."));
    }
    return trace;
}

} // namespace

double
DeliveryTrace::GetMeanRate() const
{
    double opportunities = 0;
    for (const Moment& moment : moments)
    {
        opportunities += moment.opportunities;
    }
    return opportunities * 8 * (OPPORTUNITY_BYTES - HEADER_BYTES) * 1000 / GetPeriodMs();
}

std::string
DeliveryTrace::Describe() const
{
    uint32_t longest = moments[0].ms;
    for (size_t i = 1; i < moments.size(); ++i)
    {
        longest = std::max(longest, moments[i].ms - moments[i - 1].ms);
    }
    return Concat(std::round(GetMeanRate() / 1e3) / 1e3,
                  "Mbps on average, with gaps of up to ",
                  FormatTime(MilliSeconds(longest)),
                  ". It repeats after ",
                  FormatTime(MilliSeconds(GetPeriodMs())),
                  ".",
                  notes.empty() ? "" : " ",
                  Join(notes, " "));
}

DeliveryTrace
ReadDeliveryTrace(const std::string& path)
{
    return InContext(path, [&] { return ReadMoments(path); });
}

} // namespace ns3::voip
