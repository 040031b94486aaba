// SPDX-License-Identifier: GPL-2.0-only

#include "qnet-fixture.h"

#include "ns3/queueing-markov-chain.h"

#include <cmath>

namespace ns3::queueing::test
{

namespace
{

using theory::SolveNetwork;

Suite g_networkTheory("queueing-qnet-theory");

/// The largest difference between two solutions in any mean, loss or marginal that both have.
double
GetGap(const theory::NetworkSolution& a, const theory::NetworkSolution& b)
{
    double gap = 0;
    const auto compare = [&](const std::vector<double>& x, const std::vector<double>& y) {
        for (size_t index = 0; index < std::min(x.size(), y.size()); ++index)
        {
            gap = std::isnan(x[index] - y[index]) ? HUGE_VAL
                                                  : std::max(gap, std::abs(x[index] - y[index]));
        }
    };
    compare(a.throughputs, b.throughputs);
    compare(a.losses, b.losses);
    for (size_t chain = 0; chain < a.customers.size(); ++chain)
    {
        compare(a.customers[chain], b.customers[chain]);
    }
    for (size_t station = 0; station < a.marginals.size(); ++station)
    {
        compare(a.marginals[station], b.marginals[station]);
    }
    return gap;
}

Qnet
MakeOpenStation(double rate, uint32_t servers, const Qnet::Law& law)
{
    Qnet network;
    network.stations = {{"s", Qnet::Discipline::FCFS, servers}};
    network.chains = {{"jobs", 0, {rate}}};
    network.chains[0].Visit(0, law);
    return network;
}

double
GetErlangLoss(uint32_t servers, double erlangs)
{
    double loss = 1;
    for (uint32_t count = 1; count <= servers; ++count)
    {
        loss = erlangs * loss / (count + erlangs * loss);
    }
    return loss;
}

QUEUEING_TEST(g_networkTheory, LamsStoreAndForwardNode)
{
    for (auto method : {NetworkMethod::CONVOLUTION, NetworkMethod::MARKOV_CHAIN})
    {
        const auto solution = SolveNetwork(MakeLamNode(), method);
        EXPECT_NEAR(solution.losses[0], 0.177559, 5e-7);
        EXPECT_NEAR(solution.losses[1], 0.148224, 5e-7);
        EXPECT_NEAR(solution.throughputs[0], 0.9 * (1 - 0.177559), 5e-7);
    }
}

QUEUEING_TEST(g_networkTheory, LamsMultiprogrammingRangesFromTwoToFiveJobs)
{
    const auto set = theory::FindFeasibleSet(MakeLamComputer(), 10);
    const std::vector<Qnet::Population>
        expected{{0, 2}, {1, 1}, {1, 2}, {2, 1}, {3, 0}, {3, 1}, {4, 0}, {5, 0}};
    EXPECT_TRUE(set.members == expected && set.oneWays.empty() && !set.cut);
    EXPECT_NEAR(GetGap(SolveNetwork(MakeLamComputer(), NetworkMethod::CONVOLUTION),
                       SolveNetwork(MakeLamComputer(), NetworkMethod::MARKOV_CHAIN)),
                0,
                1e-9);
}

QUEUEING_TEST(g_networkTheory, BrokenConditionIsNamedAndSolvedAsAChain)
{
    // Two servers, of which the last free one is kept for 'a': a birth-death process in the total.
    Qnet network = MakeLamNode();
    network.stations = {{"trunk", Qnet::Discipline::INFINITE}};
    network.chains[1].steps[0].station = 0;
    network.limits = {{{1, 1}, 2}};
    network.loses = [](uint32_t chain, const Qnet::Population& y) {
        return chain == 1 && y[0] + y[1] >= 1;
    };
    EXPECT_REFUSED(SolveNetwork(network, NetworkMethod::CONVOLUTION),
                   "condition (A)",
                   "(1, 0) and (1, 1)",
                   "'b'");
    const auto solution = SolveNetwork(network);
    const double total = 1 + 1.5 + 1.5 * 0.9 / 2;
    EXPECT_TRUE(solution.exact && solution.method == NetworkMethod::MARKOV_CHAIN);
    EXPECT_NEAR(solution.losses[0], 1.5 * 0.9 / 2 / total, 1e-12);
    EXPECT_NEAR(solution.losses[1], 1 - 1 / total, 1e-12);
}

QUEUEING_TEST(g_networkTheory, SeveralClosedSetsAreRefused)
{
    Qnet network = MakeLamNode();
    network.limits = {{{1, 1}, 1, 1}};
    EXPECT_REFUSED(SolveNetwork(network), "several closed sets");
    network.chains[1].population = 1;
    EXPECT_NEAR(SolveNetwork(network).throughputs[1], 1, 1e-12);
}

QUEUEING_TEST(g_networkTheory, ConvolutionEqualsTheChainOnRandomNetworks)
{
    std::mt19937 random(1);
    for (int round = 0; round < 60; ++round)
    {
        const Qnet network = MakeRandomNetwork(random);
        if (const auto obstacle = theory::detail::FindProductFormObstacle(network))
        {
            EXPECT_CONTAINS(*obstacle, "LCFS");
            continue;
        }
        EXPECT_NEAR(GetGap(SolveNetwork(network, NetworkMethod::CONVOLUTION),
                           SolveNetwork(network, NetworkMethod::MARKOV_CHAIN)),
                    0,
                    1e-8);
    }
}

QUEUEING_TEST(g_networkTheory, TwoStacksKeepTheirOrderAndSoHaveNoProductForm)
{
    // The two stand in one line that is cut at 0, 1 or 2, each for a third of the time. The lower
    // one is at s0 for two of these, where the product form would have it there half the time.
    Qnet network = MakeCycle(1, {1, 1});
    network.stations[0].discipline = network.stations[1].discipline = Qnet::Discipline::LCFS;
    network.chains.push_back(network.chains[0]);
    network.chains[1].name = "upper";
    EXPECT_REFUSED(SolveNetwork(network, NetworkMethod::MVA), "LCFS");
    EXPECT_NEAR(SolveNetwork(network).customers[0][0], 2.0 / 3, 1e-12);
}

QUEUEING_TEST(g_networkTheory, MixedNetworksEqualTheirChains)
{
    Qnet network = MakeCycle(3, {0.7, 1.1});
    network.stations[0] = {"s0", Qnet::Discipline::PS, 3};
    network.stations[1].discipline = Qnet::Discipline::INFINITE;
    network.chains.push_back({"open", 0, {0.8}});
    network.chains[1].Visit(0, {1.2});
    EXPECT_NEAR(GetGap(SolveNetwork(network), SolveNetwork(network, NetworkMethod::MARKOV_CHAIN)),
                0,
                1e-7);
    network.chains[1].rates = {2, 1.5, 0.8};
    EXPECT_NEAR(GetGap(SolveNetwork(network), SolveNetwork(network, NetworkMethod::MARKOV_CHAIN)),
                0,
                1e-7);
    network.chains[1].rates = {0.3};
    network.stations[0].servers = 1;
    EXPECT_NEAR(GetGap(SolveNetwork(network, NetworkMethod::MVA),
                       SolveNetwork(network, NetworkMethod::MARKOV_CHAIN)),
                0,
                1e-7);
}

QUEUEING_TEST(g_networkTheory, JacksonWithFeedback)
{
    // Flows of 1 / 0.75 and half that: loads of 2/3 and 1/2.
    Qnet network = MakeCycle(0, {0.5, 0.75});
    network.chains[0].rates = {1};
    network.chains[0].steps[0].next = {{1, 0.5}};
    network.chains[0].steps[1].next = {{0, 0.5}};
    const auto solution = SolveNetwork(network);
    EXPECT_NEAR(solution.customers[0][0], 2, 1e-12);
    EXPECT_NEAR(solution.customers[0][1], 1, 1e-12);
    EXPECT_NEAR(solution.marginals[1][3], 1.0 / 16, 1e-14);
}

QUEUEING_TEST(g_networkTheory, GordonNewellAsInAzizogluAndBarry)
{
    Qnet network = MakeCycle(6, {1, 1});
    network.chains[0].steps[0].next = {{1, 0.4}};
    const auto marginal = SolveNetwork(network).marginals[0];
    for (int count = 0; count <= 6; ++count)
    {
        EXPECT_NEAR(marginal[count],
                    0.6 / (std::pow(0.4, -6) - 0.4) * std::pow(0.4, -count),
                    1e-14);
    }
}

QUEUEING_TEST(g_networkTheory, ManyServersKeepTheirDigits)
{
    Qnet network = MakeCycle(70, {10, 4});
    network.stations[0].discipline = Qnet::Discipline::INFINITE;
    network.stations[1].servers = 8;
    const auto solution = SolveNetwork(network);
    EXPECT_NEAR(solution.customers[0][1] / solution.throughputs[0], 25, 5e-4);

    Qnet trunk = MakeOpenStation(1000, 1000, {1});
    trunk.limits = {{{1}, 1000}};
    EXPECT_NEAR(SolveNetwork(trunk).losses[0], 0.0248119, 5e-8);

    const double loss = GetErlangLoss(5000, 4900);
    const double waits = loss / (1 - 0.98 * (1 - loss));
    EXPECT_NEAR(SolveNetwork(MakeOpenStation(4900, 5000, {1})).customers[0][0],
                4900 + waits * 49,
                1e-8);
    EXPECT_REFUSED(SolveNetwork(MakeOpenStation(16, 14, {1})), "load", "1.143");
}

QUEUEING_TEST(g_networkTheory, TenThousandCustomersKeepTheirDigits)
{
    // The one server of the repair model is idle with Erlang's probability of loss.
    Qnet repair = MakeCycle(10'000, {9900, 1});
    repair.stations[0].discipline = Qnet::Discipline::INFINITE;
    for (auto method : {NetworkMethod::CONVOLUTION, NetworkMethod::MVA})
    {
        EXPECT_NEAR(SolveNetwork(repair, method).throughputs[0],
                    1 - GetErlangLoss(10'000, 9900),
                    1e-12);
        const auto balanced = SolveNetwork(MakeCycle(10'000, {1e-3, 1e-3, 1e-3, 1e-3}), method);
        EXPECT_NEAR(balanced.throughputs[0], 1e7 / 10'003, 1e-8);
        EXPECT_NEAR(balanced.customers[0][2], 2500, 1e-8);
    }
    EXPECT_NEAR(SolveNetwork(repair).marginals[1][0] / GetErlangLoss(10'000, 9900), 1, 1e-11);
}

Qnet
MakeClasses(uint32_t classes, uint32_t population)
{
    Qnet network;
    for (uint32_t station = 0; station < 6; ++station)
    {
        network.stations.push_back(
            {"s" + std::to_string(station),
             station == 0 ? Qnet::Discipline::INFINITE : Qnet::Discipline::PS});
    }
    for (uint32_t chain = 0; chain < classes; ++chain)
    {
        network.chains.push_back({"c" + std::to_string(chain), population});
        for (uint32_t station = 0; station < 6; ++station)
        {
            network.chains[chain].Visit(
                station,
                {station == 0 ? 20 : 0.1 * (1 + (chain * 3 + station * 5) % 7)});
        }
    }
    return network;
}

QUEUEING_TEST(g_networkTheory, MvaEqualsConvolutionAndSchweitzerIsNear)
{
    Qnet network = MakeClasses(3, 12);
    network.chains[1].population = 17;
    const auto exact = SolveNetwork(network, NetworkMethod::MVA);
    EXPECT_NEAR(GetGap(exact, SolveNetwork(network, NetworkMethod::CONVOLUTION)), 0, 1e-11);
    const auto rough = SolveNetwork(network, NetworkMethod::SCHWEITZER);
    EXPECT_TRUE(!rough.exact);
    EXPECT_NEAR(rough.throughputs[1] / exact.throughputs[1], 1, 0.03);
}

QUEUEING_TEST(g_networkTheory, TooLargeIsRefusedOrLabelled)
{
    const Qnet network = MakeClasses(20, 50);
    EXPECT_REFUSED(SolveNetwork(network, NetworkMethod::MVA), "MVA would take");
    EXPECT_REFUSED(SolveNetwork(network, NetworkMethod::CONVOLUTION), "populations");
    const auto solution = SolveNetwork(network);
    EXPECT_TRUE(!solution.exact && solution.method == NetworkMethod::SCHWEITZER);
    EXPECT_NEAR(SumOf(solution.customers[7]), 50, 1e-6);
}

QUEUEING_TEST(g_networkTheory, StagesGivePollaczekAndKhinchine)
{
    for (double scv : {0.25, 0.3, 0.8, 4.0})
    {
        EXPECT_NEAR(SolveNetwork(MakeOpenStation(0.3, 1, {2, scv})).customers[0][0],
                    0.6 + 0.36 * (1 + scv) / 0.8,
                    1e-6);
    }
}

QUEUEING_TEST(g_networkTheory, TandemEqualsKobayashiAndKonheimsRule)
{
    // Their first server stands still while the second station holds 3.
    constexpr size_t CUT = 200;
    theory::detail::MarkovChain chain(4 * CUT);
    for (size_t state = 0; state < 4 * CUT; ++state)
    {
        const size_t second = state % 4;
        chain.Add(state, state + 4 < 4 * CUT ? state + 4 : state, 0.5);
        chain.Add(state, state >= 4 && second < 3 ? state - 3 : state, 1 / 0.8);
        chain.Add(state, second > 0 ? state - 1 : state, 1 / 1.1);
    }
    double customers = 0;
    size_t state = 0;
    const auto stationary = chain.GetStationary();
    for (double probability : stationary.value())
    {
        const size_t held = state / 4 + state % 4;
        customers += probability * held;
        ++state;
    }
    EXPECT_NEAR(SumOf(SolveNetwork(theory::MakeBlockingTandem(0.5, 0.8, 1.1, 2)).customers[0]),
                customers,
                1e-7);
}

QUEUEING_TEST(g_networkTheory, BlockingCostsCapacityAndCanDeadlock)
{
    // With no waiting room between equal servers, the line carries 2/3 of one server's rate.
    Qnet network = MakeCycle(5, {1, 1});
    network.stations[1].room = 1;
    EXPECT_NEAR(SolveNetwork(network).throughputs[0], 2.0 / 3, 1e-12);
    network.stations[0].room = 4;
    EXPECT_REFUSED(SolveNetwork(network), "deadlock");
}

QUEUEING_LONG_TEST(g_networkTheory, LoadsBelowOneProveNothingOutsideProductForm)
{
    EXPECT_REFUSED(SolveNetwork(theory::MakeBlockingTandem(0.7, 1, 1, 1)),
                   "no product form",
                   "still has probability");
    const Qnet bramson = theory::MakeBramsonNetwork(8, 0.9, 0.001);
    EXPECT_NEAR(theory::detail::GetLoads(bramson)[1], 0.907, 1e-12);
    EXPECT_REFUSED(SolveNetwork(bramson), "no product form");
}

QUEUEING_TEST(g_networkTheory, RoutingByHistoryCountsItsVisits)
{
    // After s0 comes s1, and then s0 again with probability 1/2, but never a third time.
    Qnet network = MakeCycle(2, {1, 1});
    network.chains[0] =
        theory::RouteByHistory(network.chains[0], {{{1}, {{0, 0.5}}}, {{1, 0, 1}, {}}});
    const std::vector<double> visits = theory::SolveTraffic(network.chains[0]);
    EXPECT_TRUE((visits == std::vector<double>{1, 1, 0.5, 0.5}));
    EXPECT_NEAR(SolveNetwork(network).throughputs[0], 2.0 / 3 / 1.5, 1e-14);
}

QUEUEING_TEST(g_networkTheory, DiffusionIsRightInHeavyTraffic)
{
    for (double scv : {0.0, 0.5, 4.0})
    {
        const auto solution =
            SolveNetwork(MakeOpenStation(0.999, 1, {1, scv}), NetworkMethod::DIFFUSION);
        EXPECT_TRUE(!solution.exact);
        EXPECT_NEAR(solution.customers[0][0] / (0.999 + 0.998001 * (1 + scv) / 0.002), 1, 0.002);
    }
    // A busy first station hands on the variability of its service: (4 + 1) / 2 * 1000 at the
    // second.
    Qnet tandem = MakeCycle(0, {1, 1});
    tandem.chains[0].rates = {0.999};
    tandem.chains[0].steps[0].service.scv = 4;
    EXPECT_NEAR(SolveNetwork(tandem, NetworkMethod::DIFFUSION).customers[0][1] / 2500, 1, 0.002);
}

QUEUEING_TEST(g_networkTheory, ChandyHerzogWooBeatsTheExponentialNetwork)
{
    Qnet network = MakeCycle(5, {1, 0.8, 0.6});
    const auto exponential = SolveNetwork(network);
    EXPECT_NEAR(GetGap(SolveNetwork(network, NetworkMethod::CHANDY_HERZOG_WOO), exponential),
                0,
                1e-10);
    // The point at which both conservation laws hold, found by Newton's method on the small chains.
    // The iteration stops within 0.5% of it.
    for (const auto& [scv, throughput] : {std::pair{0.25, 0.885794}, {4.0, 0.823467}})
    {
        network.chains[0].steps[0].service.scv = scv;
        const double exact = SolveNetwork(network).throughputs[0];
        const auto near = SolveNetwork(network, NetworkMethod::CHANDY_HERZOG_WOO);
        EXPECT_NEAR(near.throughputs[0] / throughput, 1, 0.005);
        EXPECT_NEAR(near.throughputs[0], exact, std::abs(exponential.throughputs[0] - exact));
        EXPECT_NEAR(SumOf(near.customers[0]), 5, 1e-12);
    }
}

QUEUEING_TEST(g_networkTheory, NonsenseIsRefusedByName)
{
    const auto spoil = [](const std::function<void(Qnet&)>& change) {
        Qnet network = MakeCycle(3, {1, 1});
        change(network);
        SolveNetwork(network);
    };
    EXPECT_REFUSED(spoil([](Qnet& n) { n.chains[0].steps[1].next = {{0}}; }), "no way out");
    EXPECT_REFUSED(spoil([](Qnet& n) { n.chains[0].steps[0].next = {}; }), "'s1'", "never made");
    EXPECT_REFUSED(spoil([](Qnet& n) { n.chains[0].steps[0].service.mean = NAN; }), "'s0'", "nan");
    EXPECT_REFUSED(spoil([](Qnet& n) { n.chains[0].steps[0].next = {{0, 0.6}, {1, 0.6}}; }), "1.2");
    EXPECT_REFUSED(spoil([](Qnet& n) { n.stations[1].name = "s0"; }), "'s0' twice");
    EXPECT_REFUSED(spoil([](Qnet& n) { n.limits = {{{1}, 2}}; }), "max is 2", "at least 3");
    EXPECT_REFUSED(spoil([](Qnet& n) { n.stations[0].room = n.stations[1].room = 1; }), "room");
}

} // namespace

} // namespace ns3::queueing::test
