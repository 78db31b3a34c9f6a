// SPDX-License-Identifier: GPL-2.0-only

#include "voip-controller.h"

#include "ns3/log.h"

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipController");

NS_OBJECT_ENSURE_REGISTERED(Controller);
NS_OBJECT_ENSURE_REGISTERED(TracedController);

const CodecInfo&
CallControl::GetCodec() const
{
    return GetModes()[GetMode()];
}

bool
CallControl::Fits(const std::string& fec, uint32_t mode)
{
    return Describe(fec, mode).Fits(GetMaxRate());
}

void
CallControl::Decide(const std::string& fec, const std::string& reason)
{
    Decide(fec, GetMode(), reason);
}

TypeId
Controller::GetTypeId()
{
    static TypeId tid = TypeId("ns3::voip::Controller").SetParent<Object>().SetGroupName("VoipFec");
    return tid;
}

void
Controller::OnTimeout(CallControl& call)
{
    call.Decide(call.GetFec(), "no reports: the setting is kept");
}

void
Controller::OnRequests(CallControl& call)
{
    for (const Request& request : call.GetRequests())
    {
        if (request.bytes <= call.GetSpareBytes())
        {
            call.Resend(request.sequence);
        }
        else
        {
            NS_LOG_DEBUG("voice " << request.sequence
                                  << " is not resent now: it would exceed max-rate");
        }
    }
}

TypeId
TracedController::GetTypeId()
{
    constexpr const char* EVENT = "ns3::voip::TracedController::EventTracedCallback";
    // It has no constructor here, so that --control does not offer it.
    static TypeId tid =
        TypeId("ns3::voip::TracedController")
            .SetParent<Controller>()
            .SetGroupName("VoipFec")
            .AddTraceSource("Start",
                            "OnStart.",
                            MakeTraceSourceAccessor(&TracedController::m_startTrace),
                            EVENT)
            .AddTraceSource("Report",
                            "OnReport.",
                            MakeTraceSourceAccessor(&TracedController::m_reportTrace),
                            "ns3::voip::TracedController::ReportTracedCallback")
            .AddTraceSource("Timeout",
                            "OnTimeout. A sink replaces the default.",
                            MakeTraceSourceAccessor(&TracedController::m_timeoutTrace),
                            EVENT)
            .AddTraceSource("PacketTime",
                            "OnPacketTime.",
                            MakeTraceSourceAccessor(&TracedController::m_packetTimeTrace),
                            EVENT)
            .AddTraceSource("Requests",
                            "OnRequests. A sink replaces the default, and turns requests on.",
                            MakeTraceSourceAccessor(&TracedController::m_requestsTrace),
                            EVENT);
    return tid;
}

void
TracedController::OnStart(CallControl& call)
{
    m_startTrace(&call);
}

void
TracedController::OnReport(CallControl& call, const ReceptionReport& report)
{
    m_reportTrace(&call, report);
}

void
TracedController::OnTimeout(CallControl& call)
{
    m_timeoutTrace.IsEmpty() ? Controller::OnTimeout(call) : m_timeoutTrace(&call);
}

void
TracedController::OnPacketTime(CallControl& call)
{
    m_packetTimeTrace(&call);
}

void
TracedController::OnRequests(CallControl& call)
{
    m_requestsTrace.IsEmpty() ? Controller::OnRequests(call) : m_requestsTrace(&call);
}

bool
TracedController::NeedsRequests() const
{
    return !m_requestsTrace.IsEmpty();
}

} // namespace ns3::voip
