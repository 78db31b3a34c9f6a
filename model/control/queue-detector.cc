// SPDX-License-Identifier: GPL-2.0-only

#include "queue-detector.h"

#include "ns3/log.h"

#include <algorithm>
#include <cmath>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipQueueDetector");

namespace
{

/// A delay that moves by less has met no other traffic. The call's own report delays a packet by
/// 0.1 ms at 10 Mbit/s.
constexpr double STEADY_S = 0.00015;

/// A delay that moves twice in this much speech varies, and counts as varying for as much again.
constexpr double VARYING_S = 2.5;

/// It takes this many packets to say anything of a path's jitter.
constexpr uint64_t FIRST_PACKETS = 8;

/// The margin on a path without jitter.
constexpr double LEAST_MARGIN_S = 0.003;

/// A queue stands once it has lasted this long, or is this far above the margin.
constexpr double STANDING_FOR_S = 0.5;
constexpr double LONG_QUEUE_S = 0.04;

/// The base may rise this much each second, which is more than clocks drift.
constexpr double DRIFT = 0.0003;

/// Time::GetSeconds shifts the count to the left, which is undefined for a negative one.
double
ToSignedSeconds(const Time& time)
{
    return 1e-9 * static_cast<double>(time.GetNanoSeconds());
}

} // namespace

QueueDetector::QueueDetector(const Time& packetTime)
    : m_packetTime(packetTime.GetSeconds())
{
}

std::vector<QueueDetector::Sample>
QueueDetector::GetSamples(const ReceptionReport& report)
{
    std::vector<Sample> samples;
    samples.reserve(report.packets.size());
    for (const ReportedPacket& packet : report.packets)
    {
        if (packet.delay)
        {
            samples.push_back({ToSignedSeconds(packet.sent), ToSignedSeconds(*packet.delay)});
        }
    }
    if (samples.empty())
    {
        // The receiver gives no detail. These stand for it.
        samples.assign(FIRST_PACKETS,
                       {ToSignedSeconds(report.time), ToSignedSeconds(report.leastTransit)});
        samples.front().delay = ToSignedSeconds(report.meanTransit);
    }
    return samples;
}

DelayVerdict
QueueDetector::Add(const ReceptionReport& report)
{
    const std::vector<Sample> samples = GetSamples(report);
    if (m_packets == 0)
    {
        std::vector<Sample> sorted = samples;
        std::sort(sorted.begin(), sorted.end(), [](const Sample& a, const Sample& b) {
            return a.delay < b.delay;
        });
        Rebase(sorted[sorted.size() / 2].delay);
        m_latest.fill(samples.front().delay);
        m_now = samples.front().sent;
        // The first report was lost, but transits are still counted from the call's first packet.
        if (report.packets.size() < report.network.packets &&
            ToSignedSeconds(report.mostTransit) < -STEADY_S)
        {
            m_variedAt = 0;
        }
    }
    LearnJitter(samples);
    DelayVerdict verdict;
    for (const Sample& sample : samples)
    {
        WatchSteadiness(sample);
        Follow(sample, verdict);
    }

    const double returnDelay = ToSignedSeconds(report.returnDelay);
    const double least = *std::min_element(m_latest.begin(), m_latest.end());
    if (!m_rise)
    {
        m_returnBase += (returnDelay - m_returnBase) / (returnDelay < m_returnBase ? 2 : 4);
    }
    else if (IsNewRoute(*m_rise, returnDelay))
    {
        NS_LOG_DEBUG("a rise of " << 1000 * (least - m_base) << " ms is taken for a longer route");
        verdict.newRoute = Seconds(m_rise->start);
        verdict.queue = DelayVerdict::NONE;
        Rebase((m_latest[0] + m_latest[1] + m_latest[2]) / 3);
    }
    else if (m_rise->packets >= m_latest.size() && verdict.queue == DelayVerdict::PASSING)
    {
        if (m_now - m_rise->start >= STANDING_FOR_S ||
            (least > m_base + GetMargin() + LONG_QUEUE_S &&
             (m_rise->queued >= m_latest.size() || least > m_rise->first)))
        {
            verdict.queue = DelayVerdict::STANDING;
        }
        else if (std::min(m_latest[0], m_latest[1]) > m_rise->first + GetMargin() / 2)
        {
            verdict.queue = DelayVerdict::GROWING;
        }
    }
    m_returnBase = verdict.newRoute ? returnDelay : m_returnBase;
    verdict.steady = m_packets >= FIRST_PACKETS && m_speech - m_variedAt > VARYING_S;
    NS_LOG_INFO("the delay is " << 1000 * (least - m_base)
                                << " ms above its base, with a margin of " << 1000 * GetMargin()
                                << " ms");
    return verdict;
}

