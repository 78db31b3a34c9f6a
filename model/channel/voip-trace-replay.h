// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-channel

#ifndef VOIP_TRACE_REPLAY_H
#define VOIP_TRACE_REPLAY_H

#include "ns3/nstime.h"
#include "ns3/voip-trace.h"

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace ns3::voip
{

/// @ingroup voip-channel
/// A trace made ready to stand for a path. It repeats for ever, so any index names a sample.
class TraceReplay
{
  public:
    /// @param packetTime spaces the samples of a trace that has no send times
    /// @throws InputError if the trace is empty, or its packets are under 10 us apart on average
    TraceReplay(Trace trace, const Time& packetTime);

    /// @return the time after which the trace repeats
    Time GetDuration() const;

    /// @return the usual time between two samples, to half a millisecond
    Time GetInterval() const;

    /// @return nothing if the trace has no delays
    std::optional<Time> GetLeastDelay() const;

    /// @return the trace's own notes, and what was assumed here
    const std::vector<std::string>& GetNotes() const;

    /// @return the send time in ns
    int64_t GetSent(uint64_t index) const;

    /// @return the delay in ns; for a lost packet, that of the last one to arrive
    int64_t GetDelay(uint64_t index) const;

    bool IsLost(uint64_t index) const;

    /// @param index the sample before a packet that the trace never had
    /// @param history the fates before that packet, the latest in bit 0; 1 is lost
    /// @return how often the trace lost a packet after a like history, or 1 inside an outage
    double GetLossChance(uint64_t index, uint64_t history) const;

  private:
    /// 0 to 64 falls into this many classes by its number of binary digits.
    static constexpr size_t CLASSES = 8;

    struct Count
    {
        uint32_t packets{0};
        uint32_t lost{0};
    };

    void FindInterval(const Time& packetTime);
    void FillDelays();
    void FindOutages();
    void CountLosses();

    Trace m_trace; ///< A lost sample holds the complement of the delay that stands in for it
    int64_t m_interval{0};
    int64_t m_period{0};
    std::optional<Time> m_leastDelay;
    std::vector<bool> m_outageAfter;
    std::array<Count, CLASSES> m_byRun{};
    std::array<std::array<Count, CLASSES>, CLASSES> m_byRunAndDensity{};
};

} // namespace ns3::voip

#endif // VOIP_TRACE_REPLAY_H
