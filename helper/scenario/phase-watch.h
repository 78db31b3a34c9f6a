// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_PHASE_WATCH_H
#define VOIP_PHASE_WATCH_H

#include "ns3/voip-topology.h"

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace ns3::voip
{

/**
 * Finds the phase effect of Floyd and Jacobson: senders that keep a fixed step reach a full queue
 * in the same order each time, so that the same calls always find it full.
 *
 * A fair queue drops the same share of every call's voice packets at any one moment. From a queue's
 * first drop on, the watch adds up how many drops that share would give each call, and how many the
 * call had. Calls that merely talk at different times therefore do not count as unequal.
 */
class PhaseWatch
{
  public:
    /// A queue that has treated its calls very unequally.
    struct Finding
    {
        std::string link;
        std::map<uint32_t, uint64_t> drops; ///< Voice packets, for each call that has used it
    };

    /// Watches the queues of the devices of the topology's links.
    explicit PhaseWatch(const Topology& topology);
    ~PhaseWatch();

    std::vector<Finding> GetFindings() const;

  private:
    class QueueTally;

    std::vector<Ptr<QueueTally>> m_queues;
};

} // namespace ns3::voip

#endif // VOIP_PHASE_WATCH_H
