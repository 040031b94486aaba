// SPDX-License-Identifier: GPL-2.0-only

#include "circuit-probe.h"

#include "poisson-traffic.h"

#include "ns3/exponential-frame-variable.h"
#include "ns3/queue.h"
#include "ns3/queueing-clock.h"
#include "ns3/queueing-input.h"

#include <cmath>
#include <limits>
#include <map>

namespace ns3::queueing::detail
{

namespace
{

/// The one distribution of all the frames in the network.
FrameLaw
ReadCircuitFrames(const CircuitNetwork& network, const Traffic& traffic)
{
    auto law = FrameLaw::Read(traffic.GetFlows()[0]);
    for (const Flow& flow : traffic.GetFlows())
    {
        law = law.MixedWith(FrameLaw::Read(flow));
    }
    return network.GetRedraw() ? law.MixedWith(FrameLaw::Read(network.GetRedraw())) : law;
}

} // namespace

CircuitProbe::CircuitProbe(const Ptr<CircuitNetwork>& network, const ApplicationContainer& sources)
    : Probe(ReadPoissonTraffic(sources), Time(0)),
      m_network(network),
      m_judge(Adopt(MakeJudge()))
{
    m_takesAll = true;
    Listen(network, "Tx", &CircuitProbe::OnTx);
    Listen(network, "Rx", &CircuitProbe::OnRx);
    for (const LinkFacts& link : m_facts)
    {
        Listen(link.peer, "PhyRxDrop", &CircuitProbe::OnCorrupt);
        const LinkProbe::Listeners listeners{
            [this, speed = link.secondsAByte](const PacketRecord& frame, double) {
                OnLinkArrival(frame, speed);
            },
            [this](const PacketRecord& frame, double) { Lose(frame.id); },
            [this](const PacketRecord& frame, double time) { OnLinkDeparture(frame, time); }};
        m_hops.emplace_back(link, m_hops.size(), m_judge, m_links, listeners, false);
    }
}

std::unique_ptr<KleinrockJudge>
CircuitProbe::MakeJudge()
{
    using Shape = FrameLaw::Shape;
    const std::vector<double> rates = GetRatesByClass(m_traffic, m_network->GetCircuitCount());
    const FrameLaw frames = ReadCircuitFrames(*m_network, m_traffic);

    m_model.redrawn = static_cast<bool>(m_network->GetRedraw());
    m_model.shifted = frames.shape == Shape::SHIFTED;
    bool gaps = false;
    std::map<Ptr<NetDevice>, uint32_t> numbers;
    for (uint32_t circuit = 0; circuit < rates.size(); ++circuit)
    {
        m_model.flows.push_back({rates[circuit], {}});
        const NetDeviceContainer path = m_network->GetPath(circuit);
        for (uint32_t hop = 0; hop < path.GetN(); ++hop)
        {
            const auto [number, added] = numbers.emplace(path.Get(hop), m_facts.size());
            m_model.flows.back().path.push_back(number->second);
            if (added)
            {
                const LinkFacts& link = m_facts.emplace_back(path.Get(hop));
                m_model.links.push_back(
                    {frames.bytes * link.secondsAByte + link.gap, link.propagation});
                m_model.lossy = m_model.lossy || link.corrupts ||
                                link.device->GetQueue()->GetMaxSize().GetValue() <
                                    std::numeric_limits<uint32_t>::max();
                gaps = gaps || link.gap > 0;
            }
        }
    }

    auto judge = std::make_unique<KleinrockJudge>(m_model);
    if (frames.shape == Shape::OTHER || gaps)
    {
        judge->GetScorecard().BreakAssumption("the packet lengths are not exponential with one "
                                              "mean, or a link has a gap between frames");
    }
    else if (m_model.shifted)
    {
        judge->GetScorecard().AddNote(FrameLaw::SHIFTED_NOTE);
    }
    return judge;
}

void
CircuitProbe::ListSettings(Settings& settings) const
{
    Probe::ListSettings(settings);
    settings.Add(m_network, "the network");
    settings.Add(m_network->GetRedraw(), "the redrawn lengths");
    for (const LinkProbe& hop : m_hops)
    {
        hop.ListSettings(settings);
    }
}

std::optional<uint64_t>
CircuitProbe::CountHeld() const
{
    uint64_t held = CountOnWires();
    for (const LinkProbe& hop : m_hops)
    {
        held += hop.CountHeld();
    }
    return m_others == 0 ? std::optional(held) : std::nullopt;
}

uint64_t
CircuitProbe::CountOnWires() const
{
    const double now = GetNowInSeconds();
    uint64_t count = 0;
    for (const auto& [id, journey] : m_journeys)
    {
        count += journey.due ? 1 : 0;
        if (journey.due && now > *journey.due + GetTimeSlack(now))
        {
            m_judge.GetReplayLog().Mismatch(journey.packet,
                                            "vanished at the node where it was due at " +
                                                FormatNumber(*journey.due));
        }
    }
    return count;
}

Probe::Strangers
CircuitProbe::CountStrangers() const
{
    return {0, m_others, 1.0 * m_others, 0};
}

void
CircuitProbe::OnTx(Ptr<const Packet> packet, uint32_t circuit)
{
    const auto& path = m_model.flows.at(circuit).path;
    const PacketRecord record{packet->GetUid(), circuit, path.back(), GetNowInSeconds(), 0};
    if (!m_journeys.emplace(record.id, Journey{record, packet->GetSize(), 0, record.arrival})
             .second)
    {
        m_judge.GetReplayLog().Mismatch(record, "is in the network twice");
    }
    m_judge.Arrive(record);
}

void
CircuitProbe::OnRx(Ptr<const Packet> packet, uint32_t /* circuit */)
{
    const auto found = m_journeys.find(packet->GetUid());
    if (found == m_journeys.end())
    {
        m_judge.GetReplayLog().Mismatch("packet " + std::to_string(packet->GetUid()) +
                                        " was delivered, but was not on its way");
        return;
    }
    Land(found->second, std::nullopt);
    m_judge.Depart(found->second.packet, GetNowInSeconds());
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
        m_judge.Lose(found->second.packet, GetNowInSeconds());
        m_journeys.erase(found);
    }
}

