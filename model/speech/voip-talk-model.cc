// SPDX-License-Identifier: GPL-2.0-only

#include "voip-talk-model.h"

#include "ns3/log.h"

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipTalkModel");

NS_OBJECT_ENSURE_REGISTERED(TalkModel);
VOIP_REGISTER_COMPONENT(ContinuousTalk, "continuous", "speech without pauses");
VOIP_REGISTER_COMPONENT(OnOffTalk,
                        "p59",
                        "exponential talk-spurts and pauses; silence is not sent");

TypeId
TalkModel::GetTypeId()
{
    static TypeId tid = TypeId("ns3::voip::TalkModel").SetParent<Object>().SetGroupName("VoipFec");
    return tid;
}

TypeId
ContinuousTalk::GetTypeId()
{
    static TypeId tid = TypeId("ns3::voip::ContinuousTalk")
                            .SetParent<TalkModel>()
                            .SetGroupName("VoipFec")
                            .AddConstructor<ContinuousTalk>();
    return tid;
}

TypeId
OnOffTalk::GetTypeId()
{
    static TypeId tid = TypeId("ns3::voip::OnOffTalk")
                            .SetParent<TalkModel>()
                            .SetGroupName("VoipFec")
                            .AddConstructor<OnOffTalk>()
                            .AddAttribute("Talk",
                                          "Mean length of a talk-spurt.",
                                          TimeValue(MilliSeconds(1004)),
                                          MakeTimeAccessor(&OnOffTalk::m_talk),
                                          MakeTimeChecker(MilliSeconds(10), Hours(1)))
                            .AddAttribute("Pause",
                                          "Mean length of a pause.",
                                          TimeValue(MilliSeconds(1587)),
                                          MakeTimeAccessor(&OnOffTalk::m_pause),
                                          MakeTimeChecker(MilliSeconds(10), Hours(1)));
    return tid;
}

OnOffTalk::OnOffTalk()
    : m_length(CreateObject<ExponentialRandomVariable>())
{
}

bool
OnOffTalk::IsTalking(const Time& elapsed)
{
    while (elapsed >= m_until)
    {
        m_talking = !m_talking;
        m_until += Seconds(m_length->GetValue((m_talking ? m_talk : m_pause).GetSeconds(), 0));
        NS_LOG_INFO((m_talking ? "a talk-spurt" : "a pause")
                    << " lasts until " << m_until.As(Time::S) << " into the call");
    }
    return m_talking;
}

int64_t
OnOffTalk::AssignStreams(int64_t stream)
{
    m_length->SetStream(stream);
    return 1;
}

} // namespace ns3::voip
