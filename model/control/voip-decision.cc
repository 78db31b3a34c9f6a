// SPDX-License-Identifier: GPL-2.0-only

#include "voip-decision.h"

#include "ns3/voip-units.h"

namespace ns3::voip
{

Record
Decision::ToRecord() const
{
    return Record()
        .Add("call", call)
        .Add("time_s", ToMs(time) / 1000)
        .Add("fec", fec)
        .Add("codec", codec)
        .Add("changed", changed)
        .Add("reason", reason);
}

} // namespace ns3::voip
