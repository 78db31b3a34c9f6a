// SPDX-License-Identifier: GPL-2.0-only

#include "call-forecast.h"

#include "ns3/voip-e-model.h"

#include <algorithm>
#include <array>

namespace ns3::voip
{

namespace
{

constexpr double LEAST_HORIZON = 1500;

using Curve = std::array<double, DelayGrid::SIZE>;

/// @return R at each step of delay, with no loss and a perfect codec
Curve
MakeCurve(bool wideband)
{
    Curve curve;
    EModelParameters parameters;
    for (size_t step = 0; step < curve.size(); ++step)
    {
        parameters.t = parameters.ta = static_cast<double>(DelayGrid::GetNs(step)) / 1e6;
        parameters.tr = 2 * parameters.t;
        curve[step] = ComputeTerms(parameters, wideband).r;
    }
    return curve;
}

double
GetLosslessR(int64_t delay, bool wideband)
{
    static const std::array<Curve, 2> curves{MakeCurve(false), MakeCurve(true)};
    const Curve& curve = curves[wideband ? 1 : 0];
    const size_t step = std::max<size_t>(DelayGrid::GetStep(delay), 1);
    const int64_t low = DelayGrid::GetNs(step - 1);
    const double part =
        static_cast<double>(delay - low) / static_cast<double>(DelayGrid::GetNs(step) - low);
    return curve[step - 1] + part * (curve[step] - curve[step - 1]);
}

} // namespace

CallForecast::CallForecast(const CodecInfo& codec, const SlotCount& past, double pastDelay)
    : m_codec(codec),
      m_past(past),
      m_pastDelay(pastDelay),
      m_horizon(std::max(past.slots, LEAST_HORIZON))
{
}

double
CallForecast::GetR(const SlotCount& outcome, int64_t delay, double skipped) const
{
    const double scale = m_horizon / outcome.slots;
    const double heardBefore = m_past.slots - m_past.missed;
    const double heardAfter = std::max(m_horizon - scale * outcome.missed - skipped, 1.0);
    const double heard = heardBefore + heardAfter;
    const double meanDelay =
        (heardBefore * m_pastDelay + heardAfter * static_cast<double>(delay)) / heard;

    const double ppl = 100 * (1 - heard / (m_past.slots + m_horizon));
    const double runs = m_past.runs + scale * outcome.runs + std::min(skipped, 1.0);
    // Ppl / BurstR comes to the runs per hundred packets heard.
    double spread = 100 * std::min(runs / heard, 1.0);
    double bpl = m_codec.bpl;
    if (m_codec.wideband)
    {
        bpl /= spread > 0 && ppl > 0 ? m_codec.GetBurstHarm(ppl / spread) : 1;
        spread = ppl;
    }
    else if (spread > 0 && m_codec.HasOtherPacketTime())
    {
        spread = ppl / m_codec.ToRatedBurstRatio(ppl / spread);
    }
    const double ieEff = m_codec.ie + (95 - m_codec.ie) * ppl / (spread + bpl);
    return GetLosslessR(static_cast<int64_t>(meanDelay), m_codec.wideband) - ieEff;
}

} // namespace ns3::voip
