// SPDX-License-Identifier: GPL-2.0-only

#include "voip-reed-solomon-scheme.h"

#include "ns3/uinteger.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-reed-solomon.h"

namespace ns3::voip
{

VOIP_REGISTER_COMPONENT(ReedSolomonScheme,
                        "rs",
                        "Reed-Solomon blocks of data + parity packets, at most 255");

namespace
{
constexpr uint32_t MAX_PACKETS = 255;
}

TypeId
ReedSolomonScheme::GetTypeId()
{
    static TypeId tid = TypeId("ns3::voip::ReedSolomonScheme")
                            .SetParent<BlockScheme>()
                            .SetGroupName("VoipFec")
                            .AddConstructor<ReedSolomonScheme>()
                            .AddAttribute("Data",
                                          "Voice packets in a block.",
                                          UintegerValue(5),
                                          MakeUintegerAccessor(&ReedSolomonScheme::m_data),
                                          MakeUintegerChecker<uint32_t>(1, MAX_PACKETS))
                            .AddAttribute("Parity",
                                          "Repair packets in a block.",
                                          UintegerValue(2),
                                          MakeUintegerAccessor(&ReedSolomonScheme::m_parity),
                                          MakeUintegerChecker<uint32_t>(0, MAX_PACKETS - 1));
    return tid;
}

std::unique_ptr<ErasureCode>
ReedSolomonScheme::CreateCode(const BlockShape& shape) const
{
    if (shape.data + shape.parity > MAX_PACKETS)
    {
        return nullptr;
    }
    return std::make_unique<ReedSolomon>(shape.data, shape.parity);
}

void
ReedSolomonScheme::Validate() const
{
    if (m_data + m_parity > MAX_PACKETS)
    {
        Reject("data + parity is ",
               m_data + m_parity,
               ", but a Reed-Solomon block holds at most ",
               MAX_PACKETS,
               " packets");
    }
    BlockScheme::Validate();
}

} // namespace ns3::voip
