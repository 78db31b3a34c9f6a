// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-protection

#ifndef VOIP_LINK_CODE_H
#define VOIP_LINK_CODE_H

// A block code over any packets, which travel unchanged. A parity payload names its block's
// packets by their digests: count (1 byte), parity index (1), count digests (4 each), one symbol.

#include "voip-block-scheme.h"

#include "ns3/voip-bytes.h"

#include <cstdint>
#include <deque>
#include <list>
#include <map>
#include <memory>
#include <unordered_map>
#include <vector>

namespace ns3::voip
{

/// The IP protocol of a link's parity: one that RFC 3692 leaves for experiments.
constexpr uint8_t LINK_PARITY_PROTOCOL = 253;

/// @ingroup voip-protection
/// The code that both ends of a link are configured with, for blocks of every length.
class LinkCode
{
  public:
    /// @throws InputError unless @p scheme sends plain blocks, each with its parity after it
    explicit LinkCode(Ptr<const BlockScheme> scheme);

    const BlockShape& GetShape() const
    {
        return m_shape;
    }

    /// @return the code for a block of @p data packets, or null if there is none
    const ErasureCode* Get(uint32_t data);

    /// @return the longest packet whose parity payload fits @p room bytes; 0 if none does
    size_t GetLongestPacket(size_t room);

    /// @return the first @p count parity payloads of @p packets, which are at most a full block
    std::vector<Bytes> Encode(const std::vector<Bytes>& packets, uint32_t count);

  private:
    Ptr<const BlockScheme> m_scheme;
    BlockShape m_shape;
    std::map<uint32_t, std::unique_ptr<ErasureCode>> m_codes;
    SymbolBlock m_symbols;
};

/// @ingroup voip-protection
/// Restores packets from those received and from parity, in any order and in bounded memory.
/// A restored packet is given out only if it has the digest that the parity names.
class LinkDecoder
{
  public:
    static constexpr size_t MAX_PACKETS = 2048; ///< The newest packets are kept
    static constexpr size_t MAX_BLOCKS = 128;   ///< And the newest blocks that still lack some

    explicit LinkDecoder(Ptr<const BlockScheme> scheme);

    static uint32_t GetDigest(ByteView packet);

    /// @return false if @p packet has been restored before it came
    bool AddPacket(Bytes packet, std::vector<Bytes>& restored);

    /// @return false if @p payload cannot be parity of this code
    bool AddParity(ByteView payload, std::vector<Bytes>& restored);

    /// @return whether the latest parity was kept, for a block that still lacks packets
    bool IsHolding() const
    {
        return m_holding;
    }

    /// @return the bytes of packets and parity that it holds
    size_t GetHeldBytes() const;

  private:
    struct Held
    {
        Bytes packet;
        bool awaited;    ///< Restored, and its original has not come
        uint32_t copies; ///< In m_order
    };

    struct Block
    {
        std::vector<uint32_t> digests;
        size_t length;
        std::map<uint32_t, Bytes> parity;
    };

    void Keep(uint32_t digest, Bytes packet, bool awaited);

    /// @return whether @p block is of no further use
    bool Decode(const Block& block, std::vector<Bytes>& restored);

    LinkCode m_code;
    bool m_repairsInPart;
    bool m_holding{false};
    std::unordered_map<uint32_t, Held> m_packets;
    std::deque<uint32_t> m_order;
    std::list<Block> m_blocks;
    SymbolBlock m_symbols;
};

} // namespace ns3::voip

#endif // VOIP_LINK_CODE_H
