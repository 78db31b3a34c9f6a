// SPDX-License-Identifier: GPL-2.0-only

#include "voip-text-file.h"

#include "text-decoder.h"

#include <algorithm>
#include <utility>

namespace ns3::voip
{

namespace
{

constexpr size_t PREVIEW_BYTES = size_t{1} << 20;
constexpr size_t NARROWED_BYTES = size_t{1} << 16;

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
    while (size > 0 && size < text.size() && (text[size] & 0xC0) == 0x80)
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
    : m_path(path),
      m_input(path)
{
}

TextFile::TextFile(TextFile&&) noexcept = default;
TextFile& TextFile::operator=(TextFile&&) noexcept = default;
TextFile::~TextFile() = default;

void
TextFile::SetLimit(uint64_t bytes)
{
    m_input.SetLimit(bytes);
}

bool
TextFile::HasMoreLines(uint64_t most)
{
    PeekBytes();
    const uint64_t growth = m_input.IsGzipped() ? 1000 : 1; // All that gzip can do
    if (m_input.GetStoredSize().value_or(0) * growth <= 2 * most)
    {
        return false;
    }
    InputFile again(m_path);
    const char end = again.Peek().find('\n') == std::string_view::npos ? '\r' : '\n';
    uint64_t lines = 0;
    bool atStart = true;
    for (auto bytes = again.Peek(); !bytes.empty() && lines <= most; bytes = again.Peek())
    {
        for (size_t at = 0; at < bytes.size(); ++at)
        {
            const char c = bytes[at];
            if (!atStart)
            {
                at = std::min(bytes.find(end, at), bytes.size());
                atStart = at < bytes.size();
            }
            else if (static_cast<uint8_t>(c) > ' ' && c != ',' && c != ';' && c != '"')
            {
                lines += c != '#' && c != '%' && c != '/' && c != '`' ? 1 : 0;
                atStart = false;
            }
        }
        again.Skip(bytes.size());
    }
    return lines > most;
}

std::string
TextFile::GetEncodingNote() const
{
    return m_decoder ? m_decoder->GetNote() : "";
}

std::string_view
TextFile::PeekBytes()
{
    const std::string_view bytes = m_input.Peek();
    if (bytes.empty() && !m_input.GetDamage().empty())
    {
        Reject(m_input.GetDamage());
    }
    return bytes;
}

std::string_view
TextFile::ReadBytes()
{
    const std::string_view bytes = PeekBytes();
    m_input.Skip(bytes.size());
    return bytes;
}

std::string_view
TextFile::PeekText()
{
    if (!m_decoder)
    {
        if (const std::string format = NameBinaryFormat(PeekBytes()); !format.empty())
        {
            Reject("this is ", format);
        }
        m_decoder = std::make_unique<TextDecoder>(PeekBytes());
    }
    if (!m_decoder->IsWide())
    {
        return PeekBytes();
    }
    while (m_position == m_narrowed.size() && !PeekBytes().empty())
    {
        const std::string_view bytes = PeekBytes().substr(0, NARROWED_BYTES);
        m_narrowed = m_decoder->Narrow(bytes);
        m_position = 0;
        m_input.Skip(bytes.size());
    }
    return std::string_view(m_narrowed).substr(m_position);
}

void
TextFile::SkipText(size_t count)
{
    m_position += m_decoder->IsWide() ? count : 0;
    m_input.Skip(m_decoder->IsWide() ? 0 : count);
}

bool
TextFile::ReadRawLine(std::string& text)
{
    text.clear();
    ++m_lines;
    if (m_afterReturn && PeekText().substr(0, 1) == "\n")
    {
        SkipText(1);
    }
    const bool found = !PeekText().empty();
    bool plain = true;
    for (std::string_view bytes = PeekText(); !bytes.empty(); bytes = PeekText())
    {
        size_t size = 0;
        for (; size < bytes.size() && bytes[size] != '\n' && bytes[size] != '\r'; ++size)
        {
            const auto byte = static_cast<uint8_t>(bytes[size]);
            plain = plain && ((byte >= ' ' && byte < 0x80) || byte == '\t');
        }
        if (text.size() + size > MAX_LINE_BYTES)
        {
            RejectLine(m_lines,
                       "the line is longer than the limit of ",
                       MAX_LINE_BYTES >> 20,
                       " MiB");
        }
        text.append(bytes.substr(0, size));
        // A program that writes a C string whole, as BRITE does, ends the line with its zero.
        if (!plain &&
            text.find('\0', std::max(text.size() - size, size_t{1}) - 1) < text.size() - 1)
        {
            RejectLine(m_lines,
                       "this is not text, since it has a zero byte: unpack the file, or save it "
                       "as CSV");
        }
        const bool ends = size < bytes.size();
        m_afterReturn = ends && bytes[size] == '\r';
        SkipText(size + (ends ? 1 : 0));
        if (ends)
        {
            break;
        }
    }
    if (!plain)
    {
        text.resize(text.size() - (text.back() == 0 ? 1 : 0));
        InContext("line " + std::to_string(m_lines), [&] { m_decoder->Clean(text); });
    }
    return found;
}

bool
TextFile::ReadLine(Line& line)
{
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
        line.marker.assign(line.text, 0, line.comment ? start + marker : 0);
        line.text.erase(0, line.marker.size());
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
TextFile::NextWithComments(Line& line)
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
    line.text.insert(0, line.marker);
    return true;
}

bool
TextFile::Next(Line& line)
{
    while (NextWithComments(line))
    {
        if (!line.comment)
        {
            return true;
        }
    }
    return false;
}

} // namespace ns3::voip
