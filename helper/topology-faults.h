// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_TOPOLOGY_FAULTS_H
#define VOIP_TOPOLOGY_FAULTS_H

// What a wired topology's own links do wrong: lose packets, and fail.

#include "voip-topology.h"

#include "ns3/error-model.h"
#include "ns3/random-variable-stream.h"

#include <memory>

namespace ns3::voip
{

class StaticNetwork;

/// A link's own random loss. A device has room for one error model, so this holds a second.
class LinkLoss : public ErrorModel
{
  public:
    static TypeId GetTypeId();

    explicit LinkLoss(double loss);

    /// @p model sees every packet, so it loses the same ones as it would alone.
    void SetAdded(Ptr<ErrorModel> model);

    int64_t AssignStreams(int64_t stream);

  private:
    bool DoCorrupt(Ptr<Packet> packet) override;
    void DoReset() override;

    double m_loss;
    Ptr<UniformRandomVariable> m_random;
    Ptr<ErrorModel> m_added;
};

/// Links that go down together. What is sent meanwhile shows in the sender's PhyTxDrop.
struct LinkFailure
{
    struct Outcome
    {
        bool reroutes;
        std::string note;
    };

    /// @param links all those of @p network, whose routes are in place
    Outcome Schedule(const std::vector<Topology::Link>& links,
                     const std::shared_ptr<StaticNetwork>& network) const;

    NetDeviceContainer devices;
    Time start;
    Time detection;
    std::optional<Time> end;
};

} // namespace ns3::voip

#endif // VOIP_TOPOLOGY_FAULTS_H
