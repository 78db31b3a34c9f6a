// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-coding

#ifndef VOIP_GF256_H
#define VOIP_GF256_H

// Arithmetic in GF(256) modulo x^8 + x^4 + x^3 + x^2 + 1 (0x11D). Addition is XOR.

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace ns3::voip::gf256
{

/// The number of non-zero elements, which are the powers of 2.
constexpr uint32_t ORDER = 255;

/// @ingroup voip-coding
struct Logarithms
{
    constexpr Logarithms()
    {
        uint32_t element = 1;
        for (uint32_t i = 0; i < ORDER; ++i)
        {
            exp[i] = static_cast<uint8_t>(element);
            log[element] = static_cast<uint8_t>(i);
            element = (element << 1) ^ (element >= 0x80 ? 0x11D : 0);
        }
    }

    std::array<uint8_t, ORDER> exp{};
    std::array<uint8_t, ORDER + 1> log{};
};

inline constexpr Logarithms LOGARITHMS;

/// @return 2 to the power @p exponent
inline uint8_t
Exp(uint32_t exponent)
{
    return LOGARITHMS.exp[exponent % ORDER];
}

/// @return the logarithm to base 2. Zero has none and gives 0, so it drops out of a sum of them.
inline uint32_t
Log(uint8_t a)
{
    return LOGARITHMS.log[a];
}

inline uint8_t
Multiply(uint8_t a, uint8_t b)
{
    return a == 0 || b == 0 ? 0 : Exp(Log(a) + Log(b));
}

/// @p a must not be zero.
inline uint8_t
Inverse(uint8_t a)
{
    return Exp(ORDER - Log(a));
}

/// @ingroup voip-coding
/// Who does the work on regions. Both give the same bytes.
enum class Backend
{
    FASTEST, ///< ISA-L if the module was built with it, or else PORTABLE
    PORTABLE,
};

bool HasIsal();

/// target += source. The regions must not overlap.
void Xor(uint8_t* target, const uint8_t* source, size_t size);

/// target += factor * source. The regions must not overlap.
void MultiplyAdd(uint8_t* target,
                 const uint8_t* source,
                 uint8_t factor,
                 size_t size,
                 Backend backend = Backend::FASTEST);

/// @ingroup voip-coding
/// A matrix in the form that multiplies symbols quickly.
class Matrix
{
  public:
    /// The size of ISA-L's table for one coefficient.
    static constexpr size_t BYTES_PER_COEFFICIENT = 32;

    explicit Matrix(Backend backend = Backend::FASTEST);

    /// Takes @p coefficients row by row. Reuses its memory.
    void Assign(uint32_t rows, uint32_t columns, const uint8_t* coefficients);

    /// Sets each of the outputs to its row times the inputs. No output may overlap an input.
    void Apply(const uint8_t* const* inputs, uint8_t* const* outputs, size_t size) const;

  private:
    Backend m_backend;
    uint32_t m_rows{0};
    uint32_t m_columns{0};
    std::vector<uint8_t> m_tables; ///< ISA-L's tables, or the plain coefficients
};

} // namespace ns3::voip::gf256

#endif // VOIP_GF256_H
