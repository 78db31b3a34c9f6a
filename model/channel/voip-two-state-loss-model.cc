// SPDX-License-Identifier: GPL-2.0-only

#include "voip-two-state-loss-model.h"

#include "ns3/log.h"
#include "ns3/simulator.h"
#include "ns3/voip-attributes.h"
#include "ns3/voip-input-error.h"

#include <cmath>
#include <limits>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipTwoStateLossModel");

NS_OBJECT_ENSURE_REGISTERED(TwoStateLossModel);
VOIP_REGISTER_COMPONENT(RandomLossModel,
                        "random",
                        "independent loss; 10% is short for random:loss=10%");

TypeId
TwoStateLossModel::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::voip::TwoStateLossModel")
            .SetParent<LossModel>()
            .SetGroupName("VoipFec")
            .AddTraceSource("State",
                            "The chain's first state and each change, with its time.",
                            MakeTraceSourceAccessor(&TwoStateLossModel::m_stateTrace),
                            "ns3::voip::TwoStateLossModel::StateCallback");
    return tid;
}

TwoStateLossModel::TwoStateLossModel()
    : m_stateRandom(CreateObject<UniformRandomVariable>())
{
}

void
TwoStateLossModel::Validate() const
{
    GetChain();
}

double
TwoStateLossModel::GetTheoreticalLoss() const
{
    return GetChain().GetLoss();
}

bool
TwoStateLossModel::StepsWithPackets() const
{
    const GilbertChain chain = GetChain();
    return chain.clock != TIME_CLOCK && !chain.IsIndependent();
}

int64_t
TwoStateLossModel::AssignStreams(int64_t stream)
{
    const int64_t used = LossModel::AssignStreams(stream);
    m_stateRandom->SetStream(stream + used);
    return used + 1;
}

void
TwoStateLossModel::Configure(const Time& since)
{
    m_chain = GetChain();
    if (!m_started)
    {
        m_started = true;
        m_bad = m_stateRandom->GetValue() < m_chain.GetBadShare();
        m_stateTrace(since, m_bad);
    }
    if (m_chain.clock == TIME_CLOCK)
    {
        // A stay has no memory, so the rest of one can be drawn anew at the new rate.
        m_nextChange = since.GetSeconds() + DrawStay();
    }
}

double
TwoStateLossModel::DrawStay()
{
    const double rate = m_bad ? m_chain.r : m_chain.p;
    return rate > 0 ? -std::log(m_stateRandom->GetValue()) / rate
                    : std::numeric_limits<double>::infinity();
}

void
TwoStateLossModel::CatchUp()
{
    if (m_chain.clock != TIME_CLOCK)
    {
        return;
    }
    const double now = Simulator::Now().GetSeconds();
    while (m_nextChange <= now)
    {
        const Time when = Seconds(m_nextChange);
        m_bad = !m_bad;
        m_nextChange += DrawStay();
        NS_LOG_INFO("the chain turned " << (m_bad ? "bad" : "good") << " at " << when.As(Time::S));
        m_stateTrace(when, m_bad);
    }
}

void
TwoStateLossModel::Restart()
{
    m_started = false;
}

bool
TwoStateLossModel::IsLost()
{
    if (m_chain.clock == TIME_CLOCK)
    {
        CatchUp();
    }
    else if (const bool bad = m_stateRandom->GetValue() < (m_bad ? 1 - m_chain.r : m_chain.p);
             bad != m_bad)
    {
        m_bad = bad;
        NS_LOG_INFO("the chain turns " << (m_bad ? "bad" : "good"));
        m_stateTrace(Simulator::Now(), m_bad);
    }
    const double loss = m_bad ? m_chain.badLoss : m_chain.goodLoss;
    return loss >= 1 || (loss > 0 && Draw() < loss);
}

TypeId
RandomLossModel::GetTypeId()
{
    static TypeId tid = TypeId("ns3::voip::RandomLossModel")
                            .SetParent<TwoStateLossModel>()
                            .SetGroupName("VoipFec")
                            .AddConstructor<RandomLossModel>()
                            .AddAttribute("Loss",
                                          "The probability that a packet is lost.",
                                          DoubleValue(UNSET),
                                          Watch(MakeDoubleAccessor(&RandomLossModel::m_loss)),
                                          MakeFractionChecker());
    return tid;
}

GilbertChain
RandomLossModel::GetChain() const
{
    if (!IsSet(m_loss))
    {
        Reject("random needs loss, as in random:loss=10%");
    }
    return {PACKET_CLOCK, m_loss, 1 - m_loss};
}

} // namespace ns3::voip
