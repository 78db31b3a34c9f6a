// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_DIRECT_PATH_H
#define VOIP_DIRECT_PATH_H

// How the direct topology hands a call's packets from one end to the other.

#include "voip-topology.h"

#include "ns3/event-impl.h"
#include "ns3/log.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/voip-impairment.h"
#include "ns3/voip-loss-model.h"
#include "ns3/voip-receiver.h"
#include "ns3/voip-ring.h"
#include "ns3/voip-sender.h"

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

namespace ns3::voip
{

/// What a packet meets on the links, in one direction.
struct DirectModels
{
    DirectModels() = default;

    DirectModels(const std::vector<Topology::Link>& links, bool back)
    {
        for (const auto& link : links)
        {
            // In the same order both ways: a schedule or trace on link 0 sets the delay first.
            if (const auto chain = link.devices.Get(back ? 1 : 0)->GetObject<ImpairmentChain>())
            {
                chains.push_back(chain);
            }
            PointerValue model;
            link.devices.Get(back ? 0 : 1)->GetAttribute("ReceiveErrorModel", model);
            if (model.GetObject())
            {
                losses.insert(back ? losses.begin() : losses.end(), model.Get<ErrorModel>());
            }
        }
    }

    bool Lose(const Ptr<Packet>& packet) const
    {
        for (const Ptr<ErrorModel>& loss : losses)
        {
            if (PeekPointer(loss)->IsCorrupt(packet))
            {
                return true;
            }
        }
        return false;
    }

    /// @return whether they are all of the kind that asks a packet only for its call
    bool AreLossModels() const
    {
        return chains.empty() &&
               std::all_of(losses.begin(), losses.end(), [](const Ptr<ErrorModel>& loss) {
                   return DynamicCast<LossModel>(loss) != nullptr;
               });
    }

    std::vector<Ptr<ImpairmentChain>> chains;
    std::vector<Ptr<ErrorModel>> losses;
};

/// Carries one call's packets across the links, to its Receiver or back to its Sender.
template <typename End>
class DirectPath
{
  public:
    DirectPath(std::vector<Topology::Link> links, bool back, const Time& delay, End* end)
        : m_links(std::move(links)),
          m_back(back),
          m_delay(delay),
          m_end(end),
          m_context(end->GetNode()->GetId())
    {
    }

    void operator()(Ptr<Packet> packet)
    {
        // Models can be installed after the call, so the first packet looks for them.
        if (!m_links.empty())
        {
            m_models = {std::exchange(m_links, {}), m_back};
        }
        Time delay = m_delay;
        if (!m_models.chains.empty())
        {
            Transit transit(packet, Simulator::Now(), m_delay);
            for (const auto& chain : m_models.chains)
            {
                if (!chain->Apply(transit))
                {
                    return;
                }
            }
            delay = transit.delay;
        }
        if (!m_models.Lose(packet))
        {
            Simulator::ScheduleWithContext(m_context, delay, &End::Receive, m_end, packet);
        }
    }

  private:
    std::vector<Topology::Link> m_links;
    bool m_back;
    DirectModels m_models;
    Time m_delay;
    End* m_end; ///< Its node owns it
    uint32_t m_context;
};

/// The bytes that are on their way, of all calls. They take the same time and so arrive in order,
/// which lets one event serve for them all.
class DirectLine : public EventImpl
{
  public:
    explicit DirectLine(const Time& delay)
        : m_delay(delay)
    {
    }

    const Time& GetDelay() const
    {
        return m_delay;
    }

    void Send(const RtpFields& header, ByteView payload, Receiver* receiver, uint32_t context)
    {
        Datagram& datagram = m_datagrams.Push();
        datagram.receiver = receiver;
        datagram.bytes.resize(RtpFields::SIZE + payload.size);
        header.Write(datagram.bytes.data());
        std::copy_n(payload.data, payload.size, datagram.bytes.data() + RtpFields::SIZE);
        Ref();
        Simulator::ScheduleWithContext(context, m_delay, this);
    }

  private:
    struct Datagram
    {
        Receiver* receiver{nullptr};
        Bytes bytes;
    };

    void Notify() override
    {
        // Out of the ring first, since the receiver's trace sinks may send or throw.
        Receiver* receiver = m_datagrams[0].receiver;
        m_arrived.swap(m_datagrams[0].bytes);
        m_datagrams.Pop();
        receiver->ReceiveBytes(m_arrived);
    }

    Time m_delay;
    Ring<Datagram> m_datagrams;
    Bytes m_arrived;
};

/// Does what a call's DirectPath does, without a Packet, as long as nothing would look at one.
class DirectShortcut : public Sender::Shortcut
{
  public:
    DirectShortcut(std::vector<Topology::Link> links,
                   bool back,
                   Ptr<DirectLine> line,
                   Receiver* receiver)
        : m_links(std::move(links)),
          m_back(back),
          m_line(line),
          m_receiver(receiver),
          m_context(receiver->GetNode()->GetId())
    {
    }

    bool IsOpen() override
    {
        if (!m_links.empty())
        {
            const std::vector<Topology::Link> links = std::exchange(m_links, {});
            m_models = {links, m_back};
            // The other way too, since a model there may go by the uids that packets use up.
            m_possible = m_models.AreLossModels() && DirectModels(links, !m_back).AreLossModels() &&
                         !IsLogging();
        }
        bool open = m_possible && !m_receiver->IsRxTraced();
        for (const Ptr<ErrorModel>& loss : m_models.losses)
        {
            open = open && !static_cast<LossModel*>(PeekPointer(loss))->IsDropTraced();
        }
        return open;
    }

    void Carry(const RtpFields& header, ByteView payload) override
    {
        if (!m_standIn)
        {
            CallTag tag;
            tag.call = GetCallOfSsrc(header.ssrc);
            m_standIn = Create<Packet>();
            m_standIn->AddPacketTag(tag);
        }
        if (!m_models.Lose(m_standIn))
        {
            m_line->Send(header, payload, m_receiver, m_context);
        }
    }

  private:
    /// The module's logs follow a packet by its uid.
    static bool IsLogging()
    {
        const auto* components = LogComponent::GetComponentList();
        return std::any_of(components->begin(), components->end(), [](const auto& component) {
            return component.first.rfind("Voip", 0) == 0 && component.second->IsEnabled(LOG_ALL);
        });
    }

    std::vector<Topology::Link> m_links; ///< Until the first packet
    bool m_back;
    bool m_possible{false};
    DirectModels m_models;
    Ptr<Packet> m_standIn; ///< Tells the loss models the call
    Ptr<DirectLine> m_line;
    Receiver* m_receiver; ///< Its node owns it
    uint32_t m_context;
};

} // namespace ns3::voip

#endif // VOIP_DIRECT_PATH_H
