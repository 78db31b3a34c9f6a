// SPDX-License-Identifier: GPL-2.0-only

#include "voip-opus-packet.h"

#include "ns3/voip-units.h"

#include <algorithm>
#include <cmath>

namespace ns3::voip
{

bool
HasOpusCopy(ByteView payload)
{
    if (payload.size < 2)
    {
        return false;
    }
    const uint8_t toc = payload.data[0];
    const uint32_t configuration = toc >> 3;
    size_t at = 1;
    if ((toc & 3) == 3 && (payload.data[1] & 0x3f) == 1)
    {
        // One frame with padding, as a constant rate often gives: skip the padding's length.
        bool more = (payload.data[at++] & 0x40) != 0;
        for (; more && at < payload.size; ++at)
        {
            more = payload.data[at] == 255;
        }
    }
    else if ((toc & 3) != 0)
    {
        return false;
    }
    if (configuration >= 16 || at >= payload.size)
    {
        return false; // CELT has no copies.
    }
    // The frame begins with a voice flag for each 20 ms, and then the flag for a copy.
    const uint32_t voiceFlags = configuration < 12 ? std::max(configuration % 4, 1U) : 1;
    return (payload.data[at] >> (7 - voiceFlags) & 1) != 0;
}

bool
CanHoldOpusCopy(const Time& packetTime)
{
    const double ms = ToMs(packetTime);
    return ms == 10 || ms == 20 || ms == 40 || ms == 60;
}

void
WriteOpusHeader(const CodecInfo& codec, bool hasCopy, uint8_t* payload)
{
    const bool oneFrame = codec.frames == 1 || CanHoldOpusCopy(codec.GetPacketTime());
    const double ms = ToMs(oneFrame ? codec.GetPacketTime() : codec.frameTime);
    // Frames of 10 ms and more are SILK's, and shorter ones CELT's.
    const auto twenties = static_cast<uint32_t>(ms / 20);
    const uint32_t configuration = ms >= 10 ? (codec.wideband ? 8 : 0) + twenties
                                            : (codec.wideband ? 20 : 16) + (ms == 5 ? 1 : 0);
    const uint32_t code = oneFrame ? 0 : codec.frames == 2 ? 1 : 3;
    payload[0] = static_cast<uint8_t>(configuration << 3 | code);
    payload[1] = static_cast<uint8_t>(code == 3 ? codec.frames
                                      : hasCopy ? 0x80U >> std::max(twenties, 1U)
                                                : 0);
}

double
GetOpusEncoderRate(const CodecInfo& codec)
{
    return codec.variableBytes > 0 ? codec.GetSpeechRate() : codec.GetPayloadRate();
}

uint32_t
ToOpusPercent(double loss)
{
    return loss > 0 ? static_cast<uint32_t>(std::clamp(std::round(100 * loss), 1.0, 100.0)) : 0;
}

} // namespace ns3::voip
