// SPDX-License-Identifier: GPL-2.0-only

#include "capture-frame.h"

#include "ns3/voip-input-error.h"
#include "ns3/voip-text.h"

#include <algorithm>
#include <arpa/inet.h>
#include <iterator>
#include <vector>

namespace ns3::voip
{

namespace
{

enum Tunnel
{
    IN_MPLS,
    IN_IP,
    IN_GRE,
    IN_ERSPAN,
    IN_TZSP,
    IN_VXLAN,
    IN_GENEVE,
    IN_GTP,
    IN_TURN,
};

constexpr const char* TUNNEL_NAMES[] =
    {"MPLS", "IP", "GRE", "ERSPAN", "TZSP", "VXLAN", "Geneve", "GTP", "TURN"};

constexpr uint16_t TYPE_IPV4 = 0x0800;
constexpr uint16_t TYPE_IPV6 = 0x86dd;
constexpr uint16_t TYPE_ETHERNET = 0x6558;
constexpr uint32_t STUN_COOKIE = 0x2112a442;

/// @return no bytes if there are fewer than @p count
ByteView
Skip(ByteView bytes, size_t count)
{
    return count <= bytes.size ? bytes.From(count) : ByteView();
}

// These give 0 for what was not captured, which no header takes for something to open.

uint8_t
Get8(ByteView bytes, size_t at)
{
    return at < bytes.size ? bytes.data[at] : 0;
}

uint16_t
Get16(ByteView bytes, size_t at)
{
    return at + 2 <= bytes.size ? Read16(bytes.data + at) : 0;
}

bool
IsVlanTag(uint16_t type)
{
    return type == 0x8100 || type == 0x88a8 || type == 0x9100;
}

bool
StartsAsEthernet(ByteView bytes)
{
    const uint16_t type = Get16(bytes, 12);
    return IsVlanTag(type) || (type == TYPE_IPV4 && Get8(bytes, 14) >> 4 == 4) ||
           (type == TYPE_IPV6 && Get8(bytes, 14) >> 4 == 6);
}

bool
IsStun(ByteView bytes)
{
    return bytes.size >= 8 && bytes.data[0] >> 6 == 0 && Read32(bytes.data + 4) == STUN_COOKIE;
}

/// Each method reads one header, and passes the rest to that of the next.
class FrameOpener
{
  public:
    void OpenEthertype(uint16_t type, ByteView bytes);
    void OpenEthernet(ByteView bytes);
    void OpenPpp(ByteView bytes);
    void OpenIp(ByteView bytes);

    CapturedFrame frame;

  private:
    /// @return false if the tunnels nest too deeply
    bool Enter(Tunnel tunnel);

    void OpenMpls(ByteView bytes);
    void OpenIpv6(ByteView bytes);
    void ReadAddresses(const uint8_t* at, size_t size);
    void OpenProtocol(uint8_t protocol, ByteView bytes);
    void OpenGre(ByteView bytes);
    void OpenUdp(ByteView bytes);
    void OpenUdpTunnel(ByteView bytes);
    void OpenGtp(ByteView bytes);
    void OpenTzsp(ByteView bytes);
    void OpenTurn();

