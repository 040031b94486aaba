// SPDX-License-Identifier: GPL-2.0-only

#include "jsq-reference-helper.h"

#include "jsq-judge.h"
#include "link-probe.h"
#include "poisson-traffic.h"

#include "ns3/ordered-disciplines.h"
#include "ns3/queueing-input.h"
#include "ns3/service-station.h"

#include <algorithm>

namespace ns3::queueing
{

namespace
{

/// Turns the traces of one of the parallel stations into records.
class ParallelProbe : public SimpleRefCount<ParallelProbe>
{
  public:
    ParallelProbe(std::shared_ptr<detail::JsqJudge> judge, uint32_t queue)
        : m_judge(std::move(judge)),
          m_queue(queue)
    {
    }

    void OnArrival(const Customer& customer)
    {
        const detail::PacketRecord packet = ToRecord(customer);
        m_judge->Join(packet);
        m_judge->Arrive(packet);
    }

    void OnDeparture(const Customer& customer)
    {
        m_judge->Leave(m_queue);
        m_judge->Depart(ToRecord(customer), m_clock.GetNow());
    }

    void OnDrop(const Customer& customer)
    {
        m_judge->Leave(m_queue);
        m_judge->Lose(ToRecord(customer), m_clock.GetNow());
    }

  private:
    detail::PacketRecord ToRecord(const Customer& customer) const
    {
        return {customer.packet->GetUid(),
                0,
                m_queue,
                m_clock.Convert(customer.arrival.GetTimeStep()),
                m_clock.Convert(customer.work.GetTimeStep())};
    }

    std::shared_ptr<detail::JsqJudge> m_judge;
    uint32_t m_queue;
    detail::SecondsClock m_clock;
};

void
ReadRouter(const Ptr<QueueRouter>& router, detail::JsqModel& model)
{
    using Router = detail::JsqModel::Router;
    if (DynamicCast<ShortestQueueRouter>(router))
    {
        model.router = Router::SHORTEST;
    }
    else if (DynamicCast<CyclicQueueRouter>(router))
    {
        model.router = Router::CYCLIC;
    }
    else if (const auto sampled = DynamicCast<SampledQueueRouter>(router))
    {
        model.router = Router::SAMPLED;
        model.choices = sampled->GetChoices();
    }
}

void
ReadStations(const std::vector<Ptr<ServiceStation>>& stations, detail::JsqModel& model)
{
    model.queues = stations.size();
    for (const auto& station : stations)
    {
        const auto& speeds = station->GetSpeeds();
        if (station->GetServers() != 1 || station->GetVacation() ||
            !DynamicCast<FcfsDiscipline>(station->GetDiscipline()) ||
            DynamicCast<RoundRobinDiscipline>(station->GetDiscipline()) ||
            std::any_of(speeds.begin(), speeds.end(), [](double speed) { return speed != 1; }))
        {
            model.problem = "a station is not one first-come-first-served server at a fixed speed";
        }
        if (station->GetBuffer() != ServiceStation::UNLIMITED)
        {
            model.problem = "a station has finite room";
            model.unlimited = false;
        }
        const auto law =
            station->GetServiceTime(0) ? DescribeLaw(station->GetServiceTime(0)) : std::nullopt;
        if (!law || !(law->mean > 0 && std::isfinite(law->mean)))
        {
            model.problem = "a station has no ServiceTime of a known, finite mean";
            continue;
        }
        if (station != stations[0] &&
            (law->mean != model.service || law->variance != model.serviceVariance))
        {
            model.problem = "the stations' service times differ";
        }
        model.service = law->mean;
        model.serviceVariance = law->variance;
        model.exponential = model.exponential && law->exponential;
    }
}

} // namespace

struct JsqReferenceHelper::Parts
{
    detail::PoissonTraffic traffic;
    std::vector<Ptr<ServiceStation>> stations;
    std::shared_ptr<detail::Judge> judge;
};

JsqReferenceHelper::JsqReferenceHelper(Ptr<Dispatcher> dispatcher,
                                       const ApplicationContainer& sources)
{
    detail::Require(dispatcher && dispatcher->GetQueueCount() > 0,
                    "the dispatcher",
                    "null or without queues",
                    "what JsqHelper::Install returned");
    std::vector<Ptr<ServiceStation>> stations;
    for (uint32_t queue = 0; queue < dispatcher->GetQueueCount(); ++queue)
    {
        stations.push_back(DynamicCast<ServiceStation>(dispatcher->GetQueue(queue)));
        detail::Require(static_cast<bool>(stations.back()),
                        "queue " + std::to_string(queue),
                        "of another type",
                        "a ServiceStation");
    }
    detail::PoissonTraffic traffic(sources);
    detail::JsqModel model;
    ReadRouter(dispatcher->GetRouter(), model);
    ReadStations(stations, model);
    for (const auto& source : traffic.GetSources())
    {
        model.rate += detail::PoissonTraffic::GetRate(*source);
    }

    const auto judge = std::make_shared<detail::JsqJudge>(model);
    for (uint32_t queue = 0; queue < stations.size(); ++queue)
    {
        const auto probe = Create<ParallelProbe>(judge, queue);
        stations[queue]->TraceConnectWithoutContext("Arrival",
                                                    MakeCallback(&ParallelProbe::OnArrival, probe));
        stations[queue]->TraceConnectWithoutContext(
            "Departure",
            MakeCallback(&ParallelProbe::OnDeparture, probe));
        stations[queue]->TraceConnectWithoutContext("Drop",
                                                    MakeCallback(&ParallelProbe::OnDrop, probe));
    }
    traffic.Audit(*judge);
    SetJudge(judge, Time(0));
    m_parts = std::make_unique<Parts>(Parts{std::move(traffic), std::move(stations), judge});
}

JsqReferenceHelper::~JsqReferenceHelper() = default;

void
JsqReferenceHelper::Audit()
{
    const auto& [traffic, stations, judge] = *m_parts;
    traffic.Audit(*judge);
    uint64_t held = 0;
    for (const auto& station : stations)
    {
        held += station->GetHeld();
    }
    CheckConservation(held);
}

} // namespace ns3::queueing
