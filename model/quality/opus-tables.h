// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_OPUS_TABLES_H
#define VOIP_OPUS_TABLES_H

#include "calibration.h"
#include "voip-codec.h"

namespace ns3::voip
{

/// @return the least bit/s at which libopus makes copies, for the inBandLoss of @p codec
double GetLeastRateForCopies(const CodecInfo& codec);

bool MakesOpusCopies(const CodecInfo& codec);

/// @return the measurements for the setting of @p codec, by interpolation
OpusPoint LookUpOpus(const CodecInfo& codec);

} // namespace ns3::voip

#endif // VOIP_OPUS_TABLES_H
