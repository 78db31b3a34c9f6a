// SPDX-License-Identifier: GPL-2.0-only

#include "voip-date-time.h"

#include "voip-decimal.h"

#include "ns3/voip-text.h"

#include <algorithm>
#include <cmath>
#include <ctime>
#include <initializer_list>
#include <vector>

namespace ns3::voip
{

namespace
{

constexpr int64_t MINUTE = 60 * DateTime::SECOND;
constexpr int64_t HOUR = 60 * MINUTE;

/// Digits, or ASCII letters.
struct DateToken
{
    bool HasDigits(size_t least, size_t most) const
    {
        return value >= 0 && text.size() >= least && text.size() <= most;
    }

    std::string_view gap; ///< What stands between it and the one before
    std::string_view text;
    int64_t value{-1}; ///< Of its first nine digits; -1 for letters
};

/// @return 1 for "jan" or "january" and so on, or else 0
int
FindMonth(std::string_view word)
{
    const std::string_view names[] = {"january",
                                      "february",
                                      "march",
                                      "april",
                                      "may",
                                      "june",
                                      "july",
                                      "august",
                                      "september",
                                      "october",
                                      "november",
                                      "december"};
    for (int i = 0; i < 12 && word.size() >= 3; ++i)
    {
        if (names[i].substr(0, word.size()) == word)
        {
            return i + 1;
        }
    }
    return 0;
}

/// @return the days since 1970, if there is such a date up to 2100
std::optional<int64_t>
CountDays(int64_t year, int64_t month, int64_t day)
{
    year += year < 70 ? 2000 : (year < 100 ? 1900 : 0);
    if (year < 1970 || year > 2100 || month < 1 || month > 12 || day < 1 || day > 31)
    {
        return std::nullopt;
    }
    std::tm fields{};
    fields.tm_year = static_cast<int>(year - 1900);
    fields.tm_mon = static_cast<int>(month - 1);
    fields.tm_mday = static_cast<int>(day);
    const int64_t seconds = timegm(&fields); // It moves 30 February into March.
    return fields.tm_mday == day ? std::optional(seconds / 86400) : std::nullopt;
}

/// Finds the time of day first, since its shape is surest, and then the date around it.
class DateReader
{
  public:
    /// @param text in lower case
    explicit DateReader(std::string_view text);

    std::optional<DateTime> Read();

    /// @return whether Read has used every number, and no minus sign leads
    bool UsedAll() const;

  private:
    /// @return an empty token past either end
    const DateToken& At(size_t index) const
    {
        static const DateToken NONE;
        return index < m_tokens.size() ? m_tokens[index] : NONE;
    }

    void Add(std::string_view gap, std::string_view text);
    bool StartsTime(size_t at) const;
    bool ReadTime(size_t at);
    bool ReadHalfOfDay(size_t at);
    void ReadZone();
    void ReadDate();

