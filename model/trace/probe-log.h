// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_PROBE_LOG_H
#define VOIP_PROBE_LOG_H

// What the logs of ping, fping and irtt have in common. Times are in nanoseconds.

#include "packet-log.h"

#include "ns3/voip-date-time.h"
#include "ns3/voip-text-file.h"

#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ns3::voip
{

/// @return the start of @p line in lower case, as much as any of these programs prints
std::string GetProbeText(const TextFile::Line& line);

bool HasAny(std::string_view text, std::initializer_list<std::string_view> parts);

/// @return the whole number that follows the first @p key in @p text, after any spaces
std::optional<int64_t> FindCountAfter(std::string_view text, std::string_view key);

/// Numbered probes, the stamps in front of their lines, and the program's own summary.
class ProbeLog
{
  public:
    struct Summary
    {
        int64_t sent{0};
        std::optional<int64_t> received;
        uint64_t line{0};
    };

    /// @param prefix the start of the line, which may hold the time at which it was printed
    void AddReply(int64_t sequence,
                  int64_t delay,
                  int64_t roundTrip,
                  std::string_view prefix,
                  uint64_t line);

    void AddLoss(int64_t sequence, uint64_t line);

    /// @param howToStamp how to get send times, if the log has none
    Trace ToTrace(int64_t interval, const std::string& howToStamp) &&;

    PacketLog packets;
    std::optional<int64_t> first; ///< The number of the first probe, if the log shows its start
    std::optional<Summary> summary;
    bool listsEveryProbe{false}; ///< It has no numbers, and so a missing line leaves no gap
    size_t duplicates{0};

  private:
    /// @return the send time that the stamp in @p prefix gives, or PacketLog::NONE
    int64_t ReadStamp(std::string_view prefix, int64_t roundTrip);

    /// Sorts the rows, and leaves one for each probe.
    void Merge();

    /// Takes the send times away if the stamps cannot be those of the replies.
    void CheckStamps();

    void AddUnlistedLosses(int64_t replies);
    void CompareWithSummary(int64_t sent, int64_t replies);

    Timeline m_timeline;
    std::vector<int64_t> m_stamps;
    int64_t m_grain{0}; ///< What the last digit of the coarsest stamp counts
    bool m_ownStamps{
        false}; ///< They are ping -D's, and not those of a program that read its output
};

} // namespace ns3::voip

#endif // VOIP_PROBE_LOG_H
