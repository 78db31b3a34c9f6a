// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_BLOCK_CODE_H
#define VOIP_BLOCK_CODE_H

#include "ns3/voip-erasure-code.h"

#include <cstdint>
#include <functional>
#include <memory>

namespace ns3::voip
{

/// The code of a BlockScheme, as its encoder and the decoder need it.
struct BlockCode
{
    uint8_t id; ///< In the repair header
    bool repairsInPart;
    /// Returns null if there is no code of that size.
    std::function<std::unique_ptr<ErasureCode>(uint32_t data, uint32_t parity, uint16_t shape)>
        create;
};

} // namespace ns3::voip

#endif // VOIP_BLOCK_CODE_H
