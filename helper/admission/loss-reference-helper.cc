// SPDX-License-Identifier: GPL-2.0-only

#include "loss-reference-helper.h"

#include "admission-judge.h"
#include "poisson-traffic.h"

#include "ns3/queueing-clock.h"
#include "ns3/queueing-input.h"
#include "ns3/queueing-probe.h"
#include "ns3/simulator.h"

#include <unordered_map>

namespace ns3::queueing
{

namespace detail
{

namespace
{

/// Turns a LossNetwork's traces into a judge's events, and checks that each call lasts its holding
/// time.
class CallProbe : public Probe
{
  public:
    CallProbe(const Ptr<LossNetwork>& network, const ApplicationContainer& sources)
        : Probe(ReadPoissonTraffic(sources), Time(0)),
          m_network(network)
    {
        AdmissionModel model(*network->GetPool());
        const std::vector<double> rates = GetRatesByClass(m_traffic, model.classes.size());
        for (uint32_t k = 0; k < rates.size(); ++k)
        {
            const LawDescription holding = DescribeTimes(network->GetHolding(k), "a holding time");
            model.classes[k].rate = rates[k];
            model.classes[k].service = holding.mean;
            model.exponential = model.exponential && holding.exponential;
            model.heavyTailed = model.heavyTailed || !std::isfinite(holding.variance);
        }

        Adopt(AdmissionJudge::ForLossNetwork(model));
        m_takesAll = true;
        Listen(network, "Admit", &CallProbe::OnAdmit);
        Listen(network, "Block", &CallProbe::OnBlock);
        Listen(network, "Release", &CallProbe::OnRelease);
    }

  private:
    void ListSettings(Settings& settings) const override
    {
        Probe::ListSettings(settings);
        ListPool(m_network->GetPool(), settings);
        for (uint32_t k = 0; k < m_network->GetPool()->GetClassCount(); ++k)
        {
            settings.Add(m_network->GetHolding(k), "a holding time");
        }
    }

    std::optional<uint64_t> CountHeld() const override
    {
        uint64_t held = 0;
        for (uint32_t k = 0; k < m_network->GetPool()->GetClassCount(); ++k)
        {
            held += m_network->GetPool()->GetHeld(k);
        }
        return held;
    }

    void OnAdmit(Ptr<const Packet> request, uint32_t classIndex, Time holding)
    {
        const PacketRecord call{request->GetUid(),
                                classIndex,
                                0,
                                GetNowInSeconds(),
                                holding.GetTimeStep() / GetStepsPerSecond()};
        m_calls.emplace(call.id, std::pair(call, Simulator::Now() + holding));
        GetJudge().Arrive(call);
    }

    void OnBlock(Ptr<const Packet> request, uint32_t classIndex)
    {
        const PacketRecord call{request->GetUid(), classIndex, 0, GetNowInSeconds(), 0};
        GetJudge().Arrive(call);
        GetJudge().Lose(call, call.arrival);
    }

    void OnRelease(Ptr<const Packet> request, uint32_t /* classIndex */)
    {
        // Copies of one packet share its id.
        for (auto [entry, end] = m_calls.equal_range(request->GetUid()); entry != end; ++entry)
        {
            if (entry->second.second == Simulator::Now())
            {
                GetJudge().Depart(entry->second.first, GetNowInSeconds());
                m_calls.erase(entry);
                return;
            }
        }
        GetJudge().GetReplayLog().Mismatch("call " + std::to_string(request->GetUid()) +
                                           " ended at " + FormatNumber(GetNowInSeconds()) +
                                           ", when it was not due to");
    }

    Ptr<LossNetwork> m_network;
    std::unordered_multimap<uint64_t, std::pair<PacketRecord, Time>> m_calls;
};

} // namespace

} // namespace detail

LossReferenceHelper::LossReferenceHelper(Ptr<LossNetwork> network,
                                         const ApplicationContainer& sources)
{
    detail::Require(static_cast<bool>(network), "the network", "null", "a LossNetwork");
    Watch([=] { return std::make_unique<detail::CallProbe>(network, sources); });
}

} // namespace ns3::queueing
