// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_RESEND_STORE_H
#define VOIP_RESEND_STORE_H

#include "ns3/voip-controller.h"

#include <cstdint>
#include <deque>
#include <map>
#include <utility>
#include <vector>

namespace ns3::voip
{

/// A sender's recent voice packets, and the requests for them.
class ResendStore
{
  public:
    struct Stored
    {
        RtpFields header;
        Bytes payload; ///< As RFC 4588 has it: the sequence number, then the voice
        uint32_t mode;
    };

    /// @param overhead bytes of IP and UDP header on each packet
    ResendStore(const CodecInfo& codec, uint32_t overhead);

    /// Takes the voice packets in order of sequence.
    void Add(const RtpView& voice, uint32_t mode);

    /// Takes the requests in @p packet, which has just arrived.
    /// @param lead the time from the sending of @p packet until a packet sent now would arrive
    void Ask(const RtcpPacket& packet, const Time& lead);

    /// @return the requests that can still be met, oldest first
    std::vector<Request> GetRequests();

    /// Ends a request, and counts its packet as sent. @return null unless it can still be met
    const Stored* Take(uint16_t sequence);

    /// @return the bytes of the packets taken within the last second
    uint64_t GetRecentBytes();

  private:
    /// @return where a packet is in m_packets; past the end if it is not
    size_t Locate(uint16_t sequence) const;

    size_t m_capacity;
    int64_t m_clockRate;
    uint32_t m_overhead;
    std::deque<Stored> m_packets;
    int64_t m_first{0};                    ///< The count of packets before m_packets
    std::map<int64_t, Request> m_requests; ///< By that count
    std::deque<std::pair<Time, uint32_t>> m_taken;
    uint64_t m_takenBytes{0};
};

} // namespace ns3::voip

#endif // VOIP_RESEND_STORE_H
