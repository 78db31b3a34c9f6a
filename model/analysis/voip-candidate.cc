// SPDX-License-Identifier: GPL-2.0-only

#include "voip-candidate.h"

#include "ns3/voip-encoder-model.h"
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

/// Parity is as long as the longest packet that it covers, so packets that vary need more of it
/// than their mean size would.
/// @return the mean bytes at the IP layer for each packet time
double
MeasureVaryingBytes(CodecInfo codec, const FecScheme& scheme, uint32_t overhead, uint32_t period)
{
    constexpr uint32_t SAMPLE = 500;
    codec.dtx = false; // Continuous speech may leave it nothing to save.
    ByteCounter counter;
    counter.overhead = overhead;
    const auto encoder = scheme.CreateEncoder();
    const auto imitator = codec.encoder->CreateImitator(1);
    imitator->Configure(codec);
    Bytes packet;
    RtpFields header;
    const auto headers = static_cast<double>(overhead + RtpHeader::SIZE);
    double unprotected = 0;
    const uint32_t first = scheme.GetRepairWait();
    for (uint32_t i = 0; i < first + (SAMPLE / period + 1) * period; ++i)
    {
        if (i == first)
        {
            counter.total = 0;
            unprotected = 0;
        }
        const uint32_t size = imitator->Advance(true);
        packet.resize(RtpHeader::SIZE + size);
        header.Write(packet.data());
        encoder->Push({header, ByteView(packet).From(RtpHeader::SIZE), packet}, counter);
        unprotected += headers + size;
        ++header.sequence;
        header.timestamp += codec.GetPacketTicks();
    }
    // The sample gives only what the scheme adds, in proportion, which varies little.
    const double mean = headers + codec.encoder->GetMeans(codec).payloadBytes;
    return static_cast<double>(counter.total) / unprotected * mean;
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
    codec = WithInBandFec(codec, scheme->GetInBandLoss());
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
    if (codec.encoder && codec.variableBytes > 0)
    {
        wireRate = 8000 * MeasureVaryingBytes(codec, *scheme, overhead, period) /
                   ToMs(codec.GetPacketTime());
    }
    inBandOnly = scheme->IsInBand() && codec.encoder && period == 1 && burstPackets == 1 &&
                 largestBytes == voiceBytes;
}

} // namespace ns3::voip
