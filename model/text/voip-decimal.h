// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-text

#ifndef VOIP_DECIMAL_H
#define VOIP_DECIMAL_H

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace ns3::voip
{

/// @ingroup voip-text
/// A number from a file, kept in decimal: a double cannot hold a Unix time to the microsecond.
struct Decimal
{
    /// The greatest magnitude from Scale, so that two results can be added or subtracted.
    static constexpr int64_t MAX_SCALED = 4'500'000'000'000'000'000;

    /// Reads a number with a decimal point or comma, and what follows it. @p mark says which
    /// of the two the file uses, if known; that settles "1,234".
    /// @return nothing if @p text does not start with a number
    static std::optional<Decimal> Parse(std::string_view text, char mark = 0);

    /// @return the value times 10 to the @p power, rounded; nothing if above MAX_SCALED
    std::optional<int64_t> Scale(int power) const;

    double ToDouble() const;

    /// @return the value in nanoseconds, if it counts @p timeUnit; nothing if that is not a unit
    ///         of time, or the result is above MAX_SCALED
    std::optional<int64_t> ToNanoseconds(std::string_view timeUnit) const;

    bool negative{false};
    uint64_t digits{0};
    int exponent{0};
    char mark{0};          ///< Its decimal mark, or the one that its thousands separators imply
    bool ambiguous{false}; ///< Its only mark could also be a thousands separator
    std::string unit;      ///< What follows the number, in lower case
};

/// @return "s", "ms" and so on for any usual spelling in lower case, or "" if it is no unit of time
std::string_view FindTimeUnit(std::string_view spelling);

/// @return "12:00:01.5" or "2025-03-01T12:00:01.5Z" in nanoseconds, from midnight or from 1970;
///         nothing if day and month cannot be told apart. Timeline reads a series of times.
std::optional<int64_t> ParseClockTime(const std::string& text);

} // namespace ns3::voip

#endif // VOIP_DECIMAL_H
