// SPDX-License-Identifier: GPL-2.0-only

#include "ulpfec-decoder.h"

#include "ns3/log.h"
#include "ns3/voip-session.h"

#include <algorithm>
#include <optional>
#include <utility>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipUlpFecDecoder");

namespace
{

uint32_t
GetSpan(uint64_t mask)
{
    uint32_t span = 0;
    for (; mask != 0; mask >>= 1)
    {
        ++span;
    }
    return span;
}

} // namespace

UlpFecDecoder::UlpFecDecoder(const DecoderLimits& limits)
    : m_limits(limits)
{
}

bool
UlpFecDecoder::AddRepair(ByteView payload, SourceHistory& history, Restored& restored)
{
    auto fec = UlpFec::Parse(payload);
    if (!fec || fec->mask == 0)
    {
        return false;
    }
    history.Grow(m_limits.blocks * GetSpan(fec->mask));
    if (!Decode(*fec, history, restored))
    {
        if (m_pending.size() >= size_t{m_limits.blocks} * UlpFec::MAX_SPAN)
        {
            m_pending.pop_front();
        }
        m_pending.push_back(std::move(*fec));
    }
    return true;
}

void
UlpFecDecoder::AddSource(int64_t sequence, const SourceHistory& history, Restored& restored)
{
    m_pending.remove_if([&](UlpFec& fec) { return Decode(fec, history, restored); });
}

bool
UlpFecDecoder::Decode(UlpFec& fec, const SourceHistory& history, Restored& restored) const
{
    const int64_t base = history.Unwrap(fec.base);
    const uint32_t span = GetSpan(fec.mask);
    if (history.IsForgotten(base) ||
        history.GetNewest() >= base + int64_t{m_limits.blocks} * std::max(span, m_limits.span))
    {
        return true;
    }
    std::optional<int64_t> missing;
    for (uint32_t i = 0; i < span; ++i)
    {
        if ((fec.mask >> i & 1) == 0 || history.Find(base + i).size > 0)
        {
            continue;
        }
        if (missing)
        {
            NS_LOG_DEBUG("one XOR parity cannot restore both "
                         << NamePacket(history.GetSsrc(), *missing) << " and "
                         << NamePacket(history.GetSsrc(), base + i));
            return false;
        }
        missing = base + i;
    }
    if (!missing)
    {
        return true;
    }
    for (uint32_t i = 0; i < span; ++i)
    {
        if ((fec.mask >> i & 1) && base + i != *missing)
        {
            fec.Toggle(history.Find(base + i));
        }
    }
    if (Bytes packet = fec.Recover(static_cast<uint16_t>(*missing), history.GetSsrc());
        !packet.empty())
    {
        NS_LOG_DEBUG(NamePacket(history.GetSsrc(), *missing)
                     << " is the only one that its XOR parity lacks");
        restored.push_back(std::move(packet));
    }
    return true;
}

} // namespace ns3::voip
