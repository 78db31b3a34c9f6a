// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_PLAYOUT_POLICY_H
#define VOIP_PLAYOUT_POLICY_H

#include "ns3/nstime.h"
#include "ns3/object.h"
#include "ns3/voip-component.h"

namespace ns3::voip
{

/// What a buffer learns from a voice packet when it becomes usable.
struct DelaySample
{
    Time transit; ///< Now, less the packet's timestamp. Only differences mean anything.
    bool repaired;
};

/// Decides how long a playout buffer waits. A packet plays at its timestamp plus the offset.
class PlayoutPolicy : public Object, public Validated
{
  public:
    static TypeId GetTypeId();

    /// @param wait the longest that the session's scheme takes to restore a packet
    void SetRepairWait(const Time& wait)
    {
        m_repairWait = wait;
    }

    virtual void Observe(const DelaySample& sample) = 0;

    /// @return the offset, on the scale of DelaySample::transit. Called after a first sample.
    virtual Time GetOffset() const = 0;

  protected:
    Time GetRepairWait() const
    {
        return m_repairWait;
    }

  private:
    Time m_repairWait;
};

} // namespace ns3::voip

#endif // VOIP_PLAYOUT_POLICY_H
