// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-call

#ifndef VOIP_SENDING_END_H
#define VOIP_SENDING_END_H

#include "ns3/voip-candidate.h"

#include <cstdint>
#include <string>

namespace ns3::voip
{

/// @ingroup voip-call
/// A Sender as its SenderFeedback sees it. The sender alone holds its setting, which is the codec's
/// mode and the scheme. The feedback reads that here, and asks here for a change.
class SendingEnd
{
  public:
    virtual ~SendingEnd() = default;

    virtual Ptr<Codec> GetCodec() const = 0;
    virtual const CodecInfo& GetCodecInfo() const = 0;
    virtual Ptr<FecScheme> GetFec() const = 0;

    /// @return what controllers and decisions call the scheme, once the call has started
    virtual const std::string& GetFecName() const = 0;

    /// @return the bytes of IP and UDP header on each packet
    virtual uint32_t GetHeaderOverhead() const = 0;

    /// @return the limit in bit/s at the IP layer; infinite if there is none
    virtual double GetMaxRate() const = 0;

    /// @throws InputError if @p setting needs more than that
    virtual void CheckRate(const Candidate& setting) const = 0;

  private:
    friend class SenderFeedback;

    /// Sends with @p setting from the next packet on.
    /// @param codec its mode, or null if that stays
    /// @param fec its scheme, or null if that stays
    /// @throws InputError, and changes nothing, if it is over the limit or no receiver could follow
    virtual void Change(const Candidate& setting, Ptr<Codec> codec, Ptr<FecScheme> fec) = 0;

    /// Sends one RTP packet.
    virtual void Transmit(PacketKind kind,
                          const RtpFields& header,
                          ByteView payload,
                          BlockPosition position) = 0;
};

} // namespace ns3::voip

#endif // VOIP_SENDING_END_H
