// SPDX-License-Identifier: GPL-2.0-only

// Times the sliding-window scheme, packets in and packets out, against bare ISA-L doing only its
// dot products.

#include "measure.h"

#include "ns3/voip-erasure-code.h"
#include "ns3/voip-input-error.h"
#include "ns3/voip-record.h"
#include "ns3/voip-repairer.h"
#include "ns3/voip-rlc-coefficients.h"
#include "ns3/voip-rlc-header.h"
#include "ns3/voip-source-symbol.h"

#include <cstdint>
#include <functional>
#include <iostream>
#include <string>
#include <vector>

#ifdef VOIP_HAVE_ISAL
#include <isa-l/erasure_code.h>

using namespace ns3::voip;

namespace
{

constexpr size_t GROUPS = 500;

/// Keeps the repair packets, in memory that later rounds reuse.
class RepairStore : public FecSink
{
  public:
    void SendVoice(const RtpFields&, ByteView, BlockPosition) override
    {
    }

    void SendRepair(uint8_t, ByteView payload, BlockPosition) override
    {
        repairs[m_next++ % repairs.size()].assign(payload.data, payload.data + payload.size);
    }

    std::vector<Bytes> repairs;

  private:
    size_t m_next{0};
};

/// @return a job that makes, for each group, ISA-L's tables and @p rows dot products
std::function<void()>
MakeBareJob(int window, int rows, size_t length)
{
    return [=] {
        SymbolBlock block;
        block.Reset(window + rows, length);
        std::vector<uint8_t*> symbols(block.GetCount());
        for (uint32_t i = 0; i < block.GetCount(); ++i)
        {
            symbols[i] = block.Get(i);
        }
        Bytes factors;
        AppendRlcCoefficients(0, RLC_FULL_DENSITY, static_cast<size_t>(window) * rows, factors);
        Bytes tables(32 * factors.size());
        const auto size = static_cast<int>(block.GetPaddedSize());
        for (size_t group = 0; group < GROUPS; ++group)
        {
            ec_init_tables(window, rows, factors.data(), tables.data());
            ec_encode_data(size, window, rows, tables.data(), symbols.data(), &symbols[window]);
        }
    };
}

/// @return whether the decoder gave back the first voice packet of each group, which is lost
bool
Measure(int data, int parity, size_t payload, std::vector<Record>& rows)
{
    const auto scheme = CreateComponent<FecScheme>(Concat("rlc:data=", data, ",parity=", parity));
    std::vector<Bytes> packets(GROUPS * data);
    std::vector<RtpView> voice;
    RtpFields header;
    for (Bytes& packet : packets)
    {
        WriteRtp(header, Bytes(payload, static_cast<uint8_t>(header.sequence)), packet);
        voice.push_back({header, ByteView(packet).From(RtpHeader::SIZE), packet});
        ++header.sequence;
    }

    RepairStore store;
    store.repairs.resize(GROUPS * parity);
    const auto encode = [&] {
        const auto encoder = scheme->CreateEncoder();
        for (const RtpView& packet : voice)
        {
            encoder->Push(packet, store);
        }
    };
    size_t exact = 0;
    const auto decode = [&] {
        Repairer repairer(scheme->GetDecoderLimits(), header.ssrc);
        Restored restored;
        exact = 0;
        for (size_t group = 0; group < GROUPS; ++group)
        {
            for (int i = 1; i < data; ++i)
            {
                repairer.AddSource(voice[group * data + i], restored);
            }
            for (int i = 0; i < parity; ++i)
            {
                repairer.AddRepair(RlcHeader::PAYLOAD_TYPE,
                                   store.repairs[group * parity + i],
                                   restored);
            }
            exact += restored.size() == 1 && restored[0] == packets[group * data] ? 1 : 0;
            restored.clear();
        }
    };

    const size_t length = GetSymbolSize(RtpHeader::SIZE + payload);
    const auto best = bench::MeasureCpu(
        {encode, MakeBareJob(2 * data, parity, length), decode, MakeBareJob(2 * data, 1, length)},
        25);
    for (const size_t job : {0, 2})
    {
        const auto megabytes = static_cast<double>(packets.size() * packets[0].size()) / 1e6;
        rows.push_back(Record()
                           .Add("operation", std::string(job == 0 ? "encode" : "decode"))
                           .Add("data", data)
                           .Add("parity", parity)
                           .Add("bytes", length)
                           .Add("mb_per_s", megabytes / best[job])
                           .Add("ns", 1e9 * best[job] / GROUPS)
                           .Add("isal_ns", 1e9 * best[job + 1] / GROUPS)
                           .Add("ratio", best[job] / best[job + 1]));
    }
    return exact == GROUPS;
}

} // namespace

int
main()
{
    std::vector<Record> rows;
    // 20 ms of G.729 and of G.711.
    for (const size_t payload : {20, 160})
    {
        if (!Measure(4, 1, payload, rows) || !Measure(10, 3, payload, rows))
        {
            std::cerr << "The decoder missed a packet or gave wrong bytes\n";
            return 1;
        }
    }
    std::cout << ToTable(rows);
}

#else

int
main()
{
    std::cout << "Nothing to compare with: this build has no ISA-L (libisal-dev)\n";
}

#endif
