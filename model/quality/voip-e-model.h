// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup voip-quality

#ifndef VOIP_E_MODEL_H
#define VOIP_E_MODEL_H

// The E-model: ITU-T G.107 (narrowband) and G.107.1 (wideband). Times are in ms, as in G.107.

#include <limits>
#include <string>
#include <utility>
#include <vector>

namespace ns3::voip
{

/// @ingroup voip-quality
/// How much delay disturbs the conversation. G.107 asks that any but the default be named.
enum class DelaySensitivity
{
    DEFAULT,
    LOW,
    VERY_LOW,
};

/// @ingroup voip-quality
/// The inputs of G.107 with their defaults. List() says what each is.
struct EModelParameters
{
    double slr{8};
    double rlr{2};
    double stmr{15};
    double lstr{std::numeric_limits<double>::quiet_NaN()}; ///< NaN stands for STMR + Dr
    double ds{3};
    double dr{3};
    double telr{65};
    double wepl{110};
    double t{0};
    double tr{0};
    double ta{0};
    double sT{1};
    double mT{100};
    double qdu{1};
    double ie{0};
    double bpl{4.3};
    double ppl{0}; ///< In percent
    double burstR{1};
    double nc{-70};
    double nfor{-64};
    double ps{35};
    double pr{35};
    double a{0};

    /// Sets a parameter by G.107's name for it, in any case. A bare time is in ms, a bare Ppl in
    /// percent.
    /// @throws InputError, changing nothing, if the model cannot be computed with that value
    void Set(const std::string& name, const std::string& text);

    /// Sets sT and mT.
    void SetSensitivity(DelaySensitivity sensitivity);

    /// @return the class that sT and mT amount to: "default", "low", "very-low" or "custom"
    std::string GetSensitivityName() const;

    double GetLstr() const;

    /// @return the name and a line of help for each parameter
    static std::vector<std::pair<std::string, std::string>> List();
};

/// @ingroup voip-quality
/// What G.107 says about one parameter.
struct EModelInput
{
    enum Kind
    {
        LEVEL,    ///< Any number
        POSITIVE, ///< A number above zero
        DELAY,
        THRESHOLD, ///< A time above zero
        PERCENT,
    };

    /// @throws InputError if there is no such parameter
    static const EModelInput& Find(const std::string& name);

    static const std::vector<EModelInput>& GetAll();

    const char* name;
    double EModelParameters::*member;
    Kind kind;
    double min;    ///< Start of the permitted range
    double max;    ///< End of the permitted range
    bool wideband; ///< Whether G.107.1 uses it
    const char* meaning;
};

/// @ingroup voip-quality
/// Every term of the model, under G.107's name. Those that G.107.1 lacks are 0 in its results.
struct EModelTerms
{
    double nos{0};
    double nor{0};
    double nfo{0};
    double no{0};
    double ro{0};
    double iolr{0};
    double ist{0};
    double iq{0};
    double is{0};
    double idte{0};
    double idle{0};
    double idd{0};
    double id{0};
    double ieEff{0};
    double a{0};
    double r{0}; ///< Not clamped: heavy loss takes it below zero
};

/// @ingroup voip-quality
struct EModelResult : EModelTerms
{
    double mos{1};
    double gob{0};                       ///< Percent who judge the call good or better
    double pow{0};                       ///< Percent who judge it poor or worse
    std::vector<std::string> outOfRange; ///< A sentence for each input outside G.107's range
};

/// Wideband R runs to 129 where narrowband R runs to 100.
constexpr double WIDEBAND_SCALE = 1.29;

/// @name The model. Each throws InputError for inputs with which it has no value.
/// @{
EModelResult ComputeNarrowband(const EModelParameters& parameters);
EModelResult ComputeWideband(const EModelParameters& parameters);

/// The terms alone, which allocates nothing.
EModelTerms ComputeTerms(const EModelParameters& parameters, bool wideband);
/// @}

/// @name Opinion scales of narrowband R. Divide wideband R by WIDEBAND_SCALE first.
/// @{

/// From 1 to 4.5. G.107's cubic dips below 1 for R under 6.5; this does not.
double RToMos(double r);

/// From 6.5 to 100.
/// @throws InputError unless @p mos is from 1 to 4.5
double MosToR(double mos);

double RToGob(double r);
double RToPow(double r);
/// @}

} // namespace ns3::voip

#endif // VOIP_E_MODEL_H
