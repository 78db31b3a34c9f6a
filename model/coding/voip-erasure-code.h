// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-coding

#ifndef VOIP_ERASURE_CODE_H
#define VOIP_ERASURE_CODE_H

#include <cstddef>
#include <cstdint>
#include <vector>

namespace ns3::voip
{

/// @ingroup voip-coding
/// Symbols of one size: the data of a block, then its parity.
class SymbolBlock
{
  public:
    /// Holds @p count zeroed symbols of @p size bytes. Reuses its memory.
    void Reset(uint32_t count, size_t size);

    uint8_t* Get(uint32_t i)
    {
        return m_bytes.data() + i * m_paddedSize;
    }

    const uint8_t* Get(uint32_t i) const
    {
        return m_bytes.data() + i * m_paddedSize;
    }

    size_t GetSize() const
    {
        return m_size;
    }

    /// @return the bytes that a code may work on in each symbol: enough for ISA-L's vector path
    size_t GetPaddedSize() const
    {
        return m_paddedSize;
    }

    uint32_t GetCount() const
    {
        return m_count;
    }

  private:
    std::vector<uint8_t> m_bytes;
    size_t m_size{0};
    size_t m_paddedSize{0};
    uint32_t m_count{0};
};

/// @ingroup voip-coding
/// A systematic block code. Its blocks hold the data symbols, then the parity symbols.
class ErasureCode
{
  public:
    virtual ~ErasureCode() = default;

    uint32_t GetData() const
    {
        return m_data;
    }

    uint32_t GetParity() const
    {
        return m_parity;
    }

    /// Fills the parity symbols from the data symbols.
    virtual void Encode(SymbolBlock& block) const = 0;

    /// Restores every missing data symbol that it can, and marks it in @p present, which has a flag
    /// for each symbol. On entry, missing symbols may hold anything.
    virtual void Decode(SymbolBlock& block, std::vector<bool>& present) const = 0;

    /// @return what the symbol size must be a multiple of
    virtual size_t GetAlignment() const
    {
        return 1;
    }

  protected:
    ErasureCode(uint32_t data, uint32_t parity);

    /// @throws InputError if @p count symbols or flags are too few for a block of this code
    void RequireSymbols(size_t count) const
    {
        if (count < size_t{m_data} + m_parity)
        {
            RejectSymbols(count);
        }
    }

  private:
    [[noreturn]] void RejectSymbols(size_t count) const;

    uint32_t m_data;
    uint32_t m_parity;
};

} // namespace ns3::voip

#endif // VOIP_ERASURE_CODE_H
