// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-text

#ifndef VOIP_TEXT_FILE_H
#define VOIP_TEXT_FILE_H

#include "voip-input-file.h"

#include "ns3/voip-input-error.h"

#include <cstdint>
#include <deque>
#include <memory>
#include <string>
#include <string_view>

namespace ns3::voip
{

class TextDecoder;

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
/// A user's file as lines of UTF-8, whatever its encoding and line ends, gzipped or not. It is
/// read from the front, so a pipe will do. Errors leave the path for the caller to add.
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
        std::string marker{}; ///< What was taken from the front of a comment
    };

    explicit TextFile(const std::string& path);
    TextFile(TextFile&&) noexcept;
    TextFile& operator=(TextFile&&) noexcept;
    ~TextFile();

    /// Refuses the file as soon as it is known to hold more than @p bytes.
    void SetLimit(uint64_t bytes);

    /// Counts without decoding or keeping anything, so that a file past a limit is refused early.
    /// @return whether more than @p most lines are neither blank nor comments; false for a pipe
    bool HasMoreLines(uint64_t most);

    /// @return the next bytes, not decoded and not consumed; none at the end of the file
    std::string_view PeekBytes();

    /// As PeekBytes, but consumes them. They are valid until the next call.
    std::string_view ReadBytes();

    /// @return the lines that come next, comments included, without consuming them
    const std::deque<Line>& Preview();

    /// Reads the next line that is not a comment. @return false at the end of the file
    bool Next(Line& line);

    /// As Next, for formats in which no line is a comment. The text has its marker.
    bool NextWithComments(Line& line);

    /// @return what has been assumed about the encoding, as a sentence; empty if nothing
    std::string GetEncodingNote() const;

  private:
    /// @return the next bytes in which lines can be sought, not consumed
    std::string_view PeekText();
    void SkipText(size_t count);
    bool ReadRawLine(std::string& text);
    bool ReadLine(Line& line);

    std::string m_path;
    InputFile m_input;
    std::unique_ptr<TextDecoder> m_decoder; ///< From the first line on
    std::string m_narrowed;                 ///< A piece of UTF-16 or UTF-32, in UTF-8
    size_t m_position{0};                   ///< In m_narrowed
    bool m_afterReturn{false};
    uint64_t m_lines{0};
    std::deque<Line> m_preview;
};

} // namespace ns3::voip

#endif // VOIP_TEXT_FILE_H
