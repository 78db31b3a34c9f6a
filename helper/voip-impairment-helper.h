// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-helper

#ifndef VOIP_IMPAIRMENT_HELPER_H
#define VOIP_IMPAIRMENT_HELPER_H

#include "ns3/net-device-container.h"
#include "ns3/voip-impairment.h"

#include <cstdint>
#include <functional>
#include <set>
#include <string>
#include <vector>

namespace ns3::voip
{

/// @ingroup voip-helper
/// Puts impairments on point-to-point links, or on the links of the direct topology. Each
/// direction gets objects of its own, and packets meet them in the order in which they were added.
class ImpairmentHelper
{
  public:
    /// @param spec as for --jitter, such as "normal:sd=5ms;spikes:rate=6/min,height=300ms"
    /// @throws InputError
    void Add(const std::string& spec);

    /// @param create makes the impairment for one direction
    void Add(std::function<Ptr<Impairment>()> create);

    /// Impairs what each device sends: give both ends of a link for both directions. A
    /// point-to-point link gets a new channel with the same delay, and its losses show in the
    /// sending device's PhyTxDrop.
    /// @throws InputError for any other kind of device
    void Install(const NetDeviceContainer& devices);

    /// @return the chain that the packets of @p device pass. It is made as in Install if need be.
    static Ptr<ImpairmentChain> GetChain(Ptr<NetDevice> device);

    /// Gives the impairments installed so far fixed streams, Impairment::STREAMS each.
    int64_t AssignStreams(int64_t stream);

    /// @return the calls that any of the impairments names in Impairment::GetCoupledCalls
    std::set<uint32_t> GetCoupledCalls() const;

    /// @return what the impairments installed so far assume, as sentences for the user
    std::vector<std::string> GetNotes() const;

  private:
    std::vector<std::function<Ptr<Impairment>()>> m_creators;
    std::vector<std::vector<Ptr<Impairment>>> m_installed; ///< For each creator
};

} // namespace ns3::voip

#endif // VOIP_IMPAIRMENT_HELPER_H
