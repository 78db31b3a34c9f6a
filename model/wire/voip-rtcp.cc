// SPDX-License-Identifier: GPL-2.0-only

#include "voip-rtcp.h"

#include <algorithm>
#include <string>
#include <utility>

namespace ns3::voip
{

namespace
{

enum RtcpType : uint8_t
{
    SENDER_REPORT = 200,
    RECEIVER_REPORT = 201,
    SOURCE_DESCRIPTION = 202,
    GOODBYE = 203,
    APPLICATION = 204,
    TRANSPORT_FEEDBACK = 205,
    EXTENDED_REPORT = 207,
};

enum ExtendedBlock : uint8_t
{
    REFERENCE_TIME = 4,
    ECHO_BLOCK = 5,
    VOIP_METRICS = 7,
};

enum ApplicationSubtype : uint8_t
{
    PATH_METRICS = 0,
    REPAIR_WAIT = 1,
    PLAYING = 2,
    ARRIVALS = 3,
};

constexpr uint32_t APPLICATION_NAME = 0x56464543; // "VFEC"
constexpr uint8_t GENERIC_NACK = 1;
constexpr uint64_t NTP_1970 = 2208988800;
constexpr uint64_t BILLION = 1000000000;

/// Appends big-endian fields, each as wide as its type.
struct RtcpWriter
{
    template <typename... Fields>
    void operator()(const Fields&... fields)
    {
        (Put(static_cast<uint64_t>(fields), sizeof(Fields)), ...);
    }

    void Put(uint64_t value, size_t size)
    {
        while (size-- > 0)
        {
            bytes.push_back(static_cast<uint8_t>(value >> 8 * size));
        }
    }

    /// Writes a packet, or a block of an extended report, around what @p body writes.
    template <typename Body>
    void Enclose(uint8_t first, uint8_t second, Body body)
    {
        const size_t start = bytes.size();
        (*this)(first, second, uint16_t{0});
        body();
        Write16(&bytes[start + 2], static_cast<uint16_t>((bytes.size() - start) / 4 - 1));
    }

    Bytes bytes;
};

/// Reads such fields. Past the end it reads zeros, and fails.
struct RtcpReader
{
    template <typename... Fields>
    void operator()(Fields&... fields)
    {
        ((fields = static_cast<Fields>(Get(sizeof(Fields)))), ...);
    }

    uint64_t Get(size_t size)
    {
        const ByteView field = Take(size);
        uint64_t value = 0;
        for (size_t i = 0; i < field.size; ++i)
        {
            value = value << 8 | field.data[i];
        }
        return value;
    }

    ByteView Take(size_t size)
    {
        failed = failed || size > rest.size;
        const ByteView taken(rest.data, std::min(size, rest.size));
        rest = rest.From(taken.size);
        return taken;
    }

    /// Calls @p body with the first two bytes and the rest of each packet or block.
    template <typename Body>
    void ForEachEnclosed(Body body)
    {
        while (rest.size > 0 && !failed)
        {
            const auto first = static_cast<uint8_t>(Get(1));
            const auto second = static_cast<uint8_t>(Get(1));
            RtcpReader inner{Take(4 * Get(2))};
            body(first, second, inner);
            failed = failed || inner.failed;
        }
    }

