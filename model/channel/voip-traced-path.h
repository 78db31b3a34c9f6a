// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-channel

#ifndef VOIP_TRACED_PATH_H
#define VOIP_TRACED_PATH_H

#include "voip-path-conditions.h"
#include "voip-trace-replay.h"

#include <cstdint>
#include <map>
#include <memory>

namespace ns3::voip
{

/**
 * @ingroup voip-channel
 * Replays a trace, to each call from its first packet.
 *
 * A voice packet takes the next unused sample that was sent at about its time. Any other packet
 * of a call, and one that finds no such sample, has its fate drawn as TraceReplay::GetLossChance
 * says. Packets of no call count as the voice of one more call, which starts at time zero.
 */
class TracedPath : public PathConditions
{
  public:
    static TypeId GetTypeId();

    explicit TracedPath(std::shared_ptr<const TraceReplay> replay);

  private:
    /// Times are in ns.
    struct Flow
    {
        /// Moves past the next sample, which was met at @p time.
        void Pass(bool lost, int64_t time);

        int64_t origin{0};
        uint64_t next{0};
        int64_t passed{0};   ///< When the sample before the next was met
        uint64_t history{0}; ///< Fates of the samples and the voice
        uint64_t branch{0};  ///< The same, and then those of the other packets since
    };

    bool DoApply(Transit& transit) override;
    Flow& GetFlow(const Transit& transit);

    /// @return the delay at @p time, on the line between the last sample and the next
    int64_t Interpolate(const Flow& flow, int64_t time) const;

    std::shared_ptr<const TraceReplay> m_replay;
    int64_t m_slack{0}; ///< How far from its own time a sample may be used
    std::map<uint32_t, Flow> m_flows;
    Flow m_untagged;
};

} // namespace ns3::voip

#endif // VOIP_TRACED_PATH_H
