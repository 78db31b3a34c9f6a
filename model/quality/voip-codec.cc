// SPDX-License-Identifier: GPL-2.0-only

#include "voip-codec.h"

#include "ns3/uinteger.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cmath>

namespace ns3::voip
{

NS_OBJECT_ENSURE_REGISTERED(Codec);

namespace
{

constexpr int64_t NS_PER_SECOND = 1'000'000'000;
constexpr int64_t MIN_PACKET_NS = 2'500'000;

/// @return RTP ticks per packet, times 1e9
int64_t
GetNanoTicks(const CodecInfo& info)
{
    return info.GetPacketTime().GetNanoSeconds() * info.clockRate;
}

void
CheckTiming(const CodecInfo& info)
{
    const Time packetTime = info.GetPacketTime();
    if (packetTime.GetNanoSeconds() < MIN_PACKET_NS || packetTime.GetNanoSeconds() > NS_PER_SECOND)
    {
        Reject(info.frames,
               " x ",
               FormatTime(info.frameTime),
               " makes packets of ",
               FormatTime(packetTime),
               ": a packet must hold from 2.5ms to 1s");
    }
    if (info.clockRate == 0 || GetNanoTicks(info) % NS_PER_SECOND != 0)
    {
        Reject("a packet of ",
               FormatTime(packetTime),
               " is not a whole number of ticks of the ",
               info.clockRate,
               " Hz RTP clock");
    }
}

/// @return the packet time over the rated one
double
GetStretch(const CodecInfo& info)
{
    return static_cast<double>(info.frameTime.GetTimeStep() * info.frames) /
           static_cast<double>(info.ratedPacketTime.GetTimeStep());
}

/// A Gilbert chain keeps 1 - 1 / BurstR of its memory from one packet to the next, and in time that
/// memory fades exponentially.
/// @return the burst ratio of packets that are @p spacing times as far apart
double
Respace(double burstRatio, double spacing)
{
    return -1 / std::expm1(spacing * std::log1p(-1 / burstRatio));
}

/// Long packets hardly show short fades, so Respace would make much of an excess over 1 that is
/// only chance. The excess may grow by at most this many times the stretch.
constexpr double MAX_GAIN = 4;

/// Catches the slips of a user's subclass.
void
CheckDescription(const CodecInfo& info)
{
    if (!info.frameTime.IsStrictlyPositive() || info.lookAhead.IsStrictlyNegative())
    {
        Reject(info.name, " needs a frame time above 0 and a look-ahead of 0 or more");
    }
    // RFC 5761 keeps 64 to 95 free, so that RTP can be told from RTCP.
    if ((info.payloadType >= 64 && info.payloadType < 96) ||
        info.payloadType > CodecInfo::LAST_PAYLOAD_TYPE ||
        info.payloadType == CodecInfo::RED_PAYLOAD_TYPE)
    {
        Reject(info.name,
               " has payload type ",
               +info.payloadType,
               ": use 0 to 63 or 96 to ",
               +CodecInfo::LAST_PAYLOAD_TYPE,
               ", but not ",
               +CodecInfo::RED_PAYLOAD_TYPE);
    }
}

} // namespace

Time
CodecInfo::GetPacketTime() const
{
    return Time(frameTime.GetTimeStep() * frames);
}

uint32_t
CodecInfo::GetPacketTicks() const
{
    return static_cast<uint32_t>(GetNanoTicks(*this) / NS_PER_SECOND);
}

double
CodecInfo::GetPayloadRate() const
{
    return 8000.0 * payloadBytes / ToMs(GetPacketTime());
}

double
CodecInfo::GetSpeechRate() const
{
    return modeRate > 0 ? modeRate : 8000.0 * frameBytes / ToMs(frameTime);
}

uint32_t
CodecInfo::GetMaxPayloadBytes() const
{
    return std::max(payloadBytes, variableBytes);
}

std::string
CodecInfo::GetKind() const
{
    return name.substr(0, name.find(':'));
}

bool
CodecInfo::HasOtherPacketTime() const
{
    return !ratedPacketTime.IsZero() && GetStretch(*this) != 1;
}

double
CodecInfo::ToRatedBurstRatio(double burstRatio) const
{
    if (!(burstRatio > 1) || !HasOtherPacketTime())
    {
        return burstRatio;
    }
    const double stretch = GetStretch(*this);
    return std::min(Respace(burstRatio, 1 / stretch), 1 + MAX_GAIN * stretch * (burstRatio - 1));
}

double
CodecInfo::FromRatedBurstRatio(double rated) const
{
    if (!(rated > 1) || !HasOtherPacketTime())
    {
        return rated;
    }
    const double stretch = GetStretch(*this);
    return std::max(Respace(rated, stretch), 1 + (rated - 1) / (MAX_GAIN * stretch));
}

double
CodecInfo::GetBurstHarm(double burstRatio) const
{
    return std::pow(ToRatedBurstRatio(burstRatio), burstExponent);
}

TypeId
Codec::GetTypeId()
{
    // An empty initial value leaves the member at 0, which a user cannot set.
    static TypeId tid =
        TypeId("ns3::voip::Codec")
            .SetParent<Object>()
            .SetGroupName("VoipFec")
            .AddAttribute("Frames",
                          "Frames in a packet. Give this or Ptime.",
                          EmptyAttributeValue(),
                          MakeUintegerAccessor(&Codec::m_frames),
                          MakeUintegerChecker<uint32_t>(1, 8000))
            .AddAttribute("Ptime",
                          "Speech in a packet: a whole number of frames.",
                          EmptyAttributeValue(),
                          MakeTimeAccessor(&Codec::m_ptime),
                          MakeTimeChecker(NanoSeconds(MIN_PACKET_NS), NanoSeconds(NS_PER_SECOND)))
            .AddAttribute("Ie",
                          "Equipment impairment factor, in place of the codec's own.",
                          DoubleValue(UNSET),
                          MakeDoubleAccessor(&Codec::m_ie),
                          MakeOptionalChecker(0, 95))
            .AddAttribute("Bpl",
                          "Robustness to packet loss, in place of the codec's own.",
                          DoubleValue(UNSET),
                          MakeDoubleAccessor(&Codec::m_bpl),
                          MakeOptionalChecker(0.1, 1000));
    return tid;
}

CodecInfo
Codec::GetInfo() const
{
    CodecInfo info = Describe();
    CheckDescription(info);
    if (info.ratedPacketTime.IsZero())
    {
        info.ratedPacketTime = info.GetPacketTime();
    }
    info.frames = GetFrames(info);
    CheckTiming(info);
    const uint64_t bytes = GetPayloadBytes(info);
    if (bytes == 0 || bytes > CodecInfo::MAX_PAYLOAD_BYTES)
    {
        Reject(FormatTime(info.GetPacketTime()),
               " of ",
               info.name,
               " takes ",
               bytes,
               " bytes: a packet must hold from 1 to ",
               CodecInfo::MAX_PAYLOAD_BYTES);
    }
    info.payloadBytes = static_cast<uint32_t>(bytes);
    info.modeBytes = GetModeBytes(info);
    DescribePackets(info);
    ApplyImpairments(info);
    return info;
}

void
Codec::Validate() const
{
    GetInfo();
}

uint64_t
Codec::GetPayloadBytes(const CodecInfo& info) const
{
    return uint64_t{info.frames} * info.frameBytes;
}

uint32_t
Codec::GetFrames(const CodecInfo& info) const
{
    if (m_ptime.IsZero())
    {
        return m_frames > 0 ? m_frames : info.frames;
    }
    if (m_ptime.GetTimeStep() % info.frameTime.GetTimeStep() != 0)
    {
        Reject("ptime=",
               FormatTime(m_ptime),
               " is not a whole number of frames: those of ",
               info.name,
               " last ",
               FormatTime(info.frameTime));
    }
    const auto frames = static_cast<uint32_t>(m_ptime.GetTimeStep() / info.frameTime.GetTimeStep());
    if (m_frames > 0 && m_frames != frames)
    {
        Reject("frames=",
               m_frames,
               " contradicts ptime=",
               FormatTime(m_ptime),
               ": give one of them");
    }
    return frames;
}

void
Codec::ApplyImpairments(CodecInfo& info) const
{
    if (IsSet(m_ie))
    {
        if (m_ie != info.ie)
        {
            info.apuBands.reset();
        }
        info.ie = m_ie;
        info.ieSource = "given by the user";
        info.ieKnown = true;
    }
    if (IsSet(m_bpl))
    {
        info.bpl = m_bpl;
        info.bplSource = "given by the user";
        info.bplKnown = true;
    }
    info.estimated = info.estimated && !(info.ieKnown && info.bplKnown);
    if (!IsSet(info.ie) || !IsSet(info.bpl))
    {
        const bool ieMissing = !IsSet(info.ie);
        const std::string& reason = ieMissing ? info.ieSource : info.bplSource;
        Reject(info.name,
               " needs ",
               ieMissing ? "ie=" : "",
               ieMissing && !IsSet(info.bpl) ? " and " : "",
               IsSet(info.bpl) ? "" : "bpl=",
               reason.empty() ? "" : ": ",
               reason);
    }
}

} // namespace ns3::voip
