// SPDX-License-Identifier: GPL-2.0-only

#include "switch-theory.h"

#include "queueing-domain.h"
#include "queueing-markov-chain.h"

#include <algorithm>
#include <numeric>
#include <string>
#include <unordered_map>

namespace ns3::queueing::theory
{

namespace
{

/// The ways to spread up to `inputs` cells over the outputs, in the order of the number of cells.
class ContentionChain
{
  public:
    ContentionChain(uint32_t inputs, uint32_t outputs)
    {
        Find("");
        for (uint32_t cells = 0; cells < inputs; ++cells)
        {
            const size_t end = m_states.size();
            for (; m_firstFull < end; ++m_firstFull)
            {
                AddCellTo(m_firstFull, outputs);
            }
        }
        for (size_t state = m_firstFull; state < m_states.size(); ++state)
        {
            Partition losers = m_states[state];
            for (char& part : losers)
            {
                --part;
            }
            losers.erase(std::remove(losers.begin(), losers.end(), '\0'), losers.end());
            m_afterService.push_back(Find(losers));
        }
    }

    double GetMeanBusyOutputs() const
    {
        const size_t count = m_afterService.size();
        std::vector<double> mass(m_states.size());
        const auto step = [&](const std::vector<double>& before, std::vector<double>& after) {
            std::fill(mass.begin(), mass.end(), 0);
            for (size_t state = 0; state < count; ++state)
            {
                mass[m_afterService[state]] += before[state];
            }
            // The winners' successors pick their outputs one by one.
            for (const Move& move : m_moves)
            {
                mass[move.to] += mass[move.from] * move.probability;
            }
            after.assign(mass.begin() + m_firstFull, mass.end());
        };
        const auto countBusy = [&](const std::vector<double>& weights) {
            double busy = 0;
            for (size_t state = 0; state < count; ++state)
            {
                busy += weights[state] * m_states[m_firstFull + state].size();
            }
            return busy;
        };
        if (count == 1)
        {
            return countBusy({1});
        }
        const auto sufficient = [&](const detail::Stationary& stationary) {
            return detail::KeepsDigits(countBusy(stationary.masses), countBusy(stationary.errors));
        };
        const auto stationary = detail::SolveStationary(count, step, 20'000, 20'000, sufficient);
        if (!stationary || !sufficient(*stationary))
        {
            throw std::runtime_error("the chain of a saturated FIFO switch did not converge");
        }
        return countBusy(stationary->masses);
    }

  private:
    /// The numbers of cells for the outputs that have any, largest first.
    using Partition = std::string;

    struct Move
    {
        uint32_t from;
        uint32_t to;
        double probability;
    };

    uint32_t Find(const Partition& state)
    {
        const auto [entry, added] = m_indices.try_emplace(state, m_states.size());
        if (added)
        {
            m_states.push_back(state);
        }
        return entry->second;
    }

    void AddCellTo(uint32_t from, uint32_t outputs)
    {
        const Partition state = m_states[from];
        for (size_t part = 0; part < state.size();)
        {
            const size_t alike = std::count(state.begin(), state.end(), state[part]);
            Partition next = state;
            ++next[part];
            m_moves.push_back({from, Find(next), static_cast<double>(alike) / outputs});
            part += alike;
        }
        if (state.size() < outputs)
        {
            m_moves.push_back(
                {from, Find(state + '\1'), 1 - static_cast<double>(state.size()) / outputs});
        }
    }

