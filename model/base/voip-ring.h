// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-base

#ifndef VOIP_RING_H
#define VOIP_RING_H

#include <algorithm>
#include <cstddef>
#include <vector>

namespace ns3::voip
{

/// @ingroup voip-base
/// A queue for what happens with every packet. Unlike a deque or Boost's circular_buffer, it never
/// destroys an element, so a buffer inside one is there to be used again.
template <typename T>
class Ring
{
  public:
    bool IsEmpty() const
    {
        return m_size == 0;
    }

    size_t GetSize() const
    {
        return m_size;
    }

    /// @param index from 0 for the oldest
    T& operator[](size_t index)
    {
        return m_slots[(m_first + index) & m_mask];
    }

    /// Adds an element at the back. Others may move.
    /// @return that element, which still has the value of an earlier one
    T& Push()
    {
        if (m_size > m_mask)
        {
            Grow();
        }
        return (*this)[m_size++];
    }

    /// Takes the oldest element out.
    void Pop()
    {
        m_first = (m_first + 1) & m_mask;
        --m_size;
    }

  private:
    void Grow()
    {
        const auto first = m_slots.begin() + static_cast<std::ptrdiff_t>(m_first);
        std::rotate(m_slots.begin(), first, m_slots.end());
        m_slots.resize(2 * m_slots.size());
        m_first = 0;
        m_mask = m_slots.size() - 1;
    }

    std::vector<T> m_slots = std::vector<T>(1); ///< A power of two of them
    size_t m_mask{0};
    size_t m_first{0};
    size_t m_size{0};
};

} // namespace ns3::voip

#endif // VOIP_RING_H
