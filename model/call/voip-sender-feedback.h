// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-call

#ifndef VOIP_SENDER_FEEDBACK_H
#define VOIP_SENDER_FEEDBACK_H

#include "voip-rtcp-agent.h"
#include "voip-sending-end.h"

#include "ns3/voip-controller.h"
#include "ns3/voip-decision.h"

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace ns3::voip
{

class ResendStore;
class SendLog;

/// @ingroup voip-call
/// A sender's RTCP: it sends sender reports, hands the receiver's to a controller, and does as
/// that decides.
class SenderFeedback : public RtcpAgent, private CallControl
{
  public:
    static TypeId GetTypeId();
    SenderFeedback();
    ~SenderFeedback() override;

    /// Takes the payload of a UDP datagram from the receiver.
    void Receive(Ptr<const Packet> packet);

    const PathEstimator& GetPath() const override
    {
        return m_path;
    }

    /// Gives the controller, if there is one yet, its stream. @return how many it took
    int64_t AssignStreams(int64_t stream);

    /// @return the FecName attribute
    const std::string& GetFirstFecName() const
    {
        return m_firstFec;
    }

    /// @name What the sender tells it
    /// @{
    void Start(SendingEnd* sender, uint32_t call, const RtpFields& first);
    void NotifyPacketTime(uint32_t timestamp);
    void NotifyVoice(const RtpView& voice);
    void NotifyPayloadSent(size_t bytes);

    /// An RTP packet leaves, @p held after it was made.
    void NotifyLeaving(PacketKind kind, uint16_t sequence, const Time& held);

    /// The setting has changed, and not at the request of the controller.
    void NotifyScriptChange();
    void Stop();
    /// @}

  private:
    struct Setting
    {
        Ptr<FecScheme> scheme;
        Candidate candidate;
    };

    void DoDispose() override;

    const std::vector<CodecInfo>& GetModes() const override;
    uint32_t GetMode() const override;
    const std::string& GetFec() const override;
    uint32_t GetOverhead() const override;
    double GetMaxRate() const override;
    const Candidate& Describe(const std::string& fec, uint32_t mode) override;
    void Decide(const std::string& fec, uint32_t mode, const std::string& reason) override;
    std::vector<Request> GetRequests() override;
    double GetSpareBytes() override;
    bool Resend(uint16_t sequence) override;
    Time GetResendWait() const override;
    bool AwaitsResends() const override;

    /// Takes note of the sender's setting, and tells the receiver what wait it needs.
    void FollowSender();

    const Setting& FindSetting(const std::string& fec, uint32_t mode);

    /// @return how long the receiver should wait for a lost packet
    Time GetRepairWait();

    /// Tells the receiver at once if that has changed.
    void Announce();

    void Tick();
    void SendReport(bool bye);

    Ptr<Controller> m_controller;
    std::string m_firstFec;
    bool m_retransmit{false};
    Time m_maxResendWait;
    Time m_resendMargin;

    SendingEnd* m_sender{nullptr}; ///< It owns this. Null before Start.
    bool m_underWay{false};
    bool m_tracingScript{false};
    uint32_t m_call{0};
    std::vector<Ptr<Codec>> m_codecs;
    std::vector<CodecInfo> m_modes;
    uint32_t m_mode{0}; ///< Where the sender's mode is in those two
    std::map<std::pair<std::string, uint32_t>, Setting> m_settings;
    PathEstimator m_path;
    std::unique_ptr<ResendStore> m_store;
    std::unique_ptr<SendLog> m_log; ///< If the controller needs detail
    uint16_t m_resendSequence{0};
    RtcpPacket::SenderInfo m_sent; ///< Its timestamp is that of m_lastPacketTime
    Time m_lastPacketTime;
    Time m_lastReport;
    Time m_lastSent;
    Time m_lastNews; ///< When the repair wait changed
    Time m_resendWait;
    std::optional<Time> m_announced;
    bool m_timedOut{false};

    TracedCallback<const ReceptionReport&> m_reportTrace;
    TracedCallback<const Decision&> m_decisionTrace;
};

} // namespace ns3::voip

#endif // VOIP_SENDER_FEEDBACK_H
