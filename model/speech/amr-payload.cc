// SPDX-License-Identifier: GPL-2.0-only

#include "amr-payload.h"

#include <algorithm>

namespace ns3::voip
{

namespace
{

/// Frame types without bits. Only AMR-WB has the first.
constexpr uint8_t SPEECH_LOST = 14;
constexpr uint8_t NO_DATA = 15;

/// The fields of a payload, each at the top of a byte.
constexpr uint8_t NO_MODE_REQUEST = 0xf0;
constexpr uint8_t FOLLOWED = 0x80;
constexpr uint8_t UNDAMAGED = 0x04;
constexpr size_t REQUEST_BITS = 4;
constexpr size_t ENTRY_BITS = 6;

size_t
GetFrameType(const AmrPayload::Frame& frame)
{
    return frame[0] >> 3 & 0xf;
}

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

} // namespace

AmrPayload::AmrPayload(bool wideband, bool octetAlign)
    : m_bits(wideband ? std::vector<size_t>{132, 177, 253, 285, 317, 365, 397, 461, 477, 40}
                      : std::vector<size_t>{95, 103, 118, 134, 148, 159, 204, 244, 39}),
      m_missingType(wideband ? SPEECH_LOST : NO_DATA),
      m_octetAlign(octetAlign)
{
}

void
AmrPayload::Pack(const std::vector<Frame>& frames, uint8_t* payload, size_t size) const
{
    std::fill_n(payload, size, 0);
    FieldCursor cursor(m_octetAlign);
    cursor.Write(&NO_MODE_REQUEST, REQUEST_BITS, payload);
    for (const Frame& frame : frames)
    {
        const auto entry = static_cast<uint8_t>((&frame != &frames.back() ? FOLLOWED : 0) |
                                                GetFrameType(frame) << 3 | UNDAMAGED);
        cursor.Write(&entry, ENTRY_BITS, payload);
    }
    for (const Frame& frame : frames)
    {
        cursor.Write(&frame[1], m_bits.at(GetFrameType(frame)), payload);
    }
}

void
AmrPayload::Unpack(ByteView payload, std::vector<Frame>& frames) const
{
    const bool wellFormed = TryUnpack(payload, frames);
    for (Frame& frame : frames)
    {
        if (!wellFormed || (frame[0] & UNDAMAGED) == 0)
        {
            frame = {static_cast<uint8_t>(m_missingType << 3 | UNDAMAGED)};
        }
    }
}

bool
AmrPayload::TryUnpack(ByteView payload, std::vector<Frame>& frames) const
{
    FieldCursor cursor(m_octetAlign);
    cursor.Skip(REQUEST_BITS);
    for (Frame& frame : frames)
    {
        if (!cursor.Read(payload, ENTRY_BITS, frame.data()) ||
            ((frame[0] & FOLLOWED) == 0) != (&frame == &frames.back()))
        {
            return false;
        }
    }
    for (Frame& frame : frames)
    {
        const size_t type = GetFrameType(frame);
        if (type != NO_DATA && type != m_missingType &&
            (type >= m_bits.size() || !cursor.Read(payload, m_bits[type], &frame[1])))
        {
            return false;
        }
    }
    return cursor.GetBytes() == payload.size;
}

} // namespace ns3::voip
