// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-call

#ifndef VOIP_RECEIVER_FEEDBACK_H
#define VOIP_RECEIVER_FEEDBACK_H

#include "voip-rtcp-agent.h"

#include "ns3/voip-playout-buffer.h"

#include <cstdint>
#include <map>
#include <memory>
#include <optional>

namespace ns3::voip
{

class ArrivalLog;
class ReceptionMeter;
class ReportTrigger;

/// @ingroup voip-call
/// A receiver's RTCP: it reports, asks for lost packets, and tells the playout policy what the
/// sender's reports say.
class ReceiverFeedback : public RtcpAgent
{
  public:
    static TypeId GetTypeId();
    ReceiverFeedback();
    ~ReceiverFeedback() override;

    /// @name What the receiver tells it
    /// @{
    void Start(uint32_t call,
               const CodecInfo& codec,
               Ptr<PlayoutPolicy> policy,
               const PlayoutBuffer* buffer);

    /// @return false if @p datagram is malformed or not from the call's sender
    bool Receive(ByteView datagram);

    /// Comes once the packet, and all that it has restored, are in the buffer.
    void NotifyArrival(int64_t sequence, uint32_t timestamp, const Time& mediaTime);

    /// A packet of the repair stream has come.
    void NotifyRepairPacket(uint16_t sequence);

    /// Parity or a copy has come, in whatever packet.
    void NotifyParity();

    void NotifyPlayed(int64_t sequence);
    /// As NotifyPlayed, and takes note of a pause before @p frame.
    void NotifyFrame(const VoiceFrame& frame);
    void NotifyLate();

    /// @}

    /// @return whether it may send another report without hearing any more of the sender
    bool IsReporting() const
    {
        return m_reporting && !m_over;
    }

  private:
    struct Missing
    {
        Time latest; ///< The latest media time that it can have
        Time askAt;
    };

    void DoDispose() override;

    /// Keeps the reports going.
    void NotifyAlive();

    void Tick();

    /// @param early whether it comes between the regular ones, and so is kept short
    void SendReport(bool early);

    /// @return the receiver report that every packet begins with
    RtcpPacket Begin();

    void Ask(uint32_t timestamp, const Time& mediaTime);

    bool m_request{false};
    bool m_detail{false};

    uint32_t m_call{0};
    uint32_t m_clockRate{0};
    Time m_packetTime;
    Ptr<PlayoutPolicy> m_policy;
    const PlayoutBuffer* m_buffer{nullptr};
    std::unique_ptr<ReceptionMeter> m_meter;
    std::unique_ptr<ArrivalLog> m_log;        ///< With Detail
    std::unique_ptr<ReportTrigger> m_trigger; ///< With Detail
    std::map<int64_t, Missing> m_missing;
    uint64_t m_senderTime{0};
    std::optional<Time> m_roundTrip;
    std::optional<Time> m_leastRoundTrip;
    std::optional<Time> m_firstHeard;
    Time m_lastHeard;
    bool m_over{false};
    bool m_reporting{false};         ///< Whether the timer is running
    std::optional<int64_t> m_paused; ///< Packet times of pause before the last frame played
};

} // namespace ns3::voip

#endif // VOIP_RECEIVER_FEEDBACK_H
