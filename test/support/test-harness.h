// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_TEST_HARNESS_H
#define QUEUEING_TEST_HARNESS_H

#include "ns3/test.h"

#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

namespace ns3::queueing::test
{

/// A TestCase that cleans up the simulator and the attribute defaults after itself.
class Case : public TestCase
{
  public:
    explicit Case(const std::string& name);

  protected:
    /// Sets the text that the failures from here on are shown with.
    void Describe(const std::string& context)
    {
        m_context = context;
    }

    void Check(bool holds,
               const std::string& what,
               const std::string& actual,
               const char* file,
               int line);
    void CheckNear(double actual,
                   double expected,
                   double tolerance,
                   const char* what,
                   const char* file,
                   int line);
    void CheckContains(const std::string& text,
                       const std::string& part,
                       const char* file,
                       int line);
    void CheckRefusal(const std::function<void()>& action,
                      bool (*isPromised)(const std::exception& error),
                      const std::vector<std::string>& words,
                      const char* file,
                      int line);

    template <typename Exception>
    static bool IsA(const std::exception& error)
    {
        return dynamic_cast<const Exception*>(&error) != nullptr;
    }

    template <typename A, typename B>
    void CheckEqual(const A& actual,
                    const B& expected,
                    const char* what,
                    const char* file,
                    int line)
    {
        std::ostringstream seen;
        seen << actual << " against " << expected;
        Check(actual == expected, what, seen.str(), file, line);
    }

  private:
    /// The test itself. An exception that leaves it is a failure.
    virtual void Test() = 0;

    void DoRun() final;
    void DoTeardown() final;

    std::string m_context;
};

/// A TestSuite that cases add themselves to.
class Suite : public TestSuite
{
  public:
    explicit Suite(const std::string& name);

    /// Takes over the case. An extensive one runs only with --fullness=EXTENSIVE.
    bool Add(TestCase* testCase, bool extensive = false) noexcept;
};

} // namespace ns3::queueing::test

// NOLINTBEGIN(bugprone-macro-parentheses): a class name cannot have them.
#define QUEUEING_DEFINE_TEST(suite, Name, extensive)                                               \
    class Name : public ns3::queueing::test::Case                                                  \
    {                                                                                              \
        using Case::Case;                                                                          \
        void Test() override;                                                                      \
    };                                                                                             \
    const bool g_added##Name = (suite).Add(new Name(#Name), extensive);                            \
    void Name::Test()
// NOLINTEND(bugprone-macro-parentheses)

/// Defines a test case in a Suite; its body follows.
#define QUEUEING_TEST(suite, Name) QUEUEING_DEFINE_TEST(suite, Name, false)
/// The same for a case that simulates too many packets for a debug build.
#define QUEUEING_LONG_TEST(suite, Name) QUEUEING_DEFINE_TEST(suite, Name, true)

#define EXPECT_TRUE(condition)                                                                     \
    Check(static_cast<bool>(condition), #condition, "false", __FILE__, __LINE__)
#define EXPECT_EQ(actual, expected)                                                                \
    CheckEqual(actual, expected, #actual " == " #expected, __FILE__, __LINE__)
/// The tolerance is absolute. NaN fails, which it does not with ns-3's own macro.
#define EXPECT_NEAR(actual, expected, tolerance)                                                   \
    CheckNear(actual, expected, tolerance, #actual, __FILE__, __LINE__)
#define EXPECT_CONTAINS(text, part) CheckContains(text, part, __FILE__, __LINE__)
/// The statement must throw that type or one derived from it, with all the words in its message.
#define EXPECT_THROWS(Exception, statement, ...)                                                   \
    CheckRefusal([&] { statement; }, &IsA<Exception>, {__VA_ARGS__}, __FILE__, __LINE__)
/// The same for std::invalid_argument, which bad input must give.
#define EXPECT_REFUSED(statement, ...)                                                             \
    CheckRefusal([&] { statement; }, &IsA<std::invalid_argument>, {__VA_ARGS__}, __FILE__, __LINE__)

#endif // QUEUEING_TEST_HARNESS_H
