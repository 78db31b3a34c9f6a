// SPDX-License-Identifier: GPL-2.0-only

#include "setting-search.h"

#include "ns3/log.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-text.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cmath>
#include <string>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipSettingSearch");

namespace
{

/// What the default playout adds to the wait for repair.
constexpr int64_t PLAYOUT_MARGIN_MS = 20;

/// Points of R for each ms that the buffer is made to wait. Its way up and down again costs
/// packets, and a long wait wins mostly when the fit overstates the bursts.
constexpr double WAIT_PRICE = 0.05;

/// Enough of a scheme to rule it out without building it.
struct SchemeSketch
{
    std::string spec;
    uint32_t wait; ///< In packet times, at least
    double copies; ///< Parity for each voice packet
    bool separate; ///< Whether the parity has packets of its own
};

/// @return the schemes tried, by rising wait
std::vector<SchemeSketch>
SketchSchemes()
{
    std::vector<SchemeSketch> all{{"none", 0, 0, false}};
    for (uint32_t depth = 1; depth <= 4; ++depth)
    {
        for (uint32_t spacing = 1; spacing <= 4 && depth * spacing <= 9; ++spacing)
        {
            const std::string apart = spacing > 1 ? Concat(",interleave=", spacing) : "";
            all.push_back(
                {Concat("red:depth=", depth, apart), depth * spacing, 1.0 * depth, false});
        }
    }
    for (const uint32_t data : {1, 2, 3, 4, 5, 6, 8})
    {
        for (uint32_t parity = 1; parity <= 4; ++parity)
        {
            const std::string block = parity == 1 ? Concat("xor:data=", data)
                                                  : Concat("rs:data=", data, ",parity=", parity);
            const double copies = static_cast<double>(parity) / data;
            all.push_back({block, data - 1, copies, true});
            if (parity < data && data <= 5)
            {
                const uint32_t wait = data + (parity - 1) * data / parity;
                all.push_back({block + ",placement=inside", wait, copies, false});
            }
        }
    }
    std::stable_sort(all.begin(), all.end(), [](const SchemeSketch& a, const SchemeSketch& b) {
        return a.wait < b.wait;
    });
    return all;
}

const std::vector<SchemeSketch>&
GetSketches()
{
    static const std::vector<SchemeSketch> sketches = SketchSchemes();
    return sketches;
}

Time
GetBufferFor(const Outlook& outlook, const Time& wait)
{
    return outlook.follows ? Max(outlook.buffer, wait + MilliSeconds(PLAYOUT_MARGIN_MS))
                           : outlook.buffer;
}

bool
IsWaitedFor(const Outlook& outlook, const Time& wait)
{
    return outlook.follows || wait <= outlook.buffer;
}

} // namespace

bool
Outlook::IsNear(const Outlook& other) const
{
    // A buffer that does not follow admits a scheme or not, however small the difference.
    return std::abs(loss - other.loss) <= 0.25 * std::min(loss, other.loss) + 0.001 &&
           std::abs(burstRatio - other.burstRatio) <= 0.2 * burstRatio &&
           std::abs(doubt - other.doubt) <= 0.05 && maxRate == other.maxRate &&
           Abs(delay + buffer - other.delay - other.buffer) <= MilliSeconds(20) &&
           follows == other.follows && (follows || buffer == other.buffer);
}

size_t
SettingSearch::CountSchemes()
{
    return GetSketches().size();
}

SettingSearch::SettingSearch(CallControl& call,
                             const Scorer& scorer,
                             double price,
                             double voiceRate)
    : m_call(call),
      m_scorer(scorer),
      m_price(price / voiceRate),
      m_candidates(CountSchemes() * call.GetModes().size())
{
}

const Candidate*
SettingSearch::Describe(size_t scheme, uint32_t mode)
{
    auto& known = m_candidates[scheme * m_call.GetModes().size() + mode];
    if (!known)
    {
        try
        {
            known = &m_call.Describe(GetSketches()[scheme].spec, mode);
        }
        catch (const InputError&)
        {
            known = nullptr; // Its format cannot carry this codec.
        }
    }
    return *known;
}

