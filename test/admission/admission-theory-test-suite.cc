// SPDX-License-Identifier: GPL-2.0-only

#include "../support/test-harness.h"

#include "ns3/admission-chain.h"
#include "ns3/kleinrock-theory.h"
#include "ns3/loss-network-theory.h"
#include "ns3/queueing-markov-chain.h"
#include "ns3/shared-buffer-theory.h"
#include "ns3/shortest-queue-theory.h"

#include <cmath>
#include <numeric>
#include <random>

namespace ns3::queueing::test
{

namespace
{

using namespace theory;
using theory::detail::AdmittedClass;
using theory::detail::SolveAdmissionChain;

Suite g_admissionTheory("queueing-admission-theory");

/// Erlang's own recursion in the number of circuits.
double
ErlangByRecursion(double offered, uint32_t circuits)
{
    double blocking = 1;
    for (uint32_t n = 1; n <= circuits; ++n)
    {
        blocking = offered * blocking / (n + offered * blocking);
    }
    return blocking;
}

QUEUEING_TEST(g_admissionTheory, LamsExample)
{
    const auto node = SolveSharedBuffer(5, {4, 3}, {0.9, 0.6});
    EXPECT_NEAR(node.loss[0], 0.177559, 5e-7);
    EXPECT_NEAR(node.loss[1], 0.148224, 5e-7);
    EXPECT_NEAR(node.occupancy.GetMean(), node.queue[0] + node.queue[1], 1e-13);
}

QUEUEING_TEST(g_admissionTheory, SharedBufferSolvesTheBalanceEquations)
{
    std::mt19937 random(1);
    for (int trial = 0; trial < 30; ++trial)
    {
        const uint32_t pool = random() % 9;
        std::vector<uint32_t> limits;
        std::vector<double> loads;
        std::vector<AdmittedClass> classes;
        for (uint32_t k = random() % 3 + 1; k > 0; --k)
        {
            limits.push_back(random() % 10);
            loads.push_back(random() % 8 / 4.0);
            classes.push_back({loads.back() * k, 1.0 * k, true});
        }
        const auto chain =
            SolveAdmissionChain(classes, [&](const auto& held, size_t k) {
                return held[k] < limits[k] && std::accumulate(held.begin(), held.end(), 0U) < pool;
            }).value_or(theory::detail::AdmissionSolution{});
        const auto node = SolveSharedBuffer(pool, limits, loads);
        for (size_t k = 0; k < loads.size(); ++k)
        {
            EXPECT_NEAR(node.loss[k], chain.refused.at(k), 1e-12);
            EXPECT_NEAR(node.queue[k], chain.held.at(k), 1e-12);
        }
    }
}

QUEUEING_TEST(g_admissionTheory, LargePoolsNeitherOverflowNorLoseDigits)
{
    // Limits that add up to the pool leave separate M/M/1/K queues.
    const auto node = SolveSharedBuffer(5400, {5000, 400}, {50, 0.5});
    EXPECT_NEAR(node.loss[0], 1 - 1 / 50.0, 1e-12);
    EXPECT_NEAR(node.queue[0], 5000 - 1 / 49.0, 1e-8);
    EXPECT_NEAR(node.loss[1] / std::pow(0.5, 401), 1, 1e-11);
    // At load 1 all states are alike: of the (B + 2)(B + 1) / 2, there are B + 1 with a full pool.
    EXPECT_NEAR(SolveSharedBuffer(998, {998, 998}, {1, 1}).loss[1], 2.0 / 1000, 1e-15);
}

QUEUEING_TEST(g_admissionTheory, KaufmanRobertsValues)
{
    const auto link = KaufmanRoberts(30, {1, 2, 6}, {8, 3, 1.5});
    EXPECT_NEAR(link.blocking[0], 0.0345915, 5e-8);
    EXPECT_NEAR(link.blocking[1], 0.0726830, 5e-8);
    EXPECT_NEAR(link.blocking[2], 0.258621, 5e-7);
    EXPECT_NEAR(KaufmanRoberts(1000, {1}, {1000}).blocking[0], 0.0248119, 5e-8);
    EXPECT_NEAR(KaufmanRoberts(60'000, {3}, {20'000}).blocking[0] /
                    ErlangByRecursion(20'000, 20'000),
                1,
                1e-10);
    EXPECT_NEAR(KaufmanRoberts(100, {1}, {1}).blocking[0] / ErlangByRecursion(1, 100), 1, 1e-12);
    EXPECT_EQ(KaufmanRoberts(3, {4, 1}, {1, 1}).blocking[0], 1.0);
}

QUEUEING_TEST(g_admissionTheory, LossNetworkSolvesTheBalanceEquations)
{
    std::mt19937 random(2);
    for (int trial = 0; trial < 40; ++trial)
    {
        const bool unit = trial % 2 == 0;
        std::vector<uint32_t> capacities(3);
        for (uint32_t& capacity : capacities)
        {
            capacity = random() % 6;
        }
        std::vector<CallClass> classes(3);
        std::vector<AdmittedClass> rates;
        for (CallClass& calls : classes)
        {
            calls.offered = random() % 8 / 2.0;
            const uint32_t links = random() % 7 + 1;
            for (uint32_t link = 0; link < 3; ++link)
            {
                if ((links >> link & 1) != 0)
                {
                    calls.route.push_back(
                        {link, unit ? 1U : static_cast<uint32_t>(random() % 3 + 1)});
                }
            }
            rates.push_back({calls.offered * links, 1.0 * links, false});
        }
        const auto chain = SolveAdmissionChain(rates, [&](auto held, size_t arriving) {
                               ++held[arriving];
                               std::vector<uint32_t> used(3);
                               for (size_t k = 0; k < 3; ++k)
                               {
                                   for (const auto& demand : classes[k].route)
                                   {
                                       used[demand.link] += held[k] * demand.circuits;
                                   }
                               }
                               return std::equal(used.begin(),
                                                 used.end(),
                                                 capacities.begin(),
                                                 std::less_equal<>());
                           }).value_or(theory::detail::AdmissionSolution{});

        const auto byOccupancy = SolveLossNetwork(capacities, classes).value_or(LossSolution{});
        const auto bound = theory::detail::LossProductBound(capacities, classes);
        EXPECT_TRUE(ErlangFixedPoint(capacities, classes));
        // Links that nobody uses make the occupancies too many, so the calls are counted instead.
        std::vector<uint32_t> padded = capacities;
        padded.resize(8, 30);
        const auto byCalls = SolveLossNetwork(padded, classes).value_or(LossSolution{});
        for (size_t k = 0; k < 3; ++k)
        {
            EXPECT_NEAR(byOccupancy.blocking.at(k), chain.refused.at(k), 1e-12);
            EXPECT_NEAR(byCalls.blocking.at(k), chain.refused.at(k), 1e-12);
            EXPECT_NEAR(byCalls.occupancy.at(k).GetMean(),
                        byOccupancy.occupancy.at(k).GetMean(),
                        1e-12);
            EXPECT_TRUE(bound ? (*bound)[k] >= chain.refused.at(k) - 1e-12 : !unit);
        }
    }
}

QUEUEING_TEST(g_admissionTheory, FixedPointOfTwoSingleCircuits)
{
    // b = (1 - b) / (2 - b) on each link, so a call passes both with the golden ratio to the -2.
    const std::vector<CallClass> through{{1, {{0, 1}, {1, 1}}}};
    EXPECT_NEAR(ErlangFixedPoint({1, 1}, through).value_or(LossSolution{}).blocking.at(0),
                (std::sqrt(5) - 1) / 2,
                1e-9);
    EXPECT_NEAR(SolveLossNetwork({1, 1}, through).value_or(LossSolution{}).blocking.at(0),
                0.5,
                1e-15);
    EXPECT_NEAR(
        theory::detail::LossProductBound({1, 1}, through).value_or(std::vector<double>{}).at(0),
        0.75,
        1e-15);
}

QUEUEING_LONG_TEST(g_admissionTheory, ALargeRingHasOnlyItsFixedPoint)
{
    std::vector<CallClass> classes;
    for (uint32_t link = 0; link < 100; ++link)
    {
        classes.push_back({100, {{link, 1}, {(link + 1) % 100, 1}}});
    }
    const std::vector<uint32_t> capacities(100, 200);
    EXPECT_TRUE(!SolveLossNetwork(capacities, classes));
    const double passing = std::sqrt(
        1 - ErlangFixedPoint(capacities, classes).value_or(LossSolution{}).blocking.at(7));
    EXPECT_NEAR(ErlangByRecursion(200 * passing, 200), 1 - passing, 1e-9);
}

QUEUEING_TEST(g_admissionTheory, CompensationSolvesTheBalanceEquations)
{
    constexpr uint32_t SIDE = 28;
    for (double load : {1e-6, 0.05, 0.5})
    {
        theory::detail::MarkovChain chain(size_t{SIDE} * SIDE);
        for (uint32_t a = 0; a < SIDE; ++a)
        {
            for (uint32_t b = 0; b < SIDE; ++b)
            {
                const uint32_t state = a * SIDE + b;
                const double toFirst = a == b ? load : 2 * load * (a < b);
                chain.Add(state, a + 1 < SIDE ? state + SIDE : state, toFirst);
                chain.Add(state, b + 1 < SIDE ? state + 1 : state, 2 * load - toFirst);
                chain.Add(state, a > 0 ? state - SIDE : state, 1);
                chain.Add(state, b > 0 ? state - 1 : state, 1);
            }
        }
        const std::vector<double> truth = chain.GetStationary().value();
        const ShortestQueue queues(load);
        double difference = 0;
        for (uint32_t state = 0; state < truth.size(); ++state)
        {
            const uint32_t a = state / SIDE;
            const uint32_t b = state % SIDE;
            difference += truth[state] * std::abs(1.0 * a - b);
            if (a < 8 && b < 8)
            {
                EXPECT_NEAR(queues.GetProbability(a, b) / truth[state], 1, 1e-10);
            }
        }
        EXPECT_NEAR(queues.GetMeanDifference() / difference, 1, 1e-10);
        EXPECT_NEAR(queues.GetCustomers().GetMean() / queues.GetMeanCustomers(), 1, 1e-10);
    }
    EXPECT_NEAR(ShortestQueue(0.9).GetMeanCustomers(), 9.854843, 5e-7);
    // In heavy traffic the two queues act as one.
    EXPECT_NEAR(ShortestQueue(1 - 1e-6).GetMeanCustomers() * 1e-6, 1, 1e-5);
}

QUEUEING_TEST(g_admissionTheory, KingmansAsymptoteNeedsAnotherConstantOnTheDiagonal)
{
    const ShortestQueue queues(0.8);
    for (uint32_t longer : {20, 21, 25})
    {
        EXPECT_NEAR(queues.GetAsymptote(20, longer) / queues.GetProbability(20, longer), 1, 1e-9);
    }
    const auto constant = [&](uint32_t a, uint32_t b) {
        return queues.GetProbability(a, b) / (std::pow(0.8, 2 * b) * std::pow(2.8, 1.0 * a - b));
    };
    EXPECT_NEAR(constant(20, 23) / constant(25, 26), 1, 1e-9);
    EXPECT_NEAR(constant(20, 20) / constant(25, 26), 0.8 / 1.8, 1e-9);
    EXPECT_NEAR(queues.GetTailAsymptote(40) / queues.GetCustomers().GetTail(40), 1, 1e-9);
    EXPECT_NEAR(queues.GetTailAsymptote(41) / queues.GetCustomers().GetTail(41), 1, 1e-9);
}

QUEUEING_TEST(g_admissionTheory, OtherRouters)
{
    EXPECT_NEAR(theory::detail::CommonQueue(0.9, 2), 0.9 / (1 - 0.81), 1e-12);
    EXPECT_NEAR(theory::detail::CyclicRoutingQueue(0.75, 1), 3, 1e-12);
    // For two servers at load 1/2, s (2 - s)^2 = 1 has the root (3 - sqrt 5) / 2.
    EXPECT_NEAR(theory::detail::CyclicRoutingQueue(0.5, 2), 1 / (std::sqrt(5) - 1), 1e-12);
    EXPECT_NEAR(theory::detail::CyclicRoutingQueue(1e-12, 1000) / 1e-12, 1, 1e-9);
    EXPECT_NEAR(theory::detail::SampledRoutingQueue(0.5, 2),
                0x1p-1 + 0x1p-3 + 0x1p-7 + 0x1p-15 + 0x1p-31,
                1e-15);
}

QUEUEING_TEST(g_admissionTheory, KleinrockAddsUpTheLinks)
{
    const std::vector<theory::detail::KleinrockLink> links{{0.1, 1}, {0.05, 2}};
    const auto network = theory::detail::KleinrockDelays(links, {{5, {0, 1}}, {10, {1}}});
    EXPECT_NEAR(network.flowDelay[0].value_or(NAN), 3.4, 1e-12);
    // Little's law: 1 and 3 packets at the links, and 5 and 30 on the wires.
    EXPECT_NEAR(network.delay.value_or(NAN), 39.0 / 15, 1e-12);
    EXPECT_TRUE(!theory::detail::KleinrockDelays(links, {{10, {0}}}).delay);
}

QUEUEING_TEST(g_admissionTheory, BadArgumentsAreRefused)
{
    EXPECT_REFUSED(SolveSharedBuffer(5, {4}, {1, 1}), "limits", "1");
    EXPECT_REFUSED(SolveSharedBuffer(5, {4}, {NAN}), "load", "nan");
    EXPECT_REFUSED(SolveSharedBuffer(5'000'000, {5'000'000}, {1}), "4,000,000");
    EXPECT_REFUSED(KaufmanRoberts(5, {0}, {1}), "demand", "at least 1");
    EXPECT_REFUSED(SolveLossNetwork({5}, {{1, {{1, 1}}}}), "link", "below");
    EXPECT_REFUSED(ErlangFixedPoint({5}, {{1, {{0, 1}, {0, 1}}}}), "only once");
    EXPECT_REFUSED(ShortestQueue{1}, "load", "below 1");
    EXPECT_REFUSED(theory::detail::KleinrockDelays({{1, 0}}, {{0.5, {1}}}), "link", "below");
}

} // namespace

} // namespace ns3::queueing::test
