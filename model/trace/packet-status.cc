// SPDX-License-Identifier: GPL-2.0-only

#include "packet-status.h"

#include "ns3/voip-input-error.h"
#include "ns3/voip-text.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <iterator>
#include <numeric>
#include <string_view>

namespace ns3::voip
{

std::optional<bool>
ReadStatus(const std::string& cell, bool isFlag)
{
    const std::string lower = Lower(cell);
    std::string word;
    std::copy_if(lower.begin(), lower.end(), std::back_inserter(word), [](char c) {
        return std::string_view(" _-.").find(c) == std::string_view::npos;
    });
    const auto is = [&](std::initializer_list<std::string_view> words) {
        return std::find(words.begin(), words.end(), word) != words.end();
    };
    if (is({"ok",           "success",   "successful", "succeeded", "ipsuccess", "received",
            "reply",        "echoreply", "replied",    "arrived",   "delivered", "alive",
            "reachable",    "online",    "pass",       "passed",    "good",      "noerror",
            "errorsuccess", "notlost",   "up",         "true"}) ||
        lower.rfind("ok ", 0) == 0 || (isFlag && (is({"yes", "y", "1"}) || lower == "1.0")))
    {
        return false;
    }
    // Windows numbers the ways in which a ping fails from 11001.
    if (is({"loss",
            "drop",
            "dead",
            "offline",
            "missing",
            "missed",
            "ko",
            "nok",
            "noreply",
            "noresponse",
            "noanswer",
            "notreceived",
            "unsuccessful",
            "notok",
            "down",
            "false"}) ||
        (word.size() == 5 && word >= "11001" && word <= "11050") ||
        (isFlag && is({"no", "n", "0", "00"})))
    {
        return true;
    }
    for (const char* part : {"timeout",
                             "timedout",
                             "lost",
                             "dropped",
                             "unreach",
                             "fail",
                             "error",
                             "expired",
                             "exceeded"})
    {
        if (word.find(part) != std::string::npos)
        {
            return true;
        }
    }
    return std::nullopt;
}

void
SettleZeroDelays(PacketLog& log, const std::vector<size_t>& zeros, bool roundTrips)
{
    constexpr int64_t MS = 1'000'000;
    if (zeros.empty())
    {
        return;
    }
    std::vector<int64_t> others;
    int64_t grain = MS;
    for (const PacketLog::Row& row : log.rows)
    {
        if (row.delay > 0)
        {
            others.push_back(row.delay * (roundTrips ? 2 : 1));
            grain = std::gcd(grain, others.back());
        }
    }
    const auto quartile = others.begin() + static_cast<ptrdiff_t>(others.size() / 4);
    std::nth_element(others.begin(), quartile, others.end());
    const int64_t least = others.empty() ? 0 : *std::min_element(others.begin(), quartile + 1);
    const std::string subject = Concat(roundTrips ? "Round trips" : "Delays",
                                       " of exactly 0 (",
                                       zeros.size(),
                                       ") count as ");
    // On a LAN, a round trip in whole milliseconds is often 0. One-way delays may be given above
    // the least, and then fill the range down to 0.
    if (least < (roundTrips ? 4 * grain : 2 * MS))
    {
        if (roundTrips)
        {
            log.trace.notes.push_back(subject + "replies, since others are as short.");
        }
        return;
    }
    // Windows's clock may count in steps of 16 ms.
    const bool usual = zeros.size() >= others.size() && (!roundTrips || least < 20 * MS);
    if (usual || (!roundTrips && least / (zeros.size() > 1 ? 1 : 2) <= *quartile - least))
    {
        log.trace.AddGuess(subject + "arrivals. If they are timeouts, leave those cells empty.");
        return;
    }
    for (const size_t row : zeros)
    {
        log.rows[row].delay = PacketLog::NONE;
    }
    log.trace.AddGuess(subject + "timeouts, since the next shortest is " +
                       FormatTime(NanoSeconds(least)) +
                       ". A column lost, of 0 and 1, can say otherwise.");
}

} // namespace ns3::voip
