// SPDX-License-Identifier: GPL-2.0-only

// The output of fping with -c, -l or -C. Every line has a host, " : " and one of
//   [0], 64 bytes, 12.3 ms (12.3 avg, 0% loss)
//   [1], timed out (12.3 avg, 50% loss)
//   xmt/rcv/%loss = 2/1/50%, min/avg/max = 12.3/12.3/12.3
//   12.3 -

#include "probe-log.h"
#include "text-readers.h"

#include "ns3/voip-text.h"

#include <algorithm>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace ns3::voip
{

namespace
{

constexpr size_t MAX_FPING_HOSTS = 1000;

struct FpingLine
{
    explicit FpingLine(std::string_view text)
    {
        const size_t colon = text.substr(0, 2048).rfind(" : ");
        if (colon == std::string_view::npos)
        {
            return;
        }
        const std::string_view front = text.substr(0, text.find_last_not_of(' ', colon) + 1);
        prefix = front.substr(0, front.find_last_of(" \t\"],;|") + 1);
        host = front.substr(prefix.size());
        rest = text.substr(colon + 3, text.find_last_not_of("\",; \t") - colon - 2);
        const std::string start = Lower(std::string(rest.substr(0, 100)));
        duplicate = start.rfind("duplicate for [", 0) == 0;
        summary = start.rfind("xmt/rcv/", 0) == 0;
        sequence = start.rfind('[', 0) == 0 && HasAny(start, {"], "}) ? FindCountAfter(start, "[")
                                                                      : std::nullopt;
        // A title such as "Interval : 0.02" has one number.
        const std::vector<std::string> words =
            Split(start.substr(0, start.size() < rest.size() ? start.rfind(' ') : start.size()),
                  ' ');
        list =
            words.size() > 1 && HasAny(start, {".", "-"}) &&
            std::all_of(words.begin(), words.end(), [](const std::string& word) {
                return word == "-" || (word.find_first_not_of("0123456789.") == std::string::npos &&
                                       word.find('.') == word.rfind('.'));
            });
    }

    std::string_view prefix;
    std::string_view host;
    std::string_view rest;
    std::optional<int64_t> sequence;
    bool duplicate{false};
    bool summary{false};
    bool list{false}; ///< Every round trip of the host, from -C
};

int64_t
ReadMilliseconds(std::string_view text, uint64_t line)
{
    const std::optional<Decimal> number = Decimal::Parse(text.substr(0, text.find(' ')));
    const auto time = number && number->unit.empty() ? number->ToNanoseconds("ms") : std::nullopt;
    if (!time || *time < 0)
    {
        RejectLine(line,
                   Excerpt(text),
                   " is no round trip such as 12.3 ms: mend or remove the line");
    }
    return *time;
}

/// The list is the log if there is no other, and otherwise its summary.
void
ReadFpingList(std::string_view text, uint64_t line, ProbeLog& log)
{
    const bool alone = log.packets.rows.empty();
    ProbeLog::Summary summary{0, 0, line};
    for (size_t at = text.find_first_not_of(' '); at != std::string_view::npos; ++summary.sent)
    {
        const std::string_view word = text.substr(at, text.find(' ', at) - at);
        *summary.received += word == "-" ? 0 : 1;
        if (alone && word == "-")
        {
            log.AddLoss(summary.sent, line);
        }
        else if (alone)
        {
            const int64_t roundTrip = ReadMilliseconds(word, line);
            log.AddReply(summary.sent, roundTrip / 2, roundTrip, "", line);
        }
        at = text.find_first_not_of(' ', at + word.size());
    }
    log.summary = summary;
}

void
ReadFpingLine(const FpingLine& line, uint64_t number, ProbeLog& log)
{
    if (log.summary && !line.duplicate)
    {
        RejectLine(number,
                   "a second run of fping, or a second report of -Q, starts here: keep one run of "
                   "fping -c or -C in a file");
    }
    if (line.list)
    {
        ReadFpingList(line.rest, number, log);
        return;
    }
    const std::string text = Lower(std::string(line.rest.substr(0, 200)));
    const size_t bytes = text.find(" bytes, ");
    if (line.duplicate)
    {
        ++log.duplicates;
    }
    else if (line.summary)
    {
        const std::string counts = text.substr(std::min(text.find('='), text.size()));
        log.summary = {FindCountAfter(counts, "=").value_or(0),
                       FindCountAfter(counts, "/"),
                       number};
    }
    else if (bytes != std::string::npos && HasAny(text, {" ms"}))
    {
        const int64_t roundTrip = ReadMilliseconds(text.substr(bytes + 8), number);
        log.AddReply(*line.sequence, roundTrip / 2, roundTrip, line.prefix, number);
    }
    else if (HasAny(text, {"timed out"}))
    {
        log.AddLoss(*line.sequence, number);
    }
    else
    {
        log.packets.trace.notes.push_back(Concat("Line ", number, " is cut off, and is left out."));
    }
}

} // namespace

bool
IsFpingLog(TextFile& file, bool byList)
{
    bool listed = false;
    for (const TextFile::Line& source : file.Preview())
    {
        const FpingLine line(source.comment ? std::string_view() : source.text);
        if (line.sequence || line.summary)
        {
            return true;
        }
        // Only the statistics of -s follow the lists, and they are indented.
        listed = line.list || (listed && (source.comment || source.text.rfind(' ', 0) == 0));
    }
    return byList && listed;
}

std::vector<NamedTrace>
ReadFpingLog(TextFile& file, int64_t interval)
{
    RequireTraceLines(file);
    std::map<std::string, size_t> places;
    std::vector<std::pair<std::string, ProbeLog>> hosts;
    std::vector<int64_t> lengths;
    int64_t total = 0;
    for (TextFile::Line source; file.Next(source);)
    {
        const FpingLine line(source.text);
        if (!line.sequence && !line.summary && !line.list && !line.duplicate)
        {
            continue;
        }
        const size_t place =
            places.try_emplace(Lower(std::string(line.host)), hosts.size()).first->second;
        if (place == MAX_FPING_HOSTS)
        {
            RejectLine(source.number, "the log has more hosts than the limit of ", MAX_FPING_HOSTS);
        }
        if (place == hosts.size())
        {
            hosts.emplace_back(line.host, ProbeLog());
            lengths.push_back(0);
        }
        ProbeLog& log = hosts[place].second;
        ReadFpingLine(line, source.number, log);
        const int64_t length = std::max(
            {lengths[place], line.sequence.value_or(0), log.summary ? log.summary->sent : 0});
        total += length - std::exchange(lengths[place], length);
        RequireTraceSize(total);
    }
    std::vector<NamedTrace> traces;
    for (auto& host : hosts)
    {
        ProbeLog& log = host.second;
        const auto& rows = log.packets.rows;
        log.first = log.summary || (!rows.empty() && rows[0].sequence == 0) ? std::optional(0)
                                                                            : std::nullopt;
        log.packets.trace.AddGuess(ROUND_TRIP_NOTE);
        traces.push_back({host.first, InContext(host.first, [&] {
                              return std::move(log).ToTrace(interval,
                                                            "run fping with -D and without -q");
                          })});
    }
    if (traces.empty())
    {
        Reject("the file lists no packets: run fping with -c or -C");
    }
    return traces;
}

} // namespace ns3::voip
