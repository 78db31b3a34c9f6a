// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-base

#ifndef VOIP_UNITS_H
#define VOIP_UNITS_H

// Values as users write them. ns-3's own parsers abort on bad text and read a bare number as
// seconds, so these stand in front of them. Each throws InputError. Only zero needs no unit.

#include "ns3/nstime.h"

#include <cstdint>
#include <string>

namespace ns3::voip
{

/// A finite number without a unit.
double ParseNumber(const std::string& text);

/// A whole number from @p min to @p max.
uint64_t ParseCount(const std::string& text, uint64_t min, uint64_t max);

/// "10%" gives 0.1. The range is 0% to 100%.
double ParsePercent(const std::string& text);

/// A time that is not negative, in ns, us, ms, s, min or h.
Time ParseTime(const std::string& text);

/// As ParseTime, from @p min to @p max.
Time ParseTime(const std::string& text, const Time& min, const Time& max);

/// "64kbps" gives 64000 bit/s.
uint64_t ParseRate(const std::string& text);

/// true, false, yes, no, on, off, 1 or 0.
bool ParseFlag(const std::string& text);

/// @name Text that the parsers read back
/// @{
std::string FormatNumber(double value);
std::string FormatPercent(double fraction);
std::string FormatTime(const Time& time);
std::string FormatRate(uint64_t bitsPerSecond);

/// @}

/// @return @p limit rounded up to four decimals, so that a user who copies it is within the limit
std::string FormatLowerLimit(double limit);

/// One nanosecond. ns-3 converts it along with every other Time if the resolution is changed.
extern Time g_nanosecond;

/// @name For what is done with every packet: ns-3's own conversions take 25 instructions.
/// @{
inline int64_t
ToNs(const Time& time)
{
    return g_nanosecond.GetTimeStep() == 1 ? time.GetTimeStep() : time.GetNanoSeconds();
}

/// @param count not negative
inline Time
FromNs(int64_t count)
{
    return g_nanosecond.GetTimeStep() == 1 ? Time(count) : NanoSeconds(count);
}

/// @}

/// @return @p time in milliseconds, with its fraction
inline double
ToMs(const Time& time)
{
    return static_cast<double>(time.GetNanoSeconds()) / 1e6;
}

/// @ingroup voip-base
/// As NanoSeconds, whose count is unsigned, for a count that may be negative.
inline Time
SignedNanoSeconds(int64_t count)
{
    return count < 0 ? Time() - NanoSeconds(-count) : NanoSeconds(count);
}

} // namespace ns3::voip

#endif // VOIP_UNITS_H
