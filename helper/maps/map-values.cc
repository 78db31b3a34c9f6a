// SPDX-License-Identifier: GPL-2.0-only

#include "map-values.h"

#include <map>
#include <utility>

namespace ns3::voip
{

namespace
{

const std::map<std::string, double>&
GetRateScales()
{
    static const auto SCALES = [] {
        std::map<std::string, double> scales;
        for (const auto& [prefix, scale] :
             {std::pair("", 1.0), {"k", 1e3}, {"m", 1e6}, {"g", 1e9}, {"t", 1e12}})
        {
            for (const char* unit : {"bps", "b/s", "bs", "bit/s", "bits", "bit"})
            {
                scales[std::string(prefix) + unit] = scale;
            }
        }
        return scales;
    }();
    return SCALES;
}

} // namespace

ColumnKinds
GetLinkKinds()
{
    ColumnKinds kinds{
        {"delay",
         {"delay", "latency", "onewaydelay", "linkdelay", "propagationdelay", "propdelay", "owd"}},
        {"loss", {"loss", "packetloss", "linkloss", "lossprob", "lossprobability", "plr"}},
        {"rate ", {"rate", "datarate", "bitrate", "bandwidth", "bw", "capacity", "speed"}}};
    for (const auto& [unit, scale] : GetRateScales())
    {
        if (unit.back() != 's')
        {
            continue; // In "Mbit/s", the s after "Mbit" would pass for seconds.
        }
        for (const std::string& word : kinds["rate "])
        {
            kinds["rate " + unit].push_back(word + unit);
        }
        kinds["rate " + unit].push_back("linkspeed" + unit);
    }
    kinds["rate bps"].emplace_back("linkspeedraw"); // The Topology Zoo's
    return kinds;
}

std::optional<std::string>
GetRateUnit(const TableColumn& column)
{
    return column.kind.rfind("rate ", 0) == 0 ? std::optional(column.kind.substr(5)) : std::nullopt;
}

std::optional<double>
FindRateScale(const std::string& unit, const std::string& written)
{
    const auto found = GetRateScales().find(unit);
    const bool bytes =
        written.find("Bps") != std::string::npos || written.find("B/s") != std::string::npos;
    return found == GetRateScales().end() || bytes ? std::nullopt : std::optional(found->second);
}

} // namespace ns3::voip
