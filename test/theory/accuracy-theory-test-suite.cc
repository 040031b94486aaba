// SPDX-License-Identifier: GPL-2.0-only

// Exact values keep six digits however small they are, or are withheld. "The chain" is a Markov
// chain that was written apart from this module, and solved by elimination without subtraction.

#include "../support/test-harness.h"

#include "ns3/admission-chain.h"
#include "ns3/buffer-storage-theory.h"
#include "ns3/concentrator-theory.h"
#include "ns3/loss-network-theory.h"
#include "ns3/modulated-theory.h"
#include "ns3/qnet-solver.h"
#include "ns3/queueing-markov-chain.h"
#include "ns3/shared-buffer-theory.h"
#include "ns3/single-queue-theory.h"
#include "ns3/slotted-queue-theory.h"
#include "ns3/switch-theory.h"
#include "ns3/tdm-joint-chain.h"
#include "ns3/tdm-packet-chain.h"

#include <cmath>
#include <numeric>

#define EXPECT_DIGITS(actual, expected) EXPECT_NEAR((actual) / (expected), 1, 1e-6)

namespace ns3::queueing::test
{

namespace
{

namespace solvers = theory::detail;
using theory::LawDescription;
using theory::Pmf;
using theory::PollingSystem;

Suite g_accuracy("queueing-accuracy-theory");

solvers::Answer<solvers::LineMeans>
PollTwo(PollingSystem::Service service,
        const Pmf& first,
        const Pmf& second,
        std::optional<uint32_t> buffer)
{
    return solvers::SolvePollingChain({{first, second}, {0, 1}, {1, 1}, service, 1},
                                      {buffer, buffer});
}

double
DelayOf(const solvers::TerminalMeans& means)
{
    return means.queue / means.throughput;
}

QUEUEING_TEST(g_accuracy, AChainStartsInStateZero)
{
    // 0 leads to the class {1, 2}. The class {3} cannot be reached, until it can.
    solvers::MarkovChain chain(4);
    chain.Add(0, 1, 1);
    chain.Add(1, 2, 3);
    chain.Add(2, 1, 1);
    EXPECT_TRUE(chain.GetStationary().value() == std::vector<double>({0, 0.25, 0.75, 0}));
    chain.Add(0, 3, 1);
    EXPECT_TRUE(!chain.GetStationary());
    EXPECT_CONTAINS(chain.GetStationary().reason, "several closed");
}

QUEUEING_TEST(g_accuracy, OnePacketInEverySlotNeverWaits)
{
    const Pmf one = Pmf::Deterministic(1);
    EXPECT_EQ(theory::SolveStdmQueue(one, {true}, 5).value().delay, 1);
    EXPECT_EQ(theory::SolveConcentrator(one, 5).value().wait, 0);
    EXPECT_EQ(
        solvers::SolveAtdmChain({one, Pmf::Bernoulli(0.5)}, {5, 5}).value().terminals[0].queue,
        1);
    theory::SlottedQueue queue;
    queue.arrivals = one;
    EXPECT_EQ(theory::SolveSlottedQueue(queue).value().customers, 1);
    queue.buffer = 5;
    EXPECT_EQ(theory::SolveSlottedQueue(queue).value().customers, 1);
}

QUEUEING_TEST(g_accuracy, EliminationCrossesAValleyBelowADouble)
{
    // The weights fall by 1e-500 and rise again, so by symmetry both ends have 0.9 / 2.
    solvers::MarkovChain chain(1001);
    for (size_t state = 0; state < 1000; ++state)
    {
        chain.Add(state, state + 1, state < 500 ? 1 : 10);
        chain.Add(state + 1, state, state < 500 ? 10 : 1);
    }
    EXPECT_DIGITS(chain.GetStationary().value()[1000], 0.45);
}

QUEUEING_TEST(g_accuracy, TheIterationsBoundHolds)
{
    // A walk on 0 to 59 whose probabilities are in the ratio 1 / 9, down to 1e-56.
    const auto step = [](const std::vector<double>& before, std::vector<double>& after) {
        for (size_t k = 0; k < 60; ++k)
        {
            after[std::min<size_t>(k + 1, 59)] += 0.1 * before[k];
            after[std::max<size_t>(k, 1) - 1] += 0.9 * before[k];
        }
    };
    const auto sufficient = [&](const solvers::Stationary& found) {
        for (size_t k = 0; k < 60; ++k)
        {
            EXPECT_NEAR(found.masses[k], 8 * std::pow(9.0, -1.0 - k), found.errors[k]);
        }
        return solvers::KeepsDigits(found.masses[59], found.errors[59]);
    };
    const auto found = solvers::SolveStationary(60, step, 100'000, 100'000, sufficient);
    EXPECT_DIGITS(found.value().masses[59], 8 * std::pow(9.0, -60));
}

QUEUEING_TEST(g_accuracy, TheIterationDoesNotGuessBetweenPartsThatHardlyMeet)
{
    // The true masses are 3/4 and 1/4, but halves leave a residual of only 1e-20.
    const auto step = [](const std::vector<double>& before, std::vector<double>& after) {
        after[0] += before[0] * (1 - 1e-20) + before[1] * 3e-20;
        after[1] += before[1] * (1 - 3e-20) + before[0] * 1e-20;
    };
    EXPECT_TRUE(!solvers::SolveStationary(2, step, 1000, 1000, [](const auto& found) {
        return found.errors[0] < 0.1;
    }));
}

QUEUEING_TEST(g_accuracy, OverloadedLinesMatchTheChain)
{
    const auto exhaustive = PollingSystem::Service::EXHAUSTIVE;
    const auto small = PollTwo(exhaustive, Pmf::Poisson(3), Pmf::Poisson(2.9), 14).value();
    EXPECT_DIGITS(DelayOf(small.terminals[0]), 16.8055359);
    EXPECT_DIGITS(DelayOf(small.terminals[1]), 82.2491424);
    EXPECT_DIGITS(2 / small.idle, 2.22704743e+17);
    const auto starved =
        solvers::SolveAtdmChain({Pmf::Poisson(3), Pmf::Poisson(0.2)}, {16, 16}).value();
    EXPECT_DIGITS(starved.terminals[1].queue, 16);
    EXPECT_DIGITS(DelayOf(starved.terminals[1]), 7.85078842e+20);
}

QUEUEING_LONG_TEST(g_accuracy, AWideOverloadedLineMatchesTheChain)
{
    const auto line =
        PollTwo(PollingSystem::Service::EXHAUSTIVE, Pmf::Poisson(1.5), Pmf::Poisson(1.4), 40)
            .value();
    EXPECT_DIGITS(DelayOf(line.terminals[1]), 16997.6996);
    EXPECT_DIGITS(2 / line.idle, 7.06453753e+15);
}

QUEUEING_TEST(g_accuracy, ARareTerminalMatchesTheChain)
{
    const auto line =
        PollTwo(PollingSystem::Service::LIMITED, Pmf::Bernoulli(0.2), Pmf::Bernoulli(1e-12), {});
    EXPECT_DIGITS(DelayOf(line.value().terminals[1]), 1.8);
}

QUEUEING_TEST(g_accuracy, RarePoissonPacketsStillComeInPairs)
{
    // A buffer of 1 loses 1 - (1 - e^-l) / l, which is l / 2.
    EXPECT_DIGITS(solvers::SolvePacketQueue(Pmf::Poisson(1e-12), Pmf::Deterministic(1), {true}, 1)
                      .value()
                      .loss,
                  5e-13);
}

QUEUEING_TEST(g_accuracy, ALossThatTheTableDecidesIsWithheld)
{
    const auto loss = [](double tail) {
        return solvers::SolvePacketQueue(Pmf::Poisson(0.001, tail),
                                         Pmf::Deterministic(1),
                                         {true},
                                         20)
            .value()
            .loss;
    };
    EXPECT_TRUE(std::isnan(loss(Pmf::DEFAULT_TAIL)));
    EXPECT_DIGITS(loss(1e-200), 7.83010543e-78); // The chain.

    // The chain gives 3.28e-106, nearly all from single slots with more arrivals than the table
    // has.
    const auto storage = theory::BufferStorage::WithPoisson(5, Pmf::Deterministic(30));
    const auto state = storage.Solve(80).value();
    EXPECT_TRUE(std::isnan(solvers::ConfirmBuffer(storage, 80, {1, state.loss, state.full}).loss));
}

QUEUEING_TEST(g_accuracy, ManyServersStillMakeSomebodyWait)
{
    theory::SlottedQueue queue;
    queue.arrivals = Pmf::Poisson(0.4, 1e-200);
    queue.servers = 70;
    queue.finish = {0.1};
    EXPECT_DIGITS(
        solvers::ConfirmSlottedQueue(queue, theory::SolveSlottedQueue(queue).value()).wait,
        3.36648321e-61); // The chain.
}

QUEUEING_TEST(g_accuracy, WideAdmissionChainsKeepTinyLosses)
{
    const auto refused = [](const std::vector<solvers::AdmittedClass>& classes, uint32_t most) {
        return solvers::SolveAdmissionChain(
                   classes,
                   [=](const auto& held, size_t) {
                       return std::accumulate(held.begin(), held.end(), 0U) < most;
                   })
            .value()
            .refused[0];
    };
    // Erlang's formula for 6 erlangs on 45 circuits.
    EXPECT_DIGITS(refused(std::vector(3, solvers::AdmittedClass{2, 1, false}), 45),
                  std::pow(6.0, 45) / std::tgamma(46) * std::exp(-6));
    // In the product form, 20 packets lie at four outputs in C(23, 3) ways.
    EXPECT_DIGITS(refused(std::vector(4, solvers::AdmittedClass{0.1, 1, true}), 20),
                  1771e-20 * std::pow(0.9, 4));
}

QUEUEING_TEST(g_accuracy, WhatAnOverloadAdmitsKeepsItsDigits)
{
    // One place is free with probability 1 / (1 + load).
    std::vector<double> admitted;
    solvers::SolveLossNetwork({1}, {{1e15, {{0, 1}}}}, admitted);
    EXPECT_DIGITS(admitted.at(0), 1e-15);
    solvers::SolveSharedBuffer(1, {1}, {1e15}, admitted);
    EXPECT_DIGITS(admitted.at(0), 1e-15);
}

QUEUEING_TEST(g_accuracy, ANetworksChainLooksPastASlowStretch)
{
    theory::QueueingNetwork network;
    std::vector<double> speeds(20, 10);
    speeds.resize(45, 0.1);
    speeds.push_back(10);
    network.stations = {{"A", theory::QueueingNetwork::Discipline::FCFS, 1, speeds}};
    network.chains = {{"a", 0, {1}}};
    network.chains[0].Visit(0, {});
    // The weights of this birth-death process are 10^-n up to 20, 10^(n - 40) to 45, 10^(50 - n).
    double total = 0;
    double moment = 0;
    for (int n = 0; n < 100; ++n)
    {
        const double weight = std::pow(10.0, n <= 20 ? -n : std::min(n - 40, 50 - n));
        total += weight;
        moment += n * weight;
    }
    EXPECT_DIGITS(SolveNetwork(network, theory::NetworkMethod::MARKOV_CHAIN).customers[0][0],
                  moment / total);
}

QUEUEING_TEST(g_accuracy, ANetworksChainLooksPastALargeRoom)
{
    theory::QueueingNetwork network;
    network.stations = {{"A"}, {"B"}};
    network.stations[0].room = 30;
    network.chains = {{"a", 0, {0.05}}};
    network.chains[0].Visit(0, {}).Visit(1, {});
    // The first station is M/M/1/30.
    EXPECT_DIGITS(SolveNetwork(network).losses[0], 0.95 * std::pow(0.05, 30));
}

QUEUEING_TEST(g_accuracy, StationsKeepTinyLossesAndWaits)
{
    // M/M/1/K, solved as M/G/1/K.
    EXPECT_DIGITS(theory::SolveMg1(0.1, LawDescription::Exponential(1), 250).value().loss,
                  0.9e-250);
    // Foreground-background has the mean of M/M/1 for exponential service.
    EXPECT_DIGITS(
        solvers::Mg1ForegroundBackgroundWait(1e-12, LawDescription::Exponential(1)).value(),
        1e-12);
    // Gaps of 1 + Exp(1) have the transform e^-s / (1 + s), which at s = 100 is the root.
    LawDescription gap;
    gap.min = gap.variance = 1;
    gap.mean = 2;
    gap.corners = {1};
    gap.tail = [](double x) { return std::exp(-std::max(0.0, x - 1)); };
    EXPECT_DIGITS(solvers::ConfirmGm1Wait(gap, 0.01, theory::SolveGm1(gap, 0.01).value().wait),
                  0.01 * std::exp(-100) / 101);
    const auto memoryless = LawDescription::Exponential(1);
    EXPECT_TRUE(
        std::isnan(solvers::ConfirmGm1Wait(memoryless,
                                           1e-13,
                                           theory::SolveGm1(memoryless, 1e-13).value().wait)));
}

QUEUEING_TEST(g_accuracy, SlowPhasesNearFullLoadKeepTheirDigits)
{
    // Logarithmic reduction in 60 digits.
    const theory::Mmpp slow({0.5, 1.5}, {{0, 1e-3}, {1e-3, 0}});
    EXPECT_DIGITS(slow.SolveQueue(1 / 0.9999).value().customers, 1259625.49);
    EXPECT_TRUE(!theory::Mmpp({0.5, 1.5}, {{0, 1e-12}, {1e-12, 0}}).SolveQueue(1.1));
}

QUEUEING_TEST(g_accuracy, RareConflictsKeepTheirDigits)
{
    // Two inputs conflict when both have a cell.
    EXPECT_DIGITS(solvers::DroppedCells({{1e-12}, {1e-12}}), 1e-24);
}

QUEUEING_TEST(g_accuracy, PastALimitTheOptionalIsEmpty)
{
    EXPECT_TRUE(!theory::SolveMg1(0.5, LawDescription::Exponential(1), 20'001));
    EXPECT_TRUE(!(theory::MarkovQueue{2, 1, 1, 20'000'000}.Solve()));
}

} // namespace

} // namespace ns3::queueing::test
