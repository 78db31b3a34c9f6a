// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-channel

#ifndef VOIP_FOUR_STATE_LOSS_MODEL_H
#define VOIP_FOUR_STATE_LOSS_MODEL_H

#include "voip-loss-model.h"

#include <array>
#include <optional>

namespace ns3::voip
{

/// @ingroup voip-channel
/// netem's "loss state": bursts in which some packets get through, and gaps with isolated losses.
class FourStateLossModel : public LossModel
{
  public:
    static TypeId GetTypeId();

    void Validate() const override;
    double GetTheoreticalLoss() const override;
    bool StepsWithPackets() const override;

  private:
    /// netem's states 1 to 4.
    enum State
    {
        GAP_RECEIVED,
        BURST_RECEIVED,
        BURST_LOST,
        GAP_LOST,
    };

    /// A probability for each State.
    using Distribution = std::array<double, 4>;

    void Configure(const Time& since) override;
    void Restart() override;
    bool IsLost() override;

    double GetP31() const;
    Distribution GetStationary() const;
    State DrawState(const Distribution& distribution);

    double m_p13{0};
    double m_p31{0};
    double m_p32{0};
    double m_p23{1};
    double m_p14{0};
    std::array<Distribution, 4> m_transitions{};
    std::optional<State> m_state;
};

} // namespace ns3::voip

#endif // VOIP_FOUR_STATE_LOSS_MODEL_H
