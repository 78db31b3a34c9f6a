// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-channel

#ifndef VOIP_TWO_STATE_LOSS_MODEL_H
#define VOIP_TWO_STATE_LOSS_MODEL_H

#include "voip-gilbert-chain.h"
#include "voip-loss-model.h"

#include <cstdint>

namespace ns3::voip
{

/**
 * @ingroup voip-channel
 * Runs a GilbertChain, from its stationary distribution.
 *
 * On the time clock the states come from a stream of their own, so they are the same whatever
 * packets pass. The model schedules no events: it works out the past when a packet comes.
 */
class TwoStateLossModel : public LossModel
{
  public:
    static TypeId GetTypeId();

    /// The chain entered a state at @p when, which on the time clock can be before now.
    using StateCallback = void (*)(Time when, bool bad);

    /// @throws InputError if the attributes describe no chain
    virtual GilbertChain GetChain() const = 0;

    void Validate() const override;
    double GetTheoreticalLoss() const override;
    bool StepsWithPackets() const override;
    int64_t AssignStreams(int64_t stream) override;

  protected:
    TwoStateLossModel();

  private:
    void Configure(const Time& since) override;
    void CatchUp() override;
    void Restart() override;
    bool IsLost() override;

    /// @return how many seconds the time-clocked chain stays in its state
    double DrawStay();

    Ptr<UniformRandomVariable> m_stateRandom;
    GilbertChain m_chain;
    bool m_started{false};
    bool m_bad{false};
    double m_nextChange{0}; ///< In seconds, since it can be beyond the range of Time, or never
    TracedCallback<Time, bool> m_stateTrace;
};

/// @ingroup voip-channel
/// Loses each packet independently of the others.
class RandomLossModel : public TwoStateLossModel
{
  public:
    static TypeId GetTypeId();

    GilbertChain GetChain() const override;

  private:
    double m_loss{0};
};

} // namespace ns3::voip

#endif // VOIP_TWO_STATE_LOSS_MODEL_H
