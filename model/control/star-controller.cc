// SPDX-License-Identifier: GPL-2.0-only

// The sender of Li, Zhang, Ren, Liu and Gao, section 2.1.

#include "controller-support.h"

#include "ns3/boolean.h"
#include "ns3/log.h"
#include "ns3/uinteger.h"

#include <cstdint>
#include <string>

namespace ns3::voip
{

NS_LOG_COMPONENT_DEFINE("VoipStarController");

namespace
{

class StarController : public Controller
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("ns3::voip::StarController")
                .SetParent<Controller>()
                .SetGroupName("VoipFec")
                .AddConstructor<StarController>()
                .AddAttribute("P",
                              "Data columns, an odd prime; 3 unless Window is set.",
                              DoubleValue(UNSET),
                              MakeDoubleAccessor(&StarController::m_p),
                              MakeOptionalChecker(3, 31))
                .AddAttribute("Window",
                              "Chooses P, with and without the rows, as the largest prime whose "
                              "array fits this time. Negative for none.",
                              TimeValue(Seconds(-1)),
                              MakeTimeAccessor(&StarController::m_window),
                              MakeTimeChecker())
                .AddAttribute("K",
                              "Packets in a cell.",
                              UintegerValue(1),
                              MakeUintegerAccessor(&StarController::m_k),
                              MakeUintegerChecker<uint32_t>(1, UINT8_MAX))
                .AddAttribute("T",
                              "Half the number of Reed-Solomon rows under heavy loss.",
                              UintegerValue(1),
                              MakeUintegerAccessor(&StarController::m_t),
                              MakeUintegerChecker<uint32_t>(1, 41))
                .AddAttribute("Prs",
                              "Whether the rows run under the STAR columns too.",
                              BooleanValue(false),
                              MakeBooleanAccessor(&StarController::m_prs),
                              MakeBooleanChecker())
                .AddAttribute("Heavy",
                              "The loss at which the rows start. They stop below half of it.",
                              DoubleValue(0.1),
                              MakeDoubleAccessor(&StarController::m_heavy),
                              MakeFractionChecker())
                .AddAttribute("Reports",
                              "How many of the latest reports the loss is taken over.",
                              UintegerValue(5),
                              MakeUintegerAccessor(&StarController::m_reports),
                              MakeUintegerChecker<uint32_t>(1, PathEstimator::MAX_REPORTS));
        return tid;
    }

    void Validate() const override
    {
        if (!IsSet(m_heavy))
        {
            Reject("heavy needs a value, such as 10%");
        }
        ParseComponent(FecScheme::GetTypeId(), GetScheme(ROWS));
    }

    void CheckCodec(const CodecInfo& codec) const override
    {
        for (const Level level : {ROWS, STAR})
        {
            InContext(GetScheme(level),
                      [&] { CreateComponent<FecScheme>(GetScheme(level))->Prepare(codec); });
        }
    }

    void OnStart(CallControl& call) override
    {
        call.Decide(GetScheme(PLAIN), "no loss reported yet");
    }

    void OnReport(CallControl& call, const ReceptionReport& report) override
    {
        if (report.network.packets == 0)
        {
            return; // A pause says nothing about the path.
        }
        const LossCount loss = call.GetPath().Pool(m_reports);
        std::string reason = DescribeReportedLoss(loss);
        if (loss.lost == 0)
        {
            m_wanted = PLAIN;
            reason += ": no redundancy";
        }
        else if (loss.GetLoss() >= (m_wanted == ROWS ? m_heavy / 2 : m_heavy))
        {
            reason += loss.GetLoss() >= m_heavy ? " is heavy" : " is not yet light";
            reason += ": STAR and Reed-Solomon rows";
            m_wanted = ROWS;
        }
        else
        {
            m_wanted = STAR;
            reason += " is light: STAR";
        }
        Level level = m_wanted;
        while (level != PLAIN && !call.Fits(GetScheme(level), call.GetMode()))
        {
            reason += "; " + GetScheme(level) + " is over max-rate";
            level = level == ROWS ? STAR : PLAIN;
        }
        NS_LOG_INFO(GetScheme(level) << ", since " << reason);
        call.Decide(GetScheme(level), reason);
    }

  private:
    enum Level
    {
        PLAIN,
        STAR,
        ROWS,
    };

    std::string GetScheme(Level level) const
    {
        if (level == PLAIN)
        {
            return "none";
        }
        std::string spec = "star:layout=array";
        if (!m_window.IsStrictlyNegative())
        {
            spec += ",window=" + FormatTime(m_window);
        }
        if (IsSet(m_p) || m_window.IsStrictlyNegative())
        {
            spec += ",p=" + FormatNumber(IsSet(m_p) ? m_p : 3);
        }
        if (m_k > 1)
        {
            spec += Concat(",k=", m_k);
        }
        return level == ROWS ? Concat(spec, ",t=", m_t, m_prs ? ",prs=true" : "") : spec;
    }

    double m_p{UNSET};
    Time m_window;
    uint32_t m_k{1};
    uint32_t m_t{1};
    bool m_prs{false};
    double m_heavy{0};
    uint32_t m_reports{1};
    Level m_wanted{PLAIN}; ///< Whatever the limit
};

VOIP_REGISTER_COMPONENT(StarController,
                        "star",
                        "Li et al.: STAR once there is loss, and Reed-Solomon rows if it is heavy");

} // namespace

} // namespace ns3::voip
