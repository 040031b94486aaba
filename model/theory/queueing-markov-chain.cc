// SPDX-License-Identifier: GPL-2.0-only

#include "queueing-markov-chain.h"

#include "admission-weight.h"
#include "queueing-domain.h"

#include <Eigen/Core>

#include <algorithm>
#include <numeric>

namespace ns3::queueing::theory::detail
{

namespace
{

constexpr const char* SEVERAL_CLASSES =
    "chance decides in which of several closed sets of states the chain ends";

/// The states not yet seen that can be reached from one, which it marks.
std::vector<uint32_t>
SearchFrom(uint32_t start, const std::vector<std::vector<uint32_t>>& moves, std::vector<bool>& seen)
{
    std::vector<uint32_t> reached{start};
    seen[start] = true;
    for (size_t next = 0; next < reached.size(); ++next)
    {
        for (const uint32_t target : moves[reached[next]])
        {
            if (!seen[target])
            {
                seen[target] = true;
                reached.push_back(target);
            }
        }
    }
    return reached;
}

} // namespace

std::vector<uint32_t>
FindClosedSet(const std::vector<std::vector<uint32_t>>& moves)
{
    std::vector<bool> seen(moves.size());
    const std::vector<uint32_t> reachable = SearchFrom(0, moves, seen);
    std::vector<std::vector<uint32_t>> back(moves.size());
    for (const uint32_t state : reachable)
    {
        for (const uint32_t target : moves[state])
        {
            back[target].push_back(state);
        }
    }
    // If one state can be reached from all, the last search backwards starts at such a state.
    seen.assign(moves.size(), false);
    uint32_t root = 0;
    for (const uint32_t state : reachable)
    {
        if (!seen[state])
        {
            SearchFrom(root = state, back, seen);
        }
    }
    seen.assign(moves.size(), false);
    if (SearchFrom(root, back, seen).size() < reachable.size())
    {
        return {};
    }
    seen.assign(moves.size(), false);
    return SearchFrom(root, moves, seen);
}

MarkovChain::MarkovChain(size_t states)
    : m_states(states)
{
    Require(states >= 1 && states <= 50'000'000,
            "the number of states",
            states,
            "from 1 to 50,000,000");
}

void
MarkovChain::Add(size_t from, size_t to, double weight)
{
    Require(from < m_states && to < m_states, "a state", std::max(from, to), "within the chain");
    RequireNonNegative("the weight of a move", weight);
    if (from == to || weight == 0)
    {
        return;
    }
    m_down = std::max(m_down, from > to ? from - to : 0);
    m_up = std::max(m_up, to > from ? to - from : 0);
    m_moves.push_back({static_cast<uint32_t>(from), static_cast<uint32_t>(to), weight});
}

bool
MarkovChain::IsNarrow(double work) const
{
    const double states = m_states;
    return states * m_down * m_up <= work && states * (m_down + m_up + 1) <= 1e8;
}

Answer<std::vector<double>>
MarkovChain::GetStationary() const
{
    if (!IsNarrow())
    {
        return NoAnswer{"the chain is too large to solve"};
    }
    if (AlwaysGoesDown())
    {
        return Eliminate();
    }
    const std::vector<uint32_t> recurrent = FindRecurrent();
    if (recurrent.empty())
    {
        return NoAnswer{SEVERAL_CLASSES};
    }
    const std::vector<double> masses =
        recurrent.size() == m_states ? Eliminate() : Restrict(recurrent).Eliminate();
    std::vector<double> stationary(m_states);
    for (size_t rank = 0; rank < recurrent.size(); ++rank)
    {
        stationary[recurrent[rank]] = masses[rank];
    }
    return stationary;
}

Answer<Stationary>
MarkovChain::Solve(const Sufficient& sufficient) const
{
    if (!IsNarrow())
    {
        return Iterate(sufficient);
    }
    auto masses = GetStationary();
    if (!masses)
    {
        return NoAnswer{masses.reason};
    }
    return Stationary{std::move(*masses), std::vector<double>(m_states)};
}

bool
MarkovChain::AlwaysGoesDown() const
{
    std::vector<bool> goesDown(m_states);
    for (const Move& move : m_moves)
    {
        goesDown[move.from] = goesDown[move.from] || move.to < move.from;
    }
    return std::find(goesDown.begin() + 1, goesDown.end(), false) == goesDown.end();
}

std::vector<uint32_t>
MarkovChain::FindRecurrent() const
{
    std::vector<std::vector<uint32_t>> targets(m_states);
    for (const Move& move : m_moves)
    {
        targets[move.from].push_back(move.to);
    }
    std::vector<uint32_t> recurrent = FindClosedSet(targets);
    std::sort(recurrent.begin(), recurrent.end());
    return recurrent;
}

MarkovChain
MarkovChain::Restrict(const std::vector<uint32_t>& states) const
{
    std::vector<uint32_t> ranks(m_states, UINT32_MAX);
    for (uint32_t rank = 0; rank < states.size(); ++rank)
    {
        ranks[states[rank]] = rank;
    }
    MarkovChain part(states.size());
    for (const Move& move : m_moves)
    {
        if (ranks[move.from] != UINT32_MAX)
        {
            part.Add(ranks[move.from], ranks[move.to], move.weight);
        }
    }
    return part;
}

std::vector<double>
MarkovChain::Eliminate() const
{
    const size_t width = m_down + m_up + 1;
    std::vector<double> band(m_states * width);
    const auto at = [&](size_t from, size_t to) -> double& {
        return band[from * width + m_down + to - from];
    };
    for (const Move& move : m_moves)
    {
        at(move.from, move.to) += move.weight;
    }

    // Censor the states from the top. Where the way down underflows, the states below are of no
    // weight.
    std::vector<double> exits(m_states);
    size_t lowest = m_states - 1;
    for (; lowest > 0; --lowest)
    {
        const size_t count = std::min(lowest, m_down);
        const double* down = &at(lowest, lowest - count);
        exits[lowest] = std::accumulate(down, down + count, 0.0);
        if (exits[lowest] == 0)
        {
            break;
        }
        for (size_t from = lowest - std::min(lowest, m_up); from < lowest; ++from)
        {
            if (const double share = at(from, lowest) / exits[lowest]; share > 0)
            {
                Eigen::VectorXd::Map(&at(from, lowest - count), count) +=
                    share * Eigen::VectorXd::Map(down, count);
            }
        }
    }

    // The weights may leave a double's range, and come back into it.
    std::vector<StateWeight> weights(m_states);
    StateWeight total = weights[lowest] = StateWeight(1);
    for (size_t state = lowest + 1; state < m_states; ++state)
    {
        StateWeight inflow;
        for (size_t from = state - std::min(state, m_up); from < state; ++from)
        {
            if (at(from, state) > 0)
            {
                inflow += weights[from] * StateWeight(at(from, state));
            }
        }
        total += weights[state] = inflow.Over(StateWeight(exits[state]));
    }
    std::vector<double> stationary(m_states);
    std::transform(weights.begin(), weights.end(), stationary.begin(), [&](const auto& weight) {
        return weight / total;
    });
    return stationary;
}

Answer<Stationary>
MarkovChain::Iterate(const Sufficient& sufficient) const
{
    // The chain of jumps is well scaled however much the rates differ.
    std::vector<double> exits(m_states);
    for (const Move& move : m_moves)
    {
        exits[move.from] += move.weight;
    }
    if (std::find(exits.begin(), exits.end(), 0) != exits.end())
    {
        return NoAnswer{"the chain has a state that it never leaves"};
    }
    std::vector<Move> jumps = m_moves;
    for (Move& jump : jumps)
    {
        jump.weight /= exits[jump.from];
    }
    const auto step = [&](const std::vector<double>& before, std::vector<double>& after) {
        for (const Move& jump : jumps)
        {
            after[jump.to] += before[jump.from] * jump.weight;
        }
    };
    const auto overTime = [&](Stationary visits) {
        auto masses = Eigen::ArrayXd::Map(visits.masses.data(), m_states);
        auto errors = Eigen::ArrayXd::Map(visits.errors.data(), m_states);
        masses /= Eigen::ArrayXd::Map(exits.data(), m_states);
        errors /= Eigen::ArrayXd::Map(exits.data(), m_states) * masses.sum();
        masses /= masses.sum();
        errors += masses * errors.sum();
        return visits;
    };
    auto visits = SolveStationary(m_states,
                                  step,
                                  40'000,
                                  1e9 / (jumps.size() + 10 * m_states),
                                  [&](const Stationary& so) { return sufficient(overTime(so)); });
    if (visits)
    {
        *visits = overTime(std::move(*visits));
    }
    return visits;
}

} // namespace ns3::queueing::theory::detail
