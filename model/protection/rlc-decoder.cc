// SPDX-License-Identifier: GPL-2.0-only

#include "rlc-decoder.h"

#include "ns3/log.h"
#include "ns3/voip-rlc-coefficients.h"
#include "ns3/voip-session.h"

#include <algorithm>
#include <utility>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipRlcDecoder");

RlcDecoder::RlcDecoder(const DecoderLimits& limits)
    : m_limits(limits)
{
}

bool
RlcDecoder::AddRepair(ByteView payload, SourceHistory& history, Restored& restored)
{
    const auto header = RlcHeader::Parse(payload);
    if (!header || header->length < GetSymbolSize(RtpHeader::SIZE))
    {
        return false;
    }
    m_horizon = std::clamp(std::max(m_limits.blocks, 1U) * header->window, m_horizon, MAX_HORIZON);
    history.Grow(m_horizon);

    const int64_t first = history.Unwrap(static_cast<uint16_t>(header->first));
    const int64_t newest = std::max(history.GetNewest(), first + header->window - 1);
    if (history.IsForgotten(first) || newest - first >= m_horizon)
    {
        return true;
    }
    MoveTo(newest);
    if (!AddEquation(*header, payload.From(RlcHeader::SIZE), first, history))
    {
        return false;
    }
    Collect(history, restored);
    return true;
}

void
RlcDecoder::AddSource(int64_t sequence, const SourceHistory& history, Restored& restored)
{
    MoveTo(history.GetNewest());
    if (m_system.GetRank() == 0)
    {
        return;
    }
    if (const ByteView packet = history.Find(sequence); packet.size > 0)
    {
        Bytes symbol(GetSymbolSize(packet.size));
        PackSymbol(packet, symbol.data());
        m_system.Substitute(ToUnknown(sequence), symbol);
        Collect(history, restored);
    }
}

void
RlcDecoder::MoveTo(int64_t sequence)
{
    m_centre = ToUnknown(sequence);
    m_system.Confine(m_centre - m_horizon + 1, m_centre + m_horizon);
}

int64_t
RlcDecoder::ToUnknown(int64_t sequence) const
{
    return UnwrapSequence(static_cast<uint16_t>(sequence), m_centre);
}

bool
RlcDecoder::AddEquation(const RlcHeader& header,
                        ByteView symbol,
                        int64_t first,
                        const SourceHistory& history)
{
    m_known.clear();
    for (uint32_t i = 0; i < header.window; ++i)
    {
        if (const ByteView packet = history.Find(first + i); packet.size > 0)
        {
            if (GetSymbolSize(packet.size) > symbol.size)
            {
                return false;
            }
            m_known.push_back(packet);
        }
    }
    if (m_known.size() == header.window)
    {
        return true;
    }

    LinearSystem::Equation equation;
    equation.first = ToUnknown(first);
    equation.coefficients.reserve(header.window);
    AppendRlcCoefficients(header.key, header.density, header.window, equation.coefficients);
    m_factors.clear();
    for (uint32_t i = 0; i < header.window; ++i)
    {
        if (history.Find(first + i).size > 0)
        {
            m_factors.push_back(std::exchange(equation.coefficients[i], 0));
        }
    }
    m_combiner.Combine(m_known, m_factors, 1, symbol.size);
    equation.symbol = m_combiner.Get(0).Copy();
    gf256::Xor(equation.symbol.data(), symbol.data, symbol.size);
    NS_LOG_DEBUG(NamePacket(history.GetSsrc(), first)
                 << " begins a window of " << header.window << " that lacks "
                 << header.window - m_known.size() << "; " << m_system.GetRank()
                 << " earlier equations are unsolved");
    m_system.Add(std::move(equation));
    return true;
}

void
RlcDecoder::Collect(const SourceHistory& history, Restored& restored)
{
    for (const auto& [unknown, symbol] : m_system.TakeSolved())
    {
        // Another decoder may have restored the packet, and this one be yet to hear of it.
        const bool missing = history.Find(history.Unwrap(static_cast<uint16_t>(unknown))).size == 0;
        if (const ByteView packet = UnpackSymbol(symbol, unknown); missing && packet.size > 0)
        {
            NS_LOG_DEBUG(NamePacket(history.GetSsrc(), unknown) << " is solved for");
            restored.push_back(packet.Copy());
        }
    }
}

} // namespace ns3::voip
