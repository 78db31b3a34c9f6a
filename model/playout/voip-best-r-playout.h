// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-playout

#ifndef VOIP_BEST_R_PLAYOUT_H
#define VOIP_BEST_R_PLAYOUT_H

#include "voip-playout-policy.h"

#include <array>
#include <cstdint>
#include <memory>
#include <optional>

namespace ns3::voip
{

class CallForecast;
class DelayHistory;
struct SlotCount;

/// @ingroup voip-playout
/// Aims at the delay that gives the whole call the best expected R. It gets there by stretching
/// speech. With Stretch set to 0 a move costs packets, and it moves only once standing still has
/// proved costly. doc/models/playout.rst tells how it works.
class BestRPlayout : public PlayoutPolicy
{
  public:
    static TypeId GetTypeId();

    BestRPlayout();
    ~BestRPlayout() override;

    void Observe(const DelaySample& sample) override;
    Time StartSpurt() override;
    std::optional<Time> Adjust(const Time& offset) override;

    bool MustMoveAtOnce() const override
    {
        return m_atOnce;
    }

    bool FollowsRepairWait() const override
    {
        return true;
    }

  private:
    /// The least room for jitter.
    static constexpr int64_t MARGIN_NS = 20'000'000;

    /// Transits that differ by less are alike.
    static constexpr int64_t SLACK_NS = MARGIN_NS / 2;

    /// The least and the greatest of some transits.
    struct Range
    {
        int64_t least{INT64_MAX};
        int64_t most{INT64_MIN};
    };

    double GetDefaultStretchLimit() const override;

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
    /// Chooses m_bestDelay.
    void Plan();
    bool AwaitsRepairs() const;

    /// Takes a packet that has arrived into m_recent and the count of lateness.
    void TrackArrival();

    /// @return the range of the last 8 to 16 packets that have arrived
    Range GetRecent() const;

    /// @return the offset that the latest packets call for, which is GetTarget or more
    int64_t GetAim() const;

    /// @name The two ways to Adjust. They return the new offset, or @p target to keep it.
    /// @{
    int64_t Glide(int64_t target);
    int64_t Jump(int64_t target);
    /// @}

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

    int64_t m_lastArrival{0};
    bool m_lastLate{false};
    bool m_lateAndSpaced{false}; ///< The packet before was late, and this one has not come with it
    int64_t m_wasted{0};         ///< Time lately spent receiving packets that were late
    int64_t m_peakLateness{0};   ///< In that time
    int64_t m_tooHighFor{0};     ///< Packets for which a lower offset has looked better
    std::array<Range, 2> m_recent{};
    int64_t m_arrivals{0};
    bool m_atOnce{false};
    int64_t m_lastWait{0}; ///< For a repair, at the last sample
};

} // namespace ns3::voip

#endif // VOIP_BEST_R_PLAYOUT_H
