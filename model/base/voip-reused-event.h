// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-base

#ifndef VOIP_REUSED_EVENT_H
#define VOIP_REUSED_EVENT_H

#include "ns3/event-impl.h"
#include "ns3/nstime.h"
#include "ns3/ptr.h"
#include "ns3/simulator.h"

namespace ns3::voip
{

/// @ingroup voip-base
/// A timer that runs once for every packet. It schedules the same event again and again, which
/// saves making an event and an EventId each time.
class ReusedEvent
{
  public:
    /// Calls METHOD of @p object after @p delay. A call that is still pending is cancelled.
    template <auto METHOD, typename T>
    void Schedule(const Time& delay, T* object)
    {
        if (!m_event || m_event->pending)
        {
            Cancel();
            m_event = Create<Event>();
        }
        Event* event = GetPointer(m_event);
        event->call = [](void* target) { (static_cast<T*>(target)->*METHOD)(); };
        event->object = object;
        event->pending = true;
        Simulator::ScheduleWithContext(Simulator::GetContext(),
                                       delay,
                                       static_cast<EventImpl*>(event));
    }

    void Cancel()
    {
        if (m_event && m_event->pending)
        {
            m_event->Cancel();
            m_event = nullptr;
        }
    }

  private:
    struct Event : EventImpl
    {
        void Notify() override
        {
            pending = false;
            call(object);
        }

        bool pending{false};
        void (*call)(void*){nullptr};
        void* object{nullptr};
    };

    Ptr<Event> m_event;
};

} // namespace ns3::voip

#endif // VOIP_REUSED_EVENT_H
