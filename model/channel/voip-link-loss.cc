// SPDX-License-Identifier: GPL-2.0-only

#include "voip-link-loss.h"

#include "ns3/log.h"
#include "ns3/packet.h"

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipLinkLoss");

NS_OBJECT_ENSURE_REGISTERED(LinkLoss);

TypeId
LinkLoss::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::voip::LinkLoss").SetParent<ErrorModel>().SetGroupName("VoipFec");
    return tid;
}

LinkLoss::LinkLoss(double loss)
    : m_loss(loss),
      m_random(CreateObject<UniformRandomVariable>())
{
}

void
LinkLoss::SetAdded(Ptr<ErrorModel> model)
{
    m_added = model;
}

int64_t
LinkLoss::AssignStreams(int64_t stream)
{
    m_random->SetStream(stream);
    return 1;
}

bool
LinkLoss::DoCorrupt(Ptr<Packet> packet)
{
    const bool own = m_random->GetValue() < m_loss;
    if (own)
    {
        NS_LOG_DEBUG("uid " << packet->GetUid() << " is lost to the link's own loss");
    }
    return (m_added && m_added->IsCorrupt(packet)) || own;
}

void
LinkLoss::DoReset()
{
    if (m_added)
    {
        m_added->Reset();
    }
}

} // namespace ns3::voip
