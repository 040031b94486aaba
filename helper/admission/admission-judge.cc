// SPDX-License-Identifier: GPL-2.0-only

#include "admission-judge.h"

#include "ns3/queueing-traffic.h"

#include <numeric>
#include <utility>

namespace ns3::queueing::detail
{

AdmissionJudge::AdmissionJudge(const std::string& name, const AdmissionModel& model)
    : Judge(name, model.classes.size(), model.GetTimeUnit()),
      m_model(model),
      m_queues(model.classes.size()),
      m_occupancy(model.capacities.size()),
      m_held(model.classes.size()),
      m_used(model.capacities.size()),
      m_lastOut(model.classes.size())
{
    GetMeters().countsFates = true;
    GetBacklog().AddRoom(std::accumulate(model.capacities.begin(), model.capacities.end(), 0.0));
    for (const auto& each : model.classes)
    {
        GetScorecard().BreakAssumption(FindCoarseClock("a service", each.service));
    }
}

bool
AdmissionJudge::CheckRule()
{
    if (m_model.rule == AdmissionModel::Rule::UNKNOWN)
    {
        GetScorecard().BreakAssumption("there is no theory for the admission rule " +
                                       m_model.ruleName);
        return false;
    }
    if (m_model.rule != AdmissionModel::Rule::NONE && !m_model.exponential)
    {
        GetScorecard().BreakAssumption("the theory of " + m_model.ruleName +
                                       " needs exponential times");
        return false;
    }
    return true;
}

void
AdmissionJudge::Advance(double /* time */)
{
    Settle();
}

void
AdmissionJudge::OnArrival(const PacketRecord& packet)
{
    Settle();
    m_pending = packet;
}

void
AdmissionJudge::Settle()
{
    if (!m_pending)
    {
        return;
    }
    const PacketRecord packet = *m_pending;
    m_pending.reset();
    if (!m_model.Admits(packet.source, m_held[packet.source], m_used))
    {
        GetReplayLog().Mismatch(packet, "was admitted, but there was no room for it");
    }

    Hold(packet.source, packet.arrival, 1);
}

void
AdmissionJudge::OnLoss(const PacketRecord& packet, double time)
{
    if (!m_pending || m_pending->id != packet.id || m_pending->source != packet.source)
    {
        Settle();
        GetReplayLog().Mismatch(packet, "was lost after it had been admitted");
        Hold(packet.source, time, -1);
        return;
    }
    m_pending.reset();
    // A file cannot say whether a departure at the same instant came first.
    if (m_model.rule != AdmissionModel::Rule::UNKNOWN && time != m_lastDeparture &&
        m_model.Admits(packet.source, m_held[packet.source], m_used))
    {
        GetReplayLog().Mismatch(packet, "was lost, but there was room for it");
    }
}

void
AdmissionJudge::OnDeparture(const PacketRecord& packet, double time)
{
    Settle();
    if (m_inOrder && packet.arrival < std::exchange(m_lastOut.at(packet.source), packet.arrival))
    {
        GetReplayLog().Mismatch(packet, "left after a later packet for the same output");
    }
    m_lastDeparture = time;
    Hold(packet.source, time, -1);
}

void
AdmissionJudge::Hold(uint32_t classIndex, double time, int change)
{
    m_held.at(classIndex) += change;
    if (Level* held = m_queues[classIndex])
    {
        held->Change(time, change);
    }
    for (const auto& [resource, units] : m_model.classes[classIndex].demands)
    {
        m_used[resource] += int64_t{units} * change;
        if (Level* occupancy = m_occupancy[resource])
        {
            occupancy->Change(time, int64_t{units} * change);
        }
    }
}

} // namespace ns3::queueing::detail
