// SPDX-License-Identifier: GPL-2.0-only

#include "voip-foreign-text.h"

#include "ns3/voip-text.h"

#include <algorithm>
#include <string_view>
#include <utility>

namespace ns3::voip
{

std::string
NameTextFormat(TextFile& file)
{
    constexpr size_t ENOUGH = 4096;
    std::string head;
    for (const TextFile::Line& line : file.Preview())
    {
        if (head.size() < ENOUGH)
        {
            head += "\n" + Lower(Trim(line.text.substr(0, ENOUGH)));
        }
    }
    // The first that fits counts. A newline stands for the start of a line.
    const std::pair<std::string_view, const char*> marks[] = {
        {"<graphml", "a map in GraphML"},
        {"<gexf", "a map in GEXF"},
        {"xgmml", "a map in XGMML"},
        {"sndlib", "a map from SNDlib"},
        {"<pdml", "Wireshark's PDML"},
        {"<flowmonitor", "FlowMonitor's XML"},
        {"<html", "a web page"},
        {"<!doctype html", "a web page"},
        {"\n<?xml", "XML"},
        {"git-lfs.github.com", "a pointer of Git LFS in place of its file"},
        {"\ndigraph ", "a map in Graphviz's DOT"},
        {"\nstrict graph", "a map in Graphviz's DOT"},
        {"\ngraph {", "a map in Graphviz's DOT"},
        {" -- \"", "a map in Graphviz's DOT"},
        {"\ngraph [", "a map in GML"},
        {"\n*vertices", "a map for Pajek"},
        {"duplex-link", "a script for ns-2"},
        {"\ntopology: (", "a map from BRITE"},
        {"\ntraceroute to ", "the output of traceroute"},
        {"\ntracing route to ", "the output of tracert"},
        {"loss%   snt", "a report of mtr"},
        {"mtr_version", "a report of mtr"},
        {"[ id] interval", "the output of iperf"},
        {"owping statistics", "the output of owping"},
        {"twping statistics", "the output of twping"},
        {"success rate is ", "the output of Cisco's ping"},
        {"\nstarting nping", "the output of nping"},
        {"\npsping v", "the output of PsPing"},
        {" is alive", "the output of fping without -c or -C"},
        {"== rtp streams ==", "tshark's list of RTP streams"},
        {": udp, length ", "tcpdump's text"},
        {"mahimahi mm-link", "a log of Mahimahi's mm-link"},
        {"\n{\"", "JSON"},
        {"\n{\n", "JSON"},
        {"\n[{", "JSON"},
        {"\n[\n{", "JSON"},
    };
    for (const auto& [mark, name] : marks)
    {
        if (head.find(mark) != std::string::npos)
        {
            return name;
        }
    }
    return head.rfind("\ngraph ", 0) == 0 && head.find('{') != std::string::npos
               ? "a map in Graphviz's DOT"
               : "";
}

} // namespace ns3::voip
