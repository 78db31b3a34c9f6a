// SPDX-License-Identifier: GPL-2.0-only

#include "../voip-test.h"

#include "ns3/voip-schedule.h"
#include "ns3/voip-text-trace.h"
#include "ns3/voip-units.h"

#include <cstdint>
#include <filesystem>
#include <fstream>
#include <ios>
#include <random>
#include <string>
#include <unistd.h>
#include <vector>

namespace ns3::voip::tests::text_inputs_suite
{

Suite g_suite("voip-text-inputs");

class ScratchFile
{
  public:
    explicit ScratchFile(const std::string& bytes)
    {
        std::ofstream(path, std::ios::binary) << bytes;
    }

    ~ScratchFile()
    {
        unlink(path.c_str());
    }

    const std::string path{std::filesystem::temp_directory_path() /
                           Concat("voip-text-inputs-", getpid())};
};

Trace
Read(const std::string& bytes, const TextTraceOptions& options = {})
{
    return ReadTextTrace(ScratchFile(bytes).path, options);
}

/// @return "sent:delay" in ms for each packet, with x for a loss and without absent send times
std::string
Show(const std::string& bytes, const TextTraceOptions& options = {})
{
    const Trace trace = Read(bytes, options);
    std::string text = trace.delays == Trace::RELATIVE ? "relative" : "";
    for (const Trace::Sample& sample : trace.samples)
    {
        text += text.empty() ? "" : " ";
        text += trace.timed ? Concat(static_cast<double>(sample.sent) / 1e6, ":") : "";
        text += sample.IsLost() ? "x" : Concat(static_cast<double>(sample.delay) / 1e6);
    }
    return text;
}

std::string
ShowSchedule(const std::string& bytes)
{
    std::string text;
    for (const Schedule::Phase& phase : ReadSchedule(ScratchFile(bytes).path).phases)
    {
        text += Concat(FormatTime(phase.start),
                       " ",
                       phase.loss,
                       " ",
                       phase.burstRatio,
                       " ",
                       phase.delay ? FormatTime(*phase.delay) : "-",
                       ";");
    }
    return text;
}

std::string
Replace(const std::string& text, char from, const std::string& to)
{
    std::string result;
    for (const char c : text)
    {
        result += c == from ? to : std::string(1, c);
    }
    return result;
}

std::string
Utf16(const std::string& text, bool bigEndian)
{
    std::string bytes;
    for (const char c : text)
    {
        bytes += bigEndian ? std::string{'\0', c} : std::string{c, '\0'};
    }
    return bytes;
}

/// @return @p text as other programs would save it
std::vector<std::string>
Resave(const std::string& text, bool isTable)
{
    std::vector<std::string> files{text,
                                   "\xEF\xBB\xBF" + text,
                                   "\xFF\xFE" + Utf16(Replace(text, '\n', "\r\n"), false),
                                   "\xFE\xFF" + Utf16(text, true),
                                   Utf16(text, false),
                                   Replace(text, '\n', "\r"),
                                   text.substr(0, text.size() - 1),
                                   "Loss and delay at the caf\xE9, run 2\n\n" + text,
                                   "# time, delay\n" + Replace(text, '\n', "\n\n# checked\n")};
    if (isTable)
    {
        const std::string quoted = "\"" + Replace(Replace(text, ',', "\",\""), '\n', "\"\n\"");
        files.insert(files.end(),
                     {"sep=;\n" + Replace(Replace(text, ',', ";"), '.', ",") + ";;\n",
                      Replace(text, ',', "\t"),
                      Replace(text, ',', " , "),
                      Replace(text, ',', "  "),
                      Replace(text, 's', "S"),
                      "# " + text,
                      Replace(quoted.substr(0, quoted.size() - 1), '.', ",")});
    }
    return files;
}

#define EXPECT_TEXT(actual, expected) NS_TEST_EXPECT_MSG_EQ(actual, std::string(expected), "")

constexpr const char* TABLE = "seq,sent_s,delay_ms\n1,0.00,30.5\n2,0.02,\n4,0.06,41\n5,0.08,-1\n";
constexpr const char* TABLE_READ = "0:30.5 20:x 40:x 60:41 80:x";
constexpr const char* SCHEDULE =
    "time_s,loss_pct,burst_ratio,delay_ms\n0,0,0,40\n10.5,5%,2.5,60\n20,100\n";
constexpr const char* PATTERN = "0010\n1 0,0\n";
constexpr const char* LINUX_PING =
    "PING h (192.0.2.1) 56(84) bytes of data.\n"
    "[1700000001.000100] no answer yet for icmp_seq=1\n"
    "[1700000001.040000] 64 bytes from 192.0.2.1: icmp_seq=2 ttl=57 time=40.0 ms\n"
    "[1700000001.050000] 64 bytes from 192.0.2.1: icmp_seq=2 ttl=57 time=50.0 ms (DUP!)\n"
    "[1700000002.010000] From 192.0.2.9 icmp_seq=3 Destination Host Unreachable\n"
    "[1700000004.000100] no answer yet for icmp_seq=4\n"
    "[1700000004.200000] 64 bytes from 192.0.2.1: icmp_seq=4 ttl=57 time=1200 ms\n\n"
    "--- h ping statistics ---\n"
    "6 packets transmitted, 2 received, +1 duplicates, +1 errors, 66.6667% packet loss, time "
    "5005ms\n";
constexpr const char* MAC_PING = "PING h (192.0.2.1): 56 data bytes\n"
                                 "Request timeout for icmp_seq 0\n"
                                 "64 bytes from 192.0.2.1: icmp_seq=1 ttl=57 time=12.500 ms\n"
                                 "3 packets transmitted, 1 packets received, 66.7% packet loss\n";
constexpr const char* WINDOWS_PING = "Pinging 192.0.2.1 with 32 bytes of data:\n"
                                     "Request timed out.\n"
                                     "Reply from 192.0.2.1: bytes=32 time=14ms TTL=57\n"
                                     "Reply from 192.0.2.9: Destination host unreachable.\n"
                                     "Reply from 192.0.2.1: bytes=32 time<1ms TTL=57\n\n"
                                     "Ping statistics for 192.0.2.1:\n"
                                     "    Packets: Sent = 4, Received = 3, Lost = 1 (25% loss),\n";

VOIP_TEST(HoweverSaved)
{
    for (const std::string& file : Resave(TABLE, true))
    {
        NS_TEST_EXPECT_MSG_EQ(Show(file), TABLE_READ, file);
    }
    for (const std::string& file : Resave(SCHEDULE, true))
    {
        NS_TEST_EXPECT_MSG_EQ(ShowSchedule(file),
                              "0ms 0 1 40ms;10.5s 0.05 2.5 60ms;20s 1 1 -;",
                              file);
    }
    for (const std::string& file : Resave(PATTERN, false))
    {
        NS_TEST_EXPECT_MSG_EQ(Show(file), "0 0 x 0 x 0 0", file);
    }
    for (const std::string& file : Resave(LINUX_PING, false))
    {
        NS_TEST_EXPECT_MSG_EQ(Show(file), "0:x 1000:20 2000:x 3000:600 4000:x 5000:x", file);
    }
}

VOIP_TEST(ColumnsAndUnits)
{
    for (const char* file :
         {"Arrival Time (ms),Note,Seq No,Send time [\xB5s]\n30,\"a,\nb\",7,0\n55,#2,8,20000\n",
          "seq,tx,rx\n7,0s,30 ms\n8,20ms,0.055s # late\n",
          "seq sent (s) rtt (ms)\n7 0 60\n8 2e-2 70 ms\n",
          "```\nseq;sent;delay\n-;[ms];s\n7;1 980;0,03\n8;2 000;0,035\n```\n",
          "#,time_s,latencyMs\n7,5,30\n8,5.02,35\n",
          ("seq,sent,arrival\n7,2025-02-28T23:59:59.99Z,2025-03-01 00:00:00.02\n"
           "8,2025-03-01T00:00:00.01Z,2025-03-01 00:00:00.045\n"),
          "seq,sent_ms,delay_ms\n7,\"1,980\",30\n8,\"2,000.0\",35\n",
          "seq;sent_s;delay_ms\n7;1,100;30\n8;1,120;35\n"})
    {
        NS_TEST_EXPECT_MSG_EQ(Show(file), "0:30 20:35", file);
    }
    EXPECT_TEXT(Show("7 0 x 30\n8 20 y 35\n", {"", "seq,sent,-,delay", "ms", ""}), "0:30 20:35");
    EXPECT_TEXT(Show("a,b\n7,30\n9,35\n", {"", "seq,delay_ms", "", "20ms"}), "0:30 20:x 40:35");
    EXPECT_TEXT(Show("delay_ms\n10\n11\n"), "10 11");
    EXPECT_TEXT(Show("seq,delay_ms,lost\n1,30,0\n2,0,1\n3,NaN,0\n"), "30 x x");
    EXPECT_TEXT(Show("seq,received,delay_ms\n1,1,30\n2,0,0\n"), "30 x");
    EXPECT_TEXT(Show("seq,lost\n0,0\n1,1\n"), "0 x");
    EXPECT_TEXT(Show("seq;delay_ms\n1;32.059\n2;-1\n"), "32.059 x");
    const Trace exact = Read("seq,sent_s,arrival_s\n1,1700000000.000000001,1700000000.030000003\n");
    NS_TEST_EXPECT_MSG_EQ(exact.samples[0].delay, 30000002, "Unix times keep their nanoseconds");
}

VOIP_TEST(OrderAndClocks)
{
    const std::string header = "seq,sent_ms,arrival_ms\n";
    EXPECT_TEXT(Show(header + "1,60,95\n65534,0,30\n0,40,99\n0,40,80\n"), "0:30 20:x 40:40 60:35");
    EXPECT_TEXT(Show("seq,delay_ms\n0,3\n65535,2\n2,5\n"), "2 3 x 5");
    EXPECT_TEXT(Show(header + "1,1000,5\n2,1020,35\n"), "relative 0:0 20:10");
    EXPECT_TEXT(Show(header + "1,0,-20\n2,20,0\n3,40,21\n"), "relative 0:0 20:0 40:1");
    EXPECT_TEXT(Show(header + "1,0,90010\n2,20,90020\n"), "relative 0:10 20:0");
    EXPECT_TEXT(Show(header + "1,,\n2,20,50\n3,40,0\n4,60,-1\n"), "0:x 20:30 40:x 60:x");
    EXPECT_TEXT(Show("seq,arrival_ms\n1,500\n3,545\n", {"", "", "", "20ms"}),
                "relative 0:0 20:x 40:5");
}

VOIP_TEST(NothingIsGuessed)
{
    VOIP_EXPECT_ERROR(Read("seq,delay\n\n1,30\n"), "line 3: '30' in column 'delay' has no unit");
    VOIP_EXPECT_ERROR(Read("seq,delays\n1,30\n"), "--trace-unit");
    VOIP_EXPECT_ERROR(Read("1,0,30\n2,20,35\n"), "--trace-columns");
    VOIP_EXPECT_ERROR(Read("seq,delay_ms,owd_ms\n1,2,3\n"), "line 1: both 'delay_ms' and 'owd_ms'");
    VOIP_EXPECT_ERROR(Read("seq,arrival_s\n1,2\n"), "--trace-interval");
    VOIP_EXPECT_ERROR(Read("seq,delay_ms\n1,30,5\n"), "line 2: the row has more cells");
    VOIP_EXPECT_ERROR(Read("seq\tdelay_ms\n1\t1,234\n"), "thousands separator");
    VOIP_EXPECT_ERROR(Read("seq;delay_ms\n1;980\n2;1.200\n"), "thousands separator");
    VOIP_EXPECT_ERROR(Read("delay_ms,seq\n#DIV/0!,1\n5,2\n"), "line 2: '#DIV/0!'");
    VOIP_EXPECT_ERROR(Read("seq delay_ms size\n1 30 160\n2 160\n"), "line 3: a cell is missing");
    VOIP_EXPECT_ERROR(Read("delay_ms\n30\n\n35\n"), "line 3: in a table of one column");
    VOIP_EXPECT_ERROR(Read("seq,delay_ms\n1,-30\n2,-31\n"), "no packet arrived");
    VOIP_EXPECT_ERROR(Read("seq,sent_s,delay_ms\n1,0,5\n1,9,5\n"), "one stream");
    VOIP_EXPECT_ERROR(Read("seq,sent_s,delay_ms\n1,0,5\n2,1,5\n3,2,5\n900,3,5\n"), "line 5");
    VOIP_EXPECT_ERROR(Read("OK\n1\n1\n0\n"), "1 may mean arrived");
    VOIP_EXPECT_ERROR(Read("0\n1\n0\n2\n"), "line 4: '2'");
    VOIP_EXPECT_ERROR(Read(TABLE, {"csv", "", "", ""}), "--trace-format");
    VOIP_EXPECT_ERROR(Read(TABLE, {"", "seq,snet,delay", "", ""}), "'snet'");
    VOIP_EXPECT_ERROR(Read(TABLE, {"", "", "", "20"}), "--trace-interval");
}

VOIP_TEST(Limits)
{
    VOIP_EXPECT_ERROR(Read("seq,delay_ms\n1,5\n9000000,5\n"), "line 3: the sequence number jumps");
    VOIP_EXPECT_ERROR(Read("seq,delay_ms\n1," + std::string(70000, '5')), "64 KiB");
    VOIP_EXPECT_ERROR(Read("seq,delay_s\n1,1e30\n"), "too large");
    VOIP_EXPECT_ERROR(Read(std::string(9, '\0')), "not text");
    VOIP_EXPECT_ERROR(Read(""), "empty");
    VOIP_EXPECT_ERROR(ReadTextTrace("no-such-file"), "no-such-file: cannot open");
}

VOIP_TEST(Ping)
{
    EXPECT_TEXT(Show(MAC_PING), "x 6.25 x");
    EXPECT_TEXT(Show(WINDOWS_PING, {"", "", "", "1s"}), "0:x 1000:7 2000:x 3000:0.5");
    EXPECT_TEXT(
        Show(
            "64 bytes from h: icmp_seq=65535 time=2,5 ms\n64 bytes from h: icmp_seq=1 time=4 ms\n"),
        "1.25 x 2");
    const std::string banner = "PING h (192.0.2.1) 56(84) bytes of data.\n";
    EXPECT_TEXT(Show(banner + "\x1B[31m3 packets transmitted,\x1B[0m 0 received\n"), "x x x");
    NS_TEST_EXPECT_MSG_NE(Read(MAC_PING).notes.at(0).find("half"), std::string::npos, "");
    VOIP_EXPECT_ERROR(Read(banner + "3 packets transmitted, 3 received, 0% packet loss\n"), "-q");
    VOIP_EXPECT_ERROR(Read(Concat(MAC_PING, MAC_PING)), "line 5: a second run");
}

VOIP_TEST(Patterns)
{
    EXPECT_TEXT(Show("lost\n0\n1\n1\n", {"", "", "", "10ms"}), "0:0 10:x 20:x");
    EXPECT_TEXT(Show("0.000e+00\n1.000e+00\n"), "0 x");
    EXPECT_TEXT(Show("\x21\x6B\x20\x6B\x21\x6B"), "0 x 0");
    EXPECT_TEXT(Show("\x6B\x20\x6B\x21\x6B\x21"), "x 0 0");
    EXPECT_TEXT(Show("\x20\x21\x21\x20"), "x 0 0 x");
    EXPECT_TEXT(Show("\x83", {"g192-bit", "", "", ""}), "x x 0 0 0 0 0 x");
    NS_TEST_EXPECT_MSG_EQ(Read(PATTERN).delays, Trace::UNKNOWN, "");
    VOIP_EXPECT_ERROR(Read("\x21\x6B\x20\x6B\x21"), "at byte 4");
}

VOIP_TEST(Schedules)
{
    EXPECT_TEXT(ShowSchedule("Loss,Start,Note\n2%,500ms,a\n0,1min,b\n"),
                "500ms 0.02 1 -;60s 0 1 -;");
    const std::string header = "time_s,loss_pct,burst_ratio\n";
    EXPECT_TEXT(ShowSchedule(header + "0,10,0.9\n"), "0ms 0.1 0.9 -;");
    VOIP_EXPECT_ERROR(ShowSchedule(header + "0,10,0.8\n"), "line 2: no chain has loss=10%");
    VOIP_EXPECT_ERROR(ShowSchedule(header + "5,1,1\n5,2,1\n"), "times must rise");
    VOIP_EXPECT_ERROR(ShowSchedule(header + "0,101,1\n"), "from 0 to 100");
    VOIP_EXPECT_ERROR(ShowSchedule(header), "no rows");
    VOIP_EXPECT_ERROR(ShowSchedule("time_s,loss\n0,0.05\n"), "fraction or a percentage");
    VOIP_EXPECT_ERROR(ShowSchedule("time_s,loss_pct,dealy_ms\n0,1,40\n"), "'dealy_ms'");
    VOIP_EXPECT_ERROR(ShowSchedule("0,1,1,40\n"), "no header");
}

std::string
Mutate(std::string bytes, std::mt19937& random)
{
    const std::vector<std::string> pieces{"\"",
                                          ",",
                                          ";",
                                          "\t",
                                          " ",
                                          "\n",
                                          "#",
                                          "-",
                                          ".",
                                          ":",
                                          "%",
                                          "0",
                                          "9",
                                          "e9",
                                          "e-400",
                                          "4000000000",
                                          "\xFF"};
    for (auto edits = 1 + random() % 3; edits > 0 && !bytes.empty(); --edits)
    {
        const size_t at = random() % bytes.size();
        switch (random() % 4)
        {
        case 0:
            bytes[at] = static_cast<char>(random());
            break;
        case 1:
            bytes.erase(at, random() % 8);
            break;
        case 2:
            bytes.insert(at, bytes.substr(random() % bytes.size(), 20));
            break;
        default:
            bytes.insert(at, pieces[random() % pieces.size()]);
        }
    }
    return bytes;
}

bool
IsSound(const Trace& trace)
{
    int64_t sent = 0;
    for (const Trace::Sample& sample : trace.samples)
    {
        if (sample.sent < sent)
        {
            return false;
        }
        sent = sample.sent;
    }
    return !trace.samples.empty() && trace.samples[0].sent == 0;
}

/// A damaged file gives a sound result or an InputError. Any other exception ends the run.
VOIP_TEST(Mutations)
{
    std::mt19937 random(5);
    const std::vector<std::string> seeds{
        TABLE,
        "\xFF\xFE" + Utf16(TABLE, false),
        "seq;sent;rx_ms\n65535;0:00:01,5;1530\n0;;\n2;0:00:02;2040\n",
        LINUX_PING,
        MAC_PING,
        WINDOWS_PING,
        PATTERN,
        "!k k!k!k!k k!k!k",
        "!!! !!  !!!!",
        SCHEDULE};
    for (const std::string& seed : seeds)
    {
        constexpr int RUNS = 200;
        int refused = 0;
        for (int i = 0; i < RUNS; ++i)
        {
            const std::string file = Mutate(seed, random);
            bool sound = true;
            const std::string error = ErrorOf([&] {
                sound = seed == SCHEDULE ? !ShowSchedule(file).empty() : IsSound(Read(file));
            });
            refused += error.empty() ? 0 : 1;
            NS_TEST_ASSERT_MSG_EQ(sound, true, file);
        }
        NS_TEST_EXPECT_MSG_EQ((refused > 0 && refused < RUNS), true, "both outcomes, for " << seed);
    }
}

} // namespace ns3::voip::tests::text_inputs_suite
