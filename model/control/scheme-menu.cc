// SPDX-License-Identifier: GPL-2.0-only

#include "scheme-menu.h"

#include "ns3/voip-input-error.h"
#include "ns3/voip-red-format.h"
#include "ns3/voip-repair-header.h"
#include "ns3/voip-rlc-header.h"
#include "ns3/voip-rtp-header.h"
#include "ns3/voip-source-symbol.h"

#include <algorithm>

namespace ns3::voip
{

namespace
{

constexpr uint32_t SYMBOL_HEADER = SYMBOL_PREFIX + RtpHeader::SIZE;
constexpr uint32_t RS_HEADER = RepairHeader::SIZE + SYMBOL_HEADER;
constexpr uint32_t ULPFEC_HEADER = 14; ///< With the short mask

void
AddCopySchemes(std::vector<MenuScheme>& menu)
{
    for (uint32_t depth = 1; depth <= 4; ++depth)
    {
        for (uint32_t spacing = 1; spacing <= 4 && depth * spacing <= 9; ++spacing)
        {
            const std::string apart = spacing > 1 ? Concat(",interleave=", spacing) : "";
            menu.push_back({Concat("red:depth=", depth, apart),
                            depth * spacing,
                            1.0 * depth,
                            RedBlock::HEADER_SIZE,
                            std::nullopt,
                            spacing});
        }
    }
}

void
AddInBandSchemes(std::vector<MenuScheme>& menu)
{
    for (const int percent : {5, 10, 20})
    {
        menu.push_back({Concat("opus:loss=", percent, "%"), 1, 0, 0, std::nullopt, 1, true});
    }
}

void
AddBlockSchemes(std::vector<MenuScheme>& menu)
{
    for (const uint32_t data : {1, 2, 3, 4, 5, 6, 8})
    {
        for (uint32_t parity = 1; parity <= 4; ++parity)
        {
            const std::string block = parity == 1 ? Concat("xor:data=", data)
                                                  : Concat("rs:data=", data, ",parity=", parity);
            const double copies = static_cast<double>(parity) / data;
            const uint32_t header = parity == 1 ? ULPFEC_HEADER : RS_HEADER;
            menu.push_back({block, data - 1, copies, header, ParityCode{data, parity, data}, 0});
            if (parity < data && data <= 5)
            {
                menu.push_back({block + ",placement=inside",
                                data + (parity - 1) * data / parity,
                                copies,
                                header + uint32_t{RedBlock::HEADER_SIZE},
                                std::nullopt,
                                0});
            }
        }
    }
}

void
AddSlidingSchemes(std::vector<MenuScheme>& menu)
{
    struct Shape
    {
        uint32_t data;
        uint32_t parity;
        std::vector<uint32_t> windows;
    };

    for (const Shape& shape : {Shape{1, 1, {2, 3, 4, 5, 6, 8}},
                               Shape{1, 2, {2, 3, 4, 5, 6}},
                               Shape{1, 3, {2, 3, 4}},
                               Shape{2, 1, {3, 4, 6, 8, 10}},
                               Shape{2, 3, {4, 6}},
                               Shape{3, 1, {6, 9}},
                               Shape{3, 2, {6, 9}},
                               Shape{4, 1, {8}}})
    {
        for (const uint32_t window : shape.windows)
        {
            menu.push_back(
                {Concat("rlc:data=", shape.data, ",parity=", shape.parity, ",window=", window),
                 window - 1,
                 static_cast<double>(shape.parity) / shape.data,
                 RlcHeader::SIZE + SYMBOL_HEADER,
                 ParityCode{shape.data, shape.parity, window},
                 0});
        }
    }
}

} // namespace

double
MenuScheme::GetLeastBytes(double payload, double overhead) const
{
    const double headers = overhead + RtpHeader::SIZE;
    return headers + payload + copies * (payload + copyHeader + (code ? headers : 0));
}

const std::vector<MenuScheme>&
GetSchemeMenu()
{
    static const std::vector<MenuScheme> menu = [] {
        std::vector<MenuScheme> all{{"none", 0, 0, 0, std::nullopt, 0}};
        AddCopySchemes(all);
        AddInBandSchemes(all);
        AddBlockSchemes(all);
        AddSlidingSchemes(all);
        std::stable_sort(all.begin(), all.end(), [](const MenuScheme& a, const MenuScheme& b) {
            return a.wait < b.wait;
        });
        return all;
    }();
    return menu;
}

} // namespace ns3::voip
