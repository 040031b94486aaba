// SPDX-License-Identifier: GPL-2.0-only

#include "../support/test-harness.h"

#include "ns3/aloha-theory.h"
#include "ns3/queueing-markov-chain.h"

#include <algorithm>
#include <cmath>

namespace ns3::queueing::test
{

namespace
{

using theory::AlohaSystem;
using Regime = theory::AlohaFluid::Regime;

Suite g_alohaTheory("queueing-aloha-theory");

/// One slot, from every combination of what each user can do in it.
struct EnumeratedSlot
{
    EnumeratedSlot(const AlohaSystem& system, uint32_t backlog)
        : next(system.users + 1)
    {
        const double first = system.delayFirst ? system.retry : 1;
        for (int choices = 0; choices < std::pow(3, system.users); ++choices)
        {
            double probability = 1;
            uint32_t holders = 0;
            uint32_t senders = 0;
            for (uint32_t user = 0, rest = choices; user < system.users; ++user, rest /= 3)
            {
                const uint32_t choice = rest % 3; // Has no packet, keeps it, or sends it.
                const double has = user < backlog ? 1 : system.arrival;
                const double sends = user < backlog ? system.retry : first;
                probability *= choice == 0 ? 1 - has : has * (choice == 1 ? 1 - sends : sends);
                holders += choice > 0 ? 1 : 0;
                senders += choice == 2 ? 1 : 0;
            }
            next[holders - (senders == 1 ? 1 : 0)] += probability;
            success += senders == 1 ? probability : 0;
        }
    }

