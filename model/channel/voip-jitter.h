// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-channel

#ifndef VOIP_JITTER_H
#define VOIP_JITTER_H

#include "voip-flow-copies.h"
#include "voip-impairment.h"

#include "ns3/random-variable-stream.h"

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace ns3::voip
{

/// @ingroup voip-channel
/// Adds a random delay to each packet. Voice packets draw from a stream of their own, so that
/// their draws do not depend on the repair packets or other traffic.
class Jitter : public Impairment
{
  public:
    static TypeId GetTypeId();

    bool Apply(Transit& transit) final;
    int64_t AssignStreams(int64_t stream) final;
    std::vector<uint32_t> GetCoupledCalls() const override;

  private:
    /// @return a new variable, which counts in GetUnit
    virtual Ptr<RandomVariableStream> CreateVariable() const = 0;

    virtual Time GetUnit() const;

    void Prepare();

    /// @param held whether @p transit has to wait behind an earlier packet
    void CountHeld(const Transit& transit, bool held);

    bool m_reorder{false};
    Time m_limit;
    double m_unitSeconds{1};
    std::array<Ptr<RandomVariableStream>, 2> m_variables; ///< For voice, and for the rest
    OrderKeeper m_order;
    FlowScope m_scope{PER_LINK};
    FlowCopies m_copies;

    std::optional<uint32_t>
        m_leader; ///< The flow of the last packet that was not held, unless that was RTCP
    uint64_t m_callPackets{0};
    std::map<uint32_t, uint64_t> m_heldByOthers; ///< By call
};

/// @ingroup voip-channel
class UniformJitter : public Jitter
{
  public:
    static TypeId GetTypeId();
    void Validate() const override;

  private:
    Ptr<RandomVariableStream> CreateVariable() const override;

    Time m_min;
    Time m_max;
};

/// @ingroup voip-channel
class NormalJitter : public Jitter
{
  public:
    static TypeId GetTypeId();

  private:
    Ptr<RandomVariableStream> CreateVariable() const override;

    Time m_mean;
    Time m_deviation;
};

/// @ingroup voip-channel
class ExponentialJitter : public Jitter
{
  public:
    static TypeId GetTypeId();

  private:
    Ptr<RandomVariableStream> CreateVariable() const override;

    Time m_mean;
};

/// @ingroup voip-channel
class ParetoJitter : public Jitter
{
  public:
    static TypeId GetTypeId();

  private:
    Ptr<RandomVariableStream> CreateVariable() const override;

    Time m_mean;
    double m_shape{0};
};

/// @ingroup voip-channel
/// Draws from any ns-3 random variable that text can describe.
class RandomJitter : public Jitter
{
  public:
    static TypeId GetTypeId();
    void Validate() const override;

  private:
    Ptr<RandomVariableStream> CreateVariable() const override;
    Time GetUnit() const override;

    std::string m_variable;
    std::string m_unit;
};

} // namespace ns3::voip

#endif // VOIP_JITTER_H
