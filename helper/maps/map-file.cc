// SPDX-License-Identifier: GPL-2.0-only

// Tells a map's format, and hands it to its reader.

#include "map-readers.h"
#include "map-values.h"

#include "ns3/voip-decimal.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-text.h"

#include <string>
#include <utility>

namespace ns3::voip
{

namespace
{

/// A title may stand above it.
bool
StartsAsXml(TextFile& file)
{
    bool first = true;
    for (const TextFile::Line& line : file.Preview())
    {
        const std::string text = Lower(Trim(line.text.substr(0, 200)));
        if (!line.comment && (std::exchange(first, false)
                                  ? text.rfind('<', 0) == 0
                                  : text.rfind("<?xml", 0) == 0 || text.rfind("<graphml", 0) == 0))
        {
            return true;
        }
    }
    return false;
}

NetworkMap::Format
DetectMapFormat(TextFile& file)
{
    if (StartsAsXml(file))
    {
        return NetworkMap::GRAPHML;
    }
    if (IsGml(file))
    {
        return NetworkMap::GML;
    }
    if (IsBrite(file))
    {
        return NetworkMap::BRITE;
    }
    return IsEdgeList(file) ? NetworkMap::EDGES : NetworkMap::AUTO;
}

void
CheckMapUnits(const NetworkMap::Units& units)
{
    if (!units.delay.empty() && FindTimeUnit(Lower(units.delay)).empty())
    {
        Reject("delay-unit is ", Excerpt(units.delay), ": give s, ms, us or ns");
    }
    if (!units.rate.empty() && !FindRateScale(Lower(units.rate), units.rate))
    {
        Reject("rate-unit is ", Excerpt(units.rate), ": give bps, kbps, Mbps or Gbps");
    }
    if (!units.loss.empty() && units.loss != "%" && Lower(units.loss) != "fraction")
    {
        Reject("loss-unit is ", Excerpt(units.loss), ": give % or fraction");
    }
}

} // namespace

NetworkMap
NetworkMap::Read(const std::string& path, Format format)
{
    return ReadWithUnits(path, format, {});
}

NetworkMap
NetworkMap::ReadWithUnits(const std::string& path, Format format, const Units& units)
{
    CheckMapUnits(units);
    TextFile file(path);
    file.SetLimit(MAX_BYTES);
    if (file.Preview().empty())
    {
        Reject("the file is empty");
    }
    NetworkMap map;
    format = format == AUTO ? DetectMapFormat(file) : format;
    if (format == GRAPHML || format == GML || format == EDGES)
    {
        (format == EDGES ? ReadEdgeList
                         : (format == GML ? ReadGml : ReadGraphMl))(file, units, map);
    }
    else
    {
        format == BRITE ? ReadBrite(file, map) : ReadRouterMap(file, format, map);
        if (!(units.delay + units.rate + units.loss).empty())
        {
            Reject("delay-unit, rate-unit and loss-unit are for GraphML, GML and edge lists");
        }
    }
    if (const std::string note = file.GetEncodingNote(); !note.empty())
    {
        map.notes.push_back(note);
    }
    map.NoteSpellings();
    map.SimplifyEdges();
    map.SeparateNames();
    if (map.edges.empty())
    {
        Reject("the map has no link between two nodes");
    }
    return map;
}

} // namespace ns3::voip
