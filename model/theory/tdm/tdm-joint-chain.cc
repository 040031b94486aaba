// SPDX-License-Identifier: GPL-2.0-only

#include "tdm-joint-chain.h"

#include "tdm-joint-controllers.h"

#include "ns3/queueing-markov-chain.h"
#include "ns3/reflected-walk-theory.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <utility>

namespace ns3::queueing::theory::detail
{

namespace
{

constexpr double MAX_JOINT_WORK = 1e9;
constexpr double MIN_JOINT_STEPS = 200;
constexpr double QUICK_ELIMINATION = 3e8;
constexpr double JOINT_TAIL = 1e-10;
constexpr const char* TOO_LARGE_A_LINE = "their exact chain is too large to solve";

/// Sums over the states, with their probabilities or the errors of those as the weights.
struct JointSums
{
    struct Terminal
    {
        double queue = 0;
        double sent = 0;
        double overflow = 0; ///< The packets that do not fit below the cut.
        double atCut = 0;
    };

    std::vector<Terminal> terminals;
    double idle = 0;
};

class JointChain
{
  public:
    JointChain(const std::vector<Pmf>& arrivals,
               const std::vector<size_t>& cuts,
               const LineController& controller)
        : m_arrivals(arrivals),
          m_cuts(cuts)
    {
        for (const size_t cut : cuts)
        {
            m_strides.push_back(m_strides.back() * (cut + 1));
        }
        const size_t longest = *std::max_element(cuts.begin(), cuts.end());
        m_targets.resize(m_strides.back() * controller.states(longest));
        m_served.resize(m_targets.size());
        std::vector<size_t> queues(cuts.size());
        for (size_t state = 0; state < m_targets.size(); ++state)
        {
            for (size_t i = 0; i < cuts.size(); ++i)
            {
                queues[i] = GetQueue(state, i);
            }
            const LineTurn turn = controller.turn(state / m_strides.back(), queues, longest);
            m_served[state] = turn.terminal;
            m_targets[state] = turn.control * m_strides.back() + state % m_strides.back() -
                               (turn.terminal ? m_strides[*turn.terminal] : 0);
        }
    }

    size_t GetSize() const
    {
        return m_targets.size();
    }

    JointSums Sum(const std::vector<double>& weights) const
    {
        JointSums sums{std::vector<JointSums::Terminal>(m_cuts.size())};
        for (size_t i = 0; i < m_cuts.size(); ++i)
        {
            const std::vector<double> excess =
                SumFromTop(SumFromTop(m_arrivals[i].GetProbabilities()));
            JointSums::Terminal& terminal = sums.terminals[i];
            for (size_t state = 0; state < GetSize(); ++state)
            {
                const size_t held = GetQueue(state, i);
                const size_t room = m_cuts[i] - held + (m_served[state] == i ? 1 : 0);
                terminal.queue += weights[state] * held;
                terminal.sent += m_served[state] == i ? weights[state] : 0;
                terminal.overflow +=
                    room + 1 < excess.size() ? weights[state] * excess[room + 1] : 0;
                terminal.atCut += held == m_cuts[i] ? weights[state] : 0;
            }
        }
        for (size_t state = 0; state < GetSize(); ++state)
        {
            sums.idle += m_served[state] ? 0 : weights[state];
        }
        return sums;
    }

