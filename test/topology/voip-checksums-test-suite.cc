// SPDX-License-Identifier: GPL-2.0-only

// The checksums of captures, against those that ns-3's own headers calculate when asked to.

#include "../../helper/topology/ip-checksums.h"
#include "../voip-test.h"

#include "ns3/icmpv4.h"
#include "ns3/ipv4-header.h"
#include "ns3/ipv6-header.h"
#include "ns3/packet.h"
#include "ns3/tcp-header.h"
#include "ns3/udp-header.h"
#include "ns3/voip-bytes.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <random>

namespace ns3::voip::tests::checksums_suite
{

Suite g_suite("voip-checksums");

constexpr uint8_t ICMP = 1;
constexpr uint8_t TCP = 6;
constexpr uint8_t UDP = 17;

template <typename Transport>
void
AddTransport(Packet& packet, uint8_t protocol, bool ipv6, bool checksums)
{
    Transport header;
    header.SetSourcePort(49153);
    header.SetDestinationPort(5004);
    if (checksums)
    {
        header.EnableChecksums();
    }
    if (ipv6)
    {
        header.InitializeChecksum(Ipv6Address("2001:db8::1"), Ipv6Address("2001:db8::2"), protocol);
    }
    else
    {
        header.InitializeChecksum(Ipv4Address("192.0.2.1"), Ipv4Address("192.0.2.2"), protocol);
    }
    packet.AddHeader(header);
}

template <typename Ip>
Bytes
Wrap(Packet& packet, Ip header, const char* source, const char* destination)
{
    header.SetSource(source);
    header.SetDestination(destination);
    packet.AddHeader(header);
    Bytes bytes(packet.GetSize());
    packet.CopyData(bytes.data(), packet.GetSize());
    return bytes;
}

/// For ICMP, an error that quotes @p payload.
Bytes
Make(const Bytes& payload, uint8_t protocol, bool ipv6, bool checksums)
{
    Packet packet(payload.data(), static_cast<uint32_t>(payload.size()));
    if (protocol == UDP)
    {
        AddTransport<UdpHeader>(packet, protocol, ipv6, checksums);
    }
    else if (protocol == TCP)
    {
        AddTransport<TcpHeader>(packet, protocol, ipv6, checksums);
    }
    else
    {
        Packet unused(4);
        unused.AddAtEnd(packet.Copy());
        packet = unused;
        Icmpv4Header header;
        header.SetType(Icmpv4Header::ICMPV4_DEST_UNREACH);
        if (checksums)
        {
            header.EnableChecksum();
        }
        packet.AddHeader(header);
    }
    if (ipv6)
    {
        Ipv6Header header;
        header.SetNextHeader(protocol);
        header.SetPayloadLength(packet.GetSize());
        return Wrap(packet, header, "2001:db8::1", "2001:db8::2");
    }
    Ipv4Header header;
    header.SetProtocol(protocol);
    header.SetPayloadSize(packet.GetSize());
    if (checksums)
    {
        header.EnableChecksum();
    }
    return Wrap(packet, header, "192.0.2.1", "192.0.2.2");
}

Bytes
Filled(Bytes packet)
{
    FillChecksums(packet.data(), packet.size());
    return packet;
}

VOIP_TEST(TheyEqualThoseOfNs3)
{
    std::mt19937 random(1);
    for (const size_t size : {1, 2, 33, 172, 1400})
    {
        Bytes payload(size);
        std::generate(payload.begin(), payload.end(), [&] { return random() % 256; });
        for (const bool ipv6 : {false, true})
        {
            for (const uint8_t protocol : {UDP, TCP})
            {
                const Bytes bare = Make(payload, protocol, ipv6, false);
                const Bytes expected = Make(payload, protocol, ipv6, true);
                NS_TEST_EXPECT_MSG_EQ((bare != expected), true, "ns-3 leaves them out");
                NS_TEST_EXPECT_MSG_EQ((Filled(bare) == expected), true, size << " " << +protocol);
                NS_TEST_EXPECT_MSG_EQ((Filled(expected) == expected), true, "true ones stay");
            }
        }
    }
}

VOIP_TEST(AnIcmpErrorQuotesTrueChecksums)
{
    const auto error = [](bool checksums) {
        return Make(Make({1, 2, 3}, UDP, false, checksums), ICMP, false, checksums);
    };
    NS_TEST_EXPECT_MSG_EQ((Filled(error(false)) == error(true)), true, "");
}

VOIP_TEST(AUdpChecksumOfZeroIsWrittenAsOnes)
{
    // A payload that equals the checksum without it brings the checksum to zero.
    const Bytes first = Filled(Make({0, 0}, UDP, true, false));
    const Bytes second = Filled(Make({first[46], first[47]}, UDP, true, false));
    NS_TEST_EXPECT_MSG_EQ(Read16(&second[46]), 0xffff, "");
}

VOIP_TEST(Ipv6OptionsAreSkipped)
{
    const auto withOptions = [](Bytes packet) {
        packet.insert(packet.begin() + 40, {UDP, 0, 1, 4, 0, 0, 0, 0});
        packet[5] += 8;
        packet[6] = 0;
        return packet;
    };
    const Bytes expected = withOptions(Make({1, 2, 3}, UDP, true, true));
    const Bytes filled = Filled(withOptions(Make({1, 2, 3}, UDP, true, false)));
    NS_TEST_EXPECT_MSG_EQ((filled == expected), true, "");
}

VOIP_TEST(PartOfADatagramGetsOnlyTheHeaderChecksum)
{
    for (const bool ipv6 : {false, true})
    {
        const Bytes whole = Make(Bytes(20, 7), UDP, ipv6, false);
        for (size_t size = 0; size < whole.size(); ++size)
        {
            Bytes expected = ByteView(whole.data(), size).Copy();
            const Bytes filled = Filled(expected);
            if (!ipv6 && size >= 20)
            {
                Write16(&expected[10], Read16(&Make(Bytes(20, 7), UDP, ipv6, true)[10]));
            }
            NS_TEST_EXPECT_MSG_EQ((filled == expected), true, "cut to " << size);
        }
    }
    for (const uint16_t flagsAndOffset : {0x2000, 0x0001})
    {
        Bytes fragment = Make(Bytes(20, 7), UDP, false, false);
        Write16(&fragment[6], flagsAndOffset);
        fragment = Filled(fragment);
        NS_TEST_EXPECT_MSG_NE(Read16(&fragment[10]), 0, "");
        NS_TEST_EXPECT_MSG_EQ(Read16(&fragment[26]), 0, "");
    }
}

} // namespace ns3::voip::tests::checksums_suite
