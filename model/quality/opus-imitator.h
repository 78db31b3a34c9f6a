// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_OPUS_IMITATOR_H
#define VOIP_OPUS_IMITATOR_H

#include "voip-encoder-model.h"

#include <cstdint>
#include <random>
#include <vector>

namespace ns3::voip
{

/**
 * Makes packets like those of libopus 1.3.1, from the statistics of real speech.
 *
 * Speech alternates between runs of sound and short quiet runs, such as the gaps between words. A
 * packet is active if any of it is sound.
 *
 * 1. Only an active packet gets an in-band copy, in the packet after it.
 * 2. At a variable rate, active packets are larger than quiet ones, and each size varies by chance.
 * 3. DTX sends the first 10 quiet packets in a row, and then every 21st.
 */
class OpusImitator : public PacketImitator
{
  public:
    /// Of the packet times in continuous speech.
    struct Shares
    {
        double active;
        double sent;
    };

    static Shares GetShares(const CodecInfo& codec);
    static EncoderModel::Means GetMeans(const CodecInfo& codec);

    explicit OpusImitator(uint32_t seed);

    void Configure(const CodecInfo& codec) override;
    uint32_t Advance(bool talking) override;
    void WriteHeader(uint8_t* payload) const override;

  private:
    /// @return whether there is sound in the next packet time of a talk-spurt
    bool AdvanceSpeech();

    /// Takes a run's length from @p deck, which is refilled from @p all. Drawing without putting
    /// back lets a call of a minute come close to the long-run shares.
    uint32_t Deal(std::vector<uint32_t>& deck, const std::vector<uint32_t>& all);

    CodecInfo m_codec;
    int64_t m_packetNs{0};
    double m_activeBytes{0};
    double m_quietBytes{0};
    double m_deviation{0}; ///< Of a size, as a share of those

    std::minstd_rand m_runRandom;
    std::minstd_rand m_sizeRandom;
    std::vector<uint32_t> m_activeDeck;
    std::vector<uint32_t> m_quietDeck;
    bool m_inSound{false};
    int64_t m_runLeftNs{0};
    uint64_t m_quietPackets{0}; ///< In a row, up to this one
    bool m_copyMade{false};     ///< Of this packet, for the next
    bool m_hasCopy{false};
};

} // namespace ns3::voip

#endif // VOIP_OPUS_IMITATOR_H
