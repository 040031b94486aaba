// SPDX-License-Identifier: GPL-2.0-only

#include "jsq-helper.h"

#include "poisson-traffic.h"

#include "ns3/continuous-law.h"
#include "ns3/object-factory.h"
#include "ns3/pointer.h"
#include "ns3/queueing-attributes.h"
#include "ns3/queueing-input.h"
#include "ns3/simulator.h"

#include <set>

namespace ns3::queueing
{

namespace
{

void
ReportLeaving(Ptr<Dispatcher> dispatcher, uint32_t queue, const Customer& /* customer */)
{
    dispatcher->NotifyLeft(queue);
}

} // namespace

Ptr<Dispatcher>
JsqHelper::Install(uint32_t queues, const std::string& service) const
{
    detail::Require(queues >= 1 && queues <= 100'000,
                    "the number of stations",
                    queues,
                    "from 1 to 100,000");
    std::vector<Ptr<ServiceStation>> stations(queues);
    for (auto& station : stations)
    {
        station = CreateObjectWithAttributes<ServiceStation>(
            "ServiceTime",
            PointerValue(MakeRandomVariable(service, "the service time")));
    }
    return Install(stations);
}

Ptr<Dispatcher>
JsqHelper::Install(const std::vector<Ptr<ServiceStation>>& stations) const
{
    detail::Require(!stations.empty(), "the number of stations", 0, "at least 1");
    std::set<Ptr<ServiceStation>> seen;
    for (const auto& station : stations)
    {
        detail::Require(station && station->GetHeld() == 0 && seen.insert(station).second,
                        "a station",
                        "null, in use or given twice",
                        "an empty station");
    }
    const auto dispatcher = CreateObject<Dispatcher>();
    if (m_router.IsTypeIdSet())
    {
        dispatcher->SetAttribute("Router", PointerValue(m_router.Create<QueueRouter>()));
    }
    // The dispatcher and its stations hold each other.
    Simulator::ScheduleDestroy(&Object::Dispose, Ptr<Object>(dispatcher));
    for (const auto& station : stations)
    {
        const uint32_t queue = dispatcher->AddQueue(station, [station](const Ptr<Packet>& packet) {
            return station->Accept(packet);
        });
        detail::ConnectTrace(station,
                             "Departure",
                             MakeBoundCallback(&ReportLeaving, dispatcher, queue));
    }
    return dispatcher;
}

ApplicationContainer
JsqHelper::InstallSources(Ptr<Node> node, Ptr<Dispatcher> dispatcher, double rate)
{
    ApplicationContainer source(detail::InstallPoissonSource(node, rate));
    Connect(source, dispatcher);
    return source;
}

void
JsqHelper::Connect(const ApplicationContainer& sources, Ptr<Dispatcher> dispatcher)
{
    detail::Require(static_cast<bool>(dispatcher), "the dispatcher", "null", "a Dispatcher");
    for (const auto& source : detail::ToContinuousSources(sources))
    {
        source->SetSink([dispatcher](const Ptr<Packet>& packet) { dispatcher->Send(packet); });
    }
}

int64_t
JsqHelper::AssignStreams(Ptr<Dispatcher> dispatcher, int64_t stream)
{
    int64_t used = dispatcher->GetRouter()->AssignStreams(stream);
    for (uint32_t queue = 0; queue < dispatcher->GetQueueCount(); ++queue)
    {
        if (const auto station = DynamicCast<ServiceStation>(dispatcher->GetQueue(queue)))
        {
            used += station->AssignStreams(stream + used);
        }
    }
    return used;
}

} // namespace ns3::queueing
