// SPDX-License-Identifier: GPL-2.0-only

#include "voip-encoder-model.h"

namespace ns3::voip
{

CodecInfo
WithInBandFec(CodecInfo codec, double loss)
{
    if (codec.encoder && codec.inBandLoss != loss)
    {
        codec.inBandLoss = loss;
        codec.encoder->Describe(codec);
    }
    return codec;
}

} // namespace ns3::voip
