// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-text

#ifndef VOIP_TEXT_FILE_H
#define VOIP_TEXT_FILE_H

#include "ns3/voip-input-error.h"

#include <cstdint>
#include <deque>
#include <fstream>
#include <optional>
#include <string>
#include <string_view>

namespace ns3::voip
{

/// @return @p text in quotes, short and printable enough for a message
std::string Excerpt(std::string_view text);

/// Throws an InputError about line @p line of a file.
template <typename... Parts>
[[noreturn]] void
RejectLine(uint64_t line, const Parts&... parts)
{
    Reject("line ", line, ": ", parts...);
}

/// @ingroup voip-text
/// A user's file as lines of UTF-8, whatever its encoding and line ends. It is read once, from
/// the front, so a pipe will do. Errors leave the path for the caller to add.
class TextFile
{
  public:
    /// Room for the longest loss pattern on one line.
    static constexpr size_t MAX_LINE_BYTES = size_t{1} << 26;
    static constexpr size_t PREVIEW_LINES = 1000;

    struct Line
    {
        std::string text;     ///< Never blank; without its marker, if a comment
        uint64_t number{0};   ///< From 1
        bool comment{false};  ///< It starts with #, %, // or a Markdown fence
        bool afterGap{false}; ///< The line above is blank
    };

    explicit TextFile(const std::string& path);

    /// @return the next bytes, not decoded and not consumed; none at the end of the file
    std::string_view PeekBytes();

    /// As PeekBytes, but consumes them. They are valid until the next call.
    std::string_view ReadBytes();

    /// @return the lines that come next, comments included, without consuming them
    const std::deque<Line>& Preview();

    /// Reads the next line that is not a comment. @return false at the end of the file
    bool Next(Line& line);

  private:
    void DetectEncoding();
    std::optional<char32_t> ReadCodeUnit();
    bool ReadRawLine(std::string& text);
    bool ReadLine(Line& line);

    std::ifstream m_stream;
    std::string m_buffer;
    size_t m_position{0};
    size_t m_width{0}; ///< Bytes in a code unit; 0 until the first line is read
    bool m_bigEndian{false};
    bool m_afterReturn{false};
    uint64_t m_lines{0};
    std::deque<Line> m_preview;
};

} // namespace ns3::voip

#endif // VOIP_TEXT_FILE_H
