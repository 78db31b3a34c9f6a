// SPDX-License-Identifier: GPL-2.0-only

#include "ping-line.h"

#include "probe-log.h"

#include "ns3/voip-decimal.h"

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

namespace ns3::voip
{

namespace
{

constexpr size_t NOWHERE = std::string_view::npos;

/// A question mark is what a letter becomes in a code page that lacks it.
bool
IsForeign(char c)
{
    return static_cast<uint8_t>(c) > 127 || c == '?';
}

bool
EndsWith(std::string_view text, std::string_view end)
{
    return text.size() >= end.size() && text.substr(text.size() - end.size()) == end;
}

size_t
FindEnd(std::string_view text, size_t at, std::string_view set)
{
    return std::min(text.find_first_not_of(set, at), text.size());
}

/// A number after = or <.
struct PingField
{
    size_t at;            ///< Of the sign
    std::string_view key; ///< With all that comes before it
    Decimal number;
    std::string_view unit; ///< Of time; empty if it has none
};

std::vector<PingField>
ListFields(std::string_view text)
{
    std::vector<PingField> fields;
    for (size_t at = 0; at < text.size(); ++at)
    {
        if (text[at] != '=' && text[at] != '<')
        {
            continue;
        }
        const size_t start = FindEnd(text, at + 1, " ");
        const size_t end = FindEnd(text, start, "0123456789.,");
        const std::string_view digits = text.substr(start, end - start);
        const auto number = Decimal::Parse(digits.substr(0, digits.find_last_not_of(".,") + 1));
        if (!number)
        {
            continue;
        }
        // French sets signs and units apart with a space, which is \xFF in its code page.
        const size_t word = text.substr(end, 2) == "\xC3\xBF" ? end + 2 : FindEnd(text, end, " ");
        size_t after = word;
        while (after < text.size() &&
               (IsForeign(text[after]) || (text[after] >= 'a' && text[after] <= 'z')))
        {
            ++after;
        }
        const std::string_view spelling = text.substr(word, after - word);
        const std::string_view sign = text.substr(FindEnd(text, after, " "), 1);
        const std::string_view key = text.substr(0, text.substr(0, at).find_last_not_of(' ') + 1);
        // Every language counts milliseconds, and Spanish cuts them to "tiempo<1m".
        const bool translated =
            !spelling.empty() && (IsForeign(spelling[0]) || (spelling == "m" && text[at] == '<'));
        const std::string_view known = FindTimeUnit(spelling);
        const bool timed =
            sign != "=" && sign != "<" && !EndsWith(key, "ttl") && !EndsWith(key, "seq");
        fields.push_back(
            {at, key, *number, !timed ? "" : (known.empty() && translated ? "ms" : known)});
    }
    return fields;
}

bool
HasAddress(std::string_view text, bool onlyIpv6)
{
    constexpr std::string_view LETTERS = "0123456789abcdef:.";
    for (size_t at = text.find_first_of(LETTERS); at != NOWHERE;)
    {
        const std::string_view word = text.substr(at, FindEnd(text, at, LETTERS) - at);
        if (word.find("::") != NOWHERE || std::count(word.begin(), word.end(), ':') >= 7 ||
            (!onlyIpv6 && std::count(word.begin(), word.end(), '.') >= 3 &&
             word.find("..") == NOWHERE))
        {
            return true;
        }
        at = text.find_first_of(LETTERS, at + word.size());
    }
    return false;
}

/// Every one of Windows's messages does.
bool
EndsAsSentence(std::string_view text)
{
    if (const size_t stop = text.rfind(". ");
        stop != NOWHERE && text.back() != '.' &&
        FindEnd(text, stop, "0123456789:.,/-[] ") == text.size())
    {
        text = text.substr(0, stop + 1); // A stamp follows it.
    }
    // The last three are the ideographic full stop of GBK, Big5 and Shift-JIS, read as Western
    // text.
    const auto stops = {".", "??", "。", "¡£", "¡c", "\xC2\x81\x62"};
    return !EndsWith(text, ". .") && !EndsWith(text, ".m.") && !EndsWith(text, ". m.") &&
           std::any_of(stops.begin(), stops.end(), [&](std::string_view stop) {
               return EndsWith(text, stop);
           });
}

/// @return false if @p text has no round trip
bool
ReadReply(std::string_view text, const std::vector<PingField>& fields, PingLine& line)
{
    const PingField* time = nullptr;
    size_t times = 0;
    for (const PingField& field : fields)
    {
        times += field.unit.empty() ? 0 : 1;
        time = field.unit.empty() || (time && EndsWith(time->key, " time")) ? time : &field;
    }
    const bool hops = HasAny(text, {"ttl=", "ttl =", "hlim="});
    const bool english = HasAny(text, {"bytes from ", "reply from "});
    // Over IPv6, Windows prints only the address and the time.
    const bool bare = times == 1 && time == &fields.back() && HasAddress(time->key, true);
    const auto roundTrip = time ? time->number.ToNanoseconds(time->unit) : std::nullopt;
    if (!roundTrip ||
        !(hops || english || bare ||
          (line.sequence && (HasAny(text, {"icmp_"}) || EndsWith(time->key, " time")))))
    {
        return false;
    }
    line.kind = HasAny(text, {"dup!"}) ? PingLine::DUPLICATE : PingLine::REPLY;
    line.sure = hops || english || bare;
    line.roundTrip = *roundTrip;
    line.bounded = text[time->at] == '<';
    line.prefix = time->key.substr(0, text.find("bytes from "));
    if (line.prefix.size() < time->key.size())
    {
        line.prefix = line.prefix.substr(
            0,
            line.prefix.find_last_not_of("0123456789", line.prefix.size() - 2) + 1);
    }
    return true;
}

/// "20 packets transmitted, 19 received, +1 errors, 5% packet loss"
bool
ReadUnixSummary(std::string_view text, PingLine& line)
{
    if (const size_t words = text.find(" packets transmitted"); words != NOWHERE)
    {
        const size_t start = text.substr(0, words).find_last_not_of("0123456789") + 1;
        const std::optional<int64_t> sent = FindCountAfter(text.substr(start, words - start), "");
        line.sent = sent.value_or(0);
        line.received = FindCountAfter(text.substr(words), "transmitted,");
        line.sequence = HasAny(text, {"packets received"}) ? 0 : 1;
        return sent.has_value();
    }
    // In other languages, the last two counts before the percentage must give that percentage.
    std::vector<double> numbers;
    const std::string_view front = text.substr(0, text.find('%'));
    for (size_t at = front.find_first_of("0123456789");
         at != NOWHERE && front.size() < text.size();)
    {
        const std::string_view word = front.substr(at, FindEnd(front, at, "0123456789.,/") - at);
        const auto number = Decimal::Parse(word.substr(0, word.find_last_not_of(".,") + 1));
        if (at == 0 || front[at - 1] != '+')
        {
            numbers.push_back(number && number->unit.empty() ? number->ToDouble() : -1);
        }
        at = front.find_first_of("0123456789", at + word.size());
    }
    line.needsTitle = true;
    if (numbers.size() < 3)
    {
        return false;
    }
    const double sent = numbers.end()[-3];
    const double received = numbers.end()[-2];
    line.sent = static_cast<int64_t>(std::min(sent, 1e15));
    line.received = static_cast<int64_t>(std::min(received, 1e15));
    line.sequence = 1;
    return sent > 0 && received >= 0 &&
           std::abs(100 * (1 - received / sent) - numbers.back()) < 1 &&
           std::count(text.begin(), text.end(), ',') >= 2;
}

/// "Packets: Sent = 4, Received = 3, Lost = 1"
bool
ReadWindowsSummary(const std::vector<PingField>& fields, PingLine& line)
{
    if (fields.size() < 2)
    {
        return false;
    }
    const auto count = [&](size_t back) {
        const Decimal& number = fields[fields.size() - back].number;
        return number.mark == 0 && number.digits <= UINT32_MAX ? static_cast<int64_t>(number.digits)
                                                               : -1;
    };
    // Italian has the third count on the next line.
    if (fields.size() == 2)
    {
        line.sent = count(2);
        line.received = count(1);
        line.needsTitle =
            line.received >= 0 && line.sent >= line.received && fields[1].unit.empty();
        return line.needsTitle;
    }
    line.sent = count(3);
    line.received = count(2);
    return count(3) > 0 && count(2) >= 0 && count(1) >= 0 && count(3) == count(2) + count(1);
}

/// "PING h (192.0.2.1) 56(84) bytes of data." on Linux, "PING h (192.0.2.1): 56 data bytes" on
/// others
bool
ReadUnixBanner(std::string_view text, PingLine& line)
{
    const size_t start = std::min(text.find("ping "), text.find("ping6("));
    const std::string_view rest = text.substr(std::min(start, text.size()));
    const size_t open = rest.rfind('(');
    const bool sizes = open != NOWHERE && FindEnd(rest, open - 1, "0123456789") == open &&
                       FindCountAfter(rest.substr(open), "(") &&
                       rest.substr(FindEnd(rest, open + 1, "0123456789"), 1) == ")";
    const bool linuxWords = HasAny(rest, {"bytes of data"});
    line.sequence =
        !sizes && !linuxWords && HasAny(rest.substr(rest.rfind("ping ") + 1), {"): "}) ? 0 : 1;
    line.sequence = HasAny(rest, {"ping6("}) ? 0 : line.sequence;
    return sizes || linuxWords || HasAny(rest, {"data bytes", " bytes) "});
}

} // namespace

PingLine
PingLine::Read(std::string_view text)
{
    PingLine line;
    for (const std::string_view key : {"icmp_seq=", "icmp_req=", "icmp_seq ", "seq="})
    {
        line.sequence = line.sequence ? line.sequence : FindCountAfter(text, key);
    }
    const std::vector<PingField> fields = ListFields(text);
    const bool damaged = HasAny(text, {"bad checksum"});
    if (!damaged && ReadReply(text, fields, line))
    {
        return line;
    }
    if (!damaged && (line.sequence ? HasAny(text, {"ttl=", "hlim=", "bytes from "})
                                   : HasAny(text, {"bytes=32"})))
    {
        line.kind = CUT_REPLY;
        line.sure = HasAny(text, {"bytes from ", "bytes=32"});
    }
    else if (line.sequence &&
             (damaged ||
              HasAny(text, {"icmp_", "timeout", "timed out", "no answer", "unreachable"})))
    {
        line.kind = NO_REPLY;
        line.sure = HasAny(text, {"icmp_seq=", "icmp_seq "});
    }
    else if (EndsWith(text, ":") && HasAddress(text, false))
    {
        line.kind = HEADING;
        line.sure = HasAny(text, {"bytes of data"});
    }
    else if (EndsWith(text, "---"))
    {
        line.kind = UNIX_TITLE;
    }
    else if (ReadUnixBanner(text, line))
    {
        line.kind = UNIX_BANNER;
        line.sure = true;
    }
    else if (ReadWindowsSummary(fields, line))
    {
        line.kind = WINDOWS_SUMMARY;
        line.sequence.reset();
    }
    else if (ReadUnixSummary(text, line))
    {
        line.kind = UNIX_SUMMARY;
        line.sure = HasAny(text, {"packets transmitted,"});
    }
    else
    {
        line.sequence.reset();
        line.sure =
            HasAny(text,
                   {"request timed out", "general failure", "transmit failed", "unreachable"});
        line.kind = line.sure || EndsAsSentence(text) ? SENTENCE : OTHER;
        line.addressed = HasAddress(text, false) || HasAny(text, {"reply from "});
    }
    return line;
}

} // namespace ns3::voip
