// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-text

#ifndef VOIP_INPUT_FILE_H
#define VOIP_INPUT_FILE_H

#include <cstdint>
#include <fstream>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace ns3::voip
{

/// @ingroup voip-text
/// The bytes of a user's file, unpacked if it is gzipped. It is read once, from the front, so a
/// pipe will do. Every failure is an InputError, which leaves the path for the caller to add.
class InputFile
{
  public:
    /// Past GZIP_FREE_BYTES, a file may unpack to this many times what has been read of it.
    static constexpr uint64_t MAX_GZIP_RATIO = 200;
    static constexpr size_t GZIP_FREE_BYTES = size_t{16} << 20;

    explicit InputFile(const std::string& path);
    InputFile(InputFile&&) noexcept;
    InputFile& operator=(InputFile&&) noexcept;
    ~InputFile();

    /// Refuses the file as soon as it is known to hold more than @p bytes.
    void SetLimit(uint64_t bytes);

    /// @return the next piece, not consumed; empty at the end. Each piece but the last ends at a
    ///         multiple of 4 bytes from the start.
    std::string_view Peek();

    /// Consumes @p count bytes of what Peek gave.
    void Skip(size_t count)
    {
        m_position += count;
    }

    /// @return the size on the disk; nothing for a pipe
    std::optional<uint64_t> GetStoredSize() const
    {
        return m_storedSize;
    }

    /// @return about what share of the file has been consumed; 1 for a pipe
    double GetShareRead() const;

    bool IsGzipped() const
    {
        return m_gzip != nullptr;
    }

    /// @return why the bytes ended early, once they have; empty if the file is whole
    const std::string& GetDamage() const
    {
        return m_damage;
    }

  private:
    struct Gzip;

    void ReadStored(std::string& bytes);
    void Unpack();
    void CheckLimit() const;

    std::ifstream m_stream;
    std::optional<uint64_t> m_storedSize;
    std::unique_ptr<Gzip> m_gzip;
    std::string m_buffer;
    size_t m_position{0};
    uint64_t m_stored{0}; ///< Bytes read from the disk
    uint64_t m_given{0};  ///< Bytes put in the buffer
    uint64_t m_limit{UINT64_MAX};
    std::string m_damage;
};

/// @return for a file that starts with @p head and is in a well-known format that is not text, its
///         name and what to do: "a zip archive: unpack it". Otherwise nothing.
std::string NameBinaryFormat(std::string_view head);

/// @return whether @p head is the start of a pcap or pcapng file
bool StartsAsCapture(std::string_view head);

} // namespace ns3::voip

#endif // VOIP_INPUT_FILE_H
