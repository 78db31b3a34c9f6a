// SPDX-License-Identifier: GPL-2.0-only

#include "voip-erasure-code.h"

#include "ns3/voip-input-error.h"

namespace ns3::voip
{

void
SymbolBlock::Reset(uint32_t count, size_t size)
{
    // Below its widest vector, ISA-L falls to scalar code that is many times slower.
    constexpr size_t VECTOR_SIZE = 64;
    m_count = count;
    m_size = size;
    m_paddedSize = (size + VECTOR_SIZE - 1) / VECTOR_SIZE * VECTOR_SIZE;
    m_bytes.assign(count * m_paddedSize, 0);
}

ErasureCode::ErasureCode(uint32_t data, uint32_t parity)
    : m_data(data),
      m_parity(parity)
{
}

void
ErasureCode::RejectSymbols(size_t count) const
{
    Reject("a block of ",
           count,
           " symbols cannot hold ",
           m_data,
           " data and ",
           m_parity,
           " parity symbols");
}

} // namespace ns3::voip
