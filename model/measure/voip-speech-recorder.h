// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-measure

#ifndef VOIP_SPEECH_RECORDER_H
#define VOIP_SPEECH_RECORDER_H

#include "ns3/voip-earpiece.h"
#include "ns3/voip-receiver.h"
#include "ns3/voip-sender.h"
#include "ns3/voip-speech-source.h"

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <vector>

namespace ns3::voip
{

/// @ingroup voip-measure
/// The WAV files to write for a call. An empty name asks for none.
struct SpeechOutputs
{
    std::string heard;     ///< What the receiver plays
    std::string lostAudio; ///< The speech that was sent and not played, with silence between
    std::string spoken;    ///< The speech as the encoder gets it
};

/// @ingroup voip-measure
/// Writes a call's sound files. Like the meter it sees both ends, but only to say where the call
/// starts and ends and what was lost. It is aggregated to the receiver.
class SpeechRecorder : public Object
{
  public:
    static TypeId GetTypeId();

    /// The files are made when the call starts.
    void Attach(Ptr<Sender> sender,
                Ptr<Receiver> receiver,
                Ptr<SpeechSource> source,
                Ptr<Concealment> concealment,
                const SpeechOutputs& outputs);

  protected:
    void DoDispose() override;

  private:
    /// A packet that has been sent, and may yet be played.
    struct Pending
    {
        int64_t slot;
        std::vector<int16_t> samples; ///< Only for the file of lost audio
    };

    void NotifyActive(bool before, bool active);
    void NotifySpoken(const std::vector<int16_t>& samples, bool sent);
    void NotifySent(const PacketEvent& packet);
    void NotifyPlayed(const VoiceFrame& frame);

    /// Takes the pending packets before @p slot as lost.
    void GiveUp(int64_t slot);

    /// Completes the files, as far as the speech is due to have been played.
    void Finish();

    Ptr<Sender> m_sender;
    Ptr<Concealment> m_concealment;
    SpeechOutputs m_outputs;
    std::optional<Earpiece> m_heard;
    std::optional<WavWriter> m_lost;
    std::optional<WavWriter> m_spoken;

    bool m_recording{false};
    EventId m_finish;
    Time m_start;
    int64_t m_packetTime{0}; ///< Nanoseconds
    uint32_t m_packetTicks{0};
    size_t m_packetSamples{0};
    int64_t m_horizon{0}; ///< Slots after which a packet counts as lost

    /// @name Slots are packet times from the start of the call
    /// @{
    int64_t m_slots{0}; ///< Spoken so far
    int64_t m_lastSent{-1};
    int64_t m_lastPlayed{-1};
    /// @}
    std::optional<uint32_t> m_lastTimestamp; ///< Of m_lastSent, once that has left
    Time m_lastPlayedAt;
    uint64_t m_missing{0}; ///< Packets lost since m_lastPlayed
    std::deque<Pending> m_pending;
};

} // namespace ns3::voip

#endif // VOIP_SPEECH_RECORDER_H
