// SPDX-License-Identifier: GPL-2.0-only

#include "scenario-link-fec.h"

#include "ns3/voip-input-error.h"
#include "ns3/voip-link-fec-helper.h"
#include "ns3/voip-link-fec-monitor.h"
#include "ns3/voip-text.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <string>

namespace ns3::voip
{

namespace
{

/// @param list as SelectLinks takes it, where "+" joins the links of a segment
void
InstallOnLinks(LinkFecHelper& helper, const Topology& topology, const std::string& list)
{
    const auto& links = topology.GetLinks();
    NetDeviceContainer single;
    for (std::string item : Split(list, ','))
    {
        const bool named = std::any_of(links.begin(), links.end(), [&](const auto& link) {
            return Lower(link.name) == Lower(item);
        });
        if (named || item.find('+') == std::string::npos)
        {
            single.Add(topology.SelectLinks(item));
            continue;
        }
        std::replace(item.begin(), item.end(), '+', ',');
        helper.InstallSegment(topology.SelectLinks(item));
    }
    helper.Install(single);
    if (helper.GetDirections().empty())
    {
        Reject("no link is named: give link numbers from 0, names or all");
    }
}

void
NoteLinkFec(const Scenario& scenario, const LinkFecSender& sender)
{
    TimeValue timeout;
    sender.GetAttribute("Timeout", timeout);
    scenario.note(Concat("Links code IP packets of up to ",
                         sender.GetLongestPacket(),
                         " bytes. wire_kbps leaves their parity out, and a packet that they "
                         "restore counts as received, not as lost or recovered."));
    scenario.note("Each link or segment restores a packet up to " + FormatTime(timeout.Get()) +
                  " late, plus its parity's time in the queue. The playout is not told: an "
                  "adaptive one learns it as jitter, and a fixed one needs that much buffer.");
    if (scenario.schedule || scenario.trace)
    {
        scenario.note("A schedule or trace treats each call, and the links' parity, as a flow of "
                      "its own. For bursts that hit a link's whole block, use --loss.");
    }
}

} // namespace

std::shared_ptr<const ResultSection>
InstallLinkFec(const Scenario& scenario, Ptr<Topology> topology)
{
    const std::string links = "--fec-links=" + scenario.fecLinks;
    if (Lower(scenario.linkFec) == "none")
    {
        // A sweep may set the links once, and have "none" among its codes.
        if (scenario.fecLinks != Scenario().fecLinks && scenario.note)
        {
            scenario.note(links + " has no effect without --link-fec.");
        }
        return nullptr;
    }
    auto helper = InContext("--link-fec=" + scenario.linkFec, [&] {
        if (!topology->IsRouted())
        {
            Reject("the direct topology has no link that calls share: use --topology=chain");
        }
        return LinkFecHelper(scenario.linkFec);
    });
    InContext("--link-fec with " + links,
              [&] { InstallOnLinks(helper, *topology, scenario.fecLinks); });
    if (scenario.note)
    {
        NoteLinkFec(scenario, *helper.GetDirections().front().sender);
    }
    if (scenario.linkFecInstalled)
    {
        scenario.linkFecInstalled(helper);
    }
    return std::make_shared<LinkFecMonitor>(helper);
}

} // namespace ns3::voip
