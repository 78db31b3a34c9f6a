// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-wire

#ifndef VOIP_TAG_H
#define VOIP_TAG_H

#include "ns3/nstime.h"
#include "ns3/tag.h"

#include <cstdint>
#include <ostream>

namespace ns3::voip
{

/// @ingroup voip-wire
enum class PacketKind : uint8_t
{
    VOICE,
    REPAIR,
    RETRANSMISSION,
};

const char* GetName(PacketKind kind);

/// @ingroup voip-wire
/// Where a packet stands in its scheme. Voice packets count from 0, and repair packets follow.
struct BlockPosition
{
    uint16_t block{0};
    uint16_t index{0};
};

/// @ingroup voip-wire
/// A packet tag on everything that a sender sends, for queues, devices and trace sinks on the
/// way. Nothing in a call depends on it.
class CallTag : public Tag
{
  public:
    static TypeId GetTypeId();
    TypeId GetInstanceTypeId() const override;
    uint32_t GetSerializedSize() const override;
    void Serialize(TagBuffer buffer) const override;
    void Deserialize(TagBuffer buffer) override;
    void Print(std::ostream& os) const override;

    uint32_t call{0};
    Time sendTime;
    PacketKind kind{PacketKind::VOICE};
    BlockPosition position;
};

/// @ingroup voip-wire
/// A packet tag on a call's RTCP, in both directions. Nothing in a call depends on it.
class RtcpTag : public Tag
{
  public:
    static TypeId GetTypeId();
    TypeId GetInstanceTypeId() const override;
    uint32_t GetSerializedSize() const override;
    void Serialize(TagBuffer buffer) const override;
    void Deserialize(TagBuffer buffer) override;
    void Print(std::ostream& os) const override;

    uint32_t call{0};
};

} // namespace ns3::voip

#endif // VOIP_TAG_H
