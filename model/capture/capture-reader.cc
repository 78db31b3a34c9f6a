// SPDX-License-Identifier: GPL-2.0-only

#include "capture-reader.h"

#include "ns3/voip-input-error.h"

#include <cstdint>
#include <cstdio>
#include <exception>
#include <filesystem>
#include <memory>
#include <new>
#include <system_error>

#ifdef VOIP_HAVE_PCAP
#include <pcap/pcap.h>
#endif

namespace ns3::voip
{

bool
IsCapture(const std::string& path)
{
    // Looking into a pipe would take its first bytes from the text reader.
    std::error_code missing;
    return std::filesystem::is_regular_file(path, missing) &&
           StartsAsCapture(InputFile(path).Peek());
}

#ifdef VOIP_HAVE_PCAP

namespace
{

CapturedFrame::Link
FindLink(int type)
{
    switch (type)
    {
    case DLT_EN10MB:
        return CapturedFrame::ETHERNET;
    case DLT_LINUX_SLL:
        return CapturedFrame::COOKED;
#ifdef DLT_LINUX_SLL2
    case DLT_LINUX_SLL2:
        return CapturedFrame::COOKED_2;
#endif
    case DLT_NULL:
    case DLT_LOOP:
        return CapturedFrame::LOOPBACK;
    case DLT_RAW:
    case DLT_IPV4:
    case DLT_IPV6:
        return CapturedFrame::RAW_IP;
    case DLT_PPP:
    case DLT_PPP_SERIAL:
        return CapturedFrame::PPP;
    default:
        const char* name = pcap_datalink_val_to_name(type);
        Reject("link type ",
               name != nullptr ? name : Concat(type),
               " cannot be read: capture on Ethernet, Linux cooked, loopback, PPP or raw IP");
    }
}

/// Lets libpcap, which takes only a C stream, read an InputFile.
struct CaptureSource
{
    template <typename Result, typename Size>
    static Result Read(void* self, char* to, Size size)
    {
        auto& source = *static_cast<CaptureSource*>(self);
        try
        {
            const size_t count = source.file.Peek().copy(to, size);
            source.file.Skip(count);
            return static_cast<Result>(count);
        }
        catch (...)
        {
            source.failure = std::current_exception(); // It must not unwind through C.
            return -1;
        }
    }

    FILE* Open()
    {
#if defined(__APPLE__) || defined(__FreeBSD__)
        FILE* stream = funopen(this, Read<int, int>, nullptr, nullptr, nullptr);
#else
        FILE* stream = fopencookie(this, "r", {Read<ssize_t, size_t>, nullptr, nullptr, nullptr});
#endif
        return stream != nullptr ? stream : throw std::bad_alloc();
    }

    void Rethrow() const
    {
        if (failure)
        {
            std::rethrow_exception(failure);
        }
    }

    InputFile& file;
    std::exception_ptr failure{};
};

std::string
ExplainFailure(const std::string& error, uint64_t packets)
{
    if (error.find("first interface") != std::string::npos)
    {
        // Nothing is damaged, so a part of the file would be a poor answer.
        Reject("libpcap cannot read a capture from unlike interfaces (",
               error,
               "): save one of them, as with tshark -Y 'frame.interface_id == 0' -F pcap -w");
    }
    return Concat("The capture is cut off or damaged after ",
                  packets,
                  " packets, and is read up to there (",
                  error,
                  ").");
}

} // namespace

std::string
ReadFrames(InputFile& file, const std::function<void(const CapturedFrame&)>& visit)
{
    char error[PCAP_ERRBUF_SIZE] = "";
    CaptureSource source{file};
    FILE* stream = source.Open();
    const std::unique_ptr<pcap_t, void (*)(pcap_t*)> capture(
        pcap_fopen_offline_with_tstamp_precision(stream, PCAP_TSTAMP_PRECISION_NANO, error),
        pcap_close);
    if (!capture)
    {
        std::fclose(stream);
        source.Rethrow();
        Reject("the capture cannot be opened: ", error);
    }
    const CapturedFrame::Link link = FindLink(pcap_datalink(capture.get()));
    pcap_pkthdr* header = nullptr;
    const u_char* bytes = nullptr;
    for (uint64_t packets = 0;; ++packets)
    {
        const int status = pcap_next_ex(capture.get(), &header, &bytes);
        if (status != 1)
        {
            source.Rethrow();
            const std::string cause = status == PCAP_ERROR_BREAK || !file.GetDamage().empty()
                                          ? file.GetDamage()
                                          : pcap_geterr(capture.get());
            return cause.empty() ? "" : ExplainFailure(cause, packets);
        }
        CapturedFrame frame = CapturedFrame::Open(link, {bytes, header->caplen});
        // Both fields have 32 bits without a sign in pcap, which also keeps the sum in range.
        frame.time = int64_t{static_cast<uint32_t>(header->ts.tv_sec)} * 1000000000 +
                     static_cast<uint32_t>(header->ts.tv_usec);
        visit(frame);
    }
}

#else

std::string
ReadFrames(InputFile&, const std::function<void(const CapturedFrame&)>&)
{
    Reject("this build cannot read captures: install libpcap (Debian package libpcap-dev) and "
           "build again");
}

#endif

} // namespace ns3::voip
