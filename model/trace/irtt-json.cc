// SPDX-License-Identifier: GPL-2.0-only

// What irtt client -o writes. An hour of it is hundreds of megabytes, so it is read as a stream.

#include "irtt-run.h"
#include "text-readers.h"

#include "ns3/voip-text.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <initializer_list>
#include <iterator>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#ifdef VOIP_HAVE_JSON
#include <nlohmann/json.hpp>
#endif

namespace ns3::voip
{

namespace
{

bool
OpensJsonObject(const std::string& text)
{
    const size_t start = text.find_first_not_of(" \t");
    const size_t next =
        start == std::string::npos ? start : text.find_first_not_of(" \t", start + 1);
    return start != std::string::npos && text[start] == '{' &&
           (next == std::string::npos || text[next] == '"');
}

} // namespace

bool
IsJson(TextFile& file)
{
    constexpr size_t MAX_TITLE_LINES = 10;
    const auto& lines = file.Preview();
    return std::any_of(
        lines.begin(),
        lines.begin() + static_cast<ptrdiff_t>(std::min(lines.size(), MAX_TITLE_LINES)),
        [](const TextFile::Line& line) { return !line.comment && OpensJsonObject(line.text); });
}

#ifdef VOIP_HAVE_JSON

namespace
{

constexpr uint64_t MAX_JSON_BYTES = uint64_t{1} << 30;
constexpr size_t MAX_JSON_DEPTH = 64;
constexpr size_t MAX_JSON_VALUE_BYTES = size_t{1} << 20;

/// The characters of a file from its first brace on.
struct JsonText
{
    explicit JsonText(TextFile& from)
        : file(from)
    {
        do
        {
            NextLine();
        } while (!ended && !OpensJsonObject(line.text.substr(0, line.text.size() - 1)));
    }

    void NextLine()
    {
        ended = !file.Next(line);
        line.text += '\n';
        at = 0;
    }

    void Advance()
    {
        if (++sinceValue > MAX_JSON_VALUE_BYTES)
        {
            RejectLine(line.number, "a value is longer than the limit of 1 MiB");
        }
        if (++at == line.text.size())
        {
            NextLine();
        }
    }

    TextFile& file;
    TextFile::Line line;
    size_t at{0};
    size_t sinceValue{0};
    bool ended{false};
};

struct JsonIterator
{
    using iterator_category = std::input_iterator_tag;
    using value_type = char;
    using difference_type = std::ptrdiff_t;
    using pointer = const char*;
    using reference = const char&;

    reference operator*() const
    {
        return text->line.text[text->at];
    }

    JsonIterator& operator++()
    {
        text->Advance();
        return *this;
    }

    /// Only ever compared with the end.
    bool operator!=(const JsonIterator&) const
    {
        return !text->ended;
    }

    JsonText* text;
};

class IrttJsonReader : public nlohmann::json_sax<nlohmann::json>
{
  public:
    IrttJsonReader(JsonText& text, IrttRun& run)
        : m_text(text),
          m_run(run)
    {
    }

    bool null() override
    {
        return true;
    }

    bool boolean(bool value) override
    {
        std::string text = value ? "true" : "false";
        return string(text);
    }

    bool number_integer(number_integer_t value) override
    {
        return Take(value);
    }

    bool number_unsigned(number_unsigned_t value) override
    {
        return Take(static_cast<int64_t>(std::min<uint64_t>(value, INT64_MAX)));
    }

    // jq rewrites large integers so.
    bool number_float(number_float_t value, const string_t&) override
    {
        return Take(std::llround(std::clamp(value, -9e18, 9e18)));
    }

    bool string(string_t& value) override;

    bool binary(binary_t&) override
    {
        return true;
    }

    bool start_object(size_t) override
    {
        return Open();
    }

    bool key(string_t& name) override
    {
        m_text.sinceValue = 0;
        m_path.back() = Lower(name);
        m_isIrtt = m_isIrtt || IsAt({"round_trips"});
        return true;
    }

    bool end_object() override;

    bool start_array(size_t) override
    {
        return Open();
    }

    bool end_array() override
    {
        m_path.pop_back();
        return true;
    }

    bool parse_error(size_t, const std::string&, const nlohmann::json::exception&) override
    {
        RejectLine(m_text.line.number,
                   m_text.ended ? "the JSON is cut off"
                                : "this is not one well-formed JSON object");
    }

    void RequireIrtt() const
    {
        if (!m_isIrtt)
        {
            Reject("this is JSON, but not irtt's, since it has no round_trips: save the packets as "
                   "a table such as seq,sent_s,delay_ms");
        }
    }

  private:
    /// An array has an empty name in the path.
    bool IsAt(std::initializer_list<std::string_view> path) const
    {
        return std::equal(path.begin(), path.end(), m_path.begin(), m_path.end());
    }

