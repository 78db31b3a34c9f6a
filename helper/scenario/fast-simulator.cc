// SPDX-License-Identifier: GPL-2.0-only

#include "event-queue.h"

#include "ns3/assert.h"
#include "ns3/event-id.h"
#include "ns3/simulator-impl.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <cstdint>
#include <list>
#include <set>
#include <utility>

namespace ns3::voip
{

/// Runs the same events in the same order as ns-3's default simulator, for less work. It takes no
/// events from other threads, has no log, and keeps its own queue whatever SchedulerType says.
class FastSimulatorImpl : public SimulatorImpl
{
  public:
    /// Nothing before ns-3.41, and an EventId from then on.
    using StopResult = decltype(std::declval<SimulatorImpl>().Stop(Time()));

    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::voip::FastSimulatorImpl")
                                .SetParent<SimulatorImpl>()
                                .SetGroupName("VoipFec")
                                .AddConstructor<FastSimulatorImpl>();
        return tid;
    }

    void Run() override;
    void Destroy() override;
    void Remove(const EventId& id) override;
    bool IsExpired(const EventId& id) const override;

    bool IsFinished() const override
    {
        return m_pending == 0 || m_stop;
    }

    void Stop() override
    {
        m_stop = true;
    }

    StopResult Stop(const Time& delay) override
    {
        return static_cast<StopResult>(Simulator::Schedule(delay, [] { Simulator::Stop(); }));
    }

    EventId Schedule(const Time& delay, EventImpl* event) override
    {
        const EventQueue::Event added = Add(m_current.context, delay, event);
        return {event, added.time, added.context, added.uid};
    }

    void ScheduleWithContext(uint32_t context, const Time& delay, EventImpl* event) override
    {
        Add(context, delay, event);
    }

    EventId ScheduleNow(EventImpl* event) override
    {
        return Schedule(Time(0), event);
    }

    EventId ScheduleDestroy(EventImpl* event) override
    {
        ++m_nextUid;
        return m_atDestroy.emplace_back(Ptr<EventImpl>(event, false),
                                        m_current.time,
                                        Simulator::NO_CONTEXT,
                                        DESTROY_UID);
    }

    void Cancel(const EventId& id) override
    {
        if (!IsExpired(id))
        {
            id.PeekEventImpl()->Cancel();
        }
    }

    Time Now() const override
    {
        return TimeStep(m_current.time);
    }

    Time GetDelayLeft(const EventId& id) const override
    {
        return TimeStep(IsExpired(id) ? 0 : id.GetTs() - m_current.time);
    }

    Time GetMaximumSimulationTime() const override
    {
        return Time::Max();
    }

    void SetScheduler(ObjectFactory factory) override
    {
    }

    uint32_t GetSystemId() const override
    {
        return 0;
    }

    uint32_t GetContext() const override
    {
        return m_current.context;
    }

    uint64_t GetEventCount() const override
    {
        return m_count;
    }

  private:
    // EventId's conventions, which it names only from ns-3.36 on.
    static constexpr uint32_t DESTROY_UID = 2;
    static constexpr uint32_t FIRST_UID = 4;

    void DoDispose() override;

    EventQueue::Event Add(uint32_t context, const Time& delay, EventImpl* impl)
    {
        NS_ASSERT_MSG(delay.IsPositive(), "an event cannot be scheduled in the past");
        const auto steps = static_cast<uint64_t>(delay.GetTimeStep());
        const EventQueue::Event event{m_current.time + steps, impl, m_nextUid++, context};
        m_queue.Push(event, steps);
        ++m_pending;
        return event;
    }

    EventQueue m_queue;
    std::set<uint32_t> m_removed; ///< The uids of those that are only waiting to be thrown away
    uint64_t m_pending{0};        ///< The others
    std::list<EventId> m_atDestroy;
    EventQueue::Event m_current{0, nullptr, 0, Simulator::NO_CONTEXT};
    uint32_t m_nextUid{FIRST_UID};
    uint64_t m_count{0};
    bool m_stop{false};
};

NS_OBJECT_ENSURE_REGISTERED(FastSimulatorImpl);

void
FastSimulatorImpl::Run()
{
    for (m_stop = false; m_pending > 0 && !m_stop;)
    {
        const EventQueue::Event next = m_queue.Pop();
        const Ptr<EventImpl> owner(next.impl, false); // An event may throw.
        if (m_removed.empty() || m_removed.erase(next.uid) == 0)
        {
            m_current = next;
            --m_pending;
            ++m_count;
            next.impl->Invoke();
        }
    }
}

void
FastSimulatorImpl::Destroy()
{
    while (!m_atDestroy.empty())
    {
        const Ptr<EventImpl> event = m_atDestroy.front().PeekEventImpl();
        m_atDestroy.pop_front();
        event->Invoke();
    }
}

void
FastSimulatorImpl::Remove(const EventId& id)
{
    if (id.GetUid() == DESTROY_UID)
    {
        m_atDestroy.remove(id);
    }
    else if (!IsExpired(id))
    {
        id.PeekEventImpl()->Cancel();
        m_removed.insert(id.GetUid());
        --m_pending;
    }
}

bool
FastSimulatorImpl::IsExpired(const EventId& id) const
{
    if (id.PeekEventImpl() == nullptr || id.PeekEventImpl()->IsCancelled())
    {
        return true;
    }
    if (id.GetUid() == DESTROY_UID)
    {
        return std::find(m_atDestroy.begin(), m_atDestroy.end(), id) == m_atDestroy.end();
    }
    return !m_current.IsBefore({id.GetTs(), nullptr, id.GetUid(), 0});
}

void
FastSimulatorImpl::DoDispose()
{
    while (!m_queue.IsEmpty())
    {
        m_queue.Pop().impl->Unref();
    }
    SimulatorImpl::DoDispose();
}

} // namespace ns3::voip
