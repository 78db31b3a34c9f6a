// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-speech

#ifndef VOIP_SPEECH_FILE_H
#define VOIP_SPEECH_FILE_H

#include <cstdint>
#include <map>
#include <memory>
#include <string>

namespace ns3::voip
{

/// @ingroup voip-speech
/// A sound file as endless 16-bit mono speech, at any rate. Calls share one: each part is
/// converted once, when first read, and kept in a temporary file.
class SpeechFile
{
  public:
    /// Reads the file through once, to check it and to measure its level.
    /// @throws InputError, without the path, unless it holds sound
    explicit SpeechFile(const std::string& path);
    ~SpeechFile();

    /// As the constructor, but gives the last file again if that has not changed. The runs of a
    /// sweep then read and resample it only once.
    static std::shared_ptr<SpeechFile> Open(const std::string& path);

    /// @throws InputError if it cannot be brought to @p rate
    void Prepare(uint32_t rate);

    /// Reads from sample @p position on. After its end, the file starts again.
    void Read(uint32_t rate, uint64_t position, int16_t* samples, size_t count);

    /// @return whether @p samples are nearer this recording's background than its speech
    bool IsQuiet(const int16_t* samples, size_t count) const;

    /// @return the absolute path
    const std::string& GetPath() const
    {
        return m_path;
    }

    /// @return what was assumed about the file, as a sentence; empty if nothing
    const std::string& GetNote() const
    {
        return m_note;
    }

  private:
    class Spool;

    std::string m_path;
    std::string m_note;
    float m_gain{1};
    double m_threshold{0}; ///< A variance of 16-bit samples
    std::map<uint32_t, std::unique_ptr<Spool>> m_spools;
};

} // namespace ns3::voip

#endif // VOIP_SPEECH_FILE_H
