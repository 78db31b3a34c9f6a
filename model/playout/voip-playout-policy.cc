// SPDX-License-Identifier: GPL-2.0-only

#include "voip-playout-policy.h"

#include "ns3/voip-attributes.h"

namespace ns3::voip
{

NS_OBJECT_ENSURE_REGISTERED(PlayoutPolicy);

TypeId
PlayoutPolicy::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::voip::PlayoutPolicy")
            .SetParent<Object>()
            .SetGroupName("VoipFec")
            .AddAttribute("Stretch",
                          "The most by which speech is played longer or shorter to move the "
                          "delay; with 0, gaps and skips move it. If unset, the kind's own.",
                          DoubleValue(UNSET),
                          MakeDoubleAccessor(&PlayoutPolicy::m_stretch),
                          MakeFractionCheckerUpTo(MAX_STRETCH));
    return tid;
}

double
PlayoutPolicy::GetStretchLimit() const
{
    return IsSet(m_stretch) ? m_stretch : GetDefaultStretchLimit();
}

} // namespace ns3::voip
