// SPDX-License-Identifier: GPL-2.0-only

#include "call-log.h"

#include <cmath>
#include <optional>
#include <string>

namespace ns3::voip
{

namespace
{

using Fate = CallLedger::Fate;

std::string
NameFate(const CallLedger::Entry& entry)
{
    if (entry.packet.kind != PacketKind::VOICE)
    {
        return entry.transit < 0 ? "lost" : "received";
    }
    switch (entry.fate)
    {
    case Fate::ON_TIME:
        return "on-time";
    case Fate::RECOVERED:
        return "recovered";
    case Fate::LATE:
        return "late";
    case Fate::SKIPPED:
        return "skipped";
    default:
        return "lost";
    }
}

} // namespace

void
CallLog::Add(CallLedger::Iterator first, CallLedger::Iterator last, CallResult& result)
{
    for (auto entry = first; entry != last && (keepSpurts || keepPackets); ++entry)
    {
        const auto known = [](bool has, int64_t time) {
            return has ? std::optional(NanoSeconds(time)) : std::nullopt;
        };
        const int64_t wait = entry->wait - entry->packet.heldNs;
        if (keepPackets)
        {
            result.packets.push_back({result.call,
                                      entry->packet,
                                      NanoSeconds(entry->sent),
                                      known(entry->transit >= 0, entry->transit),
                                      known(entry->IsPlayed(), wait),
                                      NameFate(*entry),
                                      entry->gaps,
                                      NanoSeconds(entry->stretch)});
        }
        if (!keepSpurts || entry->packet.kind != PacketKind::VOICE)
        {
            continue;
        }
        if (result.spurts.empty() || entry->pause > 0)
        {
            result.spurts.emplace_back();
            result.spurts.back().call = result.call;
            result.spurts.back().start = NanoSeconds(entry->sent);
            waits = 0;
        }

        SpurtResult& spurt = result.spurts.back();
        ++spurt.voiceSent;
        spurt.networkLost += entry->transit < 0 ? 1 : 0;
        spurt.voiceRecovered += entry->fate == Fate::RECOVERED ? 1 : 0;
        spurt.voiceLate += entry->IsLate() ? 1 : 0;
        spurt.voiceLost += entry->IsPlayed() || entry->IsLate() ? 0 : 1;
        spurt.playoutGaps += entry->gaps;
        if (entry->IsPlayed())
        {
            waits += static_cast<double>(wait);
            spurt.playoutDelay = NanoSeconds(std::llround(
                waits / static_cast<double>(spurt.voiceSent - spurt.voiceLate - spurt.voiceLost)));
        }
    }
}

} // namespace ns3::voip
