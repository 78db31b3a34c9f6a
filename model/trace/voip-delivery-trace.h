// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-trace

#ifndef VOIP_DELIVERY_TRACE_H
#define VOIP_DELIVERY_TRACE_H

#include <cstdint>
#include <string>
#include <vector>

namespace ns3::voip
{

/// @ingroup voip-trace
/// A link's rate over time, in Mahimahi's form: the moments at which it can deliver a full packet.
/// Such an opportunity is wasted if nothing waits for it.
struct DeliveryTrace
{
    /// Mahimahi counts a header of 4 bytes in front of each IP packet, and in each opportunity.
    static constexpr uint32_t HEADER_BYTES = 4;
    static constexpr uint32_t OPPORTUNITY_BYTES = 1500 + HEADER_BYTES;

    static constexpr size_t MAX_OPPORTUNITIES = size_t{1} << 25;
    static constexpr uint32_t MAX_MS = 7 * 86'400'000;

    struct Moment
    {
        uint32_t ms;
        uint32_t opportunities;
    };

    /// @return the time after which the trace starts again: that of its last moment
    uint32_t GetPeriodMs() const
    {
        return moments.back().ms;
    }

    /// @return in bit/s of full IP packets
    double GetMeanRate() const;

    /// @return its mean rate, longest gap, period and notes, as sentences for the user
    std::string Describe() const;

    std::vector<Moment> moments; ///< At least one, at rising times; the last is after 0
    std::vector<std::string> notes;
};

/// Reads a file with a line for each opportunity, which gives its time in ms. Throws InputError.
DeliveryTrace ReadDeliveryTrace(const std::string& path);

} // namespace ns3::voip

#endif // VOIP_DELIVERY_TRACE_H
