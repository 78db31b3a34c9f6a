// SPDX-License-Identifier: GPL-2.0-only

#include "voip-e-model.h"

#include "ns3/voip-input-error.h"
#include "ns3/voip-text.h"

#include <algorithm>
#include <cmath>

namespace ns3::voip
{

namespace
{

double
Square(double x)
{
    return x * x;
}

double
FromDb(double level)
{
    return std::pow(10, level / 10);
}

double
ToDb(double power)
{
    return 10 * std::log10(power);
}

/// (1 + x^n)^(1/n), G.107's smooth maximum of 1 and x.
double
Knee(double x, double n)
{
    return std::pow(1 + std::pow(x, n), 1 / n);
}

/// G.107's smooth maximum of 0 and @p excess.
double
Ramp(double excess, double softness)
{
    return excess / 2 + std::sqrt(Square(excess) / 4 + Square(softness));
}

void
AddNoise(const EModelParameters& p, EModelTerms& terms)
{
    const double olr = p.slr + p.rlr;
    const double pre = p.pr + ToDb(1 + FromDb(10 - p.GetLstr()));
    terms.nos = p.ps - p.slr - p.ds - 100 + 0.004 * Square(p.ps - olr - p.ds - 14);
    terms.nor = p.rlr - 121 + pre + 0.008 * Square(pre - 35);
    terms.nfo = p.nfor + p.rlr;
    terms.no = ToDb(FromDb(p.nc) + FromDb(terms.nos) + FromDb(terms.nor) + FromDb(terms.nfo));
    terms.ro = 15 - 1.5 * (p.slr + terms.no);
}

void
AddSimultaneous(const EModelParameters& p, EModelTerms& terms)
{
    const double xolr = p.slr + p.rlr + 0.2 * (64 + terms.no - p.rlr);
    terms.iolr = 20 * (Knee(xolr / 8, 8) - xolr / 8);

    const double stmro = -ToDb(FromDb(-p.stmr) + std::exp(-p.t / 4) * FromDb(-p.telr));
    terms.ist = 12 * Knee((stmro - 13) / 6, 8) - 28 * Knee((stmro + 1) / 19.4, 35) -
                13 * Knee((stmro - 3) / 33, 13) + 29;

    const double q = 37 - 15 * std::log10(p.qdu);
    const double g = 1.07 + 0.258 * q + 0.0602 * Square(q);
    const double y = (terms.ro - 100) / 15 + 46 / 8.4 - g / 9;
    const double z = 46.0 / 30 - g / 40;
    terms.iq = 15 * std::log10(1 + std::pow(10, y) + std::pow(10, z));
    terms.is = terms.iolr + terms.ist + terms.iq;
}

double
GetTerv(const EModelParameters& p)
{
    return p.telr - 40 * std::log10((1 + p.t / 10) / (1 + p.t / 150)) +
           6 * std::exp(-0.3 * Square(p.t));
}

double
GetIdte(const EModelParameters& p, double no, double re)
{
    // An echo within 1 ms is heard as sidetone.
    if (p.t < 1)
    {
        return 0;
    }
    const double roe = -1.5 * (no - p.rlr);
    return (Ramp(roe - re, 10) - 1) * (1 - std::exp(-p.t));
}

double
GetIdle(const EModelParameters& p, double ro)
{
    return Ramp(ro - 10.5 * (p.wepl + 7) * std::pow(p.tr + 1, -0.25), 13);
}

double
GetIdd(double ta, double sT, double mT)
{
    if (ta <= mT)
    {
        return 0;
    }
    const double x = std::log2(ta / mT);
    return 25 * (Knee(x, 6 * sT) - 3 * Knee(x / 3, 6 * sT) + 2);
}

double
GetIeEff(const EModelParameters& p, double burstR)
{
    return p.ie + (95 - p.ie) * p.ppl / (p.ppl / burstR + p.bpl);
}

EModelTerms
GetNarrowbandTerms(const EModelParameters& p)
{
    EModelTerms terms;
    AddNoise(p, terms);
    AddSimultaneous(p, terms);
    const double terv = GetTerv(p) + (p.stmr < 9 ? terms.ist / 2 : 0);
    terms.idte = GetIdte(p, terms.no, 80 + 2.5 * (terv - 14));
    if (p.stmr > 20)
    {
        terms.idte = std::hypot(terms.idte, terms.ist);
    }
    terms.idle = GetIdle(p, terms.ro);
    terms.idd = GetIdd(p.ta, p.sT, p.mT);
    terms.ieEff = GetIeEff(p, p.burstR);
    terms.a = p.a;
    return terms;
}

EModelTerms
GetWidebandTerms(const EModelParameters& p)
{
    EModelTerms terms;
    terms.no = -69; // Corrigendum 1 fixes the noise in the echo term.
    terms.ro = 129;
    const double terv = GetTerv(p) + std::min(0.08 * p.t + 10, 18.0);
    terms.idte = GetIdte(p, terms.no, 80 + 3 * (terv - 14));
    terms.idle = GetIdle(p, terms.ro);
    terms.idd = WIDEBAND_SCALE * GetIdd(p.ta, 1, 100);
    terms.ieEff = GetIeEff(p, 1);
    return terms;
}

/// @return what a value of this kind must be, or nullptr if @p value is that
const char*
FindFault(EModelInput::Kind kind, double value)
{
    switch (kind)
    {
    case EModelInput::POSITIVE:
    case EModelInput::THRESHOLD:
        return value > 0 && std::isfinite(value) ? nullptr : "a number above 0";
    case EModelInput::DELAY:
        return value >= 0 && value <= 1e12 ? nullptr : "a delay from 0 to 1e12 ms";
    case EModelInput::PERCENT:
        return value >= 0 && value <= 100 ? nullptr : "a percentage from 0 to 100";
    case EModelInput::LEVEL:
        break;
    }
    return nullptr;
}

/// Ignores an excess too small to print, such as the rounding error in an exact burst ratio.
bool
Exceeds(double value, double limit)
{
    return value - limit > 5e-6 * std::abs(limit);
}

std::vector<std::string>
FindOutOfRange(EModelParameters p, bool wideband)
{
    p.lstr = p.GetLstr();
    std::vector<std::string> found;
    for (const EModelInput& input : EModelInput::GetAll())
    {
        // G.107's range for Ie is on the narrowband scale.
        const bool applies = !wideband || (input.wideband && input.member != &EModelParameters::ie);
        const double value = p.*input.member;
        if (applies && (Exceeds(-value, -input.min) || Exceeds(value, input.max)))
        {
            found.push_back(Concat(input.name,
                                   " = ",
                                   value,
                                   " is outside G.107's range of ",
                                   input.min,
                                   " to ",
                                   input.max));
        }
    }
    if (wideband && p.ie < 0)
    {
        found.push_back(Concat("Ie = ", p.ie, " is below 0"));
    }
    if (!wideband && Exceeds(p.burstR, 2) && p.ppl >= 2)
    {
        found.push_back(Concat("BurstR = ",
                               p.burstR,
                               " with Ppl = ",
                               p.ppl,
                               ": G.107 covers BurstR above 2 only below 2% loss"));
    }
    return found;
}

EModelResult
Compute(const EModelParameters& parameters, bool wideband)
{
    const EModelTerms terms = ComputeTerms(parameters, wideband);
    const double r = wideband ? terms.r / WIDEBAND_SCALE : terms.r;
    return {terms, RToMos(r), RToGob(r), RToPow(r), FindOutOfRange(parameters, wideband)};
}

double
NormalPercent(double z)
{
    return 50 * std::erfc(-z / std::sqrt(2.0));
}

} // namespace

EModelTerms
ComputeTerms(const EModelParameters& parameters, bool wideband)
{
    for (const EModelInput& input : EModelInput::GetAll())
    {
        const double value = parameters.*input.member;
        if (const char* wanted = FindFault(input.kind, value))
        {
            Reject(input.name, " = ", value, " cannot be scored: give ", wanted);
        }
    }
    EModelTerms terms = wideband ? GetWidebandTerms(parameters) : GetNarrowbandTerms(parameters);
    terms.id = terms.idte + terms.idle + terms.idd;
    terms.r = terms.ro - terms.is - terms.id - terms.ieEff + terms.a;
    if (!std::isfinite(terms.r))
    {
        Reject("the E-model has no value for these inputs: ",
               Join(FindOutOfRange(parameters, wideband), "; "));
    }
    return terms;
}

EModelResult
ComputeNarrowband(const EModelParameters& parameters)
{
    return Compute(parameters, false);
}

EModelResult
ComputeWideband(const EModelParameters& parameters)
{
    return Compute(parameters, true);
}

double
RToMos(double r)
{
    r = std::clamp(r, 0.0, 100.0);
    return std::clamp(1 + 0.035 * r + 7e-6 * r * (r - 60) * (100 - r), 1.0, 4.5);
}

double
MosToR(double mos)
{
    if (!(mos >= 1 && mos <= 4.5))
    {
        Reject("MOS ", mos, " has no R: give one from 1 to 4.5");
    }
    const double y = 15 * std::sqrt(-903522 + 1113960 * mos - 202500 * Square(mos));
    const double h = std::atan2(y, 18566 - 6750 * mos) / 3;
    return 20.0 / 3 * (8 - std::sqrt(226.0) * std::cos(h + M_PI / 3));
}

double
RToGob(double r)
{
    return NormalPercent((r - 60) / 16);
}

double
RToPow(double r)
{
    return NormalPercent((45 - r) / 16);
}

} // namespace ns3::voip
