// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-measure

#ifndef VOIP_CALL_METER_H
#define VOIP_CALL_METER_H

#include "voip-call-result.h"

#include "ns3/event-id.h"
#include "ns3/voip-receiver.h"
#include "ns3/voip-sender.h"

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace ns3::voip
{

class CallLedger;
class CallTally;
struct CallLog;
struct CallRules;

/**
 * @ingroup voip-measure
 * Measures one direction of a call. It alone sees both ends, through their trace sources, and so
 * it alone knows of packets that never arrive. It is aggregated to the receiver.
 *
 * 1. When the sender sends a packet, the meter enters it in a ledger, as missing.
 * 2. The receiver's trace sources then give the entry its transit time, and a voice packet's entry
 *    its fate: buffered, and in the end on time, recovered or late. What stays missing is lost.
 * 3. Twice a second the meter reviews the ledger. It fires Lost for the packets that are overdue,
 *    and WindowScore for each window (a stretch of sending time) that has no packet left to play.
 * 4. MAX_DELAY_SECONDS after a window's end, the meter retires it: the entries are added to the
 *    call's totals and dropped, which bounds the memory. A packet that comes later stays lost.
 *
 * GetResult adds the entries that are not yet retired to those totals, and scores the sum.
 */
class CallMeter : public Object
{
  public:
    /// A voice packet's sequence number and the time it was sent.
    using LostTracedCallback = void (*)(uint16_t sequence, Time sendTime);

    static TypeId GetTypeId();
    CallMeter();
    ~CallMeter() override;

    /// Starts to measure. Both applications must be on their nodes, and not yet started.
    void Attach(Ptr<Sender> sender, Ptr<Receiver> receiver, const Scorer& scorer = {});

    const Scorer& GetScorer() const;

    /// Adds @p delay to the mouth-to-ear delay, for what happens to the sound after playout, such
    /// as a concealer that looks ahead. Call it before the start.
    void SetListenerDelay(Time delay);

    /// Adds to the call's warnings, for a trap that only its surroundings show.
    void AddWarning(const std::string& text);

    /// @return the call so far. It can be read at any time, also after Simulator::Destroy.
    CallResult GetResult() const;

    /// @return whether the call is over, GetResult has a fate for each of its voice packets, and
    ///         any sinks of Lost and WindowScore have heard of them all
    bool IsSettled() const;

  protected:
    void DoDispose() override;

  private:
    /// Reads what the call is. Attributes can change until it starts.
    void ReadSender();

    void NotifyActive(bool before, bool active);
    void NotifySent(const PacketEvent& packet);
    void NotifyCodec(const CodecInfo& codec);
    void NotifyDecision(const Decision& decision);
    void NotifyRtcp(Ptr<const Packet> packet);
    void NotifyReceived(const PacketEvent& packet);
    void NotifyDiscarded(Ptr<const Packet> packet);
    void NotifyRepaired(const VoiceFrame& frame);
    void NotifyPlayed(const VoiceFrame& frame);
    void NotifyLate(const VoiceFrame& frame);

    /// Fires the trace sources that are due, and retires the windows that can no longer change.
    void Review();
    void FireOverdue(int64_t now);
    void FireLost(uint16_t sequence, Time sendTime);

    /// @return the send time from which packets may be on their way or waiting to be played
    int64_t GetUndecidedFrom(int64_t now) const;

    /// Appends the window that begins at @p start, cut at @p end, if voice was sent in it.
    void AddWindow(int64_t start, int64_t end, std::vector<WindowResult>& windows) const;

    /// Reads how the receiver plays, once it has started.
    void ReadReceiver();

    bool FollowsPause(const VoiceFrame& frame) const;

    /// @param playTime that of @p frame, in nanoseconds
    /// @return the nanoseconds by which a gap has put it back, or a skip forward if negative
    int64_t GetMove(const VoiceFrame& frame, int64_t playTime) const;

    /// @return the packet times that a gap of @p move nanoseconds counts as
    uint32_t CountGaps(int64_t move);

    Time m_window;
    uint32_t m_gmin{0};
    std::string m_label;
    bool m_keepSpurts{false};
    bool m_keepPackets{false};
    bool m_keepDecisions{false};

    Ptr<Sender> m_sender;
    std::unique_ptr<CallRules> m_rules;
    uint16_t m_mode{0};  ///< Which of the rules' modes is in use
    CallResult m_result; ///< The call's names, and its retired windows
    std::unique_ptr<CallLedger> m_ledger;
    std::unique_ptr<CallTally> m_retired;
    std::unique_ptr<CallLog> m_log;
    JitterEstimator m_jitter;
    std::map<int64_t, uint64_t>
        m_rtcpBytes; ///< By the start of their window, until that is retired
    std::vector<std::string> m_warnings;
    uint64_t m_afterRetirement{0}; ///< Packets that came too late to be counted
    EventId m_review;

    /// @name Nanoseconds; negative until known
    /// @{
    int64_t m_start{-1};
    int64_t m_stop{-1};
    int64_t m_disposed{-1};
    int64_t m_firstOpen{-1};        ///< Start of the oldest window in the ledger
    int64_t m_lostFiredUntil{-1};   ///< Send time up to which Lost has fired
    int64_t m_nextScoredWindow{-1}; ///< Start of the next window for WindowScore
    int64_t m_lastPlayTime{-1};
    int64_t m_lastArrival{-1};
    int64_t m_newestReceived{-1}; ///< Its send time
    /// @}
    int64_t m_lastTransit{0};
    int64_t m_lastWait{0}; ///< From sending to playout, of the last packet played
    int64_t m_packetTime{0};
    uint32_t m_packetTicks{0};
    double m_receiverClockRate{1};
    int64_t m_lastPlayed{0}; ///< Its unwrapped sequence number
    uint32_t m_lastPlayedTimestamp{0};
    bool m_gapsAddUp{false}; ///< Or else each is rounded up to whole packet times
    int64_t m_gapCredit{0};  ///< Nanoseconds of gap that have been counted before they came
    int64_t m_skips{0};      ///< Since the last packet played
    bool m_playoutLooksAhead{false};
    bool m_voiceReceived{false};

    TracedCallback<uint16_t, Time> m_lostTrace;
    TracedCallback<const WindowResult&> m_windowTrace;
    TracedCallback<Time> m_retiredTrace;
};

} // namespace ns3::voip

#endif // VOIP_CALL_METER_H
