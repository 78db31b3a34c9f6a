// SPDX-License-Identifier: GPL-2.0-only

#include "voip-speech-helper.h"

#include "ns3/boolean.h"
#include "ns3/pointer.h"
#include "ns3/simulation-singleton.h"
#include "ns3/uinteger.h"
#include "ns3/voip-input-error.h"

#include <filesystem>
#include <set>
#include <sys/stat.h>
#include <system_error>

namespace ns3::voip
{

namespace
{

namespace fs = std::filesystem;

/// @return the same text for every name of one file, also if it is yet to be made
std::string
Identify(const std::string& path)
{
    struct stat status = {};
    if (stat(path.c_str(), &status) == 0)
    {
        return Concat(status.st_dev, ":", status.st_ino);
    }
    std::error_code error;
    const std::string resolved = fs::weakly_canonical(fs::absolute(path), error).string();
    // A way through a folder that is yet to be made can lead back to a file that exists.
    return error || resolved == path ? path : Identify(resolved);
}

/// The sound files of all helpers in one simulation.
struct FilesInUse
{
    /// Adds a call's files, or none if one of them would be overwritten.
    void Claim(const std::string& input, const std::vector<std::string>& written)
    {
        const std::string speech = Identify(input);
        if (outputs.count(speech) > 0)
        {
            Reject("'", input, "' is the speech, and another call would overwrite it");
        }
        std::set<std::string> added;
        for (const std::string& path : written)
        {
            const std::string file = Identify(path);
            if (file == speech || inputs.count(file) > 0)
            {
                Reject("'", path, "' is the speech, and would be overwritten: give another name");
            }
            if (outputs.count(file) > 0 || !added.insert(file).second)
            {
                Reject("'", path, "' would be written twice: give each output its own name");
            }
        }
        inputs.insert(speech);
        outputs.merge(added);
    }

    std::set<std::string> inputs;
    std::set<std::string> outputs;
};

std::string
CheckOutput(const std::string& path)
{
    if (!path.empty())
    {
        WavWriter::Check(path);
    }
    return path;
}

template <typename T>
Ptr<T>
GetPart(const Call& call, const std::string& name)
{
    PointerValue part;
    call.sender->GetAttribute(name, part);
    return part.Get<T>();
}

} // namespace

SpeechHelper::SpeechHelper(const std::string& path)
    : m_file(SpeechFile::Open(path))
{
    SetConcealment("codec");
}

const std::string&
SpeechHelper::GetNote() const
{
    return m_file->GetNote();
}

void
SpeechHelper::SetVad(bool on)
{
    m_vad = on;
}

void
SpeechHelper::SetConcealment(const std::string& spec)
{
    m_concealment = ParseComponent(Concealment::GetTypeId(), spec);
}

void
SpeechHelper::SetHeard(const std::string& path)
{
    m_outputs.heard = CheckOutput(path);
}

void
SpeechHelper::SetLostAudio(const std::string& path)
{
    m_outputs.lostAudio = CheckOutput(path);
}

void
SpeechHelper::SetSpoken(const std::string& path)
{
    m_outputs.spoken = CheckOutput(path);
}

void
SpeechHelper::Install(const Call& call)
{
    Install(call, false);
}

void
SpeechHelper::Install(const std::vector<Call>& calls)
{
    for (const Call& call : calls)
    {
        Install(call, calls.size() > 1);
    }
}

void
SpeechHelper::Install(const Call& call, bool numbered)
{
    if (!call.sender || GetPart<VoiceSource>(call, "Speech"))
    {
        Reject("give speech to a call once, after CallHelper has installed it");
    }
    if (const auto talk = GetPart<TalkModel>(call, "Talk"); talk && talk->HasPauses())
    {
        Reject("real speech has its own pauses: leave the talk model at continuous");
    }
    const CodecInfo& codec = call.sender->GetCodecInfo();
    const Ptr<AudioCodec> audio = AudioCodec::Find(codec);
    audio->CreateEncoder(codec); // Refuses now what it would refuse at the call's start.
    m_file->Prepare(audio->GetSampleRate(codec));

    UintegerValue number;
    call.sender->GetAttribute("Call", number);
    SpeechOutputs outputs = m_outputs;
    std::vector<std::string> written;
    for (std::string* path : {&outputs.heard, &outputs.lostAudio, &outputs.spoken})
    {
        if (!path->empty())
        {
            path->insert(path->rfind('.'), numbered ? Concat("-", number.Get()) : "");
            written.push_back(CheckOutput(*path));
        }
    }
    SimulationSingleton<FilesInUse>::Get()->Claim(m_file->GetPath(), written);

    const auto concealment = m_concealment.Create<Concealment>();
    if (const Time delay = concealment->GetDelay(); call.meter && !delay.IsZero())
    {
        call.meter->SetListenerDelay(delay);
    }
    const auto source = CreateObject<SpeechSource>(m_file);
    if (m_vad)
    {
        source->SetAttribute("Vad", BooleanValue(*m_vad));
    }
    call.sender->SetAttribute("Speech", PointerValue(source));
    if (!written.empty())
    {
        CreateObject<SpeechRecorder>()->Attach(call.sender,
                                               call.receiver,
                                               source,
                                               concealment,
                                               outputs);
    }
}

} // namespace ns3::voip
