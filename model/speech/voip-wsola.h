// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-speech

#ifndef VOIP_WSOLA_H
#define VOIP_WSOLA_H

#include <cstddef>
#include <cstdint>
#include <vector>

namespace ns3::voip
{

/// Changes the duration of mono speech but not its pitch, by waveform-similarity overlap-add.
///
/// The result starts as @p in starts and ends as it ends, so it joins the audio on either side.
/// A pitch is kept if its period is at most 15 ms and at most half of @p in. SoundTouch and Sonic
/// would not do: they are made for streams, and pad a piece of a few packets with zeros.
/// @param rate samples a second
/// @return exactly @p length samples: @p in itself at its own length, and silence if it is empty
std::vector<int16_t> StretchWsola(const std::vector<int16_t>& in, size_t length, uint32_t rate);

} // namespace ns3::voip

#endif // VOIP_WSOLA_H
