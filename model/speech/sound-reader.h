// SPDX-License-Identifier: GPL-2.0-only

#ifndef SOUND_READER_H
#define SOUND_READER_H

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace ns3::voip
{

/// Reads a sound file once from the front, mixed to mono, with full scale at 1.
class SoundReader
{
  public:
    /// @param rate the rate to resample to; 0 for the file's own
    /// @throws InputError, without the path
    explicit SoundReader(const std::string& path, uint32_t rate = 0);
    ~SoundReader();

    uint32_t GetRate() const
    {
        return m_rate;
    }

    /// @return what was assumed about the file, as a sentence; empty if nothing
    const std::string& GetNote() const
    {
        return m_note;
    }

    /// @return the next samples, valid until the next call; none at the end
    const std::vector<float>& Read();

  private:
    struct Handles;

    void ReadMono();
    void Resample();

    std::unique_ptr<Handles> m_handles;
    std::string m_note;
    uint32_t m_rate{0};
    size_t m_channels{0};
    double m_ratio{1};
    uint64_t m_read{0};
    std::vector<float> m_mono;
    std::vector<float> m_resampled;
};

} // namespace ns3::voip

#endif // SOUND_READER_H
