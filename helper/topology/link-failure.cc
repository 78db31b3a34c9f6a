// SPDX-License-Identifier: GPL-2.0-only

#include "link-failure.h"

#include "static-network.h"

#include "ns3/simulator.h"
#include "ns3/voip-impairment-helper.h"
#include "ns3/voip-impairment.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-text.h"
#include "ns3/voip-units.h"

#include <set>

namespace ns3::voip
{

namespace
{

/// Not an interface that is set down: ns-3 then forgets its routes and its IPv6 addresses.
class LinkOutage : public Impairment
{
  public:
    LinkOutage(const Time& start, const Time& end)
        : m_start(start),
          m_end(end)
    {
    }

    bool Apply(Transit& transit) override
    {
        return transit.start < m_start || transit.start >= m_end;
    }

    bool IsOutage() const override
    {
        return true;
    }

  private:
    Time m_start;
    Time m_end;
};

void
AvoidLinks(const std::shared_ptr<StaticNetwork>& network, const std::set<size_t>& links)
{
    network->Avoid(links);
}

} // namespace

LinkFailure::Outcome
LinkFailure::Schedule(const std::vector<Topology::Link>& links,
                      const std::shared_ptr<StaticNetwork>& network) const
{
    ImpairmentHelper helper;
    helper.Add([this] { return CreateObject<LinkOutage>(start, end.value_or(Time::Max())); });
    helper.Install(devices);

    const std::set<Ptr<NetDevice>> failing(devices.Begin(), devices.End());
    std::set<size_t> down;
    std::vector<std::string> names;
    for (size_t i = 0; i < links.size(); ++i)
    {
        if (failing.count(links[i].devices.Get(0)) > 0)
        {
            down.insert(i);
            names.push_back(links[i].name);
        }
    }
    std::string note =
        Concat(names.size() == 1 ? "Link " + names[0] + " is" : Concat(names.size(), " links are"),
               " down from ",
               FormatTime(start),
               end ? " to " + FormatTime(*end) : " on",
               ".");

    const StaticNetwork::Impact impact = network->Assess(down);
    const bool reroutes = impact.moves && (!end || *end > start + detection);
    if (reroutes)
    {
        const auto change = [&](const Time& at, const std::set<size_t>& avoided) {
            Simulator::Schedule(Max(at - Simulator::Now(), Time(0)), &AvoidLinks, network, avoided);
            return FormatTime(at);
        };
        note += " Routes change at " + change(start + detection, down);
        note += end ? ", and back at " + change(*end + detection, {}) + "." : ".";
    }
    else if (impact.moves)
    {
        note += " That ends before it is detected, so the routes stay.";
    }
    if (impact.cuts)
    {
        note += " Some traffic has no way round, and is lost for all that time.";
    }
    else if (!impact.moves)
    {
        note += " No call takes that way.";
    }
    return {reroutes, note};
}

} // namespace ns3::voip
