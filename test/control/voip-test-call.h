// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_TEST_CALL_H
#define VOIP_TEST_CALL_H

#include "ns3/voip-controller.h"

#include <algorithm>
#include <cstdint>
#include <map>
#include <string>
#include <utility>
#include <vector>

namespace ns3::voip::tests
{

/// A call that only notes what is decided.
class MockCall : public CallControl
{
  public:
    explicit MockCall(const std::string& control,
                      double maxRate = 1e9,
                      const std::string& codec = "g711")
        : controller(CreateComponent<Controller>(control)),
          m_maxRate(maxRate)
    {
        const auto first = CreateComponent<Codec>(codec);
        for (const auto& mode : first->CreateModes())
        {
            m_modes.push_back(mode->GetInfo());
        }
        m_modes.resize(std::max<size_t>(m_modes.size(), 1), first->GetInfo());
    }

    /// Gives reports of a path whose mean run of loss is burstRatio / (1 - loss).
    void Report(int count, double loss, double burstRatio, int delayMs)
    {
        constexpr double PACKETS = 100000;
        ReceptionReport report;
        report.network = {static_cast<uint64_t>(PACKETS),
                          static_cast<uint64_t>(PACKETS * loss),
                          static_cast<uint64_t>(PACKETS * loss * (1 - loss) / burstRatio)};
        report.roundTrip = MilliSeconds(2 * int64_t{delayMs});
        for (int i = 0; i < count; ++i)
        {
            controller->OnReport(*this, report);
        }
    }

    const std::vector<CodecInfo>& GetModes() const override
    {
        return m_modes;
    }

    uint32_t GetMode() const override
    {
        return m_mode;
    }

    const std::string& GetFec() const override
    {
        return m_fec;
    }

    const PathEstimator& GetPath() const override
    {
        return m_path;
    }

    uint32_t GetOverhead() const override
    {
        return 28;
    }

    double GetMaxRate() const override
    {
        return m_maxRate;
    }

    const Candidate& Describe(const std::string& fec, uint32_t mode) override
    {
        const auto scheme = CreateComponent<FecScheme>(fec);
        return m_known.try_emplace({fec, mode}, m_modes[mode].name, m_modes[mode], fec, scheme, 28)
            .first->second;
    }

    void Decide(const std::string& fec, uint32_t mode, const std::string& why) override
    {
        m_fec = fec;
        m_mode = mode;
        reason = why;
    }

    std::vector<Request> GetRequests() override
    {
        return {};
    }

    double GetSpareBytes() override
    {
        return 0;
    }

    bool Resend(uint16_t sequence) override
    {
        return false;
    }

    Ptr<Controller> controller;
    std::string reason;

  private:
    double m_maxRate;
    std::string m_fec{"none"};
    uint32_t m_mode{0};
    std::vector<CodecInfo> m_modes;
    std::map<std::pair<std::string, uint32_t>, Candidate> m_known;
    PathEstimator m_path;
};

} // namespace ns3::voip::tests

#endif // VOIP_TEST_CALL_H
