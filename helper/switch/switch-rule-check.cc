// SPDX-License-Identifier: GPL-2.0-only

#include "switch-rule-check.h"

namespace ns3::queueing::detail
{

namespace
{

std::string
NamePair(uint32_t input, uint32_t output)
{
    return "input " + std::to_string(input) + " and output " + std::to_string(output);
}

} // namespace

SwitchRuleCheck::SwitchRuleCheck(const SwitchModel& model, Weight weight, Series* winner)
    : m_model(model),
      m_weight(std::move(weight)),
      m_winner(winner),
      m_everyPort(model.ports),
      m_grantPointers(model.ports),
      m_acceptPointers(model.ports),
      m_grants(model.ports, PortSet(model.ports)),
      m_matchedWeights(model.ports),
      m_prices(model.ports)
{
    for (uint32_t port = 0; port < model.ports; ++port)
    {
        m_everyPort.Insert(port);
    }
}

std::string
SwitchRuleCheck::Check(const Round& round)
{
    switch (m_model.rule)
    {
    case SwitchModel::Rule::FIFO:
    case SwitchModel::Rule::DROP:
        RankWinners(round);
        return CheckMaximal(round);
    case SwitchModel::Rule::PIM:
        // Every iteration adds a pair as long as one can be added.
        return round.pairs < m_model.iterations ? CheckMaximal(round) : "";
    case SwitchModel::Rule::ISLIP:
        return CheckIslip(round);
    case SwitchModel::Rule::MAX_SIZE:
    case SwitchModel::Rule::LQF:
    case SwitchModel::Rule::OCF:
        return CheckHeaviest(round);
    default:
        return "";
    }
}

std::string
SwitchRuleCheck::CheckMaximal(const Round& round) const
{
    for (uint32_t output : round.wanted)
    {
        if (round.inputOf[output] != NONE)
        {
            continue;
        }
        for (uint32_t input : round.requesters[output])
        {
            if (round.outputOf[input] == NONE)
            {
                return NamePair(input, output) + " both stayed idle although a cell waited";
            }
        }
    }
    return "";
}

void
SwitchRuleCheck::RankWinners(const Round& round) const
{
    for (uint32_t output : round.wanted)
    {
        uint32_t rivals = 0;
        uint32_t below = 0;
        for (uint32_t input : round.requesters[output])
        {
            ++rivals;
            below += input < round.inputOf[output] ? 1 : 0;
        }
        if (rivals > 1 && m_winner != nullptr)
        {
            m_winner->Add(below / (rivals - 1.0));
        }
    }
}

std::string
SwitchRuleCheck::CheckIslip(const Round& round)
{
    PortSet freeInputs = m_everyPort;
    PortSet freeOutputs = round.wanted;
    PortSet accepting(m_model.ports);
    uint32_t pairs = 0;
    for (uint32_t iteration = 0; iteration < m_model.iterations; ++iteration)
    {
        for (uint32_t output : freeOutputs)
        {
            const uint32_t input =
                freeInputs.NextShared(round.requesters[output], m_grantPointers[output]);
            if (input != NONE)
            {
                m_grants[input].Insert(output);
                accepting.Insert(input);
            }
        }
        if (accepting.IsEmpty())
        {
            break;
        }
        for (uint32_t input : accepting)
        {
            const uint32_t output =
                m_everyPort.NextShared(m_grants[input], m_acceptPointers[input]);
            if (round.outputOf[input] != output)
            {
                return "iSLIP matches " + NamePair(input, output) + ", but the switch did not";
            }
            ++pairs;
            m_grants[input].Clear();
            accepting.Erase(input);
            freeInputs.Erase(input);
            freeOutputs.Erase(output);
            if (iteration == 0)
            {
                m_grantPointers[output] = input + 1 < m_model.ports ? input + 1 : 0;
                m_acceptPointers[input] = output + 1 < m_model.ports ? output + 1 : 0;
            }
        }
    }
    return pairs == round.pairs ? "" : "the switch matched more pairs than iSLIP does";
}

std::string
SwitchRuleCheck::CheckHeaviest(const Round& round)
{
    // A matching is heaviest if and only if each pair's weight can be split between its input and a
    // price for its output, so that no request weighs more than its two ends hold together.
    m_edges.clear();
    for (uint32_t output : round.wanted)
    {
        m_prices[output] = m_matchedWeights[output] = 0;
        for (uint32_t input : round.requesters[output])
        {
            const double weight = m_weight(input, output);
            m_edges.emplace_back(input, output, weight);
            if (input == round.inputOf[output])
            {
                m_matchedWeights[output] = weight;
            }
        }
    }
    // The least such prices follow paths through the pairs, which cannot be longer than this.
    for (uint32_t pass = 0; pass <= round.pairs; ++pass)
    {
        bool raised = false;
        for (const auto& [input, output, weight] : m_edges)
        {
            const uint32_t own = round.outputOf[input];
            const double needed =
                weight - (own == NONE ? 0 : m_matchedWeights[own] - m_prices[own]);
            if (needed > m_matchedWeights[output])
            {
                return "a better matching exists, as the request of " + NamePair(input, output) +
                       " shows";
            }
            if (needed > m_prices[output])
            {
                m_prices[output] = needed;
                raised = true;
            }
        }
        if (!raised)
        {
            return "";
        }
    }
    return "the matched inputs would do better by swapping outputs";
}

} // namespace ns3::queueing::detail
