// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-quality

#ifndef VOIP_CODEC_H
#define VOIP_CODEC_H

#include "voip-apu.h"

#include "ns3/nstime.h"
#include "ns3/object.h"
#include "ns3/voip-attributes.h"
#include "ns3/voip-component.h"

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace ns3::voip
{

class EncoderModel;

/// @ingroup voip-quality
/// What the network and the E-model need to know about a codec in one packet size.
struct CodecInfo
{
    static constexpr uint32_t MAX_PAYLOAD_BYTES = 1400;

    /// Later ones are kept for repair packets and retransmissions.
    static constexpr uint8_t LAST_PAYLOAD_TYPE = 110;

    /// Kept for RFC 2198, which Wireshark expects there.
    static constexpr uint8_t RED_PAYLOAD_TYPE = 99;

    Time GetPacketTime() const;

    /// @return how far the RTP timestamp advances from one packet to the next
    uint32_t GetPacketTicks() const;

    /// @return bit/s of RTP payload
    double GetPayloadRate() const;

    /// @return the bit/s that the encoder makes: modeRate if that is set, or else that of the
    /// frames
    double GetSpeechRate() const;

    /// @return the most bytes of RTP payload that a packet can have
    uint32_t GetMaxPayloadBytes() const;

    /// @return the name without its mode: "amr"
    std::string GetKind() const;

    /// @return whether its packets are longer or shorter than those that Bpl holds for
    bool HasOtherPacketTime() const;

    /// G.107 counts bursts in packets, so one fade would cost less the longer the packets are,
    /// although it sounds the same.
    /// @return the burst ratio that packets of ratedPacketTime would have on the fading channel on
    /// which these packets have @p burstRatio
    double ToRatedBurstRatio(double burstRatio) const;

    /// The inverse of ToRatedBurstRatio.
    double FromRatedBurstRatio(double rated) const;

    /// @return the factor by which loss with @p burstRatio harms a wideband call more than
    /// independent loss does
    double GetBurstHarm(double burstRatio) const;

    std::string name; ///< The kind and its mode: "amr:mode=12.2"
    Time frameTime;
    uint32_t frames{1};              ///< Per packet
    uint32_t frameBytes{0};          ///< One frame, without the RTP payload format
    uint32_t payloadBytes{0};        ///< Per packet, with the RTP payload format
    std::vector<uint32_t> modeBytes; ///< The same in each mode that a sender may change to, if any
    bool octetAlign{false};          ///< For AMR's payload format
    Time lookAhead;
    uint32_t clockRate{8000}; ///< Of RTP timestamps
    uint8_t payloadType{LAST_PAYLOAD_TYPE};
    bool wideband{false}; ///< Scored by G.107.1, with Ie on its scale
    double ie{UNSET};
    double bpl{UNSET};
    std::string ieSource;
    std::string bplSource;
    bool estimated{false};            ///< Ie or Bpl is neither a standard's nor the user's
    bool ieKnown{false};              ///< Exempts Ie from `estimated`
    bool bplKnown{false};             ///< Exempts Bpl from `estimated`
    std::optional<MosBands> apuBands; ///< Published for this Ie; otherwise they follow from Ie
    double modeRate{0};  ///< Bit/s, where frameBytes overstates it: AMR's 7400 takes 7600
    bool conceals{true}; ///< Whether the decoder fills in for a missing packet

    Time ratedPacketTime{}; ///< That Bpl holds for. Zero stands for the one that the codec
                            ///< describes.

    /// With a variable rate, the size of the largest packet; payloadBytes is then only what the
    /// encoder aims at. Otherwise 0.
    uint32_t variableBytes{0};
    bool dtx{false}; ///< The encoder finds the silences, and sends hardly anything in them

    /// Set if the encoder takes any rate and decides for itself what goes into a packet.
    std::shared_ptr<const EncoderModel> encoder{};

    /// @name With in-band FEC: see WithInBandFec
    /// @{
    double inBandLoss{0}; ///< The loss that the encoder expects, as a fraction
    double copyShare{0};  ///< The share of packets of which the next one has a copy
    double copyHarm{0};   ///< The harm of a packet played from its copy, if a lost one's is 1
    double copyLoss{0};   ///< The loss that would do the harm of the copies played in a call
    /// @}

    /// Loss harms a wideband call as the burst ratio to this power. It is an estimate, as G.107.1
    /// has no term for bursts: see doc/models/calibration.rst.
    double burstExponent{0};

    std::string caveat{}; ///< A warning that goes with each of its scores
};

/// @ingroup voip-quality
/// A voice codec. A new one derives from this class and overrides Describe().
class Codec : public Object, public Validated
{
  public:
    static TypeId GetTypeId();

    /// @throws InputError if the attributes do not fit together
    CodecInfo GetInfo() const;

    void Validate() const override;

    /// @return this codec in each mode that a sender may change to, by rising rate, if it has any
    virtual std::vector<Ptr<Codec>> CreateModes() const
    {
        return {};
    }

    /// @return as CreateModes; or, for a codec that takes any bit rate, this codec at its own rate
    /// and at the usual ones
    virtual std::vector<Ptr<Codec>> CreateRates() const
    {
        return CreateModes();
    }

  private:
    /// @return every field but payloadBytes, before the attributes of this base class apply
    virtual CodecInfo Describe() const = 0;

    /// @return the size of `info.frames` frames in RTP; by default they are laid end to end
    virtual uint64_t GetPayloadBytes(const CodecInfo& info) const;

    /// @return CodecInfo::modeBytes, if each packet says which mode it is in
    virtual std::vector<uint32_t> GetModeBytes(const CodecInfo& info) const
    {
        return {};
    }

    /// Sets what depends on the packet's time and size, which Describe does not know yet.
    virtual void DescribePackets(CodecInfo& info) const
    {
    }

    uint32_t GetFrames(const CodecInfo& info) const;
    void ApplyImpairments(CodecInfo& info) const;

    uint32_t m_frames{0}; ///< 0 if not given
    Time m_ptime;         ///< 0 if not given
    double m_ie{UNSET};
    double m_bpl{UNSET};
};

} // namespace ns3::voip

#endif // VOIP_CODEC_H
