// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-protection

#ifndef VOIP_STAR_SCHEME_H
#define VOIP_STAR_SCHEME_H

#include "voip-block-scheme.h"

#include "ns3/voip-attributes.h"

#include <cstdint>
#include <memory>

namespace ns3::voip
{

/// @ingroup voip-protection
/// STAR with a packet in each column, or the array of Li et al. with packets in its cells.
class StarScheme : public BlockScheme
{
  public:
    enum Arrangement
    {
        COLUMN,
        ARRAY,
    };

    /// Li's four ways to fill the array.
    enum Order
    {
        NO_ORDER,
        BLOCK_COLUMN,
        BLOCK_ROW,
        COLUMN_INTERLEAVE,
        ROW_INTERLEAVE,
    };

    static TypeId GetTypeId();

    uint8_t GetCodeId() const override
    {
        return IsArray() ? 4 : 3;
    }

    bool RepairsInPart() const override
    {
        return IsArray();
    }

    /// @throws InputError if p is to come from the window, and Prepare has not been called
    uint32_t GetPrime() const;

    BlockShape GetShape() const override;

    /// Reads only the layout, which is what the code id stands for.
    std::unique_ptr<ErasureCode> CreateCode(const BlockShape& shape) const override;

    void Validate() const override;
    void Prepare(const CodecInfo& codec) override;

  private:
    virtual bool IsArray() const
    {
        return m_arrangement == ARRAY;
    }

    bool HasWindow() const;
    uint32_t GetK() const;
    uint32_t GetT() const;
    void ValidateKeys() const;

    /// @return the largest prime whose array fits the window
    uint32_t ChoosePrime(const Time& packetTime) const;

    Arrangement m_arrangement{COLUMN};
    double m_p{UNSET};
    double m_k{UNSET};
    double m_t{UNSET};
    bool m_prs{false};
    Order m_order{NO_ORDER};
    Time m_window;
    uint32_t m_windowPrime{0}; ///< 0 until Prepare
};

} // namespace ns3::voip

#endif // VOIP_STAR_SCHEME_H
