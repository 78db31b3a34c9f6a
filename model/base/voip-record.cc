// SPDX-License-Identifier: GPL-2.0-only

#include "voip-record.h"

#include "voip-input-error.h"
#include "voip-text.h"
#include "voip-units.h"

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <fstream>
#include <iomanip>
#include <ios>
#include <stdexcept>

namespace ns3::voip
{

namespace
{

using Field = Record::Field;
using Grid = std::vector<std::vector<std::string>>;

std::string
QuoteJson(const std::string& text)
{
    std::string quoted = "\"";
    for (const char c : text)
    {
        if (static_cast<unsigned char>(c) < 0x20)
        {
            quoted += Concat("\\u", std::hex, std::setfill('0'), std::setw(4), static_cast<int>(c));
            continue;
        }
        if (c == '"' || c == '\\')
        {
            quoted += '\\';
        }
        quoted += c;
    }
    return quoted + '"';
}

std::string
CsvText(std::string text)
{
    if (text.find_first_of("=+-@\t\r") == 0)
    {
        text.insert(0, "'");
    }
    if (text.find_first_of(",;\"\t\r\n") == std::string::npos)
    {
        return text;
    }
    return Concat(std::quoted(text, '"', '"'));
}

std::string
CsvCell(const Field& field)
{
    if (field.type == Field::TEXT || field.type == Field::JSON)
    {
        return CsvText(field.text);
    }
    return field.type == Field::EMPTY ? "" : field.text;
}

std::string
TableCell(const Field& field)
{
    if (field.type != Field::NUMBER)
    {
        return field.type == Field::EMPTY ? "-" : field.text;
    }
    // Two decimals would show a small loss as none.
    const bool small = field.number != 0 && std::abs(field.number) < 0.1;
    return small ? Concat(std::setprecision(2), field.number)
                 : Concat(std::fixed, std::setprecision(2), field.number);
}

/// Pads each column of @p grid to its widest cell. The first is flush left, the others right.
std::string
Align(const Grid& grid)
{
    std::vector<size_t> widths;
    for (const auto& line : grid)
    {
        widths.resize(std::max(widths.size(), line.size()));
        for (size_t i = 0; i < line.size(); ++i)
        {
            widths[i] = std::max(widths[i], line[i].size());
        }
    }
    std::string text;
    for (const auto& line : grid)
    {
        for (size_t i = 0; i < line.size(); ++i)
        {
            const std::string pad(widths[i] - line[i].size(), ' ');
            text += i == 0 ? line[i] + pad : "  " + pad + line[i];
        }
        text += '\n';
    }
    return text;
}

/// The names of the first record, then each record's cells.
Grid
ToGrid(const std::vector<Record>& records, std::string (*cell)(const Field&))
{
    Grid grid;
    for (const Record& record : records)
    {
        if (grid.empty())
        {
            grid.emplace_back();
            for (const Field& field : record.GetFields())
            {
                grid.back().push_back(cell({"", Field::TEXT, field.name, 0}));
            }
        }
        grid.emplace_back();
        for (const Field& field : record.GetFields())
        {
            grid.back().push_back(cell(field));
        }
    }
    return grid;
}

} // namespace

Record&
Record::Add(const std::string& name, const std::string& text)
{
    m_fields.push_back({name, Field::TEXT, text, 0});
    return *this;
}

Record&
Record::Add(const std::string& name, const Record& nested)
{
    m_fields.push_back({name, Field::JSON, nested.ToJson(), 0});
    return *this;
}

Record&
Record::Add(const std::string& name, const std::vector<Record>& nested)
{
    std::vector<std::string> items;
    items.reserve(nested.size());
    for (const Record& record : nested)
    {
        items.push_back(record.ToJson());
    }
    m_fields.push_back({name, Field::JSON, "[" + Join(items) + "]", 0});
    return *this;
}

Record&
Record::Add(const std::string& name, const Field& field)
{
    m_fields.push_back({name, field.type, field.text, field.number});
    return *this;
}

Record&
Record::AddNumber(const std::string& name, double value)
{
    if (!std::isfinite(value))
    {
        m_fields.push_back({name, Field::EMPTY, "null", value});
        return *this;
    }
    std::string text = FormatNumber(value);
    // Readers take "0" for an integer, which would make a column's type depend on its values.
    if (text.find_first_of(".e") == std::string::npos)
    {
        text += ".0";
    }
    m_fields.push_back({name, Field::NUMBER, text, value});
    return *this;
}

Record&
Record::Append(const Record& other)
{
    m_fields.insert(m_fields.end(), other.m_fields.begin(), other.m_fields.end());
    return *this;
}

const Record::Field&
Record::Get(const std::string& name) const
{
    for (const Field& field : m_fields)
    {
        if (field.name == name)
        {
            return field;
        }
    }
    throw std::out_of_range("no field named " + name);
}

Record
Record::Select(const std::vector<std::string>& names) const
{
    Record selected;
    for (const std::string& name : names)
    {
        selected.m_fields.push_back(Get(name));
    }
    return selected;
}

std::string
Record::ToJson() const
{
    std::vector<std::string> members;
    members.reserve(m_fields.size());
    for (const Field& field : m_fields)
    {
        members.push_back(QuoteJson(field.name) + ": " +
                          (field.type == Field::TEXT ? QuoteJson(field.text) : field.text));
    }
    return "{" + Join(members) + "}";
}

std::string
ToCsv(const std::vector<Record>& rows)
{
    std::string text;
    for (const auto& line : ToGrid(rows, CsvCell))
    {
        text += Join(line, ",") + "\n";
    }
    return text;
}

std::string
ToCsvHeader(const Record& row)
{
    return Join(ToGrid({row}, CsvCell).front(), ",") + "\n";
}

std::string
ToCsvLine(const Record& row)
{
    return Join(ToGrid({row}, CsvCell).back(), ",") + "\n";
}

std::string
ToTable(const std::vector<Record>& rows)
{
    return Align(ToGrid(rows, TableCell));
}

std::string
ToSideBySide(const std::vector<Record>& columns)
{
    Grid turned;
    for (const auto& line : ToGrid(columns, TableCell))
    {
        turned.resize(std::max(turned.size(), line.size()));
        for (size_t i = 0; i < line.size(); ++i)
        {
            turned[i].push_back(line[i]);
        }
    }
    return Align(turned);
}

void
WriteTextFile(const std::string& path, const std::string& text)
{
    const std::string partial = path + ".partial";
    std::ofstream file(partial, std::ios::binary);
    file << text;
    file.close();
    if (!file || std::rename(partial.c_str(), path.c_str()) != 0)
    {
        const std::string cause = std::strerror(errno);
        std::remove(partial.c_str());
        Reject("cannot write '", path, "': ", cause);
    }
}

} // namespace ns3::voip
