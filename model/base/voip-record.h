// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-base

#ifndef VOIP_RECORD_H
#define VOIP_RECORD_H

#include <cstdint>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace ns3::voip
{

/// @ingroup voip-base
/// Named values in a fixed order: one JSON object, one CSV row, one line of a table.
class Record
{
  public:
    struct Field
    {
        enum Type
        {
            EMPTY, ///< No value: null in JSON, an empty cell in CSV
            FLAG,
            COUNT,
            NUMBER,
            TEXT,
            JSON, ///< A nested object or array
        };

        std::string name;
        Type type;
        std::string text; ///< As JSON writes it; TEXT without quotes or escapes
        double number;    ///< For FLAG, COUNT and NUMBER
    };

    Record& Add(const std::string& name, const std::string& text);
    Record& Add(const std::string& name, const Record& nested);
    Record& Add(const std::string& name, const std::vector<Record>& nested);

    /// Adds the value of @p field under another name.
    Record& Add(const std::string& name, const Field& field);

    /// A flag, a count or a number. A number that is not finite becomes EMPTY.
    template <typename T, typename = std::enable_if_t<std::is_arithmetic<T>::value>>
    Record& Add(const std::string& name, T value)
    {
        if (std::is_floating_point<T>::value)
        {
            return AddNumber(name, static_cast<double>(value));
        }
        const bool flag = std::is_same<T, bool>::value;
        m_fields.push_back({name,
                            flag ? Field::FLAG : Field::COUNT,
                            flag ? (value != T{} ? "true" : "false") : std::to_string(value),
                            static_cast<double>(value)});
        return *this;
    }

    /// Adds every field of @p other.
    Record& Append(const Record& other);

    const std::vector<Field>& GetFields() const
    {
        return m_fields;
    }

    /// @throws std::out_of_range if there is no such field
    const Field& Get(const std::string& name) const;

    /// @return a record of just the named fields, in that order
    Record Select(const std::vector<std::string>& names) const;

    std::string ToJson() const;

  private:
    Record& AddNumber(const std::string& name, double value);

    std::vector<Field> m_fields;
};

/// @return a header line and a line for each row. Text that a spreadsheet would run as a formula
///         gets an apostrophe in front.
std::string ToCsv(const std::vector<Record>& rows);

/// @name The lines of ToCsv, for files too long to hold as records
/// @{
std::string ToCsvHeader(const Record& row);
std::string ToCsvLine(const Record& row);
/// @}

/// @return the rows in aligned columns under their names, with numbers rounded for reading
std::string ToTable(const std::vector<Record>& rows);

/// @return a line for each field, with its name and then its value in each record
std::string ToSideBySide(const std::vector<Record>& columns);

/// Replaces the file at @p path, or leaves it as it was.
/// @throws InputError if it cannot be written
void WriteTextFile(const std::string& path, const std::string& text);

} // namespace ns3::voip

#endif // VOIP_RECORD_H
