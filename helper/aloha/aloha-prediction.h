// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_ALOHA_PREDICTION_H
#define QUEUEING_ALOHA_PREDICTION_H

#include "aloha-model.h"

#include "ns3/aloha-theory.h"
#include "ns3/queueing-claim.h"

namespace ns3::queueing::detail
{

/// What theory says about an ALOHA scenario, and how far a run can test it.
struct AlohaPrediction
{
    struct Extra
    {
        std::string name;
        std::string unit; ///< For an alternative, the name of the metric that measures it.
        Claim claim;
    };

    explicit AlohaPrediction(const AlohaModel& model);

    Claim throughput;
    Claim backlog;
    Claim delay;
    Claim attempts;
    Claim loss;
    std::vector<Extra> alternatives;
    std::vector<Extra> figures;

    std::optional<theory::AlohaSystem> system; ///< If the chain is exact.
    std::optional<theory::Pmf> distribution;   ///< Of the backlog, likewise.
    double backlogDeviation = 0;               ///< See theory::AlohaSteadyState.
    std::optional<uint32_t> collapseLevel;     ///< The collapsed backlog of a bistable channel.
    Claim collapseTime;

    std::vector<std::string> notes;
    std::string instability;
    std::string undecidable;

  private:
    void FromChain(const AlohaModel& model);
    void AddBistability(const theory::AlohaSystem& chain,
                        const theory::AlohaSteadyState& state,
                        const theory::AlohaFluid& fluid);
    void FromMeanField(const AlohaModel& model);
    void FromPoisson(const AlohaModel& model);
    /// Fills in what is still missing for users with queues.
    void FromUserQueues(const AlohaModel& model);
};

} // namespace ns3::queueing::detail

#endif // QUEUEING_ALOHA_PREDICTION_H
