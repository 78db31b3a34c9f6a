// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-speech

#ifndef VOIP_WAV_WRITER_H
#define VOIP_WAV_WRITER_H

#include <cstdint>
#include <string>
#include <vector>

namespace ns3::voip
{

/// @ingroup voip-speech
/// Streams 16-bit mono samples to a WAV file. Any number can be in use at once: only a few keep
/// their file open between writes. Failures throw InputError.
class WavWriter
{
  public:
    /// What the format's 32-bit sizes can hold.
    static constexpr uint64_t MAX_SAMPLES = (uint64_t{1} << 31) - 64;

    /// Refuses a @p path that could not be written, without touching it.
    static void Check(const std::string& path);

    /// Makes the file, and its folder if need be.
    WavWriter(std::string path, uint32_t rate);
    ~WavWriter();
    WavWriter(const WavWriter&) = delete;
    WavWriter& operator=(const WavWriter&) = delete;

    void Write(const int16_t* samples, size_t count);
    void WriteSilence(uint64_t count);

    /// Completes the file.
    void Close();

    /// @return the samples written so far
    uint64_t GetSize() const
    {
        return m_flushed + m_buffer.size();
    }

  private:
    void Flush();
    void Release();

    std::string m_path;
    uint32_t m_rate;
    void* m_file{nullptr}; ///< libsndfile's handle
    uint64_t m_flushed{0};
    std::vector<int16_t> m_buffer;
};

} // namespace ns3::voip

#endif // VOIP_WAV_WRITER_H
