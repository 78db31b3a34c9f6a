// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_TEST_REPORTS_H
#define VOIP_TEST_REPORTS_H

#include "ns3/voip-reception-report.h"

#include <cstdint>
#include <random>

namespace ns3::voip::tests
{

/// Makes the detailed reports of a call with 20 ms packets.
struct Reports
{
    /// @param delayMs gives each packet's delay from its number in this report
    template <typename Delay>
    ReceptionReport Next(int packets, Delay delayMs)
    {
        ReceptionReport report;
        for (int i = 0; i < packets; ++i, nowMs += 20)
        {
            report.packets.push_back({Seconds(nowMs / 1000), Seconds(delayMs(i) / 1000)});
        }
        report.time = Seconds(nowMs / 1000);
        report.network.packets = report.packets.size();
        report.returnDelay = Seconds(returnMs / 1000);
        return report;
    }

    /// @return from 0 to @p most, alike with every standard library
    double Draw(double most = 1)
    {
        return most * static_cast<double>(random()) / 4294967296.0;
    }

    double nowMs{0};
    double returnMs{0};
    std::mt19937 random{1};
};

} // namespace ns3::voip::tests

#endif // VOIP_TEST_REPORTS_H
