// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_TDM_PREDICTION_H
#define QUEUEING_TDM_PREDICTION_H

#include "tdm-model.h"

#include "ns3/queueing-claim.h"
#include "ns3/queueing-findings.h"
#include "ns3/tdm-joint-chain.h"

#include <memory>

namespace ns3::queueing::detail
{

class TdmDelayLaws;

/// The best that theory can say about a TDM model. What it cannot say is missing.
struct TdmPrediction
{
    using Marks = theory::detail::SlotLaw::Marks;

    /// A whole number that is observed now and then.
    struct Count
    {
        double mean;
        Marks marks;
    };

    struct Terminal
    {
        std::optional<double> delay;
        std::optional<double> throughput;
        std::optional<double> loss;
        std::optional<theory::Pmf> distribution; ///< Of the queue.
        Marks marks{};                     ///< Of a queue whose distribution is not tabulated.
        std::optional<Count> polled{};     ///< The queue when a visit begins.
        std::optional<Count> busy{};       ///< The busy period.
        theory::detail::RoughLoss rough{}; ///< Stands in for a missing loss in the total.
    };

    explicit TdmPrediction(const TdmModel& model);

    /// A claim on a delay, or on a figure that follows from the delays.
    Claim OnDelay(std::optional<double> value) const;

    std::vector<Terminal> terminals;
    Terminal all;                       ///< The terminals together.
    std::shared_ptr<TdmDelayLaws> laws; ///< Null unless the delays are exact.
    std::optional<double> hostDelay;
    std::optional<double> cycle;
    std::optional<double> load; ///< Stable exactly when this is below 1.
    bool approximate = false;   ///< Whether the delays are an approximation.
    std::string instability;    ///< Empty if the model is not known to be unstable.
    /// Whether the delays are only lower bounds, and the throughput perhaps only an upper bound.
    bool bounds = false;
    /// With those bounds: whether the line is stable and lossless if it wastes no slot.
    bool stableIfBusy = false;
    /// With those bounds: whether it is known to be so anyhow, which makes the throughput exact.
    bool stable = false;
    Findings notes;
};

} // namespace ns3::queueing::detail

#endif // QUEUEING_TDM_PREDICTION_H
