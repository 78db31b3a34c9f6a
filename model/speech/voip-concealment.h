// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-speech

#ifndef VOIP_CONCEALMENT_H
#define VOIP_CONCEALMENT_H

#include "voip-audio-codec.h"
#include "voip-wav-writer.h"

#include "ns3/nstime.h"
#include "ns3/voip-component.h"

#include <cstdint>
#include <vector>

namespace ns3::voip
{

/// @ingroup voip-speech
/// What is heard where a packet is missing. By the end of each Flush, it has written as many
/// samples as it was given and asked for.
class Concealment : public Object, public Validated
{
  public:
    /// What it works with. All of it outlives the last Flush.
    struct Context
    {
        AudioDecoder* decoder{nullptr};
        WavWriter* out{nullptr};
        uint32_t rate{0};
        size_t packetSamples{0};
    };

    static TypeId GetTypeId();

    /// Takes a decoded packet. Where speech has been stretched, a piece may be shorter than one.
    virtual void Play(const Context& context, const std::vector<int16_t>& samples)
    {
        context.out->Write(samples.data(), samples.size());
    }

    /// Covers a gap of @p count samples, which need not be whole packets. Some Play came before.
    virtual void Fill(const Context& context, uint64_t count) = 0;

    /// Writes what it has held back, as a pause or the end of the call follows.
    virtual void Flush(const Context& context)
    {
    }

    /// @return the longest that it holds sound back. A listener hears everything that much later,
    ///         so SpeechHelper adds it to the call's mouth-to-ear delay.
    virtual Time GetDelay() const
    {
        return {};
    }
};

} // namespace ns3::voip

#endif // VOIP_CONCEALMENT_H
