// SPDX-License-Identifier: GPL-2.0-only

#include "voip-tag.h"

namespace ns3::voip
{

NS_OBJECT_ENSURE_REGISTERED(CallTag);
NS_OBJECT_ENSURE_REGISTERED(RtcpTag);

const char*
GetName(PacketKind kind)
{
    return kind == PacketKind::VOICE    ? "voice"
           : kind == PacketKind::REPAIR ? "repair"
                                        : "retransmission";
}

TypeId
CallTag::GetTypeId()
{
    static TypeId tid = TypeId("ns3::voip::CallTag")
                            .SetParent<Tag>()
                            .SetGroupName("VoipFec")
                            .AddConstructor<CallTag>();
    return tid;
}

TypeId
CallTag::GetInstanceTypeId() const
{
    return GetTypeId();
}

uint32_t
CallTag::GetSerializedSize() const
{
    return 4 + 8 + 1 + 2 + 2;
}

void
CallTag::Serialize(TagBuffer buffer) const
{
    buffer.WriteU32(call);
    buffer.WriteU64(sendTime.GetTimeStep());
    buffer.WriteU8(static_cast<uint8_t>(kind));
    buffer.WriteU16(position.block);
    buffer.WriteU16(position.index);
}

void
CallTag::Deserialize(TagBuffer buffer)
{
    call = buffer.ReadU32();
    sendTime = TimeStep(buffer.ReadU64());
    kind = static_cast<PacketKind>(buffer.ReadU8());
    position.block = buffer.ReadU16();
    position.index = buffer.ReadU16();
}

void
CallTag::Print(std::ostream& os) const
{
    os << "call=" << call << " sent=" << sendTime.As(Time::S) << " " << GetName(kind)
       << " block=" << position.block << " index=" << position.index;
}

TypeId
RtcpTag::GetTypeId()
{
    static TypeId tid = TypeId("ns3::voip::RtcpTag")
                            .SetParent<Tag>()
                            .SetGroupName("VoipFec")
                            .AddConstructor<RtcpTag>();
    return tid;
}

TypeId
RtcpTag::GetInstanceTypeId() const
{
    return GetTypeId();
}

uint32_t
RtcpTag::GetSerializedSize() const
{
    return 4;
}

void
RtcpTag::Serialize(TagBuffer buffer) const
{
    buffer.WriteU32(call);
}

void
RtcpTag::Deserialize(TagBuffer buffer)
{
    call = buffer.ReadU32();
}

void
RtcpTag::Print(std::ostream& os) const
{
    os << "call=" << call << " RTCP";
}

} // namespace ns3::voip
