// SPDX-License-Identifier: GPL-2.0-only

// A call with audio, against the same call without it plus the bare codec; and its memory.

#include "heap.h"
#include "measure.h"

#include "ns3/simulator.h"
#include "ns3/voip-audio-codec.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-scenario.h"
#include "ns3/voip-speech-file.h"
#include "ns3/voip-wav-writer.h"

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <iostream>
#include <ostream>
#include <string>
#include <unistd.h>
#include <vector>

using namespace ns3;
using namespace ns3::voip;

namespace
{

namespace fs = std::filesystem;

constexpr const char* SPEECH = "/usr/share/asterisk/sounds/en_US_f_Allison/demo-congrats.wav";

/// Every packet is sent, so that the three do the same work.
Scenario
AddSpeech(Scenario scenario, const std::string& folder)
{
    scenario.speech = SPEECH;
    scenario.vad = false;
    scenario.heard = folder + "/heard.wav";
    return scenario;
}

/// @param resample whether the call gets the 8 kHz file, or a copy at its codec's rate
Record
Compare(const std::string& topology,
        const std::string& codec,
        int seconds,
        const std::string& folder,
        bool resample = false)
{
    Scenario plain;
    plain.topology = topology;
    plain.codec = codec;
    plain.duration = Seconds(seconds);
    Scenario full = AddSpeech(plain, folder);

    const CodecInfo info = CreateComponent<Codec>(codec)->GetInfo();
    const Ptr<AudioCodec> audio = AudioCodec::Find(info);
    const uint32_t rate = audio->GetSampleRate(info);
    std::vector<int16_t> speech(size_t{rate} * seconds);
    SpeechFile(SPEECH).Read(rate, 0, speech.data(), speech.size());
    full.speech = folder + "/speech.wav";
    if (rate != 8000 && !resample)
    {
        WavWriter copy(full.speech, rate);
        copy.Write(speech.data(), speech.size());
        copy.Close();
    }
    else
    {
        fs::copy_file(SPEECH, full.speech, fs::copy_options::overwrite_existing);
    }
    // A file that has just been written is read anew by each run, and an old one only once.
    const auto written = fs::last_write_time(full.speech);
    const auto first = [&] {
        fs::last_write_time(full.speech, fs::file_time_type::clock::now());
        full.Run();
    };
    Scenario further = full;
    further.speech = folder + "/old.wav";
    fs::copy_file(full.speech, further.speech, fs::copy_options::overwrite_existing);
    fs::last_write_time(further.speech, written - std::chrono::hours(1));
    const auto bare = [&] {
        const auto encoder = audio->CreateEncoder(info);
        const auto decoder = audio->CreateDecoder(info);
        Bytes payload(info.payloadBytes);
        std::vector<int16_t> out(info.GetPacketTime().GetMicroSeconds() * rate / 1000000);
        for (size_t at = 0; at < speech.size(); at += out.size())
        {
            encoder->Encode(&speech[at], payload.data());
            decoder->Decode(payload, out.data());
        }
    };
    const auto times =
        bench::MeasureCpu({first, [&] { plain.Run(); }, bare, [&] { further.Run(); }}, 7);
    return Record()
        .Add("topology", topology)
        .Add("codec", codec)
        .Add("resampled", resample)
        .Add("with_audio_ms", 1e3 * times[0])
        .Add("without_ms", 1e3 * times[1])
        .Add("bare_codec_ms", 1e3 * times[2])
        .Add("first_run", times[0] / (times[1] + times[2]))
        .Add("further_runs", times[3] / (times[1] + times[2]));
}

/// @return the heap that audio, with all three files and WSOLA, adds to a lossy call, in KiB
double
MeasureAudioHeap(int seconds, const std::string& folder)
{
    SpeechFile::Open(SPEECH); // Or freeing the file that is kept from before would count.
    Scenario plain;
    plain.topology = "direct";
    plain.loss = "5%";
    plain.duration = Seconds(seconds);
    Scenario full = AddSpeech(plain, folder);
    full.conceal = "wsola";
    full.lostAudio = folder + "/lost.wav";
    full.spoken = folder + "/spoken.wav";
    return bench::MeasureHeap(full) - bench::MeasureHeap(plain);
}

} // namespace

int
main()
{
    const std::string folder = fs::temp_directory_path() / Concat("voip-", getpid());
    int status = 0;
    try
    {
        fs::create_directories(folder);
        std::vector<Record> rows{Compare("direct", "g711", 600, folder),
                                 Compare("chain", "g711", 120, folder)};
        for (const char* codec : {"g722", "g726", "gsm-fr", "g729a", "amr", "opus"})
        {
            rows.push_back(Compare("chain", codec, 30, folder));
        }
        rows.push_back(Compare("chain", "g722", 30, folder, true));
        std::cout << ToTable(rows) << "The target for the last two is 1.2.\n"
                  << std::flush << "Heap for audio in 2 minutes: " << MeasureAudioHeap(120, folder)
                  << " KiB; in 20: " << MeasureAudioHeap(1200, folder) << " KiB\n";
    }
    catch (const InputError& error)
    {
        std::cerr << error.what() << "\nThe speech is in asterisk-core-sounds-en-wav.\n";
        status = 1;
    }
    fs::remove_all(folder);
    return status;
}
