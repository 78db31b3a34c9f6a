// SPDX-License-Identifier: GPL-2.0-only

// G.711, G.722, G.726 and GSM full rate through spandsp, in the payload formats of RFC 3551.

#ifdef VOIP_HAVE_SPANDSP

#include "audio-codecs.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <iterator>
#include <memory>
#include <numeric>
#include <spandsp.h>
#include <spandsp/private/bitstream.h>
#include <spandsp/private/g722.h>
#include <spandsp/private/g726.h>

namespace ns3::voip
{

namespace
{

/// Each coder below works in one direction, on a packet of so many samples or bytes.
template <typename Coder>
class SpandspEncoder : public AudioEncoder
{
  public:
    explicit SpandspEncoder(const CodecInfo& codec)
        : m_coder(codec),
          m_samples(GetPacketSamples(codec, Coder::RATE))
    {
    }

    bool Encode(const int16_t* samples, uint8_t* payload) override
    {
        m_coder.Encode(samples, m_samples, payload);
        return true;
    }

  private:
    Coder m_coder;
    int m_samples;
};

/// These codecs have no concealment of their own, so spandsp's repeats the last pitch period.
template <typename Coder>
class SpandspDecoder : public AudioDecoder
{
  public:
    explicit SpandspDecoder(const CodecInfo& codec)
        : m_coder(codec),
          m_samples(GetPacketSamples(codec, Coder::RATE)),
          m_bytes(codec.payloadBytes),
          m_conceals(codec.conceals)
    {
        plc_init(&m_plc);
    }

    void Decode(ByteView payload, int16_t* samples) override
    {
        if (payload.size != m_bytes ||
            !m_coder.Decode(payload.data, static_cast<int>(m_bytes), samples))
        {
            Conceal(samples);
        }
        else if (m_conceals)
        {
            plc_rx(&m_plc, samples, m_samples);
        }
    }

    void Conceal(int16_t* samples) override
    {
        // spandsp would unwrap its history with an overlapping memcpy.
        std::rotate(m_plc.history, m_plc.history + m_plc.buf_ptr, std::end(m_plc.history));
        m_plc.buf_ptr = 0;
        if (!m_conceals)
        {
            std::fill_n(samples, m_samples, 0);
        }
        else if (m_samples >= PLC_PITCH_OVERLAP_MAX)
        {
            plc_fillin(&m_plc, samples, m_samples);
        }
        else
        {
            // spandsp writes a whole overlap, however little it is asked for.
            std::array<int16_t, PLC_PITCH_OVERLAP_MAX> overlap{};
            plc_fillin(&m_plc, overlap.data(), m_samples);
            std::copy_n(overlap.begin(), m_samples, samples);
        }
    }

  private:
    Coder m_coder;
    int m_samples;
    size_t m_bytes;
    bool m_conceals;
    plc_state_t m_plc{};
};

template <typename Coder, uint32_t SampleRate = 8000>
struct SpandspFormat
{
    using Encoder = SpandspEncoder<Coder>;
    using Decoder = SpandspDecoder<Coder>;
    static constexpr uint32_t RATE = SampleRate;

    static uint32_t GetSampleRate(const CodecInfo&)
    {
        return RATE;
    }
};

int
GetModeRate(const CodecInfo& codec)
{
    return static_cast<int>(std::lround(codec.GetSpeechRate()));
}

class G711 : public SpandspFormat<G711>
{
  public:
    static constexpr const char* NAME = "ns3::voip::G711Audio";
    static constexpr const char* KIND = "g711";

    explicit G711(const CodecInfo& codec)
        : m_state(
              Own(g711_init(nullptr, codec.payloadType == 8 ? G711_ALAW : G711_ULAW), g711_free))
    {
    }

    void Encode(const int16_t* samples, int count, uint8_t* payload)
    {
        g711_encode(m_state.get(), payload, samples, count);
    }

    bool Decode(const uint8_t* payload, int bytes, int16_t* samples)
    {
        g711_decode(m_state.get(), samples, payload, bytes);
        return true;
    }

  private:
    std::shared_ptr<g711_state_t> m_state;
};

/// The encoder is the same in every mode. At 56 and 48 kbit/s the decoder ignores the low bits.
/// spandsp's last filter wraps past full scale, so the decoder takes the two bands and joins them.
class G722 : public SpandspFormat<G722, 16000>
{
  public:
    static constexpr const char* NAME = "ns3::voip::G722Audio";
    static constexpr const char* KIND = "g722";

    explicit G722(const CodecInfo& codec)
        : m_encoder(Own(g722_encode_init(nullptr, 64000, 0), g722_encode_free)),
          m_decoder(Own(g722_decode_init(nullptr, GetModeRate(codec), 0), g722_decode_free)),
          m_unusedBits(8 - GetModeRate(codec) / 8000),
          m_codes(codec.payloadBytes)
    {
        m_decoder->itu_test_mode = 1; // It then gives twice each band's sample, in turn.
    }

    void Encode(const int16_t* samples, int count, uint8_t* payload)
    {
        g722_encode(m_encoder.get(), payload, samples, count);
    }

