// SPDX-License-Identifier: GPL-2.0-only

#include "voip-impairment-helper.h"

#include "ns3/point-to-point-channel.h"
#include "ns3/point-to-point-net-device.h"
#include "ns3/simple-net-device.h"
#include "ns3/simulator.h"
#include "ns3/voip-input-error.h"

#include <utility>

namespace ns3::voip
{

namespace
{

/// Passes each packet through the ImpairmentChain of the device that sends it.
class ImpairedChannel : public PointToPointChannel
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::voip::ImpairedChannel")
                                .SetParent<PointToPointChannel>()
                                .SetGroupName("VoipFec")
                                .AddConstructor<ImpairedChannel>();
        return tid;
    }

    bool TransmitStart(Ptr<const Packet> packet,
                       Ptr<PointToPointNetDevice> source,
                       Time txTime) override
    {
        const auto chain = source->GetObject<ImpairmentChain>();
        if (chain)
        {
            txTime += chain->GetHold();
        }
        Transit transit(packet, Simulator::Now() + txTime, GetDelay());
        if (chain && !chain->Apply(transit))
        {
            return false;
        }
        // The base class adds its own delay again.
        return PointToPointChannel::TransmitStart(packet,
                                                  source,
                                                  txTime + transit.delay - GetDelay());
    }
};

NS_OBJECT_ENSURE_REGISTERED(ImpairedChannel);

/// Makes the link of @p device heed an ImpairmentChain.
void
PrepareLink(Ptr<NetDevice> device)
{
    const Ptr<Channel> old = device->GetChannel();
    const bool direct = !old && DynamicCast<SimpleNetDevice>(device);
    if (direct || DynamicCast<ImpairedChannel>(old))
    {
        return;
    }
    if (!old || old->GetInstanceTypeId() != PointToPointChannel::GetTypeId() ||
        old->GetNDevices() != 2)
    {
        Reject("this ",
               device->GetInstanceTypeId().GetName(),
               " takes no impairment: give a device on a PointToPointChannel with both its ends");
    }
    TimeValue delay;
    old->GetAttribute("Delay", delay);
    const auto channel = CreateObject<ImpairedChannel>();
    channel->SetAttribute("Delay", delay);
    for (size_t end = 0; end < 2; ++end)
    {
        DynamicCast<PointToPointNetDevice>(old->GetDevice(end))->Attach(channel);
    }
}

} // namespace

void
ImpairmentHelper::Add(const std::string& spec)
{
    for (const ObjectFactory& factory : ParseImpairments(spec))
    {
        Add([factory] { return factory.Create<Impairment>(); });
    }
}

void
ImpairmentHelper::Add(std::function<Ptr<Impairment>()> create)
{
    m_creators.push_back(std::move(create));
    m_installed.emplace_back();
}

Ptr<ImpairmentChain>
ImpairmentHelper::GetChain(Ptr<NetDevice> device)
{
    PrepareLink(device);
    if (!device->GetObject<ImpairmentChain>())
    {
        device->AggregateObject(CreateObject<ImpairmentChain>());
    }
    return device->GetObject<ImpairmentChain>();
}

void
ImpairmentHelper::Install(const NetDeviceContainer& devices)
{
    for (uint32_t i = 0; !m_creators.empty() && i < devices.GetN(); ++i)
    {
        const Ptr<ImpairmentChain> chain = GetChain(devices.Get(i));
        for (size_t k = 0; k < m_creators.size(); ++k)
        {
            m_installed[k].push_back(m_creators[k]());
            chain->Add(m_installed[k].back());
        }
    }
}

int64_t
ImpairmentHelper::AssignStreams(int64_t stream)
{
    // Kind by kind, so that adding one at the end leaves the others' luck alone.
    int64_t used = 0;
    for (const auto& kind : m_installed)
    {
        for (const auto& impairment : kind)
        {
            impairment->AssignStreams(stream + used);
            used += Impairment::STREAMS;
        }
    }
    return used;
}

std::set<uint32_t>
ImpairmentHelper::GetCoupledCalls() const
{
    std::set<uint32_t> calls;
    for (const auto& kind : m_installed)
    {
        for (const auto& impairment : kind)
        {
            const std::vector<uint32_t> coupled = impairment->GetCoupledCalls();
            calls.insert(coupled.begin(), coupled.end());
        }
    }
    return calls;
}

std::vector<std::string>
ImpairmentHelper::GetNotes() const
{
    std::vector<std::string> notes;
    for (const auto& kind : m_installed)
    {
        if (const std::string note = kind.empty() ? "" : kind.front()->GetNote(); !note.empty())
        {
            notes.push_back(note);
        }
    }
    return notes;
}

} // namespace ns3::voip
