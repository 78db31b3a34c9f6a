// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_CALL_LOG_H
#define VOIP_CALL_LOG_H

#include "call-ledger.h"
#include "voip-call-result.h"

#include <cstdint>

namespace ns3::voip
{

/// Turns ledger entries, in their order of sending, into the optional detail of a result.
struct CallLog
{
    /// Appends to the talk-spurts and the packets of @p result, as far as they are kept.
    void Add(CallLedger::Iterator first, CallLedger::Iterator last, CallResult& result);

    bool keepSpurts{false};
    bool keepPackets{false};

    double waits{0}; ///< Their sum in the open talk-spurt
};

} // namespace ns3::voip

#endif // VOIP_CALL_LOG_H
