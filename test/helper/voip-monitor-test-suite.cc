// SPDX-License-Identifier: GPL-2.0-only

#include "../voip-test-wire.h"
#include "../voip-test.h"

#include "ns3/voip-hop-monitor.h"

#include <fstream>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace ns3::voip::tests::monitor_suite
{

Suite g_suite("voip-monitor");

/// A user's own section.
class Prices : public ResultSection
{
  public:
    Record GetColumns(const CallResult& call) const override
    {
        return Record().Add("cents", 2 * call.voiceSent);
    }

    Record ToRecord() const override
    {
        return Record().Add("currency", "EUR");
    }

    std::string ToTable() const override
    {
        return "2 cents a packet\n";
    }

    std::map<std::string, std::vector<Record>> GetFiles() const override
    {
        return {{"prices", {ToRecord()}}};
    }
};

std::string
Read(const std::string& path)
{
    return Concat(std::ifstream(path).rdbuf());
}

VOIP_TEST(ASectionIsInEveryFormOfOutput)
{
    CallHelper helper;
    Wire wire(helper, Seconds(1), Wire::Clean());
    Monitor monitor = helper.GetMonitor();
    monitor.AddSection(std::make_shared<Prices>());
    VOIP_EXPECT_ERROR(monitor.AddSection(nullptr), "null");
    NS_TEST_EXPECT_MSG_EQ(HopMonitor(monitor).GetMonitor().GetSections().size(), 2U, "");
    Simulator::Run();

    const std::string folder = CreateTempDirFilename("results");
    monitor.WriteCsv(folder);
    for (const auto& [text, end] : std::map<std::string, std::string>{
             {monitor.ToJson(), R"("cents": 100}], "currency": "EUR"})"},
             {monitor.ToTable(), "\n\n2 cents a packet\n"},
             {Read(folder + "/calls.csv"), ",100\n"},
             {Read(folder + "/prices.csv"), "currency\nEUR\n"}})
    {
        NS_TEST_EXPECT_MSG_EQ(text.substr(text.size() - end.size()), end, "");
    }
}

} // namespace ns3::voip::tests::monitor_suite
