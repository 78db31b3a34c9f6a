// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-control

#ifndef VOIP_CONTROLLER_H
#define VOIP_CONTROLLER_H

#include "voip-path-estimator.h"

#include "ns3/object.h"
#include "ns3/traced-callback.h"
#include "ns3/voip-candidate.h"
#include "ns3/voip-scorer.h"

#include <cstdint>
#include <string>
#include <vector>

namespace ns3::voip
{

/// @ingroup voip-control
/// A lost packet that the receiver has asked for, and that can still be played.
struct Request
{
    uint16_t sequence{0};
    uint32_t bytes{0}; ///< Of its retransmission, at the IP layer
    uint32_t mode{0};  ///< That it was sent in
    Time deadline;     ///< The last moment to send it
};

/// @ingroup voip-control
/// A call as its controller sees it, from the sender's end.
class CallControl
{
  public:
    virtual ~CallControl() = default;

    /// @return the codec's modes by rising rate. Only AMR and AMR-WB have more than one, and Opus
    /// if the controller ChoosesRate. A rate that a script sets in mid-call is added at the end.
    virtual const std::vector<CodecInfo>& GetModes() const = 0;

    /// @return the index of the mode in use
    virtual uint32_t GetMode() const = 0;

    /// @return the scheme in use
    virtual const std::string& GetFec() const = 0;

    virtual const PathEstimator& GetPath() const = 0;

    /// @return the bytes of IP and UDP header on each packet
    virtual uint32_t GetOverhead() const = 0;

    /// @return the limit in bit/s at the IP layer, which may be infinite
    virtual double GetMaxRate() const = 0;

    /// @return the rate, the wait and the layout of a setting
    /// @throws InputError if @p fec is no scheme, or cannot protect the mode
    virtual const Candidate& Describe(const std::string& fec, uint32_t mode) = 0;

    /// Changes the setting from the next packet on, or confirms it.
    /// @throws InputError as Describe does, or unless the setting Fits
    virtual void Decide(const std::string& fec, uint32_t mode, const std::string& reason) = 0;

    /// @return the requests that can still be met, oldest first
    virtual std::vector<Request> GetRequests() = 0;

    /// @return the bytes that the setting and the last second's retransmissions leave of the limit
    virtual double GetSpareBytes() = 0;

    /// Meets a request, whatever the limit. @return false if there is none, or it is too late
    virtual bool Resend(uint16_t sequence) = 0;

    /// @return how long after a packet was due its retransmission can arrive; zero if the call does
    ///         not retransmit, or knows no round trip yet
    virtual Time GetResendWait() const
    {
        return Time();
    }

    /// @return whether the receiver's buffer is asked to wait that long, whatever the scheme
    virtual bool AwaitsResends() const
    {
        return false;
    }

    const CodecInfo& GetCodec() const;

    /// @return whether a setting stays within GetMaxRate
    bool Fits(const std::string& fec, uint32_t mode);

    /// Changes the scheme alone.
    void Decide(const std::string& fec, const std::string& reason);
};

/// @ingroup voip-control
/// Steers a call's sender. Each call has its own. This base class keeps the first setting.
class Controller : public Object, public Validated
{
  public:
    static TypeId GetTypeId();

    /// @throws InputError if it cannot steer a call with @p codec
    virtual void CheckCodec(const CodecInfo& codec) const
    {
    }

    /// Comes before the first packet.
    virtual void OnStart(CallControl& call)
    {
    }

    virtual void OnReport(CallControl& call, const ReceptionReport& report)
    {
    }

    /// Five reports in a row are missing. It comes once, until they resume.
    /// By default the setting is kept: it is within the limit, and suited the path as last seen.
    virtual void OnTimeout(CallControl& call);

    /// Comes before each packet time, also in a pause.
    virtual void OnPacketTime(CallControl& call)
    {
    }

    /// The receiver has asked for packets. By default they are resent while the limit allows.
    virtual void OnRequests(CallControl& call);

    /// @return whether the receiver should ask for lost packets even without --retransmit
    virtual bool NeedsRequests() const
    {
        return false;
    }

    /// @return how many streams it took, at most 1
    virtual int64_t AssignStreams(int64_t stream)
    {
        return 0;
    }

    /// @return whether reports should list each packet, and come early when the path turns worse
    virtual bool NeedsDetail() const
    {
        return false;
    }

    /// @return whether the link is so full that the sender should send hardly any reports
    virtual bool FindsLinkFull() const
    {
        return false;
    }

    /// @return whether the call's modes should include the usual rates of a codec that takes any
    virtual bool ChoosesRate() const
    {
        return false;
    }

    void SetScorer(const Scorer& scorer)
    {
        m_scorer = scorer;
    }

    /// @return the scorer that the call will be judged by
    const Scorer& GetScorer() const
    {
        return m_scorer;
    }

  private:
    Scorer m_scorer;
};

/// @ingroup voip-control
/// Leaves the decisions to the sinks of its trace sources. It is how Python steers a call.
class TracedController : public Controller
{
  public:
    using EventTracedCallback = void (*)(CallControl* call);
    using ReportTracedCallback = void (*)(CallControl* call, const ReceptionReport& report);

    static TypeId GetTypeId();

    void OnStart(CallControl& call) override;
    void OnReport(CallControl& call, const ReceptionReport& report) override;
    void OnTimeout(CallControl& call) override;
    void OnPacketTime(CallControl& call) override;
    void OnRequests(CallControl& call) override;
    bool NeedsRequests() const override;

  private:
    TracedCallback<CallControl*> m_startTrace;
    TracedCallback<CallControl*, const ReceptionReport&> m_reportTrace;
    TracedCallback<CallControl*> m_timeoutTrace;
    TracedCallback<CallControl*> m_packetTimeTrace;
    TracedCallback<CallControl*> m_requestsTrace;
};

} // namespace ns3::voip

#endif // VOIP_CONTROLLER_H