    /// Eliminates the states that the empty line can reach, if that takes no more than `work`.
    Answer<Stationary> Eliminate(double work) const
    {
        // The longest queue counts slowest and the controller fastest, which keeps the band narrow.
        std::vector<size_t> order(m_cuts.size());
        std::iota(order.begin(), order.end(), 0);
        std::stable_sort(order.begin(), order.end(), [&](size_t a, size_t b) {
            return m_cuts[a] > m_cuts[b];
        });
        const double layer = m_strides.back() / (m_cuts[order[0]] + 1.0);
        double moves = m_strides.back();
        for (size_t i = 0; i < m_cuts.size(); ++i)
        {
            moves *= std::min(m_arrivals[i].GetMax(), m_cuts[i] / 2) + 1;
        }
        if (moves > work / 200 ||
            m_strides.back() * layer * layer *
                    std::min(m_arrivals[order[0]].GetMax(), m_cuts[order[0]]) >
                work)
        {
            return NoAnswer{TOO_LARGE_A_LINE};
        }

        std::vector<std::pair<size_t, size_t>> reached{{0, 0}}; // A key to sort by, and the state.
        std::vector<bool> seen(GetSize());
        seen[0] = true;
        moves = 0;
        for (size_t next = 0; next < reached.size(); ++next)
        {
            const auto targets = GetMoves(reached[next].second);
            moves += targets.size();
            if (moves > work / 200 || reached.size() * layer * layer > work)
            {
                return NoAnswer{TOO_LARGE_A_LINE};
            }
            for (const auto& move : targets)
            {
                if (!seen[move.first])
                {
                    seen[move.first] = true;
                    size_t key = 0;
                    for (const size_t i : order)
                    {
                        key = key * (m_cuts[i] + 1) + GetQueue(move.first, i);
                    }
                    reached.emplace_back(key, move.first);
                }
            }
        }
        std::sort(reached.begin(), reached.end());
        std::vector<uint32_t> ranks(GetSize());
        for (size_t rank = 0; rank < reached.size(); ++rank)
        {
            ranks[reached[rank].second] = rank;
        }
        MarkovChain chain(reached.size());
        for (size_t rank = 0; rank < reached.size() && chain.IsNarrow(work); ++rank)
        {
            for (const auto& [to, probability] : GetMoves(reached[rank].second))
            {
                chain.Add(rank, ranks[to], probability);
            }
        }
        const auto masses =
            chain.IsNarrow(work) ? chain.GetStationary() : NoAnswer{TOO_LARGE_A_LINE};
        if (!masses)
        {
            return NoAnswer{masses.reason};
        }
        Stationary stationary{std::vector<double>(GetSize()), std::vector<double>(GetSize())};
        for (size_t rank = 0; rank < reached.size(); ++rank)
        {
            stationary.masses[reached[rank].second] = (*masses)[rank];
        }
        return stationary;
    }

    /// The arrivals are independent, so they are added one terminal at a time.
    void Step(const std::vector<double>& before, std::vector<double>& after) const
    {
        for (size_t state = 0; state < before.size(); ++state)
        {
            after[m_targets[state]] += before[state];
        }
        for (size_t i = 0; i < m_cuts.size(); ++i)
        {
            for (size_t block = 0; block < after.size(); block += m_strides[i + 1])
            {
                AddArrivals(&after[block], i);
            }
        }
    }

  private:
    size_t GetQueue(size_t state, size_t terminal) const
    {
        return state / m_strides[terminal] % (m_cuts[terminal] + 1);
    }

    /// The states that a slot may lead to, and their probabilities.
    std::vector<std::pair<size_t, double>> GetMoves(size_t state) const
    {
        std::vector<std::pair<size_t, double>> moves{{m_targets[state], 1}};
        for (size_t i = 0; i < m_cuts.size(); ++i)
        {
            const size_t room = m_cuts[i] - GetQueue(m_targets[state], i);
            const auto before = std::exchange(moves, {});
            for (size_t count = 0; count <= std::min(room, m_arrivals[i].GetMax()); ++count)
            {
                const double mass =
                    m_arrivals[i][count] + (count == room ? m_arrivals[i].GetTail(room) : 0);
                for (size_t k = 0; mass > 0 && k < before.size(); ++k)
                {
                    moves.emplace_back(before[k].first + count * m_strides[i],
                                       before[k].second * mass);
                }
            }
        }
        return moves;
    }

    /// Works in place, from the longest queue down.
    void AddArrivals(double* block, size_t terminal) const
    {
        const auto& counts = m_arrivals[terminal].GetProbabilities();
        const size_t stride = m_strides[terminal];
        const size_t cut = m_cuts[terminal];
        for (size_t held = cut; held-- > 0;)
        {
            double* from = block + held * stride;
            for (size_t count = 1; count < counts.size(); ++count)
            {
                double* to = block + std::min(held + count, cut) * stride;
                for (size_t i = 0; i < stride; ++i)
                {
                    to[i] += from[i] * counts[count];
                }
            }
            std::for_each(from, from + stride, [&](double& mass) { mass *= counts[0]; });
        }
    }

