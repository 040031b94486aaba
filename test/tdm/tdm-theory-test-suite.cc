// SPDX-License-Identifier: GPL-2.0-only

// The expected values are the closed forms of the literature on discrete-time multiplexing and
// polling, and solutions of exact chains that were made apart from this module.

#include "tdm-fixture.h"

#include "ns3/tdm-joint-chain.h"
#include "ns3/tdm-theory.h"

namespace ns3::queueing::test
{

namespace
{

using theory::Pmf;
using theory::PollingSystem;

Suite g_tdmTheory("queueing-tdm-theory");

QUEUEING_TEST(g_tdmTheory, StarAndEqualStdm)
{
    // Geometric arrivals of mean 0.2 have variance 0.24.
    EXPECT_NEAR(
        *TdmScene(MakeTdm("Star", "Stdm"), Times(4, "geo0:0.2")).GetTheory()["delay[3]"].theory,
        0.5 + 0.24 / (0.4 * 0.8),
        1e-12);
    EXPECT_NEAR(
        *TdmScene(MakeTdm("Loop", "Stdm"), Times(4, "geo0:0.2")).GetTheory()["delay[3]"].theory,
        0.5 + 0.96 / (0.4 * 0.2),
        1e-12);
}

QUEUEING_TEST(g_tdmTheory, StarDistributionIsThatOfMD1)
{
    // Poisson arrivals give the M/D/1 queue: P0 = 1 - r, P1 = (1 - r)(e^r - 1).
    const auto queue = theory::SolveStdmQueue(Pmf::Poisson(0.8), {true});
    EXPECT_NEAR(queue->distribution[0], 0.2, 1e-12);
    EXPECT_NEAR(queue->distribution[1], 0.2 * std::expm1(0.8), 1e-12);
    EXPECT_NEAR(queue->distribution[2], 0.2 * std::exp(0.8) * (std::exp(0.8) - 1.8), 1e-12);
}

QUEUEING_TEST(g_tdmTheory, ABufferOfOneKeepsOneArrivalASlot)
{
    const auto queue = theory::SolveStdmQueue(Pmf::Poisson(2), {true}, 1);
    EXPECT_NEAR(queue->loss, 1 - -std::expm1(-2) / 2, 1e-14);
    EXPECT_NEAR(queue->delay, 1, 1e-14);
}

QUEUEING_TEST(g_tdmTheory, StarTransient)
{
    // From 3, a Bernoulli queue steps down with probability 0.7 in each of two slots.
    const Pmf law = theory::StarTransient(Pmf::Bernoulli(0.3), Pmf::Deterministic(3), 2);
    EXPECT_NEAR(law[1], 0.49, 1e-15);
    EXPECT_NEAR(law[2], 0.42, 1e-15);
    EXPECT_NEAR(theory::StarTransient(Pmf::Poisson(0.5), Pmf::Deterministic(9), 500).GetMean(),
                0.75,
                1e-9);
}

QUEUEING_TEST(g_tdmTheory, StdmFrames)
{
    for (const auto& [frame, delay] : {std::pair{"0,1,0,2", 5.5}, {"0,0,1,2", 5.663814}})
    {
        const TdmScene scene(MakeTdm("Loop", "Stdm", "Frame", StringValue(frame)),
                             {"poisson:0.4", "poisson:0.1", "poisson:0.1"});
        EXPECT_NEAR(*scene.GetTheory()["delay[0]"].theory, delay, 5e-7);
    }
}

QUEUEING_TEST(g_tdmTheory, AtdmAddsTheRates)
{
    const Report report = TdmScene(MakeTdm("Loop", "Atdm"), Times(4, "poisson:0.2")).GetTheory();
    EXPECT_NEAR(*report["delay[0]"].theory, 1.125, 5e-7);
    EXPECT_NEAR(*report["delay[1]"].theory, 1.541667, 5e-7);
    EXPECT_NEAR(*report["delay[2]"].theory, 2.583333, 5e-7);
    EXPECT_NEAR(*report["delay[3]"].theory, 6.75, 5e-7);
}

QUEUEING_TEST(g_tdmTheory, EqualTerminalsPolled)
{
    // n = 3, l = 0.1, v = 0.09, r = 2. A table of two rounds hides the symmetry from the closed
    // form.
    for (const char* table : {"", "0,1,2,0,1,2"})
    {
        const auto delay = [&](const char* discipline) {
            const TdmHelper tdm = MakeTdm("Loop",
                                          discipline,
                                          "Switchover",
                                          UintegerValue(2),
                                          "Table",
                                          StringValue(table));
            return *TdmScene(tdm, Times(3, "bernoulli:0.1")).GetTheory()["delay[1]"].theory;
        };
        EXPECT_NEAR(delay("ExhaustivePolling"), (0.9 + 6 * 0.9) / 1.4, 1e-9);
        EXPECT_NEAR(delay("GatedPolling"), (0.9 + 6 * 1.1) / 1.4, 1e-9);
    }
    const TdmScene chaining(MakeTdm("Loop", "Chaining", "Switchover", UintegerValue(2)),
                            Times(3, "bernoulli:0.1"));
    EXPECT_NEAR(*chaining.GetTheory()["delay"].theory, 7 * 0.9 / (2 * 0.1), 1e-9);
}

QUEUEING_TEST(g_tdmTheory, UnequalPollingMatchesItsChain)
{
    PollingSystem system{{Pmf::Bernoulli(0.05), Pmf::Binomial(2, 0.05)}, {0, 1, 1}, {1, 0, 2}};
    for (const auto service : {PollingSystem::Service::EXHAUSTIVE, PollingSystem::Service::GATED})
    {
        system.service = service;
        const auto delays = theory::PollingDelays(system).value();
        const auto chain = theory::detail::SolvePollingChain(system, {{}, {}}).value().terminals;
        EXPECT_NEAR(delays[0], chain[0].queue / 0.05, 1e-7);
        EXPECT_NEAR(delays[1], chain[1].queue / 0.1, 1e-7);
    }
}

QUEUEING_TEST(g_tdmTheory, ChainingChainMatchesTheClosedForm)
{
    const PollingSystem system{{Pmf::Bernoulli(0.15), Pmf::Bernoulli(0.15)},
                               {0, 1},
                               {1, 1},
                               PollingSystem::Service::LIMITED,
                               1};
    EXPECT_NEAR(theory::detail::SolvePollingChain(system, {{}, {}}).value().terminals[1].queue /
                    0.15,
                3 * 0.85 / (2 * 0.4),
                1e-7);
}

QUEUEING_TEST(g_tdmTheory, LargeChainingIsLabelledAnApproximation)
{
    const Report report =
        TdmScene(MakeTdm("Loop", "Chaining", "Limit", UintegerValue(3)), Times(8, "poisson:0.05"))
            .GetTheory();
    EXPECT_EQ(report["delay"].kind, Kind::APPROXIMATION);
    EXPECT_EQ(report["cycle"].kind, Kind::EXACT);
    EXPECT_NEAR(*report["load"].theory, 0.4 + 8 * 0.05 / 3, 1e-12);
}

QUEUEING_TEST(g_tdmTheory, OverloadIsUnstableNotNegative)
{
    const Report atdm = TdmScene(MakeTdm("Loop", "Atdm"), Times(10, "poisson:0.1")).GetTheory();
    EXPECT_EQ(atdm.verdict, Verdict::UNSTABLE);
    EXPECT_TRUE(atdm["delay[8]"].theory && !atdm["delay[9]"].theory && !atdm["delay"].theory);
    // The rates add up to 0.55, but terminal 0 needs more than its one slot a round.
    EXPECT_EQ(
        TdmScene(MakeTdm("Loop", "Chaining"), {"poisson:0.35", "poisson:0.2"}).GetTheory().verdict,
        Verdict::UNSTABLE);
}

} // namespace

} // namespace ns3::queueing::test
