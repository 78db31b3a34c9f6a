// SPDX-License-Identifier: GPL-2.0-only

#include "voip-burst-loss-model.h"

#include "ns3/log.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-text.h"
#include "ns3/voip-units.h"

#include <algorithm>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipBurstLossModel");

VOIP_REGISTER_COMPONENT(
    BurstLossModel,
    "burst",
    "count bursts of length packets in each window, at random or at time=10/250/700");

TypeId
BurstLossModel::GetTypeId()
{
    constexpr uint32_t MAX_WINDOW = 1000000;
    static TypeId tid =
        TypeId("ns3::voip::BurstLossModel")
            .SetParent<LossModel>()
            .SetGroupName("VoipFec")
            .AddConstructor<BurstLossModel>()
            .AddAttribute("Count",
                          "The number of bursts in each window. Required.",
                          UintegerValue(0),
                          Watch(MakeUintegerAccessor(&BurstLossModel::m_count)),
                          MakeUintegerChecker<uint32_t>(0, MAX_WINDOW))
            .AddAttribute("Length",
                          "The packets lost in a burst. Required.",
                          UintegerValue(0),
                          Watch(MakeUintegerAccessor(&BurstLossModel::m_length)),
                          MakeUintegerChecker<uint32_t>(0, MAX_WINDOW))
            .AddAttribute("MaxLength",
                          "Unless 0, each burst's length is uniform from Length to this.",
                          UintegerValue(0),
                          Watch(MakeUintegerAccessor(&BurstLossModel::m_maxLength)),
                          MakeUintegerChecker<uint32_t>(0, MAX_WINDOW))
            .AddAttribute("Time",
                          "The packet of the window, from 0, at which each burst starts: "
                          "\"10/250/700\". Empty means at random.",
                          StringValue(""),
                          Watch(MakeStringAccessor(&BurstLossModel::m_time)),
                          MakeStringChecker())
            .AddAttribute("Window",
                          "The number of packets in a window.",
                          UintegerValue(1000),
                          Watch(MakeUintegerAccessor(&BurstLossModel::m_window)),
                          MakeUintegerChecker<uint32_t>(2, MAX_WINDOW));
    return tid;
}

void
BurstLossModel::Validate() const
{
    if (m_count == 0 || m_length == 0)
    {
        Reject("burst needs a count and a length of at least 1, as in "
               "burst:count=10,length=5,window=1000");
    }
    if (GetLongest() < m_length)
    {
        Reject("max-length=", m_maxLength, " must be at least length=", m_length);
    }
    const uint64_t needed = uint64_t{m_count} * (GetLongest() + 1);
    if (needed > m_window)
    {
        Reject(m_count,
               " bursts of ",
               GetLongest(),
               " packets, each with a received packet after it, do not fit window=",
               m_window,
               ": that takes a window of at least ",
               needed);
    }
    ValidateStarts();
}

void
BurstLossModel::ValidateStarts() const
{
    const std::vector<uint32_t> starts = ParseStarts();
    if (!starts.empty() && starts.size() != m_count)
    {
        Reject("time=",
               m_time,
               " must give one start for each of the ",
               m_count,
               " bursts, as in count=3,time=10/250/700");
    }
    for (size_t i = 0; i < starts.size(); ++i)
    {
        const uint32_t next = i + 1 < starts.size() ? starts[i + 1] : m_window + starts[0];
        if (next <= starts[i] + GetLongest())
        {
            Reject("time=",
                   m_time,
                   " lets bursts merge: each start must be at least ",
                   GetLongest() + 1,
                   " packets after the one before");
        }
    }
}

double
BurstLossModel::GetTheoreticalLoss() const
{
    Validate();
    return m_count * ((m_length + GetLongest()) / 2.0) / m_window;
}

uint32_t
BurstLossModel::GetLongest() const
{
    return m_maxLength > 0 ? m_maxLength : m_length;
}

std::vector<uint32_t>
BurstLossModel::ParseStarts() const
{
    std::vector<uint32_t> starts;
    if (!m_time.empty())
    {
        InContext("time gives the packet of the window at which each burst starts", [&] {
            for (const std::string& start : Split(m_time, '/'))
            {
                starts.push_back(
                    static_cast<uint32_t>(ParseCount(start, 0, m_window - GetLongest())));
            }
        });
    }
    return starts;
}

void
BurstLossModel::Configure(const Time&)
{
    m_starts = ParseStarts();
    m_position = m_lost.size();
}

void
BurstLossModel::PlanWindow()
{
    // A slot is a burst with the packet after it, or any other received packet.
    uint32_t slots = m_window;
    std::vector<uint32_t> lengths(m_count);
    for (uint32_t& length : lengths)
    {
        length = m_length + static_cast<uint32_t>(Draw() * (GetLongest() - m_length + 1));
        slots -= length;
    }
    m_lost.assign(m_window, false);
    m_position = 0;
    uint32_t start = 0;
    for (uint32_t i = 0; i < m_count; ++i)
    {
        if (m_starts.empty())
        {
            // Selection sampling makes every arrangement equally likely.
            while (Draw() * slots-- >= m_count - i)
            {
                ++start;
            }
        }
        else
        {
            start = m_starts[i];
        }
        NS_ASSERT_MSG(start + lengths[i] <= m_window, "a burst past the end of its window");
        NS_LOG_INFO("a burst of " << lengths[i] << " will start at packet " << start
                                  << " of the window");
        std::fill_n(m_lost.begin() + start, lengths[i], true);
        start += lengths[i] + 1;
    }
}

bool
BurstLossModel::IsLost()
{
    if (m_position == m_lost.size())
    {
        PlanWindow();
    }
    return m_lost[m_position++];
}

} // namespace ns3::voip
