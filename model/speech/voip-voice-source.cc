// SPDX-License-Identifier: GPL-2.0-only

#include "voip-voice-source.h"

namespace ns3::voip
{

NS_OBJECT_ENSURE_REGISTERED(VoiceSource);

TypeId
VoiceSource::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::voip::VoiceSource").SetParent<Object>().SetGroupName("VoipFec");
    return tid;
}

} // namespace ns3::voip
