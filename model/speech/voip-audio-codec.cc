// SPDX-License-Identifier: GPL-2.0-only

#include "voip-audio-codec.h"

#include "ns3/object-factory.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-text.h"

#include <array>
#include <string>
#include <utility>
#include <vector>

namespace ns3::voip
{

NS_OBJECT_ENSURE_REGISTERED(AudioCodec);

TypeId
AudioCodec::GetTypeId()
{
    static TypeId tid = TypeId("ns3::voip::AudioCodec").SetParent<Object>().SetGroupName("VoipFec");
    return tid;
}

Ptr<AudioCodec>
AudioCodec::Find(const CodecInfo& codec)
{
    // The latest first, so that a user's class can replace a built-in one.
    for (auto i = TypeId::GetRegisteredN(); i > 0; --i)
    {
        const TypeId type = TypeId::GetRegistered(i - 1);
        if (type.HasConstructor() && type.IsChildOf(GetTypeId()))
        {
            ObjectFactory factory;
            factory.SetTypeId(type);
            if (auto audio = factory.Create<AudioCodec>(); audio->Handles(codec))
            {
                return audio;
            }
        }
    }
    static constexpr std::array<std::pair<const char*, const char*>, 8> PACKAGES{
        {{"g711", "libspandsp-dev"},
         {"g722", "libspandsp-dev"},
         {"g726", "libspandsp-dev"},
         {"gsm-fr", "libspandsp-dev"},
         {"g729a", "libbcg729-dev"},
         {"amr", "libopencore-amrnb-dev"},
         {"amr-wb", "libvo-amrwbenc-dev and libopencore-amrwb-dev"},
         {"opus", "libopus-dev"}}};
    std::vector<std::string> kinds;
    for (const auto& [kind, package] : PACKAGES)
    {
        if (codec.GetKind() == kind)
        {
            Reject("speech through ",
                   kind,
                   " needs a library that this build lacks: install ",
                   package,
                   " and build again");
        }
        kinds.emplace_back(kind);
    }
    Reject(codec.name, " has no encoder for real speech: use one of ", Join(kinds));
}

} // namespace ns3::voip
