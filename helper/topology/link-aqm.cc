// SPDX-License-Identifier: GPL-2.0-only

#include "link-aqm.h"

#include "ns3/codel-queue-disc.h"
#include "ns3/double.h"
#include "ns3/fq-codel-queue-disc.h"
#include "ns3/node.h"
#include "ns3/pie-queue-disc.h"
#include "ns3/red-queue-disc.h"
#include "ns3/string.h"
#include "ns3/traffic-control-layer.h"
#include "ns3/uinteger.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cmath>

namespace ns3::voip
{

namespace
{

constexpr double FULL_PACKET_BYTES = 1500;
constexpr double LEAST_BYTES = 40; ///< The headers of IP, UDP and RTP

template <typename Value>
auto
ReadDiscAttribute(Ptr<QueueDisc> disc, const std::string& name)
{
    Value value;
    disc->GetAttribute(name, value);
    return value.Get();
}

/// @return whether the user has set the default of RED's attribute @p name
bool
IsRedDefaultSet(const std::string& name)
{
    TypeId::AttributeInformation info;
    RedQueueDisc::GetTypeId().LookupAttributeByName(name, &info);
    return info.initialValue != info.originalInitialValue;
}

} // namespace

LinkAqm::LinkAqm(Ptr<NetDevice> device,
                 Kind kind,
                 DataRate rate,
                 const Time& delay,
                 QueueSize queue)
    : m_kind(kind),
      m_rate(rate),
      m_queue(queue)
{
    switch (kind)
    {
    case CODEL:
        m_disc = CreateObject<CoDelQueueDisc>();
        break;
    case FQ_CODEL:
        m_disc = CreateObject<FqCoDelQueueDisc>();
        break;
    case PIE:
        m_disc = CreateObject<PieQueueDisc>();
        break;
    case RED:
        m_disc = CreateObject<RedQueueDisc>();
        TuneRed(delay);
    }
    m_disc->SetAttribute("MaxSize", QueueSizeValue(queue));
    device->GetNode()->GetObject<TrafficControlLayer>()->SetRootQueueDiscOnDevice(device, m_disc);
}

int64_t
LinkAqm::AssignStreams(int64_t stream)
{
    if (const auto red = DynamicCast<RedQueueDisc>(m_disc))
    {
        return red->AssignStreams(stream);
    }
    const auto pie = DynamicCast<PieQueueDisc>(m_disc);
    return pie ? pie->AssignStreams(stream) : 0;
}

bool
LinkAqm::CountsBytes() const
{
    return m_queue.GetUnit() == QueueSizeUnit::BYTES;
}

// Floyd, Gummadi and Shenker's rules take the thresholds from the rate alone, which on a fast link
// or a short queue puts them beyond the queue's end. So they are held to what fits.
void
LinkAqm::TuneRed(const Time& delay)
{
    constexpr double LEAST_PACKETS = 5;
    m_disc->SetAttribute("LinkBandwidth", DataRateValue(m_rate));
    m_disc->SetAttribute("LinkDelay", TimeValue(delay));
    const auto packetBytes =
        static_cast<double>(ReadDiscAttribute<UintegerValue>(m_disc, "MeanPktSize"));
    const double unit = CountsBytes() ? packetBytes : 1;
    const double halfTarget = ReadDiscAttribute<TimeValue>(m_disc, "TargetDelay").GetSeconds() / 2;
    // The average spans a second's packets: those of the fastest link whose thresholds fit.
    double span = static_cast<double>(m_rate.GetBitRate()) / (8 * packetBytes);
    if (!IsRedDefaultSet("MinTh") && !IsRedDefaultSet("MaxTh"))
    {
        // The chance of a drop reaches 1 at six times the lower threshold. In a queue too short
        // for that, the upper threshold at least stays clear of the end.
        const double size = m_queue.GetValue() / unit;
        span = std::min(span, std::max(size / 6, LEAST_PACKETS) / halfTarget);
        const double least = std::min(std::max(span * halfTarget, LEAST_PACKETS), size / 4) * unit;
        m_disc->SetAttribute("MinTh", DoubleValue(least));
        m_disc->SetAttribute("MaxTh", DoubleValue(3 * least));
    }
    if (!IsRedDefaultSet("QW"))
    {
        m_disc->SetAttribute("QW", DoubleValue(1 - std::exp(-1 / span)));
    }
    const double least = ReadDiscAttribute<DoubleValue>(m_disc, "MinTh");
    const double most = ReadDiscAttribute<DoubleValue>(m_disc, "MaxTh");
    if (least > most)
    {
        Reject("ns3::RedQueueDisc::MinTh is ", least, ", above MaxTh, which is ", most);
    }
}

Time
LinkAqm::GetTarget() const
{
    switch (m_kind)
    {
    case CODEL:
        return ReadDiscAttribute<TimeValue>(m_disc, "Target");
    case FQ_CODEL:
        return Time(ReadDiscAttribute<StringValue>(m_disc, "Target"));
    case PIE:
        return ReadDiscAttribute<TimeValue>(m_disc, "QueueDelayReference");
    default:
        return Time(0);
    }
}

double
LinkAqm::GetShortestQueue() const
{
    // RED spares an arrival that finds one packet waiting, and PIE one that finds two. CoDel
    // spares a departure that leaves less than a full packet behind.
    if (!CountsBytes())
    {
        return m_kind == PIE ? 4 : (m_kind == RED ? 3 : 2);
    }
    switch (m_kind)
    {
    case PIE:
        return 2 * static_cast<double>(ReadDiscAttribute<UintegerValue>(m_disc, "MeanPktSize")) +
               LEAST_BYTES;
    case CODEL:
        return static_cast<double>(ReadDiscAttribute<UintegerValue>(m_disc, "MinBytes")) +
               LEAST_BYTES;
    default:
        return 0;
    }
}

std::string
LinkAqm::GetName() const
{
    const char* const names[] = {"codel", "fq-codel", "red", "pie"};
    return Concat("aqm=", names[m_kind]);
}

std::string
LinkAqm::ExplainIdleness() const
{
    const bool bytes = CountsBytes();
    const double size = m_queue.GetValue();
    const double unitsPerSecond =
        static_cast<double>(m_rate.GetBitRate()) / 8 / (bytes ? 1 : FULL_PACKET_BYTES);
    const Time target = GetTarget();
    const double atTarget = unitsPerSecond * target.GetSeconds();
    const double shortest = GetShortestQueue();
    if (size > atTarget && size >= shortest)
    {
        return "";
    }
    const double ordinary = 100 * (bytes ? FULL_PACKET_BYTES : 1);
    const auto advised = static_cast<uint32_t>(std::ceil(std::clamp(4 * atTarget, ordinary, 4e9)));
    return Concat("queue=",
                  m_queue,
                  size > atTarget ? " is too short for it"
                                  : Concat(" drains within its target of ",
                                           FormatTime(target),
                                           " at ",
                                           FormatRate(m_rate.GetBitRate())),
                  ". Give a longer one, such as queue=",
                  advised,
                  bytes ? "B" : "p");
}

LinkAqm::Drops
LinkAqm::CountDrops() const
{
    const QueueDisc::Stats& stats = m_disc->GetStats();
    uint64_t early = 0;
    switch (m_kind)
    {
    case CODEL:
        early = stats.GetNDroppedPackets(CoDelQueueDisc::TARGET_EXCEEDED_DROP);
        break;
    case FQ_CODEL:
        early = stats.GetNDroppedPackets(
            Concat(QueueDisc::CHILD_QUEUE_DISC_DROP, CoDelQueueDisc::TARGET_EXCEEDED_DROP));
        break;
    case PIE:
        early = stats.GetNDroppedPackets(PieQueueDisc::UNFORCED_DROP);
        break;
    default:
        early = uint64_t{stats.GetNDroppedPackets(RedQueueDisc::UNFORCED_DROP)} +
                stats.GetNDroppedPackets(RedQueueDisc::FORCED_DROP);
    }
    return {early + stats.nTotalMarkedPackets, stats.nTotalDroppedPackets - early};
}

} // namespace ns3::voip
