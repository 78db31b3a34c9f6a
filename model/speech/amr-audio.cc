// SPDX-License-Identifier: GPL-2.0-only

// AMR through opencore-amr, and AMR-WB through vo-amrwbenc and opencore-amr.

#include "amr-payload.h"
#include "audio-codecs.h"

#include "ns3/voip-input-error.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#ifdef VOIP_HAVE_AMRNB
#include <opencore-amrnb/interf_dec.h>
#include <opencore-amrnb/interf_enc.h>
#endif

#if defined(VOIP_HAVE_AMRWBENC) && defined(VOIP_HAVE_AMRWBDEC)
#include <opencore-amrwb/dec_if.h>
#include <vo-amrwbenc/enc_if.h>
#endif

namespace ns3::voip
{

namespace
{

/// @tparam Library Amr or AmrWb
template <typename Library>
class AmrEncoder : public AudioEncoder
{
  public:
    explicit AmrEncoder(const CodecInfo& codec)
        : m_encoder(Library::MakeEncoder()),
          m_format(codec.wideband, codec.octetAlign)
    {
        AmrEncoder::SetMode(codec);
    }

    void SetMode(const CodecInfo& mode) override
    {
        const auto& sizes = mode.modeBytes;
        const auto found = std::find(sizes.begin(), sizes.end(), mode.payloadBytes);
        if (mode.GetKind() != Library::KIND || found == sizes.end())
        {
            Reject(mode.name, " is not a mode of ", Library::TITLE);
        }
        m_mode = static_cast<int>(found - sizes.begin());
        m_frames.resize(mode.frames);
        m_bytes = mode.payloadBytes;
        m_format = AmrPayload(mode.wideband, mode.octetAlign);
    }

    bool Encode(const int16_t* samples, uint8_t* payload) override
    {
        for (AmrPayload::Frame& frame : m_frames)
        {
            // The library filters its input in place, although it takes it as const.
            std::array<int16_t, Library::FRAME_SAMPLES> speech{};
            std::copy_n(samples, speech.size(), speech.begin());
            samples += speech.size();
            Library::Encode(m_encoder.get(), m_mode, speech.data(), frame.data());
        }
        m_format.Pack(m_frames, payload, m_bytes);
        return true;
    }

  private:
    std::shared_ptr<void> m_encoder;
    AmrPayload m_format;
    std::vector<AmrPayload::Frame> m_frames;
    int m_mode{0};
    size_t m_bytes{0};
};

/// Takes each frame's mode from the payload.
template <typename Library>
class AmrDecoder : public AudioDecoder
{
  public:
    explicit AmrDecoder(const CodecInfo& codec)
        : m_decoder(Library::MakeDecoder()),
          m_format(codec.wideband, codec.octetAlign),
          m_frames(codec.frames)
    {
    }

    void Decode(ByteView payload, int16_t* samples) override
    {
        m_format.Unpack(payload, m_frames);
        for (const AmrPayload::Frame& frame : m_frames)
        {
            Library::Decode(m_decoder.get(), frame.data(), samples);
            samples += Library::FRAME_SAMPLES;
        }
    }

    void Conceal(int16_t* samples) override
    {
        Decode({}, samples);
    }

  private:
    std::shared_ptr<void> m_decoder;
    AmrPayload m_format;
    std::vector<AmrPayload::Frame> m_frames;
};

} // namespace

#ifdef VOIP_HAVE_AMRNB

namespace
{

struct Amr : AtClockRate
{
    static constexpr const char* NAME = "ns3::voip::AmrAudio";
    static constexpr const char* KIND = "amr";
    static constexpr const char* TITLE = "AMR";
    static constexpr size_t FRAME_SAMPLES = 160;
    using Encoder = AmrEncoder<Amr>;
    using Decoder = AmrDecoder<Amr>;

    static std::shared_ptr<void> MakeEncoder()
    {
        return Own(Encoder_Interface_init(0), Encoder_Interface_exit);
    }

    static std::shared_ptr<void> MakeDecoder()
    {
        return Own(Decoder_Interface_init(), Decoder_Interface_exit);
    }

    static void Encode(void* state, int mode, const int16_t* samples, uint8_t* frame)
    {
        Encoder_Interface_Encode(state, static_cast<Mode>(mode), samples, frame, 0);
    }

    static void Decode(void* state, const uint8_t* frame, int16_t* samples)
    {
        Decoder_Interface_Decode(state, frame, samples, 0);
    }
};

} // namespace

VOIP_REGISTER_AUDIO_FORMAT(Amr);

#endif // VOIP_HAVE_AMRNB

#if defined(VOIP_HAVE_AMRWBENC) && defined(VOIP_HAVE_AMRWBDEC)

namespace
{

struct AmrWb : AtClockRate
{
    static constexpr const char* NAME = "ns3::voip::AmrWbAudio";
    static constexpr const char* KIND = "amr-wb";
    static constexpr const char* TITLE = "AMR-WB";
    static constexpr size_t FRAME_SAMPLES = 320;
    using Encoder = AmrEncoder<AmrWb>;
    using Decoder = AmrDecoder<AmrWb>;

    static std::shared_ptr<void> MakeEncoder()
    {
        return Own(E_IF_init(), E_IF_exit);
    }

    static std::shared_ptr<void> MakeDecoder()
    {
        return Own(D_IF_init(), D_IF_exit);
    }

    static void Encode(void* state, int mode, const int16_t* samples, uint8_t* frame)
    {
        E_IF_encode(state, mode, samples, frame, 0);
    }

    static void Decode(void* state, const uint8_t* frame, int16_t* samples)
    {
        D_IF_decode(state, frame, samples, 0);
    }
};

} // namespace

VOIP_REGISTER_AUDIO_FORMAT(AmrWb);

#endif // VOIP_HAVE_AMRWBENC && VOIP_HAVE_AMRWBDEC

} // namespace ns3::voip
