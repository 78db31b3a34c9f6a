// SPDX-License-Identifier: GPL-2.0-only

// AMR through opencore-amr, in both payload formats of RFC 4867.

#ifdef VOIP_HAVE_AMRNB

#include "audio-codecs.h"

#include "ns3/voip-input-error.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <opencore-amrnb/interf_dec.h>
#include <opencore-amrnb/interf_enc.h>
#include <vector>

namespace ns3::voip
{

namespace
{

constexpr size_t AMR_FRAME_SAMPLES = 160;

/// By frame type: the eight modes, then comfort noise.
constexpr std::array<size_t, 9> FRAME_BITS{95, 103, 118, 134, 148, 159, 204, 244, 39};
constexpr uint8_t NO_DATA = 15;

/// The fields of a payload, each at the top of a byte.
constexpr uint8_t NO_MODE_REQUEST = 0xf0;
constexpr uint8_t FOLLOWED = 0x80;
constexpr uint8_t UNDAMAGED = 0x04;
constexpr size_t REQUEST_BITS = 4;
constexpr size_t ENTRY_BITS = 6;

/// What the library reads and writes: an entry of the table of contents, then the frame's bits.
using StoredFrame = std::array<uint8_t, 32>;

constexpr StoredFrame MISSING_FRAME{NO_DATA << 3 | UNDAMAGED};

/// Walks over the fields of a payload.
class FieldCursor
{
  public:
    explicit FieldCursor(bool octetAlign)
        : m_octetAlign(octetAlign)
    {
    }

    /// Adds the first @p bits of @p field to a @p payload that is zero from here on.
    void Write(const uint8_t* field, size_t bits, uint8_t* payload)
    {
        for (size_t done = 0; done < bits; done += 8)
        {
            const size_t count = std::min<size_t>(8, bits - done);
            const size_t at = (m_bit + done) / 8;
            const unsigned pair = (field[done / 8] & TopBits(count)) << (8 - m_bit % 8);
            payload[at] |= static_cast<uint8_t>(pair >> 8);
            if (m_bit % 8 + count > 8)
            {
                payload[at + 1] |= static_cast<uint8_t>(pair);
            }
        }
        Skip(bits);
    }

    /// @return false if the payload ends too soon
    bool Read(ByteView payload, size_t bits, uint8_t* field)
    {
        if (m_bit + bits > 8 * payload.size)
        {
            return false;
        }
        for (size_t done = 0; done < bits; done += 8)
        {
            const size_t at = (m_bit + done) / 8;
            const unsigned pair =
                payload.data[at] << 8 | (at + 1 < payload.size ? payload.data[at + 1] : 0);
            field[done / 8] = static_cast<uint8_t>(pair >> (8 - m_bit % 8) &
                                                   TopBits(std::min<size_t>(8, bits - done)));
        }
        Skip(bits);
        return true;
    }

    void Skip(size_t bits)
    {
        m_bit += m_octetAlign ? (bits + 7) / 8 * 8 : bits;
    }

    size_t GetBytes() const
    {
        return (m_bit + 7) / 8;
    }

  private:
    static unsigned TopBits(size_t count)
    {
        return 0xff00U >> count & 0xff;
    }

    bool m_octetAlign;
    size_t m_bit{0};
};

class AmrEncoder : public AudioEncoder
{
  public:
    explicit AmrEncoder(const CodecInfo& codec)
        : m_encoder(Own(Encoder_Interface_init(0), Encoder_Interface_exit))
    {
        AmrEncoder::SetMode(codec);
    }

    void SetMode(const CodecInfo& mode) override
    {
        const auto& sizes = mode.modeBytes;
        const auto found = std::find(sizes.begin(), sizes.end(), mode.payloadBytes);
        if (mode.GetKind() != "amr" || found == sizes.end())
        {
            Reject(mode.name, " is not a mode of AMR");
        }
        m_mode = static_cast<Mode>(found - sizes.begin());
        m_frames = mode.frames;
        m_bytes = mode.payloadBytes;
        m_octetAlign = mode.octetAlign;
    }

    bool Encode(const int16_t* samples, uint8_t* payload) override
    {
        std::fill_n(payload, m_bytes, 0);
        FieldCursor cursor(m_octetAlign);
        cursor.Write(&NO_MODE_REQUEST, REQUEST_BITS, payload);
        for (size_t i = 0; i < m_frames; ++i)
        {
            const auto entry =
                static_cast<uint8_t>((i + 1 < m_frames ? FOLLOWED : 0) | m_mode << 3 | UNDAMAGED);
            cursor.Write(&entry, ENTRY_BITS, payload);
        }
        for (size_t i = 0; i < m_frames; ++i)
        {
            // The library filters its input in place, although it takes it as const.
            std::array<int16_t, AMR_FRAME_SAMPLES> speech{};
            std::copy_n(samples + i * AMR_FRAME_SAMPLES, AMR_FRAME_SAMPLES, speech.begin());
            StoredFrame frame{};
            Encoder_Interface_Encode(m_encoder.get(), m_mode, speech.data(), frame.data(), 0);
            cursor.Write(&frame[1], FRAME_BITS[m_mode], payload);
        }
        return true;
    }

  private:
    std::shared_ptr<void> m_encoder;
    Mode m_mode{MR122};
    size_t m_frames{0};
    size_t m_bytes{0};
    bool m_octetAlign{false};
};

/// Takes each frame's mode from the payload.
class AmrDecoder : public AudioDecoder
{
  public:
    explicit AmrDecoder(const CodecInfo& codec)
        : m_decoder(Own(Decoder_Interface_init(), Decoder_Interface_exit)),
          m_frames(codec.frames),
          m_octetAlign(codec.octetAlign)
    {
    }

    void Decode(ByteView payload, int16_t* samples) override
    {
        if (!Unpack(payload))
        {
            std::fill(m_frames.begin(), m_frames.end(), MISSING_FRAME);
        }
        for (const StoredFrame& frame : m_frames)
        {
            const StoredFrame& usable = (frame[0] & UNDAMAGED) != 0 ? frame : MISSING_FRAME;
            Decoder_Interface_Decode(m_decoder.get(), usable.data(), samples, 0);
            samples += AMR_FRAME_SAMPLES;
        }
    }

    void Conceal(int16_t* samples) override
    {
        Decode({}, samples);
    }

  private:
    bool Unpack(ByteView payload)
    {
        FieldCursor cursor(m_octetAlign);
        cursor.Skip(REQUEST_BITS);
        for (StoredFrame& frame : m_frames)
        {
            if (!cursor.Read(payload, ENTRY_BITS, frame.data()) ||
                ((frame[0] & FOLLOWED) == 0) != (&frame == &m_frames.back()))
            {
                return false;
            }
        }
        for (StoredFrame& frame : m_frames)
        {
            const size_t type = frame[0] >> 3 & 0xf;
            if (type != NO_DATA &&
                (type >= FRAME_BITS.size() || !cursor.Read(payload, FRAME_BITS[type], &frame[1])))
            {
                return false;
            }
        }
        return cursor.GetBytes() == payload.size;
    }

    std::shared_ptr<void> m_decoder;
    std::vector<StoredFrame> m_frames;
    bool m_octetAlign;
};

struct Amr : AtClockRate
{
    static constexpr const char* NAME = "ns3::voip::AmrAudio";
    static constexpr const char* KIND = "amr";
    using Encoder = AmrEncoder;
    using Decoder = AmrDecoder;
};

} // namespace

VOIP_REGISTER_AUDIO_FORMAT(Amr);

} // namespace ns3::voip

#endif // VOIP_HAVE_AMRNB
