// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-call

#ifndef VOIP_RECEIVER_H
#define VOIP_RECEIVER_H

#include "ns3/application.h"
#include "ns3/packet.h"
#include "ns3/traced-callback.h"
#include "ns3/voip-codec.h"
#include "ns3/voip-playout-buffer.h"
#include "ns3/voip-red-unpacker.h"
#include "ns3/voip-session.h"

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

namespace ns3::voip
{

class ReceiverFeedback;
class StreamClock;

/// @ingroup voip-call
/// Listens: repairs the stream and plays it out. It knows only what comes over the wire.
/// After its stop time it still takes the packets that were on their way.
class Receiver : public Application
{
  public:
    static TypeId GetTypeId();
    Receiver();
    ~Receiver() override;

    /// @return 1 if it has a ClockDrift to draw, or else 0
    int64_t AssignStreams(int64_t stream); // NOLINT(modernize-use-override): virtual from ns-3.42

    /// @return how many times as fast as the simulator's its clock runs, once it has started
    double GetClockRate() const
    {
        return m_clockRate;
    }

    /// Takes the payload of a UDP datagram, as the socket does.
    void Receive(Ptr<const Packet> packet);

    /// As Receive, for a Sender::Shortcut. Trace sinks get a new Packet, without tags.
    void ReceiveBytes(ByteView datagram);

    /// @return whether anything listens to Rx, and so wants the Packet that was sent
    bool IsRxTraced() const
    {
        return !m_rxTrace.IsEmpty();
    }

    /// Expects RFC 5109 parity in the voice's own SSRC and sequence numbers, as GStreamer sends it.
    /// Call it before the start. A missing number may then have been parity, so frames are numbered
    /// by their timestamps, and a pause looks like a loss. That suits a stream from outside the
    /// simulator, but not a call that is scored.
    /// @throws InputError at the start, if the receiver has Feedback
    void ExpectSharedSequence();

    /// Says how RTCP gets back to the sender. With a Port, it goes to where the packets come from.
    void SetTransport(std::function<void(Ptr<Packet>)> transport);

    /// @return whether it has RTCP to send, and no way yet to send it
    bool NeedsTransport() const
    {
        return m_feedback && !m_transport;
    }

    /// @return the receiver's RTCP; null if it has none
    Ptr<ReceiverFeedback> GetFeedback() const;

  protected:
    void DoInitialize() override;
    void DoDispose() override;

  private:
    void StartApplication() override;
    void StopApplication() override;

    /// @param packet has the bytes of @p datagram, or is null
    void Take(ByteView datagram, const Ptr<const Packet>& packet);

    /// @return false if the datagram is truncated, malformed or not of this call
    bool Accept(ByteView datagram, const Ptr<const Packet>& packet, const Time& now);

    /// @return whether @p packet holds a voice packet of this call, which is then in m_restored
    bool Unwrap(const RtpView& packet);

    /// @return @p voice as a frame, unless it cannot be a voice packet of this call
    std::optional<VoiceFrame> ToFrame(const RtpView& voice, const Time& now);

    /// Hands what the repairer has restored to the buffer.
    void PlayRestored();
    void Restore(const RtpView& voice, bool inBand);

    uint16_t m_port{0};
    uint32_t m_call{0};
    Ptr<Codec> m_codec;
    Ptr<FecScheme> m_fec;
    Ptr<PlayoutPolicy> m_playout;
    Ptr<ReceiverFeedback> m_feedback;
    double m_clockDrift{0};
    int64_t m_stream{-1};
    double m_clockRate{1};
    bool m_sharedSequence{false};
    std::function<void(Ptr<Packet>)> m_transport;

    uint8_t m_payloadType{0};
    std::vector<uint32_t> m_payloadSizes;
    std::shared_ptr<const EncoderModel> m_encoder; ///< If set, a payload may have any size
    Ptr<FecScheme> m_inBand;                       ///< The scheme, if it is in-band
    uint32_t m_packetTicks{0};
    DecoderLimits m_limits{};
    Time m_maxDelay;
    Time m_closeTime;
    Time m_lastArrival;
    std::unique_ptr<StreamClock> m_clock;
    RedUnpacker m_unpacker;
    std::optional<Repairer> m_repairer;
    std::optional<PlayoutBuffer> m_buffer;
    Bytes m_datagram;
    Restored m_restored;

    TracedCallback<Ptr<const Packet>> m_rxTrace;
    TracedCallback<const PacketEvent&> m_receivedTrace;
    TracedCallback<Ptr<const Packet>> m_discardedTrace;
    TracedCallback<const VoiceFrame&> m_repairedTrace;
    TracedCallback<const VoiceFrame&> m_playedTrace;
    TracedCallback<const VoiceFrame&> m_lateTrace;
};

} // namespace ns3::voip

#endif // VOIP_RECEIVER_H
