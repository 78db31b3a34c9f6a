// SPDX-License-Identifier: GPL-2.0-only

#include "voip-link-fec.h"

#include "link-packets.h"

#include "ns3/log.h"
#include "ns3/node.h"
#include "ns3/ppp-header.h"
#include "ns3/simulator.h"
#include "ns3/traffic-control-layer.h"
#include "ns3/uinteger.h"
#include "ns3/voip-compat.h"
#include "ns3/voip-input-error.h"

#include <algorithm>
#include <utility>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipLinkFec");

NS_OBJECT_ENSURE_REGISTERED(LinkFecSender);
NS_OBJECT_ENSURE_REGISTERED(LinkFecReceiver);

TypeId
LinkFecSender::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::voip::LinkFecSender")
            .SetParent<Object>()
            .SetGroupName("VoipFec")
            .AddConstructor<LinkFecSender>()
            .AddAttribute("Timeout",
                          "A block that is not full closes this long after its first packet.",
                          TimeValue(MilliSeconds(20)),
                          MakeTimeAccessor(&LinkFecSender::m_timeout),
                          MakeTimeChecker(Time(0), Seconds(MAX_TIMEOUT_SECONDS)))
            .AddAttribute("Short",
                          "The parity of a block that is not full: all of it, or its share.",
                          EnumValue(FULL),
                          MakeChoiceAccessor(&LinkFecSender::m_short),
                          MakeEnumChecker(FULL, "full", SCALED, "scaled"))
            .AddAttribute("MaxSize",
                          "IP packets of more bytes pass uncoded, as do those whose parity would "
                          "exceed the MTU.",
                          UintegerValue(UINT16_MAX),
                          MakeUintegerAccessor(&LinkFecSender::m_maxSize),
                          MakeUintegerChecker<uint32_t>(1, UINT16_MAX))
            .AddTraceSource("Parity",
                            "A parity packet, with its IP header, goes to the link's queue.",
                            MakeTraceSourceAccessor(&LinkFecSender::m_parityTrace),
                            "ns3::Packet::TracedCallback");
    return tid;
}

void
LinkFecSender::Attach(Ptr<const BlockScheme> scheme, const std::vector<Ptr<NetDevice>>& path)
{
    m_code.emplace(scheme);
    const size_t header = link_packets::MakeParity(Bytes(1), path)->GetSize() - 1;
    size_t mtu = UINT16_MAX;
    for (const auto& device : path)
    {
        mtu = std::min<size_t>(mtu, device->GetMtu());
    }
    m_longest = m_code->GetLongestPacket(mtu - std::min(mtu, header));
    if (m_longest < header)
    {
        Reject("an MTU of ", mtu, " bytes has no room for this block's parity: use less data");
    }
    m_longest = std::min<size_t>(m_longest, m_maxSize);
    m_path = path;
    path.front()->TraceConnectWithoutContext("MacTx", MakeCallback(&LinkFecSender::Take, this));
}

void
LinkFecSender::DoDispose()
{
    m_timer.Cancel();
    m_path.clear();
    Object::DoDispose();
}

void
LinkFecSender::Take(Ptr<const Packet> frame)
{
    Bytes packet = link_packets::GetBytes(*frame);
    packet.erase(packet.begin(), packet.begin() + PppHeader().GetSerializedSize());
    if (link_packets::IsParity(packet))
    {
        return;
    }
    ++m_counts.packets;
    m_counts.bytes += packet.size();
    if (packet.size() > m_longest || link_packets::GetHeaderSize(packet) == 0 ||
        !link_packets::Forward(packet, m_path))
    {
        NS_LOG_INFO(
            "uid " << frame->GetUid()
                   << " passes uncoded: it is too long, or not bound for the segment's end");
        ++m_counts.uncoded;
        return;
    }
    if (m_block.empty())
    {
        m_opened = Simulator::Now();
        m_timer = Simulator::Schedule(m_timeout, &LinkFecSender::Close, this);
    }
    if (CallTag tag; frame->PeekPacketTag(tag))
    {
        m_tags[LinkDecoder::GetDigest(packet)] = tag;
    }
    m_block.push_back(std::move(packet));
    if (m_block.size() == m_code->GetShape().data)
    {
        m_timer.Cancel();
        Close();
    }
}

