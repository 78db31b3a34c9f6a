// SPDX-License-Identifier: GPL-2.0-only

// The voip-fec program around its commands: usage, printing and the exit status.

#include "progress-line.h"
#include "voip-commands.h"

#include "ns3/voip-input-error.h"
#include "ns3/voip-version.h"

#include <exception>
#include <iostream>
#include <ostream>
#include <string>
#include <vector>

namespace ns3::voip
{

namespace
{

constexpr int BAD_INPUT = 2;

std::string
GetUsage()
{
    return "Usage: voip-fec COMMAND [--option=value ...]\n\n" + DescribeCommands() +
           "\nExamples:\n"
           "  voip-fec run --loss=gilbert:loss=3%,burst=2 --fec=rs:data=5,parity=2\n"
           "  voip-fec score --codec=g729a --loss=2% --delay=180ms\n"
           "\n'voip-fec COMMAND --help' lists the command's options and components.\n";
}

std::string
GetOutput(const std::string& command, const std::vector<std::string>& options)
{
    if (command == "--help" || command == "-h" || command == "--PrintHelp" || command == "help")
    {
        return GetUsage();
    }
    if (command == "--version")
    {
        return Concat("voip-fec ", VERSION, "\n");
    }
    ProgressLine line;
    const Report report = RunCommand(command, options, [&line](double done) { line.Show(done); });
    return report.wantsJson ? report.json + "\n" : report.text;
}

} // namespace

int
VoipFecMain(int argc, const char* const* argv)
{
    if (argc < 2)
    {
        std::cerr << GetUsage();
        return BAD_INPUT;
    }
    try
    {
        if (!(std::cout << GetOutput(argv[1], {argv + 2, argv + argc}) << std::flush))
        {
            std::cerr << "voip-fec: cannot write the output\n";
            return 1;
        }
        return 0;
    }
    catch (const std::exception& error)
    {
        std::cerr << "voip-fec: " << error.what() << "\n";
        return dynamic_cast<const InputError*>(&error) ? BAD_INPUT : 1;
    }
}

} // namespace ns3::voip
