// SPDX-License-Identifier: GPL-2.0-only

#include "cross-traffic.h"

#include "ns3/application.h"
#include "ns3/data-rate.h"
#include "ns3/double.h"
#include "ns3/inet-socket-address.h"
#include "ns3/inet6-socket-address.h"
#include "ns3/on-off-helper.h"
#include "ns3/packet.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/socket.h"
#include "ns3/tcp-socket-factory.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"

#include <algorithm>

namespace ns3::voip
{

namespace
{

constexpr uint32_t UDP_PAYLOAD_BYTES = 1000;
constexpr uint32_t TCP_SEGMENT_BYTES = 1400; // With IPv6 and every TCP option, 1500
constexpr double MEAN_PERIOD_S = 0.1;        // Of UDP's bursts, and of its pauses
constexpr double MAX_STAGGER_S = 0.1;        // Keeps TCP flows from running in step

Address
WithPort(const Address& host, uint16_t port)
{
    if (Ipv6Address::IsMatchingType(host))
    {
        return Inet6SocketAddress(Ipv6Address::ConvertFrom(host), port);
    }
    return InetSocketAddress(Ipv4Address::ConvertFrom(host), port);
}

void
Discard(Ptr<Socket> socket)
{
    while (socket->GetRxAvailable() > 0)
    {
        socket->Recv();
    }
}

void
Accept(Ptr<Socket> socket, const Address& from)
{
    socket->SetRecvCallback(MakeCallback(&Discard));
}

Ptr<Socket>
CreateTcpSocket(Ptr<Node> node, uint32_t bufferBytes)
{
    auto socket = Socket::CreateSocket(node, TcpSocketFactory::GetTypeId());
    socket->SetAttribute("SegmentSize", UintegerValue(TCP_SEGMENT_BYTES));
    socket->SetAttribute("SndBufSize", UintegerValue(bufferBytes));
    // Larger, so that the window never closes: ns-3 may crash when it probes a closed one.
    socket->SetAttribute("RcvBufSize", UintegerValue(2 * bufferBytes));
    // It still closes at the end of a connection, where no probe is needed.
    socket->SetAttribute("PersistTimeout", TimeValue(Days(7)));
    return socket;
}

/// Keeps a TCP socket full. BulkSendApplication takes its socket's sizes only from the global
/// defaults, which belong to the user's script.
class TcpFlow : public Application
{
  public:
    TcpFlow(Ptr<Socket> socket, const Address& peer, Ptr<RandomVariableStream> stagger)
        : m_socket(socket),
          m_peer(peer),
          m_stagger(stagger)
    {
    }

  private:
    void StartApplication() override
    {
        m_connect = Simulator::Schedule(Seconds(m_stagger->GetValue()), &TcpFlow::Connect, this);
    }

    void StopApplication() override
    {
        m_connect.Cancel();
        m_socket->SetSendCallback(MakeNullCallback<void, Ptr<Socket>, uint32_t>());
        m_socket->Close();
    }

    void Connect()
    {
        m_socket->SetSendCallback(MakeCallback(&TcpFlow::Fill));
        m_socket->Connect(m_peer);
    }

    static void Fill(Ptr<Socket> socket, uint32_t space)
    {
        bool sent = true;
        while (sent && socket->GetTxAvailable() >= TCP_SEGMENT_BYTES)
        {
            sent = socket->Send(Create<Packet>(TCP_SEGMENT_BYTES)) > 0;
        }
    }

    void DoDispose() override
    {
        m_connect.Cancel();
        m_socket = nullptr;
        Application::DoDispose();
    }

    Ptr<Socket> m_socket;
    Address m_peer;
    Ptr<RandomVariableStream> m_stagger;
    EventId m_connect;
};

} // namespace

CrossTraffic::Variables
CrossTraffic::InstallUdp(uint64_t bitsPerSecond) const
{
    const Address peer = WithPort(sinkAddress, port);
    auto socket = Socket::CreateSocket(sink, UdpSocketFactory::GetTypeId());
    socket->Bind(peer);
    socket->SetRecvCallback(MakeCallback(&Discard));

    // A flow is on for half of the time. The headers are UDP's, IP's and PPP's.
    const uint32_t headerBytes = 8 + (Ipv6Address::IsMatchingType(sinkAddress) ? 40 : 20) + 2;
    const uint64_t peak =
        2 * bitsPerSecond * UDP_PAYLOAD_BYTES / (UDP_PAYLOAD_BYTES + headerBytes) / flows;
    OnOffHelper helper("ns3::UdpSocketFactory", peer);
    helper.SetAttribute("PacketSize", UintegerValue(UDP_PAYLOAD_BYTES));
    helper.SetAttribute("DataRate", DataRateValue(DataRate(peak)));
    Variables variables;
    for (uint32_t i = 0; i < flows; ++i)
    {
        auto period = CreateObject<ExponentialRandomVariable>();
        period->SetAttribute("Mean", DoubleValue(MEAN_PERIOD_S));
        helper.SetAttribute("OnTime", PointerValue(period));
        helper.SetAttribute("OffTime", PointerValue(period));
        ApplicationContainer flow = helper.Install(source);
        flow.Start(start);
        flow.Stop(stop);
        variables.emplace_back(period);
    }
    return variables;
}

CrossTraffic::Variables
CrossTraffic::InstallTcp(double pathBytes) const
{
    // Room for three times a fair share: no more, since it all has to drain after the stop.
    const auto bufferBytes = static_cast<uint32_t>(std::clamp(3 * pathBytes / flows, 32e3, 256e6));
    const Address peer = WithPort(sinkAddress, port);
    auto listener = CreateTcpSocket(sink, bufferBytes);
    listener->Bind(peer);
    listener->Listen();
    listener->SetAcceptCallback(MakeNullCallback<bool, Ptr<Socket>, const Address&>(),
                                MakeCallback(&Accept));

    auto stagger = CreateObject<UniformRandomVariable>();
    stagger->SetAttribute("Max", DoubleValue(MAX_STAGGER_S));
    for (uint32_t i = 0; i < flows; ++i)
    {
        auto flow = CreateObject<TcpFlow>(CreateTcpSocket(source, bufferBytes), peer, stagger);
        flow->SetStartTime(start);
        flow->SetStopTime(stop);
        source->AddApplication(flow);
    }
    return {stagger};
}

} // namespace ns3::voip
