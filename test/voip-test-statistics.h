// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_TEST_STATISTICS_H
#define VOIP_TEST_STATISTICS_H

#include "ns3/voip-call-result.h"

#include <cmath>
#include <numeric>
#include <tuple>

namespace ns3::voip::tests
{

/// Residual loss and burst ratio over independent calls, with their standard errors.
struct Residual
{
    explicit Residual(const std::vector<CallResult>& calls)
    {
        std::vector<double> sent;
        std::vector<double> missed;
        std::vector<double> runs;
        for (const CallResult& call : calls)
        {
            sent.push_back(static_cast<double>(call.voiceSent));
            missed.push_back(static_cast<double>(call.voiceLate + call.voiceLost));
            runs.push_back(missed.back() * (1 - call.residualLoss) / call.burstRatio);
        }
        std::tie(loss, lossError) = Ratio(missed, sent);
        std::tie(burstRatio, burstRatioError) = Ratio(missed, runs);
        burstRatio *= 1 - loss;
        burstRatioError *= 1 - loss;
    }

    /// @return the ratio of the sums, and its standard error by the delta method
    static std::pair<double, double> Ratio(const std::vector<double>& y,
                                           const std::vector<double>& x)
    {
        const auto n = static_cast<double>(x.size());
        const double total = std::accumulate(x.begin(), x.end(), 0.0);
        const double ratio = std::accumulate(y.begin(), y.end(), 0.0) / total;
        double squares = 0;
        for (size_t i = 0; i < x.size(); ++i)
        {
            squares += std::pow(y[i] - ratio * x[i], 2);
        }
        return {ratio, std::sqrt(squares * n / (n - 1)) / total};
    }

    double loss{0};
    double lossError{0};
    double burstRatio{0};
    double burstRatioError{0};
};

} // namespace ns3::voip::tests

#endif // VOIP_TEST_STATISTICS_H
