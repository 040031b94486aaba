// SPDX-License-Identifier: GPL-2.0-only

#include "loss-reference-helper.h"

#include "admission-judge.h"
#include "link-probe.h"
#include "poisson-traffic.h"

#include "ns3/queueing-input.h"
#include "ns3/simulator.h"

#include <unordered_map>

namespace ns3::queueing
{

namespace
{

/// Turns a LossNetwork's traces into records, and checks that each call lasts its holding time.
class CallProbe : public SimpleRefCount<CallProbe>
{
  public:
    explicit CallProbe(std::shared_ptr<detail::Judge> judge)
        : m_judge(std::move(judge))
    {
    }

    void OnAdmit(Ptr<const Packet> request, uint32_t classIndex, Time holding)
    {
        const detail::PacketRecord call{request->GetUid(),
                                        classIndex,
                                        0,
                                        m_clock.GetNow(),
                                        m_clock.Convert(holding.GetTimeStep())};
        m_calls.emplace(call.id, std::pair(call, Simulator::Now() + holding));
        m_judge->Arrive(call);
    }

    void OnBlock(Ptr<const Packet> request, uint32_t classIndex)
    {
        const detail::PacketRecord call{request->GetUid(), classIndex, 0, m_clock.GetNow(), 0};
        m_judge->Arrive(call);
        m_judge->Lose(call, call.arrival);
    }

    void OnRelease(Ptr<const Packet> request, uint32_t /* classIndex */)
    {
        // Copies of one packet share its id.
        for (auto [entry, end] = m_calls.equal_range(request->GetUid()); entry != end; ++entry)
        {
            if (entry->second.second == Simulator::Now())
            {
                m_judge->Depart(entry->second.first, m_clock.GetNow());
                m_calls.erase(entry);
                return;
            }
        }
        m_judge->GetReplayLog().Mismatch("call " + std::to_string(request->GetUid()) +
                                         " ended at " + detail::FormatNumber(m_clock.GetNow()) +
                                         ", when it was not due to");
    }

  private:
    std::shared_ptr<detail::Judge> m_judge;
    detail::SecondsClock m_clock;
    std::unordered_multimap<uint64_t, std::pair<detail::PacketRecord, Time>> m_calls;
};

} // namespace

struct LossReferenceHelper::Parts
{
    detail::PoissonTraffic traffic;
    Ptr<ResourcePool> pool;
    std::shared_ptr<detail::Judge> judge;
};

LossReferenceHelper::LossReferenceHelper(Ptr<LossNetwork> network,
                                         const ApplicationContainer& sources)
{
    detail::Require(static_cast<bool>(network), "the network", "null", "a LossNetwork");
    detail::PoissonTraffic traffic(sources);
    detail::AdmissionModel model(*network->GetPool());
    const std::vector<double> rates = traffic.GetRatesByClass(model.classes.size());
    for (uint32_t k = 0; k < rates.size(); ++k)
    {
        const LawDescription holding =
            detail::DescribeTimes(network->GetHolding(k), "a holding time");
        model.classes[k].rate = rates[k];
        model.classes[k].service = holding.mean;
        model.exponential = model.exponential && holding.exponential;
        model.heavyTailed = model.heavyTailed || !std::isfinite(holding.variance);
    }

    const auto judge = detail::AdmissionJudge::ForLossNetwork(model);
    const auto probe = Create<CallProbe>(judge);
    network->TraceConnectWithoutContext("Admit", MakeCallback(&CallProbe::OnAdmit, probe));
    network->TraceConnectWithoutContext("Block", MakeCallback(&CallProbe::OnBlock, probe));
    network->TraceConnectWithoutContext("Release", MakeCallback(&CallProbe::OnRelease, probe));
    traffic.Audit(*judge);
    SetJudge(judge, Time(0));
    m_parts = std::make_unique<Parts>(Parts{std::move(traffic), network->GetPool(), judge});
}

LossReferenceHelper::~LossReferenceHelper() = default;

void
LossReferenceHelper::Audit()
{
    const auto& [traffic, pool, judge] = *m_parts;
    traffic.Audit(*judge);
    uint64_t held = 0;
    for (uint32_t k = 0; k < pool->GetClassCount(); ++k)
    {
        held += pool->GetHeld(k);
    }
    CheckConservation(held);
}

} // namespace ns3::queueing
