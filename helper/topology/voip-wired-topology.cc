// SPDX-License-Identifier: GPL-2.0-only

#include "voip-wired-topology.h"

#include "link-failure.h"
#include "open-capture.h"
#include "static-network.h"

#include "ns3/double.h"
#include "ns3/drop-tail-queue.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/net-device-queue-interface.h"
#include "ns3/pie-queue-disc.h"
#include "ns3/point-to-point-channel.h"
#include "ns3/point-to-point-net-device.h"
#include "ns3/pointer.h"
#include "ns3/red-queue-disc.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/trace-helper.h"
#include "ns3/traffic-control-layer.h"
#include "ns3/voip-compat.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-link-loss.h"
#include "ns3/voip-text.h"
#include "ns3/voip-units.h"

#include <optional>

namespace ns3::voip
{

NS_OBJECT_ENSURE_REGISTERED(WiredTopology);

namespace
{

constexpr uint64_t MAX_RATE = 1'000'000'000'000;
constexpr uint32_t MAX_FRAME_BYTES = 1502; // The MTU and the PPP header
constexpr int64_t DEFAULT_FAIL_AT_MS = 5000;
constexpr int64_t DEFAULT_DETECT_MS = 1000;

// By hand, since PointToPointHelper in ns-3.35 always adds flow control. With that and no queue
// disc, an overflow is dropped above the device, unseen by the queue's trace sources.
Ptr<NetDevice>
AddDevice(Ptr<Node> node,
          Ptr<PointToPointChannel> channel,
          const WiredTopology::LinkSettings& settings)
{
    auto queue = CreateObject<DropTailQueue<Packet>>();
    auto device = CreateObject<PointToPointNetDevice>();
    device->SetAddress(Mac48Address::Allocate());
    device->SetDataRate(settings.rate);
    device->SetQueue(queue);
    node->AddDevice(device);
    device->Attach(channel);
    if (settings.aqm == WiredTopology::DROP_TAIL)
    {
        queue->SetMaxSize(settings.queue);
    }
    else
    {
        // The backlog has to build in the queue disc, where the AQM sees it.
        queue->SetMaxSize(QueueSize(QueueSizeUnit::PACKETS, 1));
        auto flowControl = CreateObject<NetDeviceQueueInterface>();
        flowControl->GetTxQueue(0)->ConnectQueueTraces(Ptr<Queue<Packet>>(queue));
        device->AggregateObject(flowControl);
    }
    return device;
}

Ptr<QueueDisc>
AddQueueDisc(Ptr<NetDevice> device, const WiredTopology::LinkSettings& settings)
{
    ObjectFactory factory;
    switch (settings.aqm)
    {
    case WiredTopology::CODEL:
        factory.SetTypeId("ns3::CoDelQueueDisc");
        break;
    case WiredTopology::FQ_CODEL:
        factory.SetTypeId("ns3::FqCoDelQueueDisc");
        break;
    case WiredTopology::PIE:
        factory.SetTypeId(PieQueueDisc::GetTypeId());
        break;
    default:
        factory.SetTypeId(RedQueueDisc::GetTypeId());
        factory.Set("LinkBandwidth", DataRateValue(settings.rate));
        factory.Set("LinkDelay", TimeValue(settings.delay));
        // Zero has RED derive these from the link's rate, in the queue's unit.
        for (const char* name : {"MinTh", "MaxTh", "QW"})
        {
            factory.Set(name, DoubleValue(0));
        }
    }
    factory.Set("MaxSize", QueueSizeValue(settings.queue));
    auto disc = factory.Create<QueueDisc>();
    device->GetNode()->GetObject<TrafficControlLayer>()->SetRootQueueDiscOnDevice(device, disc);
    return disc;
}

} // namespace

TypeId
WiredTopology::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::voip::WiredTopology")
            .SetParent<Topology>()
            .SetGroupName("VoipFec")
            .AddAttribute("Rate",
                          "The rate of a link, each way.",
                          DataRateValue(DataRate("10Mbps")),
                          MakeDataRateAccessor(&WiredTopology::m_rate),
                          MakeDataRateChecker())
            .AddAttribute("Delay",
                          "The propagation delay of a link.",
                          TimeValue(MilliSeconds(10)),
                          MakeTimeAccessor(&WiredTopology::m_delay),
                          MakeDelayChecker())
            .AddAttribute("Queue",
                          "The size of the queue at each end of a link.",
                          QueueSizeValue(QueueSize("100p")),
                          MakeQueueSizeAccessor(&WiredTopology::m_queue),
                          MakeQueueSizeChecker())
            .AddAttribute("Aqm",
                          "The active queue management. Without any, a full queue drops arrivals.",
                          EnumValue(DROP_TAIL),
                          MakeChoiceAccessor(&WiredTopology::m_aqm),
                          MakeEnumChecker(DROP_TAIL,
                                          "none",
                                          CODEL,
                                          "codel",
                                          FQ_CODEL,
                                          "fq-codel",
                                          RED,
                                          "red",
                                          PIE,
                                          "pie"))
            .AddAttribute("Fail",
                          "The links that fail, with semicolons between, or none.",
                          StringValue(""),
                          MakeStringAccessor(&WiredTopology::m_fail),
                          MakeStringChecker())
            .AddAttribute("FailAt",
                          "When the links fail.",
                          TimeValue(MilliSeconds(DEFAULT_FAIL_AT_MS)),
                          MakeTimeAccessor(&WiredTopology::m_failAt),
                          MakeTimeChecker(Seconds(0), Hours(1000)))
            .AddAttribute("Detect",
                          "The time from a link's failure or return until the routes change.",
                          TimeValue(MilliSeconds(DEFAULT_DETECT_MS)),
                          MakeTimeAccessor(&WiredTopology::m_detect),
                          MakeTimeChecker(Seconds(0), Hours(1000)))
            .AddAttribute("RestoreAt",
                          "When the links come back. If unset, they never do.",
                          TimeValue(Seconds(-1)),
                          MakeTimeAccessor(&WiredTopology::m_restoreAt),
                          MakeTimeChecker(Seconds(-1), Hours(1000)));
    return tid;
}