const ResidualLoss&
SettingSearch::GetLoss(const Outlook& outlook, size_t scheme, const Candidate& candidate)
{
    if (const std::pair fit(outlook.loss, outlook.burstRatio); fit != m_fit)
    {
        m_fit = fit;
        GilbertChain chain;
        chain.p = outlook.loss / outlook.burstRatio;
        chain.r = (1 - outlook.loss) / outlook.burstRatio;
        m_chain.emplace(std::vector{chain});
        m_losses.assign(CountSchemes(), std::nullopt);
        m_losses.front() = {outlook.loss, outlook.burstRatio};
    }
    auto& known = m_losses[scheme];
    if (!known)
    {
        known = ComputeResidualLoss(candidate.layout.value(),
                                    m_chain.value(),
                                    candidate.codec.GetPacketTime(),
                                    Time(),
                                    Time());
    }
    return *known;
}

double
SettingSearch::GetR(const Outlook& outlook,
                    uint32_t mode,
                    const ResidualLoss& left,
                    Time wait) const
{
    const CodecInfo& codec = m_call.GetModes()[mode];
    const Time own = codec.GetPacketTime() + codec.lookAhead + GetBufferFor(outlook, wait);
    return m_scorer.GetR(codec, left.loss, left.burstRatio, own + outlook.delay);
}

std::optional<SettingSearch::Choice>
SettingSearch::Rate(const Outlook& outlook, size_t scheme, uint32_t mode)
{
    const Candidate* candidate = Describe(scheme, mode);
    if (!candidate || !candidate->Fits(outlook.maxRate) ||
        !IsWaitedFor(outlook, candidate->repairWait))
    {
        return std::nullopt;
    }
    const ResidualLoss& exact = GetLoss(outlook, scheme, *candidate);
    ResidualLoss left = exact;
    if (GetSketches()[scheme].separate)
    {
        left.loss += outlook.doubt * (outlook.loss - left.loss);
        left.burstRatio += outlook.doubt * (outlook.burstRatio - left.burstRatio);
    }
    const double r = GetR(outlook, mode, left, candidate->repairWait);
    NS_LOG_LOGIC(candidate->fecSpec << " with " << candidate->codec.name << " leaves "
                                    << 100 * left.loss << " % loss, for R " << r);
    return Choice{scheme,
                  mode,
                  candidate,
                  exact.loss,
                  GetBufferFor(outlook, candidate->repairWait),
                  r,
                  r - m_price * candidate->wireRate -
                      (outlook.follows ? WAIT_PRICE * ToMs(candidate->repairWait) : 0)};
}

std::optional<SettingSearch::Choice>
SettingSearch::FindBest(const Outlook& outlook, std::optional<Choice> best)
{
    const std::vector<CodecInfo>& modes = m_call.GetModes();
    const std::vector<SchemeSketch>& sketches = GetSketches();
    const Time packetTime = modes.front().GetPacketTime();
    const double rateOfByte = 8 / packetTime.GetSeconds();
    const double header = m_call.GetOverhead() + RtpHeader::SIZE;
    for (auto mode = static_cast<uint32_t>(modes.size()); mode-- > 0;)
    {
        const double payload = modes[mode].payloadBytes;
        std::optional<uint32_t> wait;
        double lossless = 0; // No scheme with that wait scores more.
        for (size_t scheme = 0; scheme < sketches.size(); ++scheme)
        {
            const SchemeSketch& sketch = sketches[scheme];
            const double leastRate =
                rateOfByte *
                (header + payload + sketch.copies * (payload + (sketch.separate ? header : 0)));
            if (leastRate > outlook.maxRate * (1 + 1e-9))
            {
                continue;
            }
            if (wait != sketch.wait)
            {
                wait = sketch.wait;
                const Time time = packetTime * int64_t{sketch.wait};
                lossless = GetR(outlook, mode, {0, 1}, time);
                if (!IsWaitedFor(outlook, time) || (best && lossless <= best->worth))
                {
                    break;
                }
            }
            if (best && lossless - m_price * leastRate <= best->worth)
            {
                continue;
            }
            const auto choice = Rate(outlook, scheme, mode);
            if (choice && (!best || choice->worth > best->worth))
            {
                best = choice;
            }
        }
    }
    return best;
}

} // namespace ns3::voip
