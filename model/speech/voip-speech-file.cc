// SPDX-License-Identifier: GPL-2.0-only

#include "voip-speech-file.h"

#include "sound-reader.h"

#include "ns3/voip-input-error.h"

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <ctime>
#include <filesystem>
#include <sys/stat.h>
#include <unistd.h>
#include <utility>
#include <vector>

namespace ns3::voip
{

namespace
{

constexpr float FULL_SCALE = 32768;

/// How many blocks of 20 ms are at each level, in whole dB above one step of 16 bits.
struct Levels
{
    /// @return the level that @p share of the blocks are below
    int GetQuantile(double share) const
    {
        auto left = static_cast<int64_t>(share * static_cast<double>(total));
        auto level = counts.begin();
        while ((left -= level->second) >= 0)
        {
            ++level;
        }
        return level->first;
    }

    std::map<int, int64_t> counts;
    int64_t total{0}; ///< Digital silence is left out
};

} // namespace

/// The speech at one rate, as far as it has been read.
class SpeechFile::Spool
{
  public:
    Spool(const std::string& path, uint32_t rate, float gain)
        : m_reader(std::make_unique<SoundReader>(path, rate)),
          m_file(std::tmpfile(), [](FILE* file) { return std::fclose(file); }),
          m_scale(gain * FULL_SCALE)
    {
        Check(m_file != nullptr);
    }

    /// @return how many samples it read, which is fewer than @p count at the file's end
    size_t Read(uint64_t position, int16_t* samples, size_t count)
    {
        while (m_reader && m_size < position + count)
        {
            Convert();
        }
        if (m_size == 0)
        {
            Reject("the file has lost its sound since it was opened");
        }
        position %= m_size;
        count = std::min<uint64_t>(count, m_size - position);
        Check(pread(fileno(m_file.get()), samples, 2 * count, static_cast<off_t>(2 * position)) ==
              static_cast<ssize_t>(2 * count));
        return count;
    }

  private:
    static void Check(bool good)
    {
        if (!good)
        {
            Reject("cannot keep the speech in a temporary file: ", std::strerror(errno));
        }
    }

    void Convert()
    {
        const std::vector<float>& block = m_reader->Read();
        if (block.empty())
        {
            m_reader.reset();
            return;
        }
        std::vector<int16_t> samples(block.size());
        std::transform(block.begin(), block.end(), samples.begin(), [this](float sample) {
            return static_cast<int16_t>(
                std::rint(std::clamp(sample * m_scale, -FULL_SCALE, FULL_SCALE - 1)));
        });
        const size_t bytes = 2 * samples.size();
        Check(write(fileno(m_file.get()), samples.data(), bytes) == static_cast<ssize_t>(bytes));
        m_size += samples.size();
    }

    std::unique_ptr<SoundReader> m_reader; ///< Until the end of the file
    std::unique_ptr<FILE, int (*)(FILE*)> m_file;
    float m_scale;
    uint64_t m_size{0};
};

SpeechFile::SpeechFile(const std::string& path)
{
    if (path.empty())
    {
        Reject("name a sound file, such as WAV or FLAC");
    }
    m_path = std::filesystem::absolute(path).string();
    SoundReader reader(m_path);
    m_note = reader.GetNote();
    const uint32_t length = std::max(reader.GetRate() / 50, 2U);
    Levels levels;
    uint64_t blocks = 0;
    uint32_t filled = 0;
    double sum = 0;
    double squares = 0;
    float peak = 1;
    for (const auto* block = &reader.Read(); !block->empty(); block = &reader.Read())
    {
        for (const float sample : *block)
        {
            peak = std::max(peak, std::abs(sample));
            sum += sample;
            squares += double{sample} * sample;
            if (++filled < length)
            {
                continue;
            }
            const double variance =
                (squares - sum * sum / length) / length * FULL_SCALE * FULL_SCALE;
            if (variance > 1)
            {
                ++levels.counts[static_cast<int>(10 * std::log10(variance))];
                ++levels.total;
            }
            ++blocks;
            sum = squares = filled = 0;
        }
    }
    if (blocks == 0)
    {
        Reject(filled == 0 ? "the file holds no samples" : "the file is shorter than 20ms");
    }
    if (levels.total == 0)
    {
        Reject("the file, mixed to mono, is silent throughout");
    }
    m_gain = 1 / peak; // Floating-point files can go past full scale.
    const int speech = levels.GetQuantile(0.95);
    const int level = std::clamp(levels.GetQuantile(0.05) + 6, speech - 40, speech - 25);
    m_threshold = std::pow(10, level / 10.0) * m_gain * m_gain;
}

SpeechFile::~SpeechFile() = default;

std::shared_ptr<SpeechFile>
SpeechFile::Open(const std::string& path)
{
    // File systems keep coarse times, so a file that has just been written may change unseen.
    constexpr time_t LEAST_AGE_SECONDS = 3;
    struct stat status = {};
    if (stat(path.c_str(), &status) != 0 ||
        std::time(nullptr) - status.st_mtime < LEAST_AGE_SECONDS)
    {
        return std::make_shared<SpeechFile>(path);
    }
    // A forked process must not share the temporary files.
    const std::string key = Concat(getpid(),
                                   " ",
                                   status.st_ino,
                                   " ",
                                   status.st_size,
                                   " ",
                                   status.st_mtime,
                                   " ",
                                   status.st_ctime,
                                   " ",
                                   std::filesystem::absolute(path).string());
    static std::pair<std::string, std::shared_ptr<SpeechFile>> last;
    if (last.first != key)
    {
        last = {key, std::make_shared<SpeechFile>(path)};
    }
    return last.second;
}

void
SpeechFile::Prepare(uint32_t rate)
{
    if (m_spools.count(rate) == 0)
    {
        m_spools.emplace(rate, std::make_unique<Spool>(m_path, rate, m_gain));
    }
}

void
SpeechFile::Read(uint32_t rate, uint64_t position, int16_t* samples, size_t count)
{
    Prepare(rate);
    Spool& spool = *m_spools.at(rate);
    try
    {
        for (size_t done = 0; done < count;)
        {
            done += spool.Read(position + done, samples + done, count - done);
        }
    }
    catch (const InputError&)
    {
        m_spools.erase(rate); // It may lack a block now, and a later run may use this object.
        throw;
    }
}

bool
SpeechFile::IsQuiet(const int16_t* samples, size_t count) const
{
    int64_t sum = 0;
    int64_t squares = 0;
    for (size_t i = 0; i < count; ++i)
    {
        sum += samples[i];
        squares += int64_t{samples[i]} * samples[i];
    }
    // The variance, so that a constant offset is no speech.
    const double mean = static_cast<double>(sum) / static_cast<double>(count);
    return static_cast<double>(squares) / static_cast<double>(count) - mean * mean < m_threshold;
}

} // namespace ns3::voip
