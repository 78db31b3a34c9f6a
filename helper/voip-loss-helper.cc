// SPDX-License-Identifier: GPL-2.0-only

#include "voip-loss-helper.h"

#include "ns3/pointer.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-link-loss.h"
#include "ns3/voip-loss-model.h"

namespace ns3::voip
{

namespace
{

/// ErrorModel has no AssignStreams, so each family is asked in turn.
template <typename Model>
void
AssignIf(Ptr<ErrorModel> model, int64_t stream)
{
    if (const auto known = DynamicCast<Model>(model))
    {
        known->AssignStreams(stream);
    }
}

void
Attach(Ptr<NetDevice> device, Ptr<ErrorModel> model)
{
    PointerValue present;
    if (device->GetAttributeFailSafe("ReceiveErrorModel", present) && present.Get<LinkLoss>())
    {
        present.Get<LinkLoss>()->SetAdded(model);
        return;
    }
    if (device->SetAttributeFailSafe("ReceiveErrorModel", PointerValue(model)))
    {
        return;
    }
    // A Wi-Fi device keeps its error model on the PHY.
    PointerValue phy;
    if (!device->GetAttributeFailSafe("Phy", phy) || !phy.GetObject() ||
        !phy.GetObject()->SetAttributeFailSafe("PostReceptionErrorModel", PointerValue(model)))
    {
        Reject("a ", device->GetInstanceTypeId().GetName(), " takes no error model");
    }
}

} // namespace

LossHelper::LossHelper(const std::string& spec)
    : m_factory(ParseLoss(spec))
{
}

std::vector<Ptr<ErrorModel>>
LossHelper::Install(const NetDeviceContainer& devices)
{
    std::vector<Ptr<ErrorModel>> models;
    for (uint32_t i = 0; m_factory && i < devices.GetN(); ++i)
    {
        models.push_back(m_factory->Create<ErrorModel>());
        Attach(devices.Get(i), models.back());
        m_models.push_back(models.back());
    }
    return models;
}

int64_t
LossHelper::AssignStreams(int64_t stream)
{
    int64_t used = 0;
    for (const auto& model : m_models)
    {
        AssignIf<LossModel>(model, stream + used);
        AssignIf<RateErrorModel>(model, stream + used);
        AssignIf<ns3::BurstErrorModel>(model, stream + used);
        used += STREAMS;
    }
    return used;
}

std::set<uint32_t>
LossHelper::GetCoupledCalls() const
{
    std::set<uint32_t> calls;
    for (const auto& model : m_models)
    {
        if (const auto own = DynamicCast<LossModel>(model))
        {
            const std::vector<uint32_t> coupled = own->GetCoupledCalls();
            calls.insert(coupled.begin(), coupled.end());
        }
    }
    return calls;
}

} // namespace ns3::voip
