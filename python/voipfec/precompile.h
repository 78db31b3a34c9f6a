// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIPFEC_PRECOMPILE_H
#define VOIPFEC_PRECOMPILE_H

// What _precompile.py has cppyy compile. cppyy compiles a wrapper for each function when it is
// first called. This lists those functions, and compiles their wrappers without calling them.

#include <TInterpreter.h>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <cxxabi.h>
#include <string>
#include <vector>

namespace voipfec::precompile
{

using namespace CppyyLegacy;

struct Watch
{
    using Wrap = TInterpreter::CallFuncIFacePtr_t (*)(const TInterpreter*, CallFunc_t*, bool);
    using Delete = void (*)(const TInterpreter*, ClassInfo_t*, void*);

    /// Never freed, as it may be needed while the process ends.
    static Watch& Get()
    {
        static auto* watch = new Watch;
        return *watch;
    }

    std::array<void*, 512> methods; ///< A copy of the interpreter's table of virtual methods
    Wrap wrap;
    std::array<Delete, 2> destroy; ///< With and without freeing the memory
    std::string lines;
};

/// Adds a line: "function", whether the call is virtual, the mangled name, the signature, the
/// name and the parameters, with tabs between.
inline TInterpreter::CallFuncIFacePtr_t
NoteWrapper(const TInterpreter* self, CallFunc_t* call, bool isVirtual)
{
    const auto wrapper = Watch::Get().wrap(self, call, isVirtual);
    if (wrapper.fGeneric == nullptr && wrapper.fDirect == nullptr)
    {
        return wrapper;
    }
    MethodInfo_t* method = self->CallFunc_FactoryMethod(call);
    const std::string mangled = self->MethodInfo_GetMangledName(method);
    char* signature = abi::__cxa_demangle(mangled.c_str(), nullptr, nullptr, nullptr);
    std::string& lines = Watch::Get().lines;
    lines += std::string("function\t") + (isVirtual ? "1\t" : "0\t") + mangled + "\t" +
             (signature ? signature : "") + "\t" + self->MethodInfo_Name(method) + "\t";
    std::free(signature);
    MethodArgInfo_t* parameter = self->MethodArgInfo_Factory(method);
    for (const char* comma = ""; self->MethodArgInfo_Next(parameter) != 0; comma = ",")
    {
        lines += comma + self->MethodArgInfo_TypeNormalizedName(parameter);
    }
    lines += "\n";
    self->MethodArgInfo_Delete(parameter);
    self->MethodInfo_Delete(method);
    return wrapper;
}

/// Adds a line, unless it is there: "destructor", the class.
template <size_t WAY>
void
NoteDestructor(const TInterpreter* self, ClassInfo_t* type, void* object)
{
    const std::string line = std::string("destructor\t") + self->ClassInfo_FullName(type) + "\n";
    if (Watch::Get().lines.find(line) == std::string::npos)
    {
        Watch::Get().lines += line;
    }
    Watch::Get().destroy[WAY](self, type, object);
}

/// Puts @p replacement in the place of the virtual @p method, by the Itanium ABI.
/// @return the function that stood there
template <typename Function, typename Method>
Function
Replace(void** table, Method method, Function replacement)
{
    uintptr_t offset = 0;
    std::memcpy(&offset, &method, sizeof(offset));
    void*& slot = table[offset / sizeof(void*)];
    const auto original = reinterpret_cast<Function>(slot);
    slot = reinterpret_cast<void*>(replacement);
    return original;
}

/// The interpreter offers no way to hear of its wrappers, so three of its methods are replaced.
inline void
StartWatching()
{
    constexpr size_t BEFORE_METHODS = 2; // The table's offset and its type
    Watch& watch = Watch::Get();
    void**& table = *reinterpret_cast<void***>(gInterpreter);
    std::memcpy(watch.methods.data(), table - BEFORE_METHODS, sizeof(watch.methods));
    table = watch.methods.data() + BEFORE_METHODS;

    using Wrap = TInterpreter::CallFuncIFacePtr_t (TInterpreter::*)(CallFunc_t*, bool) const;
    using Delete = void (TInterpreter::*)(ClassInfo_t*, void*) const;
    watch.wrap = Replace(table, Wrap{&TInterpreter::CallFunc_IFacePtr}, &NoteWrapper);
    watch.destroy = {Replace(table, Delete{&TInterpreter::ClassInfo_Delete}, &NoteDestructor<0>),
                     Replace(table, Delete{&TInterpreter::ClassInfo_Destruct}, &NoteDestructor<1>)};
}

/// @return the lines since the last call
inline std::string
TakeLines()
{
    std::string lines;
    lines.swap(Watch::Get().lines);
    return lines;
}

/// @return whether @p scope has a function @p name that is the one called @p mangled
inline bool
CompileFunction(const std::string& scope,
                const std::string& name,
                const std::string& parameters,
                const std::string& mangled,
                bool isVirtual)
{
    TInterpreter* cling = gInterpreter;
    ClassInfo_t* type = cling->ClassInfo_Factory(scope.c_str());
    std::vector<TInterpreter::DeclId_t> found;
    if (cling->ClassInfo_IsValid(type))
    {
        for (const bool isConst : {false, true})
        {
            found.push_back(
                cling->GetFunctionWithPrototype(type, name.c_str(), parameters.c_str(), isConst));
        }
    }
    cling->ClassInfo_Delete(type);
    bool compiled = false;
    for (size_t i = 0; i < found.size() && !compiled; ++i)
    {
        if (found[i] == nullptr)
        {
            continue;
        }
        MethodInfo_t* method = cling->MethodInfo_Factory(found[i]);
        compiled = mangled == cling->MethodInfo_GetMangledName(method);
        if (compiled)
        {
            cling->MethodInfo_InterfaceMethod(method, isVirtual);
        }
        cling->MethodInfo_Delete(method);
    }
    return compiled;
}

/// Deletes a null pointer, which calls nothing.
inline void
CompileDestructor(const std::string& name)
{
    ClassInfo_t* type = gInterpreter->ClassInfo_Factory(name.c_str());
    if (gInterpreter->ClassInfo_IsValid(type))
    {
        gInterpreter->ClassInfo_Delete(type, nullptr);
    }
    gInterpreter->ClassInfo_Delete(type);
}

} // namespace voipfec::precompile

#endif // VOIPFEC_PRECOMPILE_H
