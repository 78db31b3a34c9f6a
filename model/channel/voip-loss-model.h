// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-channel

#ifndef VOIP_LOSS_MODEL_H
#define VOIP_LOSS_MODEL_H

#include "voip-flow-copies.h"

#include "ns3/error-model.h"
#include "ns3/nstime.h"
#include "ns3/packet.h"
#include "ns3/random-variable-stream.h"
#include "ns3/traced-callback.h"
#include "ns3/voip-component.h"

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace ns3::voip
{

/**
 * @ingroup voip-channel
 * An ErrorModel that loses whole packets, counts them, and knows its long-run loss.
 *
 * Attributes may change at any time. They are checked together when the next packet comes, so
 * IsCorrupt throws InputError if they do not fit; call Validate to find out sooner.
 *
 * With Per=flow each call meets a copy of its own (see FlowCopies). The counts and the trace source
 * Drop still cover all packets, and a subclass's trace sources only call 0.
 */
class LossModel : public ErrorModel, public Validated
{
  public:
    static TypeId GetTypeId();

    /// @return the long-run fraction of packets lost while enabled
    /// @throws InputError if the attributes do not fit together
    virtual double GetTheoreticalLoss() const = 0;

    /// @return the number of streams used, at most 4
    virtual int64_t AssignStreams(int64_t stream);

    /// @return the packets judged while enabled, since the last Reset
    uint64_t GetPackets() const
    {
        return m_packets;
    }

    /// @return how many of those were lost
    uint64_t GetDrops() const
    {
        return m_drops;
    }

    /// @return whether a packet's fate depends on that of the packets before it, and not on the
    /// time
    virtual bool StepsWithPackets() const
    {
        return false;
    }

    /// @return the calls that have shared such a chain with other traffic, which breaks up their
    /// bursts. Going by the packets lost, a tenth or more of its steps were not theirs.
    std::vector<uint32_t> GetCoupledCalls() const;

    /// @return whether anything listens to Drop. If not, a packet matters only for its call.
    bool IsDropTraced() const
    {
        return !m_dropTrace.IsEmpty();
    }

  protected:
    LossModel();

    /// @return @p accessor, made to bring a change of its attribute to Configure
    static Ptr<const AttributeAccessor> Watch(Ptr<const AttributeAccessor> accessor);

    /// @return a uniform number between 0 and 1 from the model's first stream
    double Draw();

    void NotifyConstructionCompleted() override;

  private:
    class Watcher;

    /// Takes up the attributes, which are valid and have held since @p since.
    virtual void Configure(const Time& since)
    {
    }

    /// Brings a model that runs in time up to the present, before its attributes change.
    virtual void CatchUp()
    {
    }

    /// Forgets the model's state. Configure follows before the next packet.
    virtual void Restart()
    {
    }

    /// @return whether the packet that passes now is lost
    virtual bool IsLost() = 0;

    bool DoCorrupt(Ptr<Packet> packet) final;
    void DoReset() final;
    void Refresh();
    void PrepareForChange();

    Ptr<UniformRandomVariable> m_random;
    FlowScope m_scope{PER_LINK};
    FlowCopies m_copies;
    bool m_stepsWithPackets{false};
    std::map<uint32_t, uint64_t> m_sharedDrops; ///< By flow, without RTCP
    bool m_constructed{false};
    bool m_configured{false};
    Time m_changed; ///< When the attributes last changed
    uint64_t m_packets{0};
    uint64_t m_drops{0};
    TracedCallback<Ptr<const Packet>> m_dropTrace;
};

/// @return a factory of ErrorModels for @p spec, or nothing for "none". "10%" is random loss.
/// @throws InputError as ParseComponent does
std::optional<ObjectFactory> ParseLoss(const std::string& spec);

} // namespace ns3::voip

#endif // VOIP_LOSS_MODEL_H
