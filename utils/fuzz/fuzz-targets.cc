// SPDX-License-Identifier: GPL-2.0-only

// A libFuzzer target for each parser. VOIP_FUZZ names the one to run, and without it the program
// lists them. An input must give a sound result or an InputError.

#include "../../model/capture/capture-rtp.h"
#include "../../model/capture/capture-sdp.h"
#include "../../model/speech/amr-payload.h"
#include "../../model/speech/wav-length.h"

#include "ns3/simulator.h"
#include "ns3/voip-codec.h"
#include "ns3/voip-delivery-trace.h"
#include "ns3/voip-impairment.h"
#include "ns3/voip-loss-model.h"
#include "ns3/voip-network-map.h"
#include "ns3/voip-red-format.h"
#include "ns3/voip-repair-header.h"
#include "ns3/voip-rlc-header.h"
#include "ns3/voip-rtcp.h"
#include "ns3/voip-rtp-header.h"
#include "ns3/voip-schedule.h"
#include "ns3/voip-scorer.h"
#include "ns3/voip-text-file.h"
#include "ns3/voip-trace-file.h"
#include "ns3/voip-trace-replay.h"
#include "ns3/voip-ulpfec-format.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <boost/locale/encoding_utf.hpp>
#include <cstdint>
#include <cstdlib>
#include <functional>
#include <iostream>
#include <map>
#include <sstream>
#include <string>
#include <sys/mman.h>
#include <unistd.h>
#include <vector>

using namespace ns3;
using namespace ns3::voip;

