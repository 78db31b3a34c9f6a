// SPDX-License-Identifier: GPL-2.0-only

#include "capture-reader.h"

#include "ns3/voip-input-error.h"

#include <algorithm>
#include <arpa/inet.h>
#include <fstream>
#include <ios>
#include <memory>
#include <sys/stat.h>

#ifdef VOIP_HAVE_PCAP
#include <pcap/pcap.h>
#endif

namespace ns3::voip
{

std::string
CaptureEndpoint::ToText() const
{
    char text[INET6_ADDRSTRLEN] = "";
    inet_ntop(ipv6 ? AF_INET6 : AF_INET, address.data(), text, sizeof(text));
    return ipv6 ? Concat("[", text, "]:", port) : Concat(text, ":", port);
}

bool
IsCapture(const std::string& path)
{
    // Looking into a pipe would take its first bytes from the text reader.
    struct stat status = {};
    if (stat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode))
    {
        return false;
    }
    uint8_t start[12] = {};
    std::ifstream(path, std::ios::binary).read(reinterpret_cast<char*>(start), sizeof(start));
    const auto has = [&](size_t offset, uint32_t magic) {
        return Read32(start + offset) == magic ||
               Read32(start + offset) == __builtin_bswap32(magic);
    };
    return has(0, 0xa1b2c3d4) || has(0, 0xa1b23c4d) || has(0, 0xa1b2cd34) ||
           (has(0, 0x0a0d0d0a) && has(8, 0x1a2b3c4d));
}

#ifdef VOIP_HAVE_PCAP

namespace
{

constexpr uint8_t UDP = 17;

// Each of these returns what its layer carries, or no bytes if that is of no use or is cut short.

ByteView
Skip(ByteView bytes, size_t count)
{
    return count <= bytes.size ? bytes.From(count) : ByteView();
}

ByteView
OpenPpp(ByteView frame)
{
    // ns-3 leaves out the address and control bytes. An odd first byte is a whole protocol field.
    frame = frame.size >= 2 && Read16(frame.data) == 0xff03 ? frame.From(2) : frame;
    frame = frame.size >= 1 && frame.data[0] == 0 ? frame.From(1) : frame;
    return frame.size >= 1 && (frame.data[0] == 0x21 || frame.data[0] == 0x57) ? frame.From(1)
                                                                               : ByteView();
}

ByteView
OpenEthertype(ByteView frame, size_t typeOffset, size_t headerSize)
{
    if (frame.size < headerSize)
    {
        return {};
    }
    uint16_t type = Read16(frame.data + typeOffset);
    frame = frame.From(headerSize);
    while ((type == 0x8100 || type == 0x88a8 || type == 0x9100) && frame.size >= 4) // VLAN tags
    {
        type = Read16(frame.data + 2);
        frame = frame.From(4);
    }
    if (type == 0x8864) // PPPoE
    {
        return OpenPpp(Skip(frame, 6));
    }
    return type == 0x0800 || type == 0x86dd ? frame : ByteView();
}

std::function<ByteView(ByteView)>
GetLinkOpener(int type)
{
    switch (type)
    {
    case DLT_EN10MB:
        return [](ByteView frame) { return OpenEthertype(frame, 12, 14); };
    case DLT_LINUX_SLL:
        return [](ByteView frame) { return OpenEthertype(frame, 14, 16); };
#ifdef DLT_LINUX_SLL2
    case DLT_LINUX_SLL2:
        return [](ByteView frame) { return OpenEthertype(frame, 0, 20); };
#endif
    case DLT_NULL:
    case DLT_LOOP:
        return [](ByteView frame) { return Skip(frame, 4); };
    case DLT_RAW:
    case DLT_IPV4:
    case DLT_IPV6:
        return [](ByteView frame) { return frame; };
    case DLT_PPP:
    case DLT_PPP_SERIAL:
        return OpenPpp;
    default:
        const char* name = pcap_datalink_val_to_name(type);
        Reject("link type ",
               name != nullptr ? name : Concat(type),
               " cannot be read: capture on Ethernet, Linux cooked, loopback, PPP or raw IP");
    }
}

void
ReadAddresses(const uint8_t* at, size_t size, CapturedDatagram& datagram)
{
    std::copy_n(at, size, datagram.source.address.begin());
    std::copy_n(at + size, size, datagram.destination.address.begin());
    datagram.source.ipv6 = datagram.destination.ipv6 = size == 16;
}

// Of a datagram in fragments, the first stands for the whole.

ByteView
OpenIpv4(ByteView packet, CapturedDatagram& datagram)
{
    const size_t size = size_t{4} * (packet.data[0] & 15);
    if (size < 20 || packet.size < size || packet.data[9] != UDP ||
        (Read16(packet.data + 6) & 0x1fff) != 0)
    {
        return {};
    }
    ReadAddresses(packet.data + 12, 4, datagram);
    return packet.From(size);
}

ByteView
OpenIpv6(ByteView packet, CapturedDatagram& datagram)
{
    constexpr uint8_t HOP_BY_HOP = 0;
    constexpr uint8_t ROUTING = 43;
    constexpr uint8_t FRAGMENT = 44;
    constexpr uint8_t OPTIONS = 60;
    if (packet.size < 40)
    {
        return {};
    }
    ReadAddresses(packet.data + 8, 16, datagram);
    uint8_t next = packet.data[6];
    packet = packet.From(40);
    while (packet.size >= 8 && (next == HOP_BY_HOP || next == ROUTING || next == OPTIONS ||
                                (next == FRAGMENT && Read16(packet.data + 2) >> 3 == 0)))
    {
        const size_t size = next == FRAGMENT ? 8 : size_t{8} * (packet.data[1] + 1);
        next = packet.data[0];
        packet = Skip(packet, size);
    }
    return next == UDP ? packet : ByteView();
}

bool
ReadUdp(ByteView packet, CapturedDatagram& datagram)
{
    const int version = packet.size > 0 ? packet.data[0] >> 4 : 0;
    if (version != 4 && version != 6)
    {
        return false;
    }
    const ByteView udp = version == 4 ? OpenIpv4(packet, datagram) : OpenIpv6(packet, datagram);
    if (udp.size < 8 || Read16(udp.data + 4) < 8)
    {
        return false;
    }
    datagram.source.port = Read16(udp.data);
    datagram.destination.port = Read16(udp.data + 2);
    datagram.length = Read16(udp.data + 4) - size_t{8};
    datagram.payload = {udp.data + 8, std::min(datagram.length, udp.size - 8)};
    return true;
}

std::string
ExplainFailure(const std::string& error, uint64_t packets)
{
    if (error.find("first interface") != std::string::npos)
    {
        // Nothing is damaged, so a part of the file would be a poor answer.
        Reject("libpcap cannot read a capture from unlike interfaces (",
               error,
               "): save one of them, as with tshark -Y 'frame.interface_id == 0' -F pcap -w");
    }
    return Concat("The capture is cut off or damaged after ",
                  packets,
                  " packets, and is read up to there (",
                  error,
                  ").");
}

} // namespace

