// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-text

#ifndef VOIP_DATE_TIME_H
#define VOIP_DATE_TIME_H

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace ns3::voip
{

/// @ingroup voip-text
/// A time of day, with or without a date, as a log or a spreadsheet writes it. Times are in ns.
struct DateTime
{
    static constexpr int64_t SECOND = 1'000'000'000;
    static constexpr int64_t DAY = 86400 * SECOND;

    /// The ways to read a date such as 01/02/03.
    enum Order
    {
        DAY_FIRST,
        MONTH_FIRST,
        YEAR_FIRST,
        ORDERS,
    };

    /// @return the first time in @p text, whatever stands around it
    static std::optional<DateTime> Find(std::string_view text);

    /// @return the time, if @p text has no other number
    static std::optional<DateTime> Parse(std::string_view text);

    /// The day since 1970 in each order that gives one; none unless there is a date with its year
    std::array<std::optional<int64_t>, ORDERS> days{};
    int64_t time{0};       ///< From midnight, less the offset of its zone
    int64_t grain{SECOND}; ///< What its last digit counts
    int64_t period{DAY};   ///< When it starts again, if it has no date: an hour for 59:30.5
};

/// @ingroup voip-text
/// Puts the times of one column or log on one axis. It counts on past midnight, and reads day and
/// month in the order that keeps the dates closest together.
class Timeline
{
  public:
    /// @return nanoseconds from 1970 or from the first midnight; nothing if the date does not fit
    ///         the order of day and month in the earlier ones
    std::optional<int64_t> Place(const DateTime& next);

    /// @return "day first" or the like, if the order mattered and another would have fitted too
    std::string GetGuessedOrder() const;

    /// @return the finest grain of the times; 0 before the first
    int64_t GetGrain() const
    {
        return m_grain;
    }

  private:
    std::optional<int64_t> FindDay(const DateTime& next);

    std::optional<DateTime> m_first;              ///< With a date
    std::array<bool, DateTime::ORDERS> m_rival{}; ///< Orders that fit too, and give other times
    std::optional<size_t> m_order;                ///< Chosen at the first change of date
    std::optional<int64_t> m_lastTime;            ///< Without a date
    int64_t m_wraps{0};
    int64_t m_grain{0};
};

} // namespace ns3::voip

#endif // VOIP_DATE_TIME_H