    int m_depth{0};
    int m_ipHeaders{0};
};

bool
FrameOpener::Enter(Tunnel tunnel)
{
    constexpr int MAX_TUNNELS = 8;
    frame.tunnels |= 1U << tunnel;
    frame.unread = ++m_depth > MAX_TUNNELS ? "more than 8 tunnels" : frame.unread;
    return m_depth <= MAX_TUNNELS;
}

void
FrameOpener::OpenEthernet(ByteView bytes)
{
    OpenEthertype(Get16(bytes, 12), Skip(bytes, 14));
}

void
FrameOpener::OpenEthertype(uint16_t type, ByteView bytes)
{
    for (; IsVlanTag(type); bytes = Skip(bytes, 4))
    {
        type = Get16(bytes, 2);
    }
    switch (type)
    {
    case TYPE_IPV4:
    case TYPE_IPV6:
        OpenIp(bytes);
        break;
    case 0x8864: // PPPoE
        OpenPpp(Skip(bytes, 6));
        break;
    case 0x8847:
    case 0x8848:
        OpenMpls(bytes);
        break;
    case 0x88e5:
        frame.unread = "MACsec";
        break;
    default:
        break;
    }
}

void
FrameOpener::OpenPpp(ByteView bytes)
{
    // ns-3 leaves out the address and control bytes. An odd first byte is a whole protocol field.
    bytes = Skip(bytes, Get16(bytes, 0) == 0xff03 ? 2 : 0);
    const bool compressed = Get8(bytes, 0) % 2 == 1;
    const uint16_t protocol = compressed ? Get8(bytes, 0) : Get16(bytes, 0);
    if (protocol == 0x21 || protocol == 0x57)
    {
        OpenIp(Skip(bytes, compressed ? 1 : 2));
    }
    else if (protocol == 0x281)
    {
        OpenMpls(Skip(bytes, 2));
    }
}

// No label says what lies under the last one. A pseudowire may have a control word (RFC 4385).
void
FrameOpener::OpenMpls(ByteView bytes)
{
    for (bool last = false; !last && bytes.size > 0; bytes = Skip(bytes, 4))
    {
        last = Get8(bytes, 2) % 2 == 1;
    }
    if (!Enter(IN_MPLS))
    {
        return;
    }
    if (Get8(bytes, 0) >> 4 == 0 && StartsAsEthernet(Skip(bytes, 4)))
    {
        OpenEthernet(Skip(bytes, 4));
    }
    else if (StartsAsEthernet(bytes) && (Get8(bytes, 0) != 0x45 || !IsVlanTag(Get16(bytes, 12))))
    {
        OpenEthernet(bytes);
    }
    else
    {
        OpenIp(bytes);
    }
}

void
FrameOpener::ReadAddresses(const uint8_t* at, size_t size)
{
    ++m_ipHeaders;
    frame.content = CapturedFrame::NOTHING;
    frame.source = frame.destination = {{}, 0, size == 16};
    std::copy_n(at, size, frame.source.address.begin());
    std::copy_n(at + size, size, frame.destination.address.begin());
}

// Of a datagram in fragments, the first stands for the whole.
void
FrameOpener::OpenIp(ByteView bytes)
{
    const size_t size = size_t{4} * (Get8(bytes, 0) & 15);
    if (Get8(bytes, 0) >> 4 == 6 && bytes.size >= 40)
    {
        OpenIpv6(bytes);
    }
    else if (Get8(bytes, 0) >> 4 == 4 && size >= 20 && bytes.size >= size)
    {
        ReadAddresses(bytes.data + 12, 4);
        if ((Get16(bytes, 6) & 0x1fff) == 0)
        {
            OpenProtocol(bytes.data[9], bytes.From(size));
            return;
        }
        frame.content = CapturedFrame::OTHER_DATA;
        frame.payload = bytes.From(size);
    }
}

void
FrameOpener::OpenIpv6(ByteView bytes)
{
    constexpr uint8_t HOP_BY_HOP = 0;
    constexpr uint8_t ROUTING = 43;
    constexpr uint8_t FRAGMENT = 44;
    constexpr uint8_t OPTIONS = 60;
    ReadAddresses(bytes.data + 8, 16);
    uint8_t next = bytes.data[6];
    bytes = bytes.From(40);
    while (bytes.size >= 8 && (next == HOP_BY_HOP || next == ROUTING || next == OPTIONS ||
                               (next == FRAGMENT && Get16(bytes, 2) >> 3 == 0)))
    {
        const size_t size = next == FRAGMENT ? 8 : size_t{8} * (bytes.data[1] + 1);
        next = bytes.data[0];
        bytes = Skip(bytes, size);
    }
    if (next == FRAGMENT)
    {
        frame.content = CapturedFrame::OTHER_DATA;
        frame.payload = Skip(bytes, 8);
        return;
    }
    OpenProtocol(next, bytes);
}

void
FrameOpener::OpenProtocol(uint8_t protocol, ByteView bytes)
{
    switch (protocol)
    {
    case 17:
        OpenUdp(bytes);
        break;
    case 6:
        frame.content = CapturedFrame::OTHER_DATA;
        frame.payload = Skip(bytes, size_t{4} * (Get8(bytes, 12) >> 4));
        frame.unread = frame.payload.size == 0 ? nullptr
                       : Get16(bytes, 0) == 3478 || Get16(bytes, 2) == 3478 || IsStun(frame.payload)
                           ? "TURN over TCP"
                           : "TCP";
        break;
    case 4:
    case 41:
        if (Enter(IN_IP))
        {
            OpenIp(bytes);
        }
        break;
    case 47:
        OpenGre(bytes);
        break;
    case 137:
        OpenMpls(bytes);
        break;
    case 50:
    case 51:
        frame.unread = "IPsec";
        break;
    case 115:
        frame.unread = "L2TP";
        break;
    default:
        break;
    }
}

// RFC 2784, with the key and number of RFC 2890, and the acknowledgement of PPTP.
void
FrameOpener::OpenGre(ByteView bytes)
{
    const uint16_t flags = Get16(bytes, 0);
    const uint16_t type = Get16(bytes, 2);
    const bool numbered = (flags & 0x1000) != 0;
    for (const int field : {0xffff, flags & 0x8000, flags & 0x2000, flags & 0x1000, flags & 0x80})
    {
        bytes = Skip(bytes, field != 0 ? 4 : 0);
    }
    if (!Enter(IN_GRE))
    {
        return;
    }
    // ERSPAN's type I has no header, II has 8 bytes, and III has 12 and maybe 8 more.
    if (type == 0x88be || type == 0x22eb)
    {
        frame.tunnels |= 1U << IN_ERSPAN;
        const size_t size = type == 0x88be ? (numbered ? 8 : 0) : 12 + 8 * (Get8(bytes, 11) & 1);
        const bool ip = type == 0x22eb && (Get8(bytes, 10) >> 2 & 31) == 2;
        ip ? OpenIp(Skip(bytes, size)) : OpenEthernet(Skip(bytes, size));
    }
    else if (type == 0x880b)
    {
        OpenPpp(bytes);
    }
    else
    {
        type == TYPE_ETHERNET ? OpenEthernet(bytes) : OpenEthertype(type, bytes);
    }
}

void
FrameOpener::OpenUdp(ByteView bytes)
{
    if (bytes.size < 8 || Get16(bytes, 4) < 8)
    {
        return;
    }
    frame.content = CapturedFrame::DATAGRAM;
    frame.source.port = Get16(bytes, 0);
    frame.destination.port = Get16(bytes, 2);
    frame.length = Get16(bytes, 4) - size_t{8};
    frame.payload = {bytes.data + 8, std::min(frame.length, bytes.size - 8)};

    // A call may happen to use a tunnel's port, so it is one only if IP is found inside.
    const uint32_t tunnels = frame.tunnels;
    const int headers = m_ipHeaders;
    OpenUdpTunnel(frame.payload);
    if (m_ipHeaders == headers)
    {
        frame.tunnels = tunnels;
        OpenTurn();
    }
}

void
FrameOpener::OpenUdpTunnel(ByteView bytes)
{
    const uint16_t port = frame.destination.port;
    const auto uses = [&](uint16_t either) {
        return port == either || frame.source.port == either;
    };
    const uint8_t first = Get8(bytes, 0);
    // Linux has its own port for VXLAN, and 4790 is for the kind that names what it carries.
    if ((port == 4789 || port == 8472 || port == 4790) && (first & 8) != 0 && Enter(IN_VXLAN))
    {
        const bool ip = port == 4790 && (Get8(bytes, 3) == 1 || Get8(bytes, 3) == 2);
        ip ? OpenIp(Skip(bytes, 8)) : OpenEthernet(Skip(bytes, 8));
    }
    else if (port == 6081 && first >> 6 == 0 && Enter(IN_GENEVE))
    {
        const ByteView inner = Skip(bytes, 8 + size_t{4} * first);
        Get16(bytes, 2) == TYPE_ETHERNET ? OpenEthernet(inner)
                                         : OpenEthertype(Get16(bytes, 2), inner);
    }
    else if (uses(2152) && first >> 4 == 3 && Get8(bytes, 1) == 0xff && Enter(IN_GTP))
    {
        OpenGtp(bytes);
    }
    else if (port == 37008 && first == 1 && Get16(bytes, 2) == 1 && Enter(IN_TZSP))
    {
        OpenTzsp(Skip(bytes, 4));
    }
    else if (port == 6635)
    {
        OpenMpls(bytes);
    }
    else if (port == 4754 && (Get16(bytes, 0) & 0x4fff) == 0)
    {
        OpenGre(bytes);
    }
    else if (first >> 6 != 2)
    {
        frame.unread = uses(4500)                                                  ? "IPsec"
                       : uses(1701)                                                ? "L2TP"
                       : uses(1194)                                                ? "OpenVPN"
                       : uses(5247)                                                ? "CAPWAP"
                       : uses(4569)                                                ? "IAX2"
                       : first == 4 && Get16(bytes, 1) == 0 && Get8(bytes, 3) == 0 ? "WireGuard"
                       : first == 23 && Get8(bytes, 1) == 0xfe                     ? "DTLS"
                                                                                   : frame.unread;
    }
}

// 3GPP TS 29.281. Each extension starts with its length, and ends with the type of the next.
void
FrameOpener::OpenGtp(ByteView bytes)
{
    const uint8_t flags = bytes.data[0];
    uint8_t next = (flags & 4) != 0 ? Get8(bytes, 11) : 0;
    bytes = Skip(bytes, (flags & 7) != 0 ? 12 : 8);
    while (next != 0 && Get8(bytes, 0) != 0)
    {
        const size_t size = size_t{4} * bytes.data[0];
        next = Get8(bytes, size - 1);
        bytes = Skip(bytes, size);
    }
    OpenIp(bytes);
}

// Tags come before the frame: 0 pads, 1 ends them, and any other has a length.
void
FrameOpener::OpenTzsp(ByteView bytes)
{
    while (bytes.size > 0 && bytes.data[0] != 1)
    {
        bytes = Skip(bytes, bytes.data[0] == 0 ? 1 : size_t{2} + Get8(bytes, 1));
    }
    OpenEthernet(Skip(bytes, 1));
}

// RFC 8656: on a channel, or in the DATA of a Send or Data indication until there is one.
void
FrameOpener::OpenTurn()
{
    constexpr uint16_t DATA = 0x13;
    const ByteView bytes = frame.payload;
    size_t at = 0; // Of a type or channel, which the length and then the data follow
    if (IsStun(bytes) && (Get16(bytes, 0) == 0x16 || Get16(bytes, 0) == 0x17))
    {
        for (at = 20; at + 4 <= bytes.size && Get16(bytes, at) != DATA;)
        {
            at += 4 + (Get16(bytes, at + 2) + size_t{3}) / 4 * 4;
        }
    }
    else if (Get8(bytes, 0) >> 6 != 1 || frame.length > Get16(bytes, 2) + size_t{7})
    {
        return;
    }
    const size_t length = Get16(bytes, at + 2);
    if (at + 4 <= bytes.size && at + 4 + length <= frame.length)
    {
        frame.tunnels |= 1U << IN_TURN;
        frame.length = length;
        frame.payload = {bytes.data + at + 4, std::min(length, bytes.size - at - 4)};
    }
}

} // namespace

std::string
CaptureEndpoint::ToText() const
{
    char text[INET6_ADDRSTRLEN] = "";
    inet_ntop(ipv6 ? AF_INET6 : AF_INET, address.data(), text, sizeof(text));
    return ipv6 ? Concat("[", text, "]:", port) : Concat(text, ":", port);
}

CapturedFrame
CapturedFrame::Open(Link link, ByteView bytes)
{
    FrameOpener opener;
    switch (link)
    {
    case ETHERNET:
        opener.OpenEthernet(bytes);
        break;
    case COOKED:
        opener.OpenEthertype(Get16(bytes, 14), Skip(bytes, 16));
        break;
    case COOKED_2:
        opener.OpenEthertype(Get16(bytes, 0), Skip(bytes, 20));
        break;
    case LOOPBACK:
    case RAW_IP:
        opener.OpenIp(Skip(bytes, link == LOOPBACK ? 4 : 0));
        break;
    case PPP:
        opener.OpenPpp(bytes);
    }
    return opener.frame;
}

std::string
NameTunnels(uint32_t tunnels)
{
    std::vector<std::string> names;
    for (size_t i = 0; i < std::size(TUNNEL_NAMES); ++i)
    {
        if ((tunnels >> i & 1) != 0)
        {
            names.emplace_back(TUNNEL_NAMES[i]);
        }
    }
    return Join(names, " and ");
}

} // namespace ns3::voip
