// SPDX-License-Identifier: GPL-2.0-only

// G.729 Annex A, and the voice detector of Annex B, through bcg729.

#ifdef VOIP_HAVE_BCG729

#include "audio-codecs.h"

#include <array>
#include <cstdint>
#include <memory>

extern "C"
{
#include <bcg729/decoder.h>
#include <bcg729/encoder.h>
}

namespace ns3::voip
{

namespace
{

constexpr size_t FRAME_SAMPLES = 80;
constexpr uint8_t FRAME_BYTES = 10;

class G729Encoder : public AudioEncoder
{
  public:
    explicit G729Encoder(const CodecInfo& codec)
        : m_frames(codec.frames),
          m_encoder(Own(initBcg729EncoderChannel(0), closeBcg729EncoderChannel))
    {
    }

    bool Encode(const int16_t* samples, uint8_t* payload) override
    {
        bool speech = !m_detector;
        for (size_t i = 0; i < m_frames; ++i)
        {
            const int16_t* frame = samples + i * FRAME_SAMPLES;
            uint8_t length = 0;
            bcg729Encoder(m_encoder.get(), frame, payload + i * FRAME_BYTES, &length);
            if (m_detector)
            {
                std::array<uint8_t, FRAME_BYTES> unused{};
                bcg729Encoder(m_detector.get(), frame, unused.data(), &length);
                speech = speech || length == FRAME_BYTES;
            }
        }
        return speech;
    }

    bool EnableDetector() override
    {
        m_detector = Own(initBcg729EncoderChannel(1), closeBcg729EncoderChannel);
        return true;
    }

  private:
    size_t m_frames;
    std::shared_ptr<bcg729EncoderChannelContextStruct> m_encoder;

    /// A second encoder: one with Annex B on leaves no whole frame for a packet's silent part.
    std::shared_ptr<bcg729EncoderChannelContextStruct> m_detector;
};

class G729Decoder : public AudioDecoder
{
  public:
    explicit G729Decoder(const CodecInfo& codec)
        : m_frames(codec.frames),
          m_decoder(Own(initBcg729DecoderChannel(), closeBcg729DecoderChannel))
    {
    }

    void Decode(ByteView payload, int16_t* samples) override
    {
        if (payload.size != m_frames * FRAME_BYTES)
        {
            Conceal(samples);
            return;
        }
        for (size_t i = 0; i < m_frames; ++i)
        {
            DecodeFrame(payload.data + i * FRAME_BYTES, false, samples + i * FRAME_SAMPLES);
        }
    }

    void Conceal(int16_t* samples) override
    {
        const std::array<uint8_t, FRAME_BYTES> nothing{};
        for (size_t i = 0; i < m_frames; ++i)
        {
            DecodeFrame(nothing.data(), true, samples + i * FRAME_SAMPLES);
        }
    }

  private:
    void DecodeFrame(const uint8_t* frame, bool erased, int16_t* samples)
    {
        bcg729Decoder(m_decoder.get(), frame, FRAME_BYTES, erased ? 1 : 0, 0, 0, samples);
    }

    size_t m_frames;
    std::shared_ptr<bcg729DecoderChannelContextStruct> m_decoder;
};

struct G729a : AtClockRate
{
    static constexpr const char* NAME = "ns3::voip::G729aAudio";
    static constexpr const char* KIND = "g729a";
    using Encoder = G729Encoder;
    using Decoder = G729Decoder;
};

} // namespace

VOIP_REGISTER_AUDIO_FORMAT(G729a);

} // namespace ns3::voip

#endif // VOIP_HAVE_BCG729