    bool IsInProbe(std::initializer_list<std::string_view> path) const
    {
        return m_path.size() == path.size() + 2 && m_path[0] == "round_trips" &&
               std::equal(path.begin(), path.end(), m_path.begin() + 2);
    }

    bool Open();
    bool Take(int64_t value);

    JsonText& m_text;
    IrttRun& m_run;
    std::vector<std::string> m_path;
    bool m_isIrtt{false};
    IrttRun::Probe m_probe;
    bool m_numbered{false};
    bool m_fateKnown{false};
    bool m_monotonic{false}; ///< The probe's send time is from the clock that is never set
};

bool
IrttJsonReader::Open()
{
    m_text.sinceValue = 0;
    if (m_path.size() == MAX_JSON_DEPTH)
    {
        RejectLine(m_text.line.number, "the JSON nests deeper than the limit of ", MAX_JSON_DEPTH);
    }
    m_path.emplace_back();
    return true;
}

bool
IrttJsonReader::Take(int64_t value)
{
    m_text.sinceValue = 0;
    value = std::clamp(value, -Decimal::MAX_SCALED, Decimal::MAX_SCALED);
    const int64_t count = std::clamp<int64_t>(value, 0, UINT32_MAX);
    if (IsInProbe({"seqno"}))
    {
        m_probe.sequence = count;
        m_numbered = true;
    }
    else if (IsInProbe({"timestamps", "client", "send", "monotonic"}) ||
             (IsInProbe({"timestamps", "client", "send", "wall"}) && !m_monotonic))
    {
        m_probe.sent = value;
        m_monotonic = m_path.back() == "monotonic";
    }
    else if (IsInProbe({"delay", "rtt"}))
    {
        m_probe.roundTrip = value;
    }
    else if (IsInProbe({"delay", "send"}) || IsInProbe({"delay", "receive"}))
    {
        (m_path.back() == "send" ? m_probe.out : m_probe.back) = value;
    }
    else if (IsAt({"stats", "packets_sent"}) || IsAt({"stats", "packets_received"}))
    {
        ProbeLog::Summary summary = m_run.log.summary.value_or(ProbeLog::Summary());
        summary.line = m_text.line.number;
        summary.sent = m_path.back() == "packets_sent" ? count : summary.sent;
        summary.received = m_path.back() == "packets_sent" ? summary.received : count;
        m_run.log.summary = summary;
    }
    return true;
}

bool
IrttJsonReader::string(string_t& value)
{
    m_text.sinceValue = 0;
    if (IsInProbe({"lost"}))
    {
        const std::string word = Lower(value);
        m_fateKnown = word == "false" || word == "true" || word == "true_up" || word == "true_down";
        m_probe.loss = word == "false"       ? IrttRun::NOT_LOST
                       : word == "true_up"   ? IrttRun::ON_THE_WAY_OUT
                       : word == "true_down" ? IrttRun::ON_THE_WAY_BACK
                                             : IrttRun::EITHER_WAY;
    }
    return true;
}

bool
IrttJsonReader::end_object()
{
    m_path.pop_back();
    if (IsAt({"round_trips", ""}))
    {
        if (!m_numbered || !m_fateKnown)
        {
            RejectLine(m_text.line.number,
                       "a round trip needs \"seqno\" and \"lost\", as irtt writes them");
        }
        m_run.Add(std::exchange(m_probe, {}), "", m_text.line.number);
        m_numbered = m_fateKnown = m_monotonic = false;
    }
    return true;
}

} // namespace

Trace
ReadIrttJson(TextFile& file, const std::string& direction, int64_t interval)
{
    file.SetLimit(MAX_JSON_BYTES);
    IrttRun run(direction);
    run.log.listsEveryProbe = true;
    JsonText text(file);
    IrttJsonReader reader(text, run);
    // Other programs' JSON is named as such even if it is one object a line.
    nlohmann::json::sax_parse(JsonIterator{&text},
                              JsonIterator{&text},
                              &reader,
                              nlohmann::json::input_format_t::json,
                              false);
    reader.RequireIrtt();
    for (; !text.ended; text.NextLine())
    {
        if (text.line.text.find('{', text.at) != std::string::npos)
        {
            RejectLine(text.line.number,
                       "a second run of irtt starts here: keep one run in a file");
        }
    }
    // Every probe is listed, so the statistics are not needed.
    if (auto& summary = run.log.summary; !run.log.packets.rows.empty())
    {
        summary = summary.value_or(ProbeLog::Summary{0, std::nullopt, 1});
        const auto listed = static_cast<int64_t>(run.log.packets.rows.size());
        summary->sent = summary->sent > 0 ? summary->sent : listed;
    }
    return std::move(run).ToTrace(interval);
}

#else

Trace
ReadIrttJson(TextFile&, const std::string&, int64_t)
{
    Reject("this build cannot read irtt's JSON: install nlohmann/json (Debian package "
           "nlohmann-json3-dev) and build again");
}

#endif

} // namespace ns3::voip
