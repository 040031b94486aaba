// SPDX-License-Identifier: GPL-2.0-only

#include "test-harness.h"

#include "ns3/config.h"
#include "ns3/packet.h"
#include "ns3/simulator.h"

#include <cmath>
#include <typeinfo>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
#endif

namespace ns3::queueing::test
{

namespace
{

/// The type of a duration, which ns-3 renames in 3.42.
template <typename Duration>
Duration DurationOf(void (TestCase::*)(TestCase*, Duration));

} // namespace

Case::Case(const std::string& name)
    : TestCase(name)
{
}

void
Case::Check(bool holds,
            const std::string& what,
            const std::string& actual,
            const char* file,
            int line)
{
    if (!holds)
    {
        ReportTestFailure(what, actual, "", m_context, file, line);
    }
}

void
Case::CheckNear(double actual,
                double expected,
                double tolerance,
                const char* what,
                const char* file,
                int line)
{
    std::ostringstream seen;
    seen.precision(15);
    seen << actual << " against " << expected << " +- " << tolerance;
    Check(std::abs(actual - expected) <= tolerance, what, seen.str(), file, line);
}

void
Case::CheckContains(const std::string& text, const std::string& part, const char* file, int line)
{
    Check(text.find(part) != std::string::npos,
          "the text has " + part,
          text.substr(0, 1000),
          file,
          line);
}

void
Case::CheckRefusal(const std::function<void()>& action,
                   bool (*isPromised)(const std::exception& error),
                   const std::vector<std::string>& words,
                   const char* file,
                   int line)
{
#ifdef __SANITIZE_ADDRESS__
    // ns-3 holds an object under construction, and a running event, by a bare pointer, so an
    // exception that passes through it leaks that one object.
    const __lsan::ScopedDisabler disabler;
#endif
    try
    {
        action();
    }
    catch (const std::exception& error)
    {
        Check(isPromised(error),
              "the exception has the promised type",
              typeid(error).name() + std::string(": ") + error.what(),
              file,
              line);
        for (const std::string& word : words)
        {
            CheckContains(error.what(), word, file, line);
        }
        return;
    }
    Check(false, "it is refused", "accepted", file, line);
}

void
Case::DoRun()
{
#ifdef NS3_ASSERT_ENABLE
    // ASCII traces turn this on, which ns-3 asserts against once any packet has had a header.
    Packet::EnablePrinting();
#endif
    try
    {
        Test();
    }
    catch (const std::exception& error)
    {
        Check(false, "nothing is thrown", error.what(), __FILE__, __LINE__);
    }
}

void
Case::DoTeardown()
{
    Simulator::Destroy();
    Config::Reset();
}

Suite::Suite(const std::string& name)
    : TestSuite(name, Type::UNIT)
{
}

bool
Suite::Add(TestCase* testCase, bool extensive) noexcept
{
    using Duration = decltype(DurationOf(&Suite::AddTestCase));
    AddTestCase(testCase, extensive ? Duration::EXTENSIVE : Duration::QUICK);
    return true;
}

} // namespace ns3::queueing::test
