// SPDX-License-Identifier: GPL-2.0-only

#include "voip-trace-stream.h"

#include "ns3/voip-input-error.h"

#include <iomanip>
#include <ios>

namespace ns3::voip
{

const char*
NameStreamKind(TraceStream::Kind kind)
{
    const char* const names[] = {"voice", "video", "repair", "retransmission"};
    return names[kind];
}

std::string
FormatSsrc(uint32_t ssrc)
{
    return Concat("0x", std::hex, std::uppercase, std::setfill('0'), std::setw(8), ssrc);
}

} // namespace ns3::voip
