// SPDX-License-Identifier: GPL-2.0-only

// Hands a file of RTP packets to a Receiver, and writes the voice packets that it plays. Both files
// have a 16-bit length before each packet (RFC 4571), as GStreamer's rtpstreampay writes them.

#include "ns3/command-line.h"
#include "ns3/node.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-receiver.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <fstream>
#include <ios>
#include <iostream>
#include <optional>
#include <sstream>
#include <string>

using namespace ns3;
using namespace ns3::voip;

namespace
{

struct Output
{
    void Play(const VoiceFrame& frame)
    {
        Bytes packet;
        WriteRtp(frame.header, frame.payload, packet);
        file << static_cast<char>(packet.size() >> 8) << static_cast<char>(packet.size())
             << std::string(packet.begin(), packet.end());
        ++played;
        restored += frame.repaired ? 1 : 0;
    }

    void Discard(Ptr<const Packet>)
    {
        ++discarded;
    }

    std::ofstream file;
    uint32_t played{0};
    uint32_t restored{0};
    uint32_t discarded{0};
};

/// The file has no times, so a packet arrives at the latest timestamp so far.
void
ScheduleArrivals(const std::string& path, uint32_t clockRate, const Ptr<Receiver>& receiver)
{
    std::ifstream file(path, std::ios::binary);
    if (!file)
    {
        Reject("cannot read '", path, "'");
    }
    std::ostringstream contents;
    contents << file.rdbuf();
    const std::string text = contents.str();
    const Bytes bytes(text.begin(), text.end());
    std::optional<uint32_t> first;
    int32_t ticks = 0;
    for (ByteView rest = bytes; rest.size > 0;)
    {
        const size_t size = rest.size < 2 ? 0 : Read16(rest.data);
        const auto rtp = size + 2 <= rest.size ? ParseRtp({rest.data + 2, size}) : std::nullopt;
        if (!rtp)
        {
            Reject("'", path, "' has no length and RTP packet at byte ", bytes.size() - rest.size);
        }
        first = first.value_or(rtp->header.timestamp);
        ticks = std::max(ticks, static_cast<int32_t>(rtp->header.timestamp - *first));
        Simulator::Schedule(Seconds(1 + static_cast<double>(ticks) / clockRate),
                            &Receiver::Receive,
                            receiver,
                            Create<Packet>(rtp->whole.data, static_cast<uint32_t>(size)));
        rest = rest.From(size + 2);
    }
}

} // namespace

int
main(int argc, char* argv[])
{
    std::string in;
    std::string out;
    std::string codecName = "g711";
    bool sharedSequence = false;
    CommandLine command;
    command.AddValue("in", "The packets that arrive, with the SSRCs of call 0", in);
    command.AddValue("out", "The voice packets that are played", out);
    command.AddValue("codec", "The codec and its packet time", codecName);
    command.AddValue("shared-sequence", "Parity is numbered among the voice", sharedSequence);
    command.Parse(argc, argv);

    Output output;
    int status = 0;
    try
    {
        const auto codec = CreateComponent<Codec>(codecName);
        const auto receiver = CreateObject<Receiver>();
        receiver->SetAttribute("Port", UintegerValue(0));
        receiver->SetAttribute("Codec", PointerValue(codec));
        receiver->SetAttribute("Playout",
                               PointerValue(CreateComponent<PlayoutPolicy>("fixed:buffer=2s")));
        if (sharedSequence)
        {
            receiver->ExpectSharedSequence();
        }
        receiver->TraceConnectWithoutContext("Played", MakeCallback(&Output::Play, &output));
        receiver->TraceConnectWithoutContext("Discarded", MakeCallback(&Output::Discard, &output));
        CreateObject<Node>()->AddApplication(receiver);
        ScheduleArrivals(in, codec->GetInfo().clockRate, receiver);
        output.file.open(out, std::ios::binary);
        Simulator::Run();
        if (!output.file.flush())
        {
            Reject("cannot write '", out, "'");
        }
        std::cout << output.played << " played, " << output.restored << " restored, "
                  << output.discarded << " discarded\n";
    }
    catch (const InputError& error)
    {
        std::cerr << error.what() << '\n';
        status = 2;
    }
    Simulator::Destroy();
    return status;
}
