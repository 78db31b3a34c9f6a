// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_TEST_ENUMERATION_H
#define VOIP_TEST_ENUMERATION_H

#include "../voip-test-stream.h"

#include "ns3/voip-exact-loss.h"
#include "ns3/voip-red-format.h"
#include "ns3/voip-repair-header.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

namespace ns3::voip::tests
{

/// Residual loss by brute force, to check the recursion against. It reads the packets of a real
/// encoder, queues them on a link, and sums over every pattern of losses and every link's state.
class Enumeration
{
  public:
    Enumeration(const std::string& fec, std::vector<GilbertChain> links, int repairMs, int voiceMs)
        : m_links(std::move(links)),
          m_states(size_t{1} << m_links.size())
    {
        Stream stream(fec, 0);
        const Layout layout = stream.scheme->GetLayout().value();
        m_period = layout.data * layout.depth;
        m_data = layout.data;
        stream.Talk(6 * m_period + 10, 4);
        int64_t ms = 0;
        for (const Stream::Sent& sent : stream.sent)
        {
            const auto due = static_cast<int64_t>(20 * m_voice.size());
            ms = sent.repair ? ms + repairMs : std::max(ms, due) + voiceMs;
            m_wire.push_back({ms, {sent.position.block}});
            if (!sent.repair)
            {
                m_voice.push_back(m_wire.size() - 1);
                AddRiders(*ParseRtp(sent.bytes));
            }
        }
    }

    ResidualLoss Run()
    {
        m_lost = 0;
        m_runs = 0;
        Weights start(m_states, 1.0);
        for (size_t state = 0; state < m_states; ++state)
        {
            for (size_t link = 0; link < m_links.size(); ++link)
            {
                const double bad = m_links[link].GetBadShare();
                start[state] *= state >> link & 1 ? bad : 1 - bad;
            }
        }
        for (size_t voice = 3 * m_period; voice < 4 * m_period; ++voice)
        {
            m_pair = {m_voice[voice], m_voice[voice + 1]};
            Prepare();
            Visit(0, start, {}, {});
        }
        const double loss = m_lost / static_cast<double>(m_period);
        return {loss, m_lost / m_runs * (1 - loss)};
    }

  private:
    using Weights = std::vector<double>; ///< By a bit for each link that is bad

    struct OnWire
    {
        int64_t ms;
        std::vector<uint16_t> blocks; ///< Of each symbol in it, its own first
    };

    /// A packet with a symbol of either block of the pair.
    struct Choice
    {
        size_t position;
        std::array<size_t, 2> symbols;
        std::array<std::vector<Weights>, 2> moves; ///< From the last choice, by [dropped][state]
    };

    void AddRiders(const RtpView& packet)
    {
        std::vector<RedBlock> riders;
        if (packet.header.payloadType != RedBlock::PAYLOAD_TYPE ||
            !ParseRed(packet.payload, riders))
        {
            return;
        }
        riders.pop_back();
        for (const RedBlock& rider : riders)
        {
            size_t voice = packet.header.sequence - rider.offset / 160;
            if (rider.offset == 0)
            {
                voice = rider.payloadType == RepairHeader::PAYLOAD_TYPE
                            ? RepairHeader::Parse(rider.data).value().base
                            : Read16(rider.data.data + 2); // RFC 5109's SN base
            }
            m_wire.back().blocks.push_back(m_wire[m_voice[voice]].blocks[0]);
        }
    }

    Weights Move(const Weights& weights, size_t link, int64_t ms) const
    {
        const auto step = m_links[link].GetTransitions(MilliSeconds(ms));
        const size_t bit = size_t{1} << link;
        Weights moved(m_states);
        for (size_t state = 0; state < m_states; ++state)
        {
            moved[state & ~bit] += weights[state] * step[state >> link & 1][0];
            moved[state | bit] += weights[state] * step[state >> link & 1][1];
        }
        return moved;
    }

    /// @return the weights if the packet at @p position passes, and if it is dropped
    std::array<Weights, 2> Send(Weights weights, size_t position) const
    {
        for (size_t link = 0; link < m_links.size(); ++link)
        {
            if (m_links[link].clock == TIME_CLOCK)
            {
                weights = Move(weights, link, m_wire[position].ms - m_wire[position - 1].ms);
            }
        }
        Weights dropped(m_states);
        for (size_t link = 0; link < m_links.size(); ++link)
        {
            if (m_links[link].clock == PACKET_CLOCK)
            {
                weights = Move(weights, link, 0);
            }
            for (size_t state = 0; state < m_states; ++state)
            {
                const double loss =
                    state >> link & 1 ? m_links[link].badLoss : m_links[link].goodLoss;
                dropped[state] += weights[state] * loss;
                weights[state] *= 1 - loss;
            }
        }
        return {weights, dropped};
    }

    void Prepare()
    {
        m_choices.clear();
        for (size_t position = 0; position < m_wire.size(); ++position)
        {
            Choice choice{position, {}, {}};
            const auto& blocks = m_wire[position].blocks;
            for (const size_t side : {0, 1})
            {
                choice.symbols[side] =
                    std::count(blocks.begin(), blocks.end(), m_wire[m_pair[side]].blocks[0]);
            }
            if (choice.symbols[0] + choice.symbols[1] == 0)
            {
                continue;
            }
            const size_t first = m_choices.empty() ? position : m_choices.back().position + 1;
            for (size_t state = 0; state < m_states; ++state)
            {
                std::array<Weights, 2> fates{Weights(m_states), Weights(m_states)};
                fates[0][state] = 1;
                for (size_t next = first; next <= position; ++next)
                {
                    std::transform(fates[0].begin(),
                                   fates[0].end(),
                                   fates[1].begin(),
                                   fates[0].begin(),
                                   std::plus<>());
                    fates = Send(fates[0], next);
                }
                choice.moves[0].push_back(fates[0]);
                choice.moves[1].push_back(fates[1]);
            }
            m_choices.push_back(choice);
        }
    }

    void Visit(size_t depth,
               const Weights& weights,
               std::array<size_t, 2> arrived,
               std::array<bool, 2> missing)
    {
        if (depth == m_choices.size())
        {
            if (missing[0] && arrived[0] < m_data)
            {
                const double probability = std::accumulate(weights.begin(), weights.end(), 0.0);
                m_lost += probability;
                m_runs += missing[1] && arrived[1] < m_data ? 0 : probability;
            }
            return;
        }
        const Choice& choice = m_choices[depth];
        for (const size_t dropped : {1, 0})
        {
            Weights next(m_states);
            for (size_t from = 0; from < m_states; ++from)
            {
                for (size_t to = 0; to < m_states; ++to)
                {
                    next[to] += weights[from] * choice.moves[dropped][from][to];
                }
            }
            for (const size_t side : {0, 1})
            {
                arrived[side] += dropped ? 0 : choice.symbols[side];
                missing[side] = choice.position == m_pair[side] ? dropped == 1 : missing[side];
            }
            Visit(depth + 1, next, arrived, missing);
        }
    }

    std::vector<GilbertChain> m_links;
    size_t m_states;
    size_t m_period;
    size_t m_data;
    std::vector<OnWire> m_wire;
    std::vector<size_t> m_voice;    ///< Positions on the wire
    std::array<size_t, 2> m_pair{}; ///< Positions of a voice packet and its successor
    std::vector<Choice> m_choices;
    double m_lost{0};
    double m_runs{0};
};

} // namespace ns3::voip::tests

#endif // VOIP_TEST_ENUMERATION_H
