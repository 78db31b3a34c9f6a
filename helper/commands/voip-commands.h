// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-commands

#ifndef VOIP_COMMANDS_H
#define VOIP_COMMANDS_H

// The commands of the voip-fec program, as a library, so that Python runs the same code.

#include "voip-report.h"

#include <functional>
#include <string>
#include <vector>

namespace ns3::voip
{

/// Runs a command, such as "run", with options written "--name=value". Attribute defaults and
/// global values that the options set are put back afterwards. As in any ns-3 program, --help
/// and the --Print options print and exit.
/// @param progress called now and then with the fraction done
/// @throws InputError naming the option, its value and what would be right
Report RunCommand(const std::string& command,
                  const std::vector<std::string>& options,
                  const std::function<void(double)>& progress = {});

/// @return the names of the options that @p command declares, without dashes
std::vector<std::string> GetOptionNames(const std::string& command);

/// @return each command with a line on what it does
std::string DescribeCommands();

/// The whole program. It has C linkage so that Python's `voip-fec` can start without cppyy.
/// @return the exit status: 0, or 2 for bad input, or 1 for any other failure
extern "C" int VoipFecMain(int argc, const char* const* argv);

} // namespace ns3::voip

#endif // VOIP_COMMANDS_H
