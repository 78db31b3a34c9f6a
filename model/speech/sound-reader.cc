// SPDX-License-Identifier: GPL-2.0-only

#include "sound-reader.h"

#include "wav-length.h"

#include "ns3/voip-input-error.h"

#include <cmath>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <ios>
#include <optional>
#include <system_error>

#ifdef VOIP_HAVE_SNDFILE
#include <sndfile.h>
#endif
#ifdef VOIP_HAVE_SAMPLERATE
#include <samplerate.h>
#endif

namespace ns3::voip
{

#ifdef VOIP_HAVE_SNDFILE
/// Shows libsndfile a WAV file with its lengths put right.
struct MendedWav
{
    static MendedWav& From(void* self)
    {
        return *static_cast<MendedWav*>(self);
    }

    SNDFILE* Open(SF_INFO& info)
    {
        SF_VIRTUAL_IO io{};
        io.get_filelen = [](void* self) { return From(self).size; };
        io.tell = [](void* self) { return From(self).position; };
        io.seek = [](sf_count_t offset, int whence, void* self) {
            MendedWav& wav = From(self);
            const sf_count_t base =
                whence == SEEK_SET ? 0 : (whence == SEEK_CUR ? wav.position : wav.size);
            return wav.position = base + offset;
        };
        io.read = [](void* to, sf_count_t count, void* self) -> sf_count_t {
            MendedWav& wav = From(self);
            wav.stream.clear();
            count = wav.stream.seekg(wav.position).read(static_cast<char*>(to), count).gcount();
            wav.length->Mend(static_cast<char*>(to), wav.position, count);
            wav.position += count;
            return count;
        };
        return sf_open_virtual(&io, SFM_READ, &info, this);
    }

    std::ifstream stream;
    sf_count_t size{0};
    sf_count_t position{0};
    std::optional<WrongWavLength> length;
};
#endif

struct SoundReader::Handles
{
#ifdef VOIP_HAVE_SNDFILE
    MendedWav wav;
    std::unique_ptr<SNDFILE, int (*)(SNDFILE*)> file{nullptr, sf_close};
#endif
#ifdef VOIP_HAVE_SAMPLERATE
    std::unique_ptr<SRC_STATE, SRC_STATE* (*)(SRC_STATE*)> resampler{nullptr, src_delete};
#endif
};

SoundReader::SoundReader(const std::string& path, uint32_t rate)
    : m_handles(std::make_unique<Handles>())
{
#ifdef VOIP_HAVE_SNDFILE
    std::error_code error;
    const auto status = std::filesystem::status(path, error);
    if (error)
    {
        Reject("cannot read the file: ", error.message());
    }
    if (!std::filesystem::is_regular_file(status))
    {
        Reject("it is a folder, pipe or device: give a sound file, such as WAV or FLAC");
    }
    const uint64_t size = std::filesystem::file_size(path, error);
    if (size == 0)
    {
        Reject("the file is empty");
    }
    SF_INFO info{};
    MendedWav& wav = m_handles->wav;
    wav.stream.open(path, std::ios::binary);
    wav.size = static_cast<sf_count_t>(size);
    wav.length = WrongWavLength::Find(wav.stream, size);
    m_note = wav.length ? wav.length->Describe() : "";
    m_handles->file.reset(wav.length ? wav.Open(info) : sf_open(path.c_str(), SFM_READ, &info));
    if (!m_handles->file)
    {
        Reject("cannot read it as a sound file, such as WAV or FLAC: ", sf_strerror(nullptr));
    }
    m_channels = info.channels;
    m_rate = rate == 0 ? info.samplerate : rate;
    m_ratio = static_cast<double>(m_rate) / info.samplerate;
#else
    Reject("this build reads no sound files: install libsndfile1-dev, and build again");
#endif
    if (m_ratio == 1)
    {
        return;
    }
#ifdef VOIP_HAVE_SAMPLERATE
    if (!src_is_valid_ratio(m_ratio))
    {
        Reject("its rate is more than a factor of 256 from the codec's ", rate, " Hz");
    }
    int failure = 0;
    m_handles->resampler.reset(src_new(SRC_SINC_MEDIUM_QUALITY, 1, &failure));
    if (!m_handles->resampler)
    {
        Reject("cannot resample it: ", src_strerror(failure));
    }
#else
    Reject("this build cannot resample it to ",
           rate,
           " Hz: install libsamplerate0-dev, and build again");
#endif
}

SoundReader::~SoundReader() = default;

const std::vector<float>&
SoundReader::Read()
{
    if (m_ratio == 1)
    {
        ReadMono();
        return m_mono;
    }
    do
    {
        ReadMono();
        Resample();
    } while (m_resampled.empty() && !m_mono.empty());
    return m_resampled;
}

void
SoundReader::ReadMono()
{
#ifdef VOIP_HAVE_SNDFILE
    constexpr sf_count_t BLOCK = 4096;
    SNDFILE* file = m_handles->file.get();
    m_mono.resize(BLOCK * m_channels);
    const auto count = static_cast<size_t>(sf_readf_float(file, m_mono.data(), BLOCK));
    if (sf_error(file) != SF_ERR_NO_ERROR)
    {
        Reject("the file is damaged after sample ", m_read + count, ": ", sf_strerror(file));
    }
    for (size_t i = 0; m_channels > 1 && i < count; ++i)
    {
        double sum = 0;
        for (size_t channel = 0; channel < m_channels; ++channel)
        {
            sum += m_mono[i * m_channels + channel];
        }
        m_mono[i] = static_cast<float>(sum / static_cast<double>(m_channels));
    }
    m_mono.resize(count);
#endif
    for (size_t i = 0; i < m_mono.size(); ++i)
    {
        if (!std::isfinite(m_mono[i]))
        {
            Reject("sample ", m_read + i, " is not a finite number");
        }
    }
    m_read += m_mono.size();
}

void
SoundReader::Resample()
{
#ifdef VOIP_HAVE_SAMPLERATE
    constexpr long ROOM = 4096;
    const float nothing = 0;
    SRC_DATA data{};
    data.data_in = m_mono.empty() ? &nothing : m_mono.data();
    data.input_frames = static_cast<long>(m_mono.size());
    data.end_of_input = m_mono.empty() ? 1 : 0;
    data.output_frames = ROOM;
    data.src_ratio = m_ratio;
    m_resampled.clear();
    do
    {
        const size_t size = m_resampled.size();
        m_resampled.resize(size + ROOM);
        data.data_out = m_resampled.data() + size;
        if (const int failure = src_process(m_handles->resampler.get(), &data))
        {
            Reject("cannot resample it: ", src_strerror(failure));
        }
        m_resampled.resize(size + data.output_frames_gen);
        data.data_in += data.input_frames_used;
        data.input_frames -= data.input_frames_used;
    } while (data.input_frames > 0);
#endif
}

} // namespace ns3::voip
