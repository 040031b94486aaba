// SPDX-License-Identifier: GPL-2.0-only

#include "station-reference-helper.h"

#include "station-probe.h"
#include "station-reader.h"

#include "ns3/node.h"
#include "ns3/point-to-point-net-device.h"
#include "ns3/queueing-input.h"
#include "ns3/queueing-source-survey.h"
#include "ns3/station-net-device.h"

namespace ns3::queueing
{

struct StationReferenceHelper::Parts
{
    Ptr<ServiceStation> station;
    Ptr<NetDevice> device;
    std::vector<Ptr<Application>> sources;
    std::shared_ptr<detail::StationJudge> judge;
    Ptr<detail::StationProbe> probe;
};

StationReferenceHelper::StationReferenceHelper(Ptr<ServiceStation> station,
                                               const ApplicationContainer& sources)
{
    detail::Require(static_cast<bool>(station), "the station", "null", "a station");
    Attach(station, nullptr, sources);
}

StationReferenceHelper::StationReferenceHelper(const NetDeviceContainer& devices,
                                               const ApplicationContainer& sources)
{
    Ptr<NetDevice> device = devices.GetN() == 1 ? devices.Get(0) : nullptr;
    for (uint32_t i = 0; i < devices.GetN() && sources.GetN() > 0 && !device; ++i)
    {
        device = devices.Get(i)->GetNode() == sources.Get(0)->GetNode() ? devices.Get(i) : nullptr;
    }
    detail::Require(static_cast<bool>(device),
                    "devices",
                    "without a device on the first source's node",
                    "the sending device or its link");
    const auto ours = DynamicCast<StationNetDevice>(device);
    detail::Require(ours || DynamicCast<PointToPointNetDevice>(device),
                    "the device",
                    device->GetInstanceTypeId().GetName(),
                    "a StationNetDevice or a PointToPointNetDevice");
    Attach(ours ? ours->GetStation() : nullptr, device, sources);
}

StationReferenceHelper::~StationReferenceHelper() = default;

void
StationReferenceHelper::Attach(const Ptr<ServiceStation>& station,
                               const Ptr<NetDevice>& device,
                               const ApplicationContainer& sources)
{
    detail::Require(!station || station->GetHeld() == 0,
                    "the station",
                    "holding packets",
                    "empty when its reference is made");
    const detail::StationReader survey(station, device, sources);
    const auto judge =
        std::make_shared<detail::StationJudge>(survey.GetModel(),
                                               detail::StationPrediction(survey.GetModel()));
    const auto probe =
        Create<detail::StationProbe>(judge, PeekPointer(station), PeekPointer(device));
    probe->Connect(sources);
    probe->CheckPath(0);
    SetJudge(judge, Time(0));
    m_parts = std::make_unique<Parts>(
        Parts{station, device, {sources.Begin(), sources.End()}, judge, probe});
}

theory::Pmf
StationReferenceHelper::GetTransient(uint32_t start, const Time& time) const
{
    const auto& queue = m_parts->judge->GetPrediction().markov;
    detail::Require(queue.has_value(),
                    "the queue",
                    "unstable or not a birth-death process",
                    "stable, with Poisson arrivals and exponential service, for a transient");
    return queue->GetTransient(start, time.GetSeconds());
}

void
StationReferenceHelper::SetTraceResolution(double seconds)
{
    detail::Require(std::isfinite(seconds) && seconds > 0,
                    "the resolution",
                    seconds,
                    "finite and above 0");
    m_parts->judge->SetResolution(seconds);
}

void
StationReferenceHelper::Audit()
{
    const auto& [station, device, sources, judge, probe] = *m_parts;
    uint64_t sent = 0;
    bool counted = true;
    for (const auto& application : sources)
    {
        const auto source = DynamicCast<ContinuousSource>(application);
        sent += source ? source->GetSent() : 0;
        counted = counted && source;
    }
    probe->Settle();
    probe->CheckPath(counted ? sent : judge->GetArrivals());
    detail::CheckSourcesRan(sources, judge->GetScorecard());
    CheckConservation(probe->GetHeld());
}

} // namespace ns3::queueing
