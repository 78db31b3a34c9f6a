// SPDX-License-Identifier: GPL-2.0-only

#include "voip-adaptive-playout.h"

#include "ns3/boolean.h"
#include "ns3/log.h"
#include "ns3/voip-compat.h"
#include "ns3/voip-units.h"

#include <cmath>
#include <utility>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipAdaptivePlayout");

NS_OBJECT_ENSURE_REGISTERED(AdaptivePlayout);

TypeId
AdaptivePlayout::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::voip::AdaptivePlayout")
            .SetParent<PlayoutPolicy>()
            .SetGroupName("VoipFec")
            .AddAttribute("Feed",
                          "A packet's delay runs to when it is usable, by arrival or repair; or "
                          "repairs are ignored.",
                          EnumValue(USABLE),
                          MakeChoiceAccessor(&AdaptivePlayout::m_feed),
                          MakeEnumChecker(USABLE, "usable", ARRIVAL, "arrival"))
            .AddAttribute("MidSpurt",
                          "Raise the delay within a talk-spurt when two packets in a row are late.",
                          BooleanValue(false),
                          MakeBooleanAccessor(&AdaptivePlayout::m_midSpurt),
                          MakeBooleanChecker())
            .AddAttribute("Beta",
                          "The multiple of the variation that is added to the mean.",
                          DoubleValue(4),
                          MakeDoubleAccessor(&AdaptivePlayout::m_beta),
                          MakeDoubleChecker<double>(0.01, 100))
            .AddAttribute("Initial",
                          "The first talk-spurt's buffer, to which the wait for repair is added if "
                          "Feed is usable.",
                          TimeValue(MilliSeconds(40)),
                          MakeTimeAccessor(&AdaptivePlayout::m_initial),
                          MakeTimeChecker(Seconds(0), Seconds(5)))
            .AddAttribute(
                "MaxSpurt",
                "After this much speech without a pause, the estimate is taken up all the same.",
                TimeValue(Seconds(5)),
                MakeTimeAccessor(&AdaptivePlayout::m_maxSpurt),
                MakeTimeChecker(MilliSeconds(20), Hours(24)));
    return tid;
}

void
AdaptivePlayout::Observe(const DelaySample& sample)
{
    m_last = sample;
    if (!m_origin)
    {
        m_origin = sample.transit;
        m_variation = ToMs(m_initial + (m_feed == USABLE ? GetRepairWait() : Time())) / m_beta;
        return;
    }
    if (sample.startsSpurt)
    {
        EndSpurt();
    }
    if (m_feed == USABLE ? sample.first : !sample.repaired)
    {
        Update(ToMs(sample.transit - *m_origin));
        m_lateRun = sample.late ? m_lateRun + 1 : 0;
        m_anyLate = m_anyLate || sample.late;
    }
}

Time
AdaptivePlayout::GetEstimate() const
{
    const int64_t ns = std::llround(1e6 * (m_mean + m_beta * m_variation));
    return ns < 0 ? *m_origin - NanoSeconds(-ns) : *m_origin + NanoSeconds(ns);
}

Time
AdaptivePlayout::StartSpurt()
{
    NS_ASSERT_MSG(m_origin, "a talk-spurt starts after its first sample");
    NS_LOG_DEBUG("the estimate is a mean of " << m_mean << " ms plus " << m_beta
                                              << " times a variation of " << m_variation << " ms");
    m_spurtStart = m_last.mediaTime;
    m_anyLate = false;
    return GetEstimate();
}

std::optional<Time>
AdaptivePlayout::Adjust(const Time& offset)
{
    if (m_midSpurt && m_lateRun >= 2)
    {
        NS_LOG_DEBUG("two packets in a row were late, so the delay rises in mid-spurt");
        // A slow mean would creep up a gap at a time, and save no packet.
        m_lateRun = 0;
        return Max(offset, Max(GetEstimate(), m_last.transit));
    }
    if (m_last.mediaTime - m_spurtStart < m_maxSpurt)
    {
        return std::nullopt;
    }
    EndSpurt();
    const bool anyLate = m_anyLate;
    const Time estimate = StartSpurt();
    // Even the least change costs a packet.
    if (Abs(estimate - offset) >= GetCodec().GetPacketTime() || (anyLate && estimate > offset))
    {
        return estimate;
    }
    return std::nullopt;
}

} // namespace ns3::voip
