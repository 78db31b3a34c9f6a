// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_COMPAT_H
#define VOIP_COMPAT_H

// Everything that differs between the ns-3 releases that the module builds with.

#include "ns3/enum.h"
#include "ns3/event-id.h"
#include "ns3/nstime.h"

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

} // namespace ns3::voip

#endif // VOIP_COMPAT_H