std::string
ReadDatagrams(const std::string& path, const std::function<void(const CapturedDatagram&)>& visit)
{
    char error[PCAP_ERRBUF_SIZE] = "";
    const std::unique_ptr<pcap_t, void (*)(pcap_t*)> file(
        pcap_open_offline_with_tstamp_precision(path == "-" ? "./-" : path.c_str(),
                                                PCAP_TSTAMP_PRECISION_NANO,
                                                error),
        pcap_close);
    if (!file)
    {
        Reject("the capture cannot be opened: ", error);
    }
    const auto openLink = GetLinkOpener(pcap_datalink(file.get()));
    pcap_pkthdr* header = nullptr;
    const u_char* frame = nullptr;
    for (uint64_t packets = 0;; ++packets)
    {
        const int status = pcap_next_ex(file.get(), &header, &frame);
        if (status != 1)
        {
            return status == PCAP_ERROR_BREAK ? ""
                                              : ExplainFailure(pcap_geterr(file.get()), packets);
        }
        CapturedDatagram datagram;
        if (ReadUdp(openLink({frame, header->caplen}), datagram))
        {
            // Both fields have 32 bits without a sign in pcap, which also keeps the sum in range.
            datagram.time = int64_t{static_cast<uint32_t>(header->ts.tv_sec)} * 1000000000 +
                            static_cast<uint32_t>(header->ts.tv_usec);
            visit(datagram);
        }
    }
}

#else

std::string
ReadDatagrams(const std::string&, const std::function<void(const CapturedDatagram&)>&)
{
    Reject("this build cannot read captures: install libpcap (Debian package libpcap-dev) and "
           "build again");
}

#endif

} // namespace ns3::voip
