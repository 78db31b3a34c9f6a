// SPDX-License-Identifier: GPL-2.0-only

// How long the simulator runs on after a call of 10 s that loses some packets.

#include "ns3/simulator.h"
#include "ns3/voip-scenario.h"
#include "ns3/voip-topology.h"

#include <iostream>
#include <vector>

using namespace ns3;
using namespace ns3::voip;

int
main()
{
    std::vector<Record> rows;
    for (const char* topology : {
             "direct", "chain", "dumbbell:cross=udp",
#if defined(VOIP_HAVE_WIFI) && defined(VOIP_HAVE_OLSR) && defined(VOIP_HAVE_AODV)
                 "wifi", "wifi:routing=aodv", "wlan",
#endif
#ifdef VOIP_HAVE_LTE
                 "lte",
#endif
         })
    {
        Scenario scenario;
        scenario.topology = topology;
        scenario.duration = Seconds(10);
        scenario.loss = "2%";
        Time end;
        scenario.progress = [&end](double done) {
            if (done == 0)
            {
                Simulator::ScheduleDestroy([&end] { end = Simulator::Now(); });
            }
        };
        const Time start = scenario.Run().GetResults()[0].windows[0].start;
        const double after = (end - start - scenario.duration).GetSeconds();
        rows.push_back(Record().Add("topology", topology).Add("after_the_call_s", after));
    }
    std::cout << ToTable(rows);
    return 0;
}
