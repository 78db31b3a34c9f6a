// SPDX-License-Identifier: GPL-2.0-only

#include "packet-log.h"

#include "ns3/voip-median.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace ns3::voip
{

namespace
{

using Row = PacketLog::Row;
using Rows = std::vector<Row>;

constexpr int64_t SECOND = 1'000'000'000;
constexpr double MAX_SPAN = 366 * 86400e9;
constexpr double MAX_DELAY = 3600e9;

/// No path that carries a call is this slow at its fastest.
constexpr int64_t MAX_LEAST_DELAY = 10 * SECOND;

/// For comparing with a limit, where the exact difference might overflow.
double
Distance(int64_t from, int64_t to)
{
    return static_cast<double>(to) - static_cast<double>(from);
}

void
MergeDuplicates(Rows& rows, Trace& trace)
{
    size_t last = 0;
    for (size_t i = 1; i < rows.size(); ++i)
    {
        Row& kept = rows[last];
        const Row& row = rows[i];
        if (row.sequence != kept.sequence)
        {
            rows[++last] = row;
            continue;
        }
        if (row.sent != PacketLog::NONE && kept.sent != PacketLog::NONE && row.sent != kept.sent)
        {
            RejectLine(
                row.line,
                "line ",
                kept.line,
                " has the same sequence number and another send time: keep one stream in a file");
        }
        kept.sent = std::max(kept.sent, row.sent);
        if (row.delay != PacketLog::NONE &&
            (kept.delay == PacketLog::NONE || row.delay < kept.delay))
        {
            kept.delay = row.delay;
        }
    }
    if (last + 1 < rows.size())
    {
        trace.notes.push_back(Concat("Packets listed again count once, at their first arrival (",
                                     rows.size() - last - 1,
                                     " extra rows)."));
    }
    rows.resize(last + 1);
}

void
CheckGaps(const Rows& rows, Trace& trace)
{
    const auto maxMissing = static_cast<int64_t>(1'000'000 + 10 * rows.size());
    int64_t missing = 0;
    int64_t stride = 0;
    for (size_t i = 1; i < rows.size(); ++i)
    {
        const int64_t gap = rows[i].sequence - rows[i - 1].sequence - 1;
        missing += gap;
        stride = std::gcd(stride, gap + 1);
        if (gap > PacketLog::MAX_GAP || missing > maxMissing)
        {
            RejectLine(rows[i].line,
                       "the sequence number jumps over ",
                       gap,
                       " packets from line ",
                       rows[i - 1].line,
                       ", and the limit is ",
                       PacketLog::MAX_GAP,
                       " at once and ",
                       maxMissing,
                       " in all: check the column, or split the file there");
        }
    }
    RequireTraceSize(rows.size() + missing);
    if (stride > 1 && rows.size() > 4)
    {
        trace.AddGuess(Concat("The sequence numbers go up in steps of ",
                              stride,
                              ", and every number between counts as a lost packet."));
    }
}

/// Checks that send times rise. @return the median time from one packet to the next, or 0
double
CheckSendTimes(Rows& rows, int64_t slack)
{
    std::vector<double> steps;
    const Row* first = nullptr;
    const Row* previous = nullptr;
    for (Row& row : rows)
    {
        if (row.sent == PacketLog::NONE)
        {
            continue;
        }
        first = first ? first : &row;
        if (Distance(first->sent, row.sent) > MAX_SPAN)
        {
            RejectLine(row.line,
                       "the packet was sent over a year after that of line ",
                       first->line,
                       ": check the unit");
        }
        if (previous)
        {
            if (row.sent < previous->sent - slack)
            {
                RejectLine(row.line,
                           "the packet was sent before that of line ",
                           previous->line,
                           ", which has a lower sequence number: check the columns, and keep one "
                           "stream in a file");
            }
            row.sent = std::max(row.sent, previous->sent);
            steps.push_back(static_cast<double>(row.sent - previous->sent) /
                            static_cast<double>(row.sequence - previous->sequence));
        }
        previous = &row;
    }
    return Median(steps);
}

/// A coarse clock gives several packets one time. Only the first of them keeps it, or if the
/// sender is steady only the first and the last of those, so that the others are spaced evenly.
void
ThinSendTimes(PacketLog& log)
{
    size_t timed = 0;
    std::vector<Row> starts;
    for (const Row& row : log.rows)
    {
        if (row.sent == PacketLog::NONE)
        {
            continue;
        }
        if (row.sent % log.grain != 0 || (timed > 0 && row.sent + log.slack < starts.back().sent))
        {
            return;
        }
        if (timed++ == 0 || row.sent > starts.back().sent)
        {
            starts.push_back(row);
        }
    }
    if (20 * starts.size() > 19 * timed || timed < 4)
    {
        return;
    }
    // The first tick may be nearly over when the first packet is sent.
    starts.erase(starts.begin(), starts.size() < 3 ? starts.end() : starts.begin() + 1);
    log.trace.AddGuess(
        starts.empty()
            ? "The send times are too coarse to tell the packets' spacing, so they are not used."
            : "The send times are coarser than the packets' spacing, so packets that share one are "
              "spaced evenly.");
    if (starts.size() > 2)
    {
        const Row first = starts[0];
        const Row last = starts.back();
        const double step =
            Distance(first.sent, last.sent) / Distance(first.sequence, last.sequence);
        const double tick =
            Distance(first.sent, last.sent) / static_cast<double>(starts.size() - 1);
        if (std::all_of(starts.begin(), starts.end(), [&](const Row& row) {
                return std::abs(Distance(first.sent, row.sent) -
                                step * Distance(first.sequence, row.sequence)) <= tick;
            }))
        {
            starts = {first, last};
        }
    }
    auto next = starts.begin();
    for (Row& row : log.rows)
    {
        row.sent =
            next != starts.end() && next->sequence == row.sequence ? next++->sent : PacketLog::NONE;
    }
}

/// Local time jumps by an hour in spring.
void
NoteClockChange(const Rows& rows, double step, Trace& trace)
{
    constexpr double HOUR = 3600e9;
    const Row* previous = nullptr;
    for (const Row& row : rows)
    {
        if (row.sent == PacketLog::NONE)
        {
            continue;
        }
        if (previous && step < HOUR / 50 &&
            std::abs(Distance(previous->sent, row.sent) -
                     step * Distance(previous->sequence, row.sequence) - HOUR) <
                2 * (step + SECOND))
        {
            trace.AddGuess(Concat("The send times pause for an hour at line ",
                                  row.line,
                                  ", which may be the change to summer time."));
            return;
        }
        previous = &row;
    }
}

/// Sets the send times, spacing evenly the packets that have none.
void
FillSendTimes(const Rows& rows, double step, Trace& trace)
{
    const auto at = [&](const Row& row) { return row.sequence - rows[0].sequence; };
    const auto fill = [&](const Row& from, int64_t begin, int64_t end, double spacing) {
        if (spacing * static_cast<double>(end - begin - 1) > MAX_SPAN)
        {
            RejectLine(from.line,
                       "the lost packets next to this one would last over a year: check the unit");
        }
        for (int64_t i = begin; i < end; ++i)
        {
            trace.samples[i].sent =
                from.sent + std::llround(spacing * static_cast<double>(i - at(from)));
        }
    };
    const Row* previous = nullptr;
    for (const Row& row : rows)
    {
        if (row.sent == PacketLog::NONE)
        {
            continue;
        }
        if (previous)
        {
            const int64_t packets = at(row) - at(*previous);
            const double spacing =
                static_cast<double>(row.sent - previous->sent) / static_cast<double>(packets);
            if (packets > 100 && spacing < step / 10)
            {
                RejectLine(row.line,
                           "the sequence number jumps over ",
                           packets - 1,
                           " packets from line ",
                           previous->line,
                           " in too short a time for them to be losses: split the file there");
            }
            fill(*previous, at(*previous), at(row), spacing);
        }
        else
        {
            fill(row, 0, at(row), step);
        }
        previous = &row;
    }
    if (previous)
    {
        fill(*previous, at(*previous), at(rows.back()) + 1, step);
    }
    const int64_t origin = trace.samples[0].sent;
    for (Trace::Sample& sample : trace.samples)
    {
        sample.sent -= origin;
    }
}

void
FillDelays(const Rows& rows, Trace& trace)
{
    int64_t least = PacketLog::NONE;
    for (const Row& row : rows)
    {
        if (row.delay != PacketLog::NONE && (least == PacketLog::NONE || row.delay < least))
        {
            least = row.delay;
        }
    }
    int64_t offset = 0;
    if (trace.delays == Trace::RELATIVE)
    {
        offset = least;
    }
    else if (least != PacketLog::NONE && (least < 0 || least > MAX_LEAST_DELAY))
    {
        offset = least;
        trace.delays = Trace::RELATIVE;
        trace.AddGuess(
            Concat("The least delay is ",
                   FormatNumber(static_cast<double>(least) / SECOND),
                   "s, so the two clocks disagree or a unit is wrong. Delays are relative to it."));
    }
    for (const Row& row : rows)
    {
        if (row.delay == PacketLog::NONE)
        {
            continue;
        }
        if (Distance(offset, row.delay) > MAX_DELAY)
        {
            RejectLine(row.line,
                       "the delay is more than an hour above the least: check the units, and leave "
                       "the cell of a lost packet empty");
        }
        trace.samples[row.sequence - rows[0].sequence].delay = row.delay - offset;
    }
}

} // namespace

void
RequireTraceSize(size_t packets)
{
    if (packets > Trace::MAX_SAMPLES)
    {
        Reject("a trace can have at most ", Trace::MAX_SAMPLES, " packets: split the file");
    }
}

void
RequireTraceLines(TextFile& file)
{
    if (file.HasMoreLines(Trace::MAX_SAMPLES))
    {
        Reject("a log can have at most ", Trace::MAX_SAMPLES, " lines: split the file");
    }
}

void
SpaceEvenly(Trace& trace, int64_t interval)
{
    trace.timed = interval > 0;
    int64_t sent = 0;
    for (Trace::Sample& sample : trace.samples)
    {
        sample.sent = sent;
        sent += interval;
    }
}

void
PacketLog::Add(const Row& row)
{
    RequireTraceSize(rows.size() + 1);
    rows.push_back(row);
}

void
PacketLog::Unwrap()
{
    int64_t highest = 0;
    for (const Row& row : rows)
    {
        highest = std::max(highest, row.sequence);
    }
    const int64_t modulus = int64_t{1} << (highest < 65536 ? 16 : 32);
    if (highest >= modulus)
    {
        return;
    }
    int64_t offset = 0;
    bool wrapped = false;
    uint64_t unclearLine = 0;
    for (size_t i = 1; i < rows.size(); ++i)
    {
        const int64_t step = rows[i].sequence + offset - rows[i - 1].sequence;
        if (std::abs(step) > modulus * 3 / 4)
        {
            offset += step < 0 ? modulus : -modulus;
            wrapped = true;
        }
        else if (std::abs(step) > modulus / 4)
        {
            unclearLine = rows[i].line;
        }
        rows[i].sequence += offset;
    }
    if (wrapped && unclearLine != 0)
    {
        RejectLine(unclearLine,
                   "the sequence number moves too far to tell whether it wrapped: sort the rows in "
                   "order of sending");
    }
}

void
PacketLog::Sort()
{
    const auto bySequence = [](const Row& a, const Row& b) { return a.sequence < b.sequence; };
    if (!std::is_sorted(rows.begin(), rows.end(), bySequence))
    {
        std::stable_sort(rows.begin(), rows.end(), bySequence);
    }
}

Trace
PacketLog::ToTrace(int64_t interval) &&
{
    if (rows.empty())
    {
        Reject("the file lists no packets");
    }
    Sort();
    MergeDuplicates(rows, trace);
    CheckGaps(rows, trace);
    trace.samples.assign(rows.back().sequence - rows[0].sequence + 1, {0, -1});
    FillDelays(rows, trace);
    ThinSendTimes(*this);
    const auto hasSendTime = [](const Row& row) { return row.sent != PacketLog::NONE; };
    if (std::count_if(rows.begin(), rows.end(), hasSendTime) > (rows.size() > 1 ? 1 : 0))
    {
        const double step = CheckSendTimes(rows, slack);
        FillSendTimes(rows, step, trace);
        NoteClockChange(rows, step, trace);
        if (interval > 0)
        {
            trace.notes.emplace_back("The file has send times, so --trace-interval is not used.");
        }
    }
    else
    {
        SpaceEvenly(trace, interval);
    }
    return std::move(trace);
}

} // namespace ns3::voip
