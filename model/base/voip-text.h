// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-base

#ifndef VOIP_TEXT_H
#define VOIP_TEXT_H

#include <string>
#include <vector>

namespace ns3::voip
{

/// @return @p text without white space at either end
std::string Trim(const std::string& text);

/// @return @p text with ASCII letters in lower case
std::string Lower(std::string text);

/// @return the trimmed pieces between separators, empty ones included
std::vector<std::string> Split(const std::string& text, char separator);

std::string Join(const std::vector<std::string>& pieces, const std::string& separator = ", ");

} // namespace ns3::voip

#endif // VOIP_TEXT_H
