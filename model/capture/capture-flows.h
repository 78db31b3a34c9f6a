// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_CAPTURE_FLOWS_H
#define VOIP_CAPTURE_FLOWS_H

#include "capture-rtp.h"
#include "capture-sdp.h"

#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

namespace ns3::voip
{

/// Whatever could be RTP in a capture, by addresses and SSRC.
class FlowTable
{
  public:
    using Key = std::tuple<uint32_t, CaptureEndpoint, CaptureEndpoint>;

    struct Flow
    {
        uint64_t order;
        int64_t start;
        std::vector<CapturedRtp> packets;
        std::optional<uint32_t> contributor{}; ///< The first CSRC of its last packet that had one
        uint32_t tunnels{0};
    };

    using Flows = std::map<Key, Flow>;

    /// @throws InputError
    explicit FlowTable(const std::string& path);

    /// Throws an InputError that says what the capture has in place of a stream.
    [[noreturn]] void RejectAsEmpty() const;

    Flows flows;
    SdpTable sdp;
    std::string warning; ///< If the file could not be read to its end

  private:
    /// A quarter of all random datagrams pass for RTP, each with an SSRC of its own. So a flow is
    /// forgotten if it has no second packet by the time that this many others have begun.
    static constexpr size_t PROBATION = 100000;

    void Add(const CapturedFrame& datagram, size_t headerSize);

    std::deque<Flows::iterator> m_newest;
    uint64_t m_packets{0};
    uint64_t m_begun{0};
    uint64_t m_datagrams{0};
    std::map<std::string_view, uint64_t> m_unread;
};

} // namespace ns3::voip

#endif // VOIP_CAPTURE_FLOWS_H
