// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_RTP_PORTS_H
#define VOIP_RTP_PORTS_H

#include "ns3/node.h"
#include "ns3/socket.h"
#include "ns3/voip-bytes.h"

#include <cstdint>
#include <functional>
#include <map>
#include <unordered_map>
#include <vector>

namespace ns3::voip
{

/// A node's RTP ports. Calls to one port share a socket and are told apart by SSRC, because
/// ns-3 searches all of a node's sockets for every packet.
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

  protected:
    void DoDispose() override;

  private:
    struct Port
    {
        void Read(Ptr<Socket> socket);

        std::vector<Ptr<Socket>> sockets;
        std::unordered_map<uint32_t, Listener> listeners; ///< By voice SSRC
    };

    std::map<uint16_t, Port> m_ports;
};

} // namespace ns3::voip

#endif // VOIP_RTP_PORTS_H
