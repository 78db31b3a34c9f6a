// SPDX-License-Identifier: GPL-2.0-only

#include "voip-e-model.h"

#include "ns3/voip-input-error.h"
#include "ns3/voip-text.h"
#include "ns3/voip-units.h"

#include <array>
#include <cmath>
#include <limits>
#include <string>
#include <utility>
#include <vector>

namespace ns3::voip
{

namespace
{

struct SensitivityClass
{
    const char* name;
    double sT;
    double mT;
};

/// In the order of DelaySensitivity.
constexpr std::array<SensitivityClass, 3> CLASSES{
    {{"default", 1, 100}, {"low", 0.55, 120}, {"very-low", 0.4, 150}}};

double
ParseInput(EModelInput::Kind kind, const std::string& text)
{
    const std::string trimmed = Trim(text);
    const bool bare = trimmed.find_first_not_of("+-.0123456789eE") == std::string::npos;
    if (bare || kind == EModelInput::LEVEL || kind == EModelInput::POSITIVE)
    {
        return ParseNumber(text);
    }
    return kind == EModelInput::PERCENT ? 100 * ParsePercent(text) : ToMs(ParseTime(text));
}

} // namespace

const std::vector<EModelInput>&
EModelInput::GetAll()
{
    using P = EModelParameters;
    constexpr double ANY = std::numeric_limits<double>::infinity();
    static const std::vector<EModelInput> inputs{
        {"SLR", &P::slr, LEVEL, 0, 18, false, "send loudness rating, dB"},
        {"RLR", &P::rlr, LEVEL, -5, 14, true, "receive loudness rating, dB"},
        {"STMR", &P::stmr, LEVEL, 10, 20, false, "sidetone masking rating, dB"},
        {"LSTR", &P::lstr, LEVEL, 13, 23, false, "listener sidetone rating, dB"},
        {"Ds", &P::ds, LEVEL, -3, 3, false, "D-value of the sending telephone"},
        {"Dr", &P::dr, LEVEL, -3, 3, false, "D-value of the receiving telephone"},
        {"TELR", &P::telr, LEVEL, 5, 65, true, "talker echo loudness rating, dB"},
        {"WEPL", &P::wepl, LEVEL, 5, 110, true, "weighted echo path loss, dB"},
        {"T", &P::t, DELAY, 0, 500, true, "one-way delay of the echo path, ms"},
        {"Tr", &P::tr, DELAY, 0, 1000, true, "round-trip delay of the four-wire loop, ms"},
        {"Ta", &P::ta, DELAY, 0, 500, true, "absolute one-way delay, ms"},
        {"sT", &P::sT, POSITIVE, 0.4, 1, false, "delay sensitivity"},
        {"mT", &P::mT, THRESHOLD, 100, 150, false, "least delay that is noticed, ms"},
        {"qdu", &P::qdu, POSITIVE, 1, 14, false, "quantizing distortion units"},
        {"Ie", &P::ie, LEVEL, 0, 40, true, "equipment impairment factor"},
        {"Bpl", &P::bpl, POSITIVE, 4.3, 40, true, "robustness to packet loss"},
        {"Ppl", &P::ppl, PERCENT, 0, 20, true, "packet loss, %"},
        {"BurstR", &P::burstR, POSITIVE, 1, 8, false, "burst ratio"},
        {"Nc", &P::nc, LEVEL, -80, -40, false, "circuit noise, dBm0p"},
        {"Nfor", &P::nfor, LEVEL, -ANY, ANY, false, "noise floor at the receiver, dBmp"},
        {"Ps", &P::ps, LEVEL, 35, 85, false, "room noise at the sender, dB(A)"},
        {"Pr", &P::pr, LEVEL, 35, 85, false, "room noise at the receiver, dB(A)"},
        {"A", &P::a, LEVEL, 0, 20, false, "advantage factor"},
    };
    return inputs;
}

const EModelInput&
EModelInput::Find(const std::string& name)
{
    std::vector<std::string> known;
    for (const EModelInput& input : GetAll())
    {
        if (Lower(input.name) == Lower(name))
        {
            return input;
        }
        known.emplace_back(input.name);
    }
    Reject("unknown E-model parameter '", name, "': use one of ", Join(known));
}

void
EModelParameters::Set(const std::string& name, const std::string& text)
{
    const EModelInput& input = EModelInput::Find(name);
    EModelParameters changed = *this;
    changed.*input.member = InContext(input.name, [&] { return ParseInput(input.kind, text); });
    ComputeTerms(changed, false);
    *this = changed;
}

void
EModelParameters::SetSensitivity(DelaySensitivity sensitivity)
{
    const SensitivityClass& chosen = CLASSES.at(static_cast<size_t>(sensitivity));
    sT = chosen.sT;
    mT = chosen.mT;
}

std::string
EModelParameters::GetSensitivityName() const
{
    for (const SensitivityClass& candidate : CLASSES)
    {
        if (candidate.sT == sT && candidate.mT == mT)
        {
            return candidate.name;
        }
    }
    return "custom";
}

double
EModelParameters::GetLstr() const
{
    return std::isnan(lstr) ? stmr + dr : lstr;
}

std::vector<std::pair<std::string, std::string>>
EModelParameters::List()
{
    const EModelParameters defaults;
    std::vector<std::pair<std::string, std::string>> list;
    for (const EModelInput& input : EModelInput::GetAll())
    {
        const double initial = defaults.*input.member;
        list.emplace_back(
            input.name,
            Concat(input.meaning,
                   " (G.107: default ",
                   std::isnan(initial) ? "STMR + Dr" : FormatNumber(initial),
                   std::isfinite(input.max) ? Concat(", range ", input.min, " to ", input.max) : "",
                   ")"));
    }
    return list;
}

} // namespace ns3::voip
