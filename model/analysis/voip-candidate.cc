// SPDX-License-Identifier: GPL-2.0-only

#include "voip-candidate.h"

#include "ns3/voip-units.h"

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

namespace ns3::voip
{

namespace
{

struct ByteCounter : FecSink
{
    void SendVoice(const RtpFields& header, ByteView payload, BlockPosition position) override
    {
        Count(payload);
    }

    void SendRepair(uint8_t payloadType, ByteView payload, BlockPosition position) override
    {
        repair = Count(payload);
    }

    /// @return the packet's bytes
    uint32_t Count(ByteView payload)
    {
        const auto bytes = static_cast<uint32_t>(overhead + RtpHeader::SIZE + payload.size);
        total += bytes;
        largest = std::max(largest, bytes);
        ++packets;
        return bytes;
    }

    uint32_t overhead{0};
    uint32_t repair{0};
    uint32_t largest{0};
    uint32_t packets{0};
    uint64_t total{0};
};

/// @return the shortest length after which @p sent repeats
uint32_t
FindPeriod(const std::vector<uint64_t>& sent)
{
    uint32_t period = 1;
    while (period < sent.size() && !std::equal(sent.begin() + period, sent.end(), sent.begin()))
    {
        ++period;
    }
    return period;
}

} // namespace

Candidate::Candidate(std::string codecText,
                     CodecInfo info,
                     std::string fecText,
                     Ptr<FecScheme> scheme,
                     uint32_t overhead)
    : codecSpec(std::move(codecText)),
      fecSpec(std::move(fecText)),
      codec(std::move(info))
{
    scheme->Prepare(codec);
    layout = scheme->GetLayout();
    repairWait = codec.GetPacketTime() * int64_t{scheme->GetRepairWait()};

    ByteCounter counter;
    counter.overhead = overhead;
    const auto encoder = scheme->CreateEncoder();
    const uint32_t ticks = codec.GetPacketTicks();
    Bytes packet(RtpHeader::SIZE + codec.payloadBytes);
    RtpFields header;
    const auto talk = [&](uint32_t packets) {
        std::vector<uint64_t> sent(packets);
        for (uint64_t& bytes : sent)
        {
            header.Write(packet.data());
            const uint32_t before = counter.packets;
            encoder->Push({header, ByteView(packet).From(RtpHeader::SIZE), packet}, counter);
            bytes = std::exchange(counter.total, 0);
            burstPackets = std::max(burstPackets, counter.packets - before);
            burstBytes = std::max(burstBytes, bytes);
            ++header.sequence;
            header.timestamp += ticks;
        }
        return sent;
    };
    // Once the first repair is due, what is sent repeats. Without a layout, look for the period.
    talk(scheme->GetRepairWait());
    uint32_t period = layout ? layout->data * layout->depth : 0;
    if (!layout)
    {
        const uint32_t span = scheme->GetDecoderLimits().span;
        period = FindPeriod(talk(4 * span));
        // A scheme need not state a span that covers its period.
        if (counter.repair == 0 || period > span)
        {
            period = FindPeriod(talk(std::max(4 * span, 1024U)));
        }
    }
    counter.packets = 0;
    const auto sent = talk(period);
    packetRate =
        1000.0 * counter.packets / (static_cast<double>(sent.size()) * ToMs(codec.GetPacketTime()));
    wireRate = 8000 * std::accumulate(sent.begin(), sent.end(), 0.0) /
               (static_cast<double>(sent.size()) * ToMs(codec.GetPacketTime()));
    voiceBytes = static_cast<uint32_t>(overhead + packet.size());
    repairBytes = counter.repair;
    largestBytes = counter.largest;
}

} // namespace ns3::voip
