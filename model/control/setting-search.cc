// SPDX-License-Identifier: GPL-2.0-only

#include "setting-search.h"

#include "resend-loss.h"
#include "scheme-menu.h"

#include "ns3/log.h"
#include "ns3/voip-input-error.h"

#include <algorithm>
#include <cmath>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipSettingSearch");

namespace
{

Time
GetBufferFor(const Outlook& outlook, const Time& wait)
{
    return outlook.follows ? Max(wait, outlook.leastWait) + outlook.buffer : outlook.buffer;
}

bool
IsWaitedFor(const Outlook& outlook, const Time& wait)
{
    return outlook.precaution ? wait.IsZero() : outlook.follows || wait <= outlook.buffer;
}

} // namespace

bool
Outlook::IsNear(const Outlook& other) const
{
    const auto isClose = [](double a, double b, double share, double least) {
        return std::abs(a - b) <= share * std::min(a, b) + least;
    };
    // A buffer that does not follow admits a scheme or not, however small the difference.
    return isClose(chain.loss, other.chain.loss, 0.25, 0.0002) &&
           isClose(chain.burstRatio, other.chain.burstRatio, 0.2, 0) &&
           isClose(chain.fading, other.chain.fading, 0, 0.1) && maxRate == other.maxRate &&
           Abs(delay + buffer - other.delay - other.buffer) <= MilliSeconds(15) &&
           follows == other.follows && (follows || buffer == other.buffer) &&
           resendWait == other.resendWait && leastWait == other.leastWait &&
           precaution == other.precaution;
}

SettingSearch::SettingSearch(CallControl& call,
                             const Scorer& scorer,
                             double price,
                             double voiceRate)
    : m_call(call),
      m_scorer(scorer),
      m_price(price / voiceRate),
      m_packetTime(call.GetCodec().GetPacketTime()),
      m_packetRate(1 / m_packetTime.GetSeconds()),
      m_candidates(GetSchemeMenu().size() * call.GetModes().size())
{
    for (const CodecInfo& mode : call.GetModes())
    {
        EncoderModel::Means least{1, static_cast<double>(mode.payloadBytes)};
        if (mode.encoder)
        {
            least = mode.encoder->GetMeans(mode);
            // In-band FEC changes a variable rate a little.
            least.payloadBytes *= (mode.variableBytes > 0 ? 0.95 : 1) / least.packets;
        }
        m_least.push_back(least);
    }
}

const Candidate*
SettingSearch::Describe(size_t scheme, uint32_t mode)
{
    auto& known = m_candidates[scheme * m_least.size() + mode];
    if (!known)
    {
        try
        {
            known = &m_call.Describe(GetSchemeMenu()[scheme].spec, mode);
        }
        catch (const InputError&)
        {
            known = nullptr; // Its format cannot carry this codec.
        }
    }
    return *known;
}

double
SettingSearch::GetLeastRate(size_t scheme, uint32_t mode) const
{
    // Rounding must not lift it above the true rate.
    return (1 - 1e-9) * 8 * m_packetRate * m_least[mode].packets *
           GetSchemeMenu()[scheme].GetLeastBytes(m_least[mode].payloadBytes, m_call.GetOverhead());
}

std::optional<ResidualLoss>
SettingSearch::GetLoss(const VoiceChain& chain, size_t scheme, uint32_t mode)
{
    if (chain.loss != m_chain.loss || chain.burstRatio != m_chain.burstRatio ||
        chain.fading != m_chain.fading)
    {
        m_chain = chain;
        m_path.reset();
        m_losses.assign(GetSchemeMenu().size(), std::nullopt);
        m_losses.front() = {chain.loss, chain.burstRatio};
    }
    auto& known = m_losses[scheme];
    if (known)
    {
        return known;
    }
    const MenuScheme& entry = GetSchemeMenu()[scheme];
    if (entry.code)
    {
        known = EstimateParityLoss(*entry.code, chain);
    }
    else if (entry.copySpacing > 0)
    {
        known = ComputeCopyLoss(entry.wait / entry.copySpacing, entry.copySpacing, chain);
    }
    else if (const Candidate* candidate = Describe(scheme, mode))
    {
        if (!m_path)
        {
            GilbertChain gilbert;
            gilbert.p = chain.loss / chain.burstRatio;
            gilbert.r = (1 - chain.loss) / chain.burstRatio;
            m_path.emplace(std::vector{gilbert});
        }
        known =
            ComputeResidualLoss(candidate->layout.value(), *m_path, m_packetTime, Time(), Time());
    }
    return known;
}

double
SettingSearch::GetR(const Outlook& outlook,
                    const CodecInfo& codec,
                    const ResidualLoss& left,
                    Time buffer) const
{
    return m_scorer.GetR(codec,
                         left.loss,
                         left.burstRatio,
                         m_packetTime + codec.lookAhead + buffer + outlook.delay);
}

