// SPDX-License-Identifier: GPL-2.0-only

#include "kleinrock-helper.h"

#include "link-probe.h"
#include "poisson-traffic.h"

#include "ns3/queue.h"
#include "ns3/queueing-input.h"
#include "ns3/uinteger.h"

#include <limits>
#include <map>

namespace ns3::queueing
{

KleinrockHelper::KleinrockHelper(const PointToPointHelper& links)
    : m_links(links)
{
    m_links.SetQueue("ns3::DropTailQueue<Packet>",
                     "MaxSize",
                     QueueSizeValue(QueueSize(PACKETS, std::numeric_limits<uint32_t>::max())));
}

Ptr<CircuitNetwork>
KleinrockHelper::Install(const NodeContainer& nodes,
                         const std::vector<std::vector<uint32_t>>& routes)
{
    for (const auto& route : routes)
    {
        detail::Require(route.size() >= 2,
                        "the number of nodes in a route",
                        route.size(),
                        "at least 2");
        for (size_t i = 0; i < route.size(); ++i)
        {
            detail::Require(route[i] < nodes.GetN(),
                            "a node of a route",
                            route[i],
                            "below the number of nodes");
            detail::Require(i == 0 || route[i] != route[i - 1],
                            "a node of a route",
                            route[i],
                            "other than the one before it");
        }
    }
    const auto network = CreateObject<CircuitNetwork>();
    std::map<std::pair<uint32_t, uint32_t>, Ptr<NetDevice>> senders;
    for (const auto& route : routes)
    {
        NetDeviceContainer path;
        for (size_t i = 1; i < route.size(); ++i)
        {
            Ptr<NetDevice>& sender = senders[{route[i - 1], route[i]}];
            if (!sender)
            {
                sender = m_links.Install(nodes.Get(route[i - 1]), nodes.Get(route[i])).Get(0);
            }
            path.Add(sender);
        }
        network->AddCircuit(path);
    }
    return network;
}

ApplicationContainer
KleinrockHelper::InstallSources(Ptr<CircuitNetwork> network, const std::vector<double>& loads)
{
    detail::Require(static_cast<bool>(network), "the network", "null", "a CircuitNetwork");
    detail::Require(loads.size() == network->GetCircuitCount(),
                    "the number of loads",
                    loads.size(),
                    "that of the circuits, " + std::to_string(network->GetCircuitCount()));
    ApplicationContainer sources;
    for (uint32_t circuit = 0; circuit < loads.size(); ++circuit)
    {
        const auto source =
            detail::InstallFrameSource(detail::LinkFacts(network->GetPath(circuit).Get(0)),
                                       loads[circuit]);
        source->SetAttribute("Class", UintegerValue(circuit));
        sources.Add(source);
    }
    Connect(sources, network);
    return sources;
}

void
KleinrockHelper::Connect(const ApplicationContainer& sources, Ptr<CircuitNetwork> network)
{
    detail::Require(static_cast<bool>(network), "the network", "null", "a CircuitNetwork");
    for (const auto& source : detail::ToContinuousSources(sources))
    {
        source->SetSink([network, circuit = source->GetClass()](const Ptr<Packet>& packet) {
            network->Send(packet, circuit);
        });
    }
}

int64_t
KleinrockHelper::AssignStreams(Ptr<CircuitNetwork> network, int64_t stream)
{
    return network->AssignStreams(stream);
}

} // namespace ns3::queueing