WiredTopology::WiredTopology() = default;
WiredTopology::~WiredTopology() = default;

void
WiredTopology::Validate() const
{
    CheckRate("rate", m_rate);
    const bool bytes = m_queue.GetUnit() == QueueSizeUnit::BYTES;
    if (m_queue.GetValue() < (bytes ? MAX_FRAME_BYTES : 1))
    {
        Reject("queue: '",
               m_queue,
               "' cannot hold a full packet: use at least 1p or ",
               MAX_FRAME_BYTES,
               "B");
    }
    if (bytes && m_aqm == FQ_CODEL)
    {
        Reject("queue: '", m_queue, "' is in bytes, but fq-codel counts packets, as in 100p");
    }
    const bool restores = !m_restoreAt.IsStrictlyNegative();
    if (m_fail.empty() && GetDefaultFailure().empty() &&
        (restores || m_failAt != MilliSeconds(DEFAULT_FAIL_AT_MS) ||
         m_detect != MilliSeconds(DEFAULT_DETECT_MS)))
    {
        Reject("fail-at, detect and restore-at need a link that fails, as in fail=0");
    }
    if (restores && m_restoreAt <= m_failAt)
    {
        Reject("restore-at=",
               FormatTime(m_restoreAt),
               " must be after fail-at=",
               FormatTime(m_failAt));
    }
}

Address
WiredTopology::GetAddress(Ptr<Node> node) const
{
    if (!m_network)
    {
        Reject("the topology has no addresses yet: call Build first");
    }
    return m_network->GetAddress(node);
}

int64_t
WiredTopology::AssignStreams(int64_t stream)
{
    // The losses come first, so that they keep their streams when the stack changes.
    int64_t used = 0;
    for (const auto& loss : m_losses)
    {
        used += loss->AssignStreams(stream + used);
    }
    used += InternetStackHelper().AssignStreams(GetNodes(), stream + used);
    for (const auto& disc : m_queueDiscs)
    {
        if (const auto red = DynamicCast<RedQueueDisc>(disc))
        {
            used += red->AssignStreams(stream + used);
        }
        else if (const auto pie = DynamicCast<PieQueueDisc>(disc))
        {
            used += pie->AssignStreams(stream + used);
        }
    }
    return used;
}