namespace
{

using Target = std::function<void(ByteView)>;

void
Require(bool sound, const char* what)
{
    if (!sound)
    {
        std::cerr << "Unsound result: " << what << "\n";
        std::abort();
    }
}

/// Runs @p action, which may refuse its input.
void
Attempt(const std::function<void()>& action)
{
    try
    {
        action();
    }
    catch (const InputError& error)
    {
        Require(*error.what() != 0, "a refusal has a message");
    }
}

std::string
ToText(ByteView input)
{
    return {input.data, input.data + input.size};
}

/// @return the path of a file in memory that holds @p input
std::string
Save(ByteView input)
{
    static const int FILE_NUMBER = memfd_create("input", 0);
    Require(ftruncate(FILE_NUMBER, 0) == 0 &&
                pwrite(FILE_NUMBER, input.data, input.size, 0) == static_cast<ssize_t>(input.size),
            "the input is saved");
    return Concat("/proc/self/fd/", FILE_NUMBER);
}

void
RequireUtf8(const std::string& text)
{
    Require(boost::locale::conv::utf_to_utf<char>(text) == text, "text is UTF-8");
}

void
CheckStream(const TraceStream& stream)
{
    const auto& samples = stream.trace.samples;
    const auto bySendTime = [](const auto& a, const auto& b) { return a.sent < b.sent; };
    Require(!samples.empty() && samples[0].sent == 0, "a trace starts at 0");
    Require(std::is_sorted(samples.begin(), samples.end(), bySendTime), "send times rise");
    Require(samples.size() <= stream.received + stream.lost, "each sample is a packet");
    std::for_each(stream.trace.notes.begin(), stream.trace.notes.end(), RequireUtf8);
    std::for_each(stream.parts.begin(), stream.parts.end(), CheckStream);
}

/// @param formats each is tried; an empty one is told by the content
Target
ReadsTraces(const std::vector<std::string>& formats)
{
    return [formats](ByteView input) {
        TraceOptions options;
        options.text.interval = input.size % 4 == 0 ? "20ms" : "";
        for (const std::string& format : formats)
        {
            options.text.format = format;
            options.text.direction = format == "irtt" && input.size % 3 == 0 ? "receive" : "";
            Attempt([&] {
                for (const TraceStream& stream : ReadTraces(Save(input), options))
                {
                    CheckStream(stream);
                    TraceReplay(stream.trace, MilliSeconds(20)).GetDuration();
                }
            });
        }
    };
}

Target
ReadsMaps(const std::vector<NetworkMap::Format>& formats)
{
    return [formats](ByteView input) {
        for (const NetworkMap::Format format : formats)
        {
            Attempt([&] {
                const NetworkMap map = NetworkMap::Read(Save(input), format);
                for (const NetworkMap::Edge& edge : map.edges)
                {
                    Require(edge.a != edge.b && std::max(edge.a, edge.b) < map.sites.size(),
                            "a link joins two nodes");
                    Require(edge.seconds.value_or(0) >= 0 && edge.loss <= 1, "a link is possible");
                    RequireUtf8(map.sites[edge.a].name);
                }
                std::for_each(map.notes.begin(), map.notes.end(), RequireUtf8);
                map.FindName(map.sites.back().name);
            });
        }
    };
}

void
ReadsText(ByteView input)
{
    TextFile file(Save(input));
    for (TextFile::Line line; file.Next(line);)
    {
        RequireUtf8(line.text);
    }
}

// libpcap's own buffer would hide a read past a frame's end from the sanitizer.
void
OpensFrame(ByteView input)
{
    for (int link = CapturedFrame::ETHERNET; link <= CapturedFrame::PPP; ++link)
    {
        const auto frame = CapturedFrame::Open(static_cast<CapturedFrame::Link>(link), input);
        const ByteView& payload = frame.payload;
        Require(payload.size == 0 || (payload.data >= input.data &&
                                      payload.data + payload.size <= input.data + input.size),
                "the payload is in the frame");
        Require(frame.content != CapturedFrame::DATAGRAM || payload.size <= frame.length,
                "the payload is in the datagram");
    }
}

void
ReadsSdp(ByteView input)
{
    SdpTable table;
    table.Add(input, 0);
    const CaptureEndpoint receiver{{198, 51, 100, 2}, 18000};
    for (uint8_t type = 96; type < 128; ++type)
    {
        const auto format = table.Find({}, receiver, 0xabc, type, 1);
        Require(!format || format->clock >= TraceOptions::MIN_CLOCK, "a format has a clock");
    }
}

void
ReadsPacket(ByteView input)
{
    RtcpPacket::Parse(input);
    const auto rtp = ParseRtp(input);
    for (const ByteView payload : {input, rtp ? rtp->payload : ByteView()})
    {
        std::vector<RedBlock> blocks;
        for (size_t i = 0; ParseRed(payload, blocks) && i < std::min<size_t>(blocks.size(), 8); ++i)
        {
            blocks[i].data.Copy();
        }
        UlpFec::Parse(payload);
        RepairHeader::Parse(payload);
        RlcHeader::Parse(payload);
        CapturedRtp packet{};
        ReadPayload(payload, packet);
        std::vector<AmrPayload::Frame> frames(1 + input.size % 3);
        for (const int form : {0, 1, 2, 3})
        {
            AmrPayload(form / 2 == 1, form % 2 == 1).Unpack(payload, frames);
        }
    }
}

void
ReadsWav(ByteView input)
{
    std::string bytes = ToText(input);
    std::istringstream file(bytes);
    if (const auto length = WrongWavLength::Find(file, input.size))
    {
        length->Mend(bytes.data(), 0, bytes.size());
        std::istringstream mended(bytes);
        Require(!WrongWavLength::Find(mended, input.size), "a mended header is right");
    }
}

void
ReadsOptions(ByteView input)
{
    const std::string text = ToText(input);
    Attempt([&] { ParseTime(text); });
    Attempt([&] { ParseRate(text); });
    Attempt([&] { ParsePercent(text); });
    Attempt([&] { ParseLoss(text); });
    Attempt([&] { ParseImpairments(text); });
    Attempt([&] { CreateComponent<Codec>(text)->GetInfo(); });
    Attempt([&] { Scorer().Set("apu-table", text); });
}

const std::map<std::string, Target> TARGETS{
    {"text", ReadsText},
    {"table", ReadsTraces({""})},
    {"ping", ReadsTraces({"ping"})},
    {"fping", ReadsTraces({"fping"})},
    {"irtt", ReadsTraces({"irtt"})},
    {"irtt-json", ReadsTraces({"irtt"})},
    {"pattern", ReadsTraces({"", "pattern", "g192"})},
    {"capture", ReadsTraces({""})},
    {"frame", OpensFrame},
    {"sdp", ReadsSdp},
    {"schedule", [](ByteView input) { ReadSchedule(Save(input)); }},
    {"mahimahi", [](ByteView input) { ReadDeliveryTrace(Save(input)).Describe(); }},
    {"graphml", ReadsMaps({NetworkMap::GRAPHML})},
    {"gml", ReadsMaps({NetworkMap::GML})},
    {"edges", ReadsMaps({NetworkMap::AUTO})},
    {"brite", ReadsMaps({NetworkMap::BRITE})},
    {"routers", ReadsMaps({NetworkMap::AUTO, NetworkMap::ROCKETFUEL_LATENCIES})},
    {"wav", ReadsWav},
    {"packet", ReadsPacket},
    {"options", ReadsOptions},
};

const Target* g_target = nullptr;

} // namespace

extern "C" int
LLVMFuzzerInitialize(int*, char***)
{
    const char* name = std::getenv("VOIP_FUZZ");
    if (name == nullptr || TARGETS.count(name) == 0)
    {
        for (const auto& [known, target] : TARGETS)
        {
            std::cout << known << "\n";
        }
        std::exit(name == nullptr ? 0 : 2);
    }
    g_target = &TARGETS.at(name);
    Simulator::Run(); // Until then, ns-3 keeps a list of every Time.
    return 0;
}

extern "C" int
LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    Attempt([&] { (*g_target)({data, size}); });
    return 0;
}