    std::vector<double> next;
    double success = 0;
};

/// The stationary law of the enumerated chain, restarted at 0 whenever it is at `level` or more.
std::vector<double>
SolveEnumerated(const AlohaSystem& system, uint32_t level)
{
    theory::detail::MarkovChain chain(std::min(level, system.users) + 1);
    for (uint32_t from = 0; from < level; ++from)
    {
        const EnumeratedSlot slot(system, from);
        for (uint32_t to = 0; to <= system.users; ++to)
        {
            chain.Add(from, std::min(to, level), slot.next[to]);
        }
    }
    if (level <= system.users)
    {
        chain.Add(level, 0, 1);
    }
    return chain.GetStationary().value();
}

QUEUEING_TEST(g_alohaTheory, TheCheckValuesComeOut)
{
    const auto state = theory::SolveAloha({50, 0.005, 0.05});
    EXPECT_NEAR(state.throughput, 0.240197, 5e-7);
    EXPECT_NEAR(state.backlog, 1.960656, 5e-7);
    EXPECT_NEAR(state.delay, 1 + 1.960656 / 0.240197, 5e-5);
    EXPECT_NEAR(theory::SolveAloha({100, 0.003, 0.05}).throughput, 0.289172, 5e-7);
    EXPECT_NEAR(theory::SolveAloha({100, 0.003, 0.08}).throughput, 0.002195, 5e-7);
}

QUEUEING_TEST(g_alohaTheory, TheChainMatchesAnEnumerationOfEveryUsersChoice)
{
    for (const AlohaSystem& system : std::vector<AlohaSystem>{{6, 0.05, 0.3},
                                                              {6, 0.05, 0.3, true},
                                                              {5, 0.7, 0.9},
                                                              {5, 0.7, 0.1, true},
                                                              {6, 1e-4, 0.5}})
    {
        const auto expected = SolveEnumerated(system, system.users + 1);
        const auto state = theory::SolveAloha(system);
        double throughput = 0;
        for (uint32_t n = 0; n <= system.users; ++n)
        {
            const EnumeratedSlot slot(system, n);
            double drift = -static_cast<double>(n);
            for (uint32_t to = 0; to <= system.users; ++to)
            {
                drift += to * slot.next[to];
            }
            throughput += expected[n] * slot.success;
            EXPECT_NEAR(state.logProbabilities[n], std::log(expected[n]), 1e-9);
            EXPECT_NEAR(theory::detail::AlohaCapacity(system, n), slot.success, 1e-12);
            EXPECT_NEAR(theory::AlohaDrift(system, n), drift, 1e-12);
        }
        EXPECT_NEAR(state.throughput, throughput, 1e-12);
        for (uint32_t level = 1; level <= system.users; ++level)
        {
            // A cycle of the restarted chain is one passage and one slot at the level.
            const double passage = 1 / SolveEnumerated(system, level)[level] - 1;
            EXPECT_NEAR(theory::AlohaPassageTime(system, level) / passage, 1, 1e-9);
        }
    }
}

QUEUEING_TEST(g_alohaTheory, TheDeviationIsALittleAboveThatOfTheAutocovariances)
{
    const AlohaSystem system{6, 0.05, 0.3};
    const auto state = theory::SolveAloha(system);
    std::vector<std::vector<double>> moves;
    std::vector<double> future; // The mean excess of the backlog so many slots after each state.
    for (uint32_t n = 0; n <= system.users; ++n)
    {
        moves.push_back(EnumeratedSlot(system, n).next);
        future.push_back(n - state.backlog);
    }
    double variance = 0;
    for (int lag = 0; lag < 1000; ++lag)
    {
        std::vector<double> later(future.size());
        for (size_t n = 0; n < future.size(); ++n)
        {
            variance += (lag == 0 ? 1 : 2) * std::exp(state.logProbabilities[n]) *
                        (n - state.backlog) * future[n];
            for (size_t to = 0; to < future.size(); ++to)
            {
                later[n] += moves[n][to] * future[to];
            }
        }
        future = later;
    }
    EXPECT_NEAR(state.backlogDeviation / std::sqrt(variance), 1.15, 0.15);
}

QUEUEING_TEST(g_alohaTheory, ThousandsOfOrdersOfMagnitudeKeepTheirDigits)
{
    // In the steady state, what the idle users make is what gets through.
    for (const double retry : {0.001, 0.004, 0.02})
    {
        const auto state = theory::SolveAloha({2000, 0.00015, retry});
        const auto& logs = state.logProbabilities;
        double made = 0;
        for (uint32_t n = 0; n < 2000; ++n)
        {
            made += std::exp(logs[n]) * (2000 - n) * 0.00015;
        }
        EXPECT_NEAR(state.throughput / made, 1, 1e-9);
        const double least = *std::min_element(logs.begin(), logs.end());
        EXPECT_TRUE(std::isfinite(least) && least < -100 * std::log(10));
    }
    // Fully collapsed, the channel is as good as saturated.
    EXPECT_NEAR(theory::SolveAloha({2000, 0.00015, 0.02}).throughput / (40 * std::pow(0.98, 1999)),
                1,
                1e-9);
    EXPECT_TRUE(std::isinf(theory::SolveAloha({2000, 0.00015, 0.5}).delay));
    EXPECT_TRUE(std::isinf(theory::AlohaPassageTime({20'000, 1e-6, 0.001}, 19'000)));
}

QUEUEING_TEST(g_alohaTheory, EdgesHaveTheirClosedForms)
{
    EXPECT_NEAR(theory::SolveAloha({10, 1, 0.2, true}).throughput, 2 * std::pow(0.8, 9), 1e-14);
    // Two saturated users: one holds the channel for 1 / p slots, the last of them a collision, and
    // they then contend for 1 / (2p(1 - p)) slots, the last of them a success.
    EXPECT_NEAR(theory::SolveAloha({2, 1, 0.2}).throughput, 5 / (5 + 1 / 0.32), 1e-14);
    EXPECT_EQ(theory::SolveAloha({1, 0.3, 0.5}).delay, 1);
    EXPECT_NEAR(theory::SolveAloha({1, 0.3, 0.25, true}).delay, 4, 1e-14);
    // Users who always send again never part.
    EXPECT_EQ(theory::SolveAloha({5, 0.01, 1}).backlog, 5);
    EXPECT_EQ(theory::SolveAloha({5, 0.01, 1}).throughput, 0);
    EXPECT_NEAR(theory::AlohaPassageTime({2, 0.1, 1}, 2), 100, 1e-10);
}

QUEUEING_TEST(g_alohaTheory, TheFluidTellsTheRegimesApart)
{
    EXPECT_TRUE(theory::SolveAlohaFluid({100, 0.003, 0.05}).regime == Regime::STABLE);
    EXPECT_TRUE(theory::SolveAlohaFluid({100, 0.005, 0.08}).regime == Regime::OVERLOADED);
    EXPECT_TRUE(theory::SolveAlohaFluid({1, 1, 1}).regime == Regime::STABLE);
    const auto fluid = theory::SolveAlohaFluid({2000, 0.00015, 0.003});
    EXPECT_TRUE(fluid.regime == Regime::BISTABLE);
    EXPECT_EQ(fluid.equilibria.size(), 3U);
    for (double backlog : fluid.equilibria)
    {
        // With many users the load line meets G e^-G there.
        const double input = (2000 - backlog) * 0.00015;
        const double attempts = input + backlog * 0.003;
        EXPECT_NEAR(attempts * std::exp(-attempts) / input, 1, 0.01);
    }
}

QUEUEING_TEST(g_alohaTheory, TheBestRetryBeatsAGrid)
{
    EXPECT_NEAR(theory::AlohaBestRetry({20, 1, 1, true}), 1.0 / 20, 1e-6);
    for (AlohaSystem system :
         std::vector<AlohaSystem>{{50, 0.005}, {100, 0.003}, {10, 0.1}, {30, 0.0001, 1, true}})
    {
        system.retry = theory::AlohaBestRetry(system);
        const double best = theory::SolveAloha(system).delay;
        for (int step = 0; step < 100; ++step)
        {
            system.retry = std::pow(0.9, step);
            EXPECT_TRUE(theory::SolveAloha(system).delay >= best);
        }
    }
}

QUEUEING_TEST(g_alohaTheory, ApproximationsCloseInOnALargeSystem)
{
    const AlohaSystem system{1000, 0.0003, 0.002, true};
    const auto state = theory::SolveAloha(system);
    EXPECT_NEAR(theory::detail::AlohaSharingBacklog(system).value_or(0) / state.backlog, 1, 0.005);
    EXPECT_NEAR(theory::detail::AlohaDiffusionBacklog(system).value_or(0) / state.backlog,
                1,
                0.005);
    EXPECT_NEAR(theory::AlohaPoissonLimit(state.attempts, true) / state.throughput, 1, 0.005);
    const auto field = theory::detail::SolveAlohaMeanField({1000, 0.0003, {{499, 0}}, 0, {}, true});
    EXPECT_NEAR(field.delay / state.delay, 1, 0.005);
    EXPECT_TRUE(!field.bistable);
    EXPECT_TRUE(theory::detail::SolveAlohaMeanField({100, 0.003, {{0, 0}, {11.5, 0}}, 0, {}, true})
                    .bistable);

    EXPECT_NEAR(theory::detail::AlohaSingleShotThroughput(1'000'000, 1e-6, 0, true),
                std::exp(-1),
                1e-6);
    for (const uint32_t roundTrip : {0, 3})
    {
        EXPECT_NEAR(theory::detail::AlohaSingleShotThroughput(1'000'000, 5e-7, roundTrip, false),
                    std::exp(-1) / 2,
                    1e-6);
    }
}

QUEUEING_TEST(g_alohaTheory, BadSystemsAreRefused)
{
    EXPECT_REFUSED(theory::SolveAloha({0, 0.1, 0.1}), "users is 0", "from 1");
    EXPECT_REFUSED(theory::SolveAloha({5, NAN, 0.1}), "arrival", "nan");
    EXPECT_REFUSED(theory::SolveAloha({5, 0.1, 0}), "retry is 0", "above 0");
    EXPECT_REFUSED(theory::SolveAloha({100'000, 0.5, 0.1}), "at most 1e8");
    EXPECT_REFUSED(theory::AlohaPassageTime({5, 0.1, 0.1}, 6), "level is 6");
    EXPECT_REFUSED(theory::detail::AlohaSingleShotDelay(0.5, 1), "rate is 0.5", "roundTrip");
}

} // namespace

} // namespace ns3::queueing::test
