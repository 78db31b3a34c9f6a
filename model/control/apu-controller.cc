// SPDX-License-Identifier: GPL-2.0-only

// Figure 6 of Assem, Malone, Dunne and O'Sullivan.

#include "controller-support.h"

#include "ns3/boolean.h"
#include "ns3/log.h"
#include "ns3/voip-compat.h"
#include "ns3/voip-predictor.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipApuController");

namespace
{

class ApuController : public Controller
{
  public:
    enum Codes
    {
        REDUNDANCY,
        REED_SOLOMON,
    };

    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("ns3::voip::ApuController")
                .SetParent<Controller>()
                .SetGroupName("VoipFec")
                .AddConstructor<ApuController>()
                .AddAttribute("Codes",
                              "What RS(2,1), RS(3,2) and RS(4,3) are: redundancy of depth 1 to 3, "
                              "as the paper describes them, or Reed-Solomon codes.",
                              EnumValue(REDUNDANCY),
                              MakeChoiceAccessor(&ApuController::m_codes),
                              MakeEnumChecker(REDUNDANCY, "red", REED_SOLOMON, "rs"))
                .AddAttribute("Release",
                              "Drop the code when the MOS is acceptable without it.",
                              BooleanValue(false),
                              MakeBooleanAccessor(&ApuController::m_release),
                              MakeBooleanChecker());
        return tid;
    }

    void OnStart(CallControl& call) override
    {
        if (call.Fits(call.GetFec(), call.GetMode()))
        {
            call.Decide(call.GetFec(), "waiting for five reports");
        }
        else
        {
            call.Decide("none", call.GetFec() + " is over max-rate");
        }
    }

    void OnReport(CallControl& call, const ReceptionReport& report) override
    {
        m_batch.loss += report.network;
        if (report.roundTrip.IsStrictlyPositive())
        {
            m_batch.roundTrips += report.roundTrip;
            ++m_batch.timed;
        }
        NS_LOG_INFO("report " << m_batch.reports + 1 << " of " << REPORTS << ": "
                              << DescribeReportedLoss(m_batch.loss) << " so far");
        if (++m_batch.reports == REPORTS)
        {
            Choose(call);
            m_batch = {};
        }
    }

    void OnTimeout(CallControl& call) override
    {
        m_batch = {}; // The path that they describe may be gone.
        Controller::OnTimeout(call);
    }

  private:
    static constexpr uint32_t REPORTS = 5;
    static constexpr int64_t LONGEST_CODE = 4;

    struct Batch
    {
        LossCount loss;
        Time roundTrips; ///< Their sum
        int64_t timed{0};
        uint32_t reports{0};
    };

    /// @return the scheme for the paper's RS(n, n - 1)
    std::string GetCode(int64_t n) const
    {
        return m_codes == REDUNDANCY ? Concat("red:depth=", n - 1)
                                     : Concat("rs:data=", n - 1, ",parity=1");
    }

    /// @return null if @p fec cannot protect the codec, as when its packets would be too long
    static const Candidate* Find(CallControl& call, const std::string& fec)
    {
        try
        {
            return &call.Describe(fec, call.GetMode());
        }
        catch (const InputError&)
        {
            return nullptr;
        }
    }

    void Choose(CallControl& call) const
    {
        const LossCount& loss = m_batch.loss;
        if (loss.packets == 0)
        {
            call.Decide(call.GetFec(), "five reports without speech: nothing to do");
            return;
        }
        // A path without delay has a round trip of zero, like one that is not yet measured.
        const Time delay = m_batch.roundTrips / (2 * std::max<int64_t>(m_batch.timed, 1));
        const Scorer& scorer = GetScorer();
        const Score now = scorer.Rate(call.GetCodec(), loss.GetLoss(), loss.GetBurstRatio(), delay);
        std::string reason = Concat(DescribeReportedLoss(loss),
                                    ", burst ratio ",
                                    FormatNumber(std::round(100 * loss.GetBurstRatio()) / 100),
                                    ", delay ",
                                    std::llround(ToMs(delay)),
                                    "ms: ",
                                    Name(now),
                                    " without a code");
        if (now.apu.mos == ApuBand::ACCEPTABLE)
        {
            call.Decide(m_release ? "none" : call.GetFec(),
                        reason + (m_release ? "; none is needed" : "; nothing to do"));
            return;
        }
        PathModel path;
        path.links = {loss.GetChain()};
        const Predictor predictor(path);
        std::string best = "none";
        uint32_t bestScore = now.apuScore;
        for (int64_t n = 2; n <= LONGEST_CODE; ++n)
        {
            const std::string fec = GetCode(n);
            const Candidate* code = Find(call, fec);
            if (!code || !code->Fits(call.GetMaxRate()))
            {
                reason += "; " + fec + (code ? " is over max-rate" : " cannot protect the codec");
                continue;
            }
            const ResidualLoss left = predictor.ComputeLoss(*code).value();
            const Score next = scorer.Rate(code->codec,
                                           left.loss,
                                           left.burstRatio,
                                           delay + code->codec.GetPacketTime() * n);
            const bool valid = scorer.GetApuTable().IsValidMove(now.apu, next.apu);
            reason += "; " + fec + " " + Name(next) + (valid ? "" : ", no valid move");
            // The codes come by rising delay, so a tie stays with the least.
            if (valid && next.apuScore > bestScore)
            {
                best = fec;
                bestScore = next.apuScore;
            }
        }
        NS_LOG_DEBUG(best << " has the best APU score: " << reason);
        call.Decide(best, reason);
    }

    static std::string Name(const Score& score)
    {
        return Concat(score.apuState, " (", score.apuScore, ")");
    }

    Codes m_codes{REDUNDANCY};
    bool m_release{false};
    Batch m_batch;
};

VOIP_REGISTER_COMPONENT(ApuController,
                        "apu",
                        "Assem et al.: after each five reports, the code with the best APU score");

} // namespace

} // namespace ns3::voip
