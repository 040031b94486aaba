// SPDX-License-Identifier: GPL-2.0-only

#include "tdm-buffer-bound.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace ns3::queueing::theory::detail
{

namespace
{

constexpr size_t BOUND_POINTS = 120;

/// Any exponent gives a bound. These run from 32 down to 3e-8.
const std::array<double, BOUND_POINTS> BOUND_EXPONENTS = [] {
    std::array<double, BOUND_POINTS> exponents{};
    for (size_t i = 0; i < exponents.size(); ++i)
    {
        exponents[i] = std::exp2(5 - i / 4.0);
    }
    return exponents;
}();

/// The logarithm of E[exp(s X)], which is infinite where it overflows.
double
Cumulant(const Pmf& pmf, double s)
{
    double excess = 0;
    for (size_t k = pmf.GetMax(); k > 0 && std::isfinite(excess); --k)
    {
        excess += pmf[k] > 0 ? pmf[k] * std::expm1(s * k) : 0;
    }
    return std::log1p(excess);
}

/// The cumulants, at each exponent, of a packet's size and of a slot's cells.
struct Workload
{
    Workload() = default;

    Workload(const Pmf& arrivals, const Pmf& size)
        : packets(arrivals.GetMean()),
          meanSize(size.GetMean()),
          load(packets * meanSize)
    {
        for (size_t i = 0; i < BOUND_POINTS; ++i)
        {
            ofSize[i] = Cumulant(size, BOUND_EXPONENTS[i]);
            ofSlot[i] = Cumulant(arrivals, ofSize[i]);
        }
    }

    /// Adds the cells of another terminal.
    void Join(const Workload& other)
    {
        load += other.load;
        std::transform(ofSlot.begin(),
                       ofSlot.end(),
                       other.ofSlot.begin(),
                       ofSlot.begin(),
                       std::plus<>());
    }

    /// @param line the cells that share the capacity c and the lag b, these among them
    bool IsAmple(uint32_t buffer, const Workload& line, double capacity, double lag) const
    {
        if (packets == 0 || line.load >= capacity)
        {
            return packets == 0;
        }
        const double drain = (buffer * meanSize + lag) / (capacity - line.load);
        const double allowed = std::log(1e-10 * std::min(packets, 1.0) / (drain * drain));
        for (size_t i = 0; i < BOUND_POINTS; ++i)
        {
            if (BoundLogTail(i, buffer, line, capacity, lag) < allowed)
            {
                return true;
            }
        }
        return false;
    }

    /// A slot loses no more than the packets beyond the buffer in a queue without a limit.
    double BoundLoss(uint32_t buffer, const Workload& line, double capacity, double lag) const
    {
        double least = 1;
        for (size_t i = 0; i < BOUND_POINTS && packets > 0; ++i)
        {
            const double tail = std::exp(BoundLogTail(i, buffer, line, capacity, lag));
            least = std::min(least, tail / -std::expm1(-ofSize[i]) / packets);
        }
        return least;
    }

    /// The logarithm of the bound, by one exponent, on the chance of more packets than `buffer`.
    double BoundLogTail(size_t i,
                        uint32_t buffer,
                        const Workload& line,
                        double capacity,
                        double lag) const
    {
        const double s = BOUND_EXPONENTS[i];
        const double drift = line.ofSlot[i] - s * capacity;
        return drift < 0
                   ? s * lag + line.ofSlot[i] - std::log(-std::expm1(drift)) - buffer * ofSize[i]
                   : HUGE_VAL;
    }

    double packets = 0;
    double meanSize = 0;
    double load = 0;
    std::array<double, BOUND_POINTS> ofSize{};
    std::array<double, BOUND_POINTS> ofSlot{};
};

} // namespace

bool
IsAmpleInFrame(const Pmf& arrivals, const Pmf& size, uint32_t buffer, size_t owned, size_t frame)
{
    const Workload own(arrivals, size);
    return own.IsAmple(buffer, own, static_cast<double>(owned) / frame, owned);
}

double
BoundLossInFrame(const Pmf& arrivals, const Pmf& size, uint32_t buffer, size_t owned, size_t frame)
{
    const Workload own(arrivals, size);
    return own.BoundLoss(buffer, own, static_cast<double>(owned) / frame, owned);
}

std::vector<double>
BoundLossesInAtdm(const PollingSystem& system,
                  const std::vector<Pmf>& sizes,
                  const Buffers& buffers)
{
    std::vector<double> bounds(buffers.size());
    Workload line;
    for (const uint32_t i : system.table)
    {
        const Workload own(system.arrivals[i], sizes[i]);
        line.Join(own);
        bounds[i] = buffers[i] ? own.BoundLoss(*buffers[i], line, 1, 0) : 0;
    }
    return bounds;
}

std::vector<bool>
FindAmpleInAtdm(const PollingSystem& system, const std::vector<Pmf>& sizes, const Buffers& buffers)
{
    std::vector<bool> ample(buffers.size());
    Workload line;
    for (const uint32_t i : system.table)
    {
        const Workload own(system.arrivals[i], sizes[i]);
        line.Join(own);
        ample[i] = buffers[i] && own.IsAmple(*buffers[i], line, 1, 0);
    }
    return ample;
}

std::vector<bool>
FindAmpleInPolling(const PollingSystem& system,
                   const std::vector<Pmf>& sizes,
                   const Buffers& buffers)
{
    const double walk = std::accumulate(system.switchovers.begin(), system.switchovers.end(), 0.0);
    const bool limited = system.service == PollingSystem::Service::LIMITED;
    const double limit = system.limit;
    std::vector<Workload> terminals;
    Workload line;
    for (size_t i = 0; i < buffers.size(); ++i)
    {
        line.Join(terminals.emplace_back(system.arrivals[i], sizes[i]));
    }
    std::vector<double> visits(buffers.size());
    for (const uint32_t i : system.table)
    {
        ++visits[i];
    }

    std::vector<bool> ample(buffers.size());
    for (size_t i = 0; i < buffers.size(); ++i)
    {
        if (!buffers[i])
        {
            continue;
        }
        const Workload& own = terminals[i];
        // A round sends what was waiting at its start, under chaining at least up to the limit.
        for (double backlog = *buffers[i] * own.meanSize; backlog >= 1 && !ample[i]; backlog /= 2)
        {
            const double sent = limited ? std::min(backlog, limit) : backlog;
            ample[i] = own.IsAmple(*buffers[i], line, sent / (sent + walk), backlog + 2 * walk);
        }
        // Whatever the others have to send, chaining leaves a terminal its share of a full round.
        const double share = limit * visits[i];
        const double round = limit * system.table.size() + walk;
        ample[i] = ample[i] ||
                   (limited && own.IsAmple(*buffers[i], own, share / round, 2 * share + limit));
    }
    return ample;
}

} // namespace ns3::queueing::theory::detail
