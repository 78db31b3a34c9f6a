// SPDX-License-Identifier: GPL-2.0-only

#include "voip-apu.h"

#include "ns3/voip-input-error.h"
#include "ns3/voip-text.h"
#include "ns3/voip-units.h"

#include <set>
#include <string_view>
#include <vector>

namespace ns3::voip
{

namespace
{

constexpr std::string_view LETTERS = "APU";
constexpr uint64_t MAX_SCORE = 1000;

size_t
ToIndex(ApuState state)
{
    return 3 * static_cast<size_t>(state.delay) + static_cast<size_t>(state.mos);
}

ApuState
ToState(size_t index)
{
    return {static_cast<ApuBand>(index / 3), static_cast<ApuBand>(index % 3)};
}

} // namespace

ApuBand
GetDelayBand(const Time& mouthToEar)
{
    const double ms = ToMs(mouthToEar);
    if (ms <= 150)
    {
        return ApuBand::ACCEPTABLE;
    }
    return ms <= 400 ? ApuBand::POOR : ApuBand::UNACCEPTABLE;
}

MosBands
MosBands::FromBest(double bestMos)
{
    const double third = (bestMos - 1) / 3;
    return {1 + 2 * third, 1 + third};
}

ApuBand
MosBands::GetBand(double mos) const
{
    if (mos <= 1 || mos < poor)
    {
        return ApuBand::UNACCEPTABLE;
    }
    return mos < acceptable ? ApuBand::POOR : ApuBand::ACCEPTABLE;
}

ApuState
ApuState::Parse(const std::string& text)
{
    for (size_t index = 0; index < 9; ++index)
    {
        if (Lower(ToState(index).ToString()) == Lower(text))
        {
            return ToState(index);
        }
    }
    Reject("'", text, "' is not an APU state: give A, P or U for the delay, then for the MOS");
}

std::string
ApuState::ToString() const
{
    return {LETTERS[static_cast<size_t>(delay)], LETTERS[static_cast<size_t>(mos)]};
}

void
ApuTable::Set(const std::string& text)
{
    auto scores = m_scores;
    std::set<size_t> seen;
    for (const std::string& entry : Split(text, ','))
    {
        const auto sides = Split(entry, '=');
        if (sides.size() != 2)
        {
            Reject("'", entry, "' is not state=score: write a list such as UA=3,AU=5");
        }
        const size_t index = ToIndex(ApuState::Parse(sides[0]));
        if (!seen.insert(index).second)
        {
            Reject("state '", sides[0], "' is given twice");
        }
        scores.at(index) = static_cast<uint32_t>(ParseCount(sides[1], 0, MAX_SCORE));
    }
    m_scores = scores;
}

uint32_t
ApuTable::GetScore(ApuState state) const
{
    return m_scores.at(ToIndex(state));
}

bool
ApuTable::IsValidMove(ApuState from, ApuState to) const
{
    return to.delay >= from.delay && GetScore(to) >= GetScore(from);
}

std::string
ApuTable::ToString() const
{
    std::vector<std::string> entries;
    entries.reserve(m_scores.size());
    for (const uint32_t score : m_scores)
    {
        entries.push_back(Concat(ToState(entries.size()).ToString(), "=", score));
    }
    return Join(entries, ",");
}

} // namespace ns3::voip
