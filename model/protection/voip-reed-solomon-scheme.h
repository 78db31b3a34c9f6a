// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-protection

#ifndef VOIP_REED_SOLOMON_SCHEME_H
#define VOIP_REED_SOLOMON_SCHEME_H

#include "voip-block-scheme.h"

#include <cstdint>
#include <memory>

namespace ns3::voip
{

/// @ingroup voip-protection
/// Systematic Reed-Solomon: any Data packets of a block restore all of it.
class ReedSolomonScheme : public BlockScheme
{
  public:
    static TypeId GetTypeId();

    uint8_t GetCodeId() const override
    {
        return 1;
    }

    BlockShape GetShape() const override
    {
        return {m_data, m_parity};
    }

    std::unique_ptr<ErasureCode> CreateCode(const BlockShape& shape) const override;
    void Validate() const override;

  private:
    uint32_t m_data{0};
    uint32_t m_parity{0};
};

} // namespace ns3::voip

#endif // VOIP_REED_SOLOMON_SCHEME_H
