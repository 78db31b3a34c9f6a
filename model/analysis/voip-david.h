// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-analysis

#ifndef VOIP_DAVID_H
#define VOIP_DAVID_H

#include <cstdint>
#include <vector>

namespace ns3::voip
{

// The theorems of David, DeSimone, Fendick, Handy and McCann, for blocks of `data` voice packets
// (their N, 1 to 255) and `parity` repair packets (their K, 0 to 255), each lost independently with
// probability `p`. All throw InputError outside those ranges.

/// Theorem 1.
/// @return Q: at [i], the probability that i voice packets of a block stay lost
std::vector<double> ComputeDavidQ(uint32_t data, uint32_t parity, double p);

/// @ingroup voip-analysis
/// The runs of a block's lost packets, without their places.
struct LossVector
{
    bool firstRecovered;        ///< s
    std::vector<uint32_t> runs; ///< a_1 to a_j
    bool lastRecovered;         ///< e
};

/// Theorem 2.
/// @return the probability that a block has @p vector; 0 if none can
double ComputeDavidProbability(uint32_t data, uint32_t parity, double p, const LossVector& vector);

/// @ingroup voip-analysis
struct DavidResult
{
    double loss;       ///< Corollary 1, as a fraction; 0 if below 1e-250
    double burstRatio; ///< Corollary 2; 1 if nothing or everything is lost
};

/// Theorem 3, divided by 1 - Q(0), with its corollaries. The burst ratio rests on the mean, over
/// clusters of damaged blocks, of each cluster's mean run, and is not the long-run one of G.107.
/// It tends to that one as Q(0) vanishes, which is the result where clusters all but never end.
DavidResult ComputeDavid(uint32_t data, uint32_t parity, double p);

} // namespace ns3::voip

#endif // VOIP_DAVID_H
