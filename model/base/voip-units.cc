// SPDX-License-Identifier: GPL-2.0-only

#include "voip-units.h"

#include "voip-input-error.h"
#include "voip-text.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <iomanip>
#include <locale>
#include <map>
#include <sstream>
#include <system_error>

namespace ns3::voip
{

Time g_nanosecond = NanoSeconds(1);

namespace
{

struct Quantity
{
    double number;
    std::string unit;
};

/// Splits "20ms" into 20 and "ms"; @p example completes the error message.
Quantity
Read(const std::string& text, const std::string& example)
{
    const std::string trimmed = Trim(text);
    const size_t end = std::min(trimmed.find_first_not_of("+-.0123456789eE"), trimmed.size());
    std::istringstream digits(trimmed.substr(0, end));
    digits.imbue(std::locale::classic());
    double number = 0;
    if (!(digits >> number) || !digits.eof() || !std::isfinite(number))
    {
        Reject("'", text, "' is not ", example);
    }
    return {number + 0.0, Trim(trimmed.substr(end))}; // Adding zero turns -0 into 0.
}

/// @return the value of @p text in the base unit of @p units, a whole number that fits 63 bits
int64_t
ReadScaled(const std::string& text,
           const std::string& example,
           const std::map<std::string, double>& units)
{
    const Quantity quantity = Read(text, example);
    if (quantity.number < 0)
    {
        Reject("'", text, "' is negative: give ", example);
    }
    if (quantity.unit.empty())
    {
        if (quantity.number != 0)
        {
            Reject("'", text, "' has no unit: give ", example);
        }
        return 0;
    }
    const auto unit = units.find(quantity.unit);
    if (unit == units.end())
    {
        Reject("'", text, "' has an unknown unit: give ", example);
    }
    const double scaled = quantity.number * unit->second;
    if (scaled > 1e18)
    {
        Reject("'", text, "' is too large: give ", example);
    }
    return std::llround(scaled);
}

/// Twelve digits hide the rounding error of a change of unit.
std::string
WithUnit(double value, const char* unit)
{
    return Concat(std::setprecision(12), value, unit);
}

} // namespace

double
ParseNumber(const std::string& text)
{
    const Quantity quantity = Read(text, "a number");
    if (!quantity.unit.empty())
    {
        Reject("'", text, "' is not a plain number: give one without a unit, such as 2 or 1.5");
    }
    return quantity.number;
}

uint64_t
ParseCount(const std::string& text, uint64_t min, uint64_t max)
{
    const std::string trimmed = Trim(text);
    const char* end = trimmed.data() + trimmed.size();
    uint64_t count = 0;
    const auto read = std::from_chars(trimmed.data(), end, count);
    if (read.ec != std::errc() || read.ptr != end || count < min || count > max)
    {
        Reject("'", text, "' is not a whole number from ", min, " to ", max);
    }
    return count;
}

double
ParsePercent(const std::string& text)
{
    const std::string example = "a percentage from 0% to 100%, such as 10%";
    const Quantity quantity = Read(text, example);
    if (quantity.unit.empty() && quantity.number != 0)
    {
        Reject("'", text, "' has no unit: give ", example);
    }
    if ((!quantity.unit.empty() && quantity.unit != "%") || quantity.number < 0 ||
        quantity.number > 100)
    {
        Reject("'", text, "' is not ", example);
    }
    return quantity.number / 100;
}

Time
ParseTime(const std::string& text)
{
    return NanoSeconds(ReadScaled(
        text,
        "a time such as 20ms or 60s (units: ns, us, ms, s, min, h)",
        {{"ns", 1}, {"us", 1e3}, {"ms", 1e6}, {"s", 1e9}, {"min", 60e9}, {"h", 3600e9}}));
}

Time
ParseTime(const std::string& text, const Time& min, const Time& max)
{
    Time time = ParseTime(text);
    if (time < min || time > max)
    {
        Reject("'", text, "' is not a time from ", FormatTime(min), " to ", FormatTime(max));
    }
    return time;
}

uint64_t
ParseRate(const std::string& text)
{
    const std::map<std::string, double> prefixes{{"", 1},
                                                 {"k", 1e3},
                                                 {"K", 1e3},
                                                 {"M", 1e6},
                                                 {"G", 1e9}};
    std::map<std::string, double> units;
    for (const auto& [prefix, scale] : prefixes)
    {
        for (const char* unit : {"bps", "b/s", "bit/s"})
        {
            units[prefix + unit] = scale;
        }
    }
    return ReadScaled(text, "a rate such as 64kbps (units: bps, kbps, Mbps, Gbps)", units);
}

bool
ParseFlag(const std::string& text)
{
    const std::string word = Lower(Trim(text));
    if (word == "true" || word == "yes" || word == "on" || word == "1")
    {
        return true;
    }
    if (word != "false" && word != "no" && word != "off" && word != "0")
    {
        Reject("'", text, "' is neither true nor false");
    }
    return false;
}

std::string
FormatNumber(double value)
{
    char text[32];
    return {text, std::to_chars(text, text + sizeof(text), value).ptr};
}

std::string
FormatPercent(double fraction)
{
    return WithUnit(100 * fraction, "%");
}

std::string
FormatTime(const Time& time)
{
    const double ms = ToMs(time);
    return std::abs(ms) >= 1000 ? WithUnit(ms / 1000, "s") : WithUnit(ms, "ms");
}

std::string
FormatRate(uint64_t bitsPerSecond)
{
    const auto rate = static_cast<double>(bitsPerSecond);
    return rate >= 1e6 ? WithUnit(rate / 1e6, "Mbps") : WithUnit(rate / 1e3, "kbps");
}

std::string
FormatLowerLimit(double limit)
{
    // A limit that is a round number but for rounding stays as it is.
    return FormatNumber(std::ceil(limit * 1e4 * (1 - 1e-10)) / 1e4);
}

} // namespace ns3::voip
