// SPDX-License-Identifier: GPL-2.0-only

#include "voip-jitter.h"

#include "random-variable-text.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/enum.h"
#include "ns3/log.h"
#include "ns3/string.h"
#include "ns3/voip-compat.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <initializer_list>
#include <utility>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipJitter");

NS_OBJECT_ENSURE_REGISTERED(Jitter);
VOIP_REGISTER_COMPONENT(UniformJitter, "uniform", "adds a delay from min to max");
VOIP_REGISTER_COMPONENT(NormalJitter,
                        "normal",
                        "adds a normal delay, whose mean is 4 sd unless given");
VOIP_REGISTER_COMPONENT(ExponentialJitter, "exponential", "adds an exponential delay");
VOIP_REGISTER_COMPONENT(ParetoJitter, "pareto", "adds a delay with a heavy tail");
VOIP_REGISTER_COMPONENT(RandomJitter,
                        "random",
                        "as in variable=ns3::GammaRandomVariable[Alpha=2|Beta=5],unit=ms");

namespace
{

Ptr<const AttributeChecker>
MakeDelayChecker(const Time& least = Time(0))
{
    return MakeTimeChecker(least, Seconds(10));
}

template <typename Variable>
Ptr<RandomVariableStream>
MakeVariable(std::initializer_list<std::pair<const char*, double>> attributes)
{
    const auto variable = CreateObject<Variable>();
    for (const auto& [name, value] : attributes)
    {
        variable->SetAttribute(name, DoubleValue(value));
    }
    return variable;
}

} // namespace

TypeId
Jitter::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::voip::Jitter")
            .SetParent<Impairment>()
            .SetGroupName("VoipFec")
            .AddAttribute("Reorder",
                          "Whether a packet may pass another. If not, it waits behind it.",
                          BooleanValue(false),
                          MakeBooleanAccessor(&Jitter::m_reorder),
                          MakeBooleanChecker())
            .AddAttribute("Limit",
                          "A larger draw counts as this much.",
                          TimeValue(Seconds(10)),
                          MakeTimeAccessor(&Jitter::m_limit),
                          MakeDelayChecker())
            .AddAttribute("Per",
                          "Whether a packet waits behind any on the link, or only behind those of "
                          "its own call.",
                          EnumValue(PER_LINK),
                          MakeChoiceAccessor(&Jitter::m_scope),
                          FlowCopies::MakeScopeChecker());
    return tid;
}

Time
Jitter::GetUnit() const
{
    return Seconds(1);
}

void
Jitter::Prepare()
{
    if (!m_variables[0])
    {
        Validate();
        m_variables = {CreateVariable(), CreateVariable()};
        m_unitSeconds = GetUnit().GetSeconds();
    }
}

int64_t
Jitter::AssignStreams(int64_t stream)
{
    Prepare();
    m_variables[0]->SetStream(stream);
    m_variables[1]->SetStream(stream + 1);
    m_copies.SetStream(stream);
    return 2;
}

bool
Jitter::Apply(Transit& transit)
{
    if (Jitter* copy = m_scope == PER_FLOW ? m_copies.Find(*this, *transit.packet) : nullptr)
    {
        return copy->Apply(transit);
    }
    Prepare();
    const double seconds = m_variables[transit.IsVoice() ? 0 : 1]->GetValue() * m_unitSeconds;
    if (std::isnan(seconds))
    {
        Reject("the jitter's random variable gave no number: check its attributes");
    }
    const Time delay = transit.delay + Seconds(std::clamp(seconds, 0.0, m_limit.GetSeconds()));
    NS_LOG_LOGIC("uid " << transit.packet->GetUid() << " draws " << 1000 * seconds << " ms");
    if (m_reorder)
    {
        transit.delay = delay;
    }
    else
    {
        m_order.SetDelay(transit, delay);
        CountHeld(transit, transit.delay > delay);
    }
    return true;
}

void
Jitter::CountHeld(const Transit& transit, bool held)
{
    const uint32_t flow = transit.tag ? transit.tag->call : FlowCopies::GetFlow(*transit.packet);
    m_callPackets += transit.tag ? 1 : 0;
    if (!held)
    {
        m_leader =
            transit.tag || flow == FlowCopies::OTHER_TRAFFIC ? std::optional(flow) : std::nullopt;
    }
    else if (transit.tag && m_leader.value_or(flow) != flow)
    {
        ++m_heldByOthers[flow];
    }
}

std::vector<uint32_t>
Jitter::GetCoupledCalls() const
{
    std::vector<uint32_t> calls;
    uint64_t held = 0;
    for (const auto& [call, packets] : m_heldByOthers)
    {
        calls.push_back(call);
        held += packets;
    }
    return 10 * held >= m_callPackets ? calls : std::vector<uint32_t>();
}

TypeId
UniformJitter::GetTypeId()
{
    static TypeId tid = TypeId("ns3::voip::UniformJitter")
                            .SetParent<Jitter>()
                            .SetGroupName("VoipFec")
                            .AddConstructor<UniformJitter>()
                            .AddAttribute("Min",
                                          "The least delay added.",
                                          TimeValue(Time(0)),
                                          MakeTimeAccessor(&UniformJitter::m_min),
                                          MakeDelayChecker())
                            .AddAttribute("Max",
                                          "The most delay added.",
                                          TimeValue(MilliSeconds(20)),
                                          MakeTimeAccessor(&UniformJitter::m_max),
                                          MakeDelayChecker());
    return tid;
}

