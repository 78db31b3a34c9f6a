// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_CODEC_CATALOGUE_H
#define VOIP_CODEC_CATALOGUE_H

// What the built-in codecs share. They are reached by name, so none has a public header.

#include "voip-codec.h"

#include "ns3/voip-input-error.h"
#include "ns3/voip-text.h"
#include "ns3/voip-units.h"

#include <cstdint>
#include <string>
#include <vector>

namespace ns3::voip
{

/// A value of Ie or Bpl, and where it comes from.
struct SourcedValue
{
    double value;
    std::string source;
    bool known;
};

inline SourcedValue
FromG113(double value, const std::string& appendix = "I")
{
    return {value, "ITU-T G.113 Appendix " + appendix, true};
}

inline SourcedValue
Estimate(double value, const std::string& basis)
{
    return {value, "estimate: " + basis, false};
}

/// @return a narrowband codec with as many frames in a packet as fit 20 ms, and at least one
inline CodecInfo
MakeCodecInfo(const std::string& name,
              const Time& frameTime,
              uint32_t frameBytes,
              uint8_t payloadType,
              const SourcedValue& ie,
              const SourcedValue& bpl)
{
    CodecInfo info;
    info.name = name;
    info.frameTime = frameTime;
    info.frames = ToMs(frameTime) < 20 ? static_cast<uint32_t>(20 / ToMs(frameTime)) : 1;
    info.frameBytes = frameBytes;
    info.ratedPacketTime = MilliSeconds(20);
    info.payloadType = payloadType;
    info.ie = ie.value;
    info.ieSource = ie.source;
    info.ieKnown = ie.known;
    info.bpl = bpl.value;
    info.bplSource = bpl.source;
    info.bplKnown = bpl.known;
    info.estimated = !ie.known || !bpl.known;
    return info;
}

/// @return the start of a built-in codec's TypeId
template <typename Type, typename Parent = Codec>
TypeId
MakeCodecType(const std::string& name)
{
    // NOLINTNEXTLINE(readability-redundant-string-cstr): ns-3.35 takes no std::string
    return TypeId(("ns3::voip::" + name).c_str())
        .SetParent<Parent>()
        .SetGroupName("VoipFec")
        .template AddConstructor<Type>();
}

/// @return @p type with the attribute Mode, which FindMode checks
template <typename Type>
TypeId
WithMode(TypeId type, double Type::*member, double initial)
{
    return type.AddAttribute("Mode",
                             "The bit rate in kbit/s.",
                             DoubleValue(initial),
                             MakeDoubleAccessor(member),
                             MakeDoubleChecker<double>());
}

/// @return the row of @p modes for @p kbps
template <typename Modes>
const typename Modes::value_type&
FindMode(const Modes& modes, double kbps)
{
    std::vector<std::string> known;
    for (const auto& mode : modes)
    {
        if (mode.kbps == kbps)
        {
            return mode;
        }
        known.push_back(FormatNumber(mode.kbps));
    }
    Reject("mode: '", FormatNumber(kbps), "' is not one of ", Join(known));
}

inline std::string
NameWithMode(const std::string& kind, double kbps)
{
    return kind + ":mode=" + FormatNumber(kbps);
}

} // namespace ns3::voip

#endif // VOIP_CODEC_CATALOGUE_H
