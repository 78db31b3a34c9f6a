// SPDX-License-Identifier: GPL-2.0-only

#include "voip-gilbert-loss-model.h"

#include "ns3/voip-attributes.h"
#include "ns3/voip-compat.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-loss-statistics.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cmath>
#include <string>

namespace ns3::voip
{

NS_OBJECT_ENSURE_REGISTERED(ClockedLossModel);
VOIP_REGISTER_COMPONENT(GilbertLossModel,
                        "gilbert",
                        "bursty loss: loss, and one of burst (mean run), burst-ratio or fade");
VOIP_REGISTER_COMPONENT(GilbertElliottLossModel,
                        "gilbert-elliott",
                        "netem's gemodel: p is good to bad, r is bad to good (default 100% - p)");

namespace
{

/// Lets a value on a limit count as on it, whichever way it was rounded.
constexpr double ROUNDING = 1e-9;

/// Each fade costs two draws whether or not a packet sees it, so this bounds the work per second.
constexpr double MIN_FADE_SECONDS = 100e-6;

constexpr double MAX_BURST = 1e9;

/// A time of up to an hour, or a negative one for "unset".
Ptr<const AttributeChecker>
MakeOptionalTimeChecker()
{
    return MakeTimeChecker(Seconds(-1), Hours(1));
}

void
RequireFade(double seconds)
{
    if (seconds < MIN_FADE_SECONDS * (1 - ROUNDING))
    {
        Reject("a mean fade of ",
               FormatTime(Seconds(seconds)),
               " is too short for the time clock: make it at least ",
               FormatTime(Seconds(MIN_FADE_SECONDS)),
               ", or use the packet clock");
    }
}

} // namespace

TypeId
ClockedLossModel::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::voip::ClockedLossModel")
            .SetParent<TwoStateLossModel>()
            .SetGroupName("VoipFec")
            .AddAttribute(
                "Clock",
                "What moves the chain. Auto is time if Fade is set, or else packet.",
                EnumValue(AUTO_CLOCK),
                Watch(MakeChoiceAccessor(&ClockedLossModel::m_clock)),
                MakeEnumChecker(AUTO_CLOCK, "auto", PACKET_CLOCK, "packet", TIME_CLOCK, "time"))
            .AddAttribute("Step",
                          "On the time clock, the packet spacing that the other attributes "
                          "describe. Negative means 20 ms.",
                          TimeValue(Seconds(-1)),
                          Watch(MakeTimeAccessor(&ClockedLossModel::m_step)),
                          MakeOptionalTimeChecker());
    return tid;
}

GilbertChain
ClockedLossModel::OnClock(GilbertChain chain) const
{
    const bool hasStep = !m_step.IsStrictlyNegative();
    if (!IsTimeClocked())
    {
        if (hasStep)
        {
            Reject("step=",
                   FormatTime(m_step),
                   " has no meaning on the packet clock: add clock=time, or leave step out");
        }
        return chain;
    }
    if (m_step.IsZero())
    {
        Reject("step must be above 0ms: give the spacing of the packets, such as 20ms");
    }
    // Over a step, the chain keeps exp(-(sum of rates) * step) = 1 - p - r of its memory.
    const double sum = chain.p + chain.r;
    const double step = hasStep ? m_step.GetSeconds() : 0.02;
    const double scale = sum > 0 ? -std::log1p(-sum) / (sum * step) : 0;
    chain.clock = TIME_CLOCK;
    chain.p *= scale;
    chain.r *= scale;
    if (chain.r > 0)
    {
        RequireFade(1 / chain.r);
    }
    return chain;
}

GilbertChain
ClockedLossModel::FromFade(double loss, const Time& fade) const
{
    if (m_clock == PACKET_CLOCK)
    {
        Reject("fade needs the time clock: leave out clock=packet, or give burst instead");
    }
    if (!m_step.IsStrictlyNegative())
    {
        Reject("step has no meaning with fade: leave it out, or give burst instead");
    }
    RequireFade(fade.GetSeconds());
    const double r = 1 / fade.GetSeconds();
    return {TIME_CLOCK, r * loss / (1 - loss), r};
}

TypeId
GilbertLossModel::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::voip::GilbertLossModel")
            .SetParent<ClockedLossModel>()
            .SetGroupName("VoipFec")
            .AddConstructor<GilbertLossModel>()
            .AddAttribute("Loss",
                          "The long-run fraction of packets lost.",
                          DoubleValue(UNSET),
                          Watch(MakeDoubleAccessor(&GilbertLossModel::m_loss)),
                          MakeFractionChecker())
            .AddAttribute("Burst",
                          "The mean number of packets lost in a row.",
                          DoubleValue(UNSET),
                          Watch(MakeDoubleAccessor(&GilbertLossModel::m_burst)),
                          MakeOptionalChecker(1, MAX_BURST))
            .AddAttribute("BurstRatio",
                          "G.107's BurstR: the mean run over that of independent loss.",
                          DoubleValue(UNSET),
                          Watch(MakeDoubleAccessor(&GilbertLossModel::m_burstRatio)),
                          MakeOptionalChecker(0.5, MAX_BURST))
            .AddAttribute("Fade",
                          "The mean time in the bad state. Negative means unset.",
                          TimeValue(Seconds(-1)),
                          Watch(MakeTimeAccessor(&GilbertLossModel::m_fade)),
                          MakeOptionalTimeChecker());
    return tid;
}