void
QueueDetector::LearnJitter(const std::vector<Sample>& samples)
{
    // Only falls count, since a queue that fills has none. Between independent normal delays their
    // mean is the standard deviation over the root of pi.
    constexpr double ROOT_OF_PI = 1.7725;
    double previous = m_latest[0];
    uint64_t count = m_packets;
    for (const Sample& sample : samples)
    {
        double fall = std::max(previous - sample.delay, 0.0);
        if (++count > 4 * FIRST_PACKETS)
        {
            fall = std::min(fall, 4 * m_jitter + LEAST_MARGIN_S / 4); // More is a stall's end.
        }
        // A queue's own swings must not soon pass for jitter.
        const bool raised = count > 4 * FIRST_PACKETS && sample.delay > m_base + GetMargin();
        m_jitter += (ROOT_OF_PI * fall - m_jitter) /
                    static_cast<double>(std::clamp<uint64_t>(count, FIRST_PACKETS, 128)) /
                    (raised ? 8 : 1);
        previous = sample.delay;
    }
}

void
QueueDetector::WatchSteadiness(const Sample& sample)
{
    // A new route or packet size moves the delay once, though packets take a while to fall to it.
    const double move = sample.delay - m_latest[0];
    const bool falling = move < -STEADY_S;
    if (move > STEADY_S || (falling && !m_falling))
    {
        if (m_speech - m_movedAt < VARYING_S || m_packets < FIRST_PACKETS)
        {
            m_variedAt = m_speech;
        }
        m_movedAt = m_speech;
    }
    m_speech += std::clamp(sample.sent - m_now, 0.0, 2 * m_packetTime);
    m_falling = falling;
}

void
QueueDetector::Follow(const Sample& sample, DelayVerdict& verdict)
{
    const double margin = GetMargin();
    const double excess = sample.delay - m_base;
    const double before = (m_latest[0] + m_latest[1] + m_latest[2]) / 3;
    // A rise that jitter has begun must not hide a much greater step that follows. After packets
    // that no report has listed, a queue looks like such a step.
    const bool step =
        m_rise && sample.sent - m_now < STANDING_FOR_S &&
        sample.delay - before > std::max(margin, 2 * (m_rise->first - m_rise->before));
    if (step || (!m_rise && excess > margin))
    {
        m_rise = Rise{sample.sent, before, sample.delay};
    }
    else if (excess < margin / 2)
    {
        m_rise.reset();
    }
    const bool draining = sample.delay < m_latest[0] - m_packetTime / 4;
    m_latest = {sample.delay, m_latest[0], m_latest[1]};
    if (m_rise)
    {
        ++m_rise->packets;
        m_rise->queued = excess > margin && !draining ? m_rise->queued + 1 : 0;
        const bool lasts = m_rise->packets >= FIRST_PACKETS && sample.delay > m_rise->first;
        verdict.queue =
            m_rise->queued >= m_latest.size() || lasts ? DelayVerdict::PASSING : verdict.queue;
    }
    else if (*std::max_element(m_latest.begin(), m_latest.end()) < m_base - margin)
    {
        verdict.newRoute = verdict.newRoute.value_or(Seconds(sample.sent));
        Rebase((m_latest[0] + m_latest[1] + m_latest[2]) / 3);
    }
    else
    {
        m_mean += (sample.delay - m_mean) / 16;
        m_base = std::min(m_mean, m_base + (DRIFT + m_jitter / 4) * (sample.sent - m_now));
    }
    m_now = sample.sent;
    ++m_packets;
}

bool
QueueDetector::IsNewRoute(const Rise& rise, double returnDelay) const
{
    if (rise.packets < m_latest.size())
    {
        return false;
    }
    const auto [least, most] = std::minmax({m_latest[0], m_latest[1], m_latest[2]});
    const double level = (m_latest[0] + m_latest[1] + m_latest[2]) / 3;
    const double height = level - m_base;
    const bool exact = most - least < STEADY_S && std::abs(level - rise.first) < STEADY_S;
    const bool abrupt = rise.first - rise.before > 0.6 * height;
    const bool stays = std::abs(level - rise.first) < GetMargin() + height / 8;
    return abrupt && (exact || (stays && returnDelay - m_returnBase > height / 2));
}

void
QueueDetector::Rebase(double delay)
{
    m_base = m_mean = delay;
    m_rise.reset();
}

double
QueueDetector::GetMargin() const
{
    return LEAST_MARGIN_S + 3 * m_jitter;
}

} // namespace ns3::voip
