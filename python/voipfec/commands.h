// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIPFEC_COMMANDS_H
#define VOIPFEC_COMMANDS_H

// What _bridge.py has cppyy compile. It includes none of ns-3, which takes seconds to parse.

#include "ns3/voip-commands.h"
#include "ns3/voip-version.h"

#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

namespace voipfec
{

struct Reply
{
    bool refused;
    std::string text; ///< The result, or why the input was refused
};

template <typename Action>
Reply
Attempt(Action action)
{
    try
    {
        return {false, action()};
    }
    catch (const std::invalid_argument& error)
    {
        return {true, error.what()};
    }
}

/// @param words the options, each ended by a NUL
inline Reply
Execute(const std::string& command, const std::string& words, std::function<void(double)> progress)
{
    std::vector<std::string> options;
    for (size_t at = 0; at < words.size(); at += options.back().size() + 1)
    {
        options.emplace_back(words.c_str() + at);
    }
    return Attempt([&] { return ns3::voip::RunCommand(command, options, progress).json; });
}

inline std::string
GetVersion()
{
    return ns3::voip::VERSION;
}

inline Reply
ListOptions(const std::string& command)
{
    return Attempt([&] {
        std::string text;
        for (const std::string& name : ns3::voip::GetOptionNames(command))
        {
            text += name + " ";
        }
        return text;
    });
}

} // namespace voipfec

#endif // VOIPFEC_COMMANDS_H
