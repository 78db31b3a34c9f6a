// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-control

#ifndef VOIP_PATH_ESTIMATOR_H
#define VOIP_PATH_ESTIMATOR_H

#include "voip-reception-report.h"

#include "ns3/voip-rtcp.h"

#include <cstdint>
#include <deque>
#include <optional>

namespace ns3::voip
{

/// @ingroup voip-control
/// What a sender knows of its path, from RTCP alone.
class PathEstimator
{
  public:
    static constexpr size_t MAX_REPORTS = 128;

    /// Takes a receiver's packet, which has arrived at @p now.
    /// @param clockRate that of the RTP timestamps
    /// @return whether it was a new report, rather than a request or one that has been overtaken
    bool Add(const RtcpPacket& packet, const Time& now, uint32_t clockRate);

    /// @return the latest reports, the newest last
    const std::deque<ReceptionReport>& GetReports() const
    {
        return m_reports;
    }

    /// @return the network's loss over the newest @p reports. Its GetChain is the Gilbert fit.
    LossCount Pool(size_t reports) const;

    /// @return whether the last reports show loss behind a standing queue
    bool IsOverflowing() const;

    /// @return the latest round trip; zero until one is known
    Time GetRoundTrip() const;

    /// @return the longest of the last few round trips plus twice the jitter, once it is known
    std::optional<Time> GetSafeRoundTrip() const;

  private:
    std::deque<ReceptionReport> m_reports;
    std::deque<Time> m_roundTrips;
    Time m_jitter;
    Time m_leastTransit;
    RtcpPacket::PathMetrics m_totals;
    uint64_t m_newest{0}; ///< The reference time of the newest report
};

} // namespace ns3::voip

#endif // VOIP_PATH_ESTIMATOR_H
