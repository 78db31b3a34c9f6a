// SPDX-License-Identifier: GPL-2.0-only

#include "voip-call-result.h"

#include "ns3/voip-units.h"

namespace ns3::voip
{

Record
Measures::ToRecord() const
{
    return Record()
        .Add("packets_sent", packetsSent)
        .Add("packets_received", packetsReceived)
        .Add("packets_resent", packetsResent)
        .Add("network_loss_pct", 100 * networkLoss)
        .Add("network_burst_ratio", networkBurstRatio)
        .Add("network_delay_ms", ToMs(networkDelay))
        .Add("jitter_ms", ToMs(jitter))
        .Add("max_jitter_ms", ToMs(maxJitter))
        .Add("wire_kbps", wireRate / 1000)
        .Add("voice_sent", voiceSent)
        .Add("voice_on_time", voiceOnTime)
        .Add("voice_recovered", voiceRecovered)
        .Add("voice_late", voiceLate)
        .Add("voice_lost", voiceLost)
        .Add("residual_loss_pct", 100 * residualLoss)
        .Add("playout_gaps", playoutGaps)
        .Add("playout_skips", playoutSkips)
        .Add("scored_loss_pct", 100 * score.loss)
        .Add("burst_ratio", burstRatio)
        .Add("burst_density_pct", 100 * bursts.burstDensity)
        .Add("gap_density_pct", 100 * bursts.gapDensity)
        .Add("burst_duration_ms", ToMs(bursts.burstDuration))
        .Add("gap_duration_ms", ToMs(bursts.gapDuration))
        .Add("mouth_to_ear_ms", ToMs(mouthToEar))
        .Append(score.ToRecord())
        .Add("outage_s", ToMs(outage) / 1000)
        .Add("rtcp_kbps", rtcpRate / 1000)
        .Add("concealed_pct", 100 * concealed)
        .Add("stretched_pct", 100 * stretched)
        .Add("stretch_cost", score.stretchCost)
        .Add("voice_in_band", voiceInBand)
        .Add("copy_cost", score.copyCost);
}

Record
WindowResult::ToRecord() const
{
    return Record()
        .Add("call", call)
        .Add("start_s", ToMs(start) / 1000)
        .Append(Measures::ToRecord());
}

Record
SpurtResult::ToRecord() const
{
    return Record()
        .Add("call", call)
        .Add("start_s", ToMs(start) / 1000)
        .Add("playout_delay_ms", playoutDelay ? ToMs(*playoutDelay) : UNSET)
        .Add("voice_sent", voiceSent)
        .Add("network_lost", networkLost)
        .Add("voice_recovered", voiceRecovered)
        .Add("voice_late", voiceLate)
        .Add("voice_lost", voiceLost)
        .Add("playout_gaps", playoutGaps);
}

Record
PacketResult::ToRecord() const
{
    return Record()
        .Add("call", call)
        .Add("kind", GetName(packet.kind))
        .Add("sequence", packet.sequence)
        .Add("bytes", packet.size)
        .Add("sent_s", ToMs(sent) / 1000)
        .Add("network_delay_ms", networkDelay ? ToMs(*networkDelay) : UNSET)
        .Add("playout_delay_ms", playoutDelay ? ToMs(*playoutDelay) : UNSET)
        .Add("fate", fate)
        .Add("playout_gaps", gaps)
        .Add("send_jitter_ms", packet.heldNs / 1e6)
        .Add("stretch_ms", ToMs(stretch))
        .Add("timestamp", packet.timestamp);
}

Record
CallResult::ToRecord() const
{
    return Record()
        .Add("call", call)
        .Add("label", label)
        .Add("from_node", fromNode)
        .Add("to_node", toNode)
        .Add("codec", codec)
        .Append(Measures::ToRecord())
        .Add("r_window_mean", rWindowMean)
        .Add("setting_changes", settingChanges)
        .Add("voice_in_flight", voiceInFlight)
        .Add("packets_discarded", packetsDiscarded);
}

} // namespace ns3::voip
