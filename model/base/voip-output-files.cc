// SPDX-License-Identifier: GPL-2.0-only

#include "voip-output-files.h"

#include "voip-input-error.h"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <ios>
#include <system_error>
#include <vector>

namespace ns3::voip
{

namespace fs = std::filesystem;

void
CheckFileWritable(const std::string& path)
{
    // Only a real attempt tells: permissions do not show a name that is too long, or a folder of
    // the kernel's. A pipe is left alone, since its reader would take the attempt for the whole
    // file.
    std::error_code error;
    const fs::file_status before = fs::status(path, error);
    if (fs::is_other(before))
    {
        return;
    }
    if (!std::ofstream(path, std::ios::app))
    {
        Reject("cannot write '", path, "': ", std::strerror(errno));
    }
    if (!fs::exists(before))
    {
        fs::remove(fs::canonical(path, error), error);
    }
}

void
CheckFolderWritable(const std::string& folder, const std::function<void()>& meanwhile)
{
    std::error_code error;
    std::vector<fs::path> made;
    const auto undo = [&] {
        std::for_each(made.rbegin(), made.rend(), [&](const fs::path& path) {
            fs::remove(path, error);
        });
    };
    try
    {
        fs::path path;
        for (const fs::path& part : fs::path(folder))
        {
            if (fs::create_directory(path /= part, error))
            {
                made.push_back(path);
            }
            else if (error)
            {
                Reject("cannot make the folder '", folder, "': ", error.message());
            }
        }
        CheckFileWritable(folder + "/.voip-fec-probe");
        if (meanwhile)
        {
            meanwhile();
        }
    }
    catch (...)
    {
        undo();
        throw;
    }
    undo();
}

} // namespace ns3::voip
