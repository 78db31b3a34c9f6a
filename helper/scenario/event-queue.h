// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_EVENT_QUEUE_H
#define VOIP_EVENT_QUEUE_H

#include "ns3/event-impl.h"
#include "ns3/voip-ring.h"

#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace ns3::voip
{

/// Pending events, by time and then in the order of their scheduling.
///
/// Calls schedule most events with one of a few delays, such as the packet time, and events of one
/// delay are in order already. So they wait in a line, and only the first of each line is in the
/// heap that orders the rest. A thousand calls then cost no more for each event than one does.
class EventQueue
{
  public:
    struct Event
    {
        bool IsBefore(const Event& other) const
        {
            return time != other.time ? time < other.time : uid < other.uid;
        }

        uint64_t time;
        EventImpl* impl;
        uint32_t uid;
        uint32_t context;
    };

    bool IsEmpty() const
    {
        return m_heap.size() == (m_vacant ? 1 : 0);
    }

    /// @param delay from now to the event, whose uid is higher than any before
    void Push(const Event& event, uint64_t delay)
    {
        Line& line = m_lines[delay * 0x9e3779b97f4a7c15 >> (64 - LINE_BITS)];
        if (line.delay != delay)
        {
            // A delay gets the line only when it comes again, or a distant event would hold it.
            line.delay = line.open ? line.delay : delay;
            Insert({event, nullptr});
        }
        else if (line.open)
        {
            line.waiting.Push() = event;
        }
        else
        {
            line.open = true;
            Insert({event, &line});
        }
    }

    /// Takes the earliest event out. There must be one.
    Event Pop()
    {
        if (std::exchange(m_vacant, false))
        {
            const Head last = m_heap.back();
            m_heap.pop_back();
            ReplaceFirst(last);
        }
        const Head first = m_heap[0];
        if (first.line != nullptr && !first.line->waiting.IsEmpty())
        {
            ReplaceFirst({first.line->waiting[0], first.line});
            first.line->waiting.Pop();
            return first.event;
        }
        if (first.line != nullptr)
        {
            first.line->open = false;
        }
        m_vacant = true;
        return first.event;
    }

  private:
    static constexpr int LINE_BITS = 10;

    struct Line
    {
        uint64_t delay{0};
        bool open{false};    ///< One of its events is in the heap
        Ring<Event> waiting; ///< Those behind that one
    };

    struct Head
    {
        Event event;
        Line* line; ///< Null if it stands alone
    };

    void Insert(const Head& head)
    {
        if (std::exchange(m_vacant, false))
        {
            ReplaceFirst(head);
            return;
        }
        size_t at = m_heap.size();
        m_heap.push_back(head);
        for (; at > 0 && head.event.IsBefore(m_heap[(at - 1) / 2].event); at = (at - 1) / 2)
        {
            m_heap[at] = m_heap[(at - 1) / 2];
        }
        m_heap[at] = head;
    }

    // The standard library has no such step, and its pop and push each go through every level.
    void ReplaceFirst(const Head& head)
    {
        const size_t size = m_heap.size();
        size_t at = 0;
        for (size_t child = 1; child < size; at = child, child = 2 * child + 1)
        {
            child += child + 1 < size && m_heap[child + 1].event.IsBefore(m_heap[child].event);
            if (head.event.IsBefore(m_heap[child].event))
            {
                break;
            }
            m_heap[at] = m_heap[child];
        }
        m_heap[at] = head;
    }

    std::vector<Head> m_heap;
    bool m_vacant{false}; ///< The first place is free, since an event often schedules an early one
    std::array<Line, size_t{1} << LINE_BITS> m_lines; ///< By a hash of the delay
};

} // namespace ns3::voip

#endif // VOIP_EVENT_QUEUE_H
