// SPDX-License-Identifier: GPL-2.0-only

#include "voip-gf256.h"

#include <algorithm>
#include <cstring>

#ifdef VOIP_HAVE_ISAL
#include <isa-l/erasure_code.h>
#endif

namespace ns3::voip::gf256
{

namespace
{

using Products = std::array<uint8_t, 256>;

const Products&
GetProducts(uint8_t factor)
{
    static const auto table = [] {
        std::array<Products, 256> products{};
        for (uint32_t a = 0; a < 256; ++a)
        {
            for (uint32_t b = 0; b < 256; ++b)
            {
                products[a][b] = Multiply(static_cast<uint8_t>(a), static_cast<uint8_t>(b));
            }
        }
        return products;
    }();
    return table[factor];
}

} // namespace

bool
HasIsal()
{
#ifdef VOIP_HAVE_ISAL
    return true;
#else
    return false;
#endif
}

// ISA-L's xor_gen needs aligned regions and a separate target, so one loop serves both backends.
void
Xor(uint8_t* target, const uint8_t* source, size_t size)
{
    // Compilers turn a copy of fixed size into one vector register.
    constexpr size_t CHUNK = 16;
    size_t i = 0;
    for (; i + CHUNK <= size; i += CHUNK)
    {
        uint8_t sum[CHUNK];
        std::memcpy(sum, target + i, CHUNK);
        for (size_t j = 0; j < CHUNK; ++j)
        {
            sum[j] ^= source[i + j];
        }
        std::memcpy(target + i, sum, CHUNK);
    }
    for (; i < size; ++i)
    {
        target[i] ^= source[i];
    }
}

void
MultiplyAdd(uint8_t* target,
            const uint8_t* source,
            uint8_t factor,
            size_t size,
            [[maybe_unused]] Backend backend)
{
#ifdef VOIP_HAVE_ISAL
    if (backend == Backend::FASTEST)
    {
        uint8_t table[Matrix::BYTES_PER_COEFFICIENT];
        ec_init_tables(1, 1, &factor, table);
        ec_encode_data_update(static_cast<int>(size),
                              1,
                              1,
                              0,
                              table,
                              const_cast<uint8_t*>(source),
                              &target);
        return;
    }
#endif
    const Products& products = GetProducts(factor);
    for (size_t i = 0; i < size; ++i)
    {
        target[i] ^= products[source[i]];
    }
}

Matrix::Matrix(Backend backend)
    : m_backend(backend)
{
}

void
Matrix::Assign(uint32_t rows, uint32_t columns, const uint8_t* coefficients)
{
    m_rows = rows;
    m_columns = columns;
    const size_t count = size_t{rows} * columns;
#ifdef VOIP_HAVE_ISAL
    if (m_backend == Backend::FASTEST)
    {
        m_tables.resize(std::max(m_tables.size(), count * BYTES_PER_COEFFICIENT));
        ec_init_tables(static_cast<int>(columns),
                       static_cast<int>(rows),
                       const_cast<uint8_t*>(coefficients),
                       m_tables.data());
        return;
    }
#endif
    m_tables.assign(coefficients, coefficients + count);
}

void
Matrix::Apply(const uint8_t* const* inputs, uint8_t* const* outputs, size_t size) const
{
#ifdef VOIP_HAVE_ISAL
    if (m_backend == Backend::FASTEST && m_rows > 0 && m_columns > 0)
    {
        // ISA-L writes only to the outputs, but declares nothing const.
        ec_encode_data(static_cast<int>(size),
                       static_cast<int>(m_columns),
                       static_cast<int>(m_rows),
                       const_cast<uint8_t*>(m_tables.data()),
                       const_cast<uint8_t**>(inputs),
                       const_cast<uint8_t**>(outputs));
        return;
    }
#endif
    for (size_t row = 0; row < m_rows; ++row)
    {
        std::fill_n(outputs[row], size, 0);
        for (size_t column = 0; column < m_columns; ++column)
        {
            MultiplyAdd(outputs[row],
                        inputs[column],
                        m_tables[row * m_columns + column],
                        size,
                        m_backend);
        }
    }
}

} // namespace ns3::voip::gf256
