// SPDX-License-Identifier: GPL-2.0-only

#include "text-decoder.h"

#include "ns3/voip-input-error.h"
#include "ns3/voip-text.h"

#include <algorithm>
#include <array>
#include <boost/locale/utf.hpp>
#include <cstdint>
#include <iterator>
#include <utility>

namespace ns3::voip
{

namespace
{

namespace utf = boost::locale::utf;
using Utf8 = utf::utf_traits<char>;

constexpr char ESCAPE = 0x1B;
constexpr char32_t REPLACEMENT = 0xFFFD;

/// Windows-1252 is Latin-1, but for the bytes from 0x80 to 0x9F.
char32_t
FromWindows1252(uint8_t byte)
{
    constexpr std::u16string_view DIFFERENT =
        u"\u20AC\x81\u201A\u0192\u201E\u2026\u2020\u2021\u02C6\u2030\u0160\u2039\u0152\x8D\u017D"
        u"\x8F"
        u"\x90\u2018\u2019\u201C\u201D\u2022\u2013\u2014\u02DC\u2122\u0161\u203A\u0153\x9D\u017E"
        u"\u0178";
    return byte >= 0x80 && byte <= 0x9F ? DIFFERENT[byte - 0x80] : byte;
}

/// Appends @p code, or the ASCII that a word processor replaced with it.
void
AppendPlain(std::string& text, utf::code_point code)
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
        Utf8::encode(code, std::back_inserter(text));
    }
}

/// A last character that is cut off does not count against @p text.
bool
IsUtf8(std::string_view text)
{
    for (auto at = text.begin(); at != text.end();)
    {
        if (Utf8::decode(at, text.end()) == utf::illegal)
        {
            return false;
        }
    }
    return true;
}

/// @return whether a good share of the bytes at even or at odd places, by @p start, are zero
bool
HasZeroHalves(std::string_view head, size_t start)
{
    std::array<size_t, 2> zeros{};
    for (size_t i = 0; i < head.size(); ++i)
    {
        zeros.at(i % 2) += head[i] == 0 ? 1 : 0;
    }
    return zeros.at(start) > 2 + head.size() / 16 + 8 * zeros.at(1 - start);
}

} // namespace

TextDecoder::TextDecoder(std::string_view head)
{
    using namespace std::string_view_literals;
    head = head.substr(0, size_t{1} << 16);
    const std::string_view mark = head.substr(0, 2);
    const std::string_view start = head.substr(0, 512);
    if (head.substr(0, 4) == "\xFF\xFE\0\0"sv || head.substr(0, 4) == "\0\0\xFE\xFF"sv)
    {
        m_width = 4;
        m_bigEndian = head[0] == 0;
    }
    // With no mark, UTF-16 shows by the zero halves of its digits and spaces.
    else if (mark == "\xFF\xFE" || mark == "\xFE\xFF" || HasZeroHalves(start, 0) ||
             HasZeroHalves(start, 1) || (mark.size() == 2 && (mark[0] == 0) != (mark[1] == 0)))
    {
        m_width = 2;
        m_bigEndian = mark == "\xFE\xFF" || (mark != "\xFF\xFE" && !HasZeroHalves(start, 1) &&
                                             (head[0] == 0 || HasZeroHalves(start, 0)));
    }
    else if (head.substr(0, 3) != "\xEF\xBB\xBF")
    {
        ReadDeclaration(start);
        m_notUtf8 = m_converter && !IsUtf8(head);
    }
}

void
TextDecoder::ReadDeclaration(std::string_view head)
{
    const std::string text = Lower(std::string(head));
    const size_t key = text.find("encoding", text.find("<?xml"));
    const size_t open = text.find_first_of("\"'", key);
    if (open >= text.find("?>"))
    {
        return;
    }
    const size_t end = text.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789._-", open + 1);
    const std::string name = text.substr(open + 1, std::min<size_t>(end - open - 1, 40));
    if (name.empty() || name.rfind("utf", 0) == 0 || name.find("ascii") != std::string::npos)
    {
        return;
    }
    m_declared = name;
    iconv_t converter = iconv_open("UTF-8", name.c_str());
    if (reinterpret_cast<intptr_t>(converter) == -1)
    {
        Reject("the XML declares the encoding '", name, "', which is not known: save it as UTF-8");
    }
    m_converter.reset(converter);
}

std::string
TextDecoder::Narrow(std::string_view bytes)
{
    std::string text;
    text.reserve(bytes.size() / m_width);
    for (size_t at = 0; at + m_width <= bytes.size(); at += m_width)
    {
        char32_t unit = 0;
        for (size_t i = 0; i < m_width; ++i)
        {
            unit =
                unit << 8 | static_cast<uint8_t>(bytes[at + (m_bigEndian ? i : m_width - 1 - i)]);
        }
        const char32_t first = std::exchange(m_surrogate, 0);
        if (unit < 0x80)
        {
            text += static_cast<char>(unit);
        }
        else if (unit >= 0xD800 && unit < 0xDC00)
        {
            m_surrogate = unit;
        }
        else
        {
            const bool second = first != 0 && unit >= 0xDC00 && unit < 0xE000;
            unit = second ? 0x10000 + ((first - 0xD800) << 10) + (unit - 0xDC00) : unit;
            Utf8::encode(utf::is_valid_codepoint(unit) ? unit : REPLACEMENT,
                         std::back_inserter(text));
        }
    }
    return text;
}

std::string
TextDecoder::Convert(std::string& line) const
{
    std::string text;
    char* from = line.data();
    size_t left = line.size();
    // The second round hands over a letter that the converter held back to see what follows it.
    for (char** source : {&from, static_cast<char**>(nullptr)})
    {
        do
        {
            std::array<char, 4096> piece;
            char* to = piece.data();
            size_t room = piece.size();
            const bool failed = iconv(m_converter.get(), source, &left, &to, &room) == SIZE_MAX;
            if (failed && room == piece.size())
            {
                Reject("the text is not in the encoding that its XML declares, '", m_declared, "'");
            }
            text.append(piece.data(), to);
        } while (left > 0);
    }
    return text;
}

void
TextDecoder::Clean(std::string& line)
{
    if (m_converter)
    {
        // An editor that saves as UTF-8 leaves the declaration as it was. ISO 2022 uses escapes.
        m_notUtf8 = m_notUtf8 || !IsUtf8(line + "   ") || line.find(ESCAPE) != std::string::npos;
        m_note = m_notUtf8
                     ? ""
                     : "The XML declares " + m_declared + ", but is read as UTF-8, which it is.";
        line = m_notUtf8 ? Convert(line) : line;
    }
    std::string text;
    text.reserve(line.size());
    bool inEscape = false;
    for (auto at = line.cbegin(); at != line.cend();)
    {
        const auto start = at;
        utf::code_point code = Utf8::decode(at, line.cend());
        if (code == utf::illegal || code == utf::incomplete)
        {
            code = FromWindows1252(static_cast<uint8_t>(*start));
            at = start + 1;
            if (m_note.empty())
            {
                m_note = "The file is not UTF-8, so it is read as Windows-1252.";
            }
        }
        // A terminal's colour code runs from the escape to a letter.
        if (code == ESCAPE || inEscape)
        {
            inEscape = (code | 0x20) < 'a' || (code | 0x20) > 'z';
            continue;
        }
        AppendPlain(text, code);
    }
    line = std::move(text);
}

} // namespace ns3::voip