void
LinkFecSender::Close()
{
    const BlockShape& shape = m_code->GetShape();
    const auto data = static_cast<uint32_t>(m_block.size());
    NS_ASSERT_MSG(data >= 1 && data <= shape.data, "a block of " << data);
    NS_LOG_INFO("a block of " << data << " closes "
                              << (data < shape.data ? "at its timeout" : "full"));
    ++m_counts.blocks;
    m_counts.timeouts += data < shape.data ? 1 : 0;
    m_counts.longestBlock = Max(m_counts.longestBlock, Simulator::Now() - m_opened);
    m_credit += shape.parity * (m_short == SCALED ? data : shape.data);
    link_packets::BlockTag tag;
    tag.tags.swap(m_tags);
    for (const Bytes& payload : m_code->Encode(m_block, m_credit / shape.data))
    {
        const Ptr<Packet> parity = link_packets::MakeParity(payload, m_path);
        parity->AddPacketTag(tag);
        // The device has yet to queue the packet that fills a block.
        Simulator::ScheduleNow(&LinkFecSender::Send, Ptr<LinkFecSender>(this), parity);
    }
    m_credit %= shape.data;
    m_block.clear();
}

void
LinkFecSender::Send(Ptr<Packet> parity)
{
    if (m_path.empty())
    {
        return; // Disposed of meanwhile
    }
    ++m_counts.parityPackets;
    m_counts.parityBytes += parity->GetSize();
    m_parityTrace(parity);
    link_packets::SendThrough(m_path.front(), parity);
}

TypeId
LinkFecReceiver::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::voip::LinkFecReceiver")
            .SetParent<Object>()
            .SetGroupName("VoipFec")
            .AddConstructor<LinkFecReceiver>()
            .AddTraceSource("Restored",
                            "A restored IP packet, with its CallTag, is about to go up to IP.",
                            MakeTraceSourceAccessor(&LinkFecReceiver::m_restoredTrace),
                            "ns3::Packet::TracedCallback")
            .AddTraceSource("Duplicate",
                            "An IP packet is dropped, because it was restored before it came.",
                            MakeTraceSourceAccessor(&LinkFecReceiver::m_duplicateTrace),
                            "ns3::Packet::TracedCallback");
    return tid;
}

void
LinkFecReceiver::Attach(Ptr<const BlockScheme> scheme, Ptr<NetDevice> device)
{
    m_decoder.emplace(scheme);
    device->SetReceiveCallback(MakeCallback(&LinkFecReceiver::Receive, this));
}

void
LinkFecReceiver::Relay(Ptr<NetDevice> device, Ptr<NetDevice> next)
{
    m_next = next;
    device->SetReceiveCallback(MakeCallback(&LinkFecReceiver::Receive, this));
}

void
LinkFecReceiver::DoDispose()
{
    m_next = nullptr;
    m_decoder.reset();
    m_tags.clear();
    Object::DoDispose();
}

bool
LinkFecReceiver::Receive(Ptr<NetDevice> device,
                         Ptr<const Packet> packet,
                         uint16_t protocol,
                         const Address& from)
{
    const auto passUp = [&](Ptr<const Packet> up, uint16_t type) {
        device->GetNode()->GetObject<TrafficControlLayer>()->Receive(device,
                                                                     up,
                                                                     type,
                                                                     from,
                                                                     device->GetAddress(),
                                                                     NetDevice::PACKET_HOST);
    };
    Bytes bytes = link_packets::GetBytes(*packet);
    std::vector<Bytes> restored;
    if (!link_packets::IsParity(bytes))
    {
        if (m_next || m_decoder->AddPacket(std::move(bytes), restored))
        {
            passUp(packet, protocol);
        }
        else
        {
            NS_LOG_DEBUG("uid " << packet->GetUid()
                                << " is dropped: it was restored before it came");
            ++m_counts.duplicates;
            m_duplicateTrace(packet);
        }
    }
    else if (m_next)
    {
        link_packets::SendThrough(m_next, packet);
    }
    else
    {
        ++m_counts.parityPackets;
        const ByteView payload = ByteView(bytes).From(link_packets::GetHeaderSize(bytes));
        m_counts.malformed += m_decoder->AddParity(payload, restored) ? 0 : 1;
        // Only parity that restores, or that the decoder goes on holding, needs its tags.
        link_packets::BlockTag tag;
        if ((!restored.empty() || m_decoder->IsHolding()) && packet->PeekPacketTag(tag))
        {
            m_tags.push_front(std::move(tag.tags));
            m_tags.resize(std::min(m_tags.size(), LinkDecoder::MAX_PACKETS));
        }
    }
    for (const Bytes& found : restored)
    {
        const auto up = Create<Packet>(found.data(), found.size());
        const uint32_t digest = LinkDecoder::GetDigest(found);
        const auto tags = std::find_if(m_tags.begin(), m_tags.end(), [&](const auto& block) {
            return block.count(digest) > 0;
        });
        if (tags != m_tags.end())
        {
            up->AddPacketTag(tags->at(digest));
        }
        NS_LOG_DEBUG("a packet of " << found.size() << " bytes is restored, as uid "
                                    << up->GetUid());
        ++m_counts.restored;
        m_restoredTrace(up);
        passUp(up, link_packets::GetEtherType(found));
    }
    return true;
}

} // namespace ns3::voip
