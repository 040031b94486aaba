// SPDX-License-Identifier: GPL-2.0-only

#include "aloha-queue-theory.h"

#include "queueing-domain.h"

namespace ns3::queueing::theory::detail
{

std::optional<AlohaQueueMeans>
SolveAlohaQueues(const AlohaQueues& system)
{
    constexpr int MAX_ROUNDS = 10'000;
    // Without slots, a transmission is hit by those that start in twice its length.
    const double rivals = (system.users - 1.0) * (system.slotted ? 1 : 2);
    double attempts = 0;
    for (int round = 0; round < MAX_ROUNDS && attempts < 1; ++round)
    {
        const double success = std::pow(1 - attempts, rivals);
        const double passes =
            system.retryLimit ? 1 - std::pow(1 - success, *system.retryLimit + 1.0) : 1;
        double tried = 0; // The segments of a packet that are sent at all.
        double delivered = 0;
        for (size_t count = 1; count <= system.segments.GetMax(); ++count)
        {
            const double whole = std::pow(passes, count);
            tried += system.segments[count] * (passes < 1 ? (1 - whole) / (1 - passes) : count);
            delivered += system.segments[count] * whole;
        }
        const double tries = passes / success;
        const double next = system.arrival * tried * tries;
        if (!(next <= attempts * (1 + 1e-12)))
        {
            attempts = next;
            continue;
        }
        const double retry = system.roundTrip + system.meanGap;
        const double waits = tries - 1 + (system.delayFirst ? 1 : 0);
        const double mean = tries * (1 + system.roundTrip) + waits * (system.meanGap - 1);
        const double variance =
            tries * (tries - 1) * retry * retry + waits * system.meanGap * (system.meanGap - 1);
        const double service = tried * mean;
        const double square =
            tried * variance + (system.segments.GetVariance() + tried * tried) * mean * mean;
        if (IsOverload(system.arrival * service))
        {
            break;
        }
        const double wait = system.arrival * square / (2 * (1 - system.arrival * service));
        return AlohaQueueMeans{attempts,
                               passes < 1 ? 1 - delivered : 0,
                               wait + system.segments.GetMean() * mean - system.roundTrip};
    }
    return std::nullopt;
}

} // namespace ns3::queueing::theory::detail
