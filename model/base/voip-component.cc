// SPDX-License-Identifier: GPL-2.0-only

#include "voip-component.h"

#include "voip-attributes.h"
#include "voip-input-error.h"
#include "voip-text.h"

#include <algorithm>
#include <cctype>
#include <map>
#include <set>

namespace ns3::voip
{

namespace
{

struct Kind
{
    TypeId type;
    std::string summary;
};

/// Sorted by name, so that listings do not depend on the order of static initialisation.
std::multimap<std::string, Kind>&
GetKinds()
{
    static std::multimap<std::string, Kind> kinds;
    return kinds;
}

/// "BadLoss" gives "bad-loss".
std::string
ToKey(const std::string& attribute)
{
    std::string key;
    for (const char c : attribute)
    {
        if (std::isupper(static_cast<unsigned char>(c)) && !key.empty())
        {
            key += '-';
        }
        key += c;
    }
    return Lower(key);
}

/// Keys compare without case, hyphens and underscores.
std::string
Fold(std::string key)
{
    key.erase(std::remove_if(key.begin(), key.end(), [](char c) { return c == '-' || c == '_'; }),
              key.end());
    return Lower(key);
}

/// The attributes that a spec can set, the type's own first.
std::vector<TypeId::AttributeInformation>
GetKeys(TypeId type)
{
    std::vector<TypeId::AttributeInformation> keys;
    for (; type.GetParent() != type; type = type.GetParent())
    {
        for (size_t i = 0; i < type.GetAttributeN(); ++i)
        {
            const auto attribute = type.GetAttribute(i);
            // ErrorModel's IsEnabled is a run-time switch, not a parameter.
            if ((attribute.flags & TypeId::ATTR_CONSTRUCT) && attribute.name != "IsEnabled")
            {
                keys.push_back(attribute);
            }
        }
    }
    return keys;
}

TypeId
FindKind(TypeId family, const std::string& name)
{
    std::vector<std::string> known;
    for (const auto& [kindName, kind] : GetKinds())
    {
        if (kind.type.IsChildOf(family))
        {
            if (Lower(kindName) == Lower(name))
            {
                return kind.type;
            }
            known.push_back(kindName);
        }
    }
    TypeId type;
    if (!TypeId::LookupByNameFailSafe(name, &type) || !type.IsChildOf(family) ||
        !type.HasConstructor())
    {
        Reject("unknown kind '", name, "': use one of ", Join(known));
    }
    return type;
}

/// @return where the kind ends: at the first colon that is not half of a "::"
size_t
FindKindEnd(const std::string& spec)
{
    size_t colon = spec.find(':');
    while (colon != std::string::npos && spec.compare(colon, 2, "::") == 0)
    {
        colon = spec.find(':', colon + 2);
    }
    return colon;
}

/// Splits at commas, but not inside a value in square brackets: that is a component of its own.
std::vector<std::string>
SplitSettings(const std::string& text)
{
    const std::vector<std::string> pieces = Split(text, ',');
    std::vector<std::string> settings;
    for (size_t i = 0; i < pieces.size(); ++i)
    {
        settings.push_back(pieces[i]);
        const std::string value = Trim(pieces[i].substr(pieces[i].find('=') + 1));
        const bool bracketed = !value.empty() && value.front() == '[';
        const size_t start = bracketed ? 1 : 0;
        const size_t colon = value.find(':');
        if (i + 1 == pieces.size() || value.find('=', colon) == std::string::npos ||
            GetKinds().count(Lower(Trim(value.substr(start, colon - start)))) == 0)
        {
            continue;
        }
        if (!bracketed)
        {
            Reject(
                "the keys after '",
                pieces[i],
                "' may belong to either component: put the inner one in square brackets, as in [",
                value,
                "]");
        }
        while (settings.back().back() != ']')
        {
            if (++i == pieces.size())
            {
                Reject("'", settings.back(), "' lacks its closing bracket");
            }
            settings.back() += "," + pieces[i];
        }
    }
    return settings;
}

void
SetKeys(ObjectFactory& factory, const std::string& kind, const std::string& settings)
{
    const auto keys = GetKeys(factory.GetTypeId());
    std::set<std::string> seen;
    for (const std::string& setting : SplitSettings(settings))
    {
        const size_t equals = setting.find('=');
        if (equals == std::string::npos)
        {
            Reject("'", setting, "' is not key=value: write ", kind, ":key=value,key=value");
        }
        const std::string name = Trim(setting.substr(0, equals));
        const auto key = std::find_if(keys.begin(), keys.end(), [&](const auto& attribute) {
            return Fold(attribute.name) == Fold(name);
        });
        if (key == keys.end())
        {
            std::vector<std::string> known;
            known.reserve(keys.size());
            for (const auto& attribute : keys)
            {
                known.push_back(ToKey(attribute.name));
            }
            Reject("unknown key '",
                   name,
                   "': ",
                   kind,
                   " takes ",
                   known.empty() ? "none" : Join(known));
        }
        if (!seen.insert(key->name).second)
        {
            Reject("key '", name, "' is given twice");
        }
        InContext(name, [&] {
            factory.Set(key->name, *ParseAttribute(Trim(setting.substr(equals + 1)), key->checker));
        });
    }
}

} // namespace

bool
RegisterComponent(TypeId type, const std::string& kind, const std::string& summary)
{
    GetKinds().emplace(kind, Kind{type, summary});
    return true;
}

ObjectFactory
ParseComponent(TypeId family, const std::string& spec)
{
    const size_t end = FindKindEnd(spec);
    const std::string kind = Trim(spec.substr(0, end));
    ObjectFactory factory;
    factory.SetTypeId(FindKind(family, kind));
    if (end != std::string::npos)
    {
        SetKeys(factory, kind, spec.substr(end + 1));
    }
    const Ptr<Object> trial = factory.Create();
    if (const auto* validated = dynamic_cast<const Validated*>(PeekPointer(trial)))
    {
        validated->Validate();
    }
    return factory;
}

std::vector<ComponentKind>
ListComponents(TypeId family)
{
    std::vector<ComponentKind> kinds;
    for (const auto& [name, kind] : GetKinds())
    {
        if (kind.type.IsChildOf(family))
        {
            kinds.push_back({name, kind.summary, kind.type, {}});
            for (const auto& attribute : GetKeys(kind.type))
            {
                kinds.back().keys.push_back({ToKey(attribute.name), attribute});
            }
        }
    }
    return kinds;
}

std::string
DescribeComponents(TypeId family)
{
    std::string text;
    for (const ComponentKind& kind : ListComponents(family))
    {
        const size_t width = kind.name.size();
        text +=
            "  " + kind.name + std::string(width < 16 ? 17 - width : 1, ' ') + kind.summary + "\n";
        std::vector<std::string> defaults;
        for (const auto& [name, attribute] : kind.keys)
        {
            const std::string value = FormatAttribute(*attribute.initialValue, attribute.checker);
            defaults.push_back(name + (value == "unset" || value.empty() ? "" : "=" + value));
        }
        if (!defaults.empty())
        {
            text += std::string(21, ' ') + Join(defaults) + "\n";
        }
    }
    return text;
}

} // namespace ns3::voip
