// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-channel

#ifndef VOIP_PATH_CONDITIONS_H
#define VOIP_PATH_CONDITIONS_H

#include "voip-impairment.h"

#include "ns3/random-variable-stream.h"

#include <cstdint>
#include <map>

namespace ns3::voip
{

/// @ingroup voip-channel
/// An impairment that stands for a whole path, though it sits on one link. It replaces that
/// link's delay, so it must be the link's first impairment.
class PathConditions : public Impairment
{
  public:
    static TypeId GetTypeId();

    /// Limits the conditions to the calls named in this way, and to packets of no call.
    /// @param otherDelay the delay of the other links that the call crosses
    void AddCall(uint32_t call, const Time& otherDelay);

    bool Apply(Transit& transit) final;
    int64_t AssignStreams(int64_t stream) final;

  protected:
    PathConditions();

    /// @return @p total less the delay of the path's other links, or else zero
    Time GetLinkDelay(const Transit& transit, const Time& total) const;

    /// @return true with @p probability. Voice has a stream of its own, so that its luck does
    ///         not depend on what else is sent.
    bool Draw(const Transit& transit, double probability);

  private:
    /// As Apply, for a packet that the conditions hold for.
    virtual bool DoApply(Transit& transit) = 0;

    Time m_otherDelay;
    std::map<uint32_t, Time> m_calls;
    Ptr<UniformRandomVariable> m_voiceRandom;
    Ptr<UniformRandomVariable> m_otherRandom;
};

} // namespace ns3::voip

#endif // VOIP_PATH_CONDITIONS_H
