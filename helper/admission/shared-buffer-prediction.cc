// SPDX-License-Identifier: GPL-2.0-only

#include "admission-judge.h"

#include "ns3/shared-buffer-theory.h"

#include <cmath>

namespace ns3::queueing::detail
{

std::unique_ptr<AdmissionJudge>
AdmissionJudge::ForSharedBuffer(const AdmissionModel& model)
{
    auto judge = std::make_unique<AdmissionJudge>("shared-buffer", model);
    judge->m_inOrder = true;
    Scorecard& card = judge->GetScorecard();
    const size_t outputs = model.classes.size();

    std::vector<double> loss(outputs, NAN);
    std::vector<double> queue(outputs, NAN);
    std::vector<double> admitted(outputs, NAN);
    std::optional<theory::Pmf> occupancy;
    if (!model.direct)
    {
        card.BreakAssumption("a source does not send through an output of its own node");
    }
    else if (!model.exponential)
    {
        card.BreakAssumption("an output's transmission times are not exponential");
    }
    else if (model.rule == AdmissionModel::Rule::NONE)
    {
        std::vector<double> loads;
        loads.reserve(outputs);
        for (const auto& output : model.classes)
        {
            loads.push_back(output.rate * output.service);
        }
        const auto node = theory::detail::SolveSharedBuffer(
            model.capacities[0],
            {model.capacities.begin() + 1, model.capacities.end()},
            loads,
            admitted);
        loss = node.loss;
        queue = node.queue;
        occupancy = node.occupancy;
    }
    else if (judge->CheckRule())
    {
        const auto chain = model.SolveChain(true);
        if (chain)
        {
            loss = chain->refused;
            queue = chain->held;
            admitted = chain->admitted;
        }
        if (!chain.reason.empty())
        {
            card.AddNote(model.ruleName + " has no product form, and the node " + chain.reason);
        }
    }

    const auto claim = model.shifted ? Claim::Approximation : Claim::Exact;
    double offered = 0;
    double lost = 0;
    double throughput = 0;
    double held = 0;
    for (size_t k = 0; k < outputs; ++k)
    {
        offered += model.classes[k].rate;
        lost += model.classes[k].rate * loss[k];
        throughput += model.classes[k].rate * admitted[k];
        held += queue[k];
    }
    judge->GetMeters().loss = &card.AddMean("loss", "fraction", claim(lost / offered));
    judge->GetMeters().throughput = &card.AddRate("throughput", "packets/s", claim(throughput));
    judge->m_occupancy[0] = &card.AddLevel("occupancy", "buffers", claim(held));
    if (occupancy && !model.shifted)
    {
        card.AddTails("occupancy", *judge->m_occupancy[0], *occupancy);
    }
    for (size_t k = 0; k < outputs; ++k)
    {
        // An output without a known source is measured only where there is no theory at all.
        if (const double rate = model.classes[k].rate; rate > 0 || !model.direct)
        {
            Meters& meters = judge->GetMeters(k);
            meters.loss = &card.AddMean(Indexed("loss", k), "fraction", claim(loss[k]));
            judge->m_queues[k] = &card.AddLevel(Indexed("queue", k), "packets", claim(queue[k]));
            meters.delay =
                &card.AddMean(Indexed("delay", k), "s", claim(queue[k] / (rate * admitted[k])));
        }
    }
    return judge;
}

} // namespace ns3::queueing::detail
