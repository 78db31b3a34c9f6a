// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-base

#ifndef VOIP_COMPAT_H
#define VOIP_COMPAT_H

// Everything that differs between the ns-3 releases that the module builds with.

#include "ns3/callback.h"
#include "ns3/enum.h"
#include "ns3/event-id.h"
#include "ns3/nstime.h"

#include <string>
#include <type_traits>
#include <utility>

namespace ns3::voip
{

/// MakeEnumAccessor, which needs its type from ns-3.41 on and refuses it before.
template <typename Class, typename Enum>
Ptr<const AttributeAccessor>
MakeChoiceAccessor(Enum Class::*member)
{
    return MakeAccessorHelper<decltype(EnumValue(Enum{}))>(member);
}

/// EventId::IsRunning up to ns-3.41, EventId::IsPending after.
inline bool
IsPending(const EventId& event)
{
    return !event.IsExpired();
}

/// How CommandLine passes a value to a callback: older releases copy it, newer ones do not.
template <typename Line, typename = void>
struct OptionValue
{
    using Type = const std::string&;
};

template <typename Line>
struct OptionValue<
    Line,
    decltype(std::declval<Line>().AddValue("", "", Callback<bool, std::string>(), ""))>
{
    using Type = std::string;
};

} // namespace ns3::voip

#endif // VOIP_COMPAT_H
