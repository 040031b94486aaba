// SPDX-License-Identifier: GPL-2.0-only

#include "concentrator-theory.h"

#include "queueing-domain.h"
#include "queueing-markov-chain.h"
#include "reflected-walk-theory.h"

#include <algorithm>

namespace ns3::queueing::theory
{

namespace
{

/// Those who wait as a transmission starts follow Lindley's recursion, and Q adds its arrivals.
std::optional<ReflectedWalk>
SolveWaitingLine(const Pmf& arrivals)
{
    return arrivals.GetMean() < 1 ? ReflectedWalk::Solve(arrivals, Pmf::Deterministic(1))
                                  : std::nullopt;
}

std::optional<ConcentratorState>
SolveUnlimitedConcentrator(const Pmf& arrivals)
{
    const auto walk = SolveWaitingLine(arrivals);
    const auto waiting = walk ? walk->GetDistribution(CONCENTRATOR_TAIL) : std::nullopt;
    if (!walk || !waiting)
    {
        return std::nullopt;
    }
    const double load = arrivals.GetMean();
    return ConcentratorState{waiting->Plus(arrivals),
                             load + walk->GetMean(),
                             walk->GetMean() / load,
                             0,
                             0};
}

} // namespace

std::optional<ConcentratorState>
SolveConcentrator(const Pmf& arrivals, std::optional<uint32_t> buffer)
{
    detail::RequirePositive("the mean of the arrivals", arrivals.GetMean());
    if (!buffer)
    {
        return SolveUnlimitedConcentrator(arrivals);
    }
    const size_t places = *buffer;
    detail::Require(places >= 1, "buffer", places, "at least 1");

    if (!detail::FitsElimination(places, 1, arrivals.GetMax()))
    {
        return std::nullopt;
    }
    const std::vector<double> atLeast = detail::SumFromTop(arrivals.GetProbabilities());
    const std::vector<double> excess = detail::SumFromTop(atLeast);
    const auto roomOf = [&](size_t left) { return places - std::max<size_t>(left, 1); };
    detail::MarkovChain chain(places);
    for (size_t left = 0; left < places; ++left)
    {
        const size_t room = roomOf(left);
        for (size_t k = 0; k <= std::min(room, arrivals.GetMax()); ++k)
        {
            chain.Add(left, places - 1 - room + k, k == room ? atLeast[k] : arrivals[k]);
        }
    }
    auto stationary = chain.GetStationary();
    if (!stationary)
    {
        return std::nullopt;
    }
    std::vector<double>& masses = *stationary;

    double lost = 0;
    double rejection = 0;
    double waiting = 0;
    for (size_t left = 0; left < places; ++left)
    {
        const size_t room = roomOf(left);
        if (room < arrivals.GetMax())
        {
            lost += masses[left] * excess[room + 1];
            rejection += masses[left] * atLeast[room + 1];
        }
        waiting += masses[left] * (places - 1 - room);
    }
    // Arrivals see the averages over time: Q if they are admitted, and a full buffer if not.
    const double queue = (detail::FirstMoment(masses) + lost * places) / (1 + lost);
    const double wait = (waiting + lost * (places - 1)) / arrivals.GetMean();
    return ConcentratorState{Pmf(std::move(masses)), queue, wait, lost / (1 + lost), rejection};
}

std::optional<double>
ConcentratorUnlimitedRejection(const Pmf& arrivals, uint32_t buffer)
{
    detail::Require(buffer >= 1, "buffer", buffer, "at least 1");
    const auto walk = SolveWaitingLine(arrivals);
    if (!walk)
    {
        return std::nullopt;
    }
    constexpr double VANISHED = 1e-300;
    const size_t most = std::min<size_t>(buffer, 1'000'000'000 / (arrivals.GetMax() + 100));
    const std::vector<double> tails = walk->GetTails(most, VANISHED);
    if (tails.size() < buffer && tails.back() >= VANISHED)
    {
        return std::nullopt;
    }
    double rejection = arrivals.GetTail(buffer - 1);
    for (size_t k = 0; k < buffer && k <= arrivals.GetMax(); ++k)
    {
        rejection += buffer - 1 - k < tails.size() ? arrivals[k] * tails[buffer - 1 - k] : 0;
    }
    return rejection;
}

} // namespace ns3::queueing::theory
