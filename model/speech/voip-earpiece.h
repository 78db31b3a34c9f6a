// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-speech

#ifndef VOIP_EARPIECE_H
#define VOIP_EARPIECE_H

#include "voip-concealment.h"

#include "ns3/voip-playout-buffer.h"

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace ns3::voip
{

class TimeScaler;

/// @ingroup voip-speech
/// Turns the packets that a receiver plays into sound, each at its playout time. It tells a loss
/// from a pause as a receiver can: by sequence numbers, timestamps and marker bits.
class Earpiece
{
  public:
    /// Makes the WAV file @p path. @throws InputError
    Earpiece(const CodecInfo& codec, Ptr<Concealment> concealment, const std::string& path);
    ~Earpiece();

    /// Puts silence before the first packet played, for the @p packets spoken before it.
    void Lead(uint64_t packets);

    void Play(const VoiceFrame& frame);

    /// Completes the file with the @p packets spoken after the last one played, of which
    /// @p missing were sent.
    void Finish(uint64_t packets, uint64_t missing);

  private:
    /// Conceals @p missing samples of the next @p count, and takes the rest for a pause.
    void Bridge(uint64_t count, uint64_t missing);

    /// Writes @p count samples of silence, or with DTX of the decoder's comfort noise.
    void Pause(uint64_t count);

    /// Passes the decoded packet on, by way of the scaler if speech is being stretched.
    void Pass();

    /// @return the sample of the file, after the lead, that is heard at @p playTime
    int64_t GetPosition(int64_t playTime) const;

    Ptr<Concealment> m_concealment;
    uint32_t m_rate;
    std::unique_ptr<AudioDecoder> m_decoder;
    std::vector<int16_t> m_samples;
    std::unique_ptr<TimeScaler> m_scaler;
    WavWriter m_out;
    Concealment::Context m_context;
    int64_t m_packetTime; ///< Nanoseconds, as the times below
    bool m_comfortNoise;
    bool m_started{false};
    int64_t m_origin{0}; ///< When the first packet was played, plus the drift since
    int64_t m_end{0};    ///< Samples from then to the end of the last, with the scaler's debt
    int64_t m_lastSequence{0};
    int64_t m_lastMediaTime{0};
    int64_t m_lastPlayTime{0};
};

} // namespace ns3::voip

#endif // VOIP_EARPIECE_H
