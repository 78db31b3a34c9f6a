// SPDX-License-Identifier: GPL-2.0-only

#include "voip-wav-writer.h"

#include "ns3/voip-input-error.h"
#include "ns3/voip-text.h"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <system_error>
#include <unistd.h>
#include <utility>

#ifdef VOIP_HAVE_SNDFILE
#include <sndfile.h>
#endif

namespace ns3::voip
{

namespace
{

namespace fs = std::filesystem;

constexpr size_t BUFFER = 16384;

#ifdef VOIP_HAVE_SNDFILE
constexpr int MAX_OPEN = 16;
int g_open = 0;
#endif

} // namespace

void
WavWriter::Check(const std::string& path)
{
    if (Lower(fs::path(path).extension().string()) != ".wav")
    {
        Reject("'", path, "' would be a WAV file: end its name in .wav");
    }
    const fs::path file = fs::absolute(path);
    fs::path nearest = file;
    std::error_code error;
    while (!fs::exists(nearest, error) && nearest.has_relative_path())
    {
        nearest = nearest.parent_path();
    }
    if (nearest == file ? !fs::is_regular_file(file, error) : !fs::is_directory(nearest, error))
    {
        Reject("cannot write '",
               path,
               "': '",
               nearest.string(),
               nearest == file ? "' is not an ordinary file" : "' is not a folder");
    }
    if (access(nearest.c_str(), W_OK) != 0)
    {
        Reject("cannot write '", path, "': ", std::strerror(errno));
    }
}

WavWriter::WavWriter(std::string path, uint32_t rate)
    : m_path(std::move(path)),
      m_rate(rate)
{
    m_path = fs::absolute(m_path).string();
    std::error_code ignored; // Opening the file reports it.
    fs::create_directories(fs::path(m_path).parent_path(), ignored);
    Flush();
}

WavWriter::~WavWriter()
{
    Release();
}

void
WavWriter::Write(const int16_t* samples, size_t count)
{
    if (m_buffer.size() + count > BUFFER)
    {
        Flush();
    }
    m_buffer.insert(m_buffer.end(), samples, samples + count);
}

void
WavWriter::WriteSilence(uint64_t count)
{
    while (count > 0)
    {
        if (m_buffer.size() >= BUFFER)
        {
            Flush();
        }
        const size_t part = std::min<uint64_t>(count, BUFFER - m_buffer.size());
        m_buffer.resize(m_buffer.size() + part);
        count -= part;
    }
}

void
WavWriter::Close()
{
    Flush();
    Release();
}

void
WavWriter::Flush()
{
    if (GetSize() > MAX_SAMPLES)
    {
        Reject("'", m_path, "' is full: a WAV file holds ", MAX_SAMPLES / m_rate, "s at this rate");
    }
#ifdef VOIP_HAVE_SNDFILE
    if (!m_file)
    {
        SF_INFO info{0, static_cast<int>(m_rate), 1, SF_FORMAT_WAV | SF_FORMAT_PCM_16, 0, 0};
        // A file that is opened again is written from its end.
        m_file = sf_open(m_path.c_str(), m_flushed == 0 ? SFM_WRITE : SFM_RDWR, &info);
        if (!m_file)
        {
            Reject("cannot write '", m_path, "': ", sf_strerror(nullptr));
        }
        ++g_open;
    }
    auto* file = static_cast<SNDFILE*>(m_file);
    const auto count = static_cast<sf_count_t>(m_buffer.size());
    if (count > 0 && sf_write_short(file, m_buffer.data(), count) != count)
    {
        Reject("cannot write '", m_path, "': ", sf_strerror(file));
    }
    if (g_open > MAX_OPEN)
    {
        Release();
    }
#else
    Reject("this build writes no sound files: install libsndfile1-dev, and build again");
#endif
    m_flushed += m_buffer.size();
    m_buffer.clear();
}

void
WavWriter::Release()
{
#ifdef VOIP_HAVE_SNDFILE
    if (m_file)
    {
        sf_close(static_cast<SNDFILE*>(std::exchange(m_file, nullptr)));
        --g_open;
    }
#endif
}

} // namespace ns3::voip
