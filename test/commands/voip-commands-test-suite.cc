// SPDX-License-Identifier: GPL-2.0-only

// The program's commands, and the text that they read and write.

#include "../voip-test.h"

#include "ns3/voip-commands.h"
#include "ns3/voip-record.h"
#include "ns3/voip-text.h"
#include "ns3/voip-units.h"

#include <cmath>
#include <cstdint>
#include <random>
#include <string>
#include <utility>
#include <vector>

namespace ns3::voip::tests::commands_suite
{

Suite g_suite("voip-commands");

std::string
Json(const std::string& line)
{
    const std::vector<std::string> words = Split(line, ' ');
    return RunCommand(words[0], {words.begin() + 1, words.end()}).json;
}

double
Field(const std::string& json, const std::string& name)
{
    return std::stod(json.substr(json.find('"' + name + "\": ")).substr(name.size() + 4));
}

VOIP_TEST(SameRunGivesTheSameBytes)
{
    const std::string line = "run --topology=dumbbell:cross=udp --calls=3 --duration=3s --talk=p59 "
                             "--loss=gilbert:loss=5%,burst=2 --fec=rs --RngRun=";
    const std::string first = Json(line + "5");
    const std::string other = Json(line + "6 --ns3::voip::ReedSolomonScheme::Data=3");
    NS_TEST_EXPECT_MSG_EQ(Json(line + "5"), first, "whatever ran in between");
    NS_TEST_EXPECT_MSG_NE(Field(other, "voice_sent"),
                          Field(first, "voice_sent"),
                          "another run has other luck");
}

VOIP_TEST(AttributeDefaultsApplyAndAreRecorded)
{
    const std::string json =
        Json("run --duration=1s --fec=rs --ns3::voip::ReedSolomonScheme::Parity=5");
    NS_TEST_EXPECT_MSG_EQ(Field(json, "packets_sent"), 100, "five for five");
    NS_TEST_EXPECT_MSG_NE(json.find("\"ns3::voip::ReedSolomonScheme::Parity\": \"5\""),
                          std::string::npos,
                          json);
}

VOIP_TEST(ScoreGivesTheStandardsValues)
{
    NS_TEST_EXPECT_MSG_EQ_TOL(Field(Json("score"), "r"), 93.206208, 1e-6, "defaults");
    NS_TEST_EXPECT_MSG_EQ_TOL(Field(Json("score --T=100 --TELR=45"), "r"), 70.724380, 1e-6, "echo");
    NS_TEST_EXPECT_MSG_EQ_TOL(
        Field(Json("score --delay=200ms --Ie=11 --Bpl=19 --loss=3% --burst-ratio=2 --A=5"), "r"),
        67.512035,
        1e-6,
        "everything");
}

VOIP_TEST(BadInputNamesOptionValueAndRemedy)
{
    const std::pair<const char*, const char*> table[] = {
        {"run --fec=rs:parity=-1",
         "--fec=rs:parity=-1: parity: '-1' is not a whole number from 0 to 254"},
        {"run --fec=rs:data=200,parity=56", "at most 255"},
        {"run --fec=rs:data=2.5", "whole number"},
        {"run --fec=rs:dta=2", "unknown key 'dta': rs takes data, parity"},
        {"run --fec=rs:data=2,data=3", "given twice"},
        {"run --fec=rs:5,2", "not key=value"},
        {"run --fec=ns3::Node", "unknown kind"},
        {"run --loss=120%", "from 0% to 100%"},
        {"run --loss=0.1", "no unit"},
        {"run --loss=random:loss=nan%", "not a percentage"},
        {"run --loss=gilbert:loss=80%,burst=2", "--loss=gilbert:loss=80%,burst=2: "},
        {"run --codec=g999", "unknown kind 'g999': use one of"},
        {"run --duration=60", "--duration=60: '60' has no unit"},
        {"run --duration=25h", "from 1ms to 86400s"},
        {"run --playout=fixed:buffer=100", "no unit"},
        {"run --playout=fixed:buffer=11s", "from 0ms to 10s"},
        {"run --playout=fixed:buffer=60ms,margin=1s", "give one of them"},
        {"run --topology=chain:rate=10", "no unit"},
        {"run --topology=chain:hops=100000", "whole number from 1 to"},
        {"run --calls=10001", "from 1 to 10000"},
        {"run --calls=0", "from 1 to 10000"},
        {"run --lossy-links=3", "--lossy-links=3: "},
        {"run --duplex=maybe", "neither true nor false"},
        {"run --loss 10%", "needs a value"},
        {"run --los=10%", "unknown option: run takes --topology"},
        {"run --fec=rs --fec=none", "given twice"},
        {"run stray", "not an option"},
        {"run --RngRun=-1", "whole number"},
        {"run --RngSeed=0", "from 1 to"},
        {"run --SchedulerType=ns3::Node", "not a subclass"},
        {"run --ns3::voip::Sendr::Tos=1", "no type 'ns3::voip::Sendr'"},
        {"run --ns3::voip::CallMeter::Window=5", "no unit"},
        {"score --burst-ratio=0", "above 0"},
        {"score --delay=-5ms", "negative"},
        {"score --loss=1% --Ppl=2", "same thing"},
        {"score --TELR=loud", "--TELR=loud: "},
        {"walk", "unknown command 'walk'"},
    };
    for (const auto& row : table)
    {
        VOIP_EXPECT_ERROR(Json(row.first), row.second);
    }
}

VOIP_TEST(MangledOptionsNeverAbort)
{
    std::mt19937 random(5);
    const std::string seeds[] = {"--fec=rs:data=5,parity=2",
                                 "--loss=gilbert:loss=10%,burst=2",
                                 "--codec=g729a:frames=3",
                                 "--playout=fixed:buffer=1.5e2ms",
                                 "--talk=p59:talk=1s"};
    const std::string alphabet = "0159-+.e=,:%ms ";
    int refused = 0;
    for (int trial = 0; trial < 400; ++trial)
    {
        std::string word = seeds[trial % 5];
        word.replace(2 + random() % (word.size() - 2),
                     random() % 3,
                     random() % 3,
                     alphabet[random() % alphabet.size()]);
        refused += ErrorOf([&] {
                       RunCommand("run", {"--topology=chain:hops=1", "--duration=50ms", word});
                   }).empty()
                       ? 0
                       : 1;
    }
    NS_TEST_EXPECT_MSG_GT(refused, 200, "most are refused");
    NS_TEST_EXPECT_MSG_LT(refused, 400, "and some still mean something");
}

VOIP_TEST(DryRunChecksAndWindowsAreListed)
{
    NS_TEST_EXPECT_MSG_NE(Json("run --duration=24h --dry-run").find("\"calls\": []"),
                          std::string::npos,
                          "nothing runs");
    VOIP_EXPECT_ERROR(Json("run --dry-run --lossy-links=9"), "--lossy-links=9");
    const std::string json = Json("run --duration=7s --windows");
    NS_TEST_EXPECT_MSG_EQ(Field(json.substr(json.rfind("start_s")), "voice_sent"),
                          100,
                          "the last window");
    const std::string detail = Json("run --duration=100ms --spurts --packet-log");
    NS_TEST_EXPECT_MSG_EQ(Field(detail.substr(detail.find("\"spurts\"")), "voice_sent"),
                          5,
                          "one talk-spurt");
    NS_TEST_EXPECT_MSG_EQ(Field(detail.substr(detail.rfind("\"kind\"")), "sent_s"),
                          0.08,
                          "the last packet");
}

VOIP_TEST(UnitsReadBack)
{
    NS_TEST_EXPECT_MSG_EQ(ParseTime("22.5 ms"), MicroSeconds(22500), "time");
    NS_TEST_EXPECT_MSG_EQ(ParseRate("1.5Mbit/s"), 1500000, "rate");
    std::mt19937 random(6);
    for (int trial = 0; trial < 1000; ++trial)
    {
        const uint32_t value = random() >> trial % 32;
        NS_TEST_ASSERT_MSG_EQ(ParseTime(FormatTime(NanoSeconds(value))), NanoSeconds(value), value);
        NS_TEST_ASSERT_MSG_EQ(ParseRate(FormatRate(value)), value, value);
        NS_TEST_ASSERT_MSG_EQ(ParseNumber(FormatNumber(value / 7.0)), value / 7.0, value);
    }
}

VOIP_TEST(UsersTextStaysText)
{
    const Record record =
        Record().Add("label", "=1+1,\"x\"\n").Add("n", -1).Add("x", 2.0).Add("nan", std::nan(""));
    NS_TEST_EXPECT_MSG_EQ(ToCsv({record}), "label,n,x,nan\n\"'=1+1,\"\"x\"\"\n\",-1,2.0,\n", "CSV");
    NS_TEST_EXPECT_MSG_EQ(record.ToJson(),
                          R"({"label": "=1+1,\"x\"\u000a", "n": -1, "x": 2.0, "nan": null})",
                          "JSON");
}

} // namespace ns3::voip::tests::commands_suite
