// SPDX-License-Identifier: GPL-2.0-only

#include "switch-rule-check.h"

#include <algorithm>
#include <utility>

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
      m_grantPointers(model.ports),
      m_acceptPointers(model.ports),
      m_taken((model.ports + 63) / 64),
      m_nearest(model.ports, NONE),
      m_granted(model.ports + 1),
      m_matchedWeights(model.ports),
      m_prices(model.ports)
{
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

uint32_t
SwitchRuleCheck::FindGrant(const Round& round, uint32_t output) const
{
    const uint64_t* row = &round.bits[size_t{output} * round.words];
    const uint32_t pointer = m_grantPointers[output];
    if (round.words == 1)
    {
        // The word is rotated, so that the pointer's bit is the lowest.
        const uint64_t open = row[0] & ~m_taken[0];
        const uint64_t turned = open >> pointer | open << (64 - pointer) % 64;
        return open == 0 ? NONE : (pointer + __builtin_ctzll(turned)) % 64;
    }
    for (const uint32_t start : {pointer, 0U})
    {
        for (uint32_t at = start; at < m_model.ports; at += 64 - at % 64)
        {
            if (const uint64_t open = (row[at / 64] & ~m_taken[at / 64]) >> at % 64; open != 0)
            {
                return at + __builtin_ctzll(open);
            }
        }
    }
    return NONE;
}

std::string
SwitchRuleCheck::CheckIslip(const Round& round)
{
    const uint32_t ports = m_model.ports;
    const auto wrap = [ports](uint32_t port) { return port < ports ? port : port - ports; };
    std::fill(m_taken.begin(), m_taken.end(), 0);
    PortSet freeOutputs = round.wanted;
    uint32_t pairs = 0;
    for (uint32_t iteration = 0; iteration < m_model.iterations; ++iteration)
    {
        uint32_t granted = 0;
        for (uint32_t output : freeOutputs)
        {
            if (const uint32_t input = FindGrant(round, output); input != NONE)
            {
                m_granted[granted] = input;
                granted += m_nearest[input] == NONE ? 1 : 0;
                m_nearest[input] =
                    std::min(m_nearest[input], wrap(output + ports - m_acceptPointers[input]));
            }
        }
        if (granted == 0)
        {
            break;
        }
        for (uint32_t i = 0; i < granted; ++i)
        {
            const uint32_t input = m_granted[i];
            const uint32_t output =
                wrap(m_acceptPointers[input] + std::exchange(m_nearest[input], NONE));
            if (round.outputOf[input] != output)
            {
                return "iSLIP matches " + NamePair(input, output) + ", but the switch did not";
            }
            m_taken[input / 64] |= uint64_t{1} << input % 64;
            freeOutputs.Erase(output);
            if (iteration == 0)
            {
                m_grantPointers[output] = wrap(input + 1);
                m_acceptPointers[input] = wrap(output + 1);
            }
        }
        pairs += granted;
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
