// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-playout

#ifndef VOIP_BEST_R_PLAYOUT_H
#define VOIP_BEST_R_PLAYOUT_H

#include "voip-playout-policy.h"

#include <cstdint>
#include <memory>
#include <optional>

namespace ns3::voip
{

class CallForecast;
class DelayHistory;
struct SlotCount;

/// @ingroup voip-playout
/// Aims at the delay that gives the whole call the best expected R. In a talk-spurt, where a move
/// costs packets, it moves only once standing still has proved costly.
class BestRPlayout : public PlayoutPolicy
{
  public:
    static TypeId GetTypeId();

    BestRPlayout();
    ~BestRPlayout() override;

    void Observe(const DelaySample& sample) override;
    Time StartSpurt() override;
    std::optional<Time> Adjust(const Time& offset) override;

    bool FollowsRepairWait() const override
    {
        return true;
    }

  private:
    /// @return whether no packet has been late, and those received have all taken much the same
    /// time
    bool IsSteady() const;

    /// @return the least delay above the floor that may be chosen
    int64_t GetLeastDelay() const;

    /// @return the offset that is best if moving is free
    int64_t GetTarget() const;

    int64_t GetMouthToEar(int64_t offset) const;
    CallForecast GetForecast() const;
    SlotCount GetOutcome(size_t step) const;
    void Plan();
    void TrackLateness();
    bool AwaitsRepairs() const;

    /// @return whether playing the latest packet's delay from now on beats hearing nothing more
    bool IsWorthFollowing(int64_t gap) const;

    /// @name The packet times by which to move in a talk-spurt, or 0.
    /// @{
    int64_t GetRise() const;
    int64_t GetFall();
    /// @}

    Time Move(int64_t offset);

    /// @return the packet times that cover @p time
    int64_t CountSlots(int64_t time) const;

    Time m_baseDelay;
    bool m_wait;

    // Times are in ns from here on, since arithmetic on Time is slow.
    std::unique_ptr<DelayHistory> m_history;
    int64_t m_packetTime{0};
    int64_t m_offset{0};
    int64_t m_leastDelayAtMove{0};
    int64_t m_bestDelay{0}; ///< Above the floor
    bool m_planned{false};  ///< The latest sample has led to a new plan

    DelaySample m_sample{};
    int64_t m_transit{0}; ///< Of m_sample
    int64_t m_newest{0};
    int64_t m_leastTransit{0};
    int64_t m_mostTransit{0}; ///< Of packets that were received or late
    int64_t m_packets{0};
    int64_t m_heard{0};
    double m_offsetSum{0}; ///< Over the packets heard
    int64_t m_moved{0};    ///< Slots lost to gaps and skips
    int64_t m_moves{0};
    bool m_lossy{false};

    int64_t m_lastArrival{0};
    int64_t m_wasted{0};       ///< Time lately spent receiving packets that were late
    int64_t m_peakLateness{0}; ///< In that time
    int64_t m_tooHighFor{0};   ///< Packets for which a lower offset has looked better
};

} // namespace ns3::voip

#endif // VOIP_BEST_R_PLAYOUT_H
