// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_RANDOM_VARIABLE_TEXT_H
#define VOIP_RANDOM_VARIABLE_TEXT_H

#include "ns3/object-factory.h"

#include <string>

namespace ns3::voip
{

/// @return a factory for @p text, such as "ns3::GammaRandomVariable[Alpha=2|Beta=5]"
/// @throws InputError where ns-3 would abort, or a draw would never end
ObjectFactory ParseRandomVariable(const std::string& text);

} // namespace ns3::voip

#endif // VOIP_RANDOM_VARIABLE_TEXT_H
