// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_REPORT_TRIGGER_H
#define VOIP_REPORT_TRIGGER_H

#include "ns3/nstime.h"

#include <array>
#include <cstdint>

namespace ns3::voip
{

/**
 * Decides when a receiver that gives detail reports. It only says when: the sender judges what the
 * packets mean.
 *
 * - Early, when far more is lost than lately, so that the sender can protect the call.
 * - Early, when parity is arriving and the delay passes its recent peak, so that the sender can
 *   stop before a queue makes packets late. Each further report of an interval takes twice the
 *   rise.
 * - Seldom, while no parity comes and the sender has cut down its own reports. The link is then
 *   full, perhaps in both directions, so the reports are short too.
 * - Late, if the delay varies from the start. The sender first has to find out whether the link is
 *   full, and reports that cannot tell it yet would only fill it more.
 */
class ReportTrigger
{
  public:
    /// Takes each voice packet. @param skipped the sequence numbers missing just before it
    bool IsEarlyReportDue(int64_t skipped, const Time& transit);

    /// Ends an interval.
    bool IsRegularReportDue();

    /// @return whether the last interval ended on a full link, where a report should be short
    bool IsLinkFull() const
    {
        return m_full;
    }

    void NotifyParity();
    void NotifySenderReport();

  private:
    bool HasLossJumped(int64_t skipped);
    bool HasDelayJumped(int64_t transit);
    bool IsParityArriving() const;
    bool IsDelayRaised() const;
    bool MayStartOnFullLink() const;
    void NoteReport();

    /// @name Transits in nanoseconds. The level is the least of the last three, which jitter and
    /// single slow packets move little.
    /// @{
    std::array<int64_t, 3> m_transits{};
    int64_t m_level{0};
    int64_t m_lowestLevel{INT64_MAX};
    int64_t m_peakLevel{INT64_MIN}; ///< Of this interval
    int64_t m_knownLevel{0};        ///< The last interval's peak, or what has been reported since
    /// @}

    uint64_t m_arrivals{0};
    uint64_t m_rises{0}; ///< Arrivals that took longer than the one before
    uint32_t m_packetsSinceParity{UINT16_MAX};
    double m_usualLoss{0}; ///< Up to the last report

    /// @name Since the last report
    /// @{
    double m_packets{0};
    double m_lost{0};
    /// @}

    /// @name Early reports in this interval
    /// @{
    uint32_t m_lossReports{0};
    uint32_t m_delayReports{0};
    /// @}

    uint32_t m_intervals{0};
    uint32_t m_intervalsSinceSender{0};
    uint32_t m_intervalsSkipped{0};
    bool m_full{false};
};

} // namespace ns3::voip

#endif // VOIP_REPORT_TRIGGER_H
