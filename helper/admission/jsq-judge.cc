// SPDX-License-Identifier: GPL-2.0-only

#include "jsq-judge.h"

#include "ns3/queueing-domain.h"
#include "ns3/queueing-input.h"
#include "ns3/queueing-traffic.h"
#include "ns3/shortest-queue-theory.h"

#include <cmath>

namespace ns3::queueing::detail
{

namespace
{

using Router = JsqModel::Router;

constexpr uint32_t MAX_SHARES = 4;
/// Nearer to 1 the law of the total is long, and no run could measure its tail.
constexpr double MAX_LOAD_FOR_TAILS = 0.9999;

} // namespace

JsqJudge::JsqJudge(const JsqModel& model)
    : Judge("jsq", 1, model.service / model.queues),
      m_model(model),
      m_lengths(model.queues),
      m_queuesOfLength{model.queues}
{
    Scorecard& card = GetScorecard();
    card.BreakAssumption(FindCoarseClock("a service", model.service));
    GetBacklog().AddRoom(model.room);
    const bool random = model.router == Router::SAMPLED && model.choices == 1;
    if (model.router == Router::UNKNOWN)
    {
        card.BreakAssumption("there is no theory for this router");
    }
    if (!std::isfinite(model.serviceVariance))
    {
        card.BreakAssumption("the service time has an infinite variance");
    }
    if (!model.exponential && !random)
    {
        card.BreakAssumption("the service times are not exponential");
    }
    if (!model.problem.empty() || model.GetLoad() < 1e-12)
    {
        card.BreakAssumption(model.problem.empty() ? "the sources have no known rate above 0"
                                                   : model.problem);
        AddTotals(Claim::None());
        return;
    }
    if (theory::detail::IsOverload(model.GetLoad()))
    {
        card.SetUnstable("the load of a server is " + FormatNumber(model.GetLoad()));
        AddTotals(Claim::None());
        return;
    }

    if (model.router == Router::SHORTEST && model.queues == 2)
    {
        AddShortestOfTwo();
    }
    else
    {
        AddOthers();
    }
    if (model.router != Router::CYCLIC && model.queues > 1)
    {
        for (uint32_t queue = 0; queue < std::min(model.queues - 1, MAX_SHARES); ++queue)
        {
            const Claim share = Claim::Exact(1.0 / model.queues).WithScale(0.25);
            m_shares.push_back(&card.AddLiveMean(Indexed("share", queue), "fraction", share));
        }
    }
}

void
JsqJudge::AddTotals(const Claim& customers)
{
    Scorecard& card = GetScorecard();
    Claim delay = customers;
    if (delay.value)
    {
        *delay.value /= m_model.rate;
    }
    GetMeters().queue = &card.AddLevel("customers", "packets", customers);
    GetMeters().delay = &card.AddMean("delay", "s", delay);
    GetMeters().throughput =
        &card.AddRate("throughput",
                      "packets/s",
                      customers.value ? Claim::Exact(m_model.rate) : Claim::None());
}

void
JsqJudge::AddShortestOfTwo()
{
    Scorecard& card = GetScorecard();
    const theory::ShortestQueue queues(m_model.GetLoad());
    AddTotals(Claim::Exact(queues.GetMeanCustomers()));
    if (m_model.GetLoad() <= MAX_LOAD_FOR_TAILS)
    {
        const std::string prefix = "customers>";
        card.AddTails("customers", *GetMeters().queue, queues.GetCustomers());
        for (const Metric& metric : card.GetTheory().metrics)
        {
            if (metric.name.rfind(prefix, 0) == 0)
            {
                const std::string mark = metric.name.substr(prefix.size());
                card.AddAlternative(
                    "kingman>" + mark,
                    metric.name,
                    Claim::Asymptotic(queues.GetTailAsymptote(std::stoul(mark))).WithScale(0.5));
            }
        }
    }

    // Poisson arrivals see time averages, so these are sampled at arrivals.
    m_difference =
        &card.AddLiveMean("difference", "packets", Claim::Exact(queues.GetMeanDifference()));
    for (const auto& [first, second] : {std::pair{0, 0}, {0, 1}, {1, 0}, {1, 1}})
    {
        const double probability = queues.GetProbability(first, second);
        if (probability > 0.005)
        {
            const std::string name =
                "state[" + std::to_string(first) + "," + std::to_string(second) + "]";
            m_states.push_back(
                {first,
                 second,
                 &card.AddLiveMean(name, "fraction", Claim::Exact(probability).WithScale(0.5))});
        }
    }
}

void
JsqJudge::AddOthers()
{
    const double load = m_model.GetLoad();
    const uint32_t queues = m_model.queues;
    // Random routing leaves M/G/1 queues, by Pollaczek and Khinchine.
    const double variation = m_model.serviceVariance / (m_model.service * m_model.service);
    const double separate = queues * (load + load * load * (1 + variation) / (2 * (1 - load)));
    if (queues == 1 || (m_model.router == Router::SAMPLED && m_model.choices == 1))
    {
        AddTotals(Claim::Exact(separate));
    }
    else if (m_model.router == Router::SAMPLED)
    {
        AddTotals(
            Claim::Asymptotic(queues * theory::detail::SampledRoutingQueue(load, m_model.choices)));
    }
    else if (m_model.router == Router::CYCLIC)
    {
        AddTotals(Claim::Exact(queues * theory::detail::CyclicRoutingQueue(load, queues)));
    }
    else
    {
        // No router beats one common queue, and the shortest queue beats any other router.
        AddTotals(Claim::AtLeast(queues * theory::detail::CommonQueue(load, queues)));
        GetScorecard().AddAlternative(
            "customers.cyclic",
            "customers",
            Claim::AtMost(queues * theory::detail::CyclicRoutingQueue(load, queues)));
    }
}

void
JsqJudge::Join(const PacketRecord& packet)
{
    const uint32_t queue = packet.destination;
    if (m_model.router == Router::SHORTEST && m_lengths[queue] != static_cast<int64_t>(m_shortest))
    {
        GetReplayLog().Mismatch(packet,
                                "joined queue " + std::to_string(queue) + " of length " +
                                    std::to_string(m_lengths[queue]) + ", but another had length " +
                                    std::to_string(m_shortest));
    }
    if (m_model.router == Router::CYCLIC && queue != GetArrivals() % m_model.queues)
    {
        GetReplayLog().Mismatch(packet, "joined queue " + std::to_string(queue) + " out of turn");
    }
    if (m_difference)
    {
        m_difference->Add(std::abs(m_lengths[0] - m_lengths[1]));
    }
    for (const auto& [first, second, fraction] : m_states)
    {
        fraction->Add(m_lengths[0] == first && m_lengths[1] == second ? 1 : 0);
    }
    for (uint32_t other = 0; other < m_shares.size(); ++other)
    {
        m_shares[other]->Add(other == queue ? 1 : 0);
    }
    Resize(queue, 1);
}

void
JsqJudge::Leave(uint32_t queue)
{
    Resize(queue, -1);
}

void
JsqJudge::Resize(uint32_t queue, int change)
{
    --m_queuesOfLength[m_lengths[queue]];
    const size_t length = m_lengths[queue] += change;
    m_queuesOfLength.resize(std::max(m_queuesOfLength.size(), length + 1));
    ++m_queuesOfLength[length];
    if (length < m_shortest || m_queuesOfLength[m_shortest] == 0)
    {
        m_shortest = length;
    }
}

void
JsqJudge::OnLoss(const PacketRecord& packet, double /* time */)
{
    if (m_model.unlimited)
    {
        GetReplayLog().Mismatch(packet, "was lost, but the queues have no limit");
    }
}

} // namespace ns3::queueing::detail
