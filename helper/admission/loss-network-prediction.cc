// SPDX-License-Identifier: GPL-2.0-only

#include "admission-judge.h"

#include "ns3/loss-network-theory.h"

#include <cmath>

namespace ns3::queueing::detail
{

namespace
{

/// Everything that theory gives for a loss network. An empty vector is unknown.
struct LossPrediction
{
    /// The exact blocking, or else the fixed point's.
    const std::vector<double>& GetBest() const
    {
        return exact.empty() ? fixedPoint : exact;
    }

    Claim Label(double value) const
    {
        return exact.empty() ? Claim::Approximation(value) : Claim::Exact(value);
    }

    std::vector<double> exact;
    std::vector<double> admitted; ///< 1 - exact.
    std::vector<double> fixedPoint;
    std::vector<double> bound;
    std::vector<theory::Pmf> occupancy;
};

LossPrediction
PredictProductForm(const AdmissionModel& model)
{
    std::vector<theory::CallClass> classes;
    for (const auto& calls : model.classes)
    {
        classes.push_back({calls.rate * calls.service, {}});
        for (const auto& [link, circuits] : calls.demands)
        {
            classes.back().route.push_back({link, circuits});
        }
    }
    LossPrediction prediction;
    if (auto exact =
            theory::detail::SolveLossNetwork(model.capacities, classes, prediction.admitted))
    {
        prediction.exact = std::move(exact->blocking);
        prediction.occupancy = std::move(exact->occupancy);
    }
    else if (auto bound = theory::detail::LossProductBound(model.capacities, classes))
    {
        prediction.bound = std::move(*bound);
    }
    if (model.capacities.size() > 1 || prediction.exact.empty())
    {
        prediction.fixedPoint = theory::ErlangFixedPoint(model.capacities, classes)
                                    .value_or(theory::LossSolution{})
                                    .blocking;
    }
    return prediction;
}

} // namespace

std::unique_ptr<AdmissionJudge>
AdmissionJudge::ForLossNetwork(const AdmissionModel& model)
{
    auto judge = std::make_unique<AdmissionJudge>("loss", model);
    Scorecard& card = judge->GetScorecard();
    const size_t count = model.classes.size();

    if (model.heavyTailed)
    {
        card.SetUndecidable("a holding time has an infinite variance, so the theory holds but the "
                            "intervals do not");
    }
    LossPrediction prediction;
    if (model.rule == AdmissionModel::Rule::NONE)
    {
        prediction = PredictProductForm(model);
        if (prediction.exact.empty())
        {
            card.AddNote("the network is too large for the exact product form");
        }
        if (prediction.fixedPoint.empty() &&
            (prediction.exact.empty() || model.capacities.size() > 1))
        {
            card.AddNote("the Erlang fixed point did not settle");
        }
    }
    else if (judge->CheckRule())
    {
        const auto chain = model.SolveChain(false);
        if (chain)
        {
            prediction.exact = chain->refused;
            prediction.admitted = chain->admitted;
        }
        if (!chain.reason.empty())
        {
            card.AddNote(model.ruleName + " has no product form, and the network " + chain.reason);
        }
    }

    std::vector<double> blocking = prediction.GetBest();
    blocking.resize(count, NAN);

    double offered = 0;
    double lost = 0;
    double throughput = 0;
    std::vector<double> carried(model.capacities.size());
    for (size_t k = 0; k < count; ++k)
    {
        const auto& calls = model.classes[k];
        offered += calls.rate;
        const double admitted = prediction.exact.empty() ? 1 - blocking[k] : prediction.admitted[k];
        lost += calls.rate > 0 ? calls.rate * blocking[k] : 0;
        throughput += calls.rate > 0 ? calls.rate * admitted : 0;
        for (const auto& [link, circuits] : calls.demands)
        {
            carried[link] += circuits * calls.rate * calls.service * admitted;
        }
    }
    const auto addBlocking = [&](const std::string& name, double value) {
        return &card.AddMean(name, "fraction", prediction.Label(value));
    };
    judge->GetMeters().loss = addBlocking("blocking", lost / offered);
    judge->GetMeters().throughput =
        &card.AddRate("throughput", "calls/s", prediction.Label(throughput));
    for (size_t k = 0; k < count; ++k)
    {
        if (model.classes[k].rate == 0)
        {
            continue;
        }
        const std::string name = Indexed("blocking", k);
        judge->GetMeters(k).loss = addBlocking(name, blocking[k]);
        if (!prediction.exact.empty() && !prediction.fixedPoint.empty())
        {
            card.AddAlternative(Indexed("fixedPoint", k),
                                name,
                                Claim::Approximation(prediction.fixedPoint[k]));
        }
        if (!prediction.bound.empty())
        {
            card.AddAlternative(Indexed("productBound", k),
                                name,
                                Claim::AtMost(prediction.bound[k]));
        }
        if (blocking[k] != 1)
        {
            judge->GetMeters(k).delay =
                &card.AddMean(Indexed("holding", k), "s", Claim::Exact(model.classes[k].service));
        }
    }
    for (size_t link = 0; link < carried.size(); ++link)
    {
        judge->m_occupancy[link] =
            &card.AddLevel(Indexed("busy", link), "circuits", prediction.Label(carried[link]));
    }
    if (!prediction.occupancy.empty())
    {
        card.AddTails("busy[0]", *judge->m_occupancy[0], prediction.occupancy[0]);
    }
    return judge;
}

} // namespace ns3::queueing::detail
