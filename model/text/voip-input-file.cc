// SPDX-License-Identifier: GPL-2.0-only

#include "voip-input-file.h"

#include "ns3/voip-input-error.h"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <ios>
#include <new>
#include <system_error>
#include <utility>

#ifdef VOIP_HAVE_ZLIB
#include <zlib.h>
#endif

namespace ns3::voip
{

namespace
{

using namespace std::string_view_literals;

constexpr size_t PIECE_BYTES = size_t{1} << 16;
constexpr std::string_view GZIP_MAGIC = "\x1F\x8B\x08";

bool
HasAt(std::string_view head, size_t offset, std::string_view magic)
{
    return offset <= head.size() && head.substr(offset, magic.size()) == magic;
}

} // namespace

#ifdef VOIP_HAVE_ZLIB

struct InputFile::Gzip
{
    explicit Gzip(std::string first)
        : packed(std::move(first))
    {
        if (inflateInit2(&stream, 16 + MAX_WBITS) != Z_OK) // 16 asks for gzip's header.
        {
            throw std::bad_alloc();
        }
        Offer();
    }

    ~Gzip()
    {
        inflateEnd(&stream);
    }

    void Offer()
    {
        stream.next_in = reinterpret_cast<Bytef*>(packed.data());
        stream.avail_in = static_cast<uInt>(packed.size());
    }

