// SPDX-License-Identifier: GPL-2.0-only

#include "voip-playout-policy.h"

namespace ns3::voip
{

NS_OBJECT_ENSURE_REGISTERED(PlayoutPolicy);

TypeId
PlayoutPolicy::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::voip::PlayoutPolicy").SetParent<Object>().SetGroupName("VoipFec");
    return tid;
}

} // namespace ns3::voip
