// SPDX-License-Identifier: GPL-2.0-only

#include "voip-rlc-scheme.h"

#include "packet-combiner.h"
#include "rlc-decoder.h"

#include "ns3/log.h"
#include "ns3/uinteger.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-rlc-coefficients.h"
#include "ns3/voip-session.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipRlcScheme");

VOIP_REGISTER_COMPONENT(RlcScheme,
                        "rlc",
                        "parity packets after every data voice packets, over a sliding window");

namespace
{

class RlcEncoder : public FecEncoder
{
  public:
    RlcEncoder(uint32_t data, uint32_t parity, uint32_t window, uint8_t density)
        : m_data(data),
          m_parity(parity),
          m_density(density),
          m_ring(window)
    {
    }

    void Push(const RtpView& voice, FecSink& sink) override
    {
        sink.SendVoice(voice.header, voice.payload, {m_group, m_open});
        m_newest = m_newest < 0 ? voice.header.sequence : m_newest + 1;
        m_ring[m_held++ % m_ring.size()].assign(voice.whole.data,
                                                voice.whole.data + voice.whole.size);
        if (++m_open == m_data)
        {
            CloseGroup(sink);
        }
    }

    void Flush(FecSink& sink) override
    {
        if (m_open > 0)
        {
            CloseGroup(sink);
        }
        // After a pause these are too old to play, and a lost one would use up an equation.
        m_held = 0;
    }

  private:
    void CloseGroup(FecSink& sink)
    {
        if (m_parity > 0)
        {
            SendRepairs(sink);
        }
        ++m_group;
        m_open = 0;
    }

    void SendRepairs(FecSink& sink)
    {
        RlcHeader header;
        header.density = m_density;
        // A group cut short keeps the window's start. A flush comes a packet time after the last
        // voice packet, so reaching further back would exceed the stated wait.
        const size_t reach = m_ring.size() - (m_data - m_open);
        header.window = static_cast<uint16_t>(std::min<uint64_t>(m_held, reach));
        header.first = static_cast<uint32_t>(m_newest - header.window + 1);
        size_t longest = 0;
        m_packets.clear();
        for (uint64_t n = m_held - header.window; n < m_held; ++n)
        {
            longest = std::max(longest, m_packets.emplace_back(m_ring[n % m_ring.size()]).size);
        }
        header.length = static_cast<uint16_t>(GetSymbolSize(longest));

        NS_ASSERT_MSG(!m_packets.empty(), "an empty window");
        NS_LOG_INFO(NamePacket(Read32(m_packets[0].data + 8), header.first)
                    << " begins a window of " << header.window << ", which gets " << m_parity
                    << " repair packets");
        m_coefficients.clear();
        for (uint32_t i = 0; i < m_parity; ++i)
        {
            const auto key = static_cast<uint16_t>(m_key + i);
            AppendRlcCoefficients(key, m_density, header.window, m_coefficients);
        }
        m_combiner.Combine(m_packets, m_coefficients, m_parity, header.length);

        m_payload.resize(RlcHeader::SIZE + header.length);
        for (uint32_t i = 0; i < m_parity; ++i)
        {
            header.key = m_key++;
            header.Write(m_payload.data());
            std::copy_n(m_combiner.Get(i).data, header.length, &m_payload[RlcHeader::SIZE]);
            sink.SendRepair(RlcHeader::PAYLOAD_TYPE,
                            m_payload,
                            {m_group, static_cast<uint16_t>(m_open + i)});
        }
    }

    uint32_t m_data;
    uint32_t m_parity;
    uint8_t m_density;
    std::vector<Bytes> m_ring; ///< The window
    uint64_t m_held{0};        ///< Voice packets since the last flush
    int64_t m_newest{-1};      ///< The last one's unwrapped sequence number
    uint16_t m_open{0};        ///< Voice packets since the last repair packet
    uint16_t m_group{0};
    uint16_t m_key{0};
    PacketCombiner m_combiner;
    std::vector<ByteView> m_packets;
    Bytes m_coefficients;
    Bytes m_payload;
};

} // namespace

TypeId
RlcScheme::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::voip::RlcScheme")
            .SetParent<FecScheme>()
            .SetGroupName("VoipFec")
            .AddConstructor<RlcScheme>()
            .AddAttribute("Data",
                          "Voice packets from one group of repair packets to the next.",
                          UintegerValue(4),
                          MakeUintegerAccessor(&RlcScheme::m_data),
                          MakeUintegerChecker<uint32_t>(1, RlcHeader::MAX_WINDOW))
            .AddAttribute("Parity",
                          "Repair packets in a group.",
                          UintegerValue(1),
                          MakeUintegerAccessor(&RlcScheme::m_parity),
                          MakeUintegerChecker<uint32_t>(0, RlcHeader::MAX_WINDOW))
            .AddAttribute("Window",
                          "Voice packets that a repair packet covers; twice Data unless set.",
                          DoubleValue(UNSET),
                          MakeDoubleAccessor(&RlcScheme::m_window),
                          MakeOptionalChecker(1, RlcHeader::MAX_WINDOW))
            .AddAttribute("Density",
                          "A coefficient is non-zero with probability (Density + 1) / 16.",
                          UintegerValue(RLC_FULL_DENSITY),
                          MakeUintegerAccessor(&RlcScheme::m_density),
                          MakeUintegerChecker<uint32_t>(0, RLC_FULL_DENSITY));
    return tid;
}

uint32_t
RlcScheme::GetWindow() const
{
    return IsSet(m_window) ? static_cast<uint32_t>(m_window) : 2 * m_data;
}

void
RlcScheme::Validate() const
{
    if (IsSet(m_window) && m_window != std::floor(m_window))
    {
        Reject("window: '", m_window, "' is not a whole number");
    }
    if (GetWindow() < m_data || GetWindow() > RlcHeader::MAX_WINDOW)
    {
        Reject("window is ",
               GetWindow(),
               IsSet(m_window) ? "" : " (twice data)",
               ": give one from data (",
               m_data,
               ") to ",
               RlcHeader::MAX_WINDOW);
    }
}

void
RlcScheme::Prepare(const CodecInfo& codec)
{
    Validate();
    if (m_parity > 0)
    {
        CheckPacketSize(RtpHeader::SIZE + RlcHeader::SIZE +
                        GetSymbolSize(RtpHeader::SIZE + codec.GetMaxPayloadBytes()));
    }
}

std::unique_ptr<FecEncoder>
RlcScheme::CreateEncoder() const
{
    Validate();
    return std::make_unique<RlcEncoder>(m_data,
                                        m_parity,
                                        GetWindow(),
                                        static_cast<uint8_t>(m_density));
}

std::optional<uint8_t>
RlcScheme::GetPayloadType() const
{
    return RlcHeader::PAYLOAD_TYPE;
}

std::unique_ptr<FecDecoder>
RlcScheme::CreateDecoder(const DecoderLimits& limits) const
{
    return std::make_unique<RlcDecoder>(limits);
}

uint32_t
RlcScheme::GetRepairWait() const
{
    return m_parity > 0 ? GetWindow() - 1 : 0;
}

DecoderLimits
RlcScheme::GetDecoderLimits() const
{
    // The history must span the decoder's horizon even before the first repair packet comes.
    constexpr uint32_t WINDOWS = 8;
    return {WINDOWS, std::max(GetWindow(), RlcDecoder::MIN_HORIZON / WINDOWS)};
}

} // namespace ns3::voip
