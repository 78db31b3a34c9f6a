// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_IRTT_RUN_H
#define VOIP_IRTT_RUN_H

#include "probe-log.h"

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ns3::voip
{

/// One run of irtt, from its text or its JSON, as one direction met it. Times are in nanoseconds.
class IrttRun
{
  public:
    /// The way on which a probe was lost.
    enum Loss
    {
        NOT_LOST,
        ON_THE_WAY_OUT,
        ON_THE_WAY_BACK,
        EITHER_WAY,
    };

    struct Probe
    {
        int64_t sequence{0};
        Loss loss{NOT_LOST};
        std::optional<int64_t> sent;
        std::optional<int64_t> roundTrip;
        std::optional<int64_t> out; ///< These two rest on the server's clock too
        std::optional<int64_t> back;
    };

    /// @param direction send (also if empty), receive or both
    explicit IrttRun(const std::string& direction);

    /// @param prefix as in ProbeLog::AddReply
    void Add(const Probe& probe, std::string_view prefix, uint64_t line);

    Trace ToTrace(int64_t interval) &&;

    ProbeLog log;
    std::optional<int64_t> serverReceived; ///< From the text's summary

  private:
    void NoteDelays();
    void NoteLosses();

    Loss m_way;                   ///< The one that is wanted, or EITHER_WAY for both
    std::optional<bool> m_oneWay; ///< Whether the replies have one-way delays, once one has come
    int64_t m_leastRoundTrip{INT64_MAX};
    int64_t m_leastOut{INT64_MAX};
    int64_t m_leastBack{INT64_MAX};
    std::vector<size_t> m_otherWay; ///< The rows of the probes that were lost there
    size_t m_eitherWay{0};
};

} // namespace ns3::voip

#endif // VOIP_IRTT_RUN_H
