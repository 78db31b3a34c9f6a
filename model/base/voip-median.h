// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-base

#ifndef VOIP_MEDIAN_H
#define VOIP_MEDIAN_H

#include <algorithm>
#include <cstddef>
#include <vector>

namespace ns3::voip
{

/// @return the median of @p values, which it reorders; 0 if there are none
template <typename T>
T
Median(std::vector<T>& values)
{
    const auto middle = values.begin() + static_cast<std::ptrdiff_t>(values.size() / 2);
    std::nth_element(values.begin(), middle, values.end());
    return values.empty() ? T{} : *middle;
}

} // namespace ns3::voip

#endif // VOIP_MEDIAN_H