    z_stream stream{};
    std::string packed;
    bool between{false}; ///< A member has ended; joined files have several
    bool done{false};
};

// In large pieces, so that a bomb is found before any reader has worked on it.
void
InputFile::Unpack()
{
    z_stream& stream = m_gzip->stream;
    size_t size = 0;
    while (!m_gzip->done && size < GZIP_FREE_BYTES + PIECE_BYTES)
    {
        if (stream.avail_in == 0)
        {
            ReadStored(m_gzip->packed);
            m_gzip->Offer();
        }
        // Tapes and some copiers pad a file with zeros.
        if (m_gzip->between && (stream.avail_in == 0 || *stream.next_in == 0))
        {
            m_gzip->done = true;
            break;
        }
        m_buffer.resize((size / PIECE_BYTES + 1) * PIECE_BYTES);
        stream.next_out = reinterpret_cast<Bytef*>(m_buffer.data() + size);
        stream.avail_out = static_cast<uInt>(m_buffer.size() - size);
        const int status = inflate(&stream, Z_NO_FLUSH);
        size = m_buffer.size() - stream.avail_out;
        m_gzip->between = status == Z_STREAM_END;
        if (m_gzip->between)
        {
            inflateReset(&stream);
        }
        else if (status != Z_OK)
        {
            m_damage = stream.msg ? Concat("the gzipped data is damaged: ", stream.msg)
                                  : "the gzipped data is cut off";
            m_gzip->done = true;
        }
    }
    m_buffer.resize(size);
    if (m_given + size > std::max<uint64_t>(GZIP_FREE_BYTES, MAX_GZIP_RATIO * m_stored))
    {
        Reject("it unpacks to more than the limit of ",
               MAX_GZIP_RATIO,
               " times its size: if that is right, unpack it first with gunzip");
    }
}

#else

struct InputFile::Gzip
{
    explicit Gzip(const std::string&)
    {
    }
};

void
InputFile::Unpack()
{
    Reject("this build cannot read gzipped files: unpack it, or install zlib (Debian package "
           "zlib1g-dev) and build again");
}

#endif

InputFile::InputFile(const std::string& path)
    : m_stream(path, std::ios::binary)
{
    if (!m_stream)
    {
        Reject("cannot open the file: ", std::strerror(errno));
    }
    std::error_code irregular;
    if (const uint64_t size = std::filesystem::file_size(path, irregular); !irregular)
    {
        m_storedSize = size;
    }
}

InputFile::InputFile(InputFile&&) noexcept = default;
InputFile& InputFile::operator=(InputFile&&) noexcept = default;
InputFile::~InputFile() = default;

void
InputFile::SetLimit(uint64_t bytes)
{
    m_limit = bytes;
    CheckLimit();
}

void
InputFile::CheckLimit() const
{
    if (std::max(m_given, m_storedSize.value_or(0)) > m_limit)
    {
        Reject("the file is larger than the limit of ", m_limit >> 20, " MiB");
    }
}

void
InputFile::ReadStored(std::string& bytes)
{
    bytes.resize(PIECE_BYTES);
    m_stream.read(bytes.data(), PIECE_BYTES);
    if (m_stream.bad())
    {
        Reject("cannot read the file: ", std::strerror(errno));
    }
    bytes.resize(m_stream.gcount());
    m_stored += bytes.size();
}

std::string_view
InputFile::Peek()
{
    if (m_position == m_buffer.size())
    {
        if (!m_gzip)
        {
            ReadStored(m_buffer);
            if (m_given == 0 && HasAt(m_buffer, 0, GZIP_MAGIC))
            {
                m_gzip = std::make_unique<Gzip>(m_buffer);
            }
        }
        if (m_gzip)
        {
            Unpack();
        }
        m_position = 0;
        m_given += m_buffer.size();
        CheckLimit();
    }
    return std::string_view(m_buffer).substr(m_position);
}

double
InputFile::GetShareRead() const
{
    if (m_storedSize.value_or(0) == 0 || m_given == 0)
    {
        return 1;
    }
    const auto consumed = static_cast<double>(m_given - m_buffer.size() + m_position);
    return consumed / static_cast<double>(m_given) * static_cast<double>(m_stored) /
           static_cast<double>(*m_storedSize);
}

bool
StartsAsCapture(std::string_view head)
{
    const auto has = [&](size_t offset, std::string_view magic) {
        return HasAt(head, offset, magic) ||
               HasAt(head, offset, std::string(magic.rbegin(), magic.rend()));
    };
    return has(0, "\xA1\xB2\xC3\xD4") || has(0, "\xA1\xB2\x3C\x4D") || has(0, "\xA1\xB2\xCD\x34") ||
           (has(0, "\x0A\x0D\x0D\x0A") && has(8, "\x1A\x2B\x3C\x4D"));
}

std::string
NameBinaryFormat(std::string_view head)
{
    struct Format
    {
        size_t offset;
        std::string_view magic;
        const char* name;
        const char* advice;
    };

    const char* const unpack = "unpack it; only gzip is read";
    const char* const save = "save it as CSV or plain text";
    const char* const convert = "save it as pcapng, as with Wireshark or editcap";
    const char* const other = "check the name";
    const Format formats[] = {
        {0,
         "PK\x03\x04",
         "a zip archive, or a workbook (.xlsx, .ods)",
         "unpack it, or save as CSV"},
        {0, "\xD0\xCF\x11\xE0", "an Office file (.xls, .doc)", save},
        {0, "{\\rtf", "rich text (RTF)", save},
        {0, "%PDF-", "a PDF document", save},
        {0, "PAR1\x15", "a Parquet table", save},
        {0, "SQLite format 3", "an SQLite database", save},
        {0, "\x89HDF", "an HDF5 file", save},
        {0, "\x93NUMPY", "a NumPy array", save},
        {0, "MATLAB 5.0 MAT", "a MATLAB file", save},
        {0, "\xFD\x37zXZ", "packed with xz", unpack},
        {4, "1AY&SY", "packed with bzip2", unpack},
        {0, "\x28\xB5\x2F\xFD", "packed with zstd", unpack},
        {0, "\x04\x22\x4D\x18", "packed with lz4", unpack},
        {0, "7z\xBC\xAF", "a 7z archive", unpack},
        {0, "Rar!\x1A", "a RAR archive", unpack},
        {257, "ustar\0"sv, "a tar archive", "take the file out of it"},
        {257, "ustar  \0"sv, "a tar archive", "take the file out of it"},
        {0, GZIP_MAGIC, "gzipped twice", "unpack it once"},
        {0, "snoop\0\0\0"sv, "a snoop capture", convert},
        {0, "GMBU", "a Network Monitor capture", convert},
        {0, "XCP\0"sv, "a Sniffer capture", convert},
        {0, "\x7Fver", "an OmniPeek capture", convert},
        {0, "#!rtpplay", "an rtpdump file", convert},
        {8, "WAVE", "a sound file", other},
        {0, "\x89PNG", "a PNG image", other},
        {0, "\xFF\xD8\xFF", "a JPEG image", other},
    };
    for (const Format& format : formats)
    {
        if (HasAt(head, format.offset, format.magic))
        {
            return Concat(format.name, ": ", format.advice);
        }
    }
    return StartsAsCapture(head) ? "a packet capture, which only inspect and --trace read, and not "
                                   "from a pipe"
                                 : "";
}

} // namespace ns3::voip
