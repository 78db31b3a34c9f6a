// SPDX-License-Identifier: GPL-2.0-only

#include "voip-attributes.h"

#include "voip-input-error.h"
#include "voip-text.h"
#include "voip-units.h"

#include "ns3/boolean.h"
#include "ns3/data-rate.h"
#include "ns3/integer.h"
#include "ns3/queue-size.h"
#include "ns3/string.h"
#include "ns3/type-id.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <cstdint>
#include <vector>

namespace ns3::voip
{

namespace
{

/// A DoubleValue that also reads "unset" and, for a fraction, "10%".
class OptionalValue : public DoubleValue
{
  public:
    Ptr<AttributeValue> Copy() const override
    {
        return Create<OptionalValue>(*this);
    }

    std::string SerializeToString(Ptr<const AttributeChecker>) const override
    {
        return IsSet(Get()) ? FormatNumber(Get()) : "unset";
    }

    bool DeserializeFromString(std::string text, Ptr<const AttributeChecker> checker) override;
};

class OptionalChecker : public AttributeChecker
{
  public:
    OptionalChecker(double min, double max, bool fraction)
        : m_min(min),
          m_max(max),
          m_fraction(fraction)
    {
    }

    bool IsFraction() const
    {
        return m_fraction;
    }

    bool Check(const AttributeValue& value) const override
    {
        const auto* number = dynamic_cast<const DoubleValue*>(&value);
        return number &&
               (!IsSet(number->Get()) || (number->Get() >= m_min && number->Get() <= m_max));
    }

    std::string GetValueTypeName() const override
    {
        return "ns3::DoubleValue";
    }

    bool HasUnderlyingTypeInformation() const override
    {
        return true;
    }

    std::string GetUnderlyingTypeInformation() const override
    {
        return Concat("double ", m_min, ":", m_max);
    }

    Ptr<AttributeValue> Create() const override
    {
        return ns3::Create<OptionalValue>();
    }

    bool Copy(const AttributeValue& source, AttributeValue& destination) const override
    {
        const auto* from = dynamic_cast<const DoubleValue*>(&source);
        auto* to = dynamic_cast<DoubleValue*>(&destination);
        if (from && to)
        {
            to->Set(from->Get());
        }
        return from && to;
    }