bool
WiredTopology::Reroutes() const
{
    return m_reroutes;
}

void
WiredTopology::DoDispose()
{
    m_routedPairs.clear();
    m_queueDiscs.clear();
    m_losses.clear();
    m_network.reset();
    Topology::DoDispose();
}

Ptr<const AttributeChecker>
WiredTopology::MakeDelayChecker()
{
    return MakeTimeChecker(Seconds(0), Seconds(5));
}

void
WiredTopology::CheckRate(const std::string& key, const DataRate& rate)
{
    if (rate.GetBitRate() == 0 || rate.GetBitRate() > MAX_RATE)
    {
        Reject(key,
               ": '",
               FormatRate(rate.GetBitRate()),
               "' is not a rate from 1bps to ",
               FormatRate(MAX_RATE));
    }
}

WiredTopology::LinkSettings
WiredTopology::GetLinkSettings() const
{
    return {m_rate, m_delay, m_queue, m_aqm};
}

void
WiredTopology::Connect(const std::string& name,
                       Ptr<Node> a,
                       Ptr<Node> b,
                       const LinkSettings& settings,
                       uint64_t cost)
{
    auto channel = CreateObject<PointToPointChannel>();
    channel->SetAttribute("Delay", TimeValue(settings.delay));
    NetDeviceContainer devices(AddDevice(a, channel, settings));
    devices.Add(AddDevice(b, channel, settings));
    for (uint32_t end = 0; settings.loss > 0 && end < 2; ++end)
    {
        m_losses.push_back(CreateObject<LinkLoss>(settings.loss));
        devices.Get(end)->SetAttribute("ReceiveErrorModel", PointerValue(m_losses.back()));
    }
    AddLink(name, devices);
    m_settingsAndCosts.emplace_back(settings, cost);
}

void
WiredTopology::AddRoutes(Ptr<Node> a, Ptr<Node> b)
{
    m_routedPairs.emplace_back(a, b);
}

void
WiredTopology::DoBuild(uint32_t calls, bool ipv6)
{
    LayOut(calls);
    m_network = std::make_shared<StaticNetwork>(GetNodes(), ipv6);
    for (size_t i = 0; i < GetLinks().size(); ++i)
    {
        const NetDeviceContainer& devices = GetLinks()[i].devices;
        const auto& [settings, cost] = m_settingsAndCosts[i];
        m_network->AddLink(devices, cost);
        if (settings.aqm != DROP_TAIL)
        {
            m_queueDiscs.emplace_back(AddQueueDisc(devices.Get(0), settings));
            m_queueDiscs.emplace_back(AddQueueDisc(devices.Get(1), settings));
        }
    }
    for (const auto& pairs : {GetEndpointPairs(), m_routedPairs})
    {
        for (const auto& [a, b] : pairs)
        {
            m_network->AddRoutes(a, b);
            m_network->AddRoutes(b, a);
        }
    }
    InContext("fail", [this] { ScheduleFailure(); });
}

std::string
WiredTopology::GetDefaultFailure() const
{
    return "";
}

void
WiredTopology::ScheduleFailure()
{
    const std::string list = m_fail.empty() ? GetDefaultFailure() : m_fail;
    if (list.empty() || Lower(list) == "none")
    {
        return;
    }
    const LinkFailure failure{SelectLinks(Join(Split(list, ';'), ",")),
                              m_failAt,
                              m_detect,
                              m_restoreAt.IsStrictlyNegative() ? std::nullopt
                                                               : std::optional(m_restoreAt)};
    const LinkFailure::Outcome outcome = failure.Schedule(GetLinks(), m_network);
    m_reroutes = outcome.reroutes;
    AddNote(outcome.note);
}

void
WiredTopology::DoEnablePcap(const std::string& path, Ptr<NetDevice> device)
{
    const auto file = OpenCapture(path, PcapHelper::DLT_PPP);
    PcapHelper().HookDefaultSink(device, "PromiscSniffer", file);
}

} // namespace ns3::voip
