// SPDX-License-Identifier: GPL-2.0-only

#include "wav-length.h"

#include "ns3/voip-input-error.h"

#include <algorithm>
#include <array>
#include <ios>
#include <utility>

namespace ns3::voip
{

namespace
{

constexpr uint64_t CHUNK_HEADER_BYTES = 8;

struct WavChunk
{
    std::string name;
    uint64_t size{0};
};

/// Past the end of the file, its name is of zeros.
WavChunk
ReadChunk(std::istream& file, uint64_t offset)
{
    std::array<char, CHUNK_HEADER_BYTES> header{};
    file.clear();
    file.seekg(static_cast<std::streamoff>(offset)).read(header.data(), header.size());
    WavChunk chunk{std::string(header.data(), 4)};
    for (size_t i = 7; i >= 4; --i)
    {
        chunk.size = chunk.size << 8 | static_cast<uint8_t>(header.at(i));
    }
    return chunk;
}

/// @return whether what starts at @p offset is another chunk or a tag, and so no sound
bool
StartsOtherData(std::istream& file, uint64_t offset, uint64_t size)
{
    const WavChunk chunk = ReadChunk(file, offset);
    const bool printable = std::all_of(chunk.name.begin(), chunk.name.end(), [](char c) {
        return c >= ' ' && c <= '~';
    });
    return (printable && offset + CHUNK_HEADER_BYTES + chunk.size <= size) ||
           chunk.name.rfind("ID3", 0) == 0 || chunk.name.rfind("TAG", 0) == 0;
}

} // namespace

std::optional<WrongWavLength>
WrongWavLength::Find(std::istream& file, uint64_t size)
{
    constexpr int MAX_CHUNKS = 1000;
    constexpr uint64_t MAX_PADDING = 512;
    if (ReadChunk(file, 0).name != "RIFF" || ReadChunk(file, 8).name != "WAVE")
    {
        return std::nullopt;
    }
    uint64_t at = 12;
    for (int chunks = 0; chunks < MAX_CHUNKS && at + CHUNK_HEADER_BYTES < size; ++chunks)
    {
        const WavChunk chunk = ReadChunk(file, at);
        const uint64_t start = at + CHUNK_HEADER_BYTES;
        at = start + chunk.size + chunk.size % 2;
        if (chunk.name != "data")
        {
            continue;
        }
        // Some writers leave out the byte that pads an odd length.
        const bool more = size > at + (chunk.size == 0 ? 0 : MAX_PADDING) &&
                          !StartsOtherData(file, at, size) &&
                          !StartsOtherData(file, start + chunk.size, size);
        if (more || start + chunk.size > size)
        {
            return WrongWavLength{start, chunk.size, size - start};
        }
        break;
    }
    return std::nullopt;
}

void
WrongWavLength::Mend(char* bytes, uint64_t offset, uint64_t count) const
{
    for (const auto& [field, length] :
         {std::pair(uint64_t{4}, start + found - CHUNK_HEADER_BYTES), {start - 4, found}})
    {
        for (uint64_t at = std::max(field, offset); at < std::min(field + 4, offset + count); ++at)
        {
            bytes[at - offset] =
                static_cast<char>(std::min<uint64_t>(length, UINT32_MAX) >> 8 * (at - field));
        }
    }
}

std::string
WrongWavLength::Describe() const
{
    return Concat("The WAV header gives ",
                  stated,
                  " bytes of sound, but ",
                  found,
                  " follow it, as when a recording is not finished: they are all read.");
}

} // namespace ns3::voip
