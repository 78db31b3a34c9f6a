// SPDX-License-Identifier: GPL-2.0-only

#include "voip-link-fec-helper.h"

#include "ns3/channel.h"
#include "ns3/node.h"
#include "ns3/point-to-point-net-device.h"
#include "ns3/string.h"
#include "ns3/traffic-control-layer.h"
#include "ns3/uinteger.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-peer-device.h"
#include "ns3/voip-text.h"
#include "ns3/voip-units.h"

#include <algorithm>
#include <map>
#include <set>

namespace ns3::voip
{

namespace
{

/// @return one device of each link of @p devices
std::vector<Ptr<NetDevice>>
GetCodableLinks(const NetDeviceContainer& devices)
{
    std::vector<Ptr<NetDevice>> links;
    std::set<Ptr<Channel>> seen;
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        const Ptr<NetDevice> device = devices.Get(i);
        const Ptr<Channel> channel = device->GetChannel();
        if (!DynamicCast<PointToPointNetDevice>(device) || !channel || channel->GetNDevices() != 2)
        {
            Reject("FEC on a link needs a point-to-point link with both its ends, not a ",
                   device->GetInstanceTypeId().GetName());
        }
        for (const auto& end : {device, GetPeerDevice(device)})
        {
            if (!end->GetNode()->GetObject<TrafficControlLayer>())
            {
                Reject("FEC on a link needs an IP stack on node ", end->GetNode()->GetId());
            }
        }
        if (device->GetObject<LinkFecReceiver>())
        {
            Reject("the link from node ",
                   device->GetNode()->GetId(),
                   " to node ",
                   GetPeerDevice(device)->GetNode()->GetId(),
                   " has FEC already: a link can be in only one segment");
        }
        if (seen.insert(channel).second)
        {
            links.push_back(device);
        }
    }
    return links;
}

/// @return whether @p key is one of the link's, and not the scheme's
bool
SetLinkKey(ObjectFactory& factory, const std::string& key, const std::string& value)
{
    if (key == "timeout")
    {
        const Time most = Seconds(LinkFecSender::MAX_TIMEOUT_SECONDS);
        factory.Set("Timeout", TimeValue(ParseTime(value, Time(0), most)));
    }
    else if (key == "max-size")
    {
        factory.Set("MaxSize", UintegerValue(ParseCount(value, 1, UINT16_MAX)));
    }
    else if (key == "short")
    {
        if (Lower(value) != "full" && Lower(value) != "scaled")
        {
            Reject("'", value, "' is unknown: use full or scaled");
        }
        factory.Set("Short", StringValue(Lower(value)));
    }
    else if (key == "blocks" || key == "window")
    {
        Reject("that is for a call's own FEC, and a link does not take it");
    }
    else
    {
        return false;
    }
    return true;
}

} // namespace

Record
LinkFecHelper::Direction::ToRecord() const
{
    const LinkFecSender::Counts& sent = sender->GetCounts();
    const LinkFecReceiver::Counts& received = receiver->GetCounts();
    return Record()
        .Add("from_node", fromNode)
        .Add("to_node", toNode)
        .Add("links", links)
        .Add("packets", sent.packets)
        .Add("bytes", sent.bytes)
        .Add("uncoded", sent.uncoded)
        .Add("blocks", sent.blocks)
        .Add("timeouts", sent.timeouts)
        .Add("longest_block_ms", ToMs(sent.longestBlock))
        .Add("parity_sent", sent.parityPackets)
        .Add("parity_bytes", sent.parityBytes)
        .Add("overhead_pct",
             100 * static_cast<double>(sent.parityBytes) / static_cast<double>(sent.bytes))
        .Add("parity_received", received.parityPackets)
        .Add("malformed", received.malformed)
        .Add("restored", received.restored)
        .Add("duplicates", received.duplicates);
}

LinkFecHelper::LinkFecHelper(const std::string& spec)
{
    m_senders.SetTypeId(LinkFecSender::GetTypeId());
    // The keys follow the last colon, since a TypeId's name has colons too.
    const size_t equals = spec.find('=');
    const size_t colon = equals == std::string::npos ? equals : spec.rfind(':', equals);
    std::vector<std::string> kept;
    std::set<std::string> taken;
    if (colon != std::string::npos)
    {
        for (const std::string& item : Split(spec.substr(colon + 1), ','))
        {
            const std::vector<std::string> parts = Split(item, '=');
            const std::string key = parts.size() == 2 ? Lower(parts[0]) : "";
            if (key.empty() ||
                !InContext(key, [&] { return SetLinkKey(m_senders, key, parts[1]); }))
            {
                kept.push_back(item);
            }
            else if (!taken.insert(key).second)
            {
                Reject(key, " is given twice");
            }
        }
    }
    try
    {
        m_scheme = CreateComponent<BlockScheme>(spec.substr(0, colon) +
                                                (kept.empty() ? "" : ":" + Join(kept, ",")));
    }
    catch (const InputError& error)
    {
        Reject(error.what(), " (a link takes a block code, and also timeout, short and max-size)");
    }
    const LinkCode checked(m_scheme);
}

void
LinkFecHelper::Install(const NetDeviceContainer& devices)
{
    for (const auto& device : GetCodableLinks(devices))
    {
        InstallSegment(NetDeviceContainer(device));
    }
}

void
LinkFecHelper::InstallSegment(const NetDeviceContainer& devices)
{
    const std::vector<Ptr<NetDevice>> links = GetCodableLinks(devices);
    std::map<uint32_t, std::vector<Ptr<NetDevice>>> byNode;
    for (const auto& device : links)
    {
        for (const auto& end : {device, GetPeerDevice(device)})
        {
            byNode[end->GetNode()->GetId()].push_back(end);
        }
    }
    const auto first = std::find_if(byNode.begin(), byNode.end(), [](const auto& node) {
        return node.second.size() == 1;
    });
    std::vector<Ptr<NetDevice>> path;
    std::vector<Ptr<NetDevice>> back;
    for (Ptr<NetDevice> next = first == byNode.end() ? nullptr : first->second[0]; next;)
    {
        path.push_back(next);
        back.insert(back.begin(), GetPeerDevice(next));
        const auto& onward = byNode[back.front()->GetNode()->GetId()];
        next = onward.size() == 2 ? onward[onward[0] == back.front() ? 1 : 0] : nullptr;
    }
    if (path.empty() || path.size() != links.size())
    {
        Reject("the links of a segment must be in a row, with no gap, branch or loop");
    }
    InstallPath(path);
    InstallPath(back);
}

void
LinkFecHelper::InstallPath(const std::vector<Ptr<NetDevice>>& path)
{
    const auto sender = m_senders.Create<LinkFecSender>();
    sender->Attach(m_scheme, path);
    path.front()->AggregateObject(sender);
    for (size_t i = 0; i < path.size(); ++i)
    {
        const Ptr<NetDevice> end = GetPeerDevice(path[i]);
        const auto receiver = CreateObject<LinkFecReceiver>();
        end->AggregateObject(receiver);
        if (i + 1 < path.size())
        {
            receiver->Relay(end, path[i + 1]);
            continue;
        }
        receiver->Attach(m_scheme, end);
        m_directions.push_back({path.front()->GetNode()->GetId(),
                                end->GetNode()->GetId(),
                                static_cast<uint32_t>(path.size()),
                                sender,
                                receiver});
    }
}

} // namespace ns3::voip
