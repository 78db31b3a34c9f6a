// SPDX-License-Identifier: GPL-2.0-only

// Speech through whole calls, against the codec alone. test/python/audio/test_speech.py has the
// input formats, real speech and the program's errors.

#include "../voip-test.h"

#include "ns3/voip-audio-codec.h"
#include "ns3/voip-scenario.h"
#include "ns3/voip-speech-helper.h"
#include "ns3/voip-topology.h"
#include "ns3/voip-wav-writer.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <ios>
#include <memory>
#include <set>
#include <string>
#include <utility>
#include <vector>

namespace ns3::voip::tests::speech_suite
{

Suite g_suite("voip-speech");

#if defined(VOIP_HAVE_SNDFILE) && defined(VOIP_HAVE_SPANDSP)

using Samples = std::vector<int16_t>;

constexpr size_t PACKET = 160;

/// A buzz whose pitch glides, so that no two packets are alike.
Samples
MakeVoice(size_t count, uint32_t rate = 8000)
{
    Samples samples(count);
    for (size_t i = 0; i < count; ++i)
    {
        const double time = static_cast<double>(i) / rate;
        const double phase = 2 * M_PI * (130 + 30 * time) * time;
        samples[i] = static_cast<int16_t>(6000 * std::sin(phase) + 3000 * std::sin(3 * phase) +
                                          1500 * std::sin(7 * phase));
    }
    return samples;
}

Samples
ReadWav(const std::string& path)
{
    constexpr int HEADER = 44;
    Samples samples((std::filesystem::file_size(path) - HEADER) / 2);
    std::ifstream(path, std::ios::binary)
        .seekg(HEADER)
        .read(reinterpret_cast<char*>(samples.data()),
              static_cast<std::streamsize>(2 * samples.size()));
    return samples;
}

void
WriteWav(const std::string& path, const Samples& samples, uint32_t rate = 8000)
{
    WavWriter writer(path, rate);
    writer.Write(samples.data(), samples.size());
    writer.Close();
}

CodecInfo
GetInfo(const std::string& codec)
{
    return CreateComponent<Codec>(codec)->GetInfo();
}

/// The codec alone, a packet at a time.
struct Bare
{
    explicit Bare(const std::string& codec)
        : info(GetInfo(codec)),
          rate(AudioCodec::Find(info)->GetSampleRate(info)),
          size(info.GetPacketTime().GetMicroSeconds() * rate / 1000000),
          encoder(AudioCodec::Find(info)->CreateEncoder(info)),
          decoder(AudioCodec::Find(info)->CreateDecoder(info))
    {
    }

    Bytes Encode(const Samples& speech, size_t packet) const
    {
        Bytes payload(info.payloadBytes);
        encoder->Encode(&speech[packet * size], payload.data());
        return payload;
    }

    Samples Pass(const Samples& speech, const std::set<size_t>& lost = {}) const
    {
        Samples out(speech.size());
        for (size_t i = 0; i < speech.size() / size; ++i)
        {
            const Bytes payload = Encode(speech, i);
            lost.count(i) ? decoder->Conceal(&out[i * size])
                          : decoder->Decode(payload, &out[i * size]);
        }
        return out;
    }

    CodecInfo info;
    uint32_t rate;
    size_t size;
    std::unique_ptr<AudioEncoder> encoder;
    std::unique_ptr<AudioDecoder> decoder;
};

/// A call of 10 ms delay that loses the packets named, counted as they go on the wire.
struct Rig
{
    explicit Rig(std::string place)
        : folder(std::move(place))
    {
        calls.SetPlayout("fixed");
    }

