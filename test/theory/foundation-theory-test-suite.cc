// SPDX-License-Identifier: GPL-2.0-only

#include "../support/test-harness.h"

#include "ns3/queueing-markov-chain.h"
#include "ns3/queueing-pmf.h"

#include <cmath>

namespace ns3::queueing::test
{

namespace
{

using theory::Pmf;
using theory::detail::MarkovChain;

Suite g_foundationTheory("queueing-theory");

QUEUEING_TEST(g_foundationTheory, LawsHaveTheirTextbookMoments)
{
    EXPECT_NEAR(Pmf::Poisson(1000).GetMean(), 1000, 1e-9);
    EXPECT_NEAR(Pmf::Poisson(0.3).GetVariance(), 0.3, 1e-14);
    EXPECT_NEAR(Pmf::Binomial(4, 0.2)[2], 6 * 0.04 * 0.64, 1e-15);
    EXPECT_EQ(Pmf::Binomial(4, 0.2).GetMax(), 4U);
    EXPECT_NEAR(Pmf::Geometric(2, 1).GetVariance(), 2, 1e-12);
    EXPECT_NEAR(Pmf::Geometric(1, 0, 1e-60).GetTail(99) / std::pow(0.5, 100), 1, 1e-12);
    // A compound Poisson law has variance rate x E[batch^2].
    EXPECT_NEAR(Pmf::Poisson(0.5).Compound(Pmf::Geometric(2, 1)).GetVariance(), 3, 1e-12);
}

QUEUEING_TEST(g_foundationTheory, BadLawsAreRefused)
{
    EXPECT_REFUSED(Pmf({0.5, 0.4}), "sum", "0.9");
    EXPECT_REFUSED(Pmf::Bernoulli(NAN), "probability", "nan", "from 0 to 1");
    EXPECT_REFUSED(Pmf::Geometric(0.5, 1), "mean", "0.5", "at least 1");
}

QUEUEING_TEST(g_foundationTheory, EliminationKeepsTinyProbabilities)
{
    // A birth-death chain that drifts upwards: the weights span 2,000 orders of magnitude.
    MarkovChain chain(2001);
    for (size_t state = 0; state < 2000; ++state)
    {
        chain.Add(state, state + 1, 10);
        chain.Add(state + 1, state, 1);
    }
    EXPECT_NEAR(chain.GetStationary().value()[1950] / 0.9e-50, 1, 1e-12);
}

QUEUEING_TEST(g_foundationTheory, WideChainsAreIterated)
{
    // On a one-way ring, the time in a state is proportional to its mean holding time.
    constexpr size_t STATES = 20'000;
    MarkovChain chain(STATES);
    for (size_t state = 0; state < STATES; ++state)
    {
        const double rate = state % 2 == 0 ? 1 : 3;
        for (size_t jump : {1, 77, 5'003})
        {
            chain.Add(state, (state + jump) % STATES, rate);
        }
    }
    const auto stationary = chain.Solve([](const auto&) { return true; });
    EXPECT_NEAR(stationary.value().masses[10], 1.5 / STATES, 1e-12);
}

} // namespace

} // namespace ns3::queueing::test
