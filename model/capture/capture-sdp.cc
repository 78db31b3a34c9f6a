// SPDX-License-Identifier: GPL-2.0-only

#include "capture-sdp.h"

#include "ns3/voip-text.h"
#include "ns3/voip-trace-stream.h"

#include <algorithm>
#include <arpa/inet.h>
#include <charconv>
#include <iterator>
#include <string_view>
#include <system_error>
#include <utility>

namespace ns3::voip
{

namespace
{

std::optional<uint32_t>
ReadSdpNumber(std::string_view text, uint32_t most)
{
    uint32_t number = 0;
    const auto read = std::from_chars(text.data(), text.data() + text.size(), number);
    return read.ec == std::errc() && number <= most ? std::optional(number) : std::nullopt;
}

/// A multicast address is followed by a slash.
CaptureEndpoint
ReadSdpAddress(const std::string& word)
{
    const std::string text = word.substr(0, word.find('/'));
    CaptureEndpoint endpoint;
    endpoint.ipv6 = text.find(':') != std::string::npos;
    if (inet_pton(endpoint.ipv6 ? AF_INET6 : AF_INET, text.c_str(), endpoint.address.data()) != 1)
    {
        return {};
    }
    return endpoint;
}

/// @return {"a=rtpmap", "111", "opus/48000/2"} and the like, with empty words to make up eight
std::vector<std::string>
SplitSdpLine(std::string_view line)
{
    constexpr size_t ENOUGH = 300;
    std::string text = Lower(std::string(line.substr(0, ENOUGH)));
    if (const size_t colon = text.find(':'); text[0] == 'a' && colon != std::string::npos)
    {
        text[colon] = ' ';
    }
    std::vector<std::string> words = Split(text, ' ');
    words.erase(std::remove(words.begin(), words.end(), ""), words.end());
    words.resize(std::max<size_t>(words.size(), 8));
    return words;
}

} // namespace

void
SdpTable::ReadAttribute(const std::vector<std::string>& words, Media& media)
{
    constexpr size_t MAX_BONDS = 32;
    const std::optional<uint32_t> number = ReadSdpNumber(words[1], UINT32_MAX);
    const bool typed = number && *number < 128;
    if (words[0] == "a=rtpmap" && typed)
    {
        const std::vector<std::string> parts = Split(words[2], '/');
        const auto clock =
            ReadSdpNumber(parts.size() > 1 ? parts[1] : "", TraceStream::Rtp::MAX_CLOCK);
        // The name will be shown to the user.
        if (clock >= TraceStream::Rtp::MIN_CLOCK && parts[0].size() < 32 &&
            parts[0].find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789.-_+") ==
                std::string::npos)
        {
            media.formats[*number].name = parts[0];
            media.formats[*number].clock = *clock;
        }
    }
    else if (words[0] == "a=fmtp" && typed)
    {
        media.formats[*number].parameters = Join({words.begin() + 2, words.end()}, "");
    }
    else if (words[0] == "a=ptime" && number && *number <= 1000)
    {
        media.packetMs = *number;
    }
    else if (words[0] == "a=crypto" && media.tagBytes == 0)
    {
        const std::string& suite = words[2];
        media.tagBytes = suite.find("gcm") != std::string::npos
                             ? 16
                             : (suite.find("_32") != std::string::npos ? 4 : 10);
    }
    else if (words[0] == "a=ssrc" && number && media.ssrcs.size() < MAX_BONDS)
    {
        media.ssrcs.push_back(*number);
    }
    else if (words[0] == "a=candidate" && media.candidates.size() < MAX_BONDS)
    {
        media.candidates.push_back(ReadSdpAddress(words[5]));
        media.candidates.back().port = ReadSdpNumber(words[6], UINT16_MAX).value_or(0);
    }
}

void
SdpTable::Keep(Media media, int64_t time)
{
    if (media.formats.empty())
    {
        return;
    }
    for (auto& [type, format] : media.formats)
    {
        format.packetMs = media.packetMs;
        format.video = media.video;
        // With DTLS, SDP does not name the cipher. Every endpoint must have the one with 10 bytes.
        format.tagBytes = !media.secure ? 0 : (media.tagBytes != 0 ? media.tagBytes : 10);
    }
    const auto bind = [&](const Key& key) { m_places[key].emplace(time, m_formats.size()); };
    bind({ENDPOINT, media.endpoint, 0});
    bind({PORT, {}, media.endpoint.port});
    for (const CaptureEndpoint& candidate : media.candidates)
    {
        bind({ENDPOINT, candidate, 0});
    }
    for (const uint32_t ssrc : media.ssrcs)
    {
        bind({SSRC, {}, ssrc});
    }
    m_formats.push_back(std::move(media.formats));
}

void
SdpTable::Add(ByteView payload, int64_t time)
{
    const std::string_view text(reinterpret_cast<const char*>(payload.data), payload.size);
    if (text.empty() || static_cast<uint8_t>(text[0]) > 127 ||
        text.find("\na=rtpmap:") == std::string_view::npos)
    {
        return;
    }
    CaptureEndpoint session;
    std::optional<Media> media;
    // A last line with no end may have been cut off.
    for (size_t at = 0, end = 0; (end = text.find('\n', at)) != std::string_view::npos;
         at = end + 1)
    {
        if (end < at + 3 || text[at + 1] != '=')
        {
            continue;
        }
        const char kind = text[at];
        const std::vector<std::string> words = SplitSdpLine(text.substr(at, end - at));
        if (media && (kind == 'm' || kind == 'v'))
        {
            Keep(*std::exchange(media, std::nullopt), time);
        }
        if (kind == 'm')
        {
            media.emplace();
            media->endpoint = session;
            media->endpoint.port = ReadSdpNumber(words[1], UINT16_MAX).value_or(0);
            media->video = words[0] == "m=video";
            media->secure = words[2].find("savp") != std::string::npos;
        }
        else if (kind == 'c')
        {
            CaptureEndpoint& endpoint = media ? media->endpoint : session;
            const uint16_t port = endpoint.port;
            endpoint = ReadSdpAddress(words[2]);
            endpoint.port = port;
        }
        else if (kind == 'a' && media)
        {
            ReadAttribute(words, *media);
        }
    }
    if (media)
    {
        Keep(std::move(*media), time);
    }
}

const PayloadFormat*
SdpTable::FindAt(const Key& key, uint8_t type, int64_t time) const
{
    const auto places = m_places.find(key);
    if (places == m_places.end())
    {
        return nullptr;
    }
    // Media can overtake the answer that announces it, so the next description is tried too.
    const auto next = places->second.upper_bound(time);
    const auto last = next == places->second.begin() ? next : std::prev(next);
    for (const auto& place : {last, next})
    {
        if (place == places->second.end())
        {
            continue;
        }
        const auto& formats = m_formats[place->second];
        if (const auto found = formats.find(type);
            found != formats.end() && found->second.clock != 0)
        {
            return &found->second;
        }
    }
    return nullptr;
}

std::optional<PayloadFormat>
SdpTable::Find(const CaptureEndpoint& source,
               const CaptureEndpoint& destination,
               uint32_t ssrc,
               uint8_t type,
               int64_t time) const
{
    for (const Key& key : {Key{ENDPOINT, destination, 0},
                           Key{SSRC, {}, ssrc},
                           Key{ENDPOINT, source, 0},
                           Key{PORT, {}, destination.port},
                           Key{PORT, {}, source.port}})
    {
        if (const PayloadFormat* found = FindAt(key, type, time))
        {
            PayloadFormat format = *found;
            format.sure = std::get<0>(key) != PORT; // A NAT changes the address.
            return format;
        }
    }
    return std::nullopt;
}

} // namespace ns3::voip
