// SPDX-License-Identifier: GPL-2.0-only

#include "voip-text.h"

namespace ns3::voip
{

std::string
Trim(const std::string& text)
{
    const char* space = " \t\r\n";
    const size_t first = text.find_first_not_of(space);
    return first == std::string::npos
               ? ""
               : text.substr(first, text.find_last_not_of(space) - first + 1);
}

std::string
Lower(std::string text)
{
    for (char& c : text)
    {
        if (c >= 'A' && c <= 'Z')
        {
            c = static_cast<char>(c - 'A' + 'a');
        }
    }
    return text;
}

std::vector<std::string>
Split(const std::string& text, char separator)
{
    std::vector<std::string> pieces;
    for (size_t start = 0;;)
    {
        const size_t end = text.find(separator, start);
        pieces.push_back(Trim(text.substr(start, end - start)));
        if (end == std::string::npos)
        {
            return pieces;
        }
        start = end + 1;
    }
}

std::string
Join(const std::vector<std::string>& pieces, const std::string& separator)
{
    std::string text;
    for (size_t i = 0; i < pieces.size(); ++i)
    {
        text += (i > 0 ? separator : "") + pieces[i];
    }
    return text;
}

} // namespace ns3::voip
