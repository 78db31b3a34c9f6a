// SPDX-License-Identifier: GPL-2.0-only

#include "voip-star-scheme.h"

#include "ns3/boolean.h"
#include "ns3/log.h"
#include "ns3/voip-compat.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-repair-header.h"
#include "ns3/voip-star-array.h"
#include "ns3/voip-units.h"

#include <cmath>
#include <utility>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipStarScheme");

VOIP_REGISTER_COMPONENT(
    StarScheme,
    "star",
    "three XOR repair packets for a prime p (5) of voice packets, or Li's array");

namespace
{

// The array's shape field: p in the low byte, then six bits of t, then two flags.
constexpr uint32_t T_SHIFT = 8;
constexpr uint32_t T_MASK = 0x3F;
constexpr uint32_t PRS_FLAG = 0x4000;
constexpr uint32_t ROW_FLAG = 0x8000;

/// With more, even p = 3 has over 255 repair packets.
constexpr uint32_t MAX_T = 41;

/// A receiver looks for a code id among default-constructed schemes, so id 4 needs its own type.
class StarArrayScheme : public StarScheme
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::voip::StarArrayScheme")
                                .SetParent<StarScheme>()
                                .SetGroupName("VoipFec")
                                .HideFromDocumentation()
                                .AddConstructor<StarArrayScheme>();
        return tid;
    }

  private:
    bool IsArray() const override
    {
        return true;
    }
};

NS_OBJECT_ENSURE_REGISTERED(StarArrayScheme);

} // namespace

TypeId
StarScheme::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::voip::StarScheme")
            .SetParent<BlockScheme>()
            .SetGroupName("VoipFec")
            .AddConstructor<StarScheme>()
            .AddAttribute("P",
                          "Data columns, an odd prime; 5 unless Window is set.",
                          DoubleValue(UNSET),
                          MakeDoubleAccessor(&StarScheme::m_p),
                          MakeOptionalChecker(3, StarCode::MAX_PRIME))
            .AddAttribute("Layout",
                          "A packet is a whole column, or lies in a cell of Li's array.",
                          EnumValue(COLUMN),
                          MakeChoiceAccessor(&StarScheme::m_arrangement),
                          MakeEnumChecker(COLUMN, "column", ARRAY, "array"))
            .AddAttribute("K",
                          "Packets in a cell of the array; 1 if unset.",
                          DoubleValue(UNSET),
                          MakeDoubleAccessor(&StarScheme::m_k),
                          MakeOptionalChecker(1, UINT8_MAX))
            .AddAttribute("T",
                          "Half the number of Reed-Solomon rows under the array; 0 if unset.",
                          DoubleValue(UNSET),
                          MakeDoubleAccessor(&StarScheme::m_t),
                          MakeOptionalChecker(0, MAX_T))
            .AddAttribute("Prs",
                          "Whether the Reed-Solomon rows run under the STAR columns too.",
                          BooleanValue(false),
                          MakeBooleanAccessor(&StarScheme::m_prs),
                          MakeBooleanChecker())
            .AddAttribute("Order",
                          "How packets fill the array; block-column if unset.",
                          EnumValue(NO_ORDER),
                          MakeChoiceAccessor(&StarScheme::m_order),
                          MakeEnumChecker(NO_ORDER,
                                          "unset",
                                          BLOCK_COLUMN,
                                          "block-column",
                                          BLOCK_ROW,
                                          "block-row",
                                          COLUMN_INTERLEAVE,
                                          "column-interleave",
                                          ROW_INTERLEAVE,
                                          "row-interleave"))
            .AddAttribute("Window",
                          "Chooses P as the largest prime whose array fits this time. Negative "
                          "for none.",
                          TimeValue(Seconds(-1)),
                          MakeTimeAccessor(&StarScheme::m_window),
                          MakeTimeChecker());
    return tid;
}

bool
StarScheme::HasWindow() const
{
    return !m_window.IsStrictlyNegative();
}

uint32_t
StarScheme::GetK() const
{
    return IsSet(m_k) ? static_cast<uint32_t>(m_k) : 1;
}

uint32_t
StarScheme::GetT() const
{
    return IsSet(m_t) ? static_cast<uint32_t>(m_t) : 0;
}

uint32_t
StarScheme::GetPrime() const
{
    if (!HasWindow())
    {
        return IsSet(m_p) ? static_cast<uint32_t>(m_p) : 5;
    }
    if (m_windowPrime == 0)
    {
        Reject("window needs the packet time to choose p: call Prepare first");
    }
    return m_windowPrime;
}

