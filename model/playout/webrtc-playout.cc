// SPDX-License-Identifier: GPL-2.0-only

#include "voip-playout-policy.h"
#include "webrtc-estimators.h"
#include "webrtc-pacer.h"

#include "ns3/log.h"
#include "ns3/uinteger.h"
#include "ns3/voip-attributes.h"

#include <algorithm>
#include <cstdint>
#include <optional>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipWebRtcPlayout");

namespace
{

/// A model of WebRTC's NetEq: see doc/models/playout.rst. Two estimators set the target, which is
/// how much speech should wait, and a WebRtcPacer steers towards it.
class WebRtcPlayout : public PlayoutPolicy
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("ns3::voip::WebRtcPlayout")
                .SetParent<PlayoutPolicy>()
                .SetGroupName("VoipFec")
                .AddConstructor<WebRtcPlayout>()
                .AddAttribute("Quantile",
                              "The share of half-second peaks that the target covers.",
                              DoubleValue(0.95),
                              MakeDoubleAccessor(&WebRtcPlayout::m_quantile),
                              MakeFractionChecker())
                .AddAttribute("Forget",
                              "The weight of the past in each update of those peaks.",
                              DoubleValue(0.983),
                              MakeDoubleAccessor(&WebRtcPlayout::m_forget),
                              MakeDoubleChecker<double>(0, 1))
                .AddAttribute("MinDelay",
                              "The least target, as an application can set it.",
                              TimeValue(Seconds(0)),
                              MakeTimeAccessor(&WebRtcPlayout::m_minDelay),
                              MakeTimeChecker(Seconds(0), Seconds(10)))
                .AddAttribute("MaxPackets",
                              "With more packets than this waiting, the buffer is flushed. The "
                              "target is at most three quarters of it.",
                              UintegerValue(200),
                              MakeUintegerAccessor(&WebRtcPlayout::m_maxPackets),
                              MakeUintegerChecker<uint32_t>(4, 1000));
        return tid;
    }

    PlayoutPacer* GetPacer() override
    {
        return &MakePacer();
    }

    void Observe(const DelaySample& sample) override
    {
        WebRtcPacer& pacer = MakePacer();
        const int64_t mediaTime = sample.mediaTime.GetNanoSeconds();
        const int64_t now = mediaTime + sample.transit.GetNanoSeconds();
        pacer.CatchUp(now, sample.startsSpurt);
        m_transit = sample.transit;
        if (!sample.first)
        {
            return;
        }
        if (!sample.late)
        {
            pacer.Wake(sample.transit.GetNanoSeconds());
        }
        if (!m_path || m_starts != pacer.CountStarts())
        {
            m_starts = pacer.CountStarts();
            m_path = {{}, {m_quantile, m_forget}, {}, sample.sequence};
        }
        // NetEq's only clock is its ticks.
        const int64_t tick = (now + WebRtcPacer::TICK - 1) / WebRtcPacer::TICK * WebRtcPacer::TICK;
        Path& path = *m_path;
        const int64_t delay = path.relative.Add(mediaTime, tick - mediaTime);
        const bool reordered = sample.sequence < path.newest;
        path.newest = std::max(path.newest, sample.sequence);
        if (!reordered)
        {
            path.underrun.Add(tick, delay);
        }
        path.reorder.Add(reordered ? delay : 0);

        const int64_t base = path.underrun.GetTarget();
        const int64_t packetTime = GetCodec().GetPacketTime().GetNanoSeconds();
        const int64_t target =
            std::clamp(std::max({base, path.reorder.GetTarget(base), m_minDelay.GetNanoSeconds()}),
                       packetTime,
                       3 * packetTime * m_maxPackets / 4);
        if (target != m_target)
        {
            NS_LOG_DEBUG("the target is now " << target / 1e6 << " ms, of which underruns need "
                                              << base / 1e6 << " ms");
        }
        m_target = target;
        pacer.SetTarget(target);
    }

    Time StartSpurt() override
    {
        return m_transit + NanoSeconds(m_target);
    }

  private:
    /// What it has learnt since it last started afresh.
    struct Path
    {
        RelativeDelay relative;
        UnderrunEstimator underrun;
        ReorderEstimator reorder;
        int64_t newest;
    };

    double GetDefaultStretchLimit() const override
    {
        return MAX_STRETCH; // Its own rests between splices keep it lower.
    }

    WebRtcPacer& MakePacer()
    {
        if (!m_pacer)
        {
            m_pacer.emplace(GetCodec().GetPacketTime().GetNanoSeconds(),
                            GetStretchLimit(),
                            m_maxPackets);
        }
        return *m_pacer;
    }

    double m_quantile{0};
    double m_forget{0};
    Time m_minDelay;
    uint32_t m_maxPackets{0};

    std::optional<WebRtcPacer> m_pacer;
    std::optional<Path> m_path;
    uint64_t m_starts{0};
    int64_t m_target{0};
    Time m_transit; ///< Of the latest packet
};

VOIP_REGISTER_COMPONENT(WebRtcPlayout, "webrtc", "a model of NetEq, the buffer of WebRTC");

} // namespace

} // namespace ns3::voip
