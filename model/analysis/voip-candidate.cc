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
        total += overhead + RtpHeader::SIZE + payload.size;
    }

    void SendRepair(uint8_t payloadType, ByteView payload, BlockPosition position) override
    {
        repair = static_cast<uint32_t>(overhead + RtpHeader::SIZE + payload.size);
        total += repair;
    }

    uint32_t overhead{0};
    uint32_t repair{0};
    uint64_t total{0};
};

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
            encoder->Push({header, ByteView(packet).From(RtpHeader::SIZE), packet}, counter);
            bytes = std::exchange(counter.total, 0);
            ++header.sequence;
            header.timestamp += ticks;
        }
        return sent;
    };
    // Once the first repair is due, what is sent repeats. Without a layout, look for the period.
    talk(scheme->GetRepairWait());
    auto sent = talk(layout ? layout->data * layout->depth
                            : std::max(4 * scheme->GetDecoderLimits().span, 1024U));
    auto period = sent.begin() + 1;
    while (!layout && !std::equal(period, sent.end(), sent.begin()))
    {
        ++period;
    }
    sent.erase(layout ? sent.end() : period, sent.end());
    wireRate = 8000 * std::accumulate(sent.begin(), sent.end(), 0.0) /
               (static_cast<double>(sent.size()) * ToMs(codec.GetPacketTime()));
    voiceBytes = static_cast<uint32_t>(overhead + packet.size());
    repairBytes = counter.repair;
}

} // namespace ns3::voip
