// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_TEST_STREAM_H
#define VOIP_TEST_STREAM_H

#include "ns3/voip-repairer.h"

#include <algorithm>
#include <cstdint>
#include <map>
#include <memory>
#include <numeric>
#include <random>
#include <string>
#include <vector>

namespace ns3::voip::tests
{

/// Random voice packets through an encoder, with no simulator.
class Stream : public FecSink
{
  public:
    static constexpr uint32_t SSRC = 7;

    struct Sent
    {
        bool repair;
        uint8_t payloadType;
        Bytes bytes; ///< A whole voice packet, or the payload of a repair packet
        BlockPosition position;
    };

    explicit Stream(const std::string& fec, uint16_t firstSequence = 65500)
        : scheme(CreateComponent<FecScheme>(fec)),
          encoder(scheme->CreateEncoder())
    {
        m_header.sequence = firstSequence;
        m_header.ssrc = SSRC;
    }

    /// Sends @p count voice packets with payloads of 1 to @p maxSize bytes.
    void Talk(uint32_t count, uint32_t maxSize = 200)
    {
        for (uint32_t i = 0; i < count; ++i)
        {
            Bytes packet(RtpHeader::SIZE + 1 + random() % maxSize);
            std::generate(packet.begin(), packet.end(), [this] {
                return static_cast<uint8_t>(random());
            });
            m_header.Write(packet.data());
            originals[m_header.sequence] = packet;
            encoder->Push(*ParseRtp(packet), *this);
            ++m_header.sequence;
            m_header.timestamp += 160;
        }
    }

    Repairer MakeRepairer() const
    {
        return {scheme->GetDecoderLimits(), SSRC};
    }

    /// Hands the packets sent with these numbers to @p repairer, in this order.
    /// @return what it restores
    Restored Deliver(Repairer& repairer, const std::vector<size_t>& numbers) const
    {
        Restored restored;
        for (const size_t number : numbers)
        {
            const Sent& packet = sent.at(number);
            if (packet.repair)
            {
                repairer.AddRepair(packet.payloadType, packet.bytes, restored);
            }
            else
            {
                repairer.AddSource(*ParseRtp(packet.bytes), restored);
            }
        }
        return restored;
    }

    /// As above, with a new repairer that is set up for the scheme.
    Restored Deliver(const std::vector<size_t>& numbers) const
    {
        Repairer repairer = MakeRepairer();
        return Deliver(repairer, numbers);
    }

    /// @return how many of @p restored equal a voice packet that was sent
    size_t CountExact(const Restored& restored) const
    {
        return std::count_if(restored.begin(), restored.end(), [this](const Bytes& packet) {
            const auto original = originals.find(ParseRtp(packet)->header.sequence);
            return original != originals.end() && original->second == packet;
        });
    }

    Ptr<FecScheme> scheme;
    std::unique_ptr<FecEncoder> encoder;
    std::vector<Sent> sent;
    std::map<uint16_t, Bytes> originals;
    std::mt19937 random{1};

  private:
    void SendVoice(const RtpFields& header, ByteView payload, BlockPosition position) override
    {
        Bytes packet;
        WriteRtp(header, payload, packet);
        sent.push_back({false, header.payloadType, packet, position});
    }

    void SendRepair(uint8_t payloadType, ByteView payload, BlockPosition position) override
    {
        sent.push_back({true, payloadType, payload.Copy(), position});
    }

    RtpFields m_header;
};

} // namespace ns3::voip::tests

#endif // VOIP_TEST_STREAM_H
