// SPDX-License-Identifier: GPL-2.0-only

#include "command.h"
#include "voip-scenario.h"
#include "voip-topology.h"

#include "ns3/error-model.h"
#include "ns3/voip-impairment.h"
#include "ns3/voip-units.h"
#include "ns3/voip-version.h"

namespace ns3::voip
{

namespace
{

std::string
Describe()
{
    return "Examples:\n"
           "  voip-fec run --loss=gilbert:loss=3%,burst=2 --fec=rs:data=5,parity=2\n"
           "  voip-fec run --topology=dumbbell:cross=tcp --calls=10 --codec=g729a --talk=p59\n"
           "  voip-fec run --loss=10% --lossy-links=1 --duration=10min --RngRun=7 --json\n"
           "\nA component is written kind:key=value,... and values carry units (20ms, 10%, "
           "64kbps).\n"
           "\n--topology\n" +
           DescribeComponents(Topology::GetTypeId()) + "\n--codec\n" +
           DescribeComponents(Codec::GetTypeId()) + "\n--talk\n" +
           DescribeComponents(TalkModel::GetTypeId()) + "\n--fec\n" +
           DescribeComponents(FecScheme::GetTypeId()) +
           "\n--loss (or none, or just a percentage)\n" +
           DescribeComponents(ErrorModel::GetTypeId()) +
           "\n--jitter (or none; join several with ;)\n" +
           DescribeComponents(Impairment::GetTypeId()) + "\n--playout\n" +
           DescribeComponents(PlayoutPolicy::GetTypeId());
}

Scenario
MakeScenario(const Arguments& arguments)
{
    Scenario scenario;
    scenario.topology = arguments.Get("topology");
    scenario.calls = static_cast<uint32_t>(arguments.Parse("calls", [](const std::string& text) {
        return ParseCount(text, 1, Scenario::MAX_CALLS);
    }));
    scenario.duration = arguments.Parse("duration", [](const std::string& text) {
        return ParseTime(text, MilliSeconds(1), Hours(Scenario::MAX_HOURS));
    });
    scenario.duplex = arguments.IsOn("duplex");
    scenario.ipv6 = arguments.IsOn("ipv6");
    scenario.codec = arguments.Get("codec");
    scenario.talk = arguments.Get("talk");
    scenario.fec = arguments.Get("fec");
    scenario.loss = arguments.Get("loss");
    scenario.jitter = arguments.Get("jitter");
    scenario.lossyLinks = arguments.Get("lossy-links");
    scenario.playout = arguments.Get("playout");
    scenario.scoring = GetScoring(arguments);
    scenario.pcap = arguments.Get("pcap");
    scenario.progress = arguments.progress;
    return scenario;
}

Report
Execute(const Arguments& arguments)
{
    const Scenario scenario = MakeScenario(arguments);
    Record json;
    json.Add("schema", RESULT_SCHEMA).Add("version", VERSION).Add("config", arguments.GetConfig());
    const bool windows = arguments.IsOn("windows");
    if (arguments.IsOn("dry-run"))
    {
        scenario.Check();
        return {"The options are valid.\n", json.Add("calls", std::vector<Record>()).ToJson()};
    }
    if (arguments.Has("out"))
    {
        // Before the run, so that a long one is not lost for want of a place to write it.
        arguments.Parse("out", PrepareFolder);
    }
    const Monitor monitor = scenario.Run();
    Report report{monitor.ToTable(), ""};
    json.Add("calls", monitor.ToRecords());
    if (windows)
    {
        std::vector<Record> all;
        std::vector<Record> brief;
        for (const CallResult& call : monitor.GetResults())
        {
            for (const WindowResult& window : call.windows)
            {
                all.push_back(window.ToRecord());
                brief.push_back(all.back().Select({"call",
                                                   "start_s",
                                                   "network_loss_pct",
                                                   "residual_loss_pct",
                                                   "burst_ratio",
                                                   "mouth_to_ear_ms",
                                                   "r",
                                                   "mos",
                                                   "apu_state"}));
            }
        }
        json.Add("windows", all);
        report.text += "\n" + ToTable(brief);
    }
    report.json = json.ToJson();
    if (arguments.Has("out"))
    {
        monitor.WriteCsv(arguments.Get("out"));
        WriteTextFile(arguments.Get("out") + "/run.json", report.json + "\n");
    }
    return report;
}

} // namespace

Command
MakeRunCommand()
{
    const Scenario initial;
    std::vector<Option> options{
        {"topology", "The network", initial.topology},
        {"calls",
         Concat("One-way calls, at most ", Scenario::MAX_CALLS),
         Concat(initial.calls),
         Option::COUNT},
        {"duration",
         Concat("Length of each call, at most ", Scenario::MAX_HOURS, "h"),
         FormatTime(initial.duration)},
        {"duplex", "Add the way back to each call", "false", Option::FLAG},
        {"ipv6", "Use IPv6 instead of IPv4", "false", Option::FLAG},
        {"codec", "The codec and its packet time", initial.codec},
        {"talk", "When there is speech", initial.talk},
        {"fec", "The protection scheme", initial.fec},
        {"loss", "Loss on each lossy link, in each direction", initial.loss},
        {"jitter", "Delay added on each lossy link, in each direction", initial.jitter},
        {"lossy-links",
         "Links that have --loss and --jitter: numbers from 0, or names",
         initial.lossyLinks},
        {"playout", "The playout buffer", initial.playout},
        {"pcap", "Capture at the calls' ends, to PREFIX-NODE-DEVICE.pcap", "", Option::OUTPUT},
        {"out", "Folder for calls.csv, windows.csv and run.json", "", Option::OUTPUT},
        {"windows", "Print each window's results too", "", Option::SWITCH},
        {"dry-run", "Check the options, and simulate nothing", "", Option::SWITCH},
    };
    AddScoringOptions(options, {"Ppl", "BurstR", "Ta"}); // A simulated call measures these.
    return {"run", "Simulate calls and score them.", options, Describe, Execute};
}

} // namespace ns3::voip