    void Install(const Samples& speech, uint32_t rate = 8000)
    {
        WriteWav(folder + "/in.wav", speech, rate);
        const auto network = CreateComponent<Topology>("direct");
        network->Build(1);
        const auto [from, to] = network->GetEndpoints(0);
        const Time duration = MicroSeconds(speech.size() * 1000000 / rate);
        call = network->InstallCall(calls, from, to, start, duration);
        call.sender->SetTransport([this, count = size_t{0}](Ptr<Packet> packet) mutable {
            if (lost.count(count++) == 0)
            {
                Simulator::Schedule(MilliSeconds(10), &Receiver::Receive, call.receiver, packet);
            }
        });
        SpeechHelper helper(folder + "/in.wav");
        helper.SetVad(vad);
        helper.SetConcealment(conceal);
        helper.SetHeard(folder + "/heard.wav");
        helper.SetLostAudio(folder + "/lost.wav");
        helper.SetSpoken(folder + "/spoken.wav");
        helper.Install(call);
    }

    /// @return what is heard
    Samples Run()
    {
        Simulator::Run();
        Simulator::Destroy();
        return ReadWav(folder + "/heard.wav");
    }

    Samples Run(const Samples& speech, uint32_t rate = 8000)
    {
        Install(speech, rate);
        return Run();
    }

