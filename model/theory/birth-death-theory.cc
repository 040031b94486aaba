// SPDX-License-Identifier: GPL-2.0-only

#include "birth-death-theory.h"

#include "queueing-domain.h"

#include <algorithm>
#include <numeric>

namespace ns3::queueing::theory
{

namespace
{

/// Weights in proportion to the stationary law, with 1 at its mode.
std::vector<double>
WeighStates(const std::vector<double>& births, const std::vector<double>& deaths)
{
    size_t mode = 0;
    double level = 0;
    double highest = 0;
    for (size_t k = 0; k < births.size() && births[k] > 0; ++k)
    {
        level += std::log(births[k]) - std::log(deaths[k]);
        if (level > highest)
        {
            highest = level;
            mode = k + 1;
        }
    }
    // The exponent is kept apart, since the law may sink below a double between two humps.
    std::vector<double> weights(births.size() + 1, 1);
    for (const bool upwards : {true, false})
    {
        double mantissa = 1;
        int64_t exponent = 0;
        for (size_t k = mode; upwards ? k < births.size() : k > 0;)
        {
            int shift = 0;
            mantissa = std::frexp(
                mantissa * (upwards ? births[k] / deaths[k] : deaths[k - 1] / births[k - 1]),
                &shift);
            exponent += shift;
            k = upwards ? k + 1 : k - 1;
            weights[k] = std::ldexp(mantissa, static_cast<int>(std::max<int64_t>(exponent, -2000)));
        }
    }
    return weights;
}

Pmf
NormalizeWeights(std::vector<double> weights)
{
    const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
    for (double& weight : weights)
    {
        weight /= total;
    }
    return Pmf(std::move(weights));
}

/// The rates of a MarkovQueue.
class QueueRates
{
  public:
    explicit QueueRates(const MarkovQueue& queue)
        : m_queue(queue)
    {
        detail::RequirePositive("the arrival rate", queue.arrivalRate);
        detail::RequirePositive("the service rate", queue.serviceRate);
        detail::Require(queue.servers != 0U, "servers", 0, "at least 1");
        detail::Require(queue.buffer != 0U, "buffer", 0, "at least 1");
        detail::Require(queue.population != 0U, "population", 0, "at least 1");
        detail::Require(!queue.speeds.empty(), "speeds", "empty", "at least one number");
        for (double speed : queue.speeds)
        {
            detail::RequirePositive("a speed", speed);
        }
    }

    /// The most that can be held; infinite without a limit.
    double GetTop() const
    {
        return std::min(OrInfinite(m_queue.buffer), OrInfinite(m_queue.population));
    }

    double GetServers() const
    {
        return OrInfinite(m_queue.servers);
    }

    /// The rate of arrivals, also of those that are lost.
    double GetOffered(double held) const
    {
        return m_queue.arrivalRate * (m_queue.population ? *m_queue.population - held : 1);
    }

    double GetDeparting(size_t held) const
    {
        return m_queue.serviceRate * std::min<double>(held, GetServers()) *
               m_queue.speeds[std::min(held, m_queue.speeds.size()) - 1];
    }

  private:
    static double OrInfinite(std::optional<uint32_t> limit)
    {
        return limit ? *limit : HUGE_VAL;
    }

