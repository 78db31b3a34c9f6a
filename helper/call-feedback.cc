// SPDX-License-Identifier: GPL-2.0-only

// The parts of Call and CallHelper that set up RTCP.

#include "voip-call-helper.h"

#include "ns3/boolean.h"
#include "ns3/pointer.h"
#include "ns3/string.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-receiver-feedback.h"
#include "ns3/voip-sender-feedback.h"
#include "ns3/voip-text.h"
#include "ns3/voip-units.h"

#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace ns3::voip
{

namespace
{

void
TurnRtcpOn(const Call& call)
{
    if (!call.sender->GetFeedback())
    {
        const auto feedback = CreateObject<SenderFeedback>();
        if (call.sender->GetFec()->IsNone())
        {
            feedback->SetAttribute("FecName", StringValue("none"));
        }
        call.sender->SetAttribute("Feedback", PointerValue(feedback));
        call.receiver->SetAttribute("Feedback", PointerValue(CreateObject<ReceiverFeedback>()));
    }
}

void
GiveController(const Call& call, Ptr<Controller> controller, const Scorer& scorer)
{
    controller->SetScorer(scorer);
    call.sender->GetFeedback()->SetAttribute("Controller", PointerValue(controller));
    if (controller->NeedsRequests())
    {
        call.receiver->GetFeedback()->SetAttribute("Request", BooleanValue(true));
    }
    call.receiver->GetFeedback()->SetAttribute("Detail", BooleanValue(controller->NeedsDetail()));
}

} // namespace

void
Call::SetController(Ptr<Controller> controller) const
{
    const CallResult result = GetResult();
    if (!controller || result.packetsSent + result.voiceInFlight > 0)
    {
        Reject(controller ? "a call takes its controller before it starts"
                          : "the controller is null");
    }
    TurnRtcpOn(*this);
    GiveController(*this, controller, meter->GetScorer());
}

std::vector<Ptr<Object>>
Call::GetParts() const
{
    std::vector<Ptr<Object>> parts{sender, receiver, meter};
    if (sender->GetFeedback() && receiver->GetFeedback())
    {
        parts.insert(parts.end(), {sender->GetFeedback(), receiver->GetFeedback()});
    }
    return parts;
}

void
CallHelper::SetControl(const std::string& spec)
{
    m_control = Lower(Trim(spec)) == "none"
                    ? std::nullopt
                    : std::optional(ParseComponent(Controller::GetTypeId(), spec));
}

void
CallHelper::SetRetransmit(bool on)
{
    m_retransmit = on;
}

void
CallHelper::SetRtcp(bool on)
{
    m_rtcp = on;
}

void
CallHelper::SetReportInterval(const Time& interval)
{
    TypeId::AttributeInformation attribute;
    RtcpAgent::GetTypeId().LookupAttributeByName("ReportInterval", &attribute);
    ParseAttribute(FormatTime(interval), attribute.checker);
    m_reportInterval = interval;
}

void
CallHelper::SetMaxRate(const std::string& rate)
{
    const uint64_t bits = ParseRate(rate);
    if (bits == 0)
    {
        Reject("give a rate above 0, such as 200kbps");
    }
    m_sender.Set("MaxRate", DataRateValue(DataRate(bits)));
}

void
CallHelper::InstallFeedback(const Call& call) const
{
    const Ptr<Sender> sender = call.sender;
    const CodecInfo& codec = sender->GetCodecInfo();
    // A controller may find a cheaper setting, so the sender checks again when it starts.
    if (std::isfinite(sender->GetMaxRate()) &&
        (!m_control || (codec.modeBytes.empty() && !codec.encoder)))
    {
        const Ptr<FecScheme> fec =
            m_control ? Ptr<FecScheme>(CreateObject<NoFec>()) : sender->GetFec();
        sender->CheckRate(
            {codec.name, codec, m_control ? "none" : m_fecSpec, fec, sender->GetHeaderOverhead()});
    }
    if (!m_control && !m_retransmit && !m_rtcp && !m_reportInterval)
    {
        return;
    }
    TurnRtcpOn(call);
    sender->GetFeedback()->SetAttribute("FecName", StringValue(m_fecSpec));
    if (m_retransmit)
    {
        sender->GetFeedback()->SetAttribute("Retransmit", BooleanValue(true));
        call.receiver->GetFeedback()->SetAttribute("Request", BooleanValue(true));
    }
    if (m_reportInterval)
    {
        sender->GetFeedback()->SetAttribute("ReportInterval", TimeValue(*m_reportInterval));
        call.receiver->GetFeedback()->SetAttribute("ReportInterval", TimeValue(*m_reportInterval));
    }
    if (m_control)
    {
        const auto controller = m_control->Create<Controller>();
        controller->CheckCodec(codec);
        GiveController(call, controller, m_scorer);
    }
}

} // namespace ns3::voip
