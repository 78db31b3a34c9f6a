// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-channel

#ifndef VOIP_BURST_LOSS_MODEL_H
#define VOIP_BURST_LOSS_MODEL_H

#include "voip-loss-model.h"

#include <cstdint>
#include <string>
#include <vector>

namespace ns3::voip
{

/**
 * @ingroup voip-channel
 * The burst model of Li et al.: a fixed number of bursts in every window of packets, at given or
 * random places. A received packet follows each burst, so that bursts never merge.
 */
class BurstLossModel : public LossModel
{
  public:
    static TypeId GetTypeId();

    void Validate() const override;
    double GetTheoreticalLoss() const override;

    bool StepsWithPackets() const override
    {
        return true;
    }

  private:
    void Configure(const Time& since) override;
    bool IsLost() override;

    uint32_t GetLongest() const;
    std::vector<uint32_t> ParseStarts() const;
    void ValidateStarts() const;
    void PlanWindow();

    uint32_t m_count{0};
    uint32_t m_length{0};
    uint32_t m_maxLength{0};
    uint32_t m_window{0};
    std::string m_time;

    std::vector<uint32_t> m_starts; ///< From m_time; empty for random places
    std::vector<bool> m_lost;       ///< For each packet of the present window
    size_t m_position{0};
};

} // namespace ns3::voip

#endif // VOIP_BURST_LOSS_MODEL_H
