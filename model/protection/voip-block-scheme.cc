// SPDX-License-Identifier: GPL-2.0-only

#include "voip-block-scheme.h"

#include "block-decoder.h"
#include "block-encoder.h"
#include "voip-source-symbol.h"

#include "ns3/uinteger.h"
#include "ns3/voip-compat.h"
#include "ns3/voip-input-error.h"

#include <algorithm>

namespace ns3::voip
{

NS_OBJECT_ENSURE_REGISTERED(BlockScheme);

namespace
{

BlockCode
GetBlockCode(Ptr<const BlockScheme> scheme)
{
    return {scheme->GetCodeId(),
            scheme->RepairsInPart(),
            [scheme](uint32_t data, uint32_t parity, uint16_t shape) {
                return scheme->CreateCode({data, parity, shape});
            }};
}

/// Of several schemes with one id, the latest to be registered counts.
std::optional<BlockCode>
FindBlockCode(uint8_t id)
{
    std::optional<BlockCode> found;
    for (const auto& candidate : CreateAllSchemes(BlockScheme::GetTypeId()))
    {
        if (const auto scheme = StaticCast<BlockScheme>(candidate); scheme->GetCodeId() == id)
        {
            found = GetBlockCode(scheme);
        }
    }
    return found;
}

} // namespace

TypeId
BlockScheme::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::voip::BlockScheme")
            .SetParent<FecScheme>()
            .SetGroupName("VoipFec")
            .AddAttribute("Placement",
                          "Where parity travels: straight after its block, spread over the next "
                          "block, or inside the next block's voice packets.",
                          EnumValue(AFTER),
                          MakeChoiceAccessor(&BlockScheme::m_placement),
                          MakeEnumChecker(AFTER, "after", SPREAD, "spread", INSIDE, "inside"))
            .AddAttribute("Interleave",
                          "How many blocks take voice packets in turn.",
                          UintegerValue(1),
                          MakeUintegerAccessor(&BlockScheme::m_interleave),
                          MakeUintegerChecker<uint32_t>(1, UINT8_MAX))
            .AddAttribute(
                "Blocks",
                "How many of the newest blocks the decoder holds, counting interleaved ones as "
                "one. With 1, a block is given up when a packet of the next one arrives.",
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
    const uint32_t depth = shape.depth * m_interleave;
    if (depth > UINT8_MAX || depth * shape.data > RepairHeader::MAX_SPAN)
    {
        Reject(depth,
               " interleaved blocks of ",
               shape.data,
               " are beyond the limits of ",
               UINT8_MAX,
               " blocks and ",
               RepairHeader::MAX_SPAN,
               " voice packets");
    }
    if (m_placement != AFTER && m_blocks < 2)
    {
        Reject("this placement sends parity during the next block, so blocks must be at least 2");
    }
}

size_t
BlockScheme::GetRepairSize(size_t voicePacket) const
{
    return RepairHeader::SIZE + GetSymbolSize(voicePacket, CreateCode(GetShape())->GetAlignment());
}

void
BlockScheme::Prepare(const CodecInfo& codec)
{
    Validate();
    const BlockShape shape = GetShape();
    if (shape.parity == 0)
    {
        return;
    }
    const size_t voice = RtpHeader::SIZE + codec.GetMaxPayloadBytes();
    const size_t repair = GetRepairSize(voice);
    CheckPacketSize(RtpHeader::SIZE + repair);
    if (m_placement == INSIDE)
    {
        CheckRedBlockSize(repair);
        const size_t carried = (shape.parity + shape.data - 1) / shape.data;
        CheckPacketSize(voice + 1 + carried * (RedBlock::HEADER_SIZE + repair));
    }
}

Layout
BlockScheme::GetSendingOrder() const
{
    const BlockShape shape = GetShape();
    Layout layout{shape.data, shape.parity, shape.depth * m_interleave, m_placement == INSIDE, {}};
    const uint32_t voice = layout.data * layout.depth;
    const uint32_t repairs = layout.parity * layout.depth;
    for (uint32_t r = 0; r < repairs; ++r)
    {
        layout.slots.push_back(m_placement == AFTER ? voice - 1 : voice + r * voice / repairs);
    }
    return layout;
}

std::optional<Layout>
BlockScheme::GetLayout() const
{
    return RepairsInPart() ? std::nullopt : std::optional(GetSendingOrder());
}

std::unique_ptr<FecEncoder>
BlockScheme::CreateEncoder() const
{
    Validate();
    return std::make_unique<BlockEncoder>(GetSendingOrder(), GetBlockCode(this), GetShape().shape);
}

std::optional<uint8_t>
BlockScheme::GetPayloadType() const
{
    return RepairHeader::PAYLOAD_TYPE;
}

std::unique_ptr<FecDecoder>
BlockScheme::CreateDecoder(const DecoderLimits& limits) const
{
    return std::make_unique<BlockDecoder>(limits, &FindBlockCode);
}

uint32_t
BlockScheme::GetRepairWait() const
{
    const Layout layout = GetSendingOrder();
    uint32_t wait = 0;
    for (uint32_t r = 0; r < layout.slots.size(); ++r)
    {
        // Block b begins with the group's packet b.
        wait = std::max(wait, layout.slots[r] - r % layout.depth);
    }
    return wait;
}

DecoderLimits
BlockScheme::GetDecoderLimits() const
{
    const BlockShape shape = GetShape();
    return {m_blocks, shape.data * shape.depth * m_interleave};
}

} // namespace ns3::voip