    const MarkovQueue& m_queue;
};

} // namespace

BirthDeath::BirthDeath(std::vector<double> births, std::vector<double> deaths)
    : m_births(std::move(births)),
      m_deaths(std::move(deaths))
{
    detail::Require(m_births.size() == m_deaths.size(),
                    "the number of death rates",
                    m_deaths.size(),
                    "that of the birth rates");
    detail::Require(m_births.size() <= MAX_STATES,
                    "the number of states",
                    m_births.size(),
                    "at most 1e7");
    for (size_t k = 0; k < m_births.size(); ++k)
    {
        detail::RequireNonNegative("a birth rate", m_births[k]);
        detail::RequirePositive("a death rate", m_deaths[k]);
    }
}

Pmf
BirthDeath::GetStationary() const
{
    return NormalizeWeights(WeighStates(m_births, m_deaths));
}

Pmf
BirthDeath::GetTransient(const Pmf& start, double time) const
{
    const size_t states = m_births.size() + 1;
    detail::RequireNonNegative("the time", time);
    detail::Require(start.GetMax() < states,
                    "the starting state",
                    start.GetMax(),
                    "one of the process");
    std::vector<double> leaving(states);
    for (size_t k = 0; k + 1 < states; ++k)
    {
        leaving[k] += m_births[k];
        leaving[k + 1] += m_deaths[k];
    }
    const double pace = *std::max_element(leaving.begin(), leaving.end());
    detail::Require(pace * time * states <= 2e9 && pace * time <= 1e7,
                    "the time",
                    time,
                    "short enough for 1e7 jumps, and 2e9 states times jumps");
    if (pace * time == 0)
    {
        return start;
    }

    const Pmf jumps = Pmf::Poisson(pace * time);
    std::vector<double> now = start.GetProbabilities();
    now.resize(states);
    std::vector<double> next(states);
    std::vector<double> result(states);
    for (size_t jump = 0; jump <= jumps.GetMax(); ++jump)
    {
        for (size_t k = 0; k < states; ++k)
        {
            result[k] += jumps[jump] * now[k];
            next[k] = (now[k] * (pace - leaving[k]) + (k > 0 ? now[k - 1] * m_births[k - 1] : 0) +
                       (k + 1 < states ? now[k + 1] * m_deaths[k] : 0)) /
                      pace;
            // Subnormal numbers are slow, and of no weight here.
            next[k] = next[k] < 1e-280 ? 0 : next[k];
        }
        now.swap(next);
    }
    return NormalizeWeights(std::move(result));
}

std::optional<QueueSolution>
MarkovQueue::Solve() const
{
    const QueueRates rates(*this);
    const double capacity = rates.GetServers() * serviceRate * speeds.back();
    if (std::isinf(rates.GetTop()) && arrivalRate >= capacity)
    {
        return std::nullopt;
    }

    // The states are listed up to the top, or to where the rest is geometric or below any double.
    std::vector<double> births;
    std::vector<double> deaths;
    double decline = 0;
    double ratio = 0; // Of the geometric rest.
    for (size_t held = 0; held < rates.GetTop() && decline < 750; ++held)
    {
        if (std::isinf(rates.GetTop()) && held >= rates.GetServers() && held >= speeds.size())
        {
            ratio = arrivalRate / capacity;
            break;
        }
        if (held == BirthDeath::MAX_STATES)
        {
            return std::nullopt;
        }
        births.push_back(rates.GetOffered(held));
        deaths.push_back(rates.GetDeparting(held + 1));
        if (held >= speeds.size())
        {
            decline += std::max(0.0, std::log(deaths.back() / births.back()));
        }
    }

    std::vector<double> weights = WeighStates(births, deaths);
    const double last = births.size();
    double rest = weights.back() * ratio / (1 - ratio);
    const double restMean = last + 1 / (1 - ratio);
    double total = rest;
    double held = rest * restMean;
    double waiting = rest * std::max(0.0, restMean - rates.GetServers());
    double accepted = rest * arrivalRate;
    double refused = 0;
    for (size_t k = 0; k < weights.size(); ++k)
    {
        total += weights[k];
        held += weights[k] * k;
        waiting += weights[k] * std::max(0.0, k - rates.GetServers());
        (k < rates.GetTop() ? accepted : refused) += weights[k] * rates.GetOffered(k);
    }
    QueueSolution solution{held / total,
                           accepted / total,
                           refused / (accepted + refused),
                           held / accepted,
                           waiting / accepted,
                           std::nullopt};
    for (; rest > 1e-18 * total && weights.size() < last + 1e6; rest *= ratio)
    {
        weights.push_back(rest * (1 - ratio));
    }
    if (rest <= 1e-3 * total)
    {
        weights.back() += rest;
        solution.distribution = NormalizeWeights(std::move(weights));
    }
    return solution;
}

Pmf
MarkovQueue::GetTransient(uint32_t start, double time) const
{
    const QueueRates rates(*this);
    detail::RequireNonNegative("the time", time);
    detail::Require(start <= rates.GetTop(),
                    "the starting length",
                    start,
                    "at most the buffer and the population");
    // More arrivals than this have a probability below 1e-20.
    const double arrivals = rates.GetOffered(0) * time;
    const double top = std::min(rates.GetTop(), start + arrivals + 10 * std::sqrt(arrivals) + 50);
    detail::Require(top < BirthDeath::MAX_STATES, "the time", time, "short enough for 1e7 states");
    std::vector<double> births;
    std::vector<double> deaths;
    for (size_t held = 0; held < top; ++held)
    {
        births.push_back(rates.GetOffered(held));
        deaths.push_back(rates.GetDeparting(held + 1));
    }
    return BirthDeath(births, deaths).GetTransient(Pmf::Deterministic(start), time);
}

double
ErlangB(double load, uint32_t servers)
{
    detail::RequireNonNegative("the load", load);
    // The recursion forgets its start, so it need not begin far below the load.
    const double first = std::min<double>(servers, load) - 40 * std::sqrt(load);
    double blocking = first > 0 ? 1 - std::floor(first) / load : 1;
    for (uint64_t k = static_cast<uint64_t>(std::max(0.0, first)) + 1; k <= servers && blocking > 0;
         ++k)
    {
        blocking = load * blocking / (k + load * blocking);
        blocking = std::isnormal(blocking) ? blocking : 0;
    }
    return blocking;
}

std::optional<double>
ErlangC(double load, uint32_t servers)
{
    const double blocking = ErlangB(load, servers);
    if (load >= servers)
    {
        return std::nullopt;
    }
    return servers * blocking / (servers - load + load * blocking);
}

} // namespace ns3::queueing::theory