BlockShape
StarScheme::GetShape() const
{
    const uint32_t p = GetPrime();
    if (!IsArray())
    {
        return {p, StarCode::PARITY, static_cast<uint16_t>(p)};
    }
    const bool byRow = m_order == BLOCK_ROW || m_order == ROW_INTERLEAVE;
    const bool planeByPlane = m_order == COLUMN_INTERLEAVE || m_order == ROW_INTERLEAVE;
    const StarGeometry geometry{p, GetT(), m_prs, byRow};
    const uint32_t shape = p | GetT() << T_SHIFT | (m_prs ? PRS_FLAG : 0) | (byRow ? ROW_FLAG : 0);
    return {geometry.GetData(),
            geometry.GetParity(),
            static_cast<uint16_t>(shape),
            planeByPlane ? 1 : GetK()};
}

std::unique_ptr<ErasureCode>
StarScheme::CreateCode(const BlockShape& shape) const
{
    const uint32_t bits = shape.shape;
    if (!IsArray())
    {
        const bool valid = StarCode::IsValidPrime(bits) && shape.data >= 1 && shape.data <= bits &&
                           shape.parity == StarCode::PARITY;
        return valid ? std::make_unique<StarCode>(bits, shape.data) : nullptr;
    }
    const StarGeometry geometry{bits & UINT8_MAX,
                                bits >> T_SHIFT & T_MASK,
                                (bits & PRS_FLAG) != 0,
                                (bits & ROW_FLAG) != 0};
    const bool valid = geometry.IsValid() && shape.data >= 1 && shape.data <= geometry.GetData() &&
                       geometry.GetData() <= RepairHeader::MAX_DATA &&
                       shape.parity == geometry.GetParity() && shape.parity <= UINT8_MAX;
    return valid ? std::make_unique<StarArray>(geometry, shape.data) : nullptr;
}

void
StarScheme::ValidateKeys() const
{
    for (const auto& [key, value] : {std::pair{"p", m_p}, {"k", m_k}, {"t", m_t}})
    {
        if (IsSet(value) && value != std::floor(value))
        {
            Reject(key, ": '", value, "' is not a whole number");
        }
    }
    if (IsSet(m_p) && !StarCode::IsValidPrime(static_cast<uint32_t>(m_p)))
    {
        Reject("p: '", m_p, "' is not an odd prime: use 3, 5, 7, 11, ... ", StarCode::MAX_PRIME);
    }
    for (const auto& [key, given] : {std::pair{"k", IsSet(m_k)},
                                     {"t", IsSet(m_t)},
                                     {"prs", m_prs},
                                     {"order", m_order != NO_ORDER},
                                     {"window", HasWindow()}})
    {
        if (given && !IsArray())
        {
            Reject(key, " has no effect in the column layout: add layout=array, or leave it out");
        }
    }
    if (m_prs && GetT() == 0)
    {
        Reject("prs has no effect without Reed-Solomon rows: give t=1 or more");
    }
    if (HasWindow() && IsSet(m_p))
    {
        Reject("window sets p: give one of them");
    }
}

void
StarScheme::Validate() const
{
    ValidateKeys();
    if (!HasWindow() || m_windowPrime != 0)
    {
        InContext(Concat(HasWindow() ? "window gives p=" : "p=", GetPrime()),
                  [this] { BlockScheme::Validate(); });
    }
}

uint32_t
StarScheme::ChoosePrime(const Time& packetTime) const
{
    // Li's inequality as published: it counts STAR's parity, and 2t cells for the rows.
    const auto needed = [&](uint32_t p) {
        return packetTime * (int64_t{(p - 1) * (p + StarCode::PARITY) + 2 * GetT()} * GetK());
    };
    for (uint32_t p = StarCode::MAX_PRIME; p >= 3; --p)
    {
        if (StarCode::IsValidPrime(p) && needed(p) <= m_window)
        {
            return p;
        }
    }
    Reject("window: no prime fits ",
           FormatTime(m_window),
           " with k=",
           GetK(),
           ", t=",
           GetT(),
           " and packets of ",
           FormatTime(packetTime),
           ": the least window, for p=3, is ",
           FormatTime(needed(3)));
}

void
StarScheme::Prepare(const CodecInfo& codec)
{
    ValidateKeys();
    if (HasWindow())
    {
        m_windowPrime = ChoosePrime(codec.GetPacketTime());
        NS_LOG_INFO("p=" << m_windowPrime << " is the largest prime whose array fits "
                         << m_window.As(Time::MS));
    }
    BlockScheme::Prepare(codec);
}

} // namespace ns3::voip
