// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_RTP_PORTS_H
#define VOIP_RTP_PORTS_H

#include "ns3/node.h"
#include "ns3/socket.h"
#include "ns3/udp-l4-protocol.h"
#include "ns3/voip-bytes.h"

#include <cstdint>
#include <functional>
#include <map>
#include <unordered_map>
#include <vector>

namespace ns3::voip
{

/// A node's RTP ports. Calls to one port share a socket and are told apart by SSRC, because
/// ns-3 searches all of a node's sockets for every packet. For the same reason, the sockets of many
/// senders that only send are kept out of that search.
class RtpPorts : public Object
{
  public:
    static TypeId GetTypeId();

    /// Takes a datagram. @p socket and @p source are the way back to its sender; the socket is null
    /// for a datagram that belongs to no call on the port.
    using Listener =
        std::function<void(Ptr<Packet> packet, const Ptr<Socket>& socket, const Address& source)>;

    /// Gives @p listener the packets of @p call that reach @p port of @p node, over IPv4 or IPv6.
    static void Listen(Ptr<Node> node, uint16_t port, uint32_t call, Listener listener);

    /// @param listens whether the sender reads from it too
    /// @return a socket on a free port of @p node, which has UDP; null if no port is free
    static Ptr<Socket> OpenSender(Ptr<Node> node, bool ipv6, bool listens);

  protected:
    void DoDispose() override;

  private:
    struct Port
    {
        void Read(Ptr<Socket> socket);

        std::vector<Ptr<Socket>> sockets;
        std::unordered_map<uint32_t, Listener> listeners; ///< By voice SSRC
    };

    static Ptr<RtpPorts> Of(Ptr<Node> node);

    std::map<uint16_t, Port> m_ports;
    uint32_t m_senders{0};
    Ptr<UdpL4Protocol> m_outgoing; ///< A second UDP, which IP gives no packets to
};

} // namespace ns3::voip

#endif // VOIP_RTP_PORTS_H
