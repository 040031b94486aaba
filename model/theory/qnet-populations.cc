// SPDX-License-Identifier: GPL-2.0-only

#include "qnet-populations.h"

#include "qnet-methods.h"
#include "queueing-markov-chain.h"

#include <algorithm>
#include <numeric>
#include <unordered_map>

namespace ns3::queueing::theory
{

namespace
{

using Population = QueueingNetwork::Population;

uint64_t
Weigh(const QueueingNetwork::Limit& limit, const Population& population)
{
    return std::inner_product(limit.weights.begin(),
                              limit.weights.end(),
                              population.begin(),
                              uint64_t{0},
                              std::plus<>(),
                              std::multiplies<uint64_t>());
}

std::string
FormatPopulation(const Population& population)
{
    std::string text;
    for (uint32_t count : population)
    {
        text += (text.empty() ? "(" : ", ") + std::to_string(count);
    }
    return text + ")";
}

bool
Rises(const QueueingNetwork& network, uint32_t chain, const Population& population)
{
    return detail::GetArrivalRate(network, chain, population) > 0 &&
           detail::IsAccepted(network, chain, population);
}

void
FindOneWays(const QueueingNetwork& network, FeasibleSet& set)
{
    for (const Population& lower : set.members)
    {
        Population upper = lower;
        for (uint32_t chain = 0; chain < lower.size(); ++chain)
        {
            ++upper[chain];
            if (std::binary_search(set.members.begin(), set.members.end(), upper))
            {
                if (const bool up = Rises(network, chain, lower);
                    up == detail::IsReplaced(network, chain, upper))
                {
                    set.oneWays.push_back({chain, lower, up});
                }
            }
            --upper[chain];
        }
    }
}

} // namespace

bool
detail::IsAccepted(const QueueingNetwork& network, uint32_t chain, const Population& population)
{
    const auto exceeded = [&](const QueueingNetwork::Limit& limit) {
        return limit.max && Weigh(limit, population) + limit.weights[chain] > *limit.max;
    };
    return !network.chains.at(chain).rates.empty() &&
           std::none_of(network.limits.begin(), network.limits.end(), exceeded) &&
           !(network.loses && network.loses(chain, population));
}

bool
detail::IsReplaced(const QueueingNetwork& network, uint32_t chain, const Population& population)
{
    const auto undercut = [&](const QueueingNetwork::Limit& limit) {
        return limit.weights[chain] > 0 &&
               Weigh(limit, population) < uint64_t{limit.min} + limit.weights[chain];
    };
    return network.chains.at(chain).rates.empty() ||
           std::any_of(network.limits.begin(), network.limits.end(), undercut) ||
           (network.triggers && network.triggers(chain, population));
}

FeasibleSet
FindFeasibleSet(const QueueingNetwork& network, uint32_t cut)
{
    detail::CheckNetwork(network);
    auto set = detail::ExplorePopulations(network,
                                          std::vector<bool>(network.chains.size()),
                                          cut,
                                          1'000'000);
    if (!set)
    {
        throw UnsolvedNetwork("the feasible set has more than 1,000,000 populations");
    }
    return std::move(*set);
}

std::string
detail::Describe(const QueueingNetwork& network, const FeasibleSet::OneWay& pair)
{
    Population population = pair.lower;
    const std::string lower = FormatPopulation(population);
    ++population.at(pair.chain);
    const std::string upper = FormatPopulation(population);
    const std::string name = "'" + network.chains.at(pair.chain).name + "'";
    return "condition (A) fails between the populations " + lower + " and " + upper + ": " +
           (pair.up ? "an arrival of " + name + " leads up, but its departure triggers another"
                    : "a departure of " + name + " leads down, but no arrival is taken in there");
}

double
detail::GetArrivalRate(const QueueingNetwork& network, uint32_t chain, const Population& population)
{
    const std::vector<double>& rates = network.chains[chain].rates;
    const double rate = rates.empty() ? 0 : LookUp(rates, population[chain]);
    return network.rateFactors.empty()
               ? rate
               : rate * LookUp(network.rateFactors,
                               std::accumulate(population.begin(), population.end(), uint64_t{0}));
}

std::vector<bool>
detail::FindUnbounded(const QueueingNetwork& network)
{
    std::vector<bool> unbounded;
    for (const QueueingNetwork::Chain& chain : network.chains)
    {
        const auto bounds = [&](const QueueingNetwork::Limit& limit) {
            return limit.max && limit.weights[unbounded.size()] > 0;
        };
        unbounded.push_back(!chain.rates.empty() && chain.rates.back() > 0 &&
                            (network.rateFactors.empty() || network.rateFactors.back() > 0) &&
                            std::none_of(network.limits.begin(), network.limits.end(), bounds));
    }
    return unbounded;
}

std::vector<bool>
detail::FindFree(const QueueingNetwork& network)
{
    std::vector<bool> free;
    for (const QueueingNetwork::Chain& chain : network.chains)
    {
        const auto counts = [&](const QueueingNetwork::Limit& limit) {
            return limit.weights[free.size()] > 0;
        };
        free.push_back(chain.rates.size() == 1 && network.rateFactors.empty() && !network.loses &&
                       !network.triggers &&
                       std::none_of(network.limits.begin(), network.limits.end(), counts));
    }
    return free;
}

uint64_t
detail::CountMarked(const Population& population, const std::vector<bool>& marks)
{
    return std::inner_product(population.begin(), population.end(), marks.begin(), uint64_t{0});
}

std::optional<FeasibleSet>
detail::ExplorePopulations(const QueueingNetwork& network,
                           const std::vector<bool>& ignored,
                           uint32_t cut,
                           size_t most)
{
    const size_t chains = network.chains.size();
    const std::vector<bool> unbounded = FindUnbounded(network);
    std::vector<Population> populations;
    std::unordered_map<std::u32string, uint32_t> indices;
    const auto find = [&](const Population& population) {
        const auto [found, added] =
            indices.try_emplace({population.begin(), population.end()}, populations.size());
        if (added)
        {
            populations.push_back(population);
        }
        return found->second;
    };
    Population population(chains);
    for (size_t chain = 0; chain < chains; ++chain)
    {
        population[chain] = ignored[chain] ? 0 : network.chains[chain].population;
    }
    find(population);

    FeasibleSet set;
    std::vector<std::vector<uint32_t>> moves;
    while (moves.size() < populations.size())
    {
        if (populations.size() > most || populations.size() * chains > 10 * most)
        {
            return std::nullopt;
        }
        population = populations[moves.size()];
        const bool atCut = CountMarked(population, unbounded) >= cut;
        std::vector<uint32_t>& targets = moves.emplace_back();
        for (uint32_t chain = 0; chain < chains; ++chain)
        {
            const bool rises = !ignored[chain] && Rises(network, chain, population);
            const uint32_t count = population[chain];
            const bool falls = count > 0 && !detail::IsReplaced(network, chain, population);
            if (rises && atCut && unbounded[chain])
            {
                set.cut = true;
            }
            else if (rises)
            {
                population[chain] = count + 1;
                targets.push_back(find(population));
            }
            if (falls)
            {
                population[chain] = count - 1;
                targets.push_back(find(population));
            }
            population[chain] = count;
        }
    }
    for (uint32_t index : detail::FindClosedSet(moves))
    {
        set.members.push_back(std::move(populations[index]));
    }
    if (set.members.empty())
    {
        throw UnsolvedNetwork(
            "the population of time 0 leads to several closed sets of populations, so the steady "
            "state is left to chance; start in one of them");
    }
    std::sort(set.members.begin(), set.members.end());
    FindOneWays(network, set);
    return set;
}

} // namespace ns3::queueing::theory