void
UniformJitter::Validate() const
{
    if (m_min > m_max)
    {
        Reject("min=", FormatTime(m_min), " is above max=", FormatTime(m_max), ": raise max");
    }
}

Ptr<RandomVariableStream>
UniformJitter::CreateVariable() const
{
    return MakeVariable<UniformRandomVariable>(
        {{"Min", m_min.GetSeconds()}, {"Max", m_max.GetSeconds()}});
}

TypeId
NormalJitter::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::voip::NormalJitter")
            .SetParent<Jitter>()
            .SetGroupName("VoipFec")
            .AddConstructor<NormalJitter>()
            .AddAttribute("Mean",
                          "The mean delay added. Negative means four standard deviations.",
                          TimeValue(Seconds(-1)),
                          MakeTimeAccessor(&NormalJitter::m_mean),
                          MakeDelayChecker(Seconds(-1)))
            .AddAttribute("Sd",
                          "The standard deviation.",
                          TimeValue(MilliSeconds(5)),
                          MakeTimeAccessor(&NormalJitter::m_deviation),
                          MakeDelayChecker());
    return tid;
}

Ptr<RandomVariableStream>
NormalJitter::CreateVariable() const
{
    const double sd = m_deviation.GetSeconds();
    const double mean = m_mean.IsStrictlyNegative() ? 4 * sd : m_mean.GetSeconds();
    return MakeVariable<NormalRandomVariable>({{"Mean", mean}, {"Variance", sd * sd}});
}

TypeId
ExponentialJitter::GetTypeId()
{
    static TypeId tid = TypeId("ns3::voip::ExponentialJitter")
                            .SetParent<Jitter>()
                            .SetGroupName("VoipFec")
                            .AddConstructor<ExponentialJitter>()
                            .AddAttribute("Mean",
                                          "The mean delay added.",
                                          TimeValue(MilliSeconds(10)),
                                          MakeTimeAccessor(&ExponentialJitter::m_mean),
                                          MakeDelayChecker());
    return tid;
}

Ptr<RandomVariableStream>
ExponentialJitter::CreateVariable() const
{
    return MakeVariable<ExponentialRandomVariable>({{"Mean", m_mean.GetSeconds()}, {"Bound", 0}});
}

TypeId
ParetoJitter::GetTypeId()
{
    static TypeId tid = TypeId("ns3::voip::ParetoJitter")
                            .SetParent<Jitter>()
                            .SetGroupName("VoipFec")
                            .AddConstructor<ParetoJitter>()
                            .AddAttribute("Mean",
                                          "The mean delay added, were there no limit.",
                                          TimeValue(MilliSeconds(10)),
                                          MakeTimeAccessor(&ParetoJitter::m_mean),
                                          MakeDelayChecker())
                            .AddAttribute("Shape",
                                          "The tail's exponent: lower is heavier.",
                                          DoubleValue(2.5),
                                          MakeDoubleAccessor(&ParetoJitter::m_shape),
                                          MakeDoubleChecker<double>(1.01, 100));
    return tid;
}

Ptr<RandomVariableStream>
ParetoJitter::CreateVariable() const
{
    const double scale = m_mean.GetSeconds() * (m_shape - 1) / m_shape;
    return MakeVariable<ParetoRandomVariable>({{"Scale", scale}, {"Shape", m_shape}, {"Bound", 0}});
}

TypeId
RandomJitter::GetTypeId()
{
    static TypeId tid = TypeId("ns3::voip::RandomJitter")
                            .SetParent<Jitter>()
                            .SetGroupName("VoipFec")
                            .AddConstructor<RandomJitter>()
                            .AddAttribute("Variable",
                                          "The random variable, as ns-3 writes it.",
                                          StringValue(""),
                                          MakeStringAccessor(&RandomJitter::m_variable),
                                          MakeStringChecker())
                            .AddAttribute("Unit",
                                          "What a draw of 1 stands for, such as ms, s or 10ms.",
                                          StringValue(""),
                                          MakeStringAccessor(&RandomJitter::m_unit),
                                          MakeStringChecker());
    return tid;
}

void
RandomJitter::Validate() const
{
    if (m_variable.empty() || m_unit.empty())
    {
        Reject("random needs a variable and its unit, as in "
               "random:variable=ns3::GammaRandomVariable[Alpha=2|Beta=5],unit=ms");
    }
    InContext("unit", [&] { GetUnit(); });
    InContext("variable", [&] { CreateVariable(); });
}

Time
RandomJitter::GetUnit() const
{
    const bool bare = std::isalpha(static_cast<unsigned char>(m_unit[0])) != 0;
    return ParseTime((bare ? "1" : "") + m_unit, NanoSeconds(1), Seconds(10));
}

Ptr<RandomVariableStream>
RandomJitter::CreateVariable() const
{
    return ParseRandomVariable(m_variable).Create<RandomVariableStream>();
}

} // namespace ns3::voip
