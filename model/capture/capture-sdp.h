// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_CAPTURE_SDP_H
#define VOIP_CAPTURE_SDP_H

#include "capture-frame.h"

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

namespace ns3::voip
{

/// What SDP says of a payload type. Text is in lower case.
struct PayloadFormat
{
    std::string name; ///< "opus"
    uint32_t clock{0};
    std::string parameters; ///< From a=fmtp
    uint32_t packetMs{0};   ///< From a=ptime, or 0
    uint16_t tagBytes{0};   ///< What SRTP adds to each payload
    bool video{false};
    bool sure{true}; ///< If not, the SDP has the stream's port but another address
};

/// The session descriptions (RFC 8866) in a capture's signalling: SIP, MGCP or RTSP in the clear.
class SdpTable
{
  public:
    /// Takes the descriptions in @p payload, if it has any. Packets are not joined, so one that is
    /// split over several counts as far as its first goes.
    void Add(ByteView payload, int64_t time);

    /// The receiver's description counts before the sender's, and the last before @p time before
    /// any other.
    std::optional<PayloadFormat> Find(const CaptureEndpoint& source,
                                      const CaptureEndpoint& destination,
                                      uint32_t ssrc,
                                      uint8_t type,
                                      int64_t time) const;

  private:
    /// One m= line with its attributes.
    struct Media
    {
        CaptureEndpoint endpoint;
        std::vector<CaptureEndpoint> candidates; ///< Of ICE
        std::vector<uint32_t> ssrcs;
        std::map<uint8_t, PayloadFormat> formats;
        uint32_t packetMs{0};
        bool video{false};
        bool secure{false};
        uint16_t tagBytes{0};
    };

    enum Bond
    {
        ENDPOINT,
        SSRC,
        PORT,
    };

    using Key = std::tuple<Bond, CaptureEndpoint, uint32_t>;

    static void ReadAttribute(const std::vector<std::string>& words, Media& media);
    void Keep(Media media, int64_t time);
    const PayloadFormat* FindAt(const Key& key, uint8_t type, int64_t time) const;

    std::vector<std::map<uint8_t, PayloadFormat>> m_formats;
    std::map<Key, std::multimap<int64_t, size_t>> m_places; ///< In m_formats, by time
};

} // namespace ns3::voip

#endif // VOIP_CAPTURE_SDP_H
