// SPDX-License-Identifier: GPL-2.0-only

// The options with which predict and plan describe a path.

#ifndef VOIP_PATH_OPTIONS_H
#define VOIP_PATH_OPTIONS_H

#include "command.h"

#include "ns3/voip-prediction-helper.h"

#include <string>
#include <vector>

namespace ns3::voip
{

/// @return @p options, and after them those that describe a path and its scoring
std::vector<Option> WithPathOptions(std::vector<Option> options);

/// A path as the options describe it.
struct AssumedPath
{
    /// @param codec decides which margin is best for a trace
    AssumedPath(const Arguments& arguments, const std::string& codec);

    PredictionHelper helper;
    Record fields;    ///< For the JSON: the path in words, and what a trace has given
    std::string text; ///< The same, to follow a report
};

} // namespace ns3::voip

#endif // VOIP_PATH_OPTIONS_H
