// SPDX-License-Identifier: GPL-2.0-only

#include "../support/test-harness.h"

#include "ns3/ps-theory.h"
#include "ns3/queueing-markov-chain.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

namespace ns3::queueing::test
{

namespace
{

using theory::MessageSize;
using theory::Pmf;
using theory::PsClass;
using theory::PsOrder;

Suite g_psTheory("queueing-ps-theory");

constexpr std::array PS_ORDERS{PsOrder::RANDOM, PsOrder::NEWCOMER_FIRST, PsOrder::ROUND_ROBIN};

MessageSize
Sizes(std::vector<double> probabilities)
{
    probabilities.insert(probabilities.begin(), 0);
    return MessageSize(Pmf(probabilities));
}

double
MeanDelay(PsOrder order, double rate, const MessageSize& size)
{
    return theory::PsDelays(order, {{Pmf::Bernoulli(rate), size}}).value()[0].mean;
}

/// The chain of the list of all messages, written straight from the rules, and cut by the work
/// held.
class PsBruteForce
{
  public:
    PsBruteForce(PsOrder order, std::vector<PsClass> classes, int cut)
        : m_order(order),
          m_classes(std::move(classes)),
          m_cut(cut)
    {
        Number({});
        for (m_from = 0; m_from < m_states.size(); ++m_from)
        {
            Serve(State(m_states[m_from]));
        }
        theory::detail::MarkovChain chain(m_states.size());
        for (const auto& [from, to, chance] : m_moves)
        {
            chain.Add(from, to, chance);
        }
        m_stationary = chain.Solve([](const auto&) { return true; }).value().masses;
    }

    /// By Little's law.
    double GetDelay(int type, int size) const
    {
        double held = 0;
        for (size_t state = 0; state < m_states.size(); ++state)
        {
            for (const Message& message : m_states[state])
            {
                held += message[CLASS] == type && message[SIZE] == size ? m_stationary[state] : 0;
            }
        }
        return held / m_classes[type].arrivals.GetMean() / GetChance(type, size);
    }

  private:
    enum Field
    {
        CLASS,
        SIZE,
        LEFT
    };

    using Message = std::array<int, 3>;
    using State = std::vector<Message>;

    double GetChance(int type, int size) const
    {
        return m_classes[type].size.GetAtLeast(size) - m_classes[type].size.GetAtLeast(size + 1);
    }

    size_t Number(State state)
    {
        if (m_order != PsOrder::ROUND_ROBIN)
        {
            std::sort(state.begin(), state.end());
        }
        const auto [entry, added] = m_numbers.emplace(state, m_states.size());
        if (added)
        {
            m_states.push_back(state);
        }
        return entry->second;
    }

    void Serve(const State& state)
    {
        const auto isNew = [](const Message& message) { return message[SIZE] == message[LEFT]; };
        const bool onlyNew =
            m_order == PsOrder::NEWCOMER_FIRST && std::any_of(state.begin(), state.end(), isNew);
        std::vector<double> weights;
        double total = 0;
        for (const Message& message : state)
        {
            const bool passed =
                (onlyNew && !isNew(message)) || (m_order == PsOrder::ROUND_ROBIN && total > 0);
            total += weights.emplace_back(passed ? 0 : m_classes[message[CLASS]].weight);
        }
        for (size_t i = 0; i < state.size(); ++i)
        {
            State after = state;
            after.erase(after.begin() + i);
            if (state[i][LEFT] > 1)
            {
                after.push_back({state[i][CLASS], state[i][SIZE], state[i][LEFT] - 1});
            }
            Arrive(after, weights[i] / total, -1, 0);
        }
        Arrive(state, state.empty() ? 1 : 0, -1, 0);
    }

    /// Adds `count` more messages of a class, and then those of the later classes.
    void Arrive(const State& state, double chance, int type, size_t count)
    {
        int work = 0;
        for (const Message& message : state)
        {
            work += message[LEFT];
        }
        if (chance == 0 || work > m_cut)
        {
            return;
        }
        if (count > 0)
        {
            for (int size = 1; size <= static_cast<int>(m_classes[type].size.GetSpan()); ++size)
            {
                State after = state;
                after.push_back({type, size, size});
                Arrive(after, chance * GetChance(type, size), type, count - 1);
            }
        }
        else if (type + 1 < static_cast<int>(m_classes.size()))
        {
            const Pmf& arrivals = m_classes[type + 1].arrivals;
            for (size_t more = 0; more <= arrivals.GetMax(); ++more)
            {
                Arrive(state, chance * arrivals[more], type + 1, more);
            }
        }
        else
        {
            m_moves.emplace_back(m_from, Number(state), chance);
        }
    }

