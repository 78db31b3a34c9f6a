// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_TEXT_DECODER_H
#define VOIP_TEXT_DECODER_H

#include <iconv.h>
#include <memory>
#include <string>
#include <string_view>

namespace ns3::voip
{

/// Finds a file's encoding, and brings its text to UTF-8. UTF-16 and UTF-32 are converted before
/// the lines are split, and all others line by line.
class TextDecoder
{
  public:
    /// @param head the file's first bytes
    /// @throws InputError if they declare an encoding that is not known
    explicit TextDecoder(std::string_view head);

    /// @return whether the bytes have to go through Narrow
    bool IsWide() const
    {
        return m_width > 1;
    }

    /// @return @p bytes, which are whole code units, in UTF-8
    std::string Narrow(std::string_view bytes);

    /// Makes @p line valid UTF-8, without colour codes and a word processor's spaces and dashes.
    void Clean(std::string& line);

    /// @return what has been assumed about the encoding, as a sentence; empty if nothing
    const std::string& GetNote() const
    {
        return m_note;
    }

  private:
    void ReadDeclaration(std::string_view head);
    std::string Convert(std::string& line) const;

    size_t m_width{1}; ///< Bytes in a code unit
    bool m_bigEndian{false};
    char32_t m_surrogate{0}; ///< The first of a pair that Narrow has seen half of
    std::string m_declared;  ///< By XML, unless it is a form of Unicode
    std::unique_ptr<void, int (*)(iconv_t)> m_converter{nullptr, iconv_close};
    bool m_notUtf8{false}; ///< Some of the file is not
    std::string m_note;
};

} // namespace ns3::voip

#endif // VOIP_TEXT_DECODER_H