std::optional<SettingSearch::Choice>
SettingSearch::Sketch(const Outlook& outlook, size_t scheme, uint32_t mode)
{
    const MenuScheme& entry = GetSchemeMenu()[scheme];
    // A script may have set a rate that is not among those to choose from.
    if (mode >= m_least.size() || (entry.inBand && !m_call.GetModes()[mode].encoder))
    {
        return std::nullopt;
    }
    const Time wait = m_packetTime * int64_t{entry.wait};
    const double rate = GetLeastRate(scheme, mode);
    auto left = rate <= outlook.maxRate && IsWaitedFor(outlook, wait)
                    ? GetLoss(outlook.chain, scheme, mode)
                    : std::nullopt;
    if (!left)
    {
        return std::nullopt;
    }
    std::optional<CodecInfo> withCopies;
    if (entry.inBand)
    {
        const Candidate* candidate = Describe(scheme, mode);
        if (!candidate || candidate->codec.copyShare == 0 || m_scorer.HasGivenIe(candidate->codec))
        {
            return std::nullopt;
        }
        left = ComputeInBandLoss({outlook.chain.loss, outlook.chain.burstRatio},
                                 *left,
                                 candidate->codec.copyShare);
        withCopies = WithCopiesPlayed(candidate->codec, *left);
    }
    const Time buffer = GetBufferFor(outlook, wait);
    if (!outlook.resendWait.IsZero())
    {
        // The receiver asks for whatever the next packet to arrive has not restored.
        const bool prompt = entry.wait == 0 || entry.copySpacing == 1;
        const double bits = GetLeastRate(0, mode) / m_packetRate + 16;
        left->loss *= EstimateResendFailure({m_packetTime,
                                             outlook.resendWait,
                                             buffer,
                                             prompt ? left->loss : outlook.chain.loss,
                                             (m_call.GetMaxRate() - rate) / bits,
                                             prompt ? entry.wait : 0},
                                            outlook.chain);
    }
    const double r =
        GetR(outlook, withCopies ? *withCopies : m_call.GetModes()[mode], *left, buffer);
    NS_LOG_LOGIC(entry.spec << " with " << m_call.GetModes()[mode].name << " leaves "
                            << 100 * left->loss << " % loss, for R " << r);
    return Choice{scheme, mode, nullptr, left->loss, buffer, r, r - m_price * rate};
}

std::optional<SettingSearch::Choice>
SettingSearch::Complete(const Outlook& outlook, Choice sketch)
{
    sketch.candidate = Describe(sketch.scheme, sketch.mode);
    if (!sketch.candidate || !sketch.candidate->Fits(outlook.maxRate))
    {
        return std::nullopt;
    }
    sketch.worth = sketch.r - m_price * sketch.candidate->wireRate;
    return sketch;
}

std::optional<SettingSearch::Choice>
SettingSearch::Rate(const Outlook& outlook, size_t scheme, uint32_t mode)
{
    const auto sketch = Sketch(outlook, scheme, mode);
    return sketch ? Complete(outlook, *sketch) : std::nullopt;
}

std::optional<SettingSearch::Choice>
SettingSearch::FindBest(const Outlook& outlook, std::optional<Choice> best)
{
    const std::vector<MenuScheme>& menu = GetSchemeMenu();
    const bool keepMode = outlook.precaution && Rate(outlook, 0, m_call.GetMode());
    double toBeat = best ? best->worth : -HUGE_VAL;
    for (auto mode = static_cast<uint32_t>(m_least.size()); mode-- > 0;)
    {
        if (keepMode && mode != m_call.GetMode())
        {
            continue;
        }
        // Building a setting costs most of all, so the sketches that could win are kept for the
        // end.
        std::vector<Choice> sketches;
        std::optional<uint32_t> wait;
        double lossless = 0; // No scheme with that wait scores more.
        for (size_t scheme = 0; scheme < menu.size(); ++scheme)
        {
            const double rate = GetLeastRate(scheme, mode);
            if (rate > outlook.maxRate)
            {
                continue;
            }
            if (wait != menu[scheme].wait)
            {
                wait = menu[scheme].wait;
                const Time time = m_packetTime * int64_t{*wait};
                lossless =
                    GetR(outlook, m_call.GetModes()[mode], {0, 1}, GetBufferFor(outlook, time));
                if (!IsWaitedFor(outlook, time) || lossless <= toBeat)
                {
                    break;
                }
            }
            const auto sketch =
                lossless - m_price * rate > toBeat ? Sketch(outlook, scheme, mode) : std::nullopt;
            if (sketch && sketch->worth > toBeat)
            {
                sketches.push_back(*sketch);
            }
        }
        std::stable_sort(sketches.begin(), sketches.end(), [](const Choice& a, const Choice& b) {
            return a.worth > b.worth;
        });
        for (const Choice& sketch : sketches)
        {
            const auto choice = sketch.worth > toBeat ? Complete(outlook, sketch) : std::nullopt;
            if (choice && choice->worth > toBeat)
            {
                best = choice;
                toBeat = choice->worth;
            }
        }
    }
    return best;
}

} // namespace ns3::voip
