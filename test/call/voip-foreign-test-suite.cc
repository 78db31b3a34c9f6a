// SPDX-License-Identifier: GPL-2.0-only

// What other stacks send and the module's sender does not. test_gstreamer.py has the real streams.

#include "../voip-test-wire.h"
#include "../voip-test.h"

#include "ns3/pointer.h"
#include "ns3/voip-receiver-feedback.h"
#include "ns3/voip-red-unpacker.h"
#include "ns3/voip-ulpfec-format.h"

#include <cstddef>
#include <cstdint>
#include <set>
#include <string>
#include <vector>

namespace ns3::voip::tests::foreign_suite
{

Suite g_suite("voip-foreign");

constexpr uint32_t TICKS = 160;
constexpr uint16_t FIRST = 65533;

/// Sends a packet at each of @p times, in packet times, with a copy of the one @p distance before.
/// @return the numbers that the copies of @p lost packets get, as "packet>number"
std::string
NumberCopies(const std::vector<double>& times, size_t distance, const std::set<size_t>& lost)
{
    RedUnpacker unpacker;
    Repairer repairer({8, 4}, 0);
    std::string numbers;
    for (size_t i = distance; i < times.size(); ++i)
    {
        const Bytes voice{static_cast<uint8_t>(i)};
        const Bytes copy{static_cast<uint8_t>(i - distance)};
        const auto offset = static_cast<uint16_t>((times[i] - times[i - distance]) * TICKS);
        Bytes payload;
        WriteRed({{0, offset, copy}, {0, 0, voice}}, payload);
        Bytes packet;
        WriteRtp({times[i] - times[i - 1] > 1,
                  RedBlock::PAYLOAD_TYPE,
                  static_cast<uint16_t>(FIRST + i),
                  static_cast<uint32_t>(times[i] * TICKS) - 3 * TICKS,
                  0},
                 payload,
                 packet);
        Restored restored;
        if (lost.count(i) == 0 && unpacker.Unpack(*ParseRtp(packet)))
        {
            unpacker.Restore(TICKS, repairer, restored);
        }
        for (const Bytes& bytes : restored)
        {
            const auto number = static_cast<uint16_t>(Read16(&bytes[2]) - FIRST);
            if (lost.count(bytes.back()) != 0 || number != bytes.back())
            {
                numbers += Concat(+bytes.back(), ">", number, " ");
            }
        }
    }
    return numbers;
}

VOIP_TEST(ACopyFromBeforeAPauseKeepsItsNumber)
{
    const std::vector<double> times{0, 1, 2, 3, 4, 5, 8, 9, 10, 11};
    NS_TEST_EXPECT_MSG_EQ(NumberCopies(times, 1, {5}), "5>5 ", "");
    NS_TEST_EXPECT_MSG_EQ(NumberCopies(times, 1, {2, 3}), "3>3 ", "5 is not taken for 3");
    NS_TEST_EXPECT_MSG_EQ(NumberCopies(times, 1, {2, 3, 4, 5}), "5>5 ", "the marker tells");
    NS_TEST_EXPECT_MSG_EQ(NumberCopies(times, 2, {4, 5}), "4>4 5>5 ", "");
    NS_TEST_EXPECT_MSG_EQ(NumberCopies(times, 2, {5, 6}), "5>5 6>6 ", "the marker is lost");
    NS_TEST_EXPECT_MSG_EQ(NumberCopies({0, 1, 2, 3, 5.5, 6.5}, 1, {3}), "3>3 ", "any pause");
    NS_TEST_EXPECT_MSG_EQ(NumberCopies({0, 1, 2, 6, 10, 11}, 1, {3}), "", "a pause on each side");
}

Ptr<Receiver>
MakeSharingReceiver()
{
    const auto receiver = CreateObject<Receiver>();
    receiver->SetAttribute("Port", UintegerValue(0));
    receiver->SetAttribute("Playout",
                           PointerValue(CreateComponent<PlayoutPolicy>("fixed:buffer=100ms")));
    receiver->ExpectSharedSequence();
    CreateObject<Node>()->AddApplication(receiver);
    return receiver;
}

void
Keep(std::vector<Bytes>* played, const VoiceFrame& frame)
{
    WriteRtp(frame.header, frame.payload, played->emplace_back());
}

VOIP_TEST(ParityMayBeNumberedAmongTheVoice)
{
    const Ptr<Receiver> receiver = MakeSharingReceiver();
    std::vector<Bytes> played;
    receiver->TraceConnectWithoutContext("Played", MakeBoundCallback(&Keep, &played));
    std::vector<Bytes> sent;
    RtpFields header{false, 0, FIRST, 0, GetSsrc(0, PacketKind::VOICE)};
    const auto send = [&](uint8_t payloadType, const Bytes& payload, bool lost) {
        header.payloadType = payloadType;
        Bytes packet;
        WriteRtp(header, payload, packet);
        ++header.sequence;
        if (!lost)
        {
            const Time now = MilliSeconds(1 + header.timestamp / 8);
            Simulator::Schedule(now, &Receiver::Receive, receiver, ToPacket(packet));
        }
        return packet;
    };
    for (uint8_t block = 0; block < 6; ++block)
    {
        UlpFec fec;
        fec.base = header.sequence;
        fec.mask = 3;
        for (uint8_t i = 0; i < 2; ++i)
        {
            header.timestamp += block == 4 && i == 0 ? 1000 : TICKS;
            sent.push_back(send(0, Bytes(TICKS, 2 * block + i), block % 3 == i));
            fec.Toggle(sent.back());
        }
        send(UlpFec::PAYLOAD_TYPE, fec.Serialize(), block == 2);
    }
    Simulator::Run();
    NS_TEST_EXPECT_MSG_EQ(played.size(), 12, "");
    NS_TEST_EXPECT_MSG_EQ((played == sent), true, "");
}

VOIP_TEST(ASharedSequenceIsNotReportedOn)
{
    const Ptr<Receiver> receiver = MakeSharingReceiver();
    receiver->SetAttribute("Feedback", PointerValue(CreateObject<ReceiverFeedback>()));
    VOIP_EXPECT_ERROR(receiver->Initialize(), "cannot have Feedback");
}

} // namespace ns3::voip::tests::foreign_suite
