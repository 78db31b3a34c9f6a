// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_CALL_TALLY_H
#define VOIP_CALL_TALLY_H

#include "call-ledger.h"
#include "voip-call-result.h"

#include <cstdint>
#include <vector>

namespace ns3::voip
{

/// Sums up ledger entries, in their order of sending, in constant memory.
class CallTally
{
  public:
    explicit CallTally(uint32_t gmin)
        : m_bursts(gmin)
    {
    }

    void Add(CallLedger::Iterator first, CallLedger::Iterator last);

    /// @param overhead bytes of IP and UDP header on each packet
    /// @param duration the time in which the packets were sent
    Measures Measure(const std::vector<CodecInfo>& modes,
                     const Scorer& scorer,
                     uint32_t overhead,
                     const Time& duration,
                     const Time& listenerDelay) const;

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

    /// @return the first of @p modes, with Ie and Bpl averaged over the voice packets
    CodecInfo Blend(const std::vector<CodecInfo>& modes) const;

    std::vector<uint64_t> m_modes; ///< Voice packets in each
    LossRuns m_network;
    LossRuns m_heard; ///< Each voice packet's slot, and each slot of a gap
    BurstGapCounter m_bursts;
    uint64_t m_bytes{0};
    uint64_t m_resent{0};
    uint64_t m_recovered{0};
    uint64_t m_late{0};
    uint64_t m_gaps{0};
    uint64_t m_skips{0};
    Mean m_transit;
    Mean m_jitter;
    Mean m_wait;
    int64_t m_maxJitter{0};
};

} // namespace ns3::voip

#endif // VOIP_CALL_TALLY_H
