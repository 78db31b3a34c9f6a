// SPDX-License-Identifier: GPL-2.0-only

#include "voip-flow-copies.h"

#include "ns3/enum.h"
#include "ns3/object-factory.h"
#include "ns3/string.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-tag.h"

namespace ns3::voip
{

uint32_t
FlowCopies::GetFlow(const Packet& packet)
{
    if (CallTag tag; packet.PeekPacketTag(tag))
    {
        return tag.call;
    }
    RtcpTag tag;
    return packet.PeekPacketTag(tag) ? tag.call : OTHER_TRAFFIC;
}

Ptr<const AttributeChecker>
FlowCopies::MakeScopeChecker()
{
    return MakeEnumChecker(PER_LINK, "link", PER_FLOW, "flow");
}

Ptr<Object>
FlowCopies::Copy(const Object& model)
{
    TypeId type = model.GetInstanceTypeId();
    if (!type.HasConstructor())
    {
        Reject("per=flow needs a TypeId with a constructor, which ", type.GetName(), " lacks");
    }
    ObjectFactory factory;
    factory.SetTypeId(type);
    for (; type.GetParent() != type; type = type.GetParent())
    {
        for (size_t i = 0; i < type.GetAttributeN(); ++i)
        {
            const auto attribute = type.GetAttribute(i);
            const Ptr<AttributeValue> value = attribute.checker->Create();
            if ((attribute.flags & TypeId::ATTR_CONSTRUCT) && attribute.accessor->HasGetter() &&
                attribute.accessor->Get(&model, *value))
            {
                factory.Set(attribute.name, *value);
            }
        }
    }
    factory.Set("Per", StringValue("link"));
    return factory.Create();
}

int64_t
FlowCopies::GetStream(uint32_t flow) const
{
    // From 2^62 on, where no script counts to: 29 bits for the model's stream, 30 for the flow,
    // whose number has at most 28, and 3 for the streams of one copy.
    constexpr int64_t FIRST = int64_t{1} << 62;
    return FIRST + (m_stream % (1 << 29) << 33) + (int64_t{flow % (1U << 30)} << 3);
}

} // namespace ns3::voip
