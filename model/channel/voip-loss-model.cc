// SPDX-License-Identifier: GPL-2.0-only

#include "voip-loss-model.h"

#include "ns3/enum.h"
#include "ns3/log.h"
#include "ns3/simulator.h"
#include "ns3/voip-compat.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-tag.h"
#include "ns3/voip-text.h"
#include "ns3/voip-units.h"

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipLossModel");

NS_OBJECT_ENSURE_REGISTERED(LossModel);

class LossModel::Watcher : public AttributeAccessor
{
  public:
    explicit Watcher(Ptr<const AttributeAccessor> accessor)
        : m_accessor(accessor)
    {
    }

    bool Set(ObjectBase* object, const AttributeValue& value) const override
    {
        if (auto* model = dynamic_cast<LossModel*>(object))
        {
            model->PrepareForChange();
            for (const auto& [flow, copy] : model->m_copies.GetAll())
            {
                Set(PeekPointer(copy), value);
            }
        }
        return m_accessor->Set(object, value);
    }

    bool Get(const ObjectBase* object, AttributeValue& value) const override
    {
        return m_accessor->Get(object, value);
    }

    bool HasGetter() const override
    {
        return m_accessor->HasGetter();
    }

    bool HasSetter() const override
    {
        return m_accessor->HasSetter();
    }

  private:
    Ptr<const AttributeAccessor> m_accessor;
};

TypeId
LossModel::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::voip::LossModel")
            .SetParent<ErrorModel>()
            .SetGroupName("VoipFec")
            .AddAttribute(
                "Per",
                "Whether all packets on the link share one chain, or each call has its own.",
                EnumValue(PER_LINK),
                MakeChoiceAccessor(&LossModel::m_scope),
                FlowCopies::MakeScopeChecker())
            .AddTraceSource("Drop",
                            "A packet is lost.",
                            MakeTraceSourceAccessor(&LossModel::m_dropTrace),
                            "ns3::Packet::TracedCallback");
    return tid;
}

LossModel::LossModel()
    : m_random(CreateObject<UniformRandomVariable>())
{
}

int64_t
LossModel::AssignStreams(int64_t stream)
{
    m_random->SetStream(stream);
    m_copies.SetStream(stream);
    return 1;
}

std::vector<uint32_t>
LossModel::GetCoupledCalls() const
{
    uint64_t all = 0;
    for (const auto& [flow, drops] : m_sharedDrops)
    {
        all += drops;
    }
    std::vector<uint32_t> calls;
    for (const auto& [flow, drops] : m_sharedDrops)
    {
        if (flow != FlowCopies::OTHER_TRAFFIC && 10 * (all - drops) >= all)
        {
            calls.push_back(flow);
        }
    }
    return calls;
}

Ptr<const AttributeAccessor>
LossModel::Watch(Ptr<const AttributeAccessor> accessor)
{
    return Create<Watcher>(accessor);
}

double
LossModel::Draw()
{
    return m_random->GetValue();
}

void
LossModel::NotifyConstructionCompleted()
{
    ErrorModel::NotifyConstructionCompleted();
    m_constructed = true;
}

bool
LossModel::DoCorrupt(Ptr<Packet> packet)
{
    if (!IsEnabled())
    {
        return false;
    }
    Refresh();
    ++m_packets;
    LossModel* copy = m_scope == PER_FLOW ? m_copies.Find(*this, *packet) : nullptr;
    if (copy)
    {
        copy->Refresh();
    }
    if (!(copy ? copy : this)->IsLost())
    {
        return false;
    }
    if (RtcpTag tag; m_scope == PER_LINK && m_stepsWithPackets && !packet->PeekPacketTag(tag))
    {
        ++m_sharedDrops[FlowCopies::GetFlow(*packet)];
    }
    NS_LOG_DEBUG("uid " << packet->GetUid() << " is lost to " << GetInstanceTypeId().GetName());
    ++m_drops;
    m_dropTrace(packet);
    return true;
}

void
LossModel::DoReset()
{
    m_packets = 0;
    m_drops = 0;
    m_configured = false;
    m_changed = Simulator::Now();
    m_sharedDrops.clear();
    Restart();
    for (const auto& [flow, copy] : m_copies.GetAll())
    {
        StaticCast<LossModel>(copy)->Reset();
    }
}

void
LossModel::Refresh()
{
    if (!m_configured)
    {
        Validate();
        Configure(m_changed);
        m_stepsWithPackets = StepsWithPackets();
        m_configured = true;
    }
}

void
LossModel::PrepareForChange()
{
    // Asking for the time creates the simulator, which merely parsing a spec must not do.
    if (!m_constructed)
    {
        return;
    }
    if (Simulator::Now() > m_changed)
    {
        try
        {
            Refresh();
            CatchUp();
        }
        catch (const InputError&)
        {
            // The old attributes were incomplete and judged no packet, so there is no past to keep.
        }
    }
    m_changed = Simulator::Now();
    m_configured = false;
}

std::optional<ObjectFactory>
ParseLoss(const std::string& spec)
{
    const std::string text = Trim(spec);
    if (Lower(text) == "none")
    {
        return std::nullopt;
    }
    if (text.find_first_of("+-.0123456789") == 0)
    {
        ParsePercent(text); // Its message fits what the user wrote, which has no key.
        return ParseComponent(ErrorModel::GetTypeId(), "random:loss=" + text);
    }
    return ParseComponent(ErrorModel::GetTypeId(), text);
}

} // namespace ns3::voip
