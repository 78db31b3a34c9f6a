// SPDX-License-Identifier: GPL-2.0-only

#include "voip-fixed-playout.h"

#include "ns3/log.h"
#include "ns3/voip-input-error.h"

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipFixedPlayout");

VOIP_REGISTER_COMPONENT(
    FixedPlayout,
    "fixed",
    "holds the first packet for buffer, or else for the scheme's repair wait plus margin");

TypeId
FixedPlayout::GetTypeId()
{
    static TypeId tid = TypeId("ns3::voip::FixedPlayout")
                            .SetParent<PlayoutPolicy>()
                            .SetGroupName("VoipFec")
                            .AddConstructor<FixedPlayout>()
                            .AddAttribute("Buffer",
                                          "Time from the first packet's arrival to its playout. If "
                                          "negative, the scheme's repair wait plus Margin.",
                                          TimeValue(Seconds(-1)),
                                          MakeTimeAccessor(&FixedPlayout::m_buffer),
                                          MakeTimeChecker(Seconds(-1), Seconds(10)))
                            .AddAttribute("Margin",
                                          "Room for jitter when Buffer is not set.",
                                          TimeValue(MilliSeconds(DEFAULT_MARGIN_MS)),
                                          MakeTimeAccessor(&FixedPlayout::m_margin),
                                          MakeTimeChecker(Seconds(0), Seconds(5)));
    return tid;
}

void
FixedPlayout::Validate() const
{
    if (!m_buffer.IsStrictlyNegative() && m_margin != MilliSeconds(DEFAULT_MARGIN_MS))
    {
        Reject("margin has no effect when buffer is given: give one of them");
    }
}

void
FixedPlayout::Observe(const DelaySample& sample)
{
    if (!m_offset)
    {
        m_offset = sample.transit +
                   (m_buffer.IsStrictlyNegative() ? GetRepairWait() + m_margin : m_buffer);
        NS_LOG_DEBUG("the first packet is held for " << (*m_offset - sample.transit).As(Time::MS));
    }
}

Time
FixedPlayout::StartSpurt()
{
    NS_ASSERT_MSG(m_offset, "a talk-spurt starts after its first sample");
    return *m_offset;
}

} // namespace ns3::voip
