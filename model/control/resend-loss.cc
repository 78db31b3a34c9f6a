// SPDX-License-Identifier: GPL-2.0-only

#include "resend-loss.h"

#include <algorithm>
#include <cmath>

namespace ns3::voip
{

namespace
{

/// A resend holds its share of the limit for a second, so this is Erlang's loss formula. Losses
/// come in runs, which Hayward's approximation allows for by scaling both figures.
/// @return the share of @p wanted resends a second that find no room
double
GetRefusedShare(double wanted, double allowed, double burstRatio)
{
    const double load = wanted / burstRatio;
    const double places = std::floor(std::min(allowed, 1000.0)) / burstRatio;
    double refused = 1;
    for (int place = 1; place - 1 < places && refused > 1e-6; ++place)
    {
        const double next = load * refused / (place + load * refused);
        refused += std::min(places - (place - 1), 1.0) * (next - refused);
    }
    return refused;
}

} // namespace

double
EstimateResendFailure(const ResendRoom& room, const VoiceChain& chain)
{
    if (!room.wait.IsStrictlyPositive() || room.buffer < room.wait)
    {
        return 1;
    }
    const int64_t spare = (room.buffer - room.wait).GetTimeStep();
    const int64_t witnesses = 1 + spare / room.packetTime.GetTimeStep() - room.lostNext;
    const int64_t tries = 1 + spare / room.wait.GetTimeStep();
    const double noticed =
        witnesses > 0 ? 1 - std::pow(chain.GetLossAfterLoss(), static_cast<double>(witnesses)) : 0;
    const double passes = 1 - chain.loss;
    const double answered = 1 - std::pow(1 - passes * passes, static_cast<double>(tries));
    // The limit refuses a second request as it did the first.
    const double wanted = room.requested * answered / passes / room.packetTime.GetSeconds();
    return 1 - noticed * answered * (1 - GetRefusedShare(wanted, room.allowed, chain.burstRatio));
}

} // namespace ns3::voip
