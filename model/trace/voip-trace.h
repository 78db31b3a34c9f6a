// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-trace

#ifndef VOIP_TRACE_H
#define VOIP_TRACE_H

#include <cstdint>
#include <string>
#include <vector>

namespace ns3::voip
{

/// @ingroup voip-trace
/// What a path did to one stream of packets. Times are in nanoseconds.
struct Trace
{
    /// More than a week of 20 ms packets, in 512 MiB.
    static constexpr size_t MAX_SAMPLES = size_t{1} << 25;

    struct Sample
    {
        bool IsLost() const
        {
            return delay < 0;
        }

        int64_t sent;  ///< From the first packet; it never decreases
        int64_t delay; ///< One way, to its first arrival; negative if the packet was lost
    };

    enum Delays
    {
        ABSOLUTE,
        RELATIVE, ///< The clocks did not agree, so the least delay is given as zero
        UNKNOWN,  ///< A loss pattern: every delay is given as zero
    };

    /// Adds @p note to both `notes` and `guesses`.
    void AddGuess(const std::string& note)
    {
        notes.push_back(note);
        guesses.push_back(note);
    }

    bool IsSilent(size_t sample) const
    {
        return sample < silent.size() && silent[sample];
    }

    std::vector<Sample> samples; ///< One for each packet sent, in order of sending
    Delays delays{ABSOLUTE};
    bool timed{true};                   ///< If not, the file has no send times, and all are zero
    std::vector<std::string> notes;     ///< What was assumed or skipped, for the user
    std::vector<std::string> guesses{}; ///< Those of the notes that can move a score

    /// For each sample, whether it only describes a silence, as with DTX; empty if none does
    std::vector<bool> silent{};
};

/// @ingroup voip-trace
struct NamedTrace
{
    std::string host; ///< Empty unless the log is fping's
    Trace trace;
};

} // namespace ns3::voip

#endif // VOIP_TRACE_H
