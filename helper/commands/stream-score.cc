// SPDX-License-Identifier: GPL-2.0-only

#include "stream-score.h"

#include "stream-codec.h"
#include "trace-options.h"
#include "trace-rating.h"

#include "ns3/voip-text.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>

namespace ns3::voip
{

namespace
{

/// Notes what the score takes for granted about the receiver, where that has moved it.
void
NoteReceiver(const Arguments& arguments,
             const CodecInfo& codec,
             const TraceRating& rating,
             TraceStream& stream)
{
    Trace& trace = stream.trace;
    const bool hindsight = !arguments.Has("buffer");
    const std::string buffer = Concat("The score is without repair, for a fixed buffer of ",
                                      FormatTime(rating.buffer),
                                      " above the least delay",
                                      hindsight ? ", chosen in hindsight" : "",
                                      " (--buffer); late packets count as lost.");
    // Buffers are whole milliseconds, so the rounding of a capture's times alone asks for one.
    const bool matters = hindsight && (rating.buffer > MilliSeconds(1) || rating.late > 0);
    matters ? trace.AddGuess(buffer) : trace.notes.push_back(buffer);
    if (stream.rtp && codec.encoder && stream.rtp->opusCopies > 0.25)
    {
        trace.AddGuess("The stream has in-band copies, which the score leaves out: its speech "
                       "sounds worse than its rate says, and its listener may have lost less.");
    }
    if (!stream.rtp || rating.score.loss == 0)
    {
        return;
    }
    if (stream.rtp->protectedVoice)
    {
        trace.AddGuess("The stream has copies, parity or retransmissions, which the score leaves "
                       "out: its listener may have lost less.");
    }
    if (!arguments.Has("codec") && !arguments.Has("Bpl") && codec.GetKind() == "g711")
    {
        trace.AddGuess("The receiver is assumed to conceal losses (--codec=g711:plc=false).");
    }
}

StreamScore
ScoreOneCodec(const Arguments& arguments, TraceStream& stream)
{
    const std::string spec =
        arguments.Has("codec") ? arguments.Get("codec") : IdentifyCodec(stream);
    const CodecInfo codec =
        InContext("--codec=" + spec, [&] { return DescribeStreamCodec(spec, stream); });
    if (stream.rtp && stream.rtp->clockInferred && stream.rtp->clock != codec.clockRate)
    {
        stream.trace.AddGuess(Concat("The delays rest on an inferred clock of ",
                                     stream.rtp->clock,
                                     " Hz, but that of ",
                                     codec.name,
                                     " is ",
                                     codec.clockRate,
                                     " Hz (--clock)."));
    }
    const Time base = GetBaseDelay(arguments, stream.trace);
    std::optional<Time> buffer;
    if (arguments.Has("buffer"))
    {
        buffer = arguments.Parse("buffer", [](const std::string& text) {
            return ParseTime(text, Time(0), Seconds(10));
        });
    }
    // A text trace may come from probes, whose interval is no packet time.
    const Time packetTime = stream.rtp ? NanoSeconds(stream.packetTime) : codec.GetPacketTime();
    const TraceRating rating = RateTrace(stream.trace,
                                         codec,
                                         MakeScorer(arguments),
                                         packetTime + codec.lookAhead + base,
                                         buffer);
    NoteReceiver(arguments, codec, rating, stream);
    Record record;
    record.Add("codec", codec.name)
        .Add("base_delay_ms", ToMs(base))
        .Add("buffer_ms", ToMs(rating.buffer))
        .Add("voice_late", rating.late)
        .Add("residual_loss_pct", 100 * rating.score.loss)
        .Add("scored_loss_pct", 100 * rating.score.loss)
        .Add("burst_ratio", rating.score.burstRatio)
        .Add("mouth_to_ear_ms", ToMs(rating.score.delay))
        .Add("outage_s", ToMs(rating.outage) / 1000);
    return {record, rating.score, {}};
}

bool
HasNote(const std::vector<std::string>& notes, const std::string& note)
{
    return std::find(notes.begin(), notes.end(), note) != notes.end();
}

/// A note that only some parts have says which.
void
TakeNotesOfParts(TraceStream& stream)
{
    for (const TraceStream& part : stream.parts)
    {
        for (const std::string& note : part.trace.notes)
        {
            const bool common = std::all_of(
                stream.parts.begin(),
                stream.parts.end(),
                [&](const TraceStream& other) { return HasNote(other.trace.notes, note); });
            const bool named = common || note.rfind("Payload type", 0) == 0;
            const std::string text =
                named ? note : Concat("Payload type ", +part.rtp->voiceType, ": ", note);
            if (!HasNote(stream.trace.notes, text))
            {
                HasNote(part.trace.guesses, note) ? stream.trace.AddGuess(text)
                                                  : stream.trace.notes.push_back(text);
            }
        }
    }
}

double
GetSpeechSeconds(const TraceStream& part)
{
    const auto silent = std::count(part.trace.silent.begin(), part.trace.silent.end(), true);
    return static_cast<double>(part.trace.samples.size() - silent) *
           static_cast<double>(part.packetTime) / 1e9;
}

} // namespace

StreamScore
ScoreStream(const Arguments& arguments, TraceStream& stream)
{
    if (stream.parts.empty())
    {
        return ScoreOneCodec(arguments, stream);
    }
    double longest = 0;
    for (const TraceStream& part : stream.parts)
    {
        longest = std::max(longest, GetSpeechSeconds(part));
    }
    // The parts may be on different scales, so no mean of theirs would be a score.
    std::optional<StreamScore> worst;
    std::vector<Record> rows;
    std::vector<std::string> shown;
    for (TraceStream& part : stream.parts)
    {
        const StreamScore one = ScoreOneCodec(arguments, part);
        const double seconds = GetSpeechSeconds(part);
        const double loss =
            100.0 * static_cast<double>(part.lost) / static_cast<double>(part.received + part.lost);
        rows.push_back(Record()
                           .Add("payload_type", +part.rtp->payloadType)
                           .Add("clock_hz", part.rtp->clock)
                           .Add("start_s", static_cast<double>(part.start) / 1e9)
                           .Add("speech_s", seconds)
                           .Add("ptime_ms", ToMs(NanoSeconds(part.packetTime)))
                           .Add("packets_received", part.received)
                           .Add("packets_lost", part.lost)
                           .Add("network_loss_pct", loss)
                           .Append(one.inputs)
                           .Append(one.score.ToRecord()));
        shown.push_back(Concat(one.inputs.Get("codec").text,
                               " (type ",
                               +part.rtp->voiceType,
                               ")",
                               " for ",
                               std::round(10 * seconds) / 10,
                               "s with ",
                               std::round(10 * loss) / 10,
                               "% loss and MOS ",
                               std::round(100 * one.score.mos) / 100));
        if (seconds >= longest / 10 && (!worst || one.score.mos < worst->score.mos))
        {
            worst = one;
        }
    }
    // What a brief part lost must count too.
    TraceStream whole = stream;
    const StreamScore all = ScoreOneCodec(arguments, whole);
    const bool byPart = worst->score.mos <= all.score.mos;
    worst = byPart ? worst : all;
    stream.trace.AddGuess(Concat("The codec changes: ",
                                 Join(shown, ", then "),
                                 ". The stream has the score of ",
                                 byPart ? "its worst part, " : "all its packets as ",
                                 worst->inputs.Get("codec").text,
                                 "."));
    TakeNotesOfParts(stream);
    worst->parts = rows;
    return *worst;
}

} // namespace ns3::voip
