// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-channel

#ifndef VOIP_SCHEDULED_PATH_H
#define VOIP_SCHEDULED_PATH_H

#include "voip-path-conditions.h"

#include "ns3/voip-schedule.h"

#include <cstdint>
#include <map>
#include <memory>

namespace ns3::voip
{

/**
 * @ingroup voip-channel
 * Gives a path the loss, burst ratio and delay that a schedule has for each time.
 *
 * Each call has a Gilbert chain that steps once for each voice packet. Its other packets step a
 * branch that starts from the voice packet before them, and that the next one does not see.
 */
class ScheduledPath : public PathConditions
{
  public:
    static TypeId GetTypeId();

    /// @throws InputError if the schedule is empty, or no chain fits one of its phases
    explicit ScheduledPath(std::shared_ptr<const Schedule> schedule);

  private:
    struct Chain
    {
        double loss{-1}; ///< That of the phase in which it last stepped
        bool lost{false};
    };

    struct Flow
    {
        Chain voice;
        Chain branch;
    };

    bool DoApply(Transit& transit) override;
    bool IsLost(const Transit& transit, const Schedule::Phase& phase);

    std::shared_ptr<const Schedule> m_schedule;
    size_t m_begun{0}; ///< Phases
    std::map<uint32_t, Flow> m_flows;
    Flow m_untagged;
    OrderKeeper m_order;
};

} // namespace ns3::voip

#endif // VOIP_SCHEDULED_PATH_H
