// SPDX-License-Identifier: GPL-2.0-only

// Each audio codec's bytes and samples, against its standard and its bare library.

#include "../voip-test.h"
#include "voip-test-audio.h"

#include "ns3/voip-in-band-scheme.h"

#include <algorithm>
#include <array>
#include <bitset>
#include <cstdint>
#include <string>
#include <vector>

#ifdef VOIP_HAVE_SPANDSP
#include <spandsp.h>
#endif
#ifdef VOIP_HAVE_BCG729
extern "C"
{
#include <bcg729/decoder.h>
#include <bcg729/encoder.h>
}
#endif
#ifdef VOIP_HAVE_AMRNB
#include <opencore-amrnb/interf_dec.h>
#include <opencore-amrnb/interf_enc.h>
#endif
#ifdef VOIP_HAVE_OPUS
#include <opus/opus.h>
#endif

namespace ns3::voip::tests::audio_formats_suite
{

Suite g_suite("voip-audio-formats");

#ifdef VOIP_HAVE_SPANDSP

/// G.711's decoded value, from its segments, on the scale of 16 bits.
int
Expand(int octet, bool aLaw)
{
    const int code = aLaw ? octet ^ 0x55 : ~octet;
    const int segment = code >> 4 & 7;
    const int step = 2 * (code & 15);
    const int a = segment == 0 ? step + 1 : (step + 33) << (segment - 1);
    const int mu = ((step + 33) << segment) - 33;
    return ((octet & 0x80) != 0 ? 1 : -1) * (aLaw ? 8 * a : 4 * mu);
}

VOIP_TEST(G711HasTheStandardsValues)
{
    for (const bool aLaw : {false, true})
    {
        const AudioPair pair(Concat("g711:frame-time=32ms,law=", aLaw ? "a" : "mu"));
        Bytes octets(256);
        Samples values(256);
        for (int i = 0; i < 256; ++i)
        {
            octets[i] = static_cast<uint8_t>(i);
            values[i] = static_cast<int16_t>(Expand(i, aLaw));
        }
        NS_TEST_EXPECT_MSG_EQ(*std::max_element(values.begin(), values.end()),
                              (aLaw ? 32256 : 32124),
                              "full scale");
        NS_TEST_EXPECT_MSG_EQ((pair.Decode(octets) == values), true, "decoded, A-law " << aLaw);
        octets[0x7f] = aLaw ? 0x7f : 0xff; // The mu-law has two zeros.
        NS_TEST_EXPECT_MSG_EQ((pair.Encode(values) == octets), true, "encoded, A-law " << aLaw);
    }
}

VOIP_TEST(G711WithoutConcealmentIsSilent)
{
    const AudioPair pair("g711:plc=false");
    const Bytes payload = pair.Encode(pair.Speak(1)[0]);
    const Samples before = pair.Decode(payload);
    NS_TEST_EXPECT_MSG_EQ((pair.Conceal() == Samples(160, 0)), true, "the gap");
    NS_TEST_EXPECT_MSG_EQ((pair.Decode(payload) == before), true, "no fade after it");
}

VOIP_TEST(G722SendsTheSameOctetsInEveryMode)
{
    for (const int kbps : {64, 56, 48})
    {
        const AudioPair pair(Concat("g722:mode=", kbps));
        const AudioPair full("g722");
        auto* encoder = g722_encode_init(nullptr, 1000 * kbps, 0);
        auto* decoder = g722_decode_init(nullptr, 1000 * kbps, 0);
        for (const Samples& packet : pair.Speak(10))
        {
            Bytes codes(160);
            Samples heard(320);
            g722_encode(encoder, codes.data(), packet.data(), 320);
            g722_decode(decoder, heard.data(), codes.data(), 160);
            const Bytes payload = pair.Encode(packet);
            NS_TEST_EXPECT_MSG_EQ((payload == full.Encode(packet)), true, kbps);
            NS_TEST_EXPECT_MSG_EQ((pair.Decode(payload) == heard), true, kbps);
        }
        g722_encode_free(encoder);
        g722_decode_free(decoder);
    }
}

VOIP_TEST(G726PacksFromTheLowBit)
{
    for (const int bits : {2, 3, 4, 5})
    {
        const AudioPair pair(Concat("g726:mode=", 8 * bits));
        auto* encoder = g726_init(nullptr, 8000 * bits, G726_ENCODING_LINEAR, G726_PACKING_NONE);
        auto* decoder = g726_init(nullptr, 8000 * bits, G726_ENCODING_LINEAR, G726_PACKING_NONE);
        for (const Samples& packet : pair.Speak(5))
        {
            Bytes codes(160);
            Samples heard(160);
            g726_encode(encoder, codes.data(), packet.data(), 160);
            g726_decode(decoder, heard.data(), codes.data(), 160);
            Bytes packed(pair.info.payloadBytes);
            for (int bit = 0; bit < 160 * bits; ++bit)
            {
                packed[bit / 8] |= (codes[bit / bits] >> bit % bits & 1) << bit % 8;
            }
            NS_TEST_EXPECT_MSG_EQ((pair.Encode(packet) == packed), true, bits);
            NS_TEST_EXPECT_MSG_EQ((pair.Decode(packed) == heard), true, bits);
        }
        g726_free(encoder);
        g726_free(decoder);
    }
}

VOIP_TEST(GsmEqualsTheLibraryFrameByFrame)
{
    const AudioPair pair("gsm-fr:frames=2");
    auto* encoder = gsm0610_init(nullptr, GSM0610_PACKING_VOIP);
    auto* decoder = gsm0610_init(nullptr, GSM0610_PACKING_VOIP);
    for (const Samples& packet : pair.Speak(5))
    {
        Bytes frames(66);
        Samples heard(320);
        for (const size_t i : {0, 1})
        {
            gsm0610_encode(encoder, &frames[33 * i], &packet[160 * i], 160);
            gsm0610_decode(decoder, &heard[160 * i], &frames[33 * i], 33);
            NS_TEST_EXPECT_MSG_EQ(frames[33 * i] / 16, 0xd, "RFC 3551's signature");
        }
        NS_TEST_EXPECT_MSG_EQ((pair.Encode(packet) == frames), true, "bytes");
        NS_TEST_EXPECT_MSG_EQ((pair.Decode(frames) == heard), true, "samples");
    }
    gsm0610_free(encoder);
    gsm0610_free(decoder);
}

#endif
#ifdef VOIP_HAVE_BCG729

VOIP_TEST(G729EqualsTheLibraryThroughLosses)
{
    const AudioPair pair("g729a");
    auto* encoder = initBcg729EncoderChannel(0);
    auto* decoder = initBcg729DecoderChannel();
    int number = 0;
    for (const Samples& packet : pair.Speak(20))
    {
        const bool lost = ++number % 6 == 0;
        Bytes frames(20);
        Samples heard(160);
        for (const size_t i : {0, 1})
        {
            uint8_t length = 0;
            bcg729Encoder(encoder, &packet[80 * i], &frames[10 * i], &length);
            bcg729Decoder(decoder, &frames[10 * i], length, lost ? 1 : 0, 0, 0, &heard[80 * i]);
        }
        NS_TEST_EXPECT_MSG_EQ((pair.Encode(packet) == frames), true, number);
        NS_TEST_EXPECT_MSG_EQ(((lost ? pair.Conceal() : pair.Decode(frames)) == heard),
                              true,
                              number);
    }
    closeBcg729EncoderChannel(encoder);
    closeBcg729DecoderChannel(decoder);
}

VOIP_TEST(G729DetectsSilenceAndStillEncodesIt)
{
    const AudioPair pair("g729a");
    const AudioPair plain("g729a");
    NS_TEST_ASSERT_MSG_EQ(pair.encoder->EnableDetector(), true, "Annex B");
    std::vector<Samples> speech = pair.Speak(25);
    speech.insert(speech.begin(), 50, Samples(160, 0));
    speech.insert(speech.end(), 50, Samples(160, 0));
    std::string heard;
    for (const Samples& packet : speech)
    {
        Bytes payload(20);
        heard += pair.encoder->Encode(packet.data(), payload.data()) ? 'v' : '.';
        NS_TEST_EXPECT_MSG_EQ((payload == plain.Encode(packet)), true, heard.size());
    }
    NS_TEST_EXPECT_MSG_EQ(heard.substr(25, 50), std::string(25, '.') + std::string(25, 'v'), heard);
    NS_TEST_EXPECT_MSG_EQ(heard.substr(100), std::string(25, '.'), heard);
}

#endif
#ifdef VOIP_HAVE_AMRNB

std::string
ToBits(const uint8_t* bytes, size_t count)
{
    std::string bits;
    for (size_t i = 0; i < count; ++i)
    {
        bits += std::bitset<8>(bytes[i]).to_string();
    }
    return bits;
}

std::string
Padded(const std::string& bits, bool pad)
{
    return bits + std::string(pad ? (8 - bits.size() % 8) % 8 : 0, '0');
}

/// The payload is written out as text, as in sections 4.3 and 4.4, around the library's frames.
VOIP_TEST(AmrFollowsRfc4867AndChangesModeAtAnyPacket)
{
    const std::array<const char*, 8>
        modes{"4.75", "5.15", "5.9", "6.7", "7.4", "7.95", "10.2", "12.2"};
    const std::array<size_t, 8> bits{95, 103, 118, 134, 148, 159, 204, 244};
    for (const size_t variant : {2, 3, 4, 5, 10, 11})
    {
        const size_t frames = variant / 2;
        const bool aligned = variant % 2 == 1;
        const std::string spec =
            Concat("amr:frames=", frames, ",octet-align=", aligned ? "true" : "false");
        AudioPair pair(spec);
        void* encoder = Encoder_Interface_init(0);
        void* decoder = Decoder_Interface_init();
        size_t number = 0;
        for (Samples packet : pair.Speak(16))
        {
            const size_t mode = 3 * number % 8;
            const bool lost = ++number == 11;
            pair.info = CreateComponent<Codec>(spec + ",mode=" + modes[mode])->GetInfo();
            pair.encoder->SetMode(pair.info);
            const Bytes payload = pair.Encode(packet);
            std::string head = Padded("1111", aligned);
            std::string body;
            Samples heard(packet.size());
            for (size_t i = 0; i < frames; ++i)
            {
                std::array<uint8_t, 32> frame{};
                Encoder_Interface_Encode(encoder,
                                         static_cast<Mode>(mode),
                                         &packet[160 * i],
                                         frame.data(),
                                         0);
                head += Padded(Concat(i + 1 < frames, std::bitset<4>(mode), 1), aligned);
                body += Padded(ToBits(&frame[1], 31).substr(0, bits[mode]), aligned);
                Decoder_Interface_Decode(decoder, frame.data(), &heard[160 * i], lost ? 1 : 0);
            }
            NS_TEST_EXPECT_MSG_EQ(ToBits(payload.data(), payload.size()),
                                  Padded(head + body, true),
                                  spec << ", packet " << number);
            NS_TEST_EXPECT_MSG_EQ(((lost ? pair.Conceal() : pair.Decode(payload)) == heard),
                                  true,
                                  spec << ", packet " << number);
        }
        Encoder_Interface_exit(encoder);
        Decoder_Interface_exit(decoder);
    }
}

VOIP_TEST(AmrConcealsDamagedAndUnknownFrames)
{
    // Marked as damaged, of a reserved type, and followed by a frame that is not there.
    for (const uint8_t entry : {0x38, 0x64, 0xbc})
    {
        const AudioPair given("amr:octet-align=true");
        const AudioPair missed("amr:octet-align=true");
        Bytes payload = given.Encode(given.Speak(1)[0]);
        given.Decode(payload);
        missed.Decode(payload);
        payload[1] = entry;
        NS_TEST_EXPECT_MSG_EQ((given.Decode(payload) == missed.Conceal()), true, +entry);
    }
}

#endif
#ifdef VOIP_HAVE_OPUS

VOIP_TEST(OpusKeepsItsBandAndEqualsTheLibrary)
{
    for (const char* spec :
         {"opus", "opus:rate=6kbps", "opus:rate=11kbps", "opus:rate=12kbps,frames=4"})
    {
        const AudioPair pair(spec);
        OpusDecoder* decoder = opus_decoder_create(static_cast<int>(pair.rate), 1, nullptr);
        for (const Samples& packet : pair.Speak(5))
        {
            const Bytes payload = pair.Encode(packet);
            NS_TEST_EXPECT_MSG_EQ(
                opus_packet_get_bandwidth(payload.data()),
                (pair.info.wideband ? OPUS_BANDWIDTH_WIDEBAND : OPUS_BANDWIDTH_NARROWBAND),
                spec);
            Samples heard(pair.size);
            const auto size = static_cast<int>(pair.size);
            const int count = opus_decode(decoder,
                                          payload.data(),
                                          static_cast<int>(payload.size()),
                                          heard.data(),
                                          size,
                                          0);
            NS_TEST_EXPECT_MSG_EQ(count, size, spec);
            NS_TEST_EXPECT_MSG_EQ((pair.Decode(payload) == heard), true, spec);
        }
        opus_decoder_destroy(decoder);
    }
}

/// Asked for a copy that is not there, libopus conceals. So a copy is what makes the two differ.
VOIP_TEST(HasCopyAgreesWithLibopus)
{
    for (const int ms : {10, 20, 40, 60})
    {
        for (const double loss : {0.0, 0.2})
        {
            const std::string spec = Concat("opus:rate=32kbps,ie=0,bpl=9,frame-time=", ms, "ms");
            const AudioPair sender(spec);
            sender.encoder->SetExpectedLoss(loss);
            std::vector<Samples> speech = sender.Speak(10);
            speech.insert(speech.end(), 6, Samples(sender.size, 0));
            std::vector<Bytes> payloads;
            int copies = 0;
            for (const Samples& packet : speech)
            {
                const Bytes next = sender.Encode(packet);
                if (payloads.size() >= 2)
                {
                    const AudioPair repaired(spec);
                    const AudioPair concealed(spec);
                    repaired.Decode(payloads[payloads.size() - 2]);
                    concealed.Decode(payloads[payloads.size() - 2]);
                    const bool differs = repaired.DecodeInBand(next) != concealed.Conceal();
                    NS_TEST_EXPECT_MSG_EQ(InBandScheme::HasCopy(next),
                                          differs,
                                          spec << ", loss " << loss << ", packet "
                                               << payloads.size());
                    copies += differs ? 1 : 0;
                }
                payloads.push_back(next);
            }
            NS_TEST_EXPECT_MSG_EQ((copies > 0), (loss > 0), spec);
        }
    }
}

#endif

} // namespace ns3::voip::tests::audio_formats_suite
