// SPDX-License-Identifier: GPL-2.0-only

#include "voip-fec-scheme.h"

#include "ns3/voip-input-error.h"
#include "ns3/voip-red-format.h"

namespace ns3::voip
{

NS_OBJECT_ENSURE_REGISTERED(FecScheme);
VOIP_REGISTER_COMPONENT(NoFec, "none", "voice packets alone");

namespace
{

class PlainEncoder : public FecEncoder
{
  public:
    void Push(const RtpView& voice, FecSink& sink) override
    {
        sink.SendVoice(voice.header, voice.payload, {});
    }
};

} // namespace

TypeId
FecScheme::GetTypeId()
{
    static TypeId tid = TypeId("ns3::voip::FecScheme").SetParent<Object>().SetGroupName("VoipFec");
    return tid;
}

void
FecScheme::CheckPacketSize(size_t size)
{
    constexpr size_t LIMIT = 1500 - 40 - 8; // Ethernet's MTU, less IPv6 and UDP
    if (size > LIMIT)
    {
        Reject("the scheme would send RTP packets of ",
               size,
               " bytes, and IP may fragment those above ",
               LIMIT,
               ": use less redundancy or shorter packets");
    }
}

void
FecScheme::CheckRedBlockSize(size_t size)
{
    if (size > RedBlock::MAX_SIZE)
    {
        Reject("RFC 2198 carries at most ",
               RedBlock::MAX_SIZE,
               " bytes in a block, not ",
               size,
               ": use shorter packets");
    }
}

std::vector<Ptr<FecScheme>>
CreateAllSchemes(TypeId family)
{
    // Types are only ever added, so each is looked at once.
    static std::vector<TypeId> types;
    static uint16_t seen = 0;
    for (; seen < TypeId::GetRegisteredN(); ++seen)
    {
        const TypeId type = TypeId::GetRegistered(seen);
        if (type.HasConstructor() && type.IsChildOf(FecScheme::GetTypeId()))
        {
            types.push_back(type);
        }
    }
    std::vector<Ptr<FecScheme>> schemes;
    for (const TypeId& type : types)
    {
        if (type.IsChildOf(family))
        {
            ObjectFactory factory;
            factory.SetTypeId(type);
            schemes.push_back(factory.Create<FecScheme>());
        }
    }
    return schemes;
}

TypeId
NoFec::GetTypeId()
{
    static TypeId tid = TypeId("ns3::voip::NoFec")
                            .SetParent<FecScheme>()
                            .SetGroupName("VoipFec")
                            .AddConstructor<NoFec>();
    return tid;
}

std::unique_ptr<FecEncoder>
NoFec::CreateEncoder() const
{
    return std::make_unique<PlainEncoder>();
}

bool
NoFec::IsNone() const
{
    // A subclass has protection of its own to add.
    return GetInstanceTypeId() == GetTypeId();
}

} // namespace ns3::voip
