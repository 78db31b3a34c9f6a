// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-speech

#ifndef VOIP_TALK_MODEL_H
#define VOIP_TALK_MODEL_H

#include "ns3/nstime.h"
#include "ns3/object.h"
#include "ns3/random-variable-stream.h"
#include "ns3/voip-component.h"

#include <cstdint>

namespace ns3::voip
{

/// @ingroup voip-speech
/// When a talker talks. Silence is not sent.
class TalkModel : public Object, public Validated
{
  public:
    static TypeId GetTypeId();

    /// @param elapsed time since the call began; it never decreases from one call to the next
    virtual bool IsTalking(const Time& elapsed) = 0;

    /// @return whether there are pauses, so that talk-spurts begin with RTP's marker bit
    virtual bool HasPauses() const
    {
        return true;
    }

    /// @return how many streams it took, at most 2
    virtual int64_t AssignStreams(int64_t stream)
    {
        return 0;
    }
};

/// @ingroup voip-speech
class ContinuousTalk : public TalkModel
{
  public:
    static TypeId GetTypeId();

    bool IsTalking(const Time& elapsed) override
    {
        return true;
    }

    bool HasPauses() const override
    {
        return false;
    }
};

/// @ingroup voip-speech
/// Talk-spurts and pauses of exponential length, by default with the means of ITU-T P.59.
/// A call begins with a talk-spurt.
class OnOffTalk : public TalkModel
{
  public:
    static TypeId GetTypeId();
    OnOffTalk();

    bool IsTalking(const Time& elapsed) override;
    int64_t AssignStreams(int64_t stream) override;

  private:
    Time m_talk;
    Time m_pause;
    Ptr<ExponentialRandomVariable> m_length;
    bool m_talking{false};
    Time m_until;
};

} // namespace ns3::voip

#endif // VOIP_TALK_MODEL_H
