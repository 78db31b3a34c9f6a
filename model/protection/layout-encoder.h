// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_LAYOUT_ENCODER_H
#define VOIP_LAYOUT_ENCODER_H

#include "voip-fec-scheme.h"

#include "ns3/voip-red-format.h"
#include "ns3/voip-ring.h"

#include <cstdint>
#include <vector>

namespace ns3::voip
{

/// Gathers voice packets into interleaved blocks, and sends their parity when a Layout says.
/// A subclass makes the parity.
class LayoutEncoder : public FecEncoder
{
  public:
    void Push(const RtpView& voice, FecSink& sink) final;
    void Flush(FecSink& sink) final;

  protected:
    struct Block
    {
        uint16_t number;
        uint16_t base; ///< Sequence number of the first packet
        std::vector<ByteView> packets;
    };

    LayoutEncoder(Layout layout, uint8_t payloadType);

    const Layout& GetLayout() const
    {
        return m_layout;
    }

  private:
    struct Repair
    {
        uint64_t slot; ///< The voice packet that it follows or rides in
        BlockPosition position;
        Bytes payload;
    };

    /// Fills @p payloads, of which there is one for each repair packet of @p block. They still hold
    /// earlier parity.
    virtual void MakeParity(const Block& block, std::vector<Bytes>& payloads) = 0;

    void CloseGroup();
    void SendWithParity(const RtpView& voice, BlockPosition position, FecSink& sink);

    /// Sends the repairs that are due after the voice packet @p slot.
    void SendRepairs(uint64_t slot, FecSink& sink);

    Layout m_layout;
    uint8_t m_payloadType;
    std::vector<Bytes> m_group;
    uint32_t m_open{0};  ///< Packets in the group
    uint64_t m_first{0}; ///< Voice packets before the group
    uint16_t m_block{0}; ///< The group's first block
    Ring<Repair> m_pending;
    Block m_closing{};
    std::vector<Bytes> m_parity;
};

} // namespace ns3::voip

#endif // VOIP_LAYOUT_ENCODER_H
