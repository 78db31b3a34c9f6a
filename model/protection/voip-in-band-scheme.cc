// SPDX-License-Identifier: GPL-2.0-only

#include "voip-in-band-scheme.h"

#include "ns3/voip-input-error.h"
#include "ns3/voip-opus-packet.h"
#include "ns3/voip-units.h"

namespace ns3::voip
{

VOIP_REGISTER_COMPONENT(
    InBandScheme,
    "opus",
    "Opus's in-band FEC, for the loss that the encoder expects; needs --codec=opus");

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
    if (codec.GetKind().rfind("opus", 0) != 0)
    {
        Reject("in-band FEC needs Opus, not ", codec.name, ": use red for a copy in any codec");
    }
    if (!CanHoldOpusCopy(codec.GetPacketTime()))
    {
        Reject("in-band FEC needs Opus in packets of 10, 20, 40 or 60 ms, not ",
               FormatTime(codec.GetPacketTime()));
    }
}

bool
InBandScheme::HasCopy(ByteView payload)
{
    return HasOpusCopy(payload);
}

} // namespace ns3::voip
