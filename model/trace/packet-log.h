// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_PACKET_LOG_H
#define VOIP_PACKET_LOG_H

#include "voip-trace.h"

#include "ns3/voip-text-file.h"

#include <cstdint>
#include <limits>
#include <vector>

namespace ns3::voip
{

/// What a table or a ping log says about packets, before it is put in order. Times are in ns.
struct PacketLog
{
    static constexpr int64_t NONE = std::numeric_limits<int64_t>::min();

    /// The most packets that one gap in the sequence numbers may hold.
    static constexpr int64_t MAX_GAP = 100'000;

    struct Row
    {
        int64_t sequence{0};
        int64_t sent{NONE};
        int64_t delay{NONE}; ///< NONE if lost; negative if the clocks disagree
        uint64_t line{0};
    };

    void Add(const Row& row);

    /// Makes 16-bit or 32-bit sequence numbers count on past their wrap, in the order of the rows.
    void Unwrap();

    /// By sequence number, and otherwise as they were.
    void Sort();

    /// Sorts the rows, merges duplicates and fills the gaps with losses.
    /// @param interval between packets if no row has a send time; 0 if not known
    Trace ToTrace(int64_t interval) &&;

    std::vector<Row> rows;
    int64_t slack{0};             ///< How far rounding can make a send time go back
    int64_t grain{1'000'000'000}; ///< What the last digit of the send times may count
    Trace trace;                  ///< Its notes and kind of delay; the samples come from ToTrace
};

/// Throws an InputError if a trace of @p packets would be too long.
void RequireTraceSize(size_t packets);

/// The same for a log that has a line for each packet, before any is read.
void RequireTraceLines(TextFile& file);

/// Sends the packets of @p trace @p interval apart, or if that is 0 marks it as untimed.
void SpaceEvenly(Trace& trace, int64_t interval);

} // namespace ns3::voip

#endif // VOIP_PACKET_LOG_H
