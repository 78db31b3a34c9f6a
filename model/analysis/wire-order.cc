// SPDX-License-Identifier: GPL-2.0-only

#include "wire-order.h"

#include "ns3/voip-input-error.h"

#include <algorithm>

namespace ns3::voip
{

WireOrder::WireOrder(const Layout& layout)
    : m_layout(layout)
{
    const size_t voice = size_t{layout.data} * layout.depth;
    const auto& slots = layout.slots;
    if (voice == 0 || slots.size() != size_t{layout.parity} * layout.depth ||
        !std::is_sorted(slots.begin(), slots.end()))
    {
        Reject("a layout has data=",
               layout.data,
               ", parity=",
               layout.parity,
               ", depth=",
               layout.depth,
               " and ",
               slots.size(),
               " slots, but needs data and depth of at least 1, and parity times depth slots that "
               "never decrease");
    }
    std::vector<size_t> following(voice);
    m_repairs.resize(slots.size());
    // Behind one voice packet an older group's parity goes first, so places are given from the
    // end: later groups first, and within a group the last parity first.
    for (size_t begin = 0, end = 0; begin < slots.size() && !layout.inside; begin = end)
    {
        end = std::upper_bound(slots.begin(), slots.end(), slots[begin]) - slots.begin();
        for (size_t r = end; r-- > begin;)
        {
            m_repairs[r] = ++following[slots[r] % voice];
        }
    }
    for (const size_t repairs : following)
    {
        m_voice.push_back(m_period);
        m_period += 1 + repairs;
    }
    for (size_t r = 0; r < slots.size(); ++r)
    {
        m_repairs[r] = layout.inside ? GetVoicePosition(slots[r])
                                     : GetVoicePosition(size_t{slots[r]} + 1) - m_repairs[r];
    }
}

size_t
WireOrder::GetVoicePosition(size_t voice) const
{
    return voice / m_voice.size() * m_period + m_voice[voice % m_voice.size()];
}

size_t
WireOrder::GetBlock(size_t voice) const
{
    return voice / m_voice.size() * m_layout.depth + voice % m_layout.depth;
}

Tally
WireOrder::MakeTally(const std::vector<size_t>& firsts, bool pairs) const
{
    const std::array<size_t, 2> blocks{GetBlock(firsts[0]), GetBlock(firsts[0] + 1)};
    Tally tally{pairs, pairs && blocks[0] != blocks[1], {}};
    std::vector<TallyPacket> parts;
    parts.reserve(2 * (firsts.size() + m_layout.data + m_layout.parity));
    for (size_t side = 0; side < (tally.twoBlocks ? 2U : 1U); ++side)
    {
        const size_t start = blocks[side] / m_layout.depth * m_period;
        const size_t b = blocks[side] % m_layout.depth;
        std::array<uint32_t, 2> symbols{};
        symbols[side] = 1;
        for (const auto* positions : {&m_voice, &m_repairs})
        {
            for (size_t n = b; n < positions->size(); n += m_layout.depth)
            {
                parts.push_back({start + (*positions)[n], symbols, false, false});
            }
        }
    }
    for (const size_t voice : firsts)
    {
        parts.push_back({GetVoicePosition(voice), {}, true, false});
        if (pairs)
        {
            parts.push_back({GetVoicePosition(voice + 1), {}, false, true});
        }
    }
    std::sort(parts.begin(), parts.end(), [](const TallyPacket& a, const TallyPacket& b) {
        return a.position < b.position;
    });
    tally.packets.reserve(parts.size());
    for (const TallyPacket& part : parts)
    {
        if (tally.packets.empty() || tally.packets.back().position != part.position)
        {
            tally.packets.push_back({part.position, {}, false, false});
        }
        TallyPacket& packet = tally.packets.back();
        packet.symbols[0] += part.symbols[0];
        packet.symbols[1] += part.symbols[1];
        packet.opens |= part.opens;
        packet.closes |= part.closes;
    }
    return tally;
}

std::vector<Tally>
WireOrder::GetTallies() const
{
    std::vector<Tally> tallies;
    for (size_t b = 0; b < m_layout.depth; ++b)
    {
        std::vector<size_t> voice;
        for (size_t n = b; n < m_voice.size(); n += m_layout.depth)
        {
            voice.push_back(n);
        }
        tallies.push_back(MakeTally(voice, false));
        if (b + 1 == m_layout.depth)
        {
            // The successor of the period's last packet is in the next group.
            tallies.push_back(MakeTally({voice.back()}, true));
            voice.pop_back();
        }
        if (!voice.empty())
        {
            tallies.push_back(MakeTally(voice, true));
        }
    }
    return tallies;
}

std::vector<int64_t>
WireOrder::GetGaps(int64_t packetTime, int64_t repairGap, int64_t voiceGap) const
{
    std::vector<int64_t> gaps(m_period, repairGap);
    int64_t queued = 0; // How long the last voice packet waited for the link
    // A queue that empties in every period is in its steady state by the second.
    for (size_t n = 0; n < 2 * m_voice.size(); ++n)
    {
        const size_t next = GetVoicePosition(n + 1);
        const int64_t repairs = static_cast<int64_t>(next - GetVoicePosition(n) - 1) * repairGap;
        const int64_t gap = std::max(voiceGap, packetTime - queued - repairs);
        queued += repairs + gap - packetTime;
        gaps[next % m_period] = gap;
    }
    return gaps;
}

} // namespace ns3::voip
