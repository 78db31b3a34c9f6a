// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_LINK_AQM_H
#define VOIP_LINK_AQM_H

#include "ns3/data-rate.h"
#include "ns3/net-device.h"
#include "ns3/queue-disc.h"

#include <cstdint>
#include <string>

namespace ns3::voip
{

/// The active queue management at one end of a wired link: its parameters, and whether it has any
/// effect.
class LinkAqm
{
  public:
    enum Kind
    {
        CODEL,
        FQ_CODEL,
        RED,
        PIE,
    };

    struct Drops
    {
        uint64_t early;    ///< Dropped or marked by the AQM's own rule
        uint64_t overflow; ///< Dropped because the queue was full
    };

    /// Puts a queue disc on @p device.
    /// @throws InputError if RED is given thresholds in the wrong order
    LinkAqm(Ptr<NetDevice> device, Kind kind, DataRate rate, const Time& delay, QueueSize queue);

    /// @return the number of random streams used
    int64_t AssignStreams(int64_t stream);

    /// @return "aqm=codel"
    std::string GetName() const;

    /// @return why it drops nothing before its queue is full, even of the largest packets, and
    ///         what would mend that; or else nothing
    std::string ExplainIdleness() const;

    /// @return those so far
    Drops CountDrops() const;

  private:
    void TuneRed(const Time& delay);
    bool CountsBytes() const;

    /// @return the delay that it lets pass, or zero if it does not go by delay
    Time GetTarget() const;

    /// @return the shortest queue, in the queue's unit, in which it ever drops early
    double GetShortestQueue() const;

    Kind m_kind;
    DataRate m_rate;
    QueueSize m_queue;
    Ptr<QueueDisc> m_disc;
};

} // namespace ns3::voip

#endif // VOIP_LINK_AQM_H
