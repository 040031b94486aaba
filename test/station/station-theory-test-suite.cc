// SPDX-License-Identifier: GPL-2.0-only

#include "../support/test-harness.h"

#include "ns3/continuous-law.h"
#include "ns3/law-description.h"
#include "ns3/modulated-theory.h"
#include "ns3/queueing-markov-chain.h"
#include "ns3/single-queue-theory.h"

namespace ns3::queueing::test
{

namespace
{

using theory::MarkovQueue;

Suite g_stationTheory("queueing-station-theory");

LawDescription
Law(const std::string& text)
{
    return *DescribeLaw(MakeRandomVariable(text));
}

QUEUEING_TEST(g_stationTheory, MarkovQueuesMatchOctave)
{
    // From octave-queueing 1.2.7 on Octave 7.3.0, by the call that stands with each row.
    struct Row
    {
        MarkovQueue queue;
        double delay;
        double customers;
        double throughput;
        double empty;
        double loss;
    };

    for (const Row& row : std::vector<Row>{
             // qsmm1(3.7, 4.9)
             {{3.7, 4.9}, 0.833333333333333, 3.08333333333333, 3.7, 1.2 / 4.9, 0},
             // qsmmm(11.3, 1.9, 7)
             {{11.3, 1.9, 7}, 0.824367921003705, 9.31535750734186, 11.3, 0.00171655301568748, 0},
             // qsmm1k(5.3, 4.1, 9)
             {{5.3, 4.1, 1, 9},
              1.60356216968757,
              6.41463888049372,
              4.00024333434075,
              0.0243308940632306,
              0.24523710672816},
             // qsmmmk(8.6, 2.3, 4, 13)
             {{8.6, 2.3, 4, 13},
              0.798750084073867,
              6.49605750327903,
              8.13277849079798,
              0.0122393271226921,
              0.0543280824653509},
             // qsmminf(6.2, 0.7)
             {{6.2, 0.7, std::nullopt},
              1.42857142857143,
              8.85714285714286,
              6.2,
              0.000142361230021257,
              0},
             // qncsmva(9, 1.3, 1, 1, 7.5)
             {{1 / 7.5, 1 / 1.3, 1, std::nullopt, 9},
              5.01913595930152,
              3.60825409841096,
              0.718899453545206,
              1 - 1.3 * 0.718899453545206,
              0}})
    {
        const auto solution = *row.queue.Solve();
        EXPECT_NEAR(solution.delay, row.delay, 1e-11);
        EXPECT_NEAR(solution.wait, row.delay - 1 / row.queue.serviceRate, 1e-11);
        EXPECT_NEAR(solution.customers, row.customers, 1e-11);
        EXPECT_NEAR(solution.throughput, row.throughput, 1e-11);
        EXPECT_NEAR((*solution.distribution)[0], row.empty, 1e-13);
        EXPECT_NEAR(solution.loss, row.loss, 1e-13);
    }
}

QUEUEING_TEST(g_stationTheory, OtherFormulasMatchOctave)
{
    // erlangb, erlangc, engset(0.35, 5, 14) and qsmg1(0.83, 0.9, 2.4), from the same release.
    EXPECT_NEAR(theory::ErlangB(37.5, 44), 0.0403784241459694, 1e-13);
    EXPECT_NEAR(theory::ErlangB(0.3, 6), 7.50078473487703e-07, 1e-18);
    EXPECT_NEAR(theory::ErlangB(950, 1000), 0.00364929368894241, 1e-13);
    EXPECT_NEAR(*theory::ErlangC(37.5, 44), 0.221688088464322, 1e-13);
    EXPECT_NEAR(*theory::ErlangC(0.3, 2), 0.0391304347826087, 1e-13);
    EXPECT_NEAR((MarkovQueue{0.35, 1, 5, 5, 14}.Solve()->loss), 0.150693831506008, 1e-13);
    LawDescription service;
    service.mean = 0.9;
    service.variance = 2.4 - 0.81;
    EXPECT_NEAR(theory::SolveMg1(0.83, service)->delay, 4.83675889328063, 1e-11);
    EXPECT_NEAR(theory::SolveMg1(0.83, service)->customers, 4.01450988142292, 1e-11);

    // Q = ctmcbd([1.1 0.4 2.7 0.9], [0.6 1.8 1.3 2.2]); ctmc(Q) and ctmc(Q, 1.7, [0 1 0 0 0]).
    const theory::BirthDeath process({1.1, 0.4, 2.7, 0.9}, {0.6, 1.8, 1.3, 2.2});
    const std::vector<double> stationary{0.225578406169666,
                                         0.413560411311054,
                                         0.0919023136246787,
                                         0.190874035989717,
                                         0.0780848329048843};
    const std::vector<double> transient{0.269137927123483,
                                        0.497839049585565,
                                        0.0770964530769452,
                                        0.117163350590177,
                                        0.0387632196238294};
    for (size_t k = 0; k < stationary.size(); ++k)
    {
        EXPECT_NEAR(process.GetStationary()[k], stationary[k], 1e-13);
        EXPECT_NEAR(process.GetTransient(theory::Pmf::Deterministic(1), 1.7)[k],
                    transient[k],
                    1e-12);
    }
}

QUEUEING_TEST(g_stationTheory, LargeSystemsKeepTheirDigits)
{
    EXPECT_NEAR(theory::ErlangB(1000, 1000), 0.0248119, 5e-8);
    EXPECT_NEAR((MarkovQueue{1000, 1, 1000, 1000}.Solve()->loss), 0.0248119, 5e-8);
    EXPECT_NEAR(theory::ErlangB(1e5, 100'100) /
                    (MarkovQueue{1e5, 1, 100'100, 100'100}.Solve()->loss),
                1,
                1e-10);
    // 70 customers who think for 10, at 8 servers of mean 4.
    EXPECT_NEAR((MarkovQueue{0.1, 0.25, 8, std::nullopt, 70}.Solve()->delay), 25, 5e-4);
    EXPECT_NEAR((MarkovQueue{1, 2, 1, 500}.Solve()->loss) / std::pow(0.5, 501), 1, 1e-11);
    EXPECT_NEAR((MarkovQueue{1, 2, 1, 1'000'000'000}.Solve()->customers), 1, 1e-12);
    EXPECT_NEAR((MarkovQueue{2, 1, 1, 5000}.Solve()->customers), 4999, 1e-8);
}

QUEUEING_TEST(g_stationTheory, OverloadIsUnstableAndTheWaitCountsEverybody)
{
    EXPECT_TRUE(!(MarkovQueue{16, 1, 14}.Solve()));
    EXPECT_TRUE(!theory::ErlangC(16, 14));
    EXPECT_TRUE(!theory::SolveMg1(1, Law("det:1")));
    EXPECT_TRUE(!theory::KingmanBound(Law("exp:1"), Law("det:1.1")));
    EXPECT_NEAR((MarkovQueue{1, 2}.Solve()->wait), 0.5, 1e-15);
    EXPECT_REFUSED((MarkovQueue{-1, 2}.Solve()), "arrival rate", "-1");
    EXPECT_REFUSED(theory::ErlangB(NAN, 2), "load");
}

QUEUEING_TEST(g_stationTheory, TheTransientOfUnlimitedServersIsPoisson)
{
    const theory::Pmf law = MarkovQueue{3, 0.5, std::nullopt}.GetTransient(0, 2);
    const double mean = 6 * (1 - std::exp(-1));
    EXPECT_NEAR(law.GetMean(), mean, 1e-12);
    EXPECT_NEAR(law[2], std::exp(-mean) * mean * mean / 2, 1e-13);
}

QUEUEING_TEST(g_stationTheory, FiniteMg1MatchesChains)
{
    for (const double rate : {0.3, 1.0, 2.5})
    {
        const auto general = *theory::SolveMg1(rate, Law("exp:1"), 20);
        const auto markov = *MarkovQueue{rate, 1, 1, 20}.Solve();
        EXPECT_NEAR(general.loss / markov.loss, 1, 1e-8);
        EXPECT_NEAR(general.wait, markov.wait, 1e-8);
    }
    // M/E3/1/4, by the phases of work that are held.
    theory::detail::MarkovChain chain(13);
    for (size_t phases = 0; phases < 12; ++phases)
    {
        chain.Add(phases + 1, phases, 3);
        if (phases <= 9)
        {
            chain.Add(phases, phases + 3, 0.9);
        }
    }
    const std::vector<double> law = chain.GetStationary().value();
    EXPECT_NEAR(theory::SolveMg1(0.9, Law("erlang:1:3"), 4)->loss,
                law[10] + law[11] + law[12],
                1e-10);
    // M/D/1/2 loses 1 - 1 / (exp(-r) + r), and a buffer of 1 loses r / (1 + r) under any law.
    EXPECT_NEAR(theory::SolveMg1(0.8, Law("det:1"), 2)->loss,
                1 - 1 / (std::exp(-0.8) + 0.8),
                1e-12);
    EXPECT_NEAR(theory::SolveMg1(0.8, Law("pareto:1:1.1"), 1)->loss, 0.8 / 1.8, 1e-9);
    EXPECT_NEAR(theory::SolveMg1(1000, Law("det:1"), 30)->throughput, 1, 1e-9);
    EXPECT_NEAR((*theory::SolveMg1(0.8, Law("det:1"))->distribution)[1],
                0.2 * std::expm1(0.8),
                1e-12);
    for (const char* service :
         {"uniform:0.5:1.5", "gamma:1:0.3", "lognormal:1:0.5", "erlang:1:1000"})
    {
        const auto solution = *theory::SolveMg1(0.6, Law(service));
        EXPECT_NEAR(solution.distribution->GetMean(), solution.customers, 1e-6);
    }
}

QUEUEING_TEST(g_stationTheory, BatchesVacationsAndPriorities)
{
    // Pairs with exponential service are Erlang-2 customers, whose second half also waits a
    // service.
    EXPECT_NEAR(theory::Mg1Waits({{0.3, Law("exp:1"), 2, 0}})->front(), 0.3 * 6 / 0.8 + 0.5, 1e-12);
    // Slotted time is a vacation of one slot, which adds half a slot.
    EXPECT_NEAR(theory::Mg1Waits({{0.5, Law("det:1")}}, Law("det:1"))->front(), 1, 1e-12);
    const std::vector<theory::PoissonStream> streams{{0.2, Law("exp:1")}, {0.25, Law("exp:2")}};
    const auto waits = *theory::Mg1PriorityWaits(streams, false);
    EXPECT_NEAR(waits[0], 1.2 / 0.8, 1e-12);
    // Kleinrock's conservation law, which with exponential service also holds under preemption.
    for (const auto& each : {waits, *theory::Mg1PriorityWaits(streams, true)})
    {
        EXPECT_NEAR(0.2 * each[0] + 0.5 * each[1], 0.7 * 1.2 / 0.3, 1e-12);
    }
}

QUEUEING_TEST(g_stationTheory, ForegroundBackground)
{
    EXPECT_NEAR(*theory::Mg1ForegroundBackgroundDelay(0.95, Law("exp:1")), 20, 2e-8);
    EXPECT_NEAR(*theory::Mg1ForegroundBackgroundDelay(0.9, Law("det:1")), 55, 1e-7);
    // Size 1 sees a load of 0.4 and a second moment of 1; size 3 sees 0.8 and 5.
    const double small = 1 / 0.6 + 0.4 / (2 * 0.36);
    const double large = 3 / 0.2 + 0.4 * 5 / (2 * 0.04);
    EXPECT_NEAR(*theory::Mg1ForegroundBackgroundDelay(0.4, Law("pmf:1=0.5,3=0.5")),
                (small + large) / 2,
                1e-8);
}

QUEUEING_TEST(g_stationTheory, RenewalArrivals)
{
    EXPECT_NEAR(theory::SolveGm1(Law("exp:1"), 0.99)->delay, 99, 1e-6);
    // E2/M/1 at load 1/2 has the root (3 - sqrt 5) / 2.
    const double root = (3 - std::sqrt(5.0)) / 2;
    EXPECT_NEAR(theory::SolveGm1(Law("erlang:2:2"), 1)->wait, root / (1 - root), 1e-10);
    const double delay = theory::SolveGm1(Law("det:1"), 0.8)->delay;
    EXPECT_NEAR(1 - 0.8 / delay, std::exp(-1 / delay), 1e-11);
    EXPECT_NEAR(*theory::KingmanBound(Law("exp:2"), Law("exp:1")), 2.5, 1e-12);
    EXPECT_NEAR(*theory::detail::DiffusionCustomers(Law("exp:1"), Law("exp:0.99")) / 99, 1, 1e-4);
    EXPECT_NEAR(*theory::detail::CruzDelayBound({2, 0.3}, {1, 0.5}, 0.5), 7, 1e-15);
    EXPECT_TRUE(!theory::detail::CruzBacklogBound({1, 1.01}));
}

QUEUEING_TEST(g_stationTheory, MmppMatchesItsChain)
{
    const std::vector<double> rates{0, 1.4, 0.5};
    const std::vector<std::vector<double>> moves{{0, 0.3, 0.1}, {0.2, 0, 0.4}, {0.5, 0.1, 0}};
    constexpr size_t LEVELS = 200;
    theory::detail::MarkovChain chain(3 * LEVELS);
    for (size_t state = 0; state < 3 * LEVELS; ++state)
    {
        for (size_t phase = 0; phase < 3; ++phase)
        {
            chain.Add(state, state - state % 3 + phase, moves[state % 3][phase]);
        }
        if (state >= 3)
        {
            chain.Add(state - 3, state, rates[state % 3]);
            chain.Add(state, state - 3, 0.9);
        }
    }
    const std::vector<double> law = chain.GetStationary().value();
    double mean = 0;
    for (size_t level = 0; level < LEVELS; ++level)
    {
        mean += level * (law[3 * level] + law[3 * level + 1] + law[3 * level + 2]);
    }
    const auto solution = *theory::Mmpp(rates, moves).SolveQueue(0.9);
    EXPECT_NEAR(solution.customers, mean, 1e-10);
    EXPECT_NEAR((*solution.distribution)[1], law[3] + law[4] + law[5], 1e-12);

    // Two equal sources are one with three phases.
    const theory::Mmpp one({0, 1}, {{0, 0.2}, {0.5, 0}});
    const theory::Mmpp both({0, 1, 2}, {{0, 0.4, 0}, {0.5, 0, 0.2}, {0, 1, 0}});
    EXPECT_NEAR(one.Plus(one).SolveQueue(1)->wait, both.SolveQueue(1)->wait, 1e-11);
}

QUEUEING_TEST(g_stationTheory, FluidBufferMatchesADirectSolution)
{
    // From the eigenvectors of the 8 by 8 system and its boundary conditions, in Octave 7.3.0.
    const theory::FluidBuffer buffer(7, 2, 5, 3, 8.5);
    EXPECT_NEAR(buffer.GetTail(0), 0.4765615774516, 1e-11);
    EXPECT_NEAR(buffer.GetTail(10), 0.09115687948925, 1e-11);
    EXPECT_NEAR(buffer.GetMean(), 2.710165350788, 1e-10);
    EXPECT_NEAR(theory::FluidBuffer(1, 1, 3, 2, 1).GetTail(3), 0.5 * std::exp(-2), 1e-12);
    EXPECT_EQ(theory::FluidBuffer(3, 1, 3, 1, 3).GetMean(), 0.0);
    // The buffer is busy at least whenever the input exceeds the capacity.
    const double busy = theory::FluidBuffer(400, 1, 2.5, 1, 125).GetTail(0);
    EXPECT_TRUE(busy > theory::Pmf::Binomial(400, 1 / 3.5).GetTail(125) && busy < 0.5);
    EXPECT_REFUSED(theory::FluidBuffer(10, 1, 1, 1, 5), "mean input", "below the capacity");
}

QUEUEING_TEST(g_stationTheory, DescribedLawsAreTheOnesDrawn)
{
    constexpr int DRAWS = 20'000;
    for (const char* text : {"exp:2",
                             "uniform:1:4",
                             "erlang:2:3",
                             "gamma:2:0.5",
                             "hyperexp:2:3",
                             "lognormal:2:0.3",
                             "weibull:2:1.5",
                             "pareto:2:9",
                             "geo:3",
                             "pmf:1=0.7,2.5=0.3",
                             "ns3::ExponentialRandomVariable[Mean=2|Bound=3]",
                             "ns3::ParetoRandomVariable[Scale=1|Shape=1|Bound=20]",
                             "ns3::ParetoRandomVariable[Scale=1|Shape=2|Bound=9]",
                             "ns3::WeibullRandomVariable[Scale=2|Shape=0.6|Bound=5]",
                             "ns3::NormalRandomVariable[Mean=5|Variance=4|Bound=3]",
                             "ns3::ErlangRandomVariable[K=3|Lambda=0.5]",
                             "ns3::TriangularRandomVariable[Min=1|Mean=2.5|Max=5]",
                             "ns3::ZipfRandomVariable[N=4|Alpha=1.2]",
                             "ns3::ZetaRandomVariable[Alpha=7]"})
    {
        const auto variable = MakeRandomVariable(text);
        variable->SetStream(1);
        const LawDescription law = *DescribeLaw(variable);
        double sum = 0;
        double squares = 0;
        double fourths = 0;
        double above = 0;
        for (int i = 0; i < DRAWS; ++i)
        {
            const double deviation = variable->GetValue() - law.mean;
            sum += deviation;
            squares += std::pow(deviation, 2);
            fourths += std::pow(deviation, 4);
            above += deviation > 0 ? 1 : 0;
        }
        // Four standard errors.
        EXPECT_NEAR(sum / DRAWS, 0, 4 * std::sqrt(law.variance / DRAWS));
        EXPECT_NEAR(squares / DRAWS, law.variance, 4 * std::sqrt(fourths) / DRAWS);
        if (law.tail)
        {
            EXPECT_NEAR(above / DRAWS, law.tail(law.mean), 2 / std::sqrt(DRAWS));
            double mean = 0;
            double second = 0;
            theory::detail::IntegrateTail(law, HUGE_VAL, 0, [&](double x, double weight) {
                mean += weight;
                second += 2 * x * weight;
            });
            EXPECT_NEAR(mean, law.mean, 1e-9);
            EXPECT_NEAR(second, law.GetSecondMoment(), 1e-8);
        }
    }
    EXPECT_NEAR(Law("hyperexp:2:3").GetScv(), 3, 1e-12);
    EXPECT_NEAR(Law("lognormal:2:0.3").GetScv(), 0.3, 1e-12);
    EXPECT_NEAR(Law("weibull:2:1.5").mean, 2, 1e-12);
    EXPECT_TRUE(std::isinf(Law("pareto:2:1.5").variance));
}

QUEUEING_TEST(g_stationTheory, BadLawsAreRefused)
{
    for (const char* text : {"",
                             "exp",
                             "exp:",
                             "exp:0",
                             "exp:-1",
                             "exp:nan",
                             "exp:1x",
                             "exp:1:2",
                             "gauss:1",
                             "uniform:2:1",
                             "erlang:1:2.5",
                             "hyperexp:1:0.5",
                             "pareto:1:1",
                             "pmf:",
                             "pmf:1=0.5",
                             "pmf:1",
                             "geo:0.5",
                             "ns3::Node",
                             "ns3::ExponentialRandomVariable[Mena=1]",
                             "ns3::ExponentialRandomVariable[Mean=1",
                             "ns3::EmpiricalRandomVariable",
                             "ns3::ErlangRandomVariable[K=-1]"})
    {
        EXPECT_REFUSED(MakeRandomVariable(text, "--service"), "--service");
    }
    EXPECT_REFUSED(Law("ns3::ExponentialRandomVariable[Mean=-1]"), "Mean", "-1");
    const auto hidden = CreateObject<EmpiricalRandomVariable>();
    EXPECT_TRUE(!DescribeLaw(hidden));
    StateMoments(hidden, 2, 5);
    EXPECT_EQ(DescribeLaw(hidden)->GetSecondMoment(), 9.0);
}

} // namespace

} // namespace ns3::queueing::test
