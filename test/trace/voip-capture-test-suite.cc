// SPDX-License-Identifier: GPL-2.0-only

#include "../voip-test.h"
#include "voip-test-capture.h"

#include "ns3/voip-text.h"
#include "ns3/voip-trace-file.h"

#include <algorithm>
#include <cstdint>
#include <fstream>
#include <ios>
#include <random>
#include <string>
#include <vector>

namespace ns3::voip::tests::capture_suite
{

Suite g_suite("voip-capture");

using Call = std::vector<Datagram>;

std::string
Save(const std::string& path, const Bytes& bytes)
{
    std::remove(path.c_str()); // Some file systems wait for the disk when a file is overwritten.
    std::ofstream(path, std::ios::binary)
        .write(reinterpret_cast<const char*>(bytes.data()),
               static_cast<std::streamsize>(bytes.size()));
    return path;
}

/// The name must not matter.
#define SAVE(bytes) Save(CreateTempDirFilename("capture.txt"), bytes)

/// @return packets of 20 ms with no jitter
Call
Steady(int64_t count, int64_t micros = 0, int64_t sequence = 65500, int64_t timestamp = -8000)
{
    Call call;
    for (int64_t i = 0; i < count; ++i)
    {
        call.push_back(Rtp(micros + 20000 * i, sequence + i, timestamp + 160 * i));
    }
    return call;
}

#ifdef VOIP_HAVE_PCAP

constexpr int64_t MS = 1000000;

std::string
Summarize(const TraceStream& stream)
{
    const auto delays = GetSortedDelays(stream.trace);
    return Concat(stream.received,
                  " came, ",
                  stream.lost,
                  " lost; trace of ",
                  delays.size(),
                  "+",
                  stream.trace.samples.size() - delays.size(),
                  " over ",
                  stream.trace.samples.back().sent / MS,
                  " ms, delay to ",
                  delays.back() / MS,
                  " ms");
}

#define EXPECT_READ(call, summary)                                                                 \
    NS_TEST_EXPECT_MSG_EQ(Summarize(ReadTrace(SAVE(ToCapture(call)))), summary, "")

std::vector<CaptureFormat>
GetFormats()
{
    return {{},
            {1, Bytes(12) + Bytes{8, 0}},
            {1, Bytes(12) + Bytes{0x88, 0xa8, 0, 1, 0x81, 0, 0, 2, 0x86, 0xdd}, true, true},
            {1, Bytes(12) + Bytes{0x88, 0x64, 0x11, 0, 0, 1, 0, 0, 0, 0x21}},
            {1, Bytes(12) + Bytes{8, 0}, false, false, 54},
            {113, Bytes(14) + Bytes{8, 0}, false, true},
            {276, Bytes{0x86, 0xdd} + Bytes(18), true},
            {0, {2, 0, 0, 0}},
            {229, {}, true},
            {9, {0, 0x57}, true},
            {9, {0xff, 3, 0, 0x21}}};
}

VOIP_TEST(ReadsEveryLinkLayer)
{
    // Both counters wrap. One packet is overtaken, one comes twice, and two are lost.
    Call call = Steady(100);
    call[10].micros += 50000;
    call.push_back({call[20].micros + 7000, call[20].payload});
    call.erase(call.begin() + 35, call.begin() + 37);
    for (const CaptureFormat& format : GetFormats())
    {
        const TraceStream stream = ReadTrace(SAVE(ToCapture(call, format)));
        NS_TEST_EXPECT_MSG_EQ(Summarize(stream),
                              "98 came, 2 lost; trace of 98+2 over 1980 ms, delay to 50 ms",
                              format.linkType);
        NS_TEST_EXPECT_MSG_EQ(stream.rtp->source,
                              (format.ipv6 ? "[2001:db8::1]:5004" : "192.0.2.1:5004"),
                              "");
        NS_TEST_EXPECT_MSG_EQ(stream.duplicates, 1, "");
        NS_TEST_EXPECT_MSG_EQ(stream.reordered, 1, "");
        NS_TEST_EXPECT_MSG_EQ(stream.trace.samples[36].sent, 720 * MS, "a lost packet's time");
        NS_TEST_EXPECT_MSG_EQ(stream.trace.delays, Trace::RELATIVE, "");
        NS_TEST_EXPECT_MSG_EQ_TOL(stream.maxJitterMs, 50.0 / 16 * (2 - 1.0 / 16), 1e-5, "RFC 3550");
    }
    VOIP_EXPECT_ERROR(ReadTrace(SAVE(ToCapture(call, {105}))), "link type IEEE802_11");
}

VOIP_TEST(RestartsAreNeitherLossNorDelay)
{
    const std::string clean = "400 came, 0 lost; trace of 400+0 over 7980 ms, delay to 0 ms";
    const Call first = Steady(200, 0, 1000, 0);
    for (const int64_t sequence : {1200, 1300, 3000, 30000, 60000, 1000})
    {
        for (const int64_t timestamp : {32000, 0, 80000, 900000000, -900000000})
        {
            if (sequence != 1300 || timestamp != 80000) // That could be a queue that was flushed.
            {
                NS_TEST_EXPECT_MSG_EQ(Summarize(ReadTrace(SAVE(ToCapture(
                                          first + Steady(200, 4000000, sequence, timestamp))))),
                                      clean,
                                      sequence << " " << timestamp);
            }
        }
    }
    EXPECT_READ(first + Steady(200, 4000000, 1150, 32000), clean);
    // On hold for 20 s, with the timestamps standing still.
    EXPECT_READ(first + Steady(200, 24000000, 1200, 32000),
                "400 came, 0 lost; trace of 400+0 over 27980 ms, delay to 0 ms");
}

VOIP_TEST(OutagesAndSpikesAreReal)
{
    for (const int64_t lost : {50, 5000, 40000})
    {
        const int64_t next = 100 + lost;
        EXPECT_READ(Steady(100, 0, 0, 0) + Steady(100, 20000 * next, next, 160 * next),
                    Concat("200 came, ",
                           lost,
                           " lost; trace of 200+",
                           lost,
                           " over ",
                           20 * (next + 99),
                           " ms, delay to 0 ms"));
    }
    for (const int64_t count : {150, 600})
    {
        Call call = Steady(count);
        for (int64_t i = 100; i < count; ++i)
        {
            call[i].micros = std::max(call[i].micros, 7000000 + i - 100);
        }
        EXPECT_READ(call,
                    Concat(count,
                           " came, 0 lost; trace of ",
                           count,
                           "+0 over ",
                           20 * (count - 1),
                           " ms, delay to 5000 ms"));
    }
}

VOIP_TEST(EventsAndComfortNoiseAreNotVoice)
{
    Call call = Steady(50, 0, 0, 0);
    for (int64_t i = 50; i < 60; ++i)
    {
        if (i != 55)
        {
            call.push_back(Rtp(20000 * i, i, 8000, 101, 4));
        }
    }
    call = call + Steady(40, 1200000, 60, 9600) + Call{Rtp(2000000, 100, 16000, 13, 1)};
    // After the silence, the talk-spurt's first packet is lost.
    call = call + Steady(10, 5020000, 102, 40160);
    EXPECT_READ(call, "110 came, 2 lost; trace of 100+1 over 5200 ms, delay to 0 ms");
    NS_TEST_EXPECT_MSG_EQ(ReadTrace(SAVE(ToCapture(call))).trace.samples[90].sent, 5000 * MS, "");
}

VOIP_TEST(InfersTheClock)
{
    for (const uint32_t clock : {8000, 16000, 32000, 44100, 48000, 90000})
    {
        // The packet time doubles, and a queue grows by 8% of the time.
        Call call;
        for (int64_t i = 0, ms = 0; i < 300; ms += ++i < 200 ? 20 : 40)
        {
            call.push_back(Rtp(1080 * ms, i, ms * clock / 1000, 96));
        }
        const std::string path = SAVE(ToCapture(call));
        const TraceStream stream = ReadTrace(path);
        NS_TEST_EXPECT_MSG_EQ(stream.rtp->clock, clock, "");
        NS_TEST_EXPECT_MSG_EQ(stream.rtp->clockInferred, true, "");
        NS_TEST_EXPECT_MSG_EQ(Summarize(stream),
                              "300 came, 0 lost; trace of 300+0 over 7980 ms, delay to 638 ms",
                              clock);
        NS_TEST_EXPECT_MSG_EQ(ReadTrace(path, {2 * clock, "", {}}).packetTime, 10 * MS, "given");
    }
}

VOIP_TEST(TellsStreamsFromOtherTraffic)
{
    Call call = Steady(80, 5);
    for (Datagram& datagram : call)
    {
        datagram.host = 2;
    }
    call = call + Steady(40);
    std::mt19937 random(1);
    for (uint32_t i = 0; i < 500; ++i)
    {
        call.push_back({i, Words({random(), random(), random(), random()})});
        call.push_back({i, Words({random() << 16 | 0x0100, 0x10000, 0, 0})}); // DNS
        call.push_back({i, Words({0x80c80006, 0xabc, 77, i})});               // RTCP
        call.push_back({i, Words({0x80000000 | i, 5, 6, 7, 8})});             // A counter
    }
    const std::string path = SAVE(ToCapture(call));
    NS_TEST_EXPECT_MSG_EQ(ReadTraces(path).size(), 2, "");
    const TraceStream longest = ReadTrace(path);
    NS_TEST_EXPECT_MSG_EQ(longest.received, 80, "");
    NS_TEST_EXPECT_MSG_NE(Join(longest.trace.notes).find("Of 2 streams"), std::string::npos, "");
    NS_TEST_EXPECT_MSG_EQ(ReadTrace(path, {{}, "0", {}}).received, 40, "");
    VOIP_EXPECT_ERROR(ReadTrace(path, {{}, "2", {}}), "no stream '2'");
    VOIP_EXPECT_ERROR(ReadTrace(path, {{}, "0xABC", {}}), "several streams");
    NS_TEST_EXPECT_MSG_EQ(ReadTrace(SAVE(ToCapture(Steady(9))), {{}, "0xabc", {}}).received, 9, "");
    VOIP_EXPECT_ERROR(ReadTrace(SAVE(ToCapture({}))), "no RTP stream");
}

/// @return a packet of another SSRC, or with the same one if @p ssrc is 0xabc
Datagram
Beside(int64_t micros, int64_t sequence, int64_t timestamp, const Bytes& payload, uint32_t ssrc = 7)
{
    Datagram datagram = Rtp(micros, sequence, timestamp, 97, 0);
    Write32(&datagram.payload[8], ssrc);
    datagram.payload = datagram.payload + payload;
    return datagram;
}

std::string
ListKinds(const std::vector<TraceStream>& streams)
{
    std::vector<std::string> kinds;
    for (const TraceStream& stream : streams)
    {
        kinds.push_back(Concat(NameStreamKind(stream.kind),
                               stream.rtp->protects ? Concat(" of ", *stream.rtp->protects) : "",
                               stream.trace.guesses.empty() ? "" : " in doubt"));
    }
    return Join(kinds);
}

VOIP_TEST(TellsRetransmissionsByTheirStructure)
{
    enum View
    {
        CLEAR,
        ENCRYPTED,
        HEADERS,
    };

    for (const View view : {CLEAR, ENCRYPTED, HEADERS})
    {
        for (const bool atSender : {false, true})
        {
            for (const bool ownPort : {false, true})
            {
                Call call;
                const Call voice = Steady(300);
                for (int64_t i = 0, resent = 0; i < 300; ++i)
                {
                    const bool lost = i % 23 == 5 || i % 23 == 6;
                    call = call + (lost && !atSender ? Call{} : Call{voice[i]});
                    Bytes payload(26, 0xee);
                    Write16(payload.data(), view == ENCRYPTED ? 30000 : 65500 + i);
                    if (lost && ++resent != 4)
                    {
                        call.push_back(Beside(20000 * i + 70000,
                                              resent,
                                              160 * i - 8000,
                                              payload,
                                              ownPort ? 0xabc : 7));
                        call.back().port += ownPort ? 2 : 0;
                    }
                }
                const std::string path =
                    SAVE(ToCapture(call, {101, {}, false, false, view == HEADERS ? 40U : 999U}));
                const auto streams = ReadTraces(path);
                NS_TEST_ASSERT_MSG_EQ(ListKinds(streams),
                                      "voice, retransmission of 0",
                                      view << " " << atSender << " " << ownPort);
                NS_TEST_EXPECT_MSG_EQ(Summarize(streams[1]),
                                      "25 came, 1 lost; trace of 25+1 over 0 ms, delay to 0 ms",
                                      "");
                NS_TEST_EXPECT_MSG_EQ(streams[0].rtp->protectedVoice, true, "");
                NS_TEST_EXPECT_MSG_EQ(ReadTrace(path, {{}, "1", {}}).trace.guesses.size(), 1, "");
            }
        }
    }
}

VOIP_TEST(ASecondVoiceIsNoRetransmission)
{
    // It is two bytes longer than the first, and has its timestamps or others.
    for (const int64_t first : {-8000, 5000000})
    {
        Call call = Steady(200);
        for (int64_t i = 0; i < 200; ++i)
        {
            call.push_back(Beside(20000 * i + 5, 9000 + i, first + 160 * i, Bytes(26, 0x55)));
        }
        NS_TEST_EXPECT_MSG_EQ(ListKinds(ReadTraces(SAVE(ToCapture(call)))),
                              (first < 0 ? "voice, voice in doubt" : "voice, voice"),
                              "");
    }
}

VOIP_TEST(TellsParityByItsStructure)
{
    // RFC 5109: 24 bytes that protect one packet.
    const Bytes parity = Words({0, 0, 24 << 16 | 24}) + Bytes{0x80, 0} + Bytes(24, 1);
    Call apart = Steady(100);
    Call flexible = Steady(100);
    Call shared;
    for (int64_t i = 0; i < 200; ++i)
    {
        apart.push_back(Beside(10000 * i + 5, i, 160 * (i / 2) - 8000, parity));
        flexible.push_back(Beside(10000 * i + 5, i, 80 * i, Words({0xabc}) + Bytes(40, 0xee)));
        flexible.back().payload[0] |= 1; // The first word is a CSRC.
        shared.push_back(i % 2 == 0 ? Rtp(10000 * i, i, 80 * i)
                                    : Beside(10000 * i, i, 80 * (i - 1), parity, 0xabc));
    }
    for (const Call& call : {apart, flexible})
    {
        const std::string path = SAVE(ToCapture(call));
        NS_TEST_EXPECT_MSG_EQ(ListKinds(ReadTraces(path)), "voice, repair of 0", "");
        NS_TEST_EXPECT_MSG_EQ(ReadTrace(path).received, 100, "not the longest, which is parity");
    }
    EXPECT_READ(shared, "200 came, 0 lost; trace of 100+0 over 1980 ms, delay to 0 ms");
    NS_TEST_EXPECT_MSG_EQ(ReadTrace(SAVE(ToCapture(shared))).packetTime, 20 * MS, "");
}

VOIP_TEST(LooksInsideRedundancy)
{
    Call red;
    Call plain; // Each of its packets would parse as one block of type 120.
    for (int64_t i = 0; i < 50; ++i)
    {
        const Bytes blocks = Words({0x84U << 24 | 240 << 10 | 20}) + Bytes{4} + Bytes(40);
        red.push_back(Beside(30000 * i, i, 240 * i, blocks));
        plain.push_back(Beside(30000 * i, i, 240 * i, Bytes(45, 120)));
    }
    const TraceStream::Rtp inside = *ReadTrace(SAVE(ToCapture(red))).rtp;
    NS_TEST_EXPECT_MSG_EQ(Concat(+inside.payloadType, " ", +inside.voiceType), "97 4", "");
    NS_TEST_EXPECT_MSG_EQ(inside.voiceSizes.at(20), 50, "");
    NS_TEST_EXPECT_MSG_EQ(inside.clockInferred, false, "");
    NS_TEST_EXPECT_MSG_EQ(+ReadTrace(SAVE(ToCapture(plain))).rtp->voiceType, 97, "");
}

VOIP_TEST(ReadsUpToACut)
{
    for (const bool ng : {false, true})
    {
        Bytes file = ToCapture(Steady(30), {101, {}, false, ng});
        file.resize(file.size() - 9);
        const TraceStream stream = ReadTrace(SAVE(file));
        NS_TEST_EXPECT_MSG_EQ(stream.received, 29, "");
        NS_TEST_EXPECT_MSG_NE(Join(stream.trace.notes).find("cut off"), std::string::npos, "");
    }
}

VOIP_TEST(SurvivesMutations)
{
    std::mt19937 random(5);
    Call call = Steady(12) + Call{Rtp(240000, 65512, -6080, 101, 4)};
    for (int64_t i = 0; i < 12; ++i)
    {
        call.push_back(Rtp(20000 * i, i, 960 * i, 96));
        call.back().host = 2;
        call.push_back(Beside(20000 * i + 9,
                              i,
                              160 * i - 8000,
                              Words({static_cast<uint64_t>(65500 + i) << 16, 0})));
    }
    size_t read = 0;
    size_t refused = 0;
    for (const CaptureFormat& format : GetFormats())
    {
        const Bytes whole = ToCapture(call, format);
        for (int round = 0; round < 150; ++round)
        {
            Bytes file = whole;
            for (size_t changes = size_t{1} << random() % 8; changes > 0; --changes)
            {
                file[12 + random() % (file.size() - 12)] = static_cast<uint8_t>(random());
            }
            file.resize(round % 5 == 0 ? 12 + random() % (file.size() - 12) : file.size());
            std::vector<TraceStream> streams;
            ++(ErrorOf([&] { streams = ReadTraces(SAVE(file)); }).empty() ? read : refused);
            for (const TraceStream& stream : streams)
            {
                const auto& samples = stream.trace.samples;
                const bool ordered =
                    std::is_sorted(samples.begin(),
                                   samples.end(),
                                   [](const auto& a, const auto& b) { return a.sent < b.sent; });
                NS_TEST_ASSERT_MSG_EQ(ordered && samples.at(0).sent == 0, true, "send times");
                NS_TEST_ASSERT_MSG_EQ(GetSortedDelays(stream.trace).at(0), 0, "least delay");
                NS_TEST_ASSERT_MSG_LT(stream.lost, 1000, "half a second cannot lose so many");
            }
        }
    }
    NS_TEST_EXPECT_MSG_GT(std::min(read, refused), 100, "both outcomes are tried");
}

#else

VOIP_TEST(NamesTheMissingPackage)
{
    VOIP_EXPECT_ERROR(ReadTrace(SAVE(ToCapture(Steady(5)))), "libpcap-dev");
}

#endif

} // namespace ns3::voip::tests::capture_suite
