// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-channel

#ifndef VOIP_FLOW_COPIES_H
#define VOIP_FLOW_COPIES_H

#include "ns3/object.h"
#include "ns3/packet.h"

#include <cstdint>
#include <map>

namespace ns3::voip
{

/// @ingroup voip-channel
/// Whose packets share one state of a loss or jitter model.
enum FlowScope
{
    PER_LINK, ///< All that cross the link in one direction
    PER_FLOW, ///< Those of one call, with its RTCP. All other traffic is one more flow.
};

/**
 * @ingroup voip-channel
 * The copies of a model that has Per=flow. The model itself serves call 0, so that a single call
 * has the same result with either scope. Every other flow gets a copy with the same attributes when
 * its first packet comes, and with random streams that follow from the model's and the flow's
 * number.
 */
class FlowCopies
{
  public:
    /// The flow of the packets that belong to no call.
    static constexpr uint32_t OTHER_TRAFFIC = UINT32_MAX;

    /// @return the number of the call that @p packet belongs to, or OTHER_TRAFFIC
    static uint32_t GetFlow(const Packet& packet);

    /// @return the checker of the attribute Per
    static Ptr<const AttributeChecker> MakeScopeChecker();

    /// Takes note of the model's first stream. Without this, ns-3 picks the copies' streams.
    void SetStream(int64_t stream)
    {
        m_stream = stream;
    }

    /// @return the copy of @p model that serves @p packet, or null if the model itself does
    template <typename Model>
    Model* Find(const Model& model, const Packet& packet)
    {
        const uint32_t flow = GetFlow(packet);
        if (flow == 0)
        {
            return nullptr;
        }
        Ptr<Object>& copy = m_copies[flow];
        if (!copy)
        {
            copy = Copy(model);
            if (m_stream >= 0)
            {
                static_cast<Model&>(*copy).AssignStreams(GetStream(flow));
            }
        }
        return static_cast<Model*>(PeekPointer(copy));
    }

    /// @return the copies so far, by flow
    const std::map<uint32_t, Ptr<Object>>& GetAll() const
    {
        return m_copies;
    }

  private:
    /// @return a new object with the type and the attributes of @p model, but with Per=link
    static Ptr<Object> Copy(const Object& model);

    int64_t GetStream(uint32_t flow) const;

    int64_t m_stream{-1};
    std::map<uint32_t, Ptr<Object>> m_copies;
};

} // namespace ns3::voip

#endif // VOIP_FLOW_COPIES_H
