// SPDX-License-Identifier: GPL-2.0-only

#include "voip-text-file.h"

#include <algorithm>
#include <boost/locale/utf.hpp>
#include <cerrno>
#include <cstring>
#include <ios>
#include <iterator>
#include <utility>

namespace ns3::voip
{

namespace
{

namespace utf = boost::locale::utf;

constexpr char32_t ESCAPE = 0x1B;
constexpr size_t BUFFER_BYTES = size_t{1} << 16;
constexpr size_t PREVIEW_BYTES = size_t{1} << 20;

/// Appends @p code, or the ASCII that a word processor replaced with it.
void
Append(std::string& text, utf::code_point code)
{
    switch (code)
    {
    case 0x1A:   // DOS's end of file
    case 0x200B: // Zero-width space
    case 0xFEFF: // Byte-order mark; joined files have several
        break;
    case 0xA0:
    case 0x2009:
    case 0x202F:
    case 0x3000:
        text += ' ';
        break;
    case 0x2013:
    case 0x2212:
        text += '-';
        break;
    default:
        utf::utf_traits<char>::encode(code, std::back_inserter(text));
    }
}

/// Bytes that are not UTF-8 count as Latin-1, which has the micro sign where Windows does.
template <typename Unit>
std::string
Decode(const std::basic_string<Unit>& units)
{
    std::string text;
    bool inEscape = false;
    for (auto at = units.begin(); at != units.end();)
    {
        const auto start = at;
        utf::code_point code = utf::utf_traits<Unit>::decode(at, units.end());
        if (code == utf::illegal || code == utf::incomplete)
        {
            code = sizeof(Unit) == 1 ? static_cast<uint8_t>(*start) : 0xFFFD;
            at = start + 1;
        }
        // A terminal's colour code runs from the escape to a letter.
        if (code == ESCAPE || inEscape)
        {
            inEscape = (code | 0x20) < 'a' || (code | 0x20) > 'z';
            continue;
        }
        Append(text, code);
    }
    return text;
}

/// @return the length of the comment marker that @p text starts with
size_t
MeasureMarker(std::string_view text)
{
    // A spreadsheet's error value, or a column called #, must not hide its row.
    const auto starts = [&](std::string_view start) {
        return text.substr(0, start.size()) == start;
    };
    const auto cells =
        {"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!", "#,", "#;", "#\""};
    if (std::any_of(cells.begin(), cells.end(), starts) ||
        !(starts("#") || starts("%") || starts("//") || starts("```")))
    {
        return 0;
    }
    return std::min(text.find_first_not_of("#%/` \t"), text.size());
}

} // namespace

std::string
Excerpt(std::string_view text)
{
    size_t size = std::min<size_t>(text.size(), 60);
    while (size > 0 && size < text.size() && utf::utf_traits<char>::is_trail(text[size]))
    {
        --size;
    }
    std::string shown = "'";
    for (const char c : text.substr(0, size))
    {
        shown += static_cast<uint8_t>(c) < ' ' ? ' ' : c;
    }
    return shown + (size < text.size() ? "...'" : "'");
}

TextFile::TextFile(const std::string& path)
    : m_stream(path, std::ios::binary)
{
    if (!m_stream)
    {
        Reject("cannot open the file: ", std::strerror(errno));
    }
}

std::string_view
TextFile::PeekBytes()
{
    if (m_position == m_buffer.size())
    {
        m_buffer.resize(BUFFER_BYTES);
        m_stream.read(m_buffer.data(), BUFFER_BYTES);
        if (m_stream.bad())
        {
            Reject("cannot read the file: ", std::strerror(errno));
        }
        m_buffer.resize(m_stream.gcount());
        m_position = 0;
    }
    return std::string_view(m_buffer).substr(m_position);
}

std::string_view
TextFile::ReadBytes()
{
    const std::string_view bytes = PeekBytes();
    m_position += bytes.size();
    return bytes;
}

void
TextFile::DetectEncoding()
{
    using namespace std::string_view_literals;
    const std::string_view head = PeekBytes().substr(0, 4);
    const std::string_view mark = head.substr(0, 2);
    m_width = 1;
    if (head == "\xFF\xFE\0\0"sv || head == "\0\0\xFE\xFF"sv)
    {
        m_width = 4;
    }
    // With no mark, UTF-16 shows by the zero half of its first character.
    else if (mark == "\xFF\xFE" || mark == "\xFE\xFF" ||
             (mark.size() == 2 && (mark[0] == 0) != (mark[1] == 0)))
    {
        m_width = 2;
    }
    m_bigEndian = m_width > 1 && (head[0] == 0 || mark == "\xFE\xFF");
}

std::optional<char32_t>
TextFile::ReadCodeUnit()
{
    // A full buffer holds whole units, so only the end of the file can cut one.
    if (m_position + m_width > m_buffer.size() && PeekBytes().size() < m_width)
    {
        return std::nullopt;
    }
    char32_t unit = 0;
    for (size_t i = 0; i < m_width; ++i)
    {
        unit = unit << 8 |
               static_cast<uint8_t>(m_buffer[m_position + (m_bigEndian ? i : m_width - 1 - i)]);
    }
    m_position += m_width;
    return unit;
}

bool
TextFile::ReadRawLine(std::string& text)
{
    std::string narrow;
    std::u16string wide;
    bool ascii = true;
    ++m_lines;
    std::optional<char32_t> unit = ReadCodeUnit();
    if (m_afterReturn && unit == U'\n')
    {
        unit = ReadCodeUnit();
    }
    const bool found = unit.has_value();
    for (; unit && *unit != '\n' && *unit != '\r'; unit = ReadCodeUnit())
    {
        if (*unit == 0)
        {
            RejectLine(
                m_lines,
                "this is not text, since it has a zero byte: unpack the file, or save it as CSV");
        }
        if (narrow.size() + wide.size() == MAX_LINE_BYTES)
        {
            RejectLine(m_lines,
                       "the line is longer than the limit of ",
                       MAX_LINE_BYTES >> 20,
                       " MiB");
        }
        ascii = ascii && *unit < 0x80 && *unit != 0x1A && *unit != ESCAPE;
        if (m_width == 1)
        {
            narrow += static_cast<char>(*unit);
        }
        else
        {
            wide += static_cast<char16_t>(*unit > 0xFFFF ? 0xFFFD : *unit);
        }
    }
    m_afterReturn = unit == U'\r';
    if (m_width > 1)
    {
        text = Decode(wide);
    }
    else
    {
        text = ascii ? std::move(narrow) : Decode(narrow);
    }
    return found;
}

bool
TextFile::ReadLine(Line& line)
{
    if (m_width == 0)
    {
        DetectEncoding();
    }
    for (line.afterGap = false; ReadRawLine(line.text); line.afterGap = true)
    {
        // Spreadsheets save an empty row as its separators.
        if (line.text.find_first_not_of(" \t\f,;") == std::string::npos)
        {
            continue;
        }
        // They also put quotes around a comment that has a separator in it.
        const size_t start = line.text.find_first_not_of(" \t\"");
        const size_t marker = start == std::string::npos
                                  ? 0
                                  : MeasureMarker(std::string_view(line.text).substr(start));
        line.comment = marker > 0;
        line.text.erase(0, line.comment ? start + marker : 0);
        line.number = m_lines;
        return true;
    }
    return false;
}

const std::deque<TextFile::Line>&
TextFile::Preview()
{
    size_t bytes = 0;
    for (const Line& line : m_preview)
    {
        bytes += line.text.size();
    }
    while (m_preview.size() < PREVIEW_LINES && bytes < PREVIEW_BYTES)
    {
        Line line;
        if (!ReadLine(line))
        {
            break;
        }
        bytes += line.text.size();
        m_preview.push_back(std::move(line));
    }
    return m_preview;
}

bool
TextFile::Next(Line& line)
{
    do
    {
        if (!m_preview.empty())
        {
            line = std::move(m_preview.front());
            m_preview.pop_front();
        }
        else if (!ReadLine(line))
        {
            return false;
        }
    } while (line.comment);
    return true;
}

} // namespace ns3::voip
