// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_CALL_LEDGER_H
#define VOIP_CALL_LEDGER_H

#include "ns3/voip-playout-buffer.h"
#include "ns3/voip-ring.h"
#include "ns3/voip-session.h"

#include <array>
#include <boost/container/deque.hpp>
#include <boost/version.hpp>
#include <cstdint>
#include <optional>

namespace ns3::voip
{

/// Every packet of a call from its sending until it is retired. Times are in nanoseconds.
class CallLedger
{
  public:
    enum class Fate : uint8_t
    {
        MISSING,
        BUFFERED,
        ON_TIME,
        RECOVERED,
        LATE,
        SKIPPED, ///< Late, because the buffer has shortened its delay
    };

    struct Entry
    {
        bool IsPlayed() const
        {
            return fate == Fate::ON_TIME || fate == Fate::RECOVERED;
        }

        bool IsLate() const
        {
            return fate == Fate::LATE || fate == Fate::SKIPPED;
        }

        /// When the newest voice packet was made. Windows go by this, so that a repair packet is in
        /// the window of the speech before it.
        int64_t spoken;
        int64_t sent;
        int64_t transit{-1}; ///< To its first arrival; negative before that
        int64_t wait{0};     ///< From `spoken` to playout
        int64_t jitter{-1};  ///< RFC 3550's estimate after a voice packet's arrival
        PacketEvent packet;
        int64_t move{0};          ///< Concealment just before it, less the time of missed packets
        int32_t stretch{0};       ///< The same by stretching
        uint32_t gaps{0};         ///< Packet times of gap before it
        uint32_t pause{0};        ///< Packet times of silence before a voice packet
        uint16_t mode{0};         ///< Which of the call's codec modes
        Fate fate{Fate::MISSING}; ///< Of a voice packet
        bool inBand{false};       ///< It was played from an in-band copy
    };

    // std::deque would go to the allocator for every sixth. The ns3 package brings Boost 1.66.
#if BOOST_VERSION >= 107100
    using Entries = boost::container::
        deque<Entry, void, boost::container::deque_options_t<boost::container::block_size<32>>>;
#else
    using Entries = boost::container::deque<Entry>;
#endif
    using Iterator = Entries::const_iterator;

    /// @param packetTicks how far the timestamp advances in a packet time
    void Add(const PacketEvent& packet, int64_t now, uint16_t mode, uint32_t packetTicks);

    /// @return the packet's entry, or null if it was never sent or has been retired
    Entry* Find(PacketKind kind, uint16_t sequence, uint32_t timestamp);

    /// @return the first entry spoken at @p time or later
    Iterator From(int64_t time) const;

    Iterator Begin() const
    {
        return m_entries.begin();
    }

    Iterator End() const
    {
        return m_entries.end();
    }

    bool IsEmpty() const
    {
        return m_entries.empty();
    }

    /// Forgets the packets spoken before @p time.
    void Retire(int64_t time);

  private:
    /// The entries of one kind of packet, which has sequence numbers of its own.
    struct Stream
    {
        Ring<Entry*> entries;
        uint16_t newest{0}; ///< The last one's sequence number
    };

    Entries m_entries; ///< In order of sending
    std::array<Stream, 3> m_kinds;
    int64_t m_spoken{0};                 ///< Of the next entry, unless that is a voice packet
    std::optional<uint32_t> m_timestamp; ///< Of the newest voice packet
};

} // namespace ns3::voip

#endif // VOIP_CALL_LEDGER_H
