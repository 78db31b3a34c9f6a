// SPDX-License-Identifier: GPL-2.0-only

#include "voip-redundancy-scheme.h"

#include "ns3/log.h"
#include "ns3/uinteger.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-red-format.h"
#include "ns3/voip-session.h"

#include <boost/circular_buffer.hpp>
#include <vector>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipRedundancyScheme");

VOIP_REGISTER_COMPONENT(RedundancyScheme,
                        "red",
                        "each packet carries copies of depth earlier ones (RFC 2198)");

namespace
{

class RedundancyEncoder : public FecEncoder
{
  public:
    RedundancyEncoder(uint32_t depth, uint32_t spacing)
        : m_spacing(spacing),
          m_earlier(size_t{depth} * spacing)
    {
    }

    void Push(const RtpView& voice, FecSink& sink) override
    {
        m_blocks.clear();
        for (size_t age = m_earlier.size() / m_spacing * m_spacing; age > 0; age -= m_spacing)
        {
            const Copy& copy = m_earlier[m_earlier.size() - age];
            m_blocks.push_back({copy.payloadType,
                                static_cast<uint16_t>(voice.header.timestamp - copy.timestamp),
                                copy.payload});
        }
        NS_LOG_INFO(NamePacket(voice.header.ssrc, voice.header.sequence)
                    << " carries " << m_blocks.size() << " copies, " << m_spacing
                    << " packets apart");
        m_blocks.push_back({voice.header.payloadType, 0, voice.payload});
        WriteRed(m_blocks, m_payload);
        RtpFields header = voice.header;
        header.payloadType = RedBlock::PAYLOAD_TYPE;
        sink.SendVoice(header, m_payload, {voice.header.sequence, 0});
        m_earlier.push_back(
            {voice.header.payloadType, voice.header.timestamp, voice.payload.Copy()});
    }

    /// A copy has no sequence number. Within a talk-spurt its timestamp gives one, across a pause
    /// it does not, and it would come too late anyway.
    void Flush(FecSink& sink) override
    {
        m_earlier.clear();
    }

  private:
    struct Copy
    {
        uint8_t payloadType;
        uint32_t timestamp;
        Bytes payload;
    };

    uint32_t m_spacing;
    boost::circular_buffer<Copy> m_earlier;
    std::vector<RedBlock> m_blocks;
    Bytes m_payload;
};

} // namespace

TypeId
RedundancyScheme::GetTypeId()
{
    static TypeId tid = TypeId("ns3::voip::RedundancyScheme")
                            .SetParent<FecScheme>()
                            .SetGroupName("VoipFec")
                            .AddConstructor<RedundancyScheme>()
                            .AddAttribute("Depth",
                                          "Copies of each voice packet.",
                                          UintegerValue(1),
                                          MakeUintegerAccessor(&RedundancyScheme::m_depth),
                                          MakeUintegerChecker<uint32_t>(1, 100))
                            .AddAttribute("Interleave",
                                          "Packets from one copy to the next.",
                                          UintegerValue(1),
                                          MakeUintegerAccessor(&RedundancyScheme::m_interleave),
                                          MakeUintegerChecker<uint32_t>(1, 100));
    return tid;
}

void
RedundancyScheme::Prepare(const CodecInfo& codec)
{
    CheckRedBlockSize(codec.GetMaxPayloadBytes());
    CheckPacketSize(RtpHeader::SIZE + 1 + codec.GetMaxPayloadBytes() +
                    m_depth * (RedBlock::HEADER_SIZE + codec.GetMaxPayloadBytes()));
    const uint32_t reach = RedBlock::MAX_OFFSET / codec.GetPacketTicks();
    if (GetRepairWait() > reach)
    {
        Reject("depth times interleave is ",
               GetRepairWait(),
               ", but with this codec RFC 2198 reaches only ",
               reach,
               " packets back");
    }
}

std::unique_ptr<FecEncoder>
RedundancyScheme::CreateEncoder() const
{
    return std::make_unique<RedundancyEncoder>(m_depth, m_interleave);
}

std::optional<Layout>
RedundancyScheme::GetLayout() const
{
    Layout layout{1, m_depth, 1, true, {}};
    for (uint32_t copy = 1; copy <= m_depth; ++copy)
    {
        layout.slots.push_back(copy * m_interleave);
    }
    return layout;
}

} // namespace ns3::voip