    bool Decode(const uint8_t* payload, int bytes, int16_t* samples)
    {
        std::transform(payload, payload + bytes, m_codes.begin(), [this](uint8_t octet) {
            return static_cast<uint8_t>(octet >> m_unusedBits);
        });
        g722_decode(m_decoder.get(), samples, m_codes.data(), bytes);
        for (int i = 0; i < bytes; ++i, samples += 2)
        {
            JoinBands(samples);
        }
        return true;
    }

  private:
    /// Every other coefficient of G.722's quadrature mirror filter, which is symmetric.
    static constexpr std::array<int, 12>
        TAPS{3, -11, 12, 32, -210, 951, 3876, -805, 362, -156, 53, -11};

    using History = std::array<int, TAPS.size()>; ///< The oldest first

    /// Turns a @p pair of the low and the high band into two samples of sound.
    void JoinBands(int16_t* pair)
    {
        const auto filter = [](History& history, int next, auto taps) {
            std::copy(history.begin() + 1, history.end(), history.begin());
            history.back() = next;
            const int sum = std::inner_product(history.begin(), history.end(), taps, 0);
            return static_cast<int16_t>(std::clamp(sum >> 11, INT16_MIN, INT16_MAX));
        };
        const int low = pair[0] / 2;
        const int high = pair[1] / 2;
        pair[0] = filter(m_differences, low - high, TAPS.rbegin());
        pair[1] = filter(m_sums, low + high, TAPS.begin());
    }

    std::shared_ptr<g722_encode_state_t> m_encoder;
    std::shared_ptr<g722_decode_state_t> m_decoder;
    int m_unusedBits;
    Bytes m_codes;
    History m_sums{};
    History m_differences{};
};

/// RFC 3551 puts the first code word in the low bits of the first byte.
class G726 : public SpandspFormat<G726>
{
  public:
    static constexpr const char* NAME = "ns3::voip::G726Audio";
    static constexpr const char* KIND = "g726";

    explicit G726(const CodecInfo& codec)
        : m_encoder(Create(codec, G726_PACKING_RIGHT)),
          m_decoder(Create(codec, G726_PACKING_NONE)),
          m_codeBits(GetModeRate(codec) / 8000)
    {
    }

    void Encode(const int16_t* samples, int count, uint8_t* payload)
    {
        g726_encode(m_encoder.get(), payload, samples, count);
    }

    bool Decode(const uint8_t* payload, int bytes, int16_t* samples)
    {
        unsigned waiting = 0;
        for (int i = 0, bits = 0; i < bytes; ++i)
        {
            waiting |= unsigned{payload[i]} << bits;
            for (bits += 8; bits >= m_codeBits; bits -= m_codeBits, waiting >>= m_codeBits)
            {
                *samples++ = DecodeWord(static_cast<uint8_t>(waiting & ((1U << m_codeBits) - 1)));
            }
        }
        return true;
    }

  private:
    static std::shared_ptr<g726_state_t> Create(const CodecInfo& codec, int packing)
    {
        return Own(g726_init(nullptr, GetModeRate(codec), G726_ENCODING_LINEAR, packing),
                   g726_free);
    }

    /// spandsp scales a signal of 14 bits to 16, which wraps if it has overshot. Its state shows
    /// that: it keeps the signal as a sign, the bits in its magnitude, and 6 bits of mantissa.
    int16_t DecodeWord(uint8_t code)
    {
        int16_t sample = 0;
        g726_decode(m_decoder.get(), &sample, &code, 1);
        const int signal = m_decoder->sr[0];
        if ((signal >> 6 & 0xf) < 14)
        {
            return sample;
        }
        return signal < 0 ? INT16_MIN : INT16_MAX;
    }

    std::shared_ptr<g726_state_t> m_encoder;
    std::shared_ptr<g726_state_t> m_decoder;
    int m_codeBits;
};

class GsmFr : public SpandspFormat<GsmFr>
{
  public:
    static constexpr const char* NAME = "ns3::voip::GsmFrAudio";
    static constexpr const char* KIND = "gsm-fr";

    explicit GsmFr(const CodecInfo&)
        : m_state(Own(gsm0610_init(nullptr, GSM0610_PACKING_VOIP), gsm0610_free))
    {
    }

    void Encode(const int16_t* samples, int count, uint8_t* payload)
    {
        gsm0610_encode(m_state.get(), payload, samples, count);
    }

    bool Decode(const uint8_t* payload, int bytes, int16_t* samples)
    {
        for (int at = 0; at < bytes; at += FRAME_BYTES)
        {
            if (payload[at] >> 4 != SIGNATURE)
            {
                return false;
            }
        }
        gsm0610_decode(m_state.get(), samples, payload, bytes);
        return true;
    }

  private:
    static constexpr int FRAME_BYTES = 33;
    static constexpr int SIGNATURE = 0xd;

    std::shared_ptr<gsm0610_state_t> m_state;
};

} // namespace

VOIP_REGISTER_AUDIO_FORMAT(G711);
VOIP_REGISTER_AUDIO_FORMAT(G722);
VOIP_REGISTER_AUDIO_FORMAT(G726);
VOIP_REGISTER_AUDIO_FORMAT(GsmFr);

} // namespace ns3::voip

#endif // VOIP_HAVE_SPANDSP
