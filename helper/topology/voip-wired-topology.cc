// SPDX-License-Identifier: GPL-2.0-only

#include "voip-wired-topology.h"

#include "link-aqm.h"
#include "link-failure.h"
#include "static-network.h"

#include "ns3/drop-tail-queue.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/net-device-queue-interface.h"
#include "ns3/point-to-point-channel.h"
#include "ns3/point-to-point-net-device.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/voip-compat.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-link-loss.h"
#include "ns3/voip-text.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <optional>

namespace ns3::voip
{

NS_OBJECT_ENSURE_REGISTERED(WiredTopology);

namespace
{

constexpr uint64_t MAX_RATE = 1'000'000'000'000;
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

std::shared_ptr<LinkAqm>
AddAqm(Ptr<NetDevice> device, const WiredTopology::LinkSettings& settings)
{
    const std::map<WiredTopology::Aqm, LinkAqm::Kind> kinds{
        {WiredTopology::CODEL, LinkAqm::CODEL},
        {WiredTopology::FQ_CODEL, LinkAqm::FQ_CODEL},
        {WiredTopology::RED, LinkAqm::RED},
        {WiredTopology::PIE, LinkAqm::PIE}};
    return std::make_shared<LinkAqm>(device,
                                     kinds.at(settings.aqm),
                                     settings.rate,
                                     settings.delay,
                                     settings.queue);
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
                          MakeTimeChecker(Seconds(-1), Hours(1000)))
            .AddAttribute(
                "RateTrace",
                "A Mahimahi trace that replaces the rate of a link, the way that the calls go.",
                StringValue(""),
                MakeStringAccessor(&WiredTopology::m_rateTrace),
                MakeStringChecker())
            .AddAttribute("RateTraceBack",
                          "The same for the way back.",
                          StringValue(""),
                          MakeStringAccessor(&WiredTopology::m_rateTraceBack),
                          MakeStringChecker())
            .AddAttribute(
                "RateTraceLinks",
                "The links that follow the traces, with semicolons between; one if unset.",
                StringValue(""),
                MakeStringAccessor(&WiredTopology::m_rateTraceLinks),
                MakeStringChecker())
            .AddAttribute("RateTraceOffset",
                          "The time in the traces at which the simulation starts.",
                          TimeValue(Time(0)),
                          MakeTimeAccessor(&WiredTopology::m_rateTraceOffset),
                          MakeTimeChecker(Seconds(0), Hours(1000)));
    return tid;
}

WiredTopology::WiredTopology() = default;
WiredTopology::~WiredTopology() = default;

void
WiredTopology::Validate() const
{
    CheckPairKeys();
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
    if ((m_rateTrace + m_rateTraceBack).empty() &&
        (!m_rateTraceLinks.empty() || !m_rateTraceOffset.IsZero()))
    {
        Reject("rate-trace-links and rate-trace-offset need a trace, as in rate-trace=lte.up");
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

void
WiredTopology::StartTraffic(Time start, Time stop)
{
    if (!m_aqms.empty() && !m_aqmIdle && stop.IsStrictlyPositive())
    {
        Simulator::Schedule(stop, &WiredTopology::NoteOverflow, Ptr<WiredTopology>(this));
    }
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
    for (const auto& [aqm, link] : m_aqms)
    {
        used += aqm->AssignStreams(stream + used);
    }
    return used;
}

bool
WiredTopology::Reroutes() const
{
    return m_reroutes;
}

bool
WiredTopology::IsIdle() const
{
    return !m_fails && (m_rateTrace + m_rateTraceBack).empty();
}

std::optional<Time>
WiredTopology::GetDrainTime() const
{
    Time longest = Seconds(1);
    for (const auto& [link, cost] : m_settingsAndCosts)
    {
        // Twice, since the frame ahead may be one that is lost.
        longest = Max(longest, 2 * (link.delay + link.rate.CalculateBytesTxTime(MAX_FRAME_BYTES)));
    }
    return longest;
}

void
WiredTopology::DoDispose()
{
    m_routedPairs.clear();
    m_aqms.clear();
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
    ChooseEndpoints(calls);
    m_network = std::make_shared<StaticNetwork>(GetNodes(), ipv6);
    for (size_t i = 0; i < GetLinks().size(); ++i)
    {
        m_network->AddLink(GetLinks()[i].devices, m_settingsAndCosts[i].second);
    }
    for (const auto& pairs : {GetEndpointPairs(), m_routedPairs})
    {
        for (const auto& [a, b] : pairs)
        {
            m_network->AddRoutes(a, b);
            m_network->AddRoutes(b, a);
        }
    }
    const std::map<Ptr<NetDevice>, DataRate> traced = FollowRateTraces();
    for (size_t i = 0; i < GetLinks().size(); ++i)
    {
        for (uint32_t end = 0; m_settingsAndCosts[i].first.aqm != DROP_TAIL && end < 2; ++end)
        {
            const Ptr<NetDevice> device = GetLinks()[i].devices.Get(end);
            LinkSettings settings = m_settingsAndCosts[i].first;
            settings.rate = traced.count(device) > 0 ? traced.at(device) : settings.rate;
            m_aqms.emplace_back(AddAqm(device, settings), i);
        }
    }
    NoteIdleAqm();
    InContext("fail", [this] { ScheduleFailure(); });
}

void
WiredTopology::ChooseEndpoints(uint32_t calls)
{
    ApplyPairKeys(calls, GetNodes());
}

void
WiredTopology::NoteIdleAqm()
{
    // Where only some links are too fast for it, the slow ones are those that fill.
    m_aqmIdle = !m_aqms.empty() && std::none_of(m_aqms.begin(), m_aqms.end(), [](const auto& each) {
        return each.first->ExplainIdleness().empty();
    });
    if (m_aqmIdle)
    {
        const auto isSlower = [this](const auto& a, const auto& b) {
            return m_settingsAndCosts[a.second].first.rate <
                   m_settingsAndCosts[b.second].first.rate;
        };
        const LinkAqm& aqm = *std::min_element(m_aqms.begin(), m_aqms.end(), isSlower)->first;
        AddNote(aqm.GetName() + " drops only when the queue is full: " + aqm.ExplainIdleness() +
                ".");
    }
}

void
WiredTopology::NoteOverflow()
{
    constexpr uint64_t NEGLIGIBLE = 100; // Overflows for each early drop
    constexpr uint64_t FEW = 10;         // A burst that is over before any AQM would act
    std::string worst;
    uint64_t most = 0;
    size_t queues = 0;
    for (const auto& [aqm, link] : m_aqms)
    {
        const LinkAqm::Drops drops = aqm->CountDrops();
        if (drops.overflow <= std::max(NEGLIGIBLE * drops.early, FEW))
        {
            continue;
        }
        ++queues;
        if (drops.overflow > most)
        {
            most = drops.overflow;
            worst = Concat(
                "On link ",
                GetLinks().at(link).name,
                ", ",
                aqm->GetName(),
                " dropped ",
                drops.early,
                " packets early, and ",
                drops.overflow,
                " because queue=",
                m_settingsAndCosts[link].first.queue,
                " was full: the queue's size set its delay, and not the AQM. Try a longer one.");
        }
    }
    if (queues > 0)
    {
        AddNote(worst + (queues > 1 ? Concat(" Other such queues: ", queues - 1, ".") : ""));
    }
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
    m_fails = true;
    AddNote(outcome.note);
}

} // namespace ns3::voip
