// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_SLOTTED_QUEUE_PREDICTION_H
#define QUEUEING_SLOTTED_QUEUE_PREDICTION_H

#include "slotted-traffic.h"

#include "ns3/slotted-queue-channel.h"
#include "ns3/slotted-queue-theory.h"

namespace ns3::queueing::detail
{

/// A slotted queue as it is installed.
struct SlottedQueueModel
{
    static SlottedQueueModel Read(const SlottedQueueChannel& channel,
                                  Traffic& flows,
                                  SlottedTraffic traffic);

    bool HasInfiniteServers() const;
    /// Whether this is the concentrator of the paper: one asynchronous trunk.
    bool IsPapersConcentrator() const;

    SlottedTraffic traffic;
    theory::SlottedQueue queue; ///< Its arrivals are the traffic's.
    bool bySize = false;        ///< Whether a frame's size decides its service time.
    bool geometric = false;     ///< Whether the law of the service time is.
    uint32_t lines = 0;         ///< Of a concentrator, or else 0.
    /// Whether a packet's priority is independent of its slot, as it is not if its line decides.
    bool independentPriorities = true;
};

/// What theory says about a slotted queue. What it does not know is NaN. Times are in slots.
struct SlottedQueuePrediction
{
    explicit SlottedQueuePrediction(const SlottedQueueModel& model);

    double load = NAN;
    bool stable = true;
    double customers = NAN;
    double wait = NAN;
    double loss = NAN;
    double throughput = NAN;
    std::optional<theory::Pmf> distribution;
    std::vector<double> waitTails;     ///< P(wait > k), as far as it is 0.01.
    std::vector<double> priorityWaits; ///< By priority, if there are several.

  private:
    void SolveInfinite(const SlottedQueueModel& model);
    void SolveRenewal(const SlottedQueueModel& model);
    void SolveChain(const SlottedQueueModel& model);
};

} // namespace ns3::queueing::detail

#endif // QUEUEING_SLOTTED_QUEUE_PREDICTION_H