    const std::vector<Pmf>& m_arrivals;
    std::vector<size_t> m_cuts;
    std::vector<size_t> m_strides{1};
    std::vector<size_t> m_targets;
    std::vector<std::optional<size_t>> m_served;
};

/// Raises the cuts until the queues hardly reach them.
class JointSolver
{
  public:
    /// @param quick the work of an elimination that is preferred to an iteration
    JointSolver(const std::vector<Pmf>& arrivals, const Buffers& buffers, double quick)
        : m_arrivals(arrivals),
          m_buffers(buffers),
          m_quick(quick)
    {
        for (size_t i = 0; i < arrivals.size(); ++i)
        {
            m_cuts.push_back(std::min<size_t>(buffers.at(i).value_or(12), 12));
        }
    }

    Answer<LineMeans> Solve(const LineController& controller)
    {
        for (;;)
        {
            double states = controller.states(*std::max_element(m_cuts.begin(), m_cuts.end()));
            double terms = 10;
            for (size_t i = 0; i < m_cuts.size(); ++i)
            {
                states *= m_cuts[i] + 1;
                terms += m_arrivals[i].GetMax();
            }
            if (states * terms * MIN_JOINT_STEPS > m_budget)
            {
                return NoAnswer{TOO_LARGE_A_LINE};
            }
            const JointChain chain(m_arrivals, m_cuts, controller);
            const auto stationary = SolveCut(chain, states * terms);
            if (!stationary)
            {
                return NoAnswer{stationary.reason};
            }
            const JointSums sums = chain.Sum(stationary->masses);
            if (GetWorstSpill(sums) <= JOINT_TAIL)
            {
                return AddRareLosses(Finish(sums, chain.Sum(stationary->errors)), sums, controller);
            }
            for (size_t i = 0; i < m_cuts.size(); ++i)
            {
                if (const double spill = GetSpill(sums, i); spill > JOINT_TAIL)
                {
                    // The tail is about geometric, which tells how far it has to go.
                    const double growth =
                        std::clamp(std::log(JOINT_TAIL / 5) / std::log(std::min(spill, 0.5)),
                                   1.1,
                                   4.0);
                    m_cuts[i] = std::min<size_t>(std::ceil(m_cuts[i] * growth),
                                                 m_buffers[i].value_or(UINT32_MAX));
                }
            }
        }
    }

  private:
    Answer<Stationary> SolveCut(const JointChain& chain, double stepWork)
    {
        if (auto quick = chain.Eliminate(m_quick))
        {
            m_budget -= QUICK_ELIMINATION / 20;
            return quick;
        }
        const auto sufficient = [&](const Stationary& stationary) {
            const JointSums sums = chain.Sum(stationary.masses);
            if (GetWorstSpill(sums) > JOINT_TAIL)
            {
                return true; // A later cut does no harm, so the need for it takes no proof.
            }
            const JointSums errors = chain.Sum(stationary.errors);
            bool certain = true;
            for (size_t i = 0; i < m_cuts.size(); ++i)
            {
                const auto& sum = sums.terminals[i];
                const auto& error = errors.terminals[i];
                certain = certain && (m_arrivals[i].GetMax() == 0 ||
                                      (KeepsDigits(sum.queue, 2 * error.queue) &&
                                       KeepsDigits(sum.sent, 2 * error.sent)));
            }
            return certain;
        };

        const size_t steps = 2 * std::max(m_budget, 0.0) / stepWork;
        const auto step = [&](const std::vector<double>& before, std::vector<double>& after) {
            m_budget -= stepWork;
            chain.Step(before, after);
        };
        auto iterated = SolveStationary(chain.GetSize(), step, steps, steps / 2, sufficient);
        if (iterated && sufficient(*iterated))
        {
            return iterated;
        }
        if (!iterated && !std::equal(m_cuts.begin(), m_cuts.end(), m_buffers.begin()))
        {
            return NoAnswer{TOO_LARGE_A_LINE};
        }
        m_budget = 0;
        auto eliminated = chain.Eliminate(MarkovChain::MAX_WORK);
        if (!eliminated && eliminated.reason == TOO_LARGE_A_LINE)
        {
            eliminated.reason += " to six significant digits";
        }
        return eliminated;
    }

    /// How much of the time, or of the packets, meets a cut that is no real buffer.
    double GetSpill(const JointSums& sums, size_t i) const
    {
        const double rate = m_arrivals[i].GetMean();
        return m_cuts[i] == m_buffers[i] || rate == 0
                   ? 0
                   : std::max(sums.terminals[i].atCut, sums.terminals[i].overflow / (10 * rate));
    }

