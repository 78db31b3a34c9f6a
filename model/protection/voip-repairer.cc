// SPDX-License-Identifier: GPL-2.0-only

#include "voip-repairer.h"

#include "ns3/log.h"

#include <algorithm>
#include <vector>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipRepairer");

Repairer::Repairer(const DecoderLimits& limits, uint32_t ssrc)
    : m_limits(limits),
      m_history(std::min(limits.blocks * limits.span, SourceHistory::MAX_CAPACITY), ssrc)
{
}

void
Repairer::AddSource(const RtpView& voice, Restored& restored)
{
    const int64_t sequence = m_history.Unwrap(voice.header.sequence);
    if (m_history.Insert(sequence, voice.whole))
    {
        const size_t first = restored.size();
        Notify(sequence, restored);
        FeedBack(restored, first);
    }
}

bool
Repairer::AddRepair(uint8_t payloadType, ByteView payload, Restored& restored)
{
    const size_t first = restored.size();
    FecDecoder* decoder = FindDecoder(payloadType);
    if (!decoder || !decoder->AddRepair(payload, m_history, restored))
    {
        NS_LOG_WARN("a repair packet of payload type "
                    << +payloadType << (decoder ? " is malformed" : " has no decoder"));
        return false;
    }
    FeedBack(restored, first);
    return true;
}

FecDecoder*
Repairer::FindDecoder(uint8_t payloadType)
{
    const auto known = m_decoders.find(payloadType);
    if (known != m_decoders.end())
    {
        return known->second.get();
    }
    for (const auto& scheme : CreateAllSchemes(FecScheme::GetTypeId()))
    {
        if (scheme->GetPayloadType() == payloadType)
        {
            NS_LOG_INFO("payload type " << +payloadType << " is decoded as "
                                        << scheme->GetInstanceTypeId().GetName());
            return (m_decoders[payloadType] = scheme->CreateDecoder(m_limits)).get();
        }
    }
    return nullptr;
}

void
Repairer::FeedBack(Restored& restored, size_t first)
{
    while (first < restored.size())
    {
        // All are stored before any decoder hears of one, or it would restore the others again.
        std::vector<int64_t> stored;
        for (; first < restored.size(); ++first)
        {
            const auto packet = ParseRtp(restored[first]);
            if (!packet)
            {
                continue;
            }
            // Only a packet that really came may move the history far ahead.
            const int64_t sequence = m_history.Unwrap(packet->header.sequence);
            const bool near =
                m_history.IsEmpty() || sequence - m_history.GetNewest() <= m_history.GetCapacity();
            if (near && m_history.Insert(sequence, packet->whole))
            {
                stored.push_back(sequence);
            }
        }
        for (const int64_t sequence : stored)
        {
            Notify(sequence, restored);
        }
    }
}

void
Repairer::Notify(int64_t sequence, Restored& restored)
{
    for (const auto& [payloadType, decoder] : m_decoders)
    {
        decoder->AddSource(sequence, m_history, restored);
    }
}

} // namespace ns3::voip
