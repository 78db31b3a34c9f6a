// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_CAPTURE_TIMING_H
#define VOIP_CAPTURE_TIMING_H

// Telling the path's delay from what the sender's timestamps add to it. Times are in seconds.

#include "capture-rtp.h"

#include <cstdint>
#include <string>
#include <vector>

namespace ns3::voip
{

/// The first copy of a media packet.
struct RtpArrival
{
    const CapturedRtp* packet;
    int64_t missing;   ///< Numbers that never came, since the media packet before
    int64_t enclosed;  ///< Those of them that lie between two telephone events or the like
    double transit{0}; ///< Arrival less timestamp, restarts included
    double elapsed{0}; ///< On the sender's clock, which stands still over a restart
    double sent{0};
    double delay{0};
};

using RtpArrivals = std::vector<RtpArrival>;

/// Sets the send times and the delays, whose least is 0, and the drift and notes of @p stream.
/// @param mend whether to take out drift and small steps too, and not only restarts
/// @return the drift that was taken out, as delay gained in a second
double SetTimes(RtpArrivals& arrivals, bool mend, TraceStream& stream);

/// @return such as "247ms", without a sign
std::string FormatRoughly(double seconds);

/// The straight line under the delays. Drift makes one; so does a queue, but seldom from the
/// first packet to the last.
struct DelayFloor
{
    /// No quartz clock is further off than this.
    static constexpr double QUARTZ = 300e-6;

    /// The slowest and the fastest clock that count as drift, as delay gained in a second.
    static constexpr double MAX_SLOWNESS = 0.02;
    static constexpr double MAX_FASTNESS = 0.1;

    /// @param removed the slope that has been taken out of the delays already
    static DelayFloor Fit(const RtpArrivals& arrivals, double removed);

    /// @return whether the line is the doing of the sender's clock, and not of a queue
    bool IsDrift(const TraceStream& stream) const;

    /// Says in @p stream what the line is taken for, and sets its drift if that is taken out.
    void Note(bool mend, TraceStream& stream) const;

    double slope{0};      ///< With what was removed
    double change{0};     ///< Along the line, from the first packet to the last
    double endRise{0};    ///< From the least delay of the first sixteenth to that of the last
    bool straight{false}; ///< The delays keep coming back to it, and it is clearly not level
    bool paced{false};    ///< They all lie on it, as when a link sends its backlog
};

} // namespace ns3::voip

#endif // VOIP_CAPTURE_TIMING_H
