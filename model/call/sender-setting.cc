// SPDX-License-Identifier: GPL-2.0-only
// The Sender's setting: its codec's mode and its scheme, and the limit on their rate.

#include "voip-sender-feedback.h"
#include "voip-sender.h"

#include "ns3/log.h"
#include "ns3/string.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-units.h"

#include <cmath>
#include <cstdint>
#include <limits>
#include <string>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipSenderSetting");

void
Sender::SetFec(Ptr<FecScheme> fec)
{
    fec = fec ? fec : Ptr<FecScheme>(CreateObject<NoFec>());
    if (!m_encoder)
    {
        m_fec = fec;
        m_setUpInBand = m_setUpInBand || fec->IsInBand();
        if (m_feedback && GetNode())
        {
            // The call is installed, so the feedback's FecName is that of the scheme it had.
            m_feedback->SetAttribute("FecName", StringValue(NameCustomScheme(*fec)));
        }
        return;
    }
    ChangeForScript({m_info.name, m_info, NameCustomScheme(*fec), fec, GetHeaderOverhead()},
                    nullptr,
                    fec);
}

Ptr<FecScheme>
Sender::GetFec() const
{
    return m_fec;
}

const std::string&
Sender::GetFecName() const
{
    return m_fecName;
}

std::string
Sender::NameCustomScheme(const FecScheme& fec)
{
    return fec.IsNone() ? "none" : Concat("custom-", ++m_customSchemes);
}

void
Sender::SetCodec(Ptr<Codec> codec)
{
    codec = codec ? codec : CreateComponent<Codec>("g711");
    const CodecInfo info = codec->GetInfo();
    if (!m_encoder)
    {
        m_codec = codec;
        m_info = info;
        return;
    }
    CheckMode(info); // Before a Candidate prepares the scheme in use for it.
    ChangeForScript({info.name, info, m_fecName, m_fec, GetHeaderOverhead()}, codec, nullptr);
}

Ptr<Codec>
Sender::GetCodec() const
{
    return m_codec;
}

double
Sender::GetMaxRate() const
{
    return m_maxRate.GetBitRate() == 0 ? std::numeric_limits<double>::infinity()
                                       : static_cast<double>(m_maxRate.GetBitRate());
}

void
Sender::CheckRate(const Candidate& setting) const
{
    if (!setting.Fits(GetMaxRate()))
    {
        Reject(setting.codec.name,
               " with the scheme ",
               setting.fecSpec,
               " needs ",
               FormatRate(static_cast<uint64_t>(std::ceil(setting.wireRate))),
               " at the IP layer, and max-rate is ",
               FormatRate(m_maxRate.GetBitRate()));
    }
}

void
Sender::CheckMode(const CodecInfo& codec) const
{
    const bool otherMode = !codec.modeBytes.empty() && codec.modeBytes == m_info.modeBytes;
    const bool otherRate = codec.encoder && codec.encoder == m_info.encoder &&
                           codec.GetPacketTime() == m_info.GetPacketTime() &&
                           codec.wideband == m_info.wideband && codec.dtx == m_info.dtx &&
                           (codec.variableBytes > 0) == (m_info.variableBytes > 0);
    if (codec.payloadType != m_info.payloadType || !(otherMode || otherRate))
    {
        Reject("a call cannot change from ",
               m_info.name,
               " to ",
               codec.name,
               ": only AMR's mode and Opus's rate can change, with the same packet time, band "
               "and format");
    }
}

void
Sender::ChangeForScript(const Candidate& setting, Ptr<Codec> codec, Ptr<FecScheme> fec)
{
    const bool differs = setting.fecSpec != m_fecName || setting.codec.name != m_info.name;
    Change(setting, codec, fec);
    if (m_feedback && differs)
    {
        m_feedback->NotifyScriptChange();
    }
}

void
Sender::Change(const Candidate& setting, Ptr<Codec> codec, Ptr<FecScheme> fec)
{
    NS_ASSERT_MSG(m_encoder, "a change of setting outside the call");
    CheckRate(setting);
    if (fec && fec->IsInBand() && !m_info.encoder && !(m_setUpInBand && m_speech))
    {
        Reject("a receiver cannot follow a change to in-band FEC: install the call with it, and "
               "with speech");
    }
    NS_LOG_DEBUG("call " << m_call << " changes to " << setting.codec.name << " with the scheme "
                         << setting.fecSpec);
    if (codec)
    {
        CheckMode(setting.codec);
    }
    if (m_speech)
    {
        m_speech->Configure(setting.codec, fec ? fec : m_fec);
    }
    if (m_imitator)
    {
        m_imitator->Configure(setting.codec);
    }
    if (codec || setting.codec.inBandLoss != m_info.inBandLoss)
    {
        m_packet.resize(RtpHeader::SIZE + setting.codec.GetMaxPayloadBytes());
        m_codecTrace(setting.codec);
        m_codec = codec ? codec : m_codec;
        m_info = setting.codec;
    }
    if (fec)
    {
        fec->Prepare(m_info);
        m_fec = fec;
        m_fecName = setting.fecSpec;
        m_encoder->Flush(*this);
        m_encoder = fec->CreateEncoder();
    }
}

} // namespace ns3::voip
