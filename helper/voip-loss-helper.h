// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-helper

#ifndef VOIP_LOSS_HELPER_H
#define VOIP_LOSS_HELPER_H

#include "ns3/error-model.h"
#include "ns3/net-device-container.h"
#include "ns3/object-factory.h"

#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace ns3::voip
{

/// @ingroup voip-helper
/// Puts an error model on devices, each with a chain of its own.
class LossHelper
{
  public:
    /// Streams that AssignStreams takes for each device.
    static constexpr int64_t STREAMS = 8;

    /// @param spec as for --loss, such as "gilbert:loss=10%,burst=2"
    /// @throws InputError
    explicit LossHelper(const std::string& spec);

    /// Makes each device lose packets that it receives.
    /// @return the models; none for "none"
    /// @throws InputError for a device that takes no error model
    std::vector<Ptr<ErrorModel>> Install(const NetDeviceContainer& devices);

    /// Gives the models installed so far fixed streams.
    int64_t AssignStreams(int64_t stream);

    /// @return the calls that any of the models names in LossModel::GetCoupledCalls
    std::set<uint32_t> GetCoupledCalls() const;

  private:
    std::optional<ObjectFactory> m_factory;
    std::vector<Ptr<ErrorModel>> m_models;
};

} // namespace ns3::voip

#endif // VOIP_LOSS_HELPER_H
