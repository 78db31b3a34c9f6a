// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-channel

#ifndef VOIP_GILBERT_LOSS_MODEL_H
#define VOIP_GILBERT_LOSS_MODEL_H

#include "voip-two-state-loss-model.h"

namespace ns3::voip
{

/// @ingroup voip-channel
/// A two-state model that runs on either clock.
class ClockedLossModel : public TwoStateLossModel
{
  public:
    static TypeId GetTypeId();

  protected:
    bool IsTimeClocked() const
    {
        return m_clock == TIME_CLOCK;
    }

    /// @return the packet-clocked @p chain on the chosen clock. On the time clock, p + r must be
    ///         below 1, and packets one step apart see the same probabilities.
    GilbertChain OnClock(GilbertChain chain) const;

    /// @return the time-clocked chain that is bad for @p loss of the time, in fades of mean @p fade
    GilbertChain FromFade(double loss, const Time& fade) const;

  private:
    LossClock m_clock{AUTO_CLOCK};
    Time m_step;
};

/// @ingroup voip-channel
/// Loses every packet in the bad state and none in the good. Set by its loss and its burstiness.
class GilbertLossModel : public ClockedLossModel
{
  public:
    static TypeId GetTypeId();

    GilbertChain GetChain() const override;

  private:
    GilbertChain FromBurst() const;
    GilbertChain FromBurstRatio() const;

    double m_loss{0};
    double m_burst{0};
    double m_burstRatio{0};
    Time m_fade;
};

/// @ingroup voip-channel
/// The chain with the four parameters and the defaults of netem's "loss gemodel".
class GilbertElliottLossModel : public ClockedLossModel
{
  public:
    static TypeId GetTypeId();

    GilbertChain GetChain() const override;

  private:
    double m_p{0};
    double m_r{0};
    double m_badLoss{1};
    double m_goodLoss{0};
};

} // namespace ns3::voip

#endif // VOIP_GILBERT_LOSS_MODEL_H