    PsOrder m_order;
    std::vector<PsClass> m_classes;
    int m_cut;
    size_t m_from = 0;
    std::map<State, size_t> m_numbers;
    std::vector<State> m_states;
    std::vector<std::tuple<size_t, size_t, double>> m_moves;
    std::vector<double> m_stationary;
};

// Kobayashi and Konheim claim one value for all three.
QUEUEING_TEST(g_psTheory, TheRandomRuleIsSensitiveToTheSizeLaw)
{
    for (const auto& [size, messages] : {std::pair{Sizes({0, 1}), 0.917647},
                                         {Sizes({0.5, 0, 0.5}), 1.000441},
                                         {MessageSize::Geometric(2), 1.05}})
    {
        EXPECT_NEAR(0.3 * MeanDelay(PsOrder::RANDOM, 0.3, size), messages, 5e-7);
        EXPECT_NEAR(theory::RandomPsLaw(0.3, size).value().GetMean(), messages, 5e-7);
        EXPECT_NEAR(0.3 * MeanDelay(PsOrder::NEWCOMER_FIRST, 0.3, size), 1.05, 1e-12);
    }
}

QUEUEING_TEST(g_psTheory, TheInsensitiveLawIsThatOfGeoGeo1)
{
    // The tail ratio is l (1 - m) / (m (1 - l)) = 3/7, not l / m.
    const Pmf law = theory::InsensitivePsLaw(0.3, 2);
    EXPECT_NEAR(law[0], 0.4, 1e-15);
    EXPECT_NEAR(law.GetTail(5), 0.6 * std::pow(3.0 / 7, 5), 1e-15);
    EXPECT_NEAR(theory::InsensitivePsLaw(0.3, 1)[1], 0.3, 1e-15);
}

QUEUEING_TEST(g_psTheory, TheGeneralNewcomerSolverMeetsTheClosedForm)
{
    const Pmf nearlyBernoulli({0.8, 0.2 - 1e-13, 1e-13});
    const auto delay = theory::PsDelays(PsOrder::NEWCOMER_FIRST,
                                        {{nearlyBernoulli, Sizes({0.25, 0, 0, 0, 0.75})}},
                                        9)
                           .value()[0];
    EXPECT_NEAR(delay.bySize[0], 1, 1e-10);
    EXPECT_NEAR(delay.bySize[8], 1 + 8 / 0.2, 1e-8);
    EXPECT_NEAR(delay.mean, 1 + 3 / 0.2, 1e-8);
}

QUEUEING_TEST(g_psTheory, NoRuleMattersWithGeometricSizes)
{
    for (const PsOrder order : PS_ORDERS)
    {
        EXPECT_NEAR(MeanDelay(order, 0.3, MessageSize::Geometric(2)), 3.5, 1e-10);
        EXPECT_NEAR(MeanDelay(order, 0.009, MessageSize::Geometric(100)), 991, 1e-7);
        EXPECT_NEAR(MeanDelay(order, 0.4, MessageSize::Geometric(1)), 1, 1e-12);
    }
    EXPECT_NEAR(
        theory::detail::FifoMessageDelay({{Pmf::Bernoulli(0.3), MessageSize::Geometric(2)}}),
        3.5,
        1e-12);
}

QUEUEING_TEST(g_psTheory, ARepeatingPhaseEqualsALongTable)
{
    for (const PsOrder order : PS_ORDERS)
    {
        const double weight = order == PsOrder::ROUND_ROBIN ? 1 : 3;
        const PsClass other{Pmf::Poisson(0.1), Sizes({0, 0, 1}), weight};
        const auto whole =
            theory::PsDelays(order, {{Pmf::Poisson(0.2), MessageSize::Geometric(2)}, other}, 2)
                .value();
        const auto table =
            theory::PsDelays(order,
                             {{Pmf::Poisson(0.2), MessageSize(Pmf::Geometric(2, 1))}, other},
                             2)
                .value();
        for (const size_t c : {0, 1})
        {
            EXPECT_NEAR(whole[c].mean, table[c].mean, 1e-9);
            EXPECT_NEAR(whole[c].bySize[1], table[c].bySize[1], 1e-9);
        }
    }
}

QUEUEING_LONG_TEST(g_psTheory, DelaysByClassAndSizeMeetTheWholeChain)
{
    const PsClass bursty{Pmf({0.96, 0.03, 0.01}), Sizes({0.5, 0.5})};
    const std::vector<PsClass> weighted{bursty, {Pmf::Bernoulli(0.03), Sizes({0, 0, 1}), 4}};
    for (const PsOrder order : PS_ORDERS)
    {
        const bool turns = order == PsOrder::ROUND_ROBIN;
        const auto classes = turns ? std::vector{bursty} : weighted;
        const PsBruteForce chain(order, classes, turns ? 11 : 16);
        const auto delays = theory::PsDelays(order, classes, 3).value();
        // The cut leaves out about 1e-6 of the mass.
        EXPECT_NEAR(delays[0].bySize[0], chain.GetDelay(0, 1), 1e-4);
        EXPECT_NEAR(delays[0].bySize[1], chain.GetDelay(0, 2), 1e-4);
        if (!turns)
        {
            EXPECT_NEAR(delays[1].mean, chain.GetDelay(1, 3), 1e-4);
        }
    }
}

QUEUEING_TEST(g_psTheory, EveryRuleConservesWork)
{
    // A message holds x - k + 1 packets for the time that its slot k takes.
    for (const PsOrder order : PS_ORDERS)
    {
        const std::vector<PsClass> classes{
            {Pmf::Poisson(0.1), Sizes({0, 0, 0, 0, 0, 1})},
            {Pmf::Binomial(2, 0.095), Sizes({0, 1}), order == PsOrder::ROUND_ROBIN ? 1.0 : 50.0}};
        const auto delays = theory::PsDelays(order, classes, 6).value();
        double work = 0;
        for (const size_t c : {0, 1})
        {
            for (size_t slot = 0; slot < classes[c].size.GetSpan(); ++slot)
            {
                work += classes[c].arrivals.GetMean() * delays[c].bySize[slot];
            }
        }
        EXPECT_NEAR(work, theory::detail::PsWork(classes), 1e-8);
    }
}

QUEUEING_LONG_TEST(g_psTheory, TheRulesTendToTheContinuousLimit)
{
    for (const PsOrder order : PS_ORDERS)
    {
        const auto getError = [&](uint32_t size) {
            return MeanDelay(order, 0.9 / size, MessageSize(Pmf::Deterministic(size))) /
                       theory::detail::PsLimitDelay(0.9, size) -
                   1;
        };
        // The error falls in proportion to the slot.
        EXPECT_NEAR(getError(500), 0, 0.005);
        EXPECT_TRUE(std::abs(getError(500)) < std::abs(getError(50)) / 5);
    }
}

QUEUEING_TEST(g_psTheory, FifoIsPollaczekKhinchine)
{
    // Geo/G/1 waits l E[S (S - 1)] / (2 (1 - load)).
    EXPECT_NEAR(0.3 * theory::detail::FifoMessageDelay({{Pmf::Bernoulli(0.3), Sizes({0, 1})}}),
                0.825,
                1e-12);
    EXPECT_NEAR(theory::detail::FifoMessageDelay({{Pmf::Bernoulli(0.3), Sizes({0.5, 0, 0.5})}}),
                2 + 0.3 * 3 / 0.8,
                1e-12);
    // One-slot messages are a star's packets: 1/2 + v / (2 l (1 - l)).
    EXPECT_NEAR(theory::detail::FifoMessageDelay(
                    {{Pmf::Poisson(0.2), Sizes({1})}, {Pmf::Poisson(0.3), Sizes({1})}}),
                1.5,
                1e-12);
}

QUEUEING_TEST(g_psTheory, LimitsAndBadInputAreStated)
{
    const MessageSize huge(Pmf::Deterministic(theory::detail::MAX_PS_PHASES + 1));
    EXPECT_TRUE(!theory::PsDelays(PsOrder::RANDOM, {{Pmf::Bernoulli(1e-4), huge}}));
    EXPECT_TRUE(theory::PsDelays(PsOrder::NEWCOMER_FIRST, {{Pmf::Bernoulli(1e-4), huge}}));
    EXPECT_TRUE(!theory::RandomPsLaw(0.01, MessageSize(Pmf::Deterministic(50))));
    EXPECT_REFUSED(MeanDelay(PsOrder::RANDOM, 0.5, Sizes({0, 1})), "load", "below 1");
    EXPECT_REFUSED(MeanDelay(PsOrder::RANDOM, 0, Sizes({1})), "rate", "above 0");
    EXPECT_REFUSED(MessageSize(Pmf::Poisson(2)), "size 0");
    EXPECT_REFUSED(MessageSize::Geometric(0.5), "mean size", "0.5");
    EXPECT_REFUSED(theory::PsDelays(PsOrder::ROUND_ROBIN,
                                    {{Pmf::Bernoulli(0.1), Sizes({1}), 1},
                                     {Pmf::Bernoulli(0.1), Sizes({1}), 2}}),
                   "weight",
                   "round robin");
}

} // namespace

} // namespace ns3::queueing::test
