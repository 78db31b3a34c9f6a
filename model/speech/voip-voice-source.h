// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-speech

#ifndef VOIP_VOICE_SOURCE_H
#define VOIP_VOICE_SOURCE_H

#include "ns3/object.h"
#include "ns3/voip-fec-scheme.h"

#include <cstdint>

namespace ns3::voip
{

/// @ingroup voip-speech
/// Where a sender's payloads come from, if they are real speech.
class VoiceSource : public Object
{
  public:
    static TypeId GetTypeId();

    /// Comes before the first packet, and again whenever the codec's mode or the scheme changes.
    /// @throws InputError if it cannot encode that
    virtual void Configure(const CodecInfo& codec, Ptr<const FecScheme> fec) = 0;

    /// Encodes the next packet time into the codec's payloadBytes at @p payload, which has room
    /// for CodecInfo::GetMaxPayloadBytes.
    /// @return false if it is silence, which is not sent
    virtual bool Speak(uint8_t* payload) = 0;

    /// @return whether Speak can return false
    virtual bool HasPauses() const = 0;

    /// @return the size of the last payload if it is not payloadBytes, or else 0
    virtual uint32_t GetVariableBytes() const
    {
        return 0;
    }
};

} // namespace ns3::voip

#endif // VOIP_VOICE_SOURCE_H
