// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIPFEC_SCRIPTING_H
#define VOIPFEC_SCRIPTING_H

// What scripting.py has cppyy compile: trace sinks that call Python.

#include "ns3/object.h"
#include "ns3/trace-source-accessor.h"
#include "ns3/traced-callback.h"
#include "ns3/traced-value.h"
#include "ns3/voip-call-helper.h"
#include "ns3/voip-controller.h"

#include <cstdint>
#include <cstdlib>
#include <cxxabi.h>
#include <functional>
#include <string>
#include <tuple>
#include <type_traits>
#include <vector>

namespace voipfec
{

struct Sinks
{
    /// Never freed, as it may be needed while the process ends.
    static Sinks& Get()
    {
        static auto* sinks = new Sinks;
        return *sinks;
    }

    std::function<void(int64_t)> notify; ///< Calls the Python function with this number
    const void* arguments{nullptr};      ///< Of the trace that is firing
    std::vector<int64_t> released;       ///< Functions whose trace source has gone
};

inline void
SetNotify(std::function<void(int64_t)> notify)
{
    Sinks::Get().notify = notify;
}

template <typename Source>
class Sink;

template <typename... Ts>
class Sink<ns3::TracedCallback<Ts...>>
    : public ns3::SimpleRefCount<Sink<ns3::TracedCallback<Ts...>>>
{
  public:
    explicit Sink(int64_t id)
        : m_id(id)
    {
    }

    ~Sink()
    {
        Sinks::Get().released.push_back(m_id);
    }

    static bool Connect(ns3::ObjectBase& object, const std::string& name, int64_t id)
    {
        return object.TraceConnectWithoutContext(
            name,
            ns3::MakeCallback(&Sink::Fire, ns3::Create<Sink>(id)));
    }

    static size_t Count()
    {
        return sizeof...(Ts);
    }

    /// @return a copy, which Python may keep after the trace has returned
    template <int I>
    static auto Copy()
    {
        auto value = std::get<I>(*static_cast<const Arguments*>(Sinks::Get().arguments));
        if constexpr (std::is_same_v<decltype(value), uint8_t> ||
                      std::is_same_v<decltype(value), int8_t>)
        {
            return int{value}; // cppyy would make it a character.
        }
        else
        {
            return value;
        }
    }

  private:
    using Arguments = std::tuple<const std::decay_t<Ts>&...>;

    void Fire(Ts... values)
    {
        const Arguments arguments(values...);
        Sinks::Get().arguments = &arguments;
        Sinks::Get().notify(m_id);
    }

    int64_t m_id;
};

template <typename T>
class Sink<ns3::TracedValue<T>> : public Sink<ns3::TracedCallback<T, T>>
{
};

/// The signature that a trace source declares is only text, and ns-3 aborts where it is wrong.
/// @return the name of the accessor's type, which has the true one; empty if there is no source
inline std::string
DescribeSource(const ns3::ObjectBase& object, const std::string& name)
{
    const auto accessor = object.GetInstanceTypeId().LookupTraceSourceByName(name);
    if (!accessor)
    {
        return "";
    }
    const ns3::TraceSourceAccessor& actual = *accessor;
    const char* mangled = typeid(actual).name();
    char* readable = abi::__cxa_demangle(mangled + (*mangled == '*'), nullptr, nullptr, nullptr);
    const std::string text = readable ? readable : mangled;
    std::free(readable);
    return text;
}

inline ns3::Object*
GetPart(const ns3::voip::Call& call, size_t index)
{
    return PeekPointer(call.GetParts().at(index));
}

inline ns3::Ptr<ns3::voip::TracedController>
CreateController()
{
    return ns3::CreateObject<ns3::voip::TracedController>();
}

inline void
SetController(const ns3::voip::Call& call, const ns3::Ptr<ns3::voip::TracedController>& controller)
{
    call.SetController(controller);
}

} // namespace voipfec

#endif // VOIPFEC_SCRIPTING_H
