// SPDX-License-Identifier: GPL-2.0-only

#include "voip-path-conditions.h"

namespace ns3::voip
{

NS_OBJECT_ENSURE_REGISTERED(PathConditions);

TypeId
PathConditions::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::voip::PathConditions")
            .SetParent<Impairment>()
            .SetGroupName("VoipFec")
            .AddAttribute("OtherDelay",
                          "The delay of the path's other links, which this link leaves out.",
                          TimeValue(Time(0)),
                          MakeTimeAccessor(&PathConditions::m_otherDelay),
                          MakeTimeChecker(Time(0), Hours(1)));
    return tid;
}

PathConditions::PathConditions()
    : m_voiceRandom(CreateObject<UniformRandomVariable>()),
      m_otherRandom(CreateObject<UniformRandomVariable>())
{
}

void
PathConditions::AddCall(uint32_t call, const Time& otherDelay)
{
    m_calls[call] = otherDelay;
}

bool
PathConditions::Apply(Transit& transit)
{
    const bool exempt = transit.tag && !m_calls.empty() && m_calls.count(transit.tag->call) == 0;
    return exempt || DoApply(transit);
}

int64_t
PathConditions::AssignStreams(int64_t stream)
{
    m_voiceRandom->SetStream(stream);
    m_otherRandom->SetStream(stream + 1);
    return 2;
}

Time
PathConditions::GetLinkDelay(const Transit& transit, const Time& total) const
{
    const auto call = transit.tag ? m_calls.find(transit.tag->call) : m_calls.end();
    return Max(Time(0), total - (call == m_calls.end() ? m_otherDelay : call->second));
}

bool
PathConditions::Draw(const Transit& transit, double probability)
{
    return (transit.IsVoice() ? m_voiceRandom : m_otherRandom)->GetValue() < probability;
}

} // namespace ns3::voip
