// SPDX-License-Identifier: GPL-2.0-only

#include "random-variable-text.h"

#include "ns3/random-variable-stream.h"
#include "ns3/voip-component.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-text.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <set>
#include <vector>

namespace ns3::voip
{

namespace
{

/// A draw takes time in proportion to such a count.
constexpr uint64_t MAX_COUNT = 10000;

/// ns-3 gives these attributes no range, and trusts them when it draws.
void
CheckSetting(const std::string& type, const std::string& key, const std::string& value)
{
    const std::set<std::string> positive{"alpha", "beta", "lambda", "scale", "shape"};
    if (key == "bound")
    {
        Reject("ns-3 redraws until it is within Bound, which may be never: use limit instead");
    }
    if (key == "stream" || key == "increment")
    {
        Reject("it cannot be set in text: leave it out");
    }
    if (key == "k" || key == "n" || key == "trials")
    {
        ParseCount(value, 1, MAX_COUNT);
    }
    const double least = type == "ns3::ZetaRandomVariable" ? 1 : 0;
    if (positive.count(key) > 0 && ParseNumber(value) <= least)
    {
        Reject("'", value, "' is not a number above ", least);
    }
    if ((key == "variance" || key == "sigma") && ParseNumber(value) < 0)
    {
        Reject("'", value, "' is negative: give 0 or more");
    }
}

/// Refuses the variables whose defaults, or whose values taken together, ns-3 cannot draw from.
void
CheckDraws(const ObjectFactory& factory)
{
    const auto trial = factory.Create<RandomVariableStream>();
    if (DynamicCast<EmpiricalRandomVariable>(trial) ||
        DynamicCast<DeterministicRandomVariable>(trial))
    {
        Reject("text cannot give ",
               factory.GetTypeId().GetName(),
               " its values: use a trace, or derive from ns3::voip::Jitter");
    }
    trial->SetStream(0);
    for (int i = 0; i < 16; ++i)
    {
        if (std::isnan(trial->GetValue()))
        {
            Reject(factory.GetTypeId().GetName(), " gives no number with these attributes");
        }
    }
}

} // namespace

ObjectFactory
ParseRandomVariable(const std::string& text)
{
    const size_t open = text.find('[');
    const std::string name = Trim(text.substr(0, open));
    TypeId type;
    if (!TypeId::LookupByNameFailSafe(name, &type) ||
        !type.IsChildOf(RandomVariableStream::GetTypeId()) || !type.HasConstructor())
    {
        Reject("'", name, "' is not an ns-3 random variable, such as ns3::GammaRandomVariable");
    }
    std::vector<std::string> settings;
    if (open != std::string::npos)
    {
        if (text.find_first_of("[],", open + 1) != text.size() - 1 || text.back() != ']')
        {
            Reject("'", text, "' is not written as ", name, "[Name=value|Name=value]");
        }
        const std::string inner = Trim(text.substr(open + 1, text.size() - open - 2));
        settings = inner.empty() ? settings : Split(inner, '|');
    }
    for (const std::string& setting : settings)
    {
        const auto parts = Split(setting, '=');
        if (parts.size() != 2 || parts[0].find_first_of("-_") != std::string::npos)
        {
            Reject("'", setting, "' is not Name=value");
        }
        InContext(parts[0], [&] { CheckSetting(name, Lower(parts[0]), parts[1]); });
    }
    const ObjectFactory factory =
        ParseComponent(RandomVariableStream::GetTypeId(),
                       settings.empty() ? name : name + ":" + Join(settings, ","));
    CheckDraws(factory);
    return factory;
}

} // namespace ns3::voip
