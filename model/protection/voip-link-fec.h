// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-protection

#ifndef VOIP_LINK_FEC_H
#define VOIP_LINK_FEC_H

// The two ends of FEC on one direction of a link, or of several links in a row. LinkFecHelper
// aggregates them to the devices. They share nothing but their configuration.

#include "voip-link-code.h"

#include "ns3/event-id.h"
#include "ns3/net-device.h"
#include "ns3/packet.h"
#include "ns3/traced-callback.h"
#include "ns3/voip-tag.h"

#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <vector>

namespace ns3::voip
{

/// @ingroup voip-protection
/// Adds parity to the IP packets that a point-to-point device sends, and holds none of them up.
class LinkFecSender : public Object
{
  public:
    enum ShortBlocks
    {
        FULL,
        SCALED,
    };

    /// Bytes are those of IP packets.
    struct Counts
    {
        uint64_t packets{0}; ///< Given to the device, apart from parity
        uint64_t bytes{0};
        uint64_t uncoded{0}; ///< Of those: too long, or not bound for the segment's end
        uint64_t blocks{0};
        uint64_t timeouts{0}; ///< Blocks that the timer closed
        uint64_t parityPackets{0};
        uint64_t parityBytes{0};
        Time longestBlock; ///< From a block's first packet to its closing
    };

    static constexpr int64_t MAX_TIMEOUT_SECONDS = 5;

    static TypeId GetTypeId();

    /// @param path the device that sends on each link; the first is this one's
    /// @throws InputError if a device has no IP address, or the MTU leaves no room
    void Attach(Ptr<const BlockScheme> scheme, const std::vector<Ptr<NetDevice>>& path);

    const Counts& GetCounts() const
    {
        return m_counts;
    }

    /// @return the bytes of the longest IP packet that is coded
    size_t GetLongestPacket() const
    {
        return m_longest;
    }

  private:
    void DoDispose() override;
    void Take(Ptr<const Packet> frame);
    void Close();
    void Send(Ptr<Packet> parity);

    Time m_timeout;
    ShortBlocks m_short{FULL};
    uint32_t m_maxSize{0};

    std::vector<Ptr<NetDevice>> m_path;
    std::optional<LinkCode> m_code;
    size_t m_longest{0};
    std::vector<Bytes> m_block;
    std::map<uint32_t, CallTag> m_tags; ///< By digest
    Time m_opened;
    EventId m_timer;
    uint32_t m_credit{0}; ///< Parity that is owed, times the data of a full block
    Counts m_counts;
    TracedCallback<Ptr<const Packet>> m_parityTrace;
};

/// @ingroup voip-protection
/// Takes over what a device receives: passes packets up to IP at once, and restores missing ones.
class LinkFecReceiver : public Object
{
  public:
    struct Counts
    {
        uint64_t parityPackets{0};
        uint64_t malformed{0}; ///< Of those
        uint64_t restored{0};
        uint64_t duplicates{0}; ///< Originals that came after their restoration, and were dropped
    };

    static TypeId GetTypeId();

    /// Decodes what @p device receives.
    void Attach(Ptr<const BlockScheme> scheme, Ptr<NetDevice> device);

    /// Inside a segment: sends the parity that @p device receives on through @p next.
    void Relay(Ptr<NetDevice> device, Ptr<NetDevice> next);

    const Counts& GetCounts() const
    {
        return m_counts;
    }

  private:
    void DoDispose() override;
    bool Receive(Ptr<NetDevice> device,
                 Ptr<const Packet> packet,
                 uint16_t protocol,
                 const Address& from);

    std::optional<LinkDecoder> m_decoder;
    Ptr<NetDevice> m_next;
    std::deque<std::map<uint32_t, CallTag>> m_tags; ///< Of the newest parity; only to measure
    Counts m_counts;
    TracedCallback<Ptr<const Packet>> m_restoredTrace;
    TracedCallback<Ptr<const Packet>> m_duplicateTrace;
};

} // namespace ns3::voip

#endif // VOIP_LINK_FEC_H
