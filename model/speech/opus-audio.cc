// SPDX-License-Identifier: GPL-2.0-only

// Opus, with its DTX and in-band FEC, through libopus.

#ifdef VOIP_HAVE_OPUS

#include "audio-codecs.h"

#include "ns3/voip-input-error.h"
#include "ns3/voip-opus-packet.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <memory>
#include <opus/opus.h>

namespace ns3::voip
{

namespace
{

int
GetRate(const CodecInfo& codec)
{
    return codec.wideband ? 16000 : 8000;
}

/// @return the samples in a packet
/// @throws InputError if libopus makes no such packets
int
GetCheckedSamples(const CodecInfo& codec)
{
    const std::array<double, 9> times{2.5, 5, 10, 20, 40, 60, 80, 100, 120};
    if (std::find(times.begin(), times.end(), ToMs(codec.GetPacketTime())) == times.end())
    {
        Reject("Opus encodes speech in packets of 2.5, 5, 10, 20, 40, 60, 80, 100 or 120 ms, not ",
               FormatTime(codec.GetPacketTime()));
    }
    return GetPacketSamples(codec, GetRate(codec));
}

/// @return @p result, unless it is one of libopus's errors
int
Check(int result)
{
    if (result < 0)
    {
        Reject("libopus cannot encode this: ", opus_strerror(result));
    }
    return result;
}

class OpusSpeechEncoder : public AudioEncoder
{
  public:
    explicit OpusSpeechEncoder(const CodecInfo& codec)
        : m_samples(GetCheckedSamples(codec)),
          m_encoder(Own(opus_encoder_create(GetRate(codec), 1, OPUS_APPLICATION_VOIP, nullptr),
                        opus_encoder_destroy))
    {
        OpusSpeechEncoder::SetMode(codec);
        Set(OPUS_SET_SIGNAL_REQUEST, OPUS_SIGNAL_VOICE);
        Set(OPUS_SET_BANDWIDTH_REQUEST,
            codec.wideband ? OPUS_BANDWIDTH_WIDEBAND : OPUS_BANDWIDTH_NARROWBAND);
    }

    void SetMode(const CodecInfo& mode) override
    {
        m_bytes = static_cast<int>(mode.GetMaxPayloadBytes());
        m_variable = mode.variableBytes > 0;
        m_dtx = mode.dtx;
        Set(OPUS_SET_VBR_REQUEST, m_variable ? 1 : 0);
        Set(OPUS_SET_DTX_REQUEST, m_dtx ? 1 : 0);
        Set(OPUS_SET_BITRATE_REQUEST, static_cast<int>(std::ceil(GetOpusEncoderRate(mode))));
    }

    bool Encode(const int16_t* samples, uint8_t* payload) override
    {
        m_written = Check(opus_encode(m_encoder.get(), samples, m_samples, payload, m_bytes));
        if (m_dtx && m_written <= 2) // libopus's sign that there is nothing to send
        {
            return false;
        }
        if (!m_variable)
        {
            // The highest rates are more than libopus spends on one channel.
            Check(opus_packet_pad(payload, m_written, m_bytes));
        }
        return true;
    }

    uint32_t GetVariableBytes() const override
    {
        return m_variable ? m_written : 0;
    }

    void SetExpectedLoss(double loss) override
    {
        const auto percent = static_cast<int>(ToOpusPercent(loss));
        Set(OPUS_SET_INBAND_FEC_REQUEST, percent > 0 ? 1 : 0);
        Set(OPUS_SET_PACKET_LOSS_PERC_REQUEST, percent);
    }

  private:
    void Set(int request, opus_int32 value)
    {
        Check(opus_encoder_ctl(m_encoder.get(), request, value));
    }

    int m_samples;
    int m_bytes{0}; ///< The most in a packet
    int m_written{0};
    bool m_variable{false};
    bool m_dtx{false};
    std::shared_ptr<OpusEncoder> m_encoder;
};

class OpusSpeechDecoder : public AudioDecoder
{
  public:
    explicit OpusSpeechDecoder(const CodecInfo& codec)
        : m_samples(GetCheckedSamples(codec)),
          m_decoder(Own(opus_decoder_create(GetRate(codec), 1, nullptr), opus_decoder_destroy))
    {
    }

    void Decode(ByteView payload, int16_t* samples) override
    {
        DecodeOrConceal(payload, false, samples);
    }

    void DecodeInBand(ByteView next, int16_t* samples) override
    {
        DecodeOrConceal(next, true, samples);
    }

    void Conceal(int16_t* samples) override
    {
        if (opus_decode(m_decoder.get(), nullptr, 0, samples, m_samples, 0) != m_samples)
        {
            std::fill_n(samples, m_samples, 0);
        }
    }

  private:
    void DecodeOrConceal(ByteView payload, bool copy, int16_t* samples)
    {
        const auto size = static_cast<opus_int32>(payload.size);
        if (size == 0 ||
            opus_decoder_get_nb_samples(m_decoder.get(), payload.data, size) != m_samples ||
            opus_decode(m_decoder.get(), payload.data, size, samples, m_samples, copy ? 1 : 0) < 0)
        {
            Conceal(samples);
        }
    }

    int m_samples;
    std::shared_ptr<OpusDecoder> m_decoder;
};

struct Opus
{
    static constexpr const char* NAME = "ns3::voip::OpusAudio";
    static constexpr const char* KIND = "opus";
    using Encoder = OpusSpeechEncoder;
    using Decoder = OpusSpeechDecoder;

    static uint32_t GetSampleRate(const CodecInfo& codec)
    {
        return GetRate(codec);
    }
};

} // namespace

VOIP_REGISTER_AUDIO_FORMAT(Opus);

} // namespace ns3::voip

#endif // VOIP_HAVE_OPUS
