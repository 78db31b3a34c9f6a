// SPDX-License-Identifier: GPL-2.0-only

#include "voip-decimal.h"

#include "ns3/voip-text.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <system_error>

namespace ns3::voip
{

namespace
{

struct TimeUnit
{
    std::array<std::string_view, 8> spellings;
    int power; ///< The unit is factor * 10^power nanoseconds
    int factor;
};

constexpr std::array<TimeUnit, 7> TIME_UNITS{{
    {{"ms", "msec", "msecs", "millis", "millisecond", "milliseconds"}, 6, 1},
    {{"s", "sec", "secs", "second", "seconds"}, 9, 1},
    {{"us", "usec", "usecs", "micros", "microsecond", "microseconds", "\xC2\xB5s", "\xCE\xBCs"},
     3,
     1},
    {{"ns", "nsec", "nsecs", "nanos", "nanosecond", "nanoseconds"}, 0, 1},
    {{"min", "mins", "minute", "minutes"}, 10, 6},
    {{"h", "hour", "hours"}, 11, 36},
    {{"day", "days"}, 11, 864},
}};

const TimeUnit*
LookUp(std::string_view spelling)
{
    for (const TimeUnit& unit : TIME_UNITS)
    {
        if (!spelling.empty() &&
            std::find(unit.spellings.begin(), unit.spellings.end(), spelling) !=
                unit.spellings.end())
        {
            return &unit;
        }
    }
    return nullptr;
}

/// @return whether @p text is like "12,345,678", with @p separator for the comma
bool
IsGrouped(std::string_view text, char separator)
{
    if (text.size() < 5 || text.size() % 4 == 0 || text[0] == '0')
    {
        return false;
    }
    for (size_t i = 0; i < text.size(); ++i)
    {
        if ((text.size() - i) % 4 == 0 ? text[i] != separator : text[i] < '0' || text[i] > '9')
        {
            return false;
        }
    }
    return true;
}

/// Sets the mark of @p number. @return its place in @p body or the end; npos for a bad number
size_t
FindMark(std::string_view body, char known, Decimal& number)
{
    const size_t last = body.find_last_of(".,");
    if (last == std::string_view::npos)
    {
        return body.size();
    }
    const char mark = body[last];
    const char other = mark == '.' ? ',' : '.';
    const bool single = body.find_first_of(".,") == last;
    const bool grouped = IsGrouped(body, mark);
    number.ambiguous = single && grouped;
    if (grouped && (!single || known == other))
    {
        number.mark = other;
        return body.size();
    }
    number.mark = mark;
    return single || IsGrouped(body.substr(0, last), other) ? last : std::string_view::npos;
}

/// Consumes an exponent such as "e-3" from the front of @p text. @return it, or 0
int
TakeExponent(std::string_view& text)
{
    if (text.size() < 2 || (text[0] != 'e' && text[0] != 'E'))
    {
        return 0;
    }
    int16_t exponent = 0;
    const auto read = std::from_chars(text.data() + (text[1] == '+' ? 2 : 1),
                                      text.data() + text.size(),
                                      exponent);
    if (read.ec == std::errc())
    {
        text.remove_prefix(read.ptr - text.data());
    }
    return exponent;
}

} // namespace

std::optional<Decimal>
Decimal::Parse(std::string_view text, char mark)
{
    Decimal number;
    if (!text.empty() && (text[0] == '-' || text[0] == '+'))
    {
        number.negative = text[0] == '-';
        text.remove_prefix(1);
    }
    const std::string_view body = text.substr(0, text.find_first_not_of("0123456789.,"));
    const size_t point = FindMark(body, mark, number);
    if (point == std::string_view::npos || body.find_first_not_of(".,") == std::string_view::npos)
    {
        return std::nullopt;
    }
    for (size_t i = 0; i < body.size(); ++i)
    {
        if (body[i] == '.' || body[i] == ',')
        {
            continue;
        }
        if (number.digits < 1'000'000'000'000'000'000)
        {
            number.digits = number.digits * 10 + (body[i] - '0');
        }
        else
        {
            ++number.exponent;
        }
        number.exponent -= i > point ? 1 : 0;
    }
    text.remove_prefix(body.size());
    number.exponent += TakeExponent(text);
    number.negative = number.negative && number.digits > 0;
    number.unit = Lower(Trim(std::string(text)));
    return number;
}

std::optional<int64_t>
Decimal::Scale(int power) const
{
    uint64_t value = digits;
    int shift = exponent + power;
    for (; shift < 0 && value > 0; ++shift)
    {
        value = (value + (shift == -1 ? 5 : 0)) / 10;
    }
    for (; shift > 0 && value > 0 && value <= MAX_SCALED / 10; --shift)
    {
        value *= 10;
    }
    if (value > MAX_SCALED || (shift > 0 && value > 0))
    {
        return std::nullopt;
    }
    return static_cast<int64_t>(value) * (negative ? -1 : 1);
}

double
Decimal::ToDouble() const
{
    const double value = static_cast<double>(digits) * (negative ? -1 : 1);
    const double scale = digits == 0 ? 1 : std::pow(10.0, std::abs(exponent));
    return exponent < 0 ? value / scale : value * scale;
}

std::optional<int64_t>
Decimal::ToNanoseconds(std::string_view timeUnit) const
{
    const TimeUnit* found = LookUp(timeUnit);
    const std::optional<int64_t> value = found ? Scale(found->power) : std::nullopt;
    if (!value || std::abs(*value) > MAX_SCALED / found->factor)
    {
        return std::nullopt;
    }
    return *value * found->factor;
}

std::string_view
FindTimeUnit(std::string_view spelling)
{
    const TimeUnit* unit = LookUp(spelling);
    return unit ? unit->spellings[0] : "";
}

} // namespace ns3::voip
