// SPDX-License-Identifier: GPL-2.0-only

#include "phase-watch.h"

#include "ns3/pointer.h"
#include "ns3/queue-disc.h"
#include "ns3/simulator.h"
#include "ns3/traffic-control-layer.h"
#include "ns3/voip-tag.h"

#include <cmath>
#include <optional>
#include <utility>

#ifdef VOIP_HAVE_WIFI
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"
#endif

namespace ns3::voip
{

/// The voice packets of one queue, which is a device's, a queue disc or a Wi-Fi MAC's.
class PhaseWatch::QueueTally : public SimpleRefCount<QueueTally>
{
  public:
    QueueTally(std::string link, Ptr<Object> queue)
        : m_link(std::move(link)),
          m_queue(PeekPointer(queue))
    {
    }

    template <typename Item>
    void NotifyDrop(Ptr<const Item> item)
    {
        WatchArrivals<Item>("Enqueue");
        Count(GetPacket(*item), true);
    }

#ifdef VOIP_HAVE_WIFI
    void NotifyMpduDrop(WifiMacDropReason reason, Ptr<const WifiMacQueue::ItemType> mpdu)
    {
        if (reason == WIFI_MAC_DROP_FAILED_ENQUEUE || reason == WIFI_MAC_DROP_EXPIRED_LIFETIME)
        {
            WatchArrivals<Packet>("MacTx");
            Count(*mpdu->GetPacket(), true);
        }
    }
#endif

    /// @return the finding, if the calls' drops differ by much, and by more than chance explains
    std::optional<Finding> Judge()
    {
        constexpr double LEAST_SPREAD =
            0.3; // The standard deviation of the calls' losses, over their mean
        CloseMoment();
        Finding finding{m_link, {}};
        double chiSquared = 0;
        double drops = 0;
        for (const auto& [call, share] : m_calls)
        {
            finding.drops[call] = share.drops;
            drops += static_cast<double>(share.drops);
            chiSquared +=
                share.fair > 0
                    ? std::pow(static_cast<double>(share.drops) - share.fair, 2) / share.fair
                    : 0;
        }
        const double freedom = static_cast<double>(m_calls.size()) - 1;
        const double excess = chiSquared - freedom;
        const bool unequal = freedom > 0 && excess > 10 + 5 * std::sqrt(2 * freedom) &&
                             excess > LEAST_SPREAD * LEAST_SPREAD * drops;
        return unequal ? std::optional(finding) : std::nullopt;
    }

  private:
    /// Short against a talk-spurt, and long enough to hold packets of every call.
    static constexpr int64_t MOMENT_MS = 200;

    struct Share
    {
        uint64_t drops{0};
        double fair{0};
    };

    static const Packet& GetPacket(const Packet& packet)
    {
        return packet;
    }

    static const Packet& GetPacket(const QueueDiscItem& item)
    {
        return *item.GetPacket();
    }

    /// Not before the first drop, so that a queue which never fills costs nothing.
    template <typename Item>
    void WatchArrivals(const char* source)
    {
        if (Object* queue = std::exchange(m_queue, nullptr))
        {
            queue->TraceConnectWithoutContext(
                source,
                MakeCallback(&QueueTally::NotifyEnqueue<Item>, Ptr<QueueTally>(this)));
        }
    }

    template <typename Item>
    void NotifyEnqueue(Ptr<const Item> item)
    {
        Count(GetPacket(*item), false);
    }

    void Count(const Packet& packet, bool dropped)
    {
        CallTag tag;
        if (!packet.PeekPacketTag(tag) || tag.kind != PacketKind::VOICE)
        {
            return;
        }
        if (Simulator::Now() >= m_momentEnd)
        {
            CloseMoment();
            m_momentEnd = Simulator::Now() + MilliSeconds(MOMENT_MS);
        }
        m_offered.push_back(tag.call);
        if (dropped)
        {
            ++m_calls[tag.call].drops;
            ++m_dropped;
        }
    }

    void CloseMoment()
    {
        for (size_t i = 0; m_dropped > 0 && i < m_offered.size(); ++i)
        {
            m_calls[m_offered[i]].fair +=
                static_cast<double>(m_dropped) / static_cast<double>(m_offered.size());
        }
        m_offered.clear();
        m_dropped = 0;
    }

    std::string m_link;
    Object* m_queue; ///< Until its first drop. It holds this object.
    std::map<uint32_t, Share> m_calls;

    Time m_momentEnd;
    std::vector<uint32_t> m_offered; ///< The call of each packet in this moment
    uint64_t m_dropped{0};
};

PhaseWatch::PhaseWatch(const Topology& topology)
{
    const auto watch =
        [this](const std::string& link, Ptr<Object> queue, const char* source, auto sink) {
            m_queues.push_back(Create<QueueTally>(link, queue));
            queue->TraceConnectWithoutContext(source, MakeCallback(sink, m_queues.back()));
        };
    for (const Topology::Link& link : topology.GetLinks())
    {
        for (auto device = link.devices.Begin(); device != link.devices.End(); ++device)
        {
            const auto control = (*device)->GetNode()->GetObject<TrafficControlLayer>();
            PointerValue queue;
            if (const auto disc = control ? control->GetRootQueueDiscOnDevice(*device) : nullptr)
            {
                watch(link.name, disc, "Drop", &QueueTally::NotifyDrop<QueueDiscItem>);
            }
            else if ((*device)->GetAttributeFailSafe("TxQueue", queue) && queue.GetObject())
            {
                watch(link.name, queue.GetObject(), "Drop", &QueueTally::NotifyDrop<Packet>);
            }
#ifdef VOIP_HAVE_WIFI
            if (const auto wifi = DynamicCast<WifiNetDevice>(*device))
            {
                watch(link.name, wifi->GetMac(), "DroppedMpdu", &QueueTally::NotifyMpduDrop);
            }
#endif
        }
    }
}

PhaseWatch::~PhaseWatch() = default;

std::vector<PhaseWatch::Finding>
PhaseWatch::GetFindings() const
{
    std::vector<Finding> findings;
    for (const auto& queue : m_queues)
    {
        if (auto finding = queue->Judge())
        {
            findings.push_back(std::move(*finding));
        }
    }
    return findings;
}

} // namespace ns3::voip