  private:
    double m_min;
    double m_max;
    bool m_fraction;
};

bool
IsFraction(Ptr<const AttributeChecker> checker)
{
    const auto* optional = dynamic_cast<const OptionalChecker*>(PeekPointer(checker));
    return optional && optional->IsFraction();
}

bool
OptionalValue::DeserializeFromString(std::string text, Ptr<const AttributeChecker> checker)
{
    try
    {
        const bool percent = IsFraction(checker) && text.find('%') != std::string::npos;
        Set(text == "unset" || text == "nan" ? UNSET
            : percent                        ? ParsePercent(text)
                                             : ParseNumber(text));
        return true;
    }
    catch (const InputError&)
    {
        return false;
    }
}

/// @return the two limits in a checker's description, which reads "uint32_t 1:255"
std::vector<std::string>
GetLimits(Ptr<const AttributeChecker> checker)
{
    const std::string description = checker->GetUnderlyingTypeInformation();
    std::vector<std::string> limits = Split(description.substr(description.rfind(' ') + 1), ':');
    limits.resize(2);
    return limits;
}

Ptr<AttributeValue>
ParseTimeValue(const std::string& text, Ptr<const AttributeChecker> checker)
{
    auto value = Create<TimeValue>(ParseTime(text));
    if (!checker->Check(*value))
    {
        const auto limits = GetLimits(checker);
        const auto show = [](const std::string& limit) {
            return limit[0] == '-' ? "0ms" : FormatTime(Time(limit));
        };
        Reject("'", text, "' is not a time from ", show(limits[0]), " to ", show(limits[1]));
    }
    return value;
}

Ptr<AttributeValue>
ParseNumberValue(const std::string& text, Ptr<const AttributeChecker> checker, bool whole)
{
    const double number = ParseNumber(text);
    Ptr<AttributeValue> value;
    if (!whole)
    {
        value = Create<DoubleValue>(number);
    }
    else if (number == std::floor(number) && std::abs(number) < 9e15)
    {
        value = Create<IntegerValue>(static_cast<int64_t>(number));
    }
    if (!value || !checker->Check(*value))
    {
        const auto limits = GetLimits(checker);
        Reject("'",
               text,
               "' is not a ",
               whole ? "whole " : "",
               "number from ",
               limits[0],
               " to ",
               limits[1]);
    }
    return value;
}

Ptr<AttributeValue>
ParseQueueSize(const std::string& text)
{
    const char unit = text.empty() ? ' ' : text.back();
    if (unit != 'p' && unit != 'B')
    {
        Reject("'", text, "' is not a queue size in packets or bytes, such as 100p or 64000B");
    }
    const auto size =
        static_cast<uint32_t>(ParseCount(text.substr(0, text.size() - 1), 1, UINT32_MAX));
    return Create<QueueSizeValue>(
        QueueSize(unit == 'p' ? QueueSizeUnit::PACKETS : QueueSizeUnit::BYTES, size));
}

Ptr<AttributeValue>
ParseChoice(const std::string& text, Ptr<const AttributeChecker> checker)
{
    const auto choices = Split(checker->GetUnderlyingTypeInformation(), '|');
    const auto choice = std::find_if(choices.begin(), choices.end(), [&](const std::string& name) {
        return Lower(name) == Lower(text);
    });
    if (choice == choices.end())
    {
        Reject("'", text, "' is not one of ", Join(choices));
    }
    return checker->CreateValidValue(StringValue(*choice));
}

} // namespace

Ptr<const AttributeChecker>
MakeFractionChecker()
{
    return MakeFractionCheckerUpTo(1);
}

Ptr<const AttributeChecker>
MakeFractionCheckerUpTo(double max)
{
    return Create<OptionalChecker>(0, max, true);
}

Ptr<const AttributeChecker>
MakeOptionalChecker(double min, double max)
{
    return Create<OptionalChecker>(min, max, false);
}

Ptr<AttributeValue>
ParseAttribute(const std::string& text, Ptr<const AttributeChecker> checker)
{
    const std::string type = checker->GetValueTypeName();
    // Some checkers name their type with the namespace, and some without.
    const size_t start = type.rfind("ns3::", 0) == 0 ? 5 : 0;
    const auto is = [&](const char* name) { return type.find(name, start) == start; };
    if (IsFraction(checker))
    {
        auto value = Create<DoubleValue>(ParsePercent(text));
        if (!checker->Check(*value))
        {
            const double most = ParseNumber(GetLimits(checker)[1]);
            Reject("'", text, "' is not from 0% to ", FormatPercent(most));
        }
        return value;
    }
    if (is("TimeValue"))
    {
        return ParseTimeValue(text, checker);
    }
    if (is("DoubleValue") || is("IntegerValue"))
    {
        return ParseNumberValue(text, checker, is("IntegerValue"));
    }
    if (is("UintegerValue"))
    {
        const auto limits = GetLimits(checker);
        return Create<UintegerValue>(
            ParseCount(text, std::stoull(limits[0]), std::stoull(limits[1])));
    }
    if (is("BooleanValue"))
    {
        return Create<BooleanValue>(ParseFlag(text));
    }
    if (is("DataRateValue"))
    {
        return Create<DataRateValue>(DataRate(ParseRate(text)));
    }
    if (is("QueueSizeValue"))
    {
        return ParseQueueSize(text);
    }
    if (is("EnumValue"))
    {
        return ParseChoice(text, checker);
    }
    TypeId named;
    if ((is("PointerValue") || is("ObjectFactoryValue") || is("TypeIdValue")) &&
        !TypeId::LookupByNameFailSafe(text.substr(0, text.find('[')), &named))
    {
        Reject("'", text, "' does not name an ns-3 type");
    }
    Ptr<AttributeValue> value = checker->CreateValidValue(StringValue(text));
    if (!value)
    {
        Reject("'", text, "' is not a valid ", type);
    }
    return value;
}

std::string
FormatAttribute(const AttributeValue& value, Ptr<const AttributeChecker> checker)
{
    if (const auto* number = dynamic_cast<const DoubleValue*>(&value))
    {
        if (!IsSet(number->Get()))
        {
            return "unset";
        }
        return IsFraction(checker) ? FormatPercent(number->Get()) : FormatNumber(number->Get());
    }
    if (const auto* time = dynamic_cast<const TimeValue*>(&value))
    {
        return time->Get().IsStrictlyNegative() ? "unset" : FormatTime(time->Get());
    }
    if (const auto* rate = dynamic_cast<const DataRateValue*>(&value))
    {
        return FormatRate(rate->Get().GetBitRate());
    }
    return value.SerializeToString(checker);
}

} // namespace ns3::voip
