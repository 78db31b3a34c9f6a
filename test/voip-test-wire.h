// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_TEST_WIRE_H
#define VOIP_TEST_WIRE_H

#include "ns3/simulator.h"
#include "ns3/uinteger.h"
#include "ns3/voip-call-helper.h"
#include "ns3/voip-rtcp.h"

#include <algorithm>
#include <cstdint>
#include <functional>
#include <map>
#include <utility>
#include <vector>

namespace ns3::voip::tests
{

inline Bytes
ToBytes(Ptr<const Packet> packet)
{
    Bytes bytes(packet->GetSize());
    packet->CopyData(bytes.data(), packet->GetSize());
    return bytes;
}

inline Ptr<Packet>
ToPacket(const Bytes& bytes)
{
    return Create<Packet>(bytes.data(), static_cast<uint32_t>(bytes.size()));
}

/// A call whose network is a function. The packets cross it as bare bytes, without their tags.
class Wire
{
  public:
    /// @return the delay of each copy that arrives of the @p number th packet sent
    using Path = std::function<std::vector<Time>(uint64_t number, const CallTag& tag)>;

    Wire(CallHelper& helper, const Time& duration, Path path)
        : m_path(std::move(path))
    {
        const auto node = CreateObject<Node>();

        call = helper.Install(node, node, Ipv4Address("192.0.2.1"), Time(0), duration);
        call.receiver->SetAttribute("Port", UintegerValue(0));
        call.sender->SetTransport([this](Ptr<Packet> packet) { Carry(packet); });
        call.receiver->SetTransport([this](Ptr<Packet> packet) { CarryBack(packet); });
        call.TraceConnect("Played", MakeCallback(&Wire::Check, this));
    }

    Wire(const Wire&) = delete;
    Wire& operator=(const Wire&) = delete;

    /// @return a path with a constant delay that loses the packets for which @p lost holds
    static Path Losing(const std::function<bool(uint64_t, const CallTag&)>& lost,
                       const Time& delay = MilliSeconds(30))
    {
        return [=](uint64_t number, const CallTag& tag) {
            return std::vector<Time>(lost(number, tag) ? 0 : 1, delay);
        };
    }

    static Path Clean(const Time& delay = MilliSeconds(30))
    {
        return Losing([](uint64_t, const CallTag&) { return false; }, delay);
    }

    Call call;
    Path back{Clean()}; ///< For the receiver's RTCP
    Path rtcp{Clean()}; ///< For the sender's
    uint64_t played{0};
    uint64_t wrong{0}; ///< Packets played that differ from those sent, or played twice

  private:
    void Carry(Ptr<const Packet> packet)
    {
        CallTag tag;
        packet->PeekPacketTag(tag);
        const Bytes bytes = ToBytes(packet);
        const bool control = RtcpPacket::Matches(bytes);
        if (!control && tag.kind == PacketKind::VOICE)
        {
            // In every format the voice payload ends the packet.
            m_sent[ParseRtp(bytes)->header.timestamp] = bytes;
        }
        for (const Time& delay : control ? rtcp(m_reports++, tag) : m_path(m_number++, tag))
        {
            Simulator::Schedule(delay, &Receiver::Receive, call.receiver, ToPacket(bytes));
        }
    }

    void CarryBack(Ptr<const Packet> packet)
    {
        for (const Time& delay : back(m_replies++, CallTag()))
        {
            Simulator::Schedule(delay, &Sender::Receive, call.sender, packet);
        }
    }

    void Check(const VoiceFrame& frame)
    {
        ++played;
        const auto sent = m_sent.extract(frame.header.timestamp);
        const bool same =
            sent && ParseRtp(sent.mapped())->header.sequence == frame.header.sequence &&
            frame.payload.size() < sent.mapped().size() &&
            std::equal(frame.payload.rbegin(), frame.payload.rend(), sent.mapped().rbegin());
        wrong += same ? 0 : 1;
    }

    Path m_path;
    uint64_t m_number{0};
    uint64_t m_reports{0};
    uint64_t m_replies{0};
    std::map<uint32_t, Bytes> m_sent;
};

} // namespace ns3::voip::tests

#endif // VOIP_TEST_WIRE_H
