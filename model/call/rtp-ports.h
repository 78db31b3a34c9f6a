// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_RTP_PORTS_H
#define VOIP_RTP_PORTS_H

#include "ns3/node.h"
#include "ns3/socket.h"
#include "ns3/voip-bytes.h"

#include <map>
#include <unordered_map>

namespace ns3::voip
{

class Receiver;

/// A node's RTP ports. Calls to one port share a socket and are told apart by SSRC, because
/// ns-3 searches all of a node's sockets for every packet.
class RtpPorts : public Object
{
  public:
    static TypeId GetTypeId();

    /// Sends @p receiver the packets of @p call that reach @p port of @p node, over IPv4 or IPv6.
    static void Listen(Ptr<Node> node, uint16_t port, uint32_t call, Ptr<Receiver> receiver);

  protected:
    void DoDispose() override;

  private:
    struct Port
    {
        void Read(Ptr<Socket> socket);

        std::vector<Ptr<Socket>> sockets;
        std::unordered_map<uint32_t, Ptr<Receiver>> receivers; ///< By voice SSRC
    };

    std::map<uint16_t, Port> m_ports;
};

} // namespace ns3::voip

#endif // VOIP_RTP_PORTS_H
