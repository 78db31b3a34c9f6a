// SPDX-License-Identifier: GPL-2.0-only

#include "voip-xor-scheme.h"

#include "layout-encoder.h"
#include "ulpfec-decoder.h"

#include "ns3/log.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-repair-header.h"
#include "ns3/voip-xor-code.h"

#include <cmath>
#include <utility>
#include <vector>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipXorScheme");

VOIP_REGISTER_COMPONENT(XorScheme,
                        "xor",
                        "one parity packet for data (4) voice packets, or Huang's mode 0 to 3");

namespace
{

class UlpFecEncoder : public LayoutEncoder
{
  public:
    explicit UlpFecEncoder(Layout layout)
        : LayoutEncoder(std::move(layout), UlpFec::PAYLOAD_TYPE)
    {
    }

  private:
    void MakeParity(const Block& block, std::vector<Bytes>& payloads) override
    {
        UlpFec fec;
        fec.base = block.base;
        for (size_t i = 0; i < block.packets.size(); ++i)
        {
            fec.mask |= uint64_t{1} << (i * GetLayout().depth);
            fec.Toggle(block.packets[i]);
        }
        payloads[0] = fec.Serialize();
    }
};

} // namespace

TypeId
XorScheme::GetTypeId()
{
    static TypeId tid = TypeId("ns3::voip::XorScheme")
                            .SetParent<BlockScheme>()
                            .SetGroupName("VoipFec")
                            .AddConstructor<XorScheme>()
                            .AddAttribute("Data",
                                          "Voice packets in a block; 4 unless Mode is set.",
                                          DoubleValue(UNSET),
                                          MakeDoubleAccessor(&XorScheme::m_data),
                                          MakeOptionalChecker(1, RepairHeader::MAX_DATA))
                            .AddAttribute("Mode",
                                          "The mode of Huang et al.: for four voice packets, 0, 1, "
                                          "2 or 4 interleaved repair packets.",
                                          DoubleValue(UNSET),
                                          MakeDoubleAccessor(&XorScheme::m_mode),
                                          MakeOptionalChecker(0, 3));
    return tid;
}

BlockShape
XorScheme::GetShape() const
{
    if (!IsSet(m_mode))
    {
        return {IsSet(m_data) ? static_cast<uint32_t>(m_data) : 4, 1};
    }
    constexpr BlockShape MODES[] = {{4, 0, 0, 1}, {4, 1, 0, 1}, {2, 1, 0, 2}, {1, 1, 0, 4}};
    return MODES[static_cast<size_t>(m_mode)];
}

void
XorScheme::Validate() const
{
    if (IsSet(m_data) && IsSet(m_mode))
    {
        Reject("mode sets data: give one of them");
    }
    const double given = IsSet(m_mode) ? m_mode : m_data;
    if (IsSet(given) && given != std::floor(given))
    {
        Reject(IsSet(m_mode) ? "mode" : "data", ": '", given, "' is not a whole number");
    }
    BlockScheme::Validate();
}

std::unique_ptr<ErasureCode>
XorScheme::CreateCode(const BlockShape& shape) const
{
    return shape.parity == 1 ? std::make_unique<XorCode>(shape.data) : nullptr;
}

uint32_t
XorScheme::GetBlockSpan() const
{
    const Layout layout = GetSendingOrder();
    return (layout.data - 1) * layout.depth + 1;
}

size_t
XorScheme::GetRepairSize(size_t voicePacket) const
{
    if (GetBlockSpan() > UlpFec::MAX_SPAN)
    {
        return BlockScheme::GetRepairSize(voicePacket);
    }
    UlpFec fec;
    fec.mask = uint64_t{1} << (GetBlockSpan() - 1);
    return fec.Serialize().size() + voicePacket - RtpHeader::SIZE;
}

std::unique_ptr<FecEncoder>
XorScheme::CreateEncoder() const
{
    Validate();
    if (GetBlockSpan() > UlpFec::MAX_SPAN)
    {
        NS_LOG_INFO("a block spans "
                    << GetBlockSpan()
                    << " packets, too many for RFC 5109, so it takes the block format");
        return BlockScheme::CreateEncoder();
    }
    return std::make_unique<UlpFecEncoder>(GetSendingOrder());
}

std::optional<uint8_t>
XorScheme::GetPayloadType() const
{
    return UlpFec::PAYLOAD_TYPE;
}

std::unique_ptr<FecDecoder>
XorScheme::CreateDecoder(const DecoderLimits& limits) const
{
    return std::make_unique<UlpFecDecoder>(limits);
}

} // namespace ns3::voip