    ByteView rest;
    bool failed{false};
};

template <typename Io, typename Metrics>
void
VisitVoipMetrics(Io& io, Metrics& m)
{
    uint8_t unavailable = RtcpPacket::VoipMetrics::UNAVAILABLE;
    uint8_t reserved = 0;
    io(m.lossRate, m.discardRate, m.burstDensity, m.gapDensity, m.burstDuration, m.gapDuration);
    io(m.roundTrip, m.endSystemDelay, unavailable, unavailable, unavailable, m.gmin);
    io(m.r, unavailable, m.mosListening, m.mosConversation, m.configuration, reserved);
    io(m.bufferNominal, m.bufferMaximum, m.bufferLimit);
}

template <typename Io, typename Metrics>
void
VisitPathMetrics(Io& io, Metrics& m)
{
    uint8_t reserved = 0;
    io(m.packets, m.lost, m.runs, m.due, m.missed, m.missedRuns);
    io(m.meanTransit, m.leastTransit, m.mostTransit, m.offset);
    io(reserved, reserved, reserved, m.followsRepairWait);
}

void
WriteReport(const RtcpPacket& packet, RtcpWriter& out)
{
    out(packet.ssrc);
    if (const auto& info = packet.sender)
    {
        out(info->ntpTime, info->timestamp, info->packets, info->octets);
    }
    if (const auto& block = packet.reception)
    {
        out(packet.peer, block->fractionLost);
        out.Put(static_cast<uint32_t>(std::clamp(block->cumulativeLost, -0x800000, 0x7fffff)), 3);
        out(block->highestSequence, block->jitter, block->lastReport, block->delaySinceLast);
    }
}

void
WriteName(const RtcpPacket& packet, RtcpWriter& out)
{
    const std::string name = std::to_string(packet.ssrc);
    out(packet.ssrc, uint8_t{1}, static_cast<uint8_t>(name.size()));
    out.bytes.insert(out.bytes.end(), name.begin(), name.end());
    out.Put(0, 4 - out.bytes.size() % 4);
}

void
WriteExtended(const RtcpPacket& packet, RtcpWriter& out)
{
    out(packet.ssrc);
    if (packet.referenceTime)
    {
        out.Enclose(REFERENCE_TIME, 0, [&] { out(*packet.referenceTime); });
    }
    if (const auto& echo = packet.echo)
    {
        out.Enclose(ECHO_BLOCK, 0, [&] {
            out(packet.peer, echo->lastReport, echo->delaySinceLast);
        });
    }
    if (packet.voip)
    {
        out.Enclose(VOIP_METRICS, 0, [&] {
            out(packet.peer);
            VisitVoipMetrics(out, *packet.voip);
        });
    }
}

void
WriteRequests(const RtcpPacket& packet, RtcpWriter& out)
{
    out(packet.ssrc, packet.peer);
    for (auto next = packet.requests.begin(); next != packet.requests.end();)
    {
        const uint16_t first = *next++;
        uint16_t mask = 0;
        for (; next != packet.requests.end() && static_cast<uint16_t>(*next - first - 1) < 16;
             ++next)
        {
            mask |= 1 << static_cast<uint16_t>(*next - first - 1);
        }
        out(first, mask);
    }
}

void
WriteArrivals(const RtcpPacket::Arrivals& arrivals, RtcpWriter& out)
{
    out(arrivals.lastVoice, static_cast<uint16_t>(arrivals.transits.size()));
    out(arrivals.lastRepair, static_cast<uint16_t>(arrivals.repairs.size()));
    for (const uint16_t transit : arrivals.transits)
    {
        out(transit);
    }
    for (size_t i = 0; i < arrivals.repairs.size(); ++i)
    {
        out.Put(0, i % 8 == 0 ? 1 : 0);
        out.bytes.back() |= arrivals.repairs[i] ? 0x80 >> i % 8 : 0;
    }
    out.Put(0, (4 - out.bytes.size() % 4) % 4);
}

void
ReadArrivals(RtcpReader& in, RtcpPacket::Arrivals& arrivals)
{
    uint16_t voice = 0;
    uint16_t repairs = 0;
    in(arrivals.lastVoice, voice, arrivals.lastRepair, repairs);
    const ByteView transits = in.Take(2 * size_t{voice});
    const ByteView bits = in.Take((size_t{repairs} + 7) / 8);
    if (in.failed)
    {
        return;
    }
    arrivals.transits.resize(voice);
    for (size_t i = 0; i < voice; ++i)
    {
        arrivals.transits[i] = Read16(transits.data + 2 * i);
    }
    arrivals.repairs.resize(repairs);
    for (size_t i = 0; i < repairs; ++i)
    {
        arrivals.repairs[i] = (bits.data[i / 8] & 0x80 >> i % 8) != 0;
    }
}

void
ReadReport(RtcpReader& in, bool fromSender, uint8_t blocks, RtcpPacket& packet)
{
    in(packet.ssrc);
    if (fromSender)
    {
        auto& info = *(packet.sender = RtcpPacket::SenderInfo());
        in(info.ntpTime, info.timestamp, info.packets, info.octets);
    }
    if (blocks > 0)
    {
        auto& block = *(packet.reception = RtcpPacket::Reception());
        in(packet.peer, block.fractionLost);
        block.cumulativeLost = static_cast<int32_t>(in.Get(3) ^ 0x800000) - 0x800000;
        in(block.highestSequence, block.jitter, block.lastReport, block.delaySinceLast);
        in.Take(24 * (blocks - size_t{1}));
    }
}

void
ReadExtended(RtcpReader& in, RtcpPacket& packet)
{
    in.Take(4);
    in.ForEachEnclosed([&](uint8_t type, uint8_t, RtcpReader& block) {
        if (type == REFERENCE_TIME)
        {
            packet.referenceTime = block.Get(8);
        }
        else if (type == ECHO_BLOCK && block.rest.size > 0)
        {
            auto& echo = *(packet.echo = RtcpPacket::Echo());
            block(packet.peer, echo.lastReport, echo.delaySinceLast);
        }
        else if (type == VOIP_METRICS)
        {
            block(packet.peer);
            VisitVoipMetrics(block, *(packet.voip = RtcpPacket::VoipMetrics()));
        }
    });
}

void
ReadApplication(RtcpReader& in, uint8_t subtype, RtcpPacket& packet)
{
    in.Take(4);
    if (in.Get(4) != APPLICATION_NAME)
    {
        return;
    }
    if (subtype == PATH_METRICS)
    {
        VisitPathMetrics(in, *(packet.path = RtcpPacket::PathMetrics()));
    }
    else if (subtype == ARRIVALS)
    {
        ReadArrivals(in, *(packet.arrivals = RtcpPacket::Arrivals()));
    }
    else if (subtype == REPAIR_WAIT || subtype == PLAYING)
    {
        (subtype == PLAYING ? packet.playing : packet.repairWait) =
            static_cast<uint32_t>(in.Get(4));
    }
}

void
ReadRequests(RtcpReader& in, RtcpPacket& packet)
{
    in.Take(4);
    in(packet.peer);
    while (in.rest.size > 0)
    {
        const uint64_t first = in.Get(2);
        const uint64_t mask = in.Get(2) << 1 | 1;
        for (uint64_t i = 0; i <= 16 && packet.requests.size() < RtcpPacket::MAX_REQUESTS; ++i)
        {
            if ((mask >> i & 1) != 0)
            {
                packet.requests.push_back(static_cast<uint16_t>(first + i));
            }
        }
    }
}

} // namespace

bool
RtcpPacket::Matches(ByteView datagram)
{
    return datagram.size >= 8 && datagram.data[1] >= 192 && datagram.data[1] <= 223;
}

Bytes
RtcpPacket::Write() const
{
    constexpr uint8_t VERSION_2 = 0x80;
    RtcpWriter out;
    out.bytes.reserve(256);
    const auto application = [&](uint8_t subtype, auto body) {
        out.Enclose(VERSION_2 | subtype, APPLICATION, [&] {
            out(ssrc, APPLICATION_NAME);
            body();
        });
    };
    out.Enclose(VERSION_2 | (reception ? 1 : 0), sender ? SENDER_REPORT : RECEIVER_REPORT, [&] {
        WriteReport(*this, out);
    });
    out.Enclose(VERSION_2 | 1, SOURCE_DESCRIPTION, [&] { WriteName(*this, out); });
    if (referenceTime || echo || voip)
    {
        out.Enclose(VERSION_2, EXTENDED_REPORT, [&] { WriteExtended(*this, out); });
    }
    if (path)
    {
        application(PATH_METRICS, [&] { VisitPathMetrics(out, *path); });
    }
    if (arrivals)
    {
        application(ARRIVALS, [&] { WriteArrivals(*arrivals, out); });
    }
    if (repairWait)
    {
        application(REPAIR_WAIT, [&] { out(*repairWait); });
    }
    if (playing)
    {
        application(PLAYING, [&] { out(*playing); });
    }
    if (!requests.empty())
    {
        out.Enclose(VERSION_2 | GENERIC_NACK, TRANSPORT_FEEDBACK, [&] {
            WriteRequests(*this, out);
        });
    }
    if (bye)
    {
        out.Enclose(VERSION_2 | 1, GOODBYE, [&] { out(ssrc); });
    }
    return std::move(out.bytes);
}

std::optional<RtcpPacket>
RtcpPacket::Parse(ByteView datagram)
{
    if (!Matches(datagram) ||
        (datagram.data[1] != SENDER_REPORT && datagram.data[1] != RECEIVER_REPORT))
    {
        return std::nullopt;
    }
    RtcpPacket packet;
    RtcpReader all{datagram};
    all.ForEachEnclosed([&](uint8_t first, uint8_t type, RtcpReader& in) {
        const uint8_t count = first & 0x1f;
        const size_t padding =
            (first & 0x20) != 0 && in.rest.size > 0 ? in.rest.data[in.rest.size - 1] : 0;
        if (first >> 6 != 2 || padding > in.rest.size)
        {
            in.failed = true;
            return;
        }
        in.rest.size -= padding;
        if (type == SENDER_REPORT || type == RECEIVER_REPORT)
        {
            ReadReport(in, type == SENDER_REPORT, count, packet);
        }
        else if (type == EXTENDED_REPORT)
        {
            ReadExtended(in, packet);
        }
        else if (type == APPLICATION)
        {
            ReadApplication(in, count, packet);
        }
        else if (type == TRANSPORT_FEEDBACK && count == GENERIC_NACK)
        {
            ReadRequests(in, packet);
        }
        packet.bye = packet.bye || type == GOODBYE;
    });
    return all.failed ? std::nullopt : std::optional(std::move(packet));
}

uint64_t
ToNtp(const Time& time)
{
    const auto ns = static_cast<uint64_t>(time.GetNanoSeconds());
    return (NTP_1970 + ns / BILLION) << 32 | (ns % BILLION << 32) / BILLION;
}

uint32_t
ToRtcpDelay(const Time& delay)
{
    return static_cast<uint32_t>((ToNtp(delay) - ToNtp(Time())) >> 16);
}

std::optional<Time>
GetRoundTrip(const Time& now, uint32_t lastReport, uint32_t delaySinceLast)
{
    if (lastReport == 0)
    {
        return std::nullopt;
    }
    const auto units =
        static_cast<int32_t>(static_cast<uint32_t>(ToNtp(now) >> 16) - lastReport - delaySinceLast);
    return NanoSeconds(static_cast<uint64_t>(std::max(units, 0)) * BILLION >> 16);
}

} // namespace ns3::voip
