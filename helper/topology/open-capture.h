// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_OPEN_CAPTURE_H
#define VOIP_OPEN_CAPTURE_H

#include "ns3/pcap-file-wrapper.h"
#include "ns3/simulator.h"
#include "ns3/voip-input-error.h"

#include <cerrno>
#include <cstdint>
#include <cstring>
#include <ios>
#include <string>

namespace ns3::voip
{

/// Starts a capture, which Simulator::Destroy completes. ns-3's helpers abort if they cannot open
/// the file, and keep it open for as long as the device lives.
/// @throws InputError if the file cannot be written
inline Ptr<PcapFileWrapper>
OpenCapture(const std::string& path, uint32_t linkType)
{
    auto file = CreateObject<PcapFileWrapper>();
    file->Open(path, std::ios::out);
    if (file->Fail())
    {
        Reject("cannot write '", path, "': ", std::strerror(errno));
    }
    file->Init(linkType);
    Simulator::ScheduleDestroy(&PcapFileWrapper::Close, file);
    return file;
}

} // namespace ns3::voip

#endif // VOIP_OPEN_CAPTURE_H