    std::vector<Partition> m_states;
    std::unordered_map<Partition, uint32_t> m_indices;
    std::vector<Move> m_moves;
    std::vector<uint32_t> m_afterService;
    size_t m_firstFull = 0; ///< The first state with a cell from every input.
};

/// The law of the number of inputs that get a grant, when each output picks one at random.
std::vector<double>
GrantedInputs(uint32_t inputs, uint32_t outputs)
{
    std::vector<double> law(std::min(inputs, outputs) + 1);
    law[0] = 1;
    for (uint32_t output = 1; output <= outputs; ++output)
    {
        for (uint32_t k = std::min(output, inputs); k > 0; --k)
        {
            const double mass = (law[k] * k + law[k - 1] * (inputs - k + 1)) / inputs;
            law[k] = mass < 1e-100 ? 0 : mass; // Arithmetic on subnormal numbers is slow.
        }
        law[0] = 0;
    }
    return law;
}

void
RequirePorts(std::string_view parameter, uint32_t ports)
{
    detail::Require(ports >= 1 && ports <= 4096, parameter, ports, "from 1 to 4096");
}

} // namespace

double
FifoSaturation(uint32_t inputs, uint32_t outputs)
{
    detail::Require(inputs >= 1 && inputs <= detail::MAX_FIFO_SATURATION_INPUTS,
                    "inputs",
                    inputs,
                    "from 1 to 32");
    RequirePorts("outputs", outputs);
    return ContentionChain(inputs, outputs).GetMeanBusyOutputs() / inputs;
}

double
FifoSaturationLimit(double inputsPerOutput)
{
    detail::RequirePositive("inputsPerOutput", inputsPerOutput);
    return 2 / (1 + inputsPerOutput + std::hypot(1, inputsPerOutput));
}

double
FifoGeometricDelay(double load)
{
    detail::RequireProbability("load", load);
    const double service = 2 * (1 - load) / (2 - load);
    return load < service ? (1 - load) / (service - load) : HUGE_VAL;
}

double
FifoLargeSwitchDelay(double load)
{
    detail::RequireProbability("load", load);
    const double idle = 1 - load;
    const double wait = load / (2 * idle);
    if (load * (1 + wait) >= 1)
    {
        return HUGE_VAL;
    }
    // A cell that comes to the front finds k rivals, with the law of the number in an M/D/1 queue.
    const double rivals = load * (1 + wait);
    const double rivalsSquared =
        rivals + load * load * (2 * wait * wait + load / (3 * idle) + 2 * wait + 1);
    // It loses with probability k / (k + 1), and then has k - 1 and a Poisson number of rivals.
    // This recursion gives its wait the mean a k and the mean square b k^2 + c k.
    const double a = 1 / (2 - load);
    const double b = 2 * a / (3 - 2 * load);
    const double c = a * (1 - 2 * a * idle + b * (idle * idle + load));
    const double waitSquared = b * rivalsSquared + c * rivals;
    return 1 + wait + load * (waitSquared + wait) / (2 * (1 - rivals));
}

double
DroppingThroughput(const std::vector<std::vector<double>>& rates)
{
    detail::Require(!rates.empty(), "the number of inputs", 0, "at least 1");
    std::vector<double> logIdle(rates[0].size());
    for (const auto& row : rates)
    {
        detail::Require(row.size() == logIdle.size(),
                        "the length of a row of rates",
                        row.size(),
                        "that of the first row");
        const double total = std::accumulate(row.begin(), row.end(), 0.0);
        detail::Require(total <= 1 + 1e-9, "the sum of an input's rates", total, "at most 1");
        for (size_t output = 0; output < row.size(); ++output)
        {
            detail::RequireProbability("a rate", row[output]);
            logIdle[output] += std::log1p(-row[output]);
        }
    }
    double busy = 0;
    for (double value : logIdle)
    {
        busy -= std::expm1(value);
    }
    return busy / rates.size();
}

double
detail::DroppedCells(const std::vector<std::vector<double>>& rates)
{
    // Let the first input that has a cell for an output win it.
    std::vector<double> taken(rates.at(0).size());
    double dropped = 0;
    for (const auto& row : rates)
    {
        for (size_t output = 0; output < taken.size(); ++output)
        {
            dropped += row.at(output) * taken[output];
            taken[output] += row[output] * (1 - taken[output]);
        }
    }
    return dropped;
}

double
PimSaturation(uint32_t inputs, uint32_t outputs, uint32_t iterations)
{
    RequirePorts("inputs", inputs);
    RequirePorts("outputs", outputs);
    detail::Require(iterations >= 1, "iterations", iterations, "at least 1");
    const uint32_t most = std::min(inputs, outputs);
    std::vector<double> matched(most + 1);
    matched[0] = 1;
    for (uint32_t round = 0; round < std::min(iterations, most); ++round)
    {
        // An iteration adds at least one pair, so going down lets each mass move once.
        for (uint32_t pairs = most; pairs-- > 0;)
        {
            const double mass = matched[pairs];
            matched[pairs] = 0;
            if (mass > 1e-20)
            {
                const std::vector<double> added = GrantedInputs(inputs - pairs, outputs - pairs);
                for (size_t k = 1; k < added.size(); ++k)
                {
                    matched[pairs + k] += mass * added[k];
                }
            }
        }
    }
    double mean = 0;
    for (uint32_t pairs = 1; pairs <= most; ++pairs)
    {
        mean += pairs * matched[pairs];
    }
    return mean / inputs;
}

double
OutputQueueDelay(uint32_t ports, double load)
{
    RequirePorts("ports", ports);
    detail::RequireProbability("load", load);
    return ports == 1 ? 1 : load < 1 ? 1 + (1 - 1.0 / ports) * load / (2 * (1 - load)) : HUGE_VAL;
}

} // namespace ns3::queueing::theory
