// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-channel

#ifndef VOIP_IMPAIRMENT_H
#define VOIP_IMPAIRMENT_H

#include "ns3/nstime.h"
#include "ns3/packet.h"
#include "ns3/traced-callback.h"
#include "ns3/voip-component.h"
#include "ns3/voip-tag.h"

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace ns3::voip
{

/// @ingroup voip-channel
/// A packet on its way over a link.
struct Transit
{
    /// @param sent when its last bit leaves
    /// @param fixed the link's own delay
    Transit(Ptr<const Packet> carried, const Time& sent, const Time& fixed);

    bool IsVoice() const
    {
        return tag && tag->kind == PacketKind::VOICE;
    }

    Ptr<const Packet> packet;
    std::optional<CallTag> tag; ///< None if the packet is no part of a call
    Time start;
    Time delay; ///< So far; never negative
};

/// @ingroup voip-channel
/// What one direction of a link does to a packet beyond its fixed delay.
class Impairment : public Object, public Validated
{
  public:
    /// The most streams that AssignStreams may take.
    static constexpr int64_t STREAMS = 4;

    static TypeId GetTypeId();

    /// Changes the delay of @p transit. Packets come in the order in which they are sent.
    /// @return false if the packet is lost
    virtual bool Apply(Transit& transit) = 0;

    /// @return whether what it loses is lost to a link that is down
    virtual bool IsOutage() const
    {
        return false;
    }

    /// @return the calls whose packets it has often held up behind those of other traffic
    virtual std::vector<uint32_t> GetCoupledCalls() const
    {
        return {};
    }

    /// @return the number of streams used
    virtual int64_t AssignStreams(int64_t stream);

    /// @return what it assumes, as a sentence for the user; empty if nothing
    virtual std::string GetNote() const
    {
        return "";
    }
};

/// @ingroup voip-channel
/// Keeps an impairment from reordering packets.
class OrderKeeper
{
  public:
    /// Gives @p transit the new @p delay, or more if it would pass a packet that it was behind.
    void SetDelay(Transit& transit, const Time& delay);

  private:
    Time m_lastIn;
    Time m_lastOut;
};

/// @ingroup voip-channel
/// The impairments that a device's packets meet, in order. It is aggregated to the sending device.
class ImpairmentChain : public Object
{
  public:
    static TypeId GetTypeId();

    void Add(Ptr<Impairment> impairment);

    /// @return false if the packet is lost
    bool Apply(Transit& transit);

    /// For a link whose rate varies: the packet that the device is about to send leaves this much
    /// later than the device's rate says.
    void SetHold(const Time& hold)
    {
        m_hold = hold;
    }

    const Time& GetHold() const
    {
        return m_hold;
    }

    /// @return by when every packet that has passed so far will have arrived
    Time GetLastArrival() const;

  private:
    void DoDispose() override;

    std::vector<Ptr<Impairment>> m_impairments;
    Time m_lastArrival;
    Time m_hold;
    TracedCallback<Ptr<const Packet>> m_dropTrace;
    TracedCallback<Ptr<const Packet>> m_outageTrace;
};

/// @return a factory for each of the impairments that @p spec joins with ";"; none for "none"
/// @throws InputError as ParseComponent does
std::vector<ObjectFactory> ParseImpairments(const std::string& spec);

} // namespace ns3::voip

#endif // VOIP_IMPAIRMENT_H
