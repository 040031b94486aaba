// SPDX-License-Identifier: GPL-2.0-only

#include "kleinrock-reference-helper.h"

#include "circuit-probe.h"
#include "poisson-traffic.h"

#include "ns3/queue.h"
#include "ns3/queueing-input.h"

#include <limits>
#include <map>

namespace ns3::queueing
{

struct KleinrockReferenceHelper::Parts
{
    detail::PoissonTraffic traffic;
    Ptr<detail::CircuitProbe> probe;
    std::vector<detail::LinkFacts> links;
    std::vector<Ptr<detail::LinkProbe>> watches;
    std::shared_ptr<detail::Judge> judge;
};

namespace
{

/// The one law of all the frames in the network.
detail::FrameLaw
ReadCircuitFrames(const CircuitNetwork& network, const detail::PoissonTraffic& traffic)
{
    auto law = detail::FrameLaw::Read(traffic.GetSources()[0]->GetPacketSize());
    for (const auto& source : traffic.GetSources())
    {
        law = law.MixedWith(detail::FrameLaw::Read(source->GetPacketSize()));
    }
    return network.GetRedraw() ? law.MixedWith(detail::FrameLaw::Read(network.GetRedraw())) : law;
}

} // namespace

KleinrockReferenceHelper::KleinrockReferenceHelper(Ptr<CircuitNetwork> network,
                                                   const ApplicationContainer& sources)
{
    using Shape = detail::FrameLaw::Shape;
    detail::Require(static_cast<bool>(network), "the network", "null", "a CircuitNetwork");
    detail::PoissonTraffic traffic(sources);
    const std::vector<double> rates = traffic.GetRatesByClass(network->GetCircuitCount());
    const detail::FrameLaw frames = ReadCircuitFrames(*network, traffic);

    detail::KleinrockModel model;
    model.redrawn = static_cast<bool>(network->GetRedraw());
    model.shifted = frames.shape == Shape::SHIFTED;
    bool gaps = false;
    std::vector<detail::LinkFacts> links;
    std::map<Ptr<NetDevice>, uint32_t> numbers;
    for (uint32_t circuit = 0; circuit < rates.size(); ++circuit)
    {
        model.flows.push_back({rates[circuit], {}});
        const NetDeviceContainer path = network->GetPath(circuit);
        for (uint32_t hop = 0; hop < path.GetN(); ++hop)
        {
            const auto [number, added] = numbers.emplace(path.Get(hop), links.size());
            model.flows.back().path.push_back(number->second);
            if (added)
            {
                const detail::LinkFacts& link = links.emplace_back(path.Get(hop));
                model.links.push_back(
                    {frames.bytes * link.secondsAByte + link.gap, link.propagation});
                model.lossy = model.lossy || link.corrupts ||
                              link.device->GetQueue()->GetMaxSize().GetValue() <
                                  std::numeric_limits<uint32_t>::max();
                gaps = gaps || link.gap > 0;
            }
        }
    }

    const auto judge = std::make_shared<detail::KleinrockJudge>(model);
    if (frames.shape == Shape::OTHER || gaps)
    {
        judge->GetScorecard().BreakAssumption("the packet lengths are not exponential with one "
                                              "mean, or a link has a gap between frames");
    }
    else if (model.shifted)
    {
        judge->GetScorecard().AddNote(detail::FrameLaw::SHIFTED_NOTE);
    }
    const auto probe = Create<detail::CircuitProbe>(judge, model);
    auto watches = probe->Connect(*network, links);
    traffic.Audit(*judge);
    SetJudge(judge, Time(0));
    m_parts = std::make_unique<Parts>(
        Parts{std::move(traffic), probe, std::move(links), std::move(watches), judge});
}

KleinrockReferenceHelper::~KleinrockReferenceHelper() = default;

void
KleinrockReferenceHelper::Audit()
{
    const auto& [traffic, probe, links, watches, judge] = *m_parts;
    traffic.Audit(*judge);
    uint64_t held = probe->CountOnWires();
    for (size_t link = 0; link < links.size(); ++link)
    {
        held += watches[link]->CountHeld();
    }
    if (!probe->HasSeenOthers())
    {
        CheckConservation(held);
    }
}

} // namespace ns3::queueing
