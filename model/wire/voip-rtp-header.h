// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-wire

#ifndef VOIP_RTP_HEADER_H
#define VOIP_RTP_HEADER_H

#include "ns3/header.h"
#include "ns3/voip-bytes.h"

#include <cstdint>
#include <optional>
#include <ostream>

namespace ns3::voip
{

/// @ingroup voip-wire
/// The fixed RTP header of RFC 3550, as plain data. It is copied several times for each packet,
/// which an ns-3 Header is too heavy for.
struct RtpFields
{
    static constexpr uint32_t SIZE = 12;

    /// Writes the SIZE bytes at @p to.
    void Write(uint8_t* to) const;

    /// Reads the SIZE bytes at @p from, without checking them; ParseRtp checks.
    void Read(const uint8_t* from);

    bool marker{false};
    uint8_t payloadType{0};
    uint16_t sequence{0};
    uint32_t timestamp{0};
    uint32_t ssrc{0};
};

/// @ingroup voip-wire
/// The same, for Packet::PeekHeader and its like.
class RtpHeader : public Header, public RtpFields
{
  public:
    RtpHeader(const RtpFields& fields = {})
        : RtpFields(fields)
    {
    }

    static TypeId GetTypeId();
    TypeId GetInstanceTypeId() const override;
    uint32_t GetSerializedSize() const override;
    void Serialize(Buffer::Iterator start) const override;
    uint32_t Deserialize(Buffer::Iterator start) override;
    void Print(std::ostream& os) const override;
};

/// @ingroup voip-wire
/// An RTP packet in someone else's bytes.
struct RtpView
{
    RtpFields header;
    ByteView payload; ///< Without contributing sources, header extension and padding
    ByteView whole;
};

/// @return the packet in @p datagram, unless it is not RTP version 2 or is cut short
std::optional<RtpView> ParseRtp(ByteView datagram);

/// Makes @p packet of @p header and @p payload, which must not lie in it.
void WriteRtp(const RtpFields& header, ByteView payload, Bytes& packet);

/// @return the number nearest to @p reference whose low 16 bits are @p sequence
inline int64_t
UnwrapSequence(uint16_t sequence, int64_t reference)
{
    return reference + static_cast<int16_t>(sequence - static_cast<uint16_t>(reference));
}

} // namespace ns3::voip

#endif // VOIP_RTP_HEADER_H
