// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-call

#ifndef VOIP_SENDER_H
#define VOIP_SENDER_H

#include "voip-sending-end.h"

#include "ns3/address.h"
#include "ns3/application.h"
#include "ns3/data-rate.h"
#include "ns3/socket.h"
#include "ns3/traced-callback.h"
#include "ns3/traced-value.h"
#include "ns3/voip-codec.h"
#include "ns3/voip-encoder-model.h"
#include "ns3/voip-fec-scheme.h"
#include "ns3/voip-reused-event.h"
#include "ns3/voip-session.h"
#include "ns3/voip-talk-model.h"
#include "ns3/voip-voice-source.h"

#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <string>

namespace ns3::voip
{

class SenderFeedback;

/// @ingroup voip-call
/// Talks: sends voice and repair packets over UDP, a voice packet each packet time.
class Sender : public Application, public SendingEnd, private FecSink
{
  public:
    /// Streams that AssignStreams takes, whatever the components, so that a change of one call
    /// leaves the random numbers of the others alone.
    static constexpr int64_t STREAMS = 4;

    static constexpr int64_t MAX_SEND_JITTER_SECONDS = 1;

    /// A way to the receiver that does what the transport does, with bytes in place of a Packet.
    /// Making a Packet is a fifth of the work of a call that crosses no network.
    class Shortcut
    {
      public:
        virtual ~Shortcut() = default;

        /// @return whether nothing on the way would look at the Packet now
        virtual bool IsOpen() = 0;

        virtual void Carry(const RtpFields& header, ByteView payload) = 0;
    };

    static TypeId GetTypeId();
    Sender();
    ~Sender() override;

    int64_t AssignStreams(int64_t stream); // NOLINT(modernize-use-override): virtual from ns-3.42

    /// Changes the scheme, also in mid-call: the open block is closed first, and the call's
    /// feedback, if any, tells the receiver and the controller.
    /// @throws InputError in mid-call, if it would exceed MaxRate or a receiver could not follow
    void SetFec(Ptr<FecScheme> fec);
    Ptr<FecScheme> GetFec() const override;
    const std::string& GetFecName() const override;

    /// Changes the codec; in mid-call, only to another of its modes or, for Opus, rates.
    /// @throws InputError as SetFec does
    void SetCodec(Ptr<Codec> codec);
    Ptr<Codec> GetCodec() const override;

    const CodecInfo& GetCodecInfo() const override
    {
        return m_info;
    }

    using CodecTracedCallback = void (*)(const CodecInfo& codec);

    /// Hands each packet to @p transport instead of a socket. Call it before the start.
    void SetTransport(std::function<void(Ptr<Packet>)> transport);

    /// Sends packets through @p shortcut while that is open and nothing listens to Tx. It belongs
    /// to the transport, and goes when another is set.
    void SetShortcut(std::unique_ptr<Shortcut> shortcut);

    /// Takes the payload of a UDP datagram, as the socket does.
    void Receive(Ptr<const Packet> packet);

    /// @return the sender's RTCP; null if it has none
    Ptr<SenderFeedback> GetFeedback() const;

    double GetMaxRate() const override;
    void CheckRate(const Candidate& setting) const override;
    uint32_t GetHeaderOverhead() const override;

  protected:
    void DoDispose() override;

  private:
    /// A packet that waits for its time to leave.
    struct Held
    {
        Ptr<Packet> packet;
        PacketEvent event;
        BlockPosition position;
        Time leaves;
    };

    void StartApplication() override;
    void StopApplication() override;
    void SendVoice(const RtpFields& header, ByteView payload, BlockPosition position) override;
    void SendRepair(uint8_t payloadType, ByteView payload, BlockPosition position) override;

    void OpenSocket();
    void Read(Ptr<Socket> socket);
    void Tick();

    /// Puts the next payload in m_packet. @return its size, or 0 in a pause
    size_t Speak();
    void Transmit(PacketKind kind,
                  const RtpFields& header,
                  ByteView payload,
                  BlockPosition position) override;

    void Emit(const Ptr<Packet>& packet, const PacketEvent& event, BlockPosition position);
    /// Tells the feedback and the trace source Sent that a packet leaves.
    void Announce(const PacketEvent& event);

    /// Sends the held packets whose time has come.
    void Release();
    void CloseIfDone();

    void Change(const Candidate& setting, Ptr<Codec> codec, Ptr<FecScheme> fec) override;

    /// As Change, and tells the feedback, which did not ask for it.
    void ChangeForScript(const Candidate& setting, Ptr<Codec> codec, Ptr<FecScheme> fec);

    /// @throws InputError unless @p codec is a mode of the codec in use
    void CheckMode(const CodecInfo& codec) const;

    /// @return a new name for a scheme that a script has given as an object
    std::string NameCustomScheme(const FecScheme& fec);

    Address m_remote;
    uint32_t m_call{0};
    uint8_t m_tos{0};
    int32_t m_firstSequence{-1};
    int64_t m_firstTimestamp{-1};
    Ptr<Codec> m_codec;
    Ptr<TalkModel> m_talk;
    Ptr<VoiceSource> m_speech;
    std::unique_ptr<PacketImitator> m_imitator; ///< Without speech, if the codec has one
    Ptr<FecScheme> m_fec;
    std::string m_fecName;
    uint32_t m_customSchemes{0};
    /// It had an in-band scheme before the start, as its receiver then has
    bool m_setUpInBand{false};
    CodecInfo m_info; ///< From the start on, with the scheme's in-band FEC
    Ptr<SenderFeedback> m_feedback;
    DataRate m_maxRate;
    Time m_sendJitter;
    double m_clockDrift{0};

    Ptr<UniformRandomVariable> m_random;
    Ptr<Socket> m_socket;
    std::function<void(Ptr<Packet>)> m_transport;
    std::unique_ptr<FecEncoder> m_encoder;
    std::unique_ptr<Shortcut> m_shortcut;
    ReusedEvent m_tick;
    Time m_packetTime;
    Time m_tickInterval; ///< The packet time, as long as the sender's clock makes it
    Time m_elapsed;
    uint32_t m_ticksPerPacket{0};
    RtpFields m_voice;  ///< Of the next voice packet
    RtpFields m_repair; ///< Of the next repair packet
    Bytes m_packet;
    bool m_talking{false};

    Time m_leaves; ///< No packet that is made now leaves before this
    std::deque<Held> m_held;
    EventId m_release;

    TracedValue<bool> m_active{false};
    TracedCallback<const CodecInfo&> m_codecTrace;
    TracedCallback<Ptr<const Packet>> m_txTrace;
    TracedCallback<const PacketEvent&> m_sentTrace;
};

} // namespace ns3::voip

#endif // VOIP_SENDER_H
