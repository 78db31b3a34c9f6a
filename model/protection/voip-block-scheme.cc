// SPDX-License-Identifier: GPL-2.0-only

#include "voip-block-scheme.h"

#include "block-decoder.h"
#include "block-encoder.h"

#include "ns3/uinteger.h"
#include "ns3/voip-input-error.h"

namespace ns3::voip
{

NS_OBJECT_ENSURE_REGISTERED(BlockScheme);

TypeId
BlockScheme::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::voip::BlockScheme")
            .SetParent<FecScheme>()
            .SetGroupName("VoipFec")
            .AddAttribute("Blocks",
                          "How many of the newest blocks the decoder holds. With 1, a block is "
                          "given up when a packet of the next one arrives.",
                          UintegerValue(8),
                          MakeUintegerAccessor(&BlockScheme::m_blocks),
                          MakeUintegerChecker<uint32_t>(1, 64));
    return tid;
}

void
BlockScheme::Validate() const
{
    const BlockShape shape = GetShape();
    if (shape.data < 1 || shape.data > RepairHeader::MAX_DATA || shape.parity > UINT8_MAX)
    {
        Reject("a block of ",
               shape.data,
               " voice and ",
               shape.parity,
               " repair packets is beyond the limits of ",
               RepairHeader::MAX_DATA,
               " and ",
               UINT8_MAX);
    }
}

std::unique_ptr<FecEncoder>
BlockScheme::CreateEncoder() const
{
    Validate();
    return std::make_unique<BlockEncoder>(this);
}

std::optional<uint8_t>
BlockScheme::GetPayloadType() const
{
    return RepairHeader::PAYLOAD_TYPE;
}

std::unique_ptr<FecDecoder>
BlockScheme::CreateDecoder(const DecoderLimits& limits) const
{
    return std::make_unique<BlockDecoder>(limits);
}

uint32_t
BlockScheme::GetRepairWait() const
{
    const BlockShape shape = GetShape();
    return shape.parity > 0 ? shape.data - 1 : 0;
}

DecoderLimits
BlockScheme::GetDecoderLimits() const
{
    return {m_blocks, GetShape().data};
}

} // namespace ns3::voip
