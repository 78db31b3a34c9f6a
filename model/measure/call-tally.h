// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_CALL_TALLY_H
#define VOIP_CALL_TALLY_H

#include "call-ledger.h"
#include "voip-call-result.h"

#include <cmath>
#include <cstdint>
#include <vector>

namespace ns3::voip
{

/// What the figures of every stretch of one call are worked out with.
struct CallRules
{
    std::vector<CodecInfo> modes; ///< Each that the call has used
    Scorer scorer;
    uint32_t overhead{0}; ///< Bytes of IP and UDP header on each packet
    Time listenerDelay;
};

/// Sums up ledger entries, in their order of sending, in constant memory.
class CallTally
{
  public:
    CallTally(const Time& packetTime, uint32_t gmin)
        : m_heard(packetTime, gmin)
    {
    }

    void Add(CallLedger::Iterator first, CallLedger::Iterator last);

    /// @param bytes at the IP layer
    void AddRtcp(uint64_t bytes)
    {
        m_rtcpBytes += bytes;
    }

    /// @param duration the time in which the packets were sent
    /// @param ceiling the most that R may be, should there be an outage
    Measures Measure(const CallRules& rules, const Time& duration, double ceiling = HUGE_VAL) const;

  private:
    /// Of times in nanoseconds.
    struct Mean
    {
        void Add(int64_t value)
        {
            sum += static_cast<double>(value);
            ++count;
        }

        Time Get() const;

        double sum{0};
        uint64_t count{0};
    };

    /// Voice packets in one mode.
    struct ModeCount
    {
        uint64_t sent{0};
        uint64_t inBand{0}; ///< Played from a copy
    };

    /// @return the first of @p modes, with Ie and Bpl averaged over the voice packets, and with the
    /// harm of the copies played
    CodecInfo Blend(const std::vector<CodecInfo>& modes) const;

    std::vector<ModeCount> m_modes;
    LossRuns m_network;
    HeardSpeech m_heard; ///< Each voice packet's slot, and each slot of a gap
    uint64_t m_bytes{0};
    uint64_t m_rtcpBytes{0};
    uint64_t m_resent{0};
    uint64_t m_recovered{0};
    uint64_t m_late{0};
    uint64_t m_gaps{0};
    uint64_t m_skips{0};
    int64_t m_moved{0};     ///< Nanoseconds by which gaps and skips have put the speech back
    int64_t m_stretched{0}; ///< The same by stretching
    Mean m_transit;
    Mean m_jitter;
    Mean m_wait;
    int64_t m_maxJitter{0};
};

} // namespace ns3::voip

#endif // VOIP_CALL_TALLY_H