    std::vector<DateToken> m_tokens;
    size_t m_begin{0}; ///< Of the tokens that are used
    size_t m_end{0};
    bool m_needsDate{false};
    DateTime m_result;
};

DateReader::DateReader(std::string_view text)
{
    const auto classify = [&](size_t at) {
        const char c = at < text.size() ? text[at] : ' ';
        return c >= '0' && c <= '9' ? 1 : (c >= 'a' && c <= 'z' ? 2 : 0);
    };
    m_tokens.reserve(16);
    size_t last = 0;
    for (size_t at = 0; at < text.size(); ++at)
    {
        if (classify(at) == 0)
        {
            continue;
        }
        const size_t start = at;
        while (classify(at + 1) == classify(start))
        {
            ++at;
        }
        Add(text.substr(last, start - last), text.substr(start, at + 1 - start));
        last = at + 1;
    }
    m_tokens.push_back({text.substr(last), "", -1});
}

// 20250301, 120000 after it, and the two together are split as if they had their separators.
void
DateReader::Add(std::string_view gap, std::string_view text)
{
    const bool digits = text[0] <= '9';
    const size_t count = m_tokens.size() - (At(m_tokens.size() - 1).text == "t" ? 1 : 0);
    const bool fraction = (gap == "." || gap == ",") && At(m_tokens.size() - 1).gap == ":";
    if (digits && !fraction && (text.size() == 8 || text.size() == 14) && text.substr(0, 2) == "20")
    {
        Add(gap, text.substr(0, 4));
        Add("-", text.substr(4, 2));
        Add("-", text.substr(6, 2));
        if (text.size() == 14)
        {
            Add(" ", text.substr(8));
        }
    }
    else if (digits && text.size() == 6 && At(count - 3).HasDigits(4, 4) &&
             At(count - 2).gap == "-" && At(count - 1).gap == "-")
    {
        Add(gap, text.substr(0, 2));
        Add(":", text.substr(2, 2));
        Add(":", text.substr(4));
    }
    else
    {
        int64_t value = digits ? 0 : -1;
        for (const char c : text.substr(0, digits ? 9 : 0))
        {
            value = 10 * value + (c - '0');
        }
        m_tokens.push_back({gap, text, value});
    }
}

bool
DateReader::StartsTime(size_t at) const
{
    if (!At(at).HasDigits(1, 2) || !At(at + 1).HasDigits(2, 2))
    {
        return false;
    }
    const std::string_view between = At(at + 1).gap;
    const bool afterT = At(at - 1).text == "t";
    if (between == ":")
    {
        // Part of an IPv6 address is no time.
        const bool joined =
            at > 0 && (At(at).gap.empty() || At(at).gap == ":" || At(at).gap == "::");
        return !joined || afterT || FindMonth(At(at - 2).text) != 0;
    }
    // File names, and some countries, have another mark than the colon.
    const size_t last = at - (afterT ? 2 : 1);
    return (between == "-" || between == "." || between == "_") && At(at + 2).gap == between &&
           At(at + 2).HasDigits(2, 2) && At(last - 1).HasDigits(1, 2) &&
           (At(last).HasDigits(4, 4) || At(last - 2).HasDigits(4, 4));
}

bool
DateReader::ReadTime(size_t at)
{
    m_begin = at;
    m_end = at + 2;
    const bool three = At(m_end).gap == At(at + 1).gap && At(m_end).HasDigits(1, 2);
    m_end += three ? 1 : 0;
    const DateToken& fraction = At(m_end);
    const bool fractional =
        fraction.value >= 0 && (fraction.gap == "." || fraction.gap == "," ||
                                (fraction.gap == ":" && fraction.HasDigits(3, 3)));
    // A spreadsheet shows 12:00 for a date and time, and 00:01.5 if that has parts of a second.
    const bool hours = three || !fractional;
    m_needsDate = !three && !fractional;
    const int64_t minutes = At(at + (hours ? 1 : 0)).value;
    const int64_t seconds = m_needsDate ? 0 : At(m_end - 1).value;
    m_result.time =
        (hours ? At(at).value * HOUR : 0) + minutes * MINUTE + seconds * DateTime::SECOND;
    m_result.grain = m_needsDate ? MINUTE : DateTime::SECOND;
    m_result.period = hours ? DateTime::DAY : HOUR;
    if (fractional)
    {
        for (size_t i = 0; i < std::min<size_t>(fraction.text.size(), 9); ++i)
        {
            m_result.grain /= 10;
        }
        m_result.time += fraction.value * m_result.grain;
        ++m_end;
    }
    return minutes < 60 && seconds <= 60 && (!hours || ReadHalfOfDay(at));
}

bool
DateReader::ReadHalfOfDay(size_t at)
{
    std::string word(At(m_end).text);
    if ((word == "a" || word == "p") && At(m_end + 1).text == "m")
    {
        word += At(++m_end).text;
    }
    m_end += word == "am" || word == "pm" ? 1 : 0;
    // Chinese, Japanese and Korean put theirs in front, and Greek behind.
    const std::string around = std::string(At(at).gap).append(At(m_end).gap);
    const auto has = [&](std::initializer_list<std::string_view> marks) {
        return std::any_of(marks.begin(), marks.end(), [&](std::string_view mark) {
            return around.find(mark) != std::string::npos;
        });
    };
    const bool am = word == "am" || has({"上午", "午前", "오전", "πμ", "π.μ"});
    const bool pm = word == "pm" || has({"下午", "午後", "오후", "μμ", "μ.μ"});
    if (!am && !pm)
    {
        return true;
    }
    m_result.time += (pm ? 12 * HOUR : 0) - (At(at).value == 12 ? 12 * HOUR : 0);
    return At(at).value <= 12;
}

void
DateReader::ReadZone()
{
    const bool named = At(m_end).text == "utc" || At(m_end).text == "gmt";
    const size_t at = m_end + (named ? 1 : 0);
    const DateToken& offset = At(at);
    const std::string_view sign = offset.gap.substr(offset.gap.substr(0, 1) == " " ? 1 : 0);
    const bool split = At(at + 1).gap == ":" && At(at + 1).HasDigits(2, 2);
    const bool whole = offset.HasDigits(4, 4);
    if ((sign != "+" && sign != "-") ||
        !(whole || (offset.HasDigits(1, 2) && (split || sign == offset.gap || sign == "+"))))
    {
        return;
    }
    const int64_t minutes = whole ? offset.value / 100 * 60 + offset.value % 100
                                  : offset.value * 60 + (split ? At(at + 1).value : 0);
    if (minutes <= 14 * 60)
    {
        m_result.time -= (sign == "+" ? minutes : -minutes) * MINUTE;
        m_end = at + (split && !whole ? 2 : 1);
    }
}

void
DateReader::ReadDate()
{
    const size_t end = m_begin - (At(m_begin - 1).text == "t" || At(m_begin - 1).text == "at");
    const DateToken& a = At(end - 3);
    const DateToken& b = At(end - 2);
    const DateToken& c = At(end - 1);
    auto& days = m_result.days;
    const bool yearLast = c.HasDigits(2, 2) || c.HasDigits(4, 4);
    size_t used = 3;
    if (a.HasDigits(4, 4) && c.HasDigits(1, 2))
    {
        days.fill(CountDays(a.value, b.value >= 0 ? b.value : FindMonth(b.text), c.value));
    }
    else if (a.HasDigits(1, 2) && b.HasDigits(1, 2) && yearLast)
    {
        days[DateTime::DAY_FIRST] = CountDays(c.value, b.value, a.value);
        // No country writes the month first with dots.
        if (b.gap.substr(0, 1) != ".")
        {
            days[DateTime::MONTH_FIRST] = CountDays(c.value, a.value, b.value);
        }
        if (a.HasDigits(2, 2) && c.HasDigits(2, 2))
        {
            days[DateTime::YEAR_FIRST] = CountDays(a.value, b.value, c.value);
        }
    }
    else if (FindMonth(a.text) != 0 && b.HasDigits(1, 2) && yearLast)
    {
        days.fill(CountDays(c.value, FindMonth(a.text), b.value));
    }
    else if (a.HasDigits(1, 2) && FindMonth(b.text) != 0 && yearLast)
    {
        days.fill(CountDays(c.value, FindMonth(b.text), a.value));
    }
    else
    {
        const bool monthFirst = FindMonth(b.text) != 0;
        const DateToken& day = monthFirst ? c : b;
        const int month = FindMonth((monthFirst ? b : c).text);
        used = month != 0 && day.HasDigits(1, 2) ? 2 : 0;
        // The command date puts the year last, after the zone. Syslog has none.
        const size_t year = m_end + (At(m_end).value < 0 ? 1 : 0);
        if (used > 0 && At(year).HasDigits(4, 4) && At(year + 1).text != "bytes")
        {
            days.fill(CountDays(At(year).value, month, day.value));
            m_end = days[0] ? year + 1 : m_end;
        }
    }
    // Spreadsheets give a bare time of day a date around 1900.
    const bool fits =
        used == 2 || a.value == 1899 || c.value == 1899 ||
        std::any_of(days.begin(), days.end(), [](auto day) { return day.has_value(); });
    m_begin = fits ? end - used : m_begin;
}

std::optional<DateTime>
DateReader::Read()
{
    for (size_t at = 0; at < m_tokens.size(); ++at)
    {
        m_result = {};
        if (StartsTime(at) && ReadTime(at))
        {
            ReadZone();
            ReadDate();
            if (m_begin < at ? At(at).value <= 24 : !m_needsDate)
            {
                return m_result;
            }
        }
    }
    return std::nullopt;
}

bool
DateReader::UsedAll() const
{
    for (size_t i = 0; i < m_tokens.size(); ++i)
    {
        if (At(i).value >= 0 && (i < m_begin || i >= m_end))
        {
            return false;
        }
    }
    return At(0).gap != "-";
}

/// Longer text has more in it than a log's stamp.
constexpr size_t MAX_DATE_BYTES = 200;

} // namespace

std::optional<DateTime>
DateTime::Find(std::string_view text)
{
    const std::string lower = Lower(std::string(text.substr(0, MAX_DATE_BYTES)));
    return DateReader(lower).Read();
}

std::optional<DateTime>
DateTime::Parse(std::string_view text)
{
    const std::string lower = Lower(std::string(text.substr(0, MAX_DATE_BYTES)));
    DateReader reader(lower);
    const std::optional<DateTime> found = reader.Read();
    return text.size() <= MAX_DATE_BYTES && reader.UsedAll() ? found : std::nullopt;
}

std::optional<int64_t>
ParseClockTime(const std::string& text)
{
    const std::optional<DateTime> time = DateTime::Parse(text);
    if (!time || (time->days[0] && time->days[1] && time->days[0] != time->days[1]))
    {
        return std::nullopt;
    }
    return Timeline().Place(*time);
}

std::optional<int64_t>
Timeline::FindDay(const DateTime& next)
{
    m_first = m_first ? m_first : next;
    const auto& firstDays = m_first->days;
    const int64_t origin = **std::find_if(firstDays.begin(), firstDays.end(), [](auto day) {
        return day.has_value();
    });
    const auto passed = [&](size_t order) {
        return next.days.at(order) && firstDays.at(order)
                   ? std::optional(*next.days.at(order) - *firstDays.at(order))
                   : std::nullopt;
    };
    if (!m_order && next.days == firstDays)
    {
        return origin;
    }
    const bool choosing = !m_order;
    for (size_t order = 0; choosing && order < DateTime::ORDERS; ++order)
    {
        if (passed(order) && (!m_order || std::abs(*passed(order)) < std::abs(*passed(*m_order))))
        {
            m_order = order;
        }
    }
    if (!m_order || !passed(*m_order))
    {
        return std::nullopt;
    }
    for (size_t order = 0; order < DateTime::ORDERS; ++order)
    {
        // Few write a year of two digits first, so that order raises no doubt.
        m_rival.at(order) = passed(order) && order != DateTime::YEAR_FIRST &&
                            (choosing ? passed(order) != passed(*m_order) : m_rival.at(order));
    }
    return origin + *passed(*m_order);
}

std::optional<int64_t>
Timeline::Place(const DateTime& next)
{
    constexpr int64_t LAST_DAY = Decimal::MAX_SCALED / DateTime::DAY - 5;
    m_grain = m_grain == 0 ? next.grain : std::min(m_grain, next.grain);
    if (std::any_of(next.days.begin(), next.days.end(), [](auto day) { return day.has_value(); }))
    {
        const std::optional<int64_t> day = FindDay(next);
        return day && std::abs(*day) < LAST_DAY ? std::optional(*day * DateTime::DAY + next.time)
                                                : std::nullopt;
    }
    const int64_t step = next.time - m_lastTime.value_or(next.time);
    if (std::abs(step) > next.period / 4 * 3)
    {
        m_wraps = std::clamp<int64_t>(m_wraps + (step < 0 ? 1 : -1), 0, LAST_DAY);
    }
    m_lastTime = next.time;
    return m_wraps * next.period + next.time;
}

std::string
Timeline::GetGuessedOrder() const
{
    const char* const names[] = {"day first", "month first", "year first"};
    return std::find(m_rival.begin(), m_rival.end(), true) == m_rival.end() ? "" : names[*m_order];
}

} // namespace ns3::voip
