// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-channel

#ifndef VOIP_LINK_LOSS_H
#define VOIP_LINK_LOSS_H

#include "ns3/error-model.h"
#include "ns3/random-variable-stream.h"

#include <cstdint>

namespace ns3::voip
{

/// @ingroup voip-channel
/// A link's own random loss. A device has room for one error model, so this holds a second.
class LinkLoss : public ErrorModel
{
  public:
    static TypeId GetTypeId();

    explicit LinkLoss(double loss);

    /// @p model sees every packet, so it loses the same ones as it would alone.
    void SetAdded(Ptr<ErrorModel> model);

    /// @return the fraction that the link itself loses
    double GetLoss() const
    {
        return m_loss;
    }

    int64_t AssignStreams(int64_t stream);

  private:
    bool DoCorrupt(Ptr<Packet> packet) override;
    void DoReset() override;

    double m_loss;
    Ptr<UniformRandomVariable> m_random;
    Ptr<ErrorModel> m_added;
};

} // namespace ns3::voip

#endif // VOIP_LINK_LOSS_H
