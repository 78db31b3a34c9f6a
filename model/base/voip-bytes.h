// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-base

#ifndef VOIP_BYTES_H
#define VOIP_BYTES_H

#include <cstddef>
#include <cstdint>
#include <vector>

namespace ns3::voip
{

using Bytes = std::vector<uint8_t>;

/// @ingroup voip-base
/// Bytes that someone else owns.
struct ByteView
{
    ByteView() = default;

    ByteView(const uint8_t* first, size_t count)
        : data(first),
          size(count)
    {
    }

    ByteView(const Bytes& bytes)
        : data(bytes.data()),
          size(bytes.size())
    {
    }

    /// @return the bytes from @p offset on, which must not be past the end
    ByteView From(size_t offset) const
    {
        return {data + offset, size - offset};
    }

    Bytes Copy() const
    {
        return {data, data + size};
    }

    const uint8_t* data{nullptr};
    size_t size{0};
};

/// @name Big-endian fields
/// @{
inline uint16_t
Read16(const uint8_t* at)
{
    return static_cast<uint16_t>(at[0] << 8 | at[1]);
}

inline uint32_t
Read32(const uint8_t* at)
{
    return static_cast<uint32_t>(Read16(at)) << 16 | Read16(at + 2);
}

inline void
Write16(uint8_t* at, uint16_t value)
{
    at[0] = static_cast<uint8_t>(value >> 8);
    at[1] = static_cast<uint8_t>(value);
}

inline void
Write32(uint8_t* at, uint32_t value)
{
    Write16(at, static_cast<uint16_t>(value >> 16));
    Write16(at + 2, static_cast<uint16_t>(value));
}

/// @}

} // namespace ns3::voip

#endif // VOIP_BYTES_H