    std::string folder;
    CallHelper calls;
    Call call;
    std::set<size_t> lost;
    Time start{Seconds(1)};
    bool vad{false};
    std::string conceal{"codec"};
};

Samples
Cut(const Samples& samples, size_t firstPacket, size_t packets = 1)
{
    return {&samples[firstPacket * PACKET], samples.data() + (firstPacket + packets) * PACKET};
}

void
Paste(Samples& samples, size_t packet, const Samples& part)
{
    std::copy(part.begin(), part.end(), &samples[packet * PACKET]);
}

VOIP_TEST(EveryCodecIsHeardAsItDecodes)
{
    for (const std::string codec : {
             "g711",
             "g711:ptime=30ms",
             "g722",
             "g726",
             "gsm-fr",
#ifdef VOIP_HAVE_BCG729
             "g729a",
#endif
#ifdef VOIP_HAVE_AMRNB
             "amr:mode=4.75",
             "amr:mode=12.2,frames=2",
#endif
#ifdef VOIP_HAVE_OPUS
             "opus",
#endif
         })
    {
        const Bare bare(codec);
        const Samples speech = MakeVoice(30 * bare.size, bare.rate);
        const Samples expected = bare.Pass(speech);
        for (const bool repaired : {false, true})
        {
            Rig rig(CreateTempDirFilename("codecs"));
            rig.calls.SetCodec(codec);
            if (repaired)
            {
                rig.calls.SetFec("rs:data=5,parity=2");
                rig.lost = {0, 8, 9, 15, 19, 39}; // 19 is a repair packet.
            }
            NS_TEST_EXPECT_MSG_EQ((rig.Run(speech, bare.rate) == expected),
                                  true,
                                  codec << repaired);
            NS_TEST_EXPECT_MSG_EQ(rig.call.GetResult().voiceRecovered, (repaired ? 5 : 0), codec);
            const Samples lost = ReadWav(rig.folder + "/lost.wav");
            NS_TEST_EXPECT_MSG_EQ((lost == Samples(speech.size())), true, codec);
        }
    }
}

VOIP_TEST(LossesAreConcealedInPlace)
{
    const Samples speech = MakeVoice(60 * PACKET);
    const Samples whole = Bare("g711").Pass(speech);
    const std::set<size_t> lost{0, 1, 20, 21, 59};
    Samples silence = whole;
    Samples lostAudio(speech.size());
    for (const size_t packet : lost)
    {
        Paste(silence, packet, Samples(PACKET));
        Paste(lostAudio, packet, Cut(speech, packet));
    }
    Samples repeat = silence;
    Paste(repeat, 20, Cut(whole, 19));
    Paste(repeat, 59, Cut(whole, 58));
    for (size_t i = 21 * PACKET; i < 22 * PACKET; ++i)
    {
        repeat[i] = static_cast<int16_t>(repeat[i - PACKET] / 2);
    }
    // The decoder starts with the first packet played.
    Samples own(speech.size());
    Paste(own, 2, Bare("g711").Pass(Cut(speech, 2, 58), {18, 19, 57}));

    for (const auto& [conceal, expected] :
         {std::pair{"silence", silence}, {"repeat", repeat}, {"codec", own}})
    {
        Rig rig(CreateTempDirFilename("conceal"));
        rig.lost = lost;
        rig.conceal = conceal;
        NS_TEST_EXPECT_MSG_EQ((rig.Run(speech) == expected), true, conceal);
        NS_TEST_EXPECT_MSG_EQ((ReadWav(rig.folder + "/lost.wav") == lostAudio), true, conceal);
    }
}

VOIP_TEST(WsolaStretchesOnlyThePieceWithALoss)
{
    const Samples speech = MakeVoice(150 * PACKET);
    const Samples whole = Bare("g711").Pass(speech);
    Rig rig(CreateTempDirFilename("wsola"));
    rig.conceal = "wsola";
    rig.lost = {15, 16};
    for (size_t packet = 60; packet < 120; ++packet)
    {
        rig.lost.insert(packet);
    }
    const Samples heard = rig.Run(speech);
    NS_TEST_ASSERT_MSG_EQ(heard.size(), speech.size(), "the original length");
    NS_TEST_EXPECT_MSG_EQ((Cut(heard, 0, 12) == Cut(whole, 0, 12)), true, "before");
    NS_TEST_EXPECT_MSG_EQ((Cut(heard, 24, 36) == Cut(whole, 24, 36)), true, "after");
    for (size_t packet = 12; packet < 24; ++packet)
    {
        const Samples part = Cut(heard, packet);
        NS_TEST_EXPECT_MSG_GT(*std::max_element(part.begin(), part.end()), 4000, "no hole");
    }
    NS_TEST_EXPECT_MSG_EQ((Cut(heard, 60, 60) == Samples(60 * PACKET)), true, "an outage");
    NS_TEST_EXPECT_MSG_EQ((Cut(heard, 120, 30) == Cut(whole, 120, 30)), true, "after it");
}

VOIP_TEST(WsolaNeedsTheDelayThatItStatesAndNoMore)
{
    const Samples speech = MakeVoice(PACKET);
    for (const int64_t ms : {40, 70, 240})
    {
        const auto wsola = CreateComponent<Concealment>(Concat("wsola:window=", ms, "ms"));
        NS_TEST_EXPECT_MSG_EQ(wsola->GetDelay(), MilliSeconds(ms), "");
        WavWriter out(CreateTempDirFilename("held.wav"), 8000);
        const Concealment::Context context{nullptr, &out, 8000, PACKET};
        uint64_t given = 0;
        uint64_t longest = 0;
        for (uint64_t gap = 0; gap < 60; ++gap)
        {
            for (int packet = 0; packet < 5; ++packet)
            {
                // What is unwritten when a packet is played has had to wait for that packet.
                longest = std::max(longest, given - out.GetSize());
                wsola->Play(context, speech);
                given += PACKET;
            }
            wsola->Fill(context, gap * PACKET);
            given += gap * PACKET;
        }
        wsola->Flush(context);
        NS_TEST_EXPECT_MSG_EQ(out.GetSize(), given, ms);
        NS_TEST_EXPECT_MSG_EQ(longest, static_cast<uint64_t>(8 * ms), ms);
    }
}

VOIP_TEST(AConcealmentsDelayIsScored)
{
    Scenario scenario;
    scenario.topology = "direct:delay=50ms";
    scenario.playout = "fixed:buffer=30ms";
    scenario.duration = Seconds(1);
    scenario.speech = CreateTempDirFilename("in.wav");
    WriteWav(scenario.speech, MakeVoice(50 * PACKET));
    for (const auto& [conceal, ms] : {std::pair{"codec", 0},
                                      {"silence", 0},
                                      {"repeat", 0},
                                      {"wsola", 240},
                                      {"wsola:window=90ms", 90}})
    {
        std::string notes;
        scenario.note = [&](const std::string& text) { notes += text; };
        scenario.conceal = conceal;
        const CallResult call = scenario.Run().GetResults()[0];
        const Time expected = MilliSeconds(20 + 50 + 30 + ms);
        NS_TEST_EXPECT_MSG_EQ(call.mouthToEar, expected, conceal);
        NS_TEST_EXPECT_MSG_EQ(call.windows.at(0).mouthToEar, expected, conceal);
        NS_TEST_EXPECT_MSG_EQ(call.score.r,
                              Scorer().GetR(GetInfo("g711"), 0, 1, expected),
                              conceal);
        NS_TEST_EXPECT_MSG_EQ((notes.find(Concat(ms, "ms of delay")) != std::string::npos),
                              (ms > 0),
                              notes);
    }
}

VOIP_TEST(FullScaleSurvivesEachConcealment)
{
    // A packet holds whole periods, so that no splice leaps, but only a wrap.
    Samples speech(40 * PACKET);
    for (size_t i = 0; i < speech.size(); ++i)
    {
        const double wave = 50000 * std::sin(M_PI * static_cast<double>(i) / 20);
        speech[i] = static_cast<int16_t>(std::clamp(wave, -32768.0, 32767.0));
    }
    for (const char* conceal : {"codec", "repeat", "wsola"})
    {
        Rig rig(CreateTempDirFilename("loud"));
        rig.conceal = conceal;
        rig.lost = {15, 16, 30};
        const Samples heard = rig.Run(speech);
        NS_TEST_EXPECT_MSG_EQ((ReadWav(rig.folder + "/spoken.wav") == speech), true, conceal);
        NS_TEST_EXPECT_MSG_EQ(*std::min_element(heard.begin(), heard.end()), -32124, conceal);
        for (size_t i = 1; i < heard.size(); ++i)
        {
            NS_TEST_ASSERT_MSG_LT(std::abs(heard[i] - heard[i - 1]), 16384, conceal << " at " << i);
        }
    }
}

/// @return two talk-spurts of 20 packets, from the 10th and the 60th of 100
Samples
MakeTwoSpurts()
{
    Samples speech(100 * PACKET);
    Paste(speech, 10, MakeVoice(20 * PACKET));
    Paste(speech, 60, MakeVoice(20 * PACKET));
    return speech;
}

VOIP_TEST(FilesBeginWithTheCallWheneverItStarts)
{
    const Samples speech = MakeTwoSpurts();
    Samples heard = Bare("g711").Pass(speech);
    Samples lost(speech.size());
    for (const size_t packet : {10, 15})
    {
        Paste(heard, packet, Samples(PACKET));
        Paste(lost, packet, Cut(speech, packet));
    }
    for (const Time& start : {Time(0), NanoSeconds(30'123'456'789), Hours(20)})
    {
        Rig rig(CreateTempDirFilename("start"));
        rig.start = start;
        rig.vad = true;
        rig.conceal = "silence";
        rig.lost = {0, 5};
        NS_TEST_EXPECT_MSG_EQ((rig.Run(speech) == heard), true, start);
        NS_TEST_EXPECT_MSG_EQ((ReadWav(rig.folder + "/lost.wav") == lost), true, start);
        NS_TEST_EXPECT_MSG_EQ((ReadWav(rig.folder + "/spoken.wav") == speech), true, start);
    }
}

VOIP_TEST(SilenceIsNeitherSentNorConcealed)
{
    const Samples speech = MakeTwoSpurts();
    // Each talk-spurt has 200 ms of hangover. The second loses its first packet.
    Samples sent = Cut(speech, 10, 30);
    const Samples second = Cut(speech, 61, 29);
    sent.insert(sent.end(), second.begin(), second.end());
    const Samples decoded = Bare("g711").Pass(sent);
    Samples expected(speech.size());
    Paste(expected, 10, Cut(decoded, 0, 30));
    Paste(expected, 61, Cut(decoded, 30, 29));

    Rig rig(CreateTempDirFilename("vad"));
    rig.vad = true;
    rig.lost = {30};
    NS_TEST_EXPECT_MSG_EQ((rig.Run(speech) == expected), true, "heard");
    NS_TEST_EXPECT_MSG_EQ(rig.call.GetResult().voiceSent, 60, "sent");
}

VOIP_TEST(TheMarkerShowsThatALossEndedTheTalkSpurtBefore)
{
    Samples speech = MakeTwoSpurts();
    Paste(speech, 30, Samples(10 * PACKET, 100)); // The hangover: no speech, but not zero
    Rig rig(CreateTempDirFilename("marker"));
    rig.vad = true;
    rig.conceal = "repeat";
    rig.lost = {29};
    const Samples heard = rig.Run(speech);
    NS_TEST_EXPECT_MSG_EQ((Cut(heard, 38) != Samples(PACKET)), true, "the last packet played");
    NS_TEST_EXPECT_MSG_EQ((Cut(heard, 39) == Cut(heard, 38)), true, "is repeated");
    NS_TEST_EXPECT_MSG_EQ((Cut(heard, 40, 20) == Samples(20 * PACKET)), true, "once");
}

VOIP_TEST(SpeechIsSixDecibelsAboveTheBackgroundAndHasAWholeHangover)
{
    // Levels in dB, for 300 ms each. The background is 40 dB below the speech.
    Samples speech;
    for (const double level : {30.5, 70.5, 30.5, 35.0, 30.5, 37.0, 30.5, 30.5})
    {
        for (int i = 0; i < 2400; ++i)
        {
            speech.push_back(static_cast<int16_t>(
                std::lround((i % 2 == 0 ? 1 : -1) * std::pow(10, level / 20))));
        }
    }
    Rig rig(CreateTempDirFilename("levels"));
    rig.calls.SetCodec("g711:ptime=30ms");
    rig.vad = true;
    rig.Run(speech);
    NS_TEST_EXPECT_MSG_EQ(rig.call.GetResult().voiceSent, 2 * (10 + 7), "200 ms take 7 packets");
}

VOIP_TEST(AReceiversDriftLeavesNoGaps)
{
    const Samples speech = MakeVoice(100 * PACKET);
    for (const int64_t ppm : {-1000, 100, 1000})
    {
        const Bare bare("g711");
        const std::string path = CreateTempDirFilename("drift.wav");
        Earpiece earpiece(bare.info, CreateComponent<Concealment>("codec"), path);
        for (int64_t i = 0; i < 100; ++i)
        {
            VoiceFrame frame;
            frame.sequence = i;
            frame.payload = bare.Encode(speech, i);
            frame.mediaTime = MilliSeconds(20 * i);
            frame.playTime = Seconds(1) + NanoSeconds(20 * i * (1000000 + ppm));
            if (i != 50)
            {
                earpiece.Play(frame);
            }
        }
        earpiece.Finish(0, 0);
        NS_TEST_EXPECT_MSG_EQ((ReadWav(path) == bare.Pass(speech, {50})), true, ppm);
    }
}

VOIP_TEST(ACallWithNothingHeardKeepsItsLength)
{
    const Samples speech = MakeVoice(3 * PACKET);
    Rig rig(CreateTempDirFilename("nothing"));
    rig.lost = {0, 1, 2};
    NS_TEST_EXPECT_MSG_EQ((rig.Run(speech) == Samples(speech.size())), true, "heard");
    NS_TEST_EXPECT_MSG_EQ((ReadWav(rig.folder + "/lost.wav") == speech), true, "lost");
}

VOIP_TEST(AnEarlyStopLosesNothing)
{
    const Samples speech = MakeVoice(50 * PACKET);
    Rig rig(CreateTempDirFilename("stop"));
    rig.Install(speech);
    Simulator::Stop(MilliSeconds(1500)); // Packet k plays at 1050 + 20 k ms.
    NS_TEST_EXPECT_MSG_EQ((rig.Run() == Bare("g711").Pass(Cut(speech, 0, 23))), true, "heard");
    NS_TEST_EXPECT_MSG_EQ((ReadWav(rig.folder + "/lost.wav") == Samples(23 * PACKET)),
                          true,
                          "lost");
}

#ifdef VOIP_HAVE_AMRNB
VOIP_TEST(AmrChangesModeInMidCall)
{
    const Samples speech = MakeVoice(20 * PACKET);
    Bare bare("amr:mode=12.2");
    Samples expected = bare.Pass(Cut(speech, 0, 7));
    bare.info = GetInfo("amr:mode=5.9");
    bare.encoder->SetMode(bare.info);
    expected.resize(speech.size());
    Paste(expected, 7, bare.Pass(Cut(speech, 7, 13)));

    Rig rig(CreateTempDirFilename("amr"));
    rig.calls.SetCodec("amr:mode=12.2");
    rig.Install(speech);
    Simulator::Schedule(MilliSeconds(1130),
                        &Sender::SetCodec,
                        rig.call.sender,
                        CreateComponent<Codec>("amr:mode=5.9"));
    NS_TEST_EXPECT_MSG_EQ((rig.Run() == expected), true, "heard");
}
#endif

#ifdef VOIP_HAVE_OPUS
VOIP_TEST(OpusDecodesTheCopyInTheNextPacket)
{
    const std::string codec = "opus:rate=24kbps"; // The default has no room for one.
    const Bare bare(codec);
    const Samples speech = MakeVoice(20 * bare.size, bare.rate);
    bare.encoder->SetExpectedLoss(0.2);
    Samples expected(speech.size());
    for (size_t i = 0; i < 20; ++i)
    {
        const Bytes payload = bare.Encode(speech, i);
        if (i == 9)
        {
            bare.decoder->DecodeInBand(payload, &expected[8 * bare.size]);
        }
        if (i != 8)
        {
            bare.decoder->Decode(payload, &expected[i * bare.size]);
        }
    }
    Rig rig(CreateTempDirFilename("opus"));
    rig.calls.SetCodec(codec);
    rig.calls.SetFec("opus:loss=20%");
    rig.lost = {8};
    NS_TEST_EXPECT_MSG_EQ((rig.Run(speech, bare.rate) == expected), true, "heard");
    NS_TEST_EXPECT_MSG_EQ(rig.call.GetResult().voiceRecovered, 1, "recovered");
}
#endif

VOIP_TEST(HelpersDoNotOverwriteEachOther)
{
    Rig rig(CreateTempDirFilename("guards"));
    rig.Install(MakeVoice(5 * PACKET));
    WriteWav(rig.folder + "/other.wav", MakeVoice(5 * PACKET));
    SpeechHelper other(rig.folder + "/other.wav");
    VOIP_EXPECT_ERROR(other.Install(rig.call), "once");
    const auto install = [&] {
        other.Install(rig.calls.Install(rig.call.sender->GetNode(),
                                        rig.call.receiver->GetNode(),
                                        Ipv4Address::GetAny(),
                                        Time(0),
                                        Seconds(1)));
    };
    other.SetHeard(rig.folder + "/in.wav");
    VOIP_EXPECT_ERROR(install(), "would be overwritten");
    other.SetHeard(rig.folder + "/./heard.wav");
    VOIP_EXPECT_ERROR(install(), "written twice");
    rig.calls.SetTalk("p59");
    VOIP_EXPECT_ERROR(install(), "its own pauses");
}

#endif

VOIP_TEST(ErrorsNameTheirCause)
{
    Scenario scenario;
    scenario.heard = CreateTempDirFilename("heard.wav");
    VOIP_EXPECT_ERROR(scenario.Check(), "with --speech");
    scenario.speech = CreateTempDirFilename("absent.wav");
#ifdef VOIP_HAVE_SNDFILE
    VOIP_EXPECT_ERROR(scenario.Check(), "absent.wav: cannot read the file");
#else
    VOIP_EXPECT_ERROR(scenario.Check(), "libsndfile1-dev");
#endif
}

} // namespace ns3::voip::tests::speech_suite
