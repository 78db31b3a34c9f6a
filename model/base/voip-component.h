// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-base

#ifndef VOIP_COMPONENT_H
#define VOIP_COMPONENT_H

// Components written as "kind:key=value,...". A key is an attribute: BadLoss is "bad-loss".
// A value that is a component with keys of its own stands in square brackets.

#include "ns3/object-factory.h"
#include "ns3/object.h"

#include <string>
#include <vector>

namespace ns3::voip
{

/// @ingroup voip-base
/// For a component whose attributes can each be in range and still not fit together.
class Validated
{
  public:
    virtual ~Validated() = default;

    /// @throws InputError if the attributes do not fit together
    virtual void Validate() const
    {
    }
};

/// Gives @p type the short name @p kind. Without one, a component goes by its TypeId's name.
/// @return true, so that the call can initialise a static
bool RegisterComponent(TypeId type, const std::string& kind, const std::string& summary);

/// @return a factory for @p spec, whose kind must derive from @p family
/// @throws InputError for an unknown kind or key, a bad value, or a failed Validate()
ObjectFactory ParseComponent(TypeId family, const std::string& spec);

/// @return a new object for @p spec; see ParseComponent
template <typename Family>
Ptr<Family>
CreateComponent(const std::string& spec)
{
    return ParseComponent(Family::GetTypeId(), spec).template Create<Family>();
}

/// @ingroup voip-base
/// A component that has a short name.
struct ComponentKind
{
    struct Key
    {
        std::string name; ///< As a spec writes it
        TypeId::AttributeInformation attribute;
    };

    std::string name;
    std::string summary;
    TypeId type;
    std::vector<Key> keys; ///< The type's own first, and then those of its parents
};

/// @return the kinds of @p family, in the order of their names
std::vector<ComponentKind> ListComponents(TypeId family);

/// @return the kinds of @p family with their keys and defaults, as text for --help
std::string DescribeComponents(TypeId family);

/// Registers the TypeId of @p type, and its short name.
#define VOIP_REGISTER_COMPONENT(type, kind, summary)                                               \
    static const bool g_registered##type =                                                         \
        ::ns3::voip::RegisterComponent(type::GetTypeId(), kind, summary);                          \
    NS_OBJECT_ENSURE_REGISTERED(type)

} // namespace ns3::voip

#endif // VOIP_COMPONENT_H
