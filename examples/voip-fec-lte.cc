// SPDX-License-Identifier: GPL-2.0-only

// A protected call to a phone at the edge of a narrow LTE cell, where no packet fits in one
// transport block. The RLC cuts each into pieces and joins them again. The wired link before it
// loses packets, and the receiver restores them, byte for byte, from those that came in pieces.

#include "ns3/command-line.h"
#include "ns3/config.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/lte-helper.h"
#include "ns3/point-to-point-epc-helper.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/voip-call-helper.h"
#include "ns3/voip-loss-helper.h"

#include <algorithm>
#include <cstdint>
#include <iostream>
#include <map>
#include <string>
#include <utility>

using namespace ns3;

namespace
{

/// The units that one layer of the base station hands down.
struct Layer
{
    void Add(uint16_t phone, uint8_t channel, uint32_t bytes)
    {
        ++units;
        smallest = std::min(smallest, bytes);
        largest = std::max(largest, bytes);
    }

    uint32_t units{0};
    uint32_t smallest{UINT32_MAX};
    uint32_t largest{0};
};

/// Compares what the receiver restores with what was sent.
struct Comparison
{
    void Sent(Ptr<const Packet> packet)
    {
        const Ptr<Packet> copy = packet->Copy();
        voip::RtpHeader header;
        copy->RemoveHeader(header);
        voip::Bytes& payload = sent[{header.ssrc, header.sequence}];
        payload.resize(copy->GetSize());
        copy->CopyData(payload.data(), copy->GetSize());
    }

    void Restored(const voip::VoiceFrame& frame)
    {
        ++restored;
        exact += frame.payload == sent[{frame.header.ssrc, frame.header.sequence}] ? 1 : 0;
    }

    std::map<std::pair<uint32_t, uint16_t>, voip::Bytes> sent;
    uint32_t restored{0};
    uint32_t exact{0};
};

void
WatchLayer(const std::string& name, Layer* layer)
{
    // A phone that is out of reach has no bearer.
    Config::ConnectWithoutContextFailSafe(
        "/NodeList/*/DeviceList/*/LteEnbRrc/UeMap/*/DataRadioBearerMap/*/" + name + "/TxPDU",
        MakeCallback(&Layer::Add, layer));
}

Ptr<Node>
CreateNodeAt(double metres)
{
    const auto node = CreateObject<Node>();
    const auto place = CreateObject<ConstantPositionMobilityModel>();
    place->SetPosition(Vector(metres, 0, 0));
    node->AggregateObject(place);
    return node;
}

void
SetGateway(Ptr<Node> node, Ipv4Address gateway)
{
    Ipv4StaticRoutingHelper()
        .GetStaticRouting(node->GetObject<Ipv4>())
        ->SetDefaultRoute(gateway, 1);
}

} // namespace

int
main(int argc, char* argv[])
{
    double distance = 900;
    Config::SetDefault("ns3::LteEnbPhy::TxPower", DoubleValue(0));
    CommandLine cmd(__FILE__);
    cmd.AddValue("distance", "From the base station to the phone, in metres", distance);
    cmd.Parse(argc, argv);

    // One weak cell of 1.4 MHz, and its core network.
    const auto lte = CreateObject<LteHelper>();
    const auto core = CreateObject<PointToPointEpcHelper>();
    lte->SetEpcHelper(core);
    lte->SetEnbDeviceAttribute("DlBandwidth", UintegerValue(6));
    lte->SetEnbDeviceAttribute("UlBandwidth", UintegerValue(6));
    const Ptr<Node> phone = CreateNodeAt(distance);
    const NetDeviceContainer station = lte->InstallEnbDevice(CreateNodeAt(0));
    const NetDeviceContainer radio = lte->InstallUeDevice(phone);
    InternetStackHelper().Install(phone);
    core->AssignUeIpv4Address(radio);
    SetGateway(phone, core->GetUeDefaultGatewayAddress());
    lte->Attach(radio, station.Get(0));

    // The caller, on a lossy link to the core's gateway.
    const auto caller = CreateObject<Node>();
    InternetStackHelper().Install(caller);
    PointToPointHelper link;
    link.SetDeviceAttribute("DataRate", StringValue("100Mbps"));
    link.SetChannelAttribute("Delay", StringValue("10ms"));
    const NetDeviceContainer wire = link.Install(core->GetPgwNode(), caller);
    SetGateway(caller, Ipv4AddressHelper("10.1.1.0", "255.255.255.0").Assign(wire).GetAddress(0));
    voip::LossHelper loss("random:loss=8%");
    loss.Install(wire);
    loss.AssignStreams(0);

    // The bearer exists only once the phone has attached.
    const Time start = MilliSeconds(200);
    const Time duration = Seconds(2);
    Layer pdcp;
    Layer rlc;
    Simulator::Schedule(start, &WatchLayer, "LtePdcp", &pdcp);
    Simulator::Schedule(start, &WatchLayer, "LteRlc", &rlc);

    voip::CallHelper calls;
    calls.SetFec("rs:data=5,parity=2");
    const voip::Call call = calls.Install(caller, phone, start, duration);
    Comparison bytes;
    call.TraceConnect("Tx", MakeCallback(&Comparison::Sent, &bytes));
    call.TraceConnect("Repaired", MakeCallback(&Comparison::Restored, &bytes));

    // LTE's subframes never end.
    Simulator::Stop(start + duration + MilliSeconds(300));
    Simulator::Run();

    const voip::CallResult result = call.GetResult();
    std::cout << calls.GetMonitor().ToTable() << "\n";
    Simulator::Destroy();
    if (result.packetsReceived == 0)
    {
        std::cerr << "No packet reached the phone.\n";
        return 1;
    }
    std::cout << "The RLC took " << pdcp.units << " packets of at least " << pdcp.smallest
              << " bytes, and sent " << rlc.units << " pieces of at most " << rlc.largest << ".\n"
              << result.packetsReceived << " packets arrived whole. From them " << bytes.restored
              << " more were restored, " << bytes.exact << " equal to those sent.\n";
    const bool segmented = rlc.largest < pdcp.smallest;
    const bool decoded =
        result.packetsDiscarded == 0 && result.voiceRecovered > 0 && bytes.exact == bytes.restored;
    if (!segmented || !decoded)
    {
        std::cerr << (segmented ? "The call did not decode.\n" : "Not every packet was cut up.\n");
        return 1;
    }
    return 0;
}