void
CircuitProbe::OnLinkArrival(const PacketRecord& frame, double secondsAByte)
{
    const auto found = m_journeys.find(frame.id);
    if (found == m_journeys.end())
    {
        ++m_others;
        return;
    }
    Journey& journey = found->second;
    Land(journey, frame.source);
    if (!m_model.redrawn && std::llrint(frame.size / secondsAByte) !=
                                journey.bytes + ExponentialFrameVariable::HEADER_BYTES)
    {
        m_judge.GetReplayLog().Mismatch(journey.packet,
                                        "had another length at link " +
                                            std::to_string(frame.source));
    }
}

void
CircuitProbe::OnLinkDeparture(const PacketRecord& frame, double time)
{
    if (const auto found = m_journeys.find(frame.id); found != m_journeys.end())
    {
        m_judge.AddLinkDelay(frame.source, time - frame.arrival);
        ++found->second.hop;
        found->second.due = time + m_model.links[frame.source].propagation;
    }
}

void
CircuitProbe::Land(Journey& journey, std::optional<uint32_t> link)
{
    const auto& path = m_model.flows[journey.packet.source].path;
    const double now = GetNowInSeconds();
    if (link != (journey.hop < path.size() ? std::optional(path[journey.hop]) : std::nullopt))
    {
        m_judge.GetReplayLog().Mismatch(journey.packet, "left its path");
    }
    else if (!journey.due || std::abs(now - *journey.due) > GetTimeSlack(now))
    {
        m_judge.GetReplayLog().Mismatch(journey.packet,
                                        "reached a node at " + FormatNumber(now) +
                                            ", when it was not due");
    }
    journey.due.reset();
}

} // namespace ns3::queueing::detail
