// SPDX-License-Identifier: GPL-2.0-only

#include "circuit-probe.h"

#include "ns3/exponential-frame-variable.h"
#include "ns3/queueing-input.h"

#include <cmath>

namespace ns3::queueing::detail
{

CircuitProbe::CircuitProbe(std::shared_ptr<KleinrockJudge> judge, KleinrockModel model)
    : m_judge(std::move(judge)),
      m_model(std::move(model))
{
}

std::vector<Ptr<LinkProbe>>
CircuitProbe::Connect(CircuitNetwork& network, const std::vector<LinkFacts>& links)
{
    const Ptr<CircuitProbe> self(this);
    network.TraceConnectWithoutContext("Tx", MakeCallback(&CircuitProbe::OnTx, self));
    network.TraceConnectWithoutContext("Rx", MakeCallback(&CircuitProbe::OnRx, self));
    std::vector<Ptr<LinkProbe>> watches;
    for (const LinkFacts& link : links)
    {
        link.peer->TraceConnectWithoutContext("PhyRxDrop",
                                              MakeCallback(&CircuitProbe::OnCorrupt, self));
        const LinkProbe::Listeners listeners{
            [self, speed = link.secondsAByte](const PacketRecord& frame, double) {
                self->OnLinkArrival(frame, speed);
            },
            [self](const PacketRecord& frame, double) { self->Lose(frame.id); },
            [self](const PacketRecord& frame, double time) { self->OnLinkDeparture(frame, time); }};
        watches.push_back(LinkProbe::Connect(link, watches.size(), m_judge, listeners));
    }
    return watches;
}

uint64_t
CircuitProbe::CountOnWires() const
{
    const double now = m_clock.GetNow();
    uint64_t count = 0;
    for (const auto& [id, journey] : m_journeys)
    {
        count += journey.due ? 1 : 0;
        if (journey.due && now > *journey.due + m_clock.GetSlack(now))
        {
            m_judge->GetReplayLog().Mismatch(journey.packet,
                                             "vanished at the node where it was due at " +
                                                 FormatNumber(*journey.due));
        }
    }
    return count;
}

bool
CircuitProbe::HasSeenOthers() const
{
    return m_others;
}

void
CircuitProbe::OnTx(Ptr<const Packet> packet, uint32_t circuit)
{
    const auto& path = m_model.flows.at(circuit).path;
    const PacketRecord record{packet->GetUid(), circuit, path.back(), m_clock.GetNow(), 0};
    if (!m_journeys.emplace(record.id, Journey{record, packet->GetSize(), 0, record.arrival})
             .second)
    {
        m_judge->GetReplayLog().Mismatch(record, "is in the network twice");
    }
    m_judge->Arrive(record);
}

void
CircuitProbe::OnRx(Ptr<const Packet> packet, uint32_t /* circuit */)
{
    const auto found = m_journeys.find(packet->GetUid());
    if (found == m_journeys.end())
    {
        m_judge->GetReplayLog().Mismatch("packet " + std::to_string(packet->GetUid()) +
                                         " was delivered, but was not on its way");
        return;
    }
    Land(found->second, std::nullopt);
    m_judge->Depart(found->second.packet, m_clock.GetNow());
    m_journeys.erase(found);
}

void
CircuitProbe::OnCorrupt(Ptr<const Packet> frame)
{
    Lose(frame->GetUid());
}

void
CircuitProbe::Lose(uint64_t id)
{
    if (const auto found = m_journeys.find(id); found != m_journeys.end())
    {
        m_judge->Lose(found->second.packet, m_clock.GetNow());
        m_journeys.erase(found);
    }
}

void
CircuitProbe::OnLinkArrival(const PacketRecord& frame, double secondsAByte)
{
    const auto found = m_journeys.find(frame.id);
    if (found == m_journeys.end())
    {
        m_others = true;
        m_judge->GetScorecard().BreakAssumption(
            "a link carries packets besides those of the circuits");
        return;
    }
    Journey& journey = found->second;
    Land(journey, frame.source);
    if (!m_model.redrawn && std::llrint(frame.size / secondsAByte) !=
                                journey.bytes + ExponentialFrameVariable::HEADER_BYTES)
    {
        m_judge->GetReplayLog().Mismatch(journey.packet,
                                         "had another length at link " +
                                             std::to_string(frame.source));
    }
}

void
CircuitProbe::OnLinkDeparture(const PacketRecord& frame, double time)
{
    if (const auto found = m_journeys.find(frame.id); found != m_journeys.end())
    {
        m_judge->AddLinkDelay(frame.source, time - frame.arrival);
        ++found->second.hop;
        found->second.due = time + m_model.links[frame.source].propagation;
    }
}

void
CircuitProbe::Land(Journey& journey, std::optional<uint32_t> link)
{
    const auto& path = m_model.flows[journey.packet.source].path;
    const double now = m_clock.GetNow();
    if (link != (journey.hop < path.size() ? std::optional(path[journey.hop]) : std::nullopt))
    {
        m_judge->GetReplayLog().Mismatch(journey.packet, "left its path");
    }
    else if (!journey.due || std::abs(now - *journey.due) > m_clock.GetSlack(now))
    {
        m_judge->GetReplayLog().Mismatch(journey.packet,
                                         "reached a node at " + FormatNumber(now) +
                                             ", when it was not due");
    }
    journey.due.reset();
}

} // namespace ns3::queueing::detail
