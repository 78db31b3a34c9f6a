// SPDX-License-Identifier: GPL-2.0-only

// A new FEC scheme as one class, beside two built-in ones.

#include "ns3/core-module.h"
#include "ns3/voip-fec-module.h"

#include <algorithm>
#include <cstdint>
#include <iomanip>
#include <ios>
#include <iostream>
#include <memory>
#include <vector>

using namespace ns3;

/// Two repair packets for each block: the XOR of its even voice packets, and that of its odd ones.
class EvenOddScheme : public voip::BlockScheme
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("EvenOddScheme")
                                .SetParent<voip::BlockScheme>()
                                .AddConstructor<EvenOddScheme>()
                                .AddAttribute("Data",
                                              "Voice packets in a block.",
                                              UintegerValue(4),
                                              MakeUintegerAccessor(&EvenOddScheme::m_data),
                                              MakeUintegerChecker<uint32_t>(2, 100));
        return tid;
    }

    uint8_t GetCodeId() const override
    {
        return 128;
    }

    voip::BlockShape GetShape() const override
    {
        return {m_data, 2};
    }

    bool RepairsInPart() const override
    {
        return true;
    }

    std::unique_ptr<voip::ErasureCode> CreateCode(const voip::BlockShape& shape) const override
    {
        return shape.parity == 2 ? std::make_unique<Code>(shape.data) : nullptr;
    }

  private:
    /// Works on a block's symbols: first one for each voice packet, then the two of parity.
    class Code : public voip::ErasureCode
    {
      public:
        explicit Code(uint32_t data)
            : ErasureCode(data, 2)
        {
        }

        void Encode(voip::SymbolBlock& block) const override
        {
            for (uint32_t half = 0; half < 2; ++half)
            {
                Rebuild(block, half, GetData() + half);
            }
        }

        void Decode(voip::SymbolBlock& block, std::vector<bool>& present) const override
        {
            for (uint32_t half = 0; half < 2; ++half)
            {
                std::vector<uint32_t> missing;
                for (const uint32_t symbol : GetSymbols(half))
                {
                    if (!present[symbol])
                    {
                        missing.push_back(symbol);
                    }
                }
                if (missing.size() == 1 && missing[0] < GetData())
                {
                    Rebuild(block, half, missing[0]);
                    present[missing[0]] = true;
                }
            }
        }

      private:
        /// @return the even or the odd voice symbols, with their parity
        std::vector<uint32_t> GetSymbols(uint32_t half) const
        {
            std::vector<uint32_t> symbols{GetData() + half};
            for (uint32_t symbol = half; symbol < GetData(); symbol += 2)
            {
                symbols.push_back(symbol);
            }
            return symbols;
        }

        /// Makes @p target the XOR of the other symbols of its half.
        void Rebuild(voip::SymbolBlock& block, uint32_t half, uint32_t target) const
        {
            std::fill_n(block.Get(target), block.GetSize(), 0);
            for (const uint32_t symbol : GetSymbols(half))
            {
                if (symbol != target)
                {
                    voip::gf256::Xor(block.Get(target), block.Get(symbol), block.GetSize());
                }
            }
        }
    };

    uint32_t m_data{0};
};

VOIP_REGISTER_COMPONENT(EvenOddScheme, "even-odd", "the XORs of the even and the odd packets");

int
main(int argc, char* argv[])
{
    CommandLine cmd(__FILE__);
    cmd.Parse(argc, argv);

    // A Scenario is "voip-fec run" as a struct.
    voip::Scenario scenario;
    scenario.topology = "direct";
    scenario.loss = "gilbert:loss=5%,burst=1.5";
    scenario.playout = "fixed";
    scenario.duration = Minutes(10);
    for (const char* fec : {"even-odd:data=4", "xor:data=2,interleave=2", "rs:data=4,parity=2"})
    {
        scenario.fec = fec;
        const voip::CallResult result = scenario.Run().GetResults().front();
        std::cout << std::left << std::setw(25) << fec << result.voiceRecovered << " recovered, "
                  << result.voiceLost << " lost\n";
    }
    return 0;
}
