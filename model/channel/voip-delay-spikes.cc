// SPDX-License-Identifier: GPL-2.0-only

#include "voip-delay-spikes.h"

#include "ns3/enum.h"
#include "ns3/log.h"
#include "ns3/string.h"
#include "ns3/voip-attributes.h"
#include "ns3/voip-compat.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-text.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipDelaySpikes");

VOIP_REGISTER_COMPONENT(DelaySpikes,
                        "spikes",
                        "the link stalls for height, and then its queue drains");

TypeId
DelaySpikes::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::voip::DelaySpikes")
            .SetParent<Impairment>()
            .SetGroupName("VoipFec")
            .AddConstructor<DelaySpikes>()
            .AddAttribute("Rate",
                          "How often the link stalls, such as 6/min or 0.1/s.",
                          StringValue("6/min"),
                          MakeStringAccessor(&DelaySpikes::m_rate),
                          MakeStringChecker())
            .AddAttribute("Height",
                          "The mean length of a stall.",
                          TimeValue(MilliSeconds(200)),
                          MakeTimeAccessor(&DelaySpikes::m_height),
                          MakeTimeChecker(MilliSeconds(1), Seconds(10)))
            .AddAttribute("Spread",
                          "Stalls are uniform within this fraction of Height, either way.",
                          DoubleValue(0),
                          MakeDoubleAccessor(&DelaySpikes::m_spread),
                          MakeFractionChecker())
            .AddAttribute("Drain",
                          "After a stall, packets leave this many times as fast as they came.",
                          DoubleValue(10),
                          MakeDoubleAccessor(&DelaySpikes::m_drain),
                          MakeDoubleChecker<double>(1.01, 1e6))
            .AddAttribute(
                "Per",
                "Whether all packets on the link meet the same stalls, or each call its own.",
                EnumValue(PER_LINK),
                MakeChoiceAccessor(&DelaySpikes::m_scope),
                FlowCopies::MakeScopeChecker());
    return tid;
}

DelaySpikes::DelaySpikes()
    : m_random(CreateObject<UniformRandomVariable>())
{
}

double
DelaySpikes::GetRate() const
{
    const auto parts = Split(Lower(m_rate), '/');
    if (parts.size() == 1 && parts[0] == "0")
    {
        return 0;
    }
    if (parts.size() != 2 || (parts[1] != "s" && parts[1] != "min" && parts[1] != "h") ||
        ParseNumber(parts[0]) < 0)
    {
        Reject("'", m_rate, "' is not a number of stalls per s, min or h, such as 6/min");
    }
    return ParseNumber(parts[0]) / ParseTime("1" + parts[1]).GetSeconds();
}

double
DelaySpikes::GetSlope() const
{
    return 1 - 1 / m_drain;
}

void
DelaySpikes::Validate() const
{
    if (!IsSet(m_spread))
    {
        Reject("spread must be from 0% to 100%");
    }
    if (InContext("rate", [&] { return GetRate(); }) * m_height.GetSeconds() >= GetSlope())
    {
        Reject("at rate=",
               m_rate,
               " and height=",
               FormatTime(m_height),
               " the queue never empties: lower one of them, or raise drain");
    }
}

int64_t
DelaySpikes::AssignStreams(int64_t stream)
{
    m_random->SetStream(stream);
    m_copies.SetStream(stream);
    return 1;
}

double
DelaySpikes::DrawGap()
{
    return -m_meanGap * std::log(m_random->GetValue());
}

bool
DelaySpikes::Apply(Transit& transit)
{
    if (auto* copy = m_scope == PER_FLOW ? m_copies.Find(*this, *transit.packet) : nullptr)
    {
        return copy->Apply(transit);
    }
    if (m_meanGap == 0)
    {
        Validate();
        const double rate = GetRate();
        m_meanGap = rate > 0 ? 1 / rate : std::numeric_limits<double>::infinity();
        m_nextStall = DrawGap();
    }
    const auto waitAt = [this](double time) {
        return std::max(0.0, m_peak - (time - m_lastStall) * GetSlope());
    };
    const double now = transit.start.GetSeconds();
    while (m_nextStall <= now)
    {
        m_peak = waitAt(m_nextStall) +
                 m_height.GetSeconds() * m_random->GetValue(1 - m_spread, 1 + m_spread);
        NS_LOG_DEBUG("the link stalled at " << m_nextStall << " s, and the wait became "
                                            << 1000 * m_peak << " ms");
        m_lastStall = m_nextStall;
        m_nextStall += DrawGap();
    }
    m_order.SetDelay(transit, transit.delay + Seconds(waitAt(now)));
    return true;
}

} // namespace ns3::voip
