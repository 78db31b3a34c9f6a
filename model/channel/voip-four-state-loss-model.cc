// SPDX-License-Identifier: GPL-2.0-only

#include "voip-four-state-loss-model.h"

#include "ns3/log.h"
#include "ns3/voip-attributes.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-units.h"

#include <cmath>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipFourStateLossModel");

VOIP_REGISTER_COMPONENT(FourStateLossModel,
                        "four-state",
                        "netem's four-state model (p31 defaults to 100% - p13)");

namespace
{

/// The two ways out of a state cannot be more than certain.
void
RequireSum(const char* first, double a, const char* second, double b)
{
    if (a + b > 1 + 1e-12)
    {
        Reject("no chain has ",
               first,
               "=",
               FormatPercent(a),
               " and ",
               second,
               "=",
               FormatPercent(b),
               ": together they must be at most 100%");
    }
}

} // namespace

TypeId
FourStateLossModel::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::voip::FourStateLossModel")
            .SetParent<LossModel>()
            .SetGroupName("VoipFec")
            .AddConstructor<FourStateLossModel>()
            .AddAttribute("P13",
                          "The probability that a burst starts after a packet received in a gap.",
                          DoubleValue(UNSET),
                          Watch(MakeDoubleAccessor(&FourStateLossModel::m_p13)),
                          MakeFractionChecker())
            .AddAttribute("P31",
                          "The probability that a burst ends after a loss. Unset means 1 - P13.",
                          DoubleValue(UNSET),
                          Watch(MakeDoubleAccessor(&FourStateLossModel::m_p31)),
                          MakeFractionChecker())
            .AddAttribute(
                "P32",
                "The probability that a burst goes on with a received packet after a loss.",
                DoubleValue(0),
                Watch(MakeDoubleAccessor(&FourStateLossModel::m_p32)),
                MakeFractionChecker())
            .AddAttribute("P23",
                          "The probability of a loss after a packet received in a burst.",
                          DoubleValue(1),
                          Watch(MakeDoubleAccessor(&FourStateLossModel::m_p23)),
                          MakeFractionChecker())
            .AddAttribute("P14",
                          "The probability of an isolated loss after a packet received in a gap.",
                          DoubleValue(0),
                          Watch(MakeDoubleAccessor(&FourStateLossModel::m_p14)),
                          MakeFractionChecker());
    return tid;
}

void
FourStateLossModel::Validate() const
{
    if (!IsSet(m_p13) || !IsSet(m_p32) || !IsSet(m_p23) || !IsSet(m_p14))
    {
        Reject("four-state needs ",
               IsSet(m_p13) ? "p32, p23 and p14" : "p13",
               ", as in four-state:p13=2%,p31=30%,p32=20%,p23=60%,p14=1%");
    }
    RequireSum("p13", m_p13, "p14", m_p14);
    RequireSum("p31", GetP31(), "p32", m_p32);
}

double
FourStateLossModel::GetTheoreticalLoss() const
{
    Validate();
    const Distribution shares = GetStationary();
    return shares[BURST_LOST] + shares[GAP_LOST];
}

bool
FourStateLossModel::StepsWithPackets() const
{
    // With nothing but p13, netem's model loses packets independently.
    return m_p14 > 0 || m_p32 > 0 || std::abs(m_p13 + GetP31() - 1) > 1e-12;
}

double
FourStateLossModel::GetP31() const
{
    return IsSet(m_p31) ? m_p31 : 1 - m_p13;
}

FourStateLossModel::Distribution
FourStateLossModel::GetStationary() const
{
    // The way back from a state that is never entered does not matter, and must not be zero here.
    const double p31 = m_p13 > 0 ? GetP31() : 1;
    const double p23 = m_p13 > 0 && m_p32 > 0 ? m_p23 : 1;
    Distribution shares{p31 * p23, m_p13 * m_p32, m_p13 * p23, m_p14 * p31 * p23};
    const double sum = shares[0] + shares[1] + shares[2] + shares[3];
    for (double& share : shares)
    {
        share /= sum;
    }
    return shares;
}

FourStateLossModel::State
FourStateLossModel::DrawState(const Distribution& distribution)
{
    double draw = Draw();
    for (const State state : {GAP_LOST, BURST_LOST, BURST_RECEIVED})
    {
        draw -= distribution[state];
        if (draw < 0)
        {
            return state;
        }
    }
    return GAP_RECEIVED;
}

void
FourStateLossModel::Configure(const Time&)
{
    m_transitions = {{{1 - m_p13 - m_p14, 0, m_p13, m_p14},
                      {0, 1 - m_p23, m_p23, 0},
                      {GetP31(), m_p32, 1 - GetP31() - m_p32, 0},
                      {1, 0, 0, 0}}};
}

void
FourStateLossModel::Restart()
{
    m_state.reset();
}

bool
FourStateLossModel::IsLost()
{
    m_state = DrawState(m_state ? m_transitions[*m_state] : GetStationary());
    NS_LOG_LOGIC("the chain is in netem's state " << *m_state + 1);
    return m_state == BURST_LOST || m_state == GAP_LOST;
}

} // namespace ns3::voip
