// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_WAV_LENGTH_H
#define VOIP_WAV_LENGTH_H

#include <cstdint>
#include <istream>
#include <optional>
#include <string>

namespace ns3::voip
{

/// A recorder writes a WAV file's lengths last, so one that was stopped, or wrote to a pipe, leaves
/// wrong ones.
struct WrongWavLength
{
    /// @return nothing if @p file is no WAV file, or its header is right
    static std::optional<WrongWavLength> Find(std::istream& file, uint64_t size);

    /// Puts the right lengths into @p bytes, which are the @p count from @p offset on in the file.
    void Mend(char* bytes, uint64_t offset, uint64_t count) const;

    /// @return a sentence for the user
    std::string Describe() const;

    uint64_t start;  ///< Of the samples, which their length precedes
    uint64_t stated; ///< In bytes
    uint64_t found;
};

} // namespace ns3::voip

#endif // VOIP_WAV_LENGTH_H
