// SPDX-License-Identifier: GPL-2.0-only

#include "voip-residual-estimate.h"

#include <cmath>
#include <numeric>
#include <tuple>
#include <utility>

namespace ns3::voip
{

namespace
{

/// @return the ratio of the sums, and its standard error by the delta method
std::pair<double, double>
EstimateRatio(const std::vector<double>& y, const std::vector<double>& x)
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

} // namespace

ResidualEstimate::ResidualEstimate(const std::vector<CallResult>& calls)
{
    std::vector<double> sent;
    std::vector<double> missed;
    std::vector<double> runs;
    for (const CallResult& call : calls)
    {
        sent.push_back(static_cast<double>(call.voiceSent));
        missed.push_back(static_cast<double>(call.voiceLate + call.voiceLost));
        runs.push_back(
            call.residualLoss < 1 ? missed.back() * (1 - call.residualLoss) / call.burstRatio : 1);
    }
    std::tie(loss, lossError) = EstimateRatio(missed, sent);
    if (loss > 0 && loss < 1)
    {
        std::tie(burstRatio, burstRatioError) = EstimateRatio(missed, runs);
        burstRatio *= 1 - loss;
        burstRatioError *= 1 - loss;
    }
}

} // namespace ns3::voip
