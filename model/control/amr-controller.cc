// SPDX-License-Identifier: GPL-2.0-only

// The optimisation of Huang, Korhonen and Wang, section 2.2.

#include "controller-support.h"

#include "ns3/boolean.h"
#include "ns3/data-rate.h"
#include "ns3/log.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <iterator>
#include <limits>
#include <map>
#include <string>
#include <vector>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipAmrController");

namespace
{

class AmrController : public Controller
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("ns3::voip::AmrController")
                .SetParent<Controller>()
                .SetGroupName("VoipFec")
                .AddConstructor<AmrController>()
                .AddAttribute("PayloadRate",
                              "The paper's limit: on the bits of new, parity and resent frames, "
                              "without any header; 0 for none.",
                              DataRateValue(DataRate(0)),
                              MakeDataRateAccessor(&AmrController::m_payloadRate),
                              MakeDataRateChecker())
                .AddAttribute("Reports",
                              "How many of the latest reports the loss is taken over.",
                              UintegerValue(5),
                              MakeUintegerAccessor(&AmrController::m_reports),
                              MakeUintegerChecker<uint32_t>(1, PathEstimator::MAX_REPORTS))
                .AddAttribute("Resend",
                              "Whether lost frames may be resent.",
                              BooleanValue(true),
                              MakeBooleanAccessor(&AmrController::m_resend),
                              MakeBooleanChecker())
                .AddAttribute("AtOnce",
                              "Meet a request from what the current four frames have left of the "
                              "limit. In the paper it waits for the next four.",
                              BooleanValue(true),
                              MakeBooleanAccessor(&AmrController::m_atOnce),
                              MakeBooleanChecker());
        return tid;
    }

    void CheckCodec(const CodecInfo& codec) const override
    {
        if (codec.modeBytes.empty())
        {
            Reject("the controller amr chooses among a codec's modes, and ",
                   codec.name,
                   " has none that can change in a call: use --codec=amr");
        }
    }

    bool NeedsRequests() const override
    {
        return m_resend;
    }

    void OnStart(CallControl& call) override
    {
        const double seconds = GROUP * ToMs(call.GetCodec().GetPacketTime()) / 1000;
        const auto payloadRate = static_cast<double>(m_payloadRate.GetBitRate());
        m_limit = {payloadRate > 0 ? payloadRate * seconds
                                   : std::numeric_limits<double>::infinity(),
                   call.GetMaxRate() * seconds};
        for (uint32_t mode = 0; mode < call.GetModes().size(); ++mode)
        {
            m_frameBits.push_back(call.GetModes()[mode].GetSpeechRate() * seconds / GROUP);
            for (const XorMode& code : XOR_MODES)
            {
                const Bits cost{m_frameBits.back() * (GROUP + code.parity),
                                call.Describe(code.fec, mode).wireRate * seconds};
                if (cost.IsWithin(m_limit))
                {
                    m_options.push_back({mode, &code, cost, 0});
                }
            }
        }
        if (m_options.empty())
        {
            const auto rate = [](double bits) {
                return FormatRate(static_cast<uint64_t>(std::llround(bits)));
            };
            Reject("no mode fits payload-rate and max-rate: ",
                   call.GetModes().front().name,
                   " needs ",
                   rate(call.GetModes().front().GetSpeechRate()),
                   " of payload and ",
                   rate(call.Describe("none", 0).wireRate),
                   " at the IP layer");
        }
        // A tie then goes to the cheapest.
        std::stable_sort(m_options.begin(), m_options.end(), [](const auto& a, const auto& b) {
            return a.cost.wire < b.cost.wire;
        });
        Estimate(call);
        Choose(call);
    }

    void OnReport(CallControl& call, const ReceptionReport& report) override
    {
        if (report.network.packets > 0)
        {
            m_loss = call.GetPath().Pool(m_reports);
            Estimate(call);
        }
    }

    void OnPacketTime(CallControl& call) override
    {
        if (m_packetTimes++ % GROUP == 0)
        {
            m_groupEnd = Simulator::Now() + call.GetCodec().GetPacketTime() * int64_t{GROUP};
            Choose(call);
        }
    }

    void OnRequests(CallControl& call) override
    {
        if (!m_atOnce || Simulator::Now() >= m_groupEnd)
        {
            return;
        }
        for (const Request& request : GetQueue(call))
        {
            const Bits spent = m_spent + GetCost(request);
            if (spent.IsWithin(m_limit) && Resend(call, request))
            {
                m_spent = spent;
            }
        }
    }

  private:
    static constexpr uint32_t GROUP = 4;

    /// Every subset of so many requests is tried. Newer ones wait for the next group.
    static constexpr size_t MAX_WEIGHED = 8;

    /// What is sent in a group's time.
    struct Bits
    {
        Bits operator+(const Bits& other) const
        {
            return {payload + other.payload, wire + other.wire};
        }

        bool IsWithin(const Bits& limit) const
        {
            constexpr double ROUNDING = 1 + 1e-13;
            return payload <= limit.payload * ROUNDING && wire <= limit.wire * ROUNDING;
        }

        double payload{0};
        double wire{0};
    };

    /// A row of the paper's Table I.
    struct XorMode
    {
        const char* fec;
        uint32_t parity; ///< Frames for each group
    };

    static constexpr std::array<XorMode, 4> XOR_MODES{
        {{"none", 0}, {"xor:mode=1", 1}, {"xor:mode=2", 2}, {"xor:mode=3", 4}}};

    struct Option
    {
        uint32_t mode;
        const XorMode* code;
        Bits cost;
        double quality; ///< Of one frame
    };

    /// Requests to meet together.
    struct Selection
    {
        uint32_t mask{0};
        Bits cost;
        double quality{0};
    };

    /// @return the requests for frames that have not been resent. The receiver asks again after a
    ///         round trip, so a resend that had to wait crosses a second request for it.
    std::vector<Request> GetQueue(CallControl& call)
    {
        for (auto old = m_resent.begin(); old != m_resent.end();)
        {
            // A later request can have a later deadline, if the buffer has grown.
            old =
                old->second + Seconds(1) < Simulator::Now() ? m_resent.erase(old) : std::next(old);
        }
        std::vector<Request> queue;
        for (const Request& request : call.GetRequests())
        {
            if (m_resend && m_resent.count(request.sequence) == 0)
            {
                queue.push_back(request);
            }
        }
        return queue;
    }

    bool Resend(CallControl& call, const Request& request)
    {
        m_resent[request.sequence] = request.deadline;
        return call.Resend(request.sequence);
    }

    Bits GetCost(const Request& request) const
    {
        return {m_frameBits[request.mode], 8.0 * request.bytes};
    }

    /// Finds Q of equation (3), which leaves out delay, for each kind of frame.
    void Estimate(const CallControl& call)
    {
        const double p = m_loss.GetLoss();
        const auto rate = [&](uint32_t mode, double loss) {
            return std::max(0.0, GetScorer().GetR(call.GetModes()[mode], loss, 1, Time()));
        };
        for (Option& option : m_options)
        {
            // A repair needs the rest of its block.
            const double parity = option.code->parity;
            const double repaired = parity > 0 ? std::pow(1 - p, GROUP / parity) : 0;
            option.quality = rate(option.mode, p * (1 - repaired));
        }
        m_resentQuality.clear();
        for (uint32_t mode = 0; mode < call.GetModes().size(); ++mode)
        {
            m_resentQuality.push_back(rate(mode, p));
        }
        m_news = true;
    }

    /// @return each set of @p requests that the limit allows, the older requests' sets first
    std::vector<Selection> Select(const std::vector<Request>& requests) const
    {
        std::vector<Selection> selections(1);
        for (size_t i = 0; i < requests.size(); ++i)
        {
            for (size_t known = selections.size(), j = 0; j < known; ++j)
            {
                const Selection more{selections[j].mask | 1U << i,
                                     selections[j].cost + GetCost(requests[i]),
                                     selections[j].quality + m_resentQuality[requests[i].mode]};
                if (more.cost.IsWithin(m_limit))
                {
                    selections.push_back(more);
                }
            }
        }
        return selections;
    }

    /// Maximises equation (4) subject to (5).
    void Choose(CallControl& call)
    {
        std::vector<Request> requests = GetQueue(call);
        const size_t asked = requests.size();
        requests.resize(std::min(asked, MAX_WEIGHED));
        const Option* best = &m_options.front();
        Selection chosen;
        for (const Selection& selection : Select(requests))
        {
            for (const Option& option : m_options)
            {
                if ((option.cost + selection.cost).IsWithin(m_limit) &&
                    GROUP * option.quality + selection.quality >
                        GROUP * best->quality + chosen.quality + 1e-9)
                {
                    best = &option;
                    chosen = selection;
                }
            }
        }
        NS_ASSERT((best->cost + chosen.cost).IsWithin(m_limit));
        NS_LOG_INFO("mode " << best->mode << " with " << best->code->fec << " has the best Q, "
                            << best->quality << "; " << asked << " requests were open");
        m_spent = best->cost + chosen.cost;
        uint32_t resent = 0;
        for (size_t i = 0; i < requests.size(); ++i)
        {
            resent += (chosen.mask >> i & 1U) != 0 && Resend(call, requests[i]) ? 1 : 0;
        }
        if (m_news || resent > 0 || best->mode != call.GetMode() ||
            call.GetFec() != best->code->fec)
        {
            std::string reason =
                m_loss.packets > 0 ? DescribeReportedLoss(m_loss) : "no report yet";
            reason += Concat(": Q ", FormatNumber(std::round(10 * best->quality) / 10));
            reason += asked > 0 ? Concat(", with ", resent, " of ", asked, " requests resent")
                                : " is the best within the limit";
            call.Decide(best->code->fec, best->mode, reason);
            m_news = false;
        }
    }

    DataRate m_payloadRate;
    uint32_t m_reports{1};
    bool m_resend{true};
    bool m_atOnce{true};

    Bits m_limit;
    Bits m_spent; ///< By the current group
    Time m_groupEnd;
    std::map<uint16_t, Time> m_resent; ///< With their deadlines
    std::vector<Option> m_options;
    std::vector<double> m_frameBits;     ///< By mode
    std::vector<double> m_resentQuality; ///< By mode
    LossCount m_loss;
    uint64_t m_packetTimes{0};
    bool m_news{false}; ///< The estimate is newer than the last decision
};

VOIP_REGISTER_COMPONENT(AmrController,
                        "amr",
                        "Huang et al.: AMR mode, XOR mode and resends, for each four frames");

} // namespace

} // namespace ns3::voip
