// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_PS_FLOW_H
#define QUEUEING_PS_FLOW_H

#include "ps-state-numbers.h"

#include "ns3/slotted-time.h"

#include <utility>

namespace ns3::queueing::theory::detail
{

/// Moves masses among states. It finds a state's moves only once enough mass has come to it.
class PsFlow
{
  public:
    /// @param least that mass
    PsFlow(double least, double operations)
        : m_least(least),
          m_budget(operations)
    {
    }

    void AddStart(const PsState& state, double mass)
    {
        if (mass < 1e-3 * m_least)
        {
            m_dropped += mass;
            return;
        }
        Give(Find(state), mass);
    }

    /// For the function that Step() calls.
    void AddMove(const PsState& to, double chance)
    {
        if (chance > 0)
        {
            m_moves.emplace_back(Find(to), chance);
        }
    }

    /// One stage, in which all the mass must go to other states than hold any. @return that mass
    template <typename AddMoves>
    double Step(AddMoves addMoves)
    {
        double total = 0;
        m_current.swap(m_holding);
        m_holding.clear();
        double operations = 20;
        for (uint32_t from : m_current)
        {
            const double mass = std::exchange(m_nodes[from].mass, 0);
            total += mass;
            m_nodes[from].visits += mass;
            if (m_nodes[from].begin == UNKNOWN && m_nodes[from].visits >= m_least)
            {
                m_nodes[from].begin = m_moves.size();
                addMoves(PsState(m_numbers.GetState(from)));
                m_nodes[from].end = m_moves.size();
            }
            const Node& node = m_nodes[from];
            if (node.begin == UNKNOWN || mass < 1e-8 * m_least)
            {
                m_dropped += mass;
                operations += 3;
                continue;
            }
            for (uint32_t move = node.begin; move < node.end; ++move)
            {
                Give(m_moves[move].first, mass * m_moves[move].second);
            }
            operations += 3 + node.end - node.begin;
        }
        m_budget.Spend(operations);
        return total;
    }

    /// The mass that has been dropped or is still on its way.
    double GetOmitted() const
    {
        double omitted = m_dropped;
        for (uint32_t number : m_holding)
        {
            omitted += m_nodes[number].mass;
        }
        return omitted;
    }

    /// All the mass that has passed through each state.
    std::vector<std::pair<PsState, double>> GetVisits() const
    {
        std::vector<std::pair<PsState, double>> visits;
        visits.reserve(m_nodes.size());
        for (uint32_t number = 0; number < m_nodes.size(); ++number)
        {
            visits.emplace_back(m_numbers.GetState(number), m_nodes[number].visits);
        }
        return visits;
    }

    SlottedBudget& GetBudget()
    {
        return m_budget;
    }

  private:
    static constexpr uint32_t UNKNOWN = UINT32_MAX;

    struct Node
    {
        double mass = 0;
        double visits = 0;
        uint32_t begin = UNKNOWN; ///< Of its moves.
        uint32_t end = 0;
    };

    uint32_t Find(const PsState& state)
    {
        const uint32_t number = m_numbers.Find(state);
        const bool added = number == m_nodes.size();
        m_budget.Spend((added ? 3 : 1) * (100.0 + state.size()));
        if (added)
        {
            m_nodes.emplace_back();
        }
        return number;
    }

    void Give(uint32_t to, double mass)
    {
        if (m_nodes[to].mass == 0 && mass > 0)
        {
            m_holding.push_back(to);
        }
        m_nodes[to].mass += mass;
    }

    double m_least;
    SlottedBudget m_budget;
    double m_dropped = 0;
    PsStateNumbers m_numbers;
    std::vector<Node> m_nodes;
    std::vector<std::pair<uint32_t, double>> m_moves;
    std::vector<uint32_t> m_holding;
    std::vector<uint32_t> m_current;
};

} // namespace ns3::queueing::theory::detail

#endif // QUEUEING_PS_FLOW_H
