// SPDX-License-Identifier: GPL-2.0-only

#include "opus-imitator.h"

#include "opus-tables.h"
#include "voip-opus-packet.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace ns3::voip
{

namespace
{

constexpr int64_t RUN_STEP_NS = 20'000'000;
constexpr uint64_t DTX_HANGOVER = 10;
constexpr uint64_t DTX_PERIOD = 21;
constexpr double LEAST_OPUS_BYTES = 3;

/// @return how many of so many @p quiet packets in a row DTX does not send
uint64_t
CountUnsent(uint64_t quiet)
{
    const uint64_t past = quiet - std::min(quiet, DTX_HANGOVER);
    return past - past / DTX_PERIOD;
}

/// The payloads of a variable rate.
struct OpusSizes
{
    explicit OpusSizes(const CodecInfo& codec)
        : active(codec.payloadBytes),
          quiet(codec.payloadBytes)
    {
        if (codec.variableBytes == 0)
        {
            return;
        }
        // In recorded speech about this much of the sizes' variance is between the two states.
        constexpr double BETWEEN = 2.0 / 3;
        const OpusPoint point = LookUpOpus(codec);
        const double mean =
            point.size * codec.GetSpeechRate() * codec.GetPacketTime().GetSeconds() / 8;
        const double share = OpusImitator::GetShares(codec).active;
        const double gap = std::min(point.spread * std::sqrt(BETWEEN / (share * (1 - share))), 0.8);
        active = mean * (1 + (1 - share) * gap);
        quiet = mean * (1 - share * gap);
        deviation = point.spread * std::sqrt(1 - BETWEEN);
    }

    double active;
    double quiet;
    double deviation{0};
};

} // namespace

OpusImitator::Shares
OpusImitator::GetShares(const CodecInfo& codec)
{
    const Calibration& measured = GetCalibration();
    const int64_t packet = codec.GetPacketTime().GetNanoSeconds();
    // A quiet run begins at any of these offsets before a packet's start equally often.
    const int64_t grain = std::gcd(packet, RUN_STEP_NS);
    double quiet = 0;
    double unsent = 0;
    for (const uint32_t steps : measured.quiet)
    {
        for (int64_t offset = 0; offset < packet; offset += grain)
        {
            const int64_t whole = std::max<int64_t>(steps * RUN_STEP_NS - offset, 0) / packet;
            quiet += static_cast<double>(whole * grain);
            unsent += codec.dtx ? static_cast<double>(CountUnsent(whole) * grain) : 0;
        }
    }
    const double all =
        RUN_STEP_NS *
        std::accumulate(measured.active.begin(),
                        measured.active.end(),
                        std::accumulate(measured.quiet.begin(), measured.quiet.end(), 0.0));
    return {1 - quiet / all, 1 - unsent / all};
}

EncoderModel::Means
OpusImitator::GetMeans(const CodecInfo& codec)
{
    const Shares shares = GetShares(codec);
    const OpusSizes sizes(codec);
    return {shares.sent, sizes.quiet * shares.sent + (sizes.active - sizes.quiet) * shares.active};
}

OpusImitator::OpusImitator(uint32_t seed)
    : m_runRandom(seed),
      m_sizeRandom(~seed)
{
}

void
OpusImitator::Configure(const CodecInfo& codec)
{
    m_codec = codec;
    m_packetNs = codec.GetPacketTime().GetNanoSeconds();
    const OpusSizes sizes(codec);
    m_activeBytes = sizes.active;
    m_quietBytes = sizes.quiet;
    m_deviation = sizes.deviation;
}

uint32_t
OpusImitator::Deal(std::vector<uint32_t>& deck, const std::vector<uint32_t>& all)
{
    if (deck.empty())
    {
        deck = all;
    }
    const uint32_t length = std::exchange(deck[m_runRandom() % deck.size()], deck.back());
    deck.pop_back();
    return length;
}

bool
OpusImitator::AdvanceSpeech()
{
    bool sound = m_inSound && m_runLeftNs > 0;
    while (m_runLeftNs < m_packetNs)
    {
        m_inSound = !m_inSound;
        sound = sound || m_inSound;
        m_runLeftNs += RUN_STEP_NS * (m_inSound ? Deal(m_activeDeck, GetCalibration().active)
                                                : Deal(m_quietDeck, GetCalibration().quiet));
    }
    m_runLeftNs -= m_packetNs;
    return sound;
}

uint32_t
OpusImitator::Advance(bool talking)
{
    const bool active = talking && AdvanceSpeech();
    const bool hadCopy = std::exchange(m_copyMade, active && m_codec.copyShare > 0);
    m_hasCopy = hadCopy && m_codec.copyShare > 0;
    m_quietPackets = active ? 0 : m_quietPackets + 1;
    const bool sent = m_codec.dtx
                          ? active || CountUnsent(m_quietPackets) == CountUnsent(m_quietPackets - 1)
                          : talking;
    if (!sent || m_codec.variableBytes == 0)
    {
        return sent ? m_codec.payloadBytes : 0;
    }
    // The library's distributions differ between compilers. This one is triangular.
    const auto draw = [this] {
        return static_cast<double>(m_sizeRandom()) / std::minstd_rand::max();
    };
    const double first = draw();
    const double noise = std::sqrt(6.0) * (first - draw());
    const double bytes = (active ? m_activeBytes : m_quietBytes) * (1 + m_deviation * noise);
    return static_cast<uint32_t>(
        std::clamp<double>(std::floor(bytes + draw()), LEAST_OPUS_BYTES, m_codec.variableBytes));
}

void
OpusImitator::WriteHeader(uint8_t* payload) const
{
    WriteOpusHeader(m_codec, m_hasCopy, payload);
}

} // namespace ns3::voip