    double GetWorstSpill(const JointSums& sums) const
    {
        double worst = 0;
        for (size_t i = 0; i < m_cuts.size(); ++i)
        {
            worst = std::max(worst, GetSpill(sums, i));
        }
        return worst;
    }

    LineMeans Finish(const JointSums& sums, const JointSums& errors) const
    {
        const bool cutTables = std::any_of(m_arrivals.begin(), m_arrivals.end(), GetOmitted);
        LineMeans means{{}, KeepsDigits(sums.idle, errors.idle) ? sums.idle : NAN};
        for (size_t i = 0; i < m_cuts.size(); ++i)
        {
            const auto& sum = sums.terminals[i];
            const double rate = m_arrivals[i].GetMean();
            const double loss = sum.overflow / rate;
            const bool whole = m_cuts[i] == m_buffers[i];
            const double error = errors.terminals[i].overflow / rate + GetWorstSpill(sums);
            const bool certain =
                whole && (loss >= FEELS_NO_CUT || !cutTables) && KeepsDigits(loss, error);
            means.terminals.push_back({sum.queue,
                                       sum.sent,
                                       !m_buffers[i] ? 0
                                       : certain     ? std::min(loss, 1.0)
                                                     : NAN,
                                       whole ? RoughLoss{loss, error} : RoughLoss{}});
        }
        return means;
    }

    /// A loss beyond a cut, or below an iteration's error, needs the elimination of whole buffers.
    LineMeans AddRareLosses(LineMeans means,
                            const JointSums& sums,
                            const LineController& controller)
    {
        constexpr double MAX_STATES = 2e5;
        double states = 1;
        bool wanted = false;
        for (size_t i = 0; i < m_cuts.size(); ++i)
        {
            const TerminalMeans& terminal = means.terminals[i];
            wanted = wanted || (m_arrivals[i].GetMax() > 0 && std::isnan(terminal.loss) &&
                                !KeepsDigits(FEELS_NO_CUT, terminal.rough.error));
            // Twice the cut about squares what spills over it.
            const bool spills = !KeepsDigits(FEELS_NO_CUT, GetSpill(sums, i));
            m_cuts[i] = m_buffers[i].value_or((spills ? 2 : 1) * m_cuts[i]);
            states *= m_cuts[i] + 1;
        }
        if (!wanted || states > MAX_STATES ||
            states * controller.states(*std::max_element(m_cuts.begin(), m_cuts.end())) >
                MAX_STATES)
        {
            return means;
        }
        const JointChain chain(m_arrivals, m_cuts, controller);
        if (const auto whole = chain.Eliminate(MAX_JOINT_WORK))
        {
            const LineMeans uncut = Finish(chain.Sum(whole->masses), chain.Sum(whole->errors));
            for (size_t i = 0; i < m_cuts.size(); ++i)
            {
                if (TerminalMeans& terminal = means.terminals[i]; std::isnan(terminal.loss))
                {
                    terminal.loss = uncut.terminals[i].loss;
                    terminal.rough = uncut.terminals[i].rough;
                }
            }
        }
        return means;
    }

    const std::vector<Pmf>& m_arrivals;
    const Buffers& m_buffers;
    double m_quick;
    std::vector<size_t> m_cuts;
    double m_budget = MAX_JOINT_WORK;
};

} // namespace

Answer<LineMeans>
SolvePollingChain(const PollingSystem& system, const Buffers& buffers)
{
    if (std::all_of(system.switchovers.begin(), system.switchovers.end(), [](uint32_t slots) {
            return slots == 0;
        }))
    {
        return NoAnswer{"the exact chain needs some switchover"};
    }

    // Visits that hardly ever end leave an iteration no chance.
    const bool endless = system.service == PollingSystem::Service::EXHAUSTIVE &&
                         std::any_of(system.arrivals.begin(),
                                     system.arrivals.end(),
                                     [](const Pmf& arrivals) { return arrivals.GetMean() > 1; });
    return JointSolver(system.arrivals,
                       buffers,
                       endless ? MarkovChain::MAX_WORK : QUICK_ELIMINATION)
        .Solve(MakePollController(system));
}

Answer<LineMeans>
SolveAtdmChain(const std::vector<Pmf>& arrivals, const Buffers& buffers)
{
    return JointSolver(arrivals, buffers, QUICK_ELIMINATION).Solve(MakeAtdmController());
}

} // namespace ns3::queueing::theory::detail
