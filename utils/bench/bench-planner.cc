// SPDX-License-Identifier: GPL-2.0-only

// CPU time of a 3-hop call under the planner, against the same call without feedback.

#include "measure.h"

#include "ns3/voip-record.h"
#include "ns3/voip-scenario.h"

#include <iostream>
#include <vector>

using namespace ns3;
using namespace ns3::voip;

int
main()
{
    struct Case
    {
        const char* codec;
        const char* loss;
        const char* maxRate;
        const char* fec; ///< What the planner mostly sends there, so that the traffic is alike
    };

    std::vector<Record> rows;
    for (const Case& row : {Case{"g711", "none", "150kbps", "none"},
                            Case{"g711", "random:loss=2%", "150kbps", "red:depth=1"},
                            Case{"amr", "random:loss=2%", "45kbps", "red:depth=1"}})
    {
        Scenario fixed;
        fixed.topology = "chain:hops=3";
        fixed.duration = Seconds(60);
        fixed.codec = row.codec;
        fixed.loss = row.loss;
        fixed.fec = row.fec;
        Scenario planned = fixed;
        planned.control = "planner";
        planned.maxRate = row.maxRate;
        const auto times = bench::MeasureCpu({[&] { fixed.Run(); }, [&] { planned.Run(); }}, 5);
        rows.push_back(Record()
                           .Add("codec", row.codec)
                           .Add("loss", row.loss)
                           .Add("fixed_ms", 1000 * times[0])
                           .Add("planner_ratio", times[1] / times[0])
                           .Add("target", 1.1));
    }
    std::cout << ToTable(rows);
}
