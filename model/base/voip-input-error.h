// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-base

#ifndef VOIP_INPUT_ERROR_H
#define VOIP_INPUT_ERROR_H

#include <locale>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

namespace ns3::voip
{

/// @ingroup voip-base
/// Bad input from a user. The message names the value and what would be right.
class InputError : public std::invalid_argument
{
  public:
    using std::invalid_argument::invalid_argument;
};

/// @return the parts, streamed one after the other
template <typename... Parts>
std::string
Concat(const Parts&... parts)
{
    std::ostringstream text;
    text.imbue(std::locale::classic());
    (text << ... << parts);
    return text.str();
}

/// Throws an InputError whose message is the parts, streamed one after the other.
template <typename... Parts>
[[noreturn]] void
Reject(const Parts&... parts)
{
    throw InputError(Concat(parts...));
}

/// Runs @p action, and puts @p context in front of the message of any InputError from it.
template <typename Action>
auto
InContext(const std::string& context, Action action)
{
    try
    {
        return action();
    }
    catch (const InputError& error)
    {
        Reject(context, ": ", error.what());
    }
}

} // namespace ns3::voip

#endif // VOIP_INPUT_ERROR_H
