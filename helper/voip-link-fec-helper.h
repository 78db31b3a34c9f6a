// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-helper

#ifndef VOIP_LINK_FEC_HELPER_H
#define VOIP_LINK_FEC_HELPER_H

#include "ns3/net-device-container.h"
#include "ns3/object-factory.h"
#include "ns3/voip-link-fec.h"
#include "ns3/voip-record.h"

#include <cstdint>
#include <string>
#include <vector>

namespace ns3::voip
{

/// @ingroup voip-helper
/// Puts FEC on point-to-point links, in both directions. Install it after the IP addresses.
class LinkFecHelper
{
  public:
    /// One direction of a link or segment. Its counts outlive the simulator.
    struct Direction
    {
        uint32_t fromNode;
        uint32_t toNode;
        uint32_t links;
        Ptr<LinkFecSender> sender;
        Ptr<LinkFecReceiver> receiver;

        Record ToRecord() const;
    };

    /// @param spec a block scheme with the keys timeout, short and max-size, as in
    ///        "rs:data=10,parity=3,timeout=20ms"
    /// @throws InputError for any other
    explicit LinkFecHelper(const std::string& spec);

    /// Codes each link of @p devices on its own.
    /// @throws InputError if one is not point-to-point, has no IP address or has FEC already
    void Install(const NetDeviceContainer& devices);

    /// Codes the links of @p devices as one segment, whose inner nodes only forward.
    /// @throws InputError as Install does, or if the links are not in a row
    void InstallSegment(const NetDeviceContainer& devices);

    const std::vector<Direction>& GetDirections() const
    {
        return m_directions;
    }

  private:
    void InstallPath(const std::vector<Ptr<NetDevice>>& path);

    Ptr<BlockScheme> m_scheme;
    ObjectFactory m_senders;
    std::vector<Direction> m_directions;
};

} // namespace ns3::voip

#endif // VOIP_LINK_FEC_HELPER_H
