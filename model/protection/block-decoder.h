// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_BLOCK_DECODER_H
#define VOIP_BLOCK_DECODER_H

#include "block-code.h"
#include "voip-fec-scheme.h"

#include "ns3/voip-repair-header.h"

#include <cstdint>
#include <list>
#include <map>
#include <memory>
#include <optional>
#include <vector>

namespace ns3::voip
{

/// Decodes the blocks of every BlockScheme, from their repair headers alone.
class BlockDecoder : public FecDecoder
{
  public:
    /// Looks up the code that a repair header names.
    using Finder = std::optional<BlockCode> (*)(uint8_t id);

    BlockDecoder(const DecoderLimits& limits, Finder find);

    bool AddRepair(ByteView payload, SourceHistory& history, Restored& restored) override;
    void AddSource(int64_t sequence, const SourceHistory& history, Restored& restored) override;

  private:
    /// A block that lacks voice packets.
    struct Block
    {
        RepairHeader header;
        std::map<uint8_t, Bytes> parity;
    };

    /// Makes m_code the code of @p header. @return false if there is none
    bool SelectCode(const RepairHeader& header);

    /// @return how many voice packets one of the blocks that the decoder holds stands for
    uint32_t GetSpan(const RepairHeader& header) const;

    /// @return the block's missing voice packets; 0 too if it is no longer held
    uint32_t CountMissing(const RepairHeader& header, const SourceHistory& history) const;

    /// @return whether nothing more can come of @p block
    bool Decode(const Block& block, const SourceHistory& history, Restored& restored);

    DecoderLimits m_limits;
    Finder m_find;
    std::list<Block> m_blocks; ///< In order of their first repair packet's arrival
    std::optional<BlockCode> m_family;
    std::unique_ptr<ErasureCode> m_code;
    uint16_t m_codeShape{0};
    SymbolBlock m_symbols;
    std::vector<bool> m_present;
};

} // namespace ns3::voip

#endif // VOIP_BLOCK_DECODER_H
