// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-base

#ifndef VOIP_ATTRIBUTES_H
#define VOIP_ATTRIBUTES_H

// Attribute checkers for DoubleValue, and the way from users' text to any attribute's value.

#include "ns3/double.h"

#include <cmath>
#include <limits>
#include <string>

namespace ns3::voip
{

/// The initial value of a double attribute that has no default. It prints as "unset".
constexpr double UNSET = std::numeric_limits<double>::quiet_NaN();

inline bool
IsSet(double value)
{
    return !std::isnan(value);
}

/// A DoubleValue from 0 to 1, or UNSET. Components take it as a percentage: "10%".
Ptr<const AttributeChecker> MakeFractionChecker();

/// As MakeFractionChecker, from 0 to @p max.
Ptr<const AttributeChecker> MakeFractionCheckerUpTo(double max);

/// A DoubleValue from @p min to @p max, or UNSET.
Ptr<const AttributeChecker> MakeOptionalChecker(double min, double max);

/// @return @p text as a value that @p checker accepts
/// @throws InputError where ns-3's own conversion would abort or guess a unit
Ptr<AttributeValue> ParseAttribute(const std::string& text, Ptr<const AttributeChecker> checker);

/// @return @p value as ParseAttribute reads it, or "unset" for UNSET and for a negative time
std::string FormatAttribute(const AttributeValue& value, Ptr<const AttributeChecker> checker);

} // namespace ns3::voip

#endif // VOIP_ATTRIBUTES_H
