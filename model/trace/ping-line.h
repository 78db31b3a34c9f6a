// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_PING_LINE_H
#define VOIP_PING_LINE_H

#include <cstdint>
#include <optional>
#include <string_view>

namespace ns3::voip
{

/// What one line of ping's output says. It is told by its shape, so that the language and anything
/// in front of it do not matter. Unix numbers its probes; Windows prints a line for each.
struct PingLine
{
    enum Kind
    {
        OTHER,
        UNIX_BANNER,
        UNIX_TITLE, ///< Of the summary
        UNIX_SUMMARY,
        HEADING, ///< An address, and a colon at the end: Windows's banner, or its summary's title
        WINDOWS_SUMMARY,
        REPLY,
        DUPLICATE,
        CUT_REPLY, ///< It has no time
        NO_REPLY,  ///< A timeout or an error, with the probe's number
        SENTENCE,  ///< With no number. Between Windows's replies, it stands for a lost probe.
    };

    /// @param text in lower case
    static PingLine Read(std::string_view text);

    Kind kind{OTHER};
    bool sure{false};                ///< Nothing but ping prints such a line
    std::optional<int64_t> sequence; ///< Of a probe; in Unix's banner and summary, of the first
    int64_t roundTrip{0};            ///< In nanoseconds
    bool bounded{false};             ///< As in time<1ms
    bool addressed{false};           ///< A sentence that names a host, as a router's error does
    std::string_view prefix;         ///< Where a reply's stamp may be
    bool needsTitle{false};          ///< It is a summary only if a summary's title stands above it
    int64_t sent{0};
    std::optional<int64_t> received;
};

} // namespace ns3::voip

#endif // VOIP_PING_LINE_H
