// SPDX-License-Identifier: GPL-2.0-only

#include "qnet-lattice.h"
#include "qnet-methods.h"
#include "qnet-populations.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ns3::queueing::theory::detail
{

namespace
{

using Weights = PopulationLattice::Series;

/// A set without end is cut where no more probability than this lies at the cut.
constexpr double CONVOLUTION_TAIL = 1e-15;

/**
 * The speeds that the tracked customers see at a station, up to `height` + 1 of them, when the free
 * chains bring `load` and their customers are summed out.
 */
std::vector<double>
FoldSpeeds(const QueueingNetwork::Station& station, double load, uint32_t height)
{
    if (station.discipline == QueueingNetwork::Discipline::INFINITE)
    {
        return {};
    }
    const size_t changes = std::max<size_t>(station.speeds.size(), station.servers);
    std::vector<double> speeds(std::min<size_t>(changes, height + 1));
    for (size_t present = 1; present <= speeds.size(); ++present)
    {
        speeds[present - 1] = GetSpeed(station, present);
    }
    if (load == 0)
    {
        return speeds;
    }
    // The station's series at x + load, in powers of x, by Horner's rule.
    const double spare = GetSpeed(station, changes) - load;
    if (spare <= 0)
    {
        throw UnsolvedNetwork("station '" + station.name + "' is overloaded", true);
    }
    if (changes * speeds.size() > 200'000'000)
    {
        throw UnsolvedNetwork("station '" + station.name +
                              "' has too many servers for the convolution of a mixed network");
    }
    Weights series{StateWeight(GetSpeed(station, changes) / spare)};
    while (series.size() <= speeds.size())
    {
        series.push_back(series.back() * StateWeight(1 / spare));
    }
    for (size_t present = changes - 1; present > 0; --present)
    {
        const StateWeight inverse(1 / GetSpeed(station, present));
        for (size_t power = series.size(); power-- > 0;)
        {
            series[power] = series[power] * StateWeight(load);
            series[power] += power > 0 ? series[power - 1] : StateWeight();
            series[power] = series[power] * inverse;
        }
        series[0] += StateWeight(1);
    }
    for (size_t present = 1; present <= speeds.size(); ++present)
    {
        speeds[present - 1] = series[present - 1] / series[present];
    }
    return speeds;
}

/// The law of all customers at a station from that of the tracked ones; empty if it is too long.
std::vector<double>
AddFreeCustomers(const QueueingNetwork::Station& station,
                 double load,
                 const std::vector<double>& tracked)
{
    const size_t table = station.speeds.size();
    std::vector<double> marginal;
    size_t terms = 0;
    for (size_t held = 0; held < tracked.size(); ++held)
    {
        if (tracked[held] < 1e-20)
        {
            continue;
        }
        Weights weights{StateWeight(1)};
        StateWeight sum(1);
        for (double ratio = 1; ratio >= 1 || held + weights.size() <= table ||
                               weights.back() / sum > 1e-18 * (1 - ratio);)
        {
            if (++terms > 1'000'000)
            {
                return {};
            }
            const size_t present = held + weights.size();
            ratio = load * present / (weights.size() * GetSpeed(station, present));
            weights.push_back(weights.back() * StateWeight(ratio));
            sum += weights.back();
        }
        marginal.resize(std::max(marginal.size(), held + weights.size()));
        for (size_t added = 0; added < weights.size(); ++added)
        {
            marginal[held + added] += tracked[held] * (weights[added] / sum);
        }
    }
    return marginal;
}

/// The products of the first 0, 1, ... `most` rates. A rate of 0 only parts two populations.
Weights
MultiplyRates(const std::vector<double>& rates, uint32_t most)
{
    Weights products{StateWeight(1)};
    for (uint32_t count = 0; count < most; ++count)
    {
        const double rate = rates.empty() ? 0 : LookUp(rates, count);
        products.push_back(products.back() * StateWeight(rate > 0 ? rate : 1));
    }
    return products;
}

/// Lam's (2) and (3) on one feasible set.
class Convolution
{
  public:
    Convolution(const QueueingNetwork& network,
                const Demands& demands,
                std::vector<QueueingNetwork::Population> members,
                double budget)
        : m_network(network),
          m_demands(demands),
          m_members(std::move(members)),
          m_lattice(Project(), std::min(4e6, budget / 20)),
          m_weights(m_members.size(), StateWeight(1)),
          m_occupancies(network.stations.size())
    {
        double passes = 0;
        for (uint32_t station = 0; station < network.stations.size(); ++station)
        {
            Center& center = m_centers.emplace_back();
            for (uint32_t chain : demands.tracked)
            {
                center.demands.push_back(demands.work[station][chain]);
            }
            center.speeds = FoldSpeeds(network.stations[station],
                                       demands.freeWork[station],
                                       m_lattice.GetHeight());
            (center.speeds.empty() ? m_delays : m_queues).push_back(station);
            passes += m_lattice.GetConvolveCost(center);
        }
        const double cost = passes * (2 + std::log2(m_queues.size() + 1.0)) +
                            m_queues.size() * m_lattice.GetObserveCost();
        if (cost > budget)
        {
            throw UnsolvedNetwork("the convolution would take " + Brief(cost) +
                                  " multiplications, and the limit is " + Brief(budget));
        }
        m_observeDelays =
            m_delays.size() * (passes + m_lattice.GetObserveCost()) <= std::max(cost, 2e7);
        WeighArrivals();
        m_series = GetSeries(PopulationLattice::NONE);
        for (size_t member = 0; member < m_members.size(); ++member)
        {
            m_total += m_weights[member] * m_series[m_lattice.GetTop(member)];
        }
    }

    /// The probability that the marked chains have `count` customers or more.
    double GetTail(const std::vector<bool>& marks, uint32_t count) const
    {
        double tail = 0;
        for (size_t member = 0; member < m_members.size(); ++member)
        {
            tail += CountMarked(m_members[member], marks) >= count
                        ? GetShare(member, m_lattice.GetTop(member))
                        : 0;
        }
        return tail;
    }

    /// The normalizing constants of the network without one station.
    Weights GetSeries(uint32_t without) const
    {
        Weights series = MergeDelays(without);
        for (uint32_t station : m_queues)
        {
            if (station != without)
            {
                m_lattice.Convolve(m_centers[station], series);
            }
        }
        return series;
    }

    NetworkSolution Solve()
    {
        const std::vector<double> throughputs = GetThroughputs();
        if (!m_queues.empty())
        {
            ObserveQueues(0, m_queues.size(), MergeDelays(PopulationLattice::NONE));
        }
        for (uint32_t station : m_delays)
        {
            auto& occupancy = m_occupancies[station];
            if (m_observeDelays)
            {
                occupancy = m_lattice.Observe(m_centers[station], GetSeries(station), m_weights);
                continue;
            }
            for (size_t dimension = 0; dimension < throughputs.size(); ++dimension)
            {
                occupancy.means.push_back(throughputs[dimension] *
                                          m_centers[station].demands[dimension]);
            }
        }
        std::vector<std::vector<double>> customers;
        for (uint32_t station = 0; station < m_centers.size(); ++station)
        {
            customers.push_back(GetCustomers(station));
        }
        NetworkSolution solution = m_demands.Distribute(m_network, customers);
        for (size_t dimension = 0; dimension < throughputs.size(); ++dimension)
        {
            solution.throughputs[m_demands.tracked[dimension]] = throughputs[dimension];
            solution.losses[m_demands.tracked[dimension]] = GetLoss(m_demands.tracked[dimension]);
        }
        for (uint32_t station = 0; station < m_centers.size(); ++station)
        {
            const double load = m_demands.freeWork[station];
            const std::vector<double>& marginal = m_occupancies[station].marginal;
            solution.marginals[station] =
                load > 0 ? AddFreeCustomers(m_network.stations[station], load, marginal) : marginal;
        }
        return solution;
    }

  private:
    std::vector<QueueingNetwork::Population> Project() const
    {
        std::vector<QueueingNetwork::Population> tops(m_members.size());
        for (size_t member = 0; member < tops.size(); ++member)
        {
            for (uint32_t chain : m_demands.tracked)
            {
                tops[member].push_back(m_members[member][chain]);
            }
        }
        return tops;
    }

    /// Lam's d(S), for both of his arrival types at once.
    void WeighArrivals()
    {
        const Weights factors = MultiplyRates(m_network.rateFactors, m_lattice.GetHeight());
        for (size_t member = 0; member < m_members.size(); ++member)
        {
            m_weights[member] = factors[std::accumulate(m_members[member].begin(),
                                                        m_members[member].end(),
                                                        size_t{0})];
        }
        for (uint32_t chain : m_demands.tracked)
        {
            const Weights products =
                MultiplyRates(m_network.chains[chain].rates, m_lattice.GetHeight());
            for (size_t member = 0; member < m_members.size(); ++member)
            {
                m_weights[member] = m_weights[member] * products[m_members[member][chain]];
            }
        }
    }

    Weights MergeDelays(uint32_t without) const
    {
        std::vector<double> sum(m_demands.tracked.size());
        for (uint32_t station : m_delays)
        {
            for (size_t dimension = 0; dimension < sum.size() && station != without; ++dimension)
            {
                sum[dimension] += m_centers[station].demands[dimension];
            }
        }
        return m_lattice.MakeDelay(sum);
    }

    /// Halving gives every queue the series of all the others without dividing, which would
    /// subtract.
    void ObserveQueues(size_t first,
                       size_t end,
                       const Weights& outside) // NOLINT(misc-no-recursion)
    {
        if (end - first == 1)
        {
            m_occupancies[m_queues[first]] =
                m_lattice.Observe(m_centers[m_queues[first]], outside, m_weights);
            return;
        }
        const size_t middle = (first + end) / 2;
        for (const bool low : {true, false})
        {
            Weights series = outside;
            for (size_t queue = low ? middle : first; queue < (low ? end : middle); ++queue)
            {
                m_lattice.Convolve(m_centers[m_queues[queue]], series);
            }
            ObserveQueues(low ? first : middle, low ? middle : end, series);
        }
    }

    double GetShare(size_t member, uint32_t point) const
    {
        return point == PopulationLattice::NONE ? 0 : m_weights[member] * m_series[point] / m_total;
    }

    std::vector<double> GetThroughputs() const
    {
        std::vector<double> throughputs(m_demands.tracked.size());
        for (size_t member = 0; member < m_members.size(); ++member)
        {
            for (size_t dimension = 0; dimension < throughputs.size(); ++dimension)
            {
                throughputs[dimension] +=
                    GetShare(member, m_lattice.GetBelow(m_lattice.GetTop(member), dimension));
            }
        }
        return throughputs;
    }

    double GetLoss(uint32_t chain) const
    {
        double offered = 0;
        double lost = 0;
        for (size_t member = 0; member < m_members.size(); ++member)
        {
            const double rate = GetShare(member, m_lattice.GetTop(member)) *
                                GetArrivalRate(m_network, chain, m_members[member]);
            offered += rate;
            lost += IsAccepted(m_network, chain, m_members[member]) ? 0 : rate;
        }
        return offered > 0 ? lost / offered : 0;
    }

    /// By chain.
    std::vector<double> GetCustomers(uint32_t station) const
    {
        // A free customer stays for its work times the mean of (n + 1) / speed(n + 1).
        const auto& [marginal, means] = m_occupancies[station];
        const std::vector<double>& speeds = m_centers[station].speeds;
        double stretch = speeds.empty() ? 1 : 0;
        for (size_t held = 0; held < marginal.size() && !speeds.empty(); ++held)
        {
            stretch += marginal[held] * (held + 1) / LookUp(speeds, held);
        }
        std::vector<double> customers;
        auto mean = means.begin();
        for (size_t chain = 0; chain < m_network.chains.size(); ++chain)
        {
            customers.push_back(m_demands.free[chain] ? m_network.chains[chain].rates[0] *
                                                            m_demands.work[station][chain] * stretch
                                                      : *mean++);
        }
        return customers;
    }

    const QueueingNetwork& m_network;
    const Demands& m_demands;
    std::vector<QueueingNetwork::Population> m_members;
    PopulationLattice m_lattice;
    Weights m_weights;
    Weights m_series;
    StateWeight m_total;
    std::vector<Center> m_centers;
    std::vector<uint32_t> m_queues;
    std::vector<uint32_t> m_delays;
    bool m_observeDelays = false;
    std::vector<PopulationLattice::Occupancy> m_occupancies;
};

} // namespace

NetworkSolution
SolveByConvolution(const QueueingNetwork& network, double budget)
{
    const Demands demands(network);
    const std::vector<bool> unbounded = FindUnbounded(network);
    // Only exploring can tell whether the user's own rules bound the set.
    const size_t most = std::min(3e5, budget / 500);
    auto set = network.loses ? ExplorePopulations(network, demands.free, UINT32_MAX, 100'000)
                             : std::nullopt;
    // A tiny loss may need a later cut than the means do, which is tried a few times.
    std::optional<NetworkSolution> solution;
    int extensions = 0;
    for (uint32_t cut = FindFirstCut(network);; cut += cut / 2, set.reset())
    {
        try
        {
            set = set ? std::move(set) : ExplorePopulations(network, demands.free, cut, most);
            if (!set)
            {
                throw UnsolvedNetwork("the convolution would run over more than " +
                                      std::to_string(most) + " feasible populations");
            }
            if (!set->oneWays.empty())
            {
                throw UnsolvedNetwork(Describe(network, set->oneWays.front()));
            }
            Convolution convolution(network, demands, std::move(set->members), budget);
            if (!set->cut)
            {
                return convolution.Solve();
            }
            if (const double tail = convolution.GetTail(unbounded, cut);
                tail <= CONVOLUTION_TAIL * std::min(1.0, 1e5 * convolution.GetTail(unbounded, 1)))
            {
                solution = convolution.Solve();
                solution->notes.push_back("the sums stop at " + std::to_string(cut) +
                                          " customers, which have a probability below " +
                                          Brief(CONVOLUTION_TAIL));
                if (KeepCertainLosses(network,
                                      std::vector(network.chains.size(), 10 * tail),
                                      *solution) ||
                    ++extensions > 4)
                {
                    return *solution;
                }
            }
        }
        catch (const UnsolvedNetwork&)
        {
            if (!solution)
            {
                throw;
            }
            return *solution;
        }
    }
}

std::vector<double>
GetThroughputCurve(const QueueingNetwork& network, uint32_t withoutStation)
{
    const Demands demands(network);
    const Weights series = Convolution(network, demands, {{network.chains[0].population}}, 1e9)
                               .GetSeries(withoutStation);
    std::vector<double> throughputs;
    for (size_t count = 1; count < series.size(); ++count)
    {
        throughputs.push_back(series[count - 1] / series[count]);
    }
    return throughputs;
}

} // namespace ns3::queueing::theory::detail
