// SPDX-License-Identifier: GPL-2.0-only

#ifndef VOIP_TEST_H
#define VOIP_TEST_H

#include "ns3/simulator.h"
#include "ns3/test.h"
#include "ns3/voip-input-error.h"

#include <iostream>
#include <string>

namespace ns3::voip::tests
{

/// A suite that VOIP_TEST adds cases to. test/FOLDER/NAME-test-suite.cc holds the suite NAME, in a
/// namespace of its own, because several suites are compiled as one file.
class Suite : public TestSuite
{
  public:
    explicit Suite(const std::string& name)
        : TestSuite(name)
    {
    }

    bool Add(TestCase* test)
    {
        AddTestCase(test);
        m_empty = false;
        return true;
    }

  private:
    /// ns-3's runner knows only passing and failing. ctest looks for this line.
    void DoRun() override
    {
        if (m_empty)
        {
            std::cout << "SKIPPED " << GetName()
                      << ": this build lacks the libraries that it checks\n";
        }
    }

    bool m_empty{true};
};

/// @return the message of the InputError that @p action throws, or "" if it throws none
template <typename Action>
std::string
ErrorOf(Action action)
{
    try
    {
        action();
    }
    catch (const InputError& error)
    {
        return error.what();
    }
    return "";
}

} // namespace ns3::voip::tests

/// Defines a test case of the file's `g_suite`. The body follows in braces.
#define VOIP_TEST(Name)                                                                            \
    class Name : public ::ns3::TestCase                                                            \
    {                                                                                              \
      public:                                                                                      \
        Name()                                                                                     \
            : TestCase(#Name)                                                                      \
        {                                                                                          \
        }                                                                                          \
                                                                                                   \
      private:                                                                                     \
        void DoRun() override;                                                                     \
        void DoTeardown() override                                                                 \
        {                                                                                          \
            ::ns3::Simulator::Destroy();                                                           \
        }                                                                                          \
    };                                                                                             \
    const bool g_added##Name = g_suite.Add(new (Name));                                            \
    void Name::DoRun()

/// Expects @p statement to throw an InputError whose message contains @p part.
#define VOIP_EXPECT_ERROR(statement, part)                                                         \
    do                                                                                             \
    {                                                                                              \
        const std::string thrown = ::ns3::voip::tests::ErrorOf([&] { statement; });                \
        NS_TEST_EXPECT_MSG_NE(thrown.find(part),                                                   \
                              std::string::npos,                                                   \
                              "expected an error with '" << (part) << "', got '" << thrown         \
                                                         << "'");                                  \
    } while (false)

#endif // VOIP_TEST_H
