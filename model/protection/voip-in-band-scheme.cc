// SPDX-License-Identifier: GPL-2.0-only

#include "voip-in-band-scheme.h"

#include "ns3/voip-input-error.h"

#include <algorithm>

namespace ns3::voip
{

VOIP_REGISTER_COMPONENT(InBandScheme,
                        "opus",
                        "Opus's in-band FEC, tuned for loss; it needs --codec=opus and --speech");

TypeId
InBandScheme::GetTypeId()
{
    static TypeId tid = TypeId("ns3::voip::InBandScheme")
                            .SetParent<NoFec>()
                            .SetGroupName("VoipFec")
                            .AddConstructor<InBandScheme>()
                            .AddAttribute("Loss",
                                          "The loss that the encoder is told to expect.",
                                          DoubleValue(0.2),
                                          MakeDoubleAccessor(&InBandScheme::m_loss),
                                          MakeFractionChecker());
    return tid;
}

void
InBandScheme::Prepare(const CodecInfo& codec)
{
    // A user's own Opus may have a longer kind, such as opus-stereo.
    if (codec.GetKind().rfind("opus", 0) != 0 || codec.frames != 1 ||
        codec.frameTime < MilliSeconds(10))
    {
        Reject("in-band FEC needs Opus, with one frame of 10ms or more in a packet");
    }
}

bool
InBandScheme::HasCopy(ByteView payload)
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

} // namespace ns3::voip
