// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_DELAY_HISTORY_H
#define VOIP_DELAY_HISTORY_H

#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>

namespace ns3::voip
{

/// Steps of delay: 4 ms wide up to 128 ms, then 16 to the octave up to half a minute.
struct DelayGrid
{
    static constexpr size_t SIZE = 160;

    /// @return the first step that is at least @p ns, or else the last
    static size_t GetStep(int64_t ns);

    static int64_t GetNs(size_t step);
};

/// Slots of a stretch of a call, of which some are missed, in runs.
struct SlotCount
{
    double slots{0};
    double missed{0};
    double runs{0};
};

/// Says what share of the last minute or so each playout delay would have missed. Times are in ns.
///
/// A packet's delay is taken from the floor around it: the higher of the least transit just before
/// it and just after. A step or a drift is then no delay variation, while a spike is. After
/// SetStretching, a step counts once, with the gap that it leaves.
class DelayHistory
{
  public:
    /// Packets that are taken in at once. The floor looks one to two blocks each way.
    static constexpr int64_t BLOCK = 64;

    /// A buffer that stretches drops the packets of a clump that are later than this.
    static constexpr int64_t STALL_NS = 100'000'000;

    /// What a buffer that stretches does if a packet comes after its time.
    enum class IfLate : uint8_t
    {
        DROP,
        WAIT,         ///< Which leaves a gap
        WAIT_BRIEFLY, ///< For STALL_NS at most. The history sets this for the packets of a clump.
        START,        ///< A talk-spurt starts when its first packet is there
    };

    DelayHistory();

    /// A buffer that follows a long spike misses fewer packets than one that stands still.
    /// @param ns the height of spike for each packet that following it costs
    void SetFollowingCost(int64_t ns)
    {
        m_nsPerMiss = ns;
    }

    /// Makes the counts those of a buffer that stretches: it waits for a late packet that has come
    /// in order, and then catches up.
    /// @param catchUp what it gains with each packet
    void SetStretching(int64_t packetTime, int64_t catchUp)
    {
        m_packetTime = static_cast<float>(packetTime);
        m_catchUp = static_cast<float>(catchUp);
    }

    /// Takes a packet when it first becomes usable.
    /// @return whether that has completed a block
    bool Add(int64_t sequence, int64_t transit, bool heard, IfLate ifLate = IfLate::WAIT);

    /// Notes that a packet which was late will be heard after all.
    void Save(int64_t sequence);

    /// The sender has changed to a scheme whose repairs take at most @p wait, so the slower ones of
    /// the old scheme are no reason to wait.
    void ForgetRepairsAbove(int64_t wait);

    /// @return whether the first block is still to be completed
    bool IsEmpty() const
    {
        return m_oldest == 0;
    }

    /// @return the least recent transit
    int64_t GetFloor() const
    {
        return m_floor;
    }

    /// @return what has become of every packet but the most recent
    const SlotCount& GetPast() const
    {
        return m_past;
    }

    /// @return the first step of DelayGrid at which no packet has been late
    size_t GetTop() const
    {
        return m_top;
    }

    /// @return the recent packets, of which a delay of @p step above the floor misses some
    SlotCount GetOutcome(size_t step) const
    {
        return {m_weight, m_lost + m_levels[step].late, m_lostRuns + m_levels[step].runs};
    }

    /// @return the mean time by which a buffer that stretches would have lagged behind @p step
    int64_t GetLag(size_t step) const
    {
        return static_cast<int64_t>(m_levels[step].lagSum / m_weight);
    }

    /// @return the share of the speech that it would have stretched to catch up
    double GetStretched(size_t step) const
    {
        return m_levels[step].caughtUp / (m_weight * m_packetTime);
    }

  private:
    static constexpr int64_t NEVER = std::numeric_limits<int64_t>::max();
    static constexpr int64_t SLOTS = 2 * BLOCK;

    /// What one step of delay would have done.
    struct Level
    {
        float late{0};
        float runs{0};
        float dropped{0};   ///< The part of `late` that was not waited for
        float dropRuns{0};  ///< And its part of `runs`
        float lag{0};       ///< The time that it has yet to catch up
        float lagSum{0};    ///< Over the packets
        float caughtUp{0};  ///< The time that it has removed by stretching
        uint16_t length{0}; ///< Packets charged to the latest run
        uint8_t peak{0};    ///< The highest step in that run
    };

    /// Moves the older block into the counts.
    void Retire();

    void Fade();

    /// For a buffer that moves by gaps and skips.
    void Count(size_t step);

    /// Plays one packet through a stretching buffer at each step of delay.
    /// @param rise of the floor since the packet before
    void CountStretching(int64_t delay, int64_t rise, IfLate ifLate);

    std::array<int64_t, SLOTS> m_transit; ///< A ring of two blocks
    std::array<bool, SLOTS> m_heard{};
    std::array<IfLate, SLOTS> m_ifLate{};
    int64_t m_origin{NEVER}; ///< The sequence number of slot 0
    int64_t m_oldest{0};     ///< The first slot in the ring
    int64_t m_floor{NEVER};
    int64_t m_retiredFloor{NEVER}; ///< Of the block before the ring
    int64_t m_lastFloor{NEVER};    ///< Of the last packet counted

    std::array<Level, DelayGrid::SIZE> m_levels{};
    double m_lost{0};
    double m_lostRuns{0};
    bool m_lastLost{false};
    int64_t m_nsPerMiss{1};
    float m_packetTime{1};
    float m_catchUp{0};
    size_t m_lagging{0}; ///< No step from this one up has a lag
    double m_weight{0};
    size_t m_top{0};
    size_t m_lastStep{0};
    SlotCount m_past;
    bool m_lastHeard{true};
};

} // namespace ns3::voip

#endif // VOIP_DELAY_HISTORY_H
