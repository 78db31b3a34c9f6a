// SPDX-License-Identifier: GPL-2.0-only

// Speaks a sound file over a lossy path, without FEC and with it, and writes what is heard.

#include "ns3/core-module.h"
#include "ns3/voip-fec-module.h"

#include <iostream>
#include <string>

using namespace ns3;

int
main(int argc, char* argv[])
{
    // From Debian's asterisk-core-sounds-en-wav.
    std::string path = "/usr/share/asterisk/sounds/en_US_f_Allison/demo-congrats.wav";
    std::string out = "speech";
    CommandLine cmd(__FILE__);
    cmd.AddValue("speech", "The sound file to speak", path);
    cmd.AddValue("out", "The folder for what is heard", out);
    cmd.Parse(argc, argv);

    const auto network = voip::CreateComponent<voip::Topology>("chain");
    network->Build(1);
    voip::LossHelper("gilbert:loss=10%,burst=1.5").Install(network->SelectLinks("1"));
    const auto [alice, bob] = network->GetEndpoints(0);

    voip::CallHelper calls;
    try
    {
        voip::SpeechHelper speech(path);
        for (const std::string fec : {"none", "rs"})
        {
            calls.SetFec(fec);
            calls.SetLabel(fec);
            speech.SetHeard(voip::Concat(out, "/heard-", fec, ".wav"));
            speech.SetLostAudio(voip::Concat(out, "/lost-", fec, ".wav"));
            speech.Install(calls.Install(alice, bob, Seconds(1), Seconds(20)));
        }
        Simulator::Run();
        std::cout << calls.GetMonitor().ToTable() << "\nThe sound is in " << out << "/\n";
    }
    catch (const voip::InputError& error)
    {
        // The speech and the libraries are optional, so a test run without them skips this.
        std::cerr << "No speech from " << path << ": " << error.what() << "\n";
        Simulator::Destroy();
        return argc > 1 ? 2 : 0;
    }
    Simulator::Destroy();
    return 0;
}
