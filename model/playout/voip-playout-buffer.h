// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_PLAYOUT_BUFFER_H
#define VOIP_PLAYOUT_BUFFER_H

#include "voip-playout-policy.h"

#include "ns3/event-id.h"
#include "ns3/voip-rtp-header.h"

#include <bitset>
#include <deque>
#include <functional>

namespace ns3::voip
{

/// A voice packet at the receiver.
struct VoiceFrame
{
    RtpHeader header;
    Bytes payload;
    int64_t sequence{0};  ///< Unwrapped
    Time mediaTime;       ///< The timestamp, counted from that of the first packet received
    bool repaired{false}; ///< Restored, and not received since

    using TracedCallback = void (*)(const VoiceFrame& frame);
};

/// Holds voice packets and plays each at its timestamp plus the policy's offset.
class PlayoutBuffer
{
  public:
    using Sink = std::function<void(const VoiceFrame&)>;

    /// @param played called at each packet's playout time, in order of sequence
    /// @param late called for a packet that first becomes usable after its playout time
    PlayoutBuffer(Ptr<PlayoutPolicy> policy, Sink played, Sink late);
    ~PlayoutBuffer();
    PlayoutBuffer(const PlayoutBuffer&) = delete;
    PlayoutBuffer& operator=(const PlayoutBuffer&) = delete;

    /// @return whether a packet with this unwrapped sequence number would be a duplicate
    bool HasSeen(int64_t sequence) const;

    /// Takes a packet that has just become usable. A duplicate is neither played nor late.
    void Insert(VoiceFrame frame);

  private:
    /// More than the packets in MAX_DELAY at the shortest packet time.
    static constexpr int64_t MEMORY = 16384;

    static size_t GetBit(int64_t sequence)
    {
        return static_cast<size_t>(sequence) % MEMORY;
    }

    void Remember(int64_t sequence);
    void Arm();
    void Play();

    Ptr<PlayoutPolicy> m_policy;
    Sink m_played;
    Sink m_late;
    std::deque<VoiceFrame> m_queue; ///< By sequence
    EventId m_timer;                ///< For the head of the queue
    Time m_offset;
    std::optional<int64_t> m_newest;
    std::bitset<MEMORY> m_seen;
};

} // namespace ns3::voip

#endif // VOIP_PLAYOUT_BUFFER_H
