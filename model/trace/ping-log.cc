// SPDX-License-Identifier: GPL-2.0-only

#include "ping-line.h"
#include "probe-log.h"
#include "text-readers.h"

#include "ns3/voip-text.h"

#include <algorithm>
#include <cstdint>
#include <iterator>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace ns3::voip
{

namespace
{

/// @return the end of @p text without its digits, which is the same in every line of one kind
std::string
GetWording(const std::string& text)
{
    constexpr size_t ENOUGH = 12;
    std::string wording;
    std::copy_if(text.rbegin(), text.rend(), std::back_inserter(wording), [](char c) {
        return c < '0' || c > '9';
    });
    return wording.substr(0, ENOUGH);
}

/// Then what looks like a comment's marker is the prefix of every line.
bool
IsAllComments(TextFile& file)
{
    const auto& lines = file.Preview();
    return std::all_of(lines.begin(), lines.end(), [](const auto& line) { return line.comment; });
}

struct Sentences
{
    std::string example;
    std::vector<int64_t> probes;
};

/// Which system wrote a log shows only in its probes, so it is read as both kinds at once.
class PingLog
{
  public:
    Trace Read(TextFile& file, int64_t interval);

  private:
    void ReadLine(const TextFile::Line& source);
    void ReadReply(const PingLine& line);
    void ReadSentence(const PingLine& line, const std::string& text, const std::string& written);
    void RejectIfSecondRun(bool starts) const;

    /// Settles what Windows's lines without a reply stand for.
    void FinishUnnumbered();

    /// Takes out the one kind of sentence, if any, that the summary has no room for.
    void DropRemarks();

    /// @return the number of Windows's next probe
    int64_t GetNext() const
    {
        return static_cast<int64_t>(m_unnumbered.packets.rows.size());
    }

    ProbeLog m_numbered;
    ProbeLog m_unnumbered;
    uint64_t m_line{0};
    uint64_t m_cutLine{0};
    size_t m_bounded{0};
    bool m_titled{false}; ///< The last line was the title of Unix's summary

    /// @name Windows
    /// @{
    bool m_started{false};                                 ///< The banner or a probe has been seen
    std::vector<std::pair<std::string, uint64_t>> m_early; ///< The sentences before that
    std::map<std::string, Sentences>
        m_sentences;           ///< Those after it that are not English, by wording
    bool m_headed{false};      ///< A heading has come since the last probe, and no summary yet
    uint64_t m_otherLine{0};   ///< The last that has words, and is no probe
    uint64_t m_skippedLine{0}; ///< The first such between two replies
    int64_t m_errors{0};       ///< From routers, which the summary counts as received
    /// @}
};

void
PingLog::RejectIfSecondRun(bool starts) const
{
    if (starts)
    {
        RejectLine(m_line, "a second run of ping starts here: keep one run in a file");
    }
}

void
PingLog::ReadReply(const PingLine& line)
{
    if (m_cutLine != 0)
    {
        RejectLine(m_cutLine,
                   "the reply has no time such as time=12.3 ms: run ping with at least 16 bytes of "
                   "data, or remove the line if it is cut off");
    }
    ProbeLog& log = line.sequence ? m_numbered : m_unnumbered;
    RejectIfSecondRun(line.sequence ? log.summary.has_value() : m_headed);
    m_skippedLine = m_skippedLine != 0 ? m_skippedLine : m_otherLine;
    m_unnumbered.summary.reset(); // Ctrl-Break prints one in mid-run.
    m_started = true;
    // macOS wraps the numbers of replies, but not those of its timeouts.
    const int64_t sequence = line.sequence ? *line.sequence % 65536 : GetNext();
    if (line.kind == PingLine::REPLY)
    {
        log.AddReply(sequence, line.roundTrip / 2, line.roundTrip, line.prefix, m_line);
        m_bounded += line.bounded ? 1 : 0;
    }
    else if (line.kind == PingLine::NO_REPLY)
    {
        log.AddLoss(sequence, m_line);
    }
    log.duplicates += line.kind == PingLine::DUPLICATE ? 1 : 0;
    m_cutLine = line.kind == PingLine::CUT_REPLY ? m_line : 0;
}

void
PingLog::ReadSentence(const PingLine& line, const std::string& text, const std::string& written)
{
    constexpr size_t MAX_WORDINGS = 100;
    const std::string wording = GetWording(text);
    const bool known = line.sure || m_sentences.count(wording) > 0;
    if ((m_unnumbered.summary && !known) || !m_numbered.packets.rows.empty())
    {
        return;
    }
    if (!m_started && !line.sure)
    {
        RequireTraceSize(m_early.size() + 1);
        m_early.emplace_back(wording, m_line);
        return;
    }
    m_started = true;
    if (!line.sure)
    {
        Sentences& alike = m_sentences[known || m_sentences.size() < MAX_WORDINGS ? wording : ""];
        alike.example = alike.probes.empty() ? Excerpt(written) : alike.example;
        alike.probes.push_back(GetNext());
    }
    m_unnumbered.AddLoss(GetNext(), m_line);
    m_errors += line.addressed ? 1 : 0;
}

void
PingLog::ReadLine(const TextFile::Line& source)
{
    m_line = source.number;
    const std::string text = GetProbeText(source);
    const PingLine line = PingLine::Read(text);
    const bool titled = std::exchange(m_titled, line.kind == PingLine::UNIX_TITLE);
    if (line.needsTitle &&
        (line.kind == PingLine::UNIX_SUMMARY ? !titled
                                             : line.kind == PingLine::WINDOWS_SUMMARY && !m_headed))
    {
        return;
    }
    switch (line.kind)
    {
    case PingLine::UNIX_BANNER:
        RejectIfSecondRun(!m_numbered.packets.rows.empty() || m_numbered.summary);
        m_numbered.first = line.sequence;
        break;
    case PingLine::UNIX_SUMMARY:
        RejectIfSecondRun(m_numbered.summary.has_value());
        m_numbered.summary = {line.sent, line.received, m_line};
        m_numbered.first = m_numbered.first ? m_numbered.first : line.sequence;
        break;
    case PingLine::HEADING:
        RejectIfSecondRun(line.sure && GetNext() > 0);
        m_headed = GetNext() > 0;
        m_early.resize(m_started ? m_early.size() : 0); // What stands above a banner is a title.
        m_started = true;
        break;
    case PingLine::WINDOWS_SUMMARY:
        m_headed = false;
        m_unnumbered.summary = {line.sent, line.received, m_line};
        break;
    case PingLine::SENTENCE:
        ReadSentence(line, text, source.text);
        break;
    case PingLine::OTHER:
        m_otherLine = GetNext() > 0 && !m_unnumbered.summary &&
                              text.find_first_not_of("0123456789:./-[] ") != std::string::npos
                          ? m_line
                          : m_otherLine;
        break;
    case PingLine::UNIX_TITLE:
        break;
    default:
        ReadReply(line);
    }
}

void
PingLog::DropRemarks()
{
    const int64_t extra = m_unnumbered.summary ? GetNext() - m_unnumbered.summary->sent : 0;
    const auto fits = [&](const auto& each) {
        return static_cast<int64_t>(each.second.probes.size()) == extra;
    };
    if (std::count_if(m_sentences.begin(), m_sentences.end(), fits) != 1)
    {
        return;
    }
    const auto remarks = std::find_if(m_sentences.begin(), m_sentences.end(), fits);
    const std::vector<int64_t>& probes = remarks->second.probes;
    auto& rows = m_unnumbered.packets.rows;
    rows.erase(
        std::remove_if(rows.begin(),
                       rows.end(),
                       [&](const PacketLog::Row& row) {
                           return std::binary_search(probes.begin(), probes.end(), row.sequence);
                       }),
        rows.end());
    m_unnumbered.packets.trace.notes.push_back("By the summary, lines such as " +
                                               remarks->second.example + " are no probes.");
    m_sentences.erase(remarks);
}

void
PingLog::FinishUnnumbered()
{
    DropRemarks();
    auto& rows = m_unnumbered.packets.rows;
    Trace& trace = m_unnumbered.packets.trace;
    auto& summary = m_unnumbered.summary;
    // With no banner, a sentence above the first reply is a lost probe if one like it comes again,
    // or if the summary needs it.
    const bool needed =
        summary && summary->sent == GetNext() + static_cast<int64_t>(m_early.size());
    size_t early = 0;
    for (auto at = m_early.rbegin(); at != m_early.rend(); ++at, ++early)
    {
        const auto same = [&](const auto& other) { return other.first == at->first; };
        const bool repeated = early > 0 ? same(at[-1]) : m_early.size() > 1 && same(at[1]);
        if (!needed && !repeated && m_sentences.count(at->first) == 0)
        {
            trace.AddGuess(
                Concat("Line ", at->second, " is taken as a title, not as a lost probe."));
            break;
        }
    }
    for (size_t i = 0; i < rows.size(); ++i)
    {
        rows[i].sequence = static_cast<int64_t>(early + i);
    }
    m_unnumbered.first = 0;
    m_unnumbered.listsEveryProbe = true;
    if (summary)
    {
        const int64_t replies = std::count_if(rows.begin(), rows.end(), [](const auto& row) {
            return row.delay != PacketLog::NONE;
        });
        *summary->received -= std::clamp<int64_t>(*summary->received - replies, 0, m_errors);
    }
    if (m_skippedLine != 0 && !summary)
    {
        trace.AddGuess(Concat("Line ",
                              m_skippedLine,
                              " is no reply and does not end as ping's messages do, so it and any "
                              "like it are not counted as lost probes."));
    }
    constexpr size_t MAX_SHOWN = 3;
    size_t guessed = early;
    std::vector<std::string> examples;
    for (const auto& [wording, alike] : m_sentences)
    {
        guessed += alike.probes.size();
        examples.push_back(alike.example);
    }
    examples.resize(std::min(examples.size(), MAX_SHOWN));
    if (guessed > 0)
    {
        const std::string note = Concat("Lines with no reply",
                                        examples.empty() ? "" : ", such as " + Join(examples) + ",",
                                        " count as lost probes (",
                                        guessed,
                                        ").");
        summary ? trace.notes.push_back(note) : trace.AddGuess(note);
    }
}

Trace
PingLog::Read(TextFile& file, int64_t interval)
{
    RequireTraceLines(file);
    const bool commented = IsAllComments(file);
    for (TextFile::Line line; commented ? file.NextWithComments(line) : file.Next(line);)
    {
        ReadLine(line);
    }
    const bool numbered =
        !m_numbered.packets.rows.empty() || m_numbered.summary || m_numbered.first;
    ProbeLog& log = numbered ? m_numbered : m_unnumbered;
    Trace& trace = log.packets.trace;
    trace.AddGuess(ROUND_TRIP_NOTE);
    if (!numbered)
    {
        FinishUnnumbered();
    }
    if (m_bounded > 0)
    {
        trace.notes.push_back(
            Concat("Replies such as time<1ms count as that time (", m_bounded, ")."));
    }
    if (m_cutLine != 0)
    {
        trace.notes.push_back(Concat("Line ", m_cutLine, " is cut off, and is left out."));
    }
    return std::move(log).ToTrace(interval, "run ping with -D, or stamp its lines");
}

} // namespace

bool
IsPingLog(TextFile& file)
{
    const bool commented = IsAllComments(file);
    bool heading = false;
    for (const TextFile::Line& source : file.Preview())
    {
        const std::string text = source.comment && !commented ? "" : GetProbeText(source);
        const PingLine line = PingLine::Read(text);
        // A table can have Windows's sentences in a column of its own.
        if ((line.sure && line.kind != PingLine::SENTENCE && line.kind != PingLine::NO_REPLY) ||
            (heading && line.kind == PingLine::WINDOWS_SUMMARY && !line.needsTitle))
        {
            return true;
        }
        heading = heading || line.kind == PingLine::HEADING;
    }
    return false;
}

Trace
ReadPingLog(TextFile& file, int64_t interval)
{
    return PingLog().Read(file, interval);
}

} // namespace ns3::voip
