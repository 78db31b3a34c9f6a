// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-playout

#ifndef VOIP_PLAYOUT_POLICY_H
#define VOIP_PLAYOUT_POLICY_H

#include "ns3/nstime.h"
#include "ns3/object.h"
#include "ns3/voip-codec.h"
#include "ns3/voip-component.h"

#include <cstdint>
#include <limits>
#include <optional>

namespace ns3::voip
{

class PlayoutPacer;

constexpr const char* DEFAULT_PLAYOUT = "best-r:wait=true";

/// @ingroup voip-playout
/// What a buffer learns when a voice packet arrives or is restored.
struct DelaySample
{
    int64_t sequence; ///< Unwrapped; a jump shows packets that are missing
    Time mediaTime;   ///< Its timestamp
    Time transit;     ///< Now, less its timestamp. Only differences mean anything.
    bool repaired;    ///< Restored rather than received
    bool first;       ///< It has just become usable; if not, it has arrived after its repair
    bool late;        ///< Its playout time has passed
    bool startsSpurt{false};
    Time offset{}; ///< At which its talk-spurt is being played, unless it starts one
};

/// @ingroup voip-playout
/// Decides how long a playout buffer waits. A packet plays at its timestamp plus an offset, which
/// is on the scale of DelaySample::transit.
///
/// In a pause the offset changes for free. In a talk-spurt the buffer moves in one of two ways:
///
/// - If the attribute Stretch is 0, at once. A rise leaves a gap and a fall skips packets, and each
///   packet time or part of one counts against the score as a missed packet.
/// - Otherwise by playing speech slower or faster until it is there. It leaves a gap only to wait
///   for a packet that is late now, and would be in time at the new offset.
class PlayoutPolicy : public Object, public Validated
{
  public:
    /// The buffer holds no packet longer than this, whatever the offset.
    static constexpr int64_t MAX_WAIT_SECONDS = 15;

    /// The highest value of Stretch.
    static constexpr double MAX_STRETCH = 0.5;

    /// A buffer that stretches waits for a late packet in steps of this, as a sound card does.
    static constexpr int64_t GAP_STEP_NS = 10'000'000;

    static TypeId GetTypeId();

    /// @return the part of its length by which a packet may be played longer or shorter
    double GetStretchLimit() const;

    /// Comes before any sample.
    void SetCodec(const CodecInfo& codec)
    {
        m_codec = codec;
    }

    /// @param wait the longest that the scheme in use takes to restore a packet
    void SetRepairWait(const Time& wait)
    {
        m_repairWait = wait;
    }

    /// @param delay the network's one-way delay, once the receiver has measured it
    void SetNetworkDelay(const Time& delay)
    {
        m_networkDelay = delay;
    }

    virtual void Observe(const DelaySample& sample) = 0;

    /// Called when the first packet of a talk-spurt has been observed. The buffer raises an offset
    /// that would overlap the talk-spurt before.
    /// @return the talk-spurt's offset
    virtual Time StartSpurt() = 0;

    /// Called after every other sample of the newest talk-spurt. A rise can save that packet.
    /// @param offset where the buffer is, or is on its way to if it stretches
    /// @return the offset for all of the talk-spurt that has not been played, if it is to change
    virtual std::optional<Time> Adjust(const Time& offset)
    {
        return std::nullopt;
    }

    /// Called by a buffer that stretches, when Adjust has given an offset.
    /// @return whether to go there by a gap or a skip all the same
    virtual bool MustMoveAtOnce() const
    {
        return false;
    }

    /// @return null, unless the policy times each packet itself. The buffer then calls Observe and
    ///         the pacer, but neither StartSpurt nor Adjust.
    virtual PlayoutPacer* GetPacer()
    {
        return nullptr;
    }

    /// @return whether it makes room when SetRepairWait changes in mid-call
    virtual bool FollowsRepairWait() const
    {
        return false;
    }

    /// @return whether the delay can change during a call, which RTCP reports
    virtual bool IsAdaptive() const
    {
        return true;
    }

    /// @return how far into the future the buffer looks. If that is not zero, the policy is only
    ///         a bound: each talk-spurt is played late enough for its slowest packet.
    virtual Time GetLookAhead() const
    {
        return Time(0);
    }

  protected:
    /// @return the limit if Stretch is unset
    virtual double GetDefaultStretchLimit() const
    {
        return 0;
    }

    const CodecInfo& GetCodec() const
    {
        return m_codec;
    }

    const Time& GetRepairWait() const
    {
        return m_repairWait;
    }

    const std::optional<Time>& GetNetworkDelay() const
    {
        return m_networkDelay;
    }

  private:
    CodecInfo m_codec;
    Time m_repairWait;
    std::optional<Time> m_networkDelay;
    double m_stretch{std::numeric_limits<double>::quiet_NaN()};
};

} // namespace ns3::voip

#endif // VOIP_PLAYOUT_POLICY_H
