// SPDX-License-Identifier: GPL-2.0-only

#include "map-names.h"

#include "ns3/voip-text.h"

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <memory>

#ifdef VOIP_HAVE_UTF8PROC
#include <utf8proc.h>
#endif

namespace ns3::voip
{

#ifdef VOIP_HAVE_UTF8PROC

std::string
FoldCase(const std::string& name)
{
    const std::unique_ptr<utf8proc_uint8_t, void (*)(void*)> folded(
        utf8proc_NFKC_Casefold(reinterpret_cast<const utf8proc_uint8_t*>(name.c_str())),
        std::free);
    return folded ? reinterpret_cast<const char*>(folded.get()) : Lower(name);
}

bool
CanFoldCase(const std::string&)
{
    return true;
}

#else

std::string
FoldCase(const std::string& name)
{
    return Lower(name);
}

bool
CanFoldCase(const std::string& name)
{
    return std::all_of(name.begin(), name.end(), [](char c) {
        return static_cast<uint8_t>(c) < 128;
    });
}

#endif

} // namespace ns3::voip