GilbertChain
GilbertLossModel::GetChain() const
{
    const bool hasFade = !m_fade.IsStrictlyNegative();
    if (!IsSet(m_loss) || int{IsSet(m_burst)} + int{IsSet(m_burstRatio)} + int{hasFade} != 1)
    {
        Reject("gilbert needs loss and exactly one of burst, burst-ratio and fade, as in "
               "gilbert:loss=10%,burst=2");
    }
    if (m_loss == 1)
    {
        Reject("at loss=100% a burst never ends: give a lower loss, or use random:loss=100%");
    }
    if (hasFade)
    {
        return FromFade(m_loss, m_fade);
    }
    return OnClock(IsSet(m_burst) ? FromBurst() : FromBurstRatio());
}

GilbertChain
GilbertLossModel::FromBurst() const
{
    const double r = 1 / m_burst;
    const double p = r * m_loss / (1 - m_loss);
    const auto reject = [&](const char* bound, double limit) {
        Reject("no chain has loss=",
               FormatPercent(m_loss),
               " and burst=",
               FormatNumber(m_burst),
               ": at that loss, ",
               bound,
               FormatLowerLimit(limit));
    };
    if (IsTimeClocked() && p + r > 1 - ROUNDING)
    {
        reject("the time clock needs a burst above ", 1 / (1 - m_loss));
    }
    if (p > 1 + ROUNDING)
    {
        reject("burst must be at least ", m_loss / (1 - m_loss));
    }
    return {PACKET_CLOCK, std::min(p, 1.0), r};
}

GilbertChain
GilbertLossModel::FromBurstRatio() const
{
    if (IsTimeClocked() && 1 / m_burstRatio > 1 - ROUNDING)
    {
        Reject("no chain on the time clock has burst-ratio=",
               FormatNumber(m_burstRatio),
               ": it must be above 1; for independent loss use random");
    }
    const double ratio = CheckBurstRatio(m_loss, m_burstRatio);
    return {PACKET_CLOCK, m_loss / ratio, (1 - m_loss) / ratio};
}

TypeId
GilbertElliottLossModel::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::voip::GilbertElliottLossModel")
            .SetParent<ClockedLossModel>()
            .SetGroupName("VoipFec")
            .AddConstructor<GilbertElliottLossModel>()
            .AddAttribute("P",
                          "The probability of going from the good state to the bad.",
                          DoubleValue(UNSET),
                          Watch(MakeDoubleAccessor(&GilbertElliottLossModel::m_p)),
                          MakeFractionChecker())
            .AddAttribute(
                "R",
                "The probability of going from the bad state to the good. Unset means 1 - P.",
                DoubleValue(UNSET),
                Watch(MakeDoubleAccessor(&GilbertElliottLossModel::m_r)),
                MakeFractionChecker())
            .AddAttribute("BadLoss",
                          "The probability of loss in the bad state, netem's 1-h.",
                          DoubleValue(1),
                          Watch(MakeDoubleAccessor(&GilbertElliottLossModel::m_badLoss)),
                          MakeFractionChecker())
            .AddAttribute("GoodLoss",
                          "The probability of loss in the good state, netem's 1-k.",
                          DoubleValue(0),
                          Watch(MakeDoubleAccessor(&GilbertElliottLossModel::m_goodLoss)),
                          MakeFractionChecker());
    return tid;
}

GilbertChain
GilbertElliottLossModel::GetChain() const
{
    if (!IsSet(m_p) || !IsSet(m_badLoss) || !IsSet(m_goodLoss))
    {
        Reject("gilbert-elliott needs ",
               IsSet(m_p) ? "bad-loss and good-loss" : "p",
               ", as in gilbert-elliott:p=5%,r=50%,bad-loss=90%,good-loss=1%");
    }
    const double r = IsSet(m_r) ? m_r : 1 - m_p;
    if (IsTimeClocked() && m_p + r > 1 - ROUNDING)
    {
        Reject("no chain on the time clock has p=",
               FormatPercent(m_p),
               " and r=",
               FormatPercent(r),
               ": p + r must be below 100%, or use the packet clock");
    }
    return OnClock({PACKET_CLOCK, m_p, r, m_badLoss, m_goodLoss});
}

} // namespace ns3::voip
