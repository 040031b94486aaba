// SPDX-License-Identifier: GPL-2.0-only

#include "station-helper.h"

#include "ns3/continuous-law.h"
#include "ns3/continuous-source.h"
#include "ns3/node.h"
#include "ns3/pointer.h"
#include "ns3/queueing-attributes.h"
#include "ns3/queueing-input.h"
#include "ns3/uinteger.h"

namespace ns3::queueing
{

namespace
{

uint64_t
GetSourceToken(const Ptr<ContinuousSource>& source)
{
    return reinterpret_cast<uintptr_t>(PeekPointer(source));
}

void
ReturnToPopulation(Ptr<ContinuousSource> source, const Customer& customer)
{
    if (customer.token == GetSourceToken(source))
    {
        source->NotifyDone();
    }
}

} // namespace

StationHelper::StationHelper()
    : FrameDeviceHelper(StationNetDevice::GetTypeId(), StationChannel::GetTypeId())
{
    m_station.SetTypeId(ServiceStation::GetTypeId());
    SetQueue("ns3::queueing::StationQueue");
}

void
StationHelper::SetServiceTime(const std::string& law)
{
    MakeRandomVariable(law, "the service time");
    m_serviceTime = law;
}

void
StationHelper::SetVacation(const std::string& law)
{
    MakeRandomVariable(law, "the vacation");
    m_vacation = law;
}

void
StationHelper::SetStationAttribute(const std::string& name, const AttributeValue& value)
{
    if (name == "Buffer")
    {
        const auto checked = detail::CheckAttribute(m_station.GetTypeId(), name, value, name);
        SetBuffer(DynamicCast<UintegerValue>(checked)->Get());
        return;
    }
    detail::SetAttributes(m_station, name, value);
}

Ptr<ServiceStation>
StationHelper::CreateUnlimited() const
{
    const auto station = m_station.Create<ServiceStation>();
    if (m_discipline.IsTypeIdSet())
    {
        station->SetAttribute("Discipline", PointerValue(m_discipline.Create<ServiceDiscipline>()));
    }
    for (const auto& [name, law] :
         {std::pair("ServiceTime", m_serviceTime), std::pair("Vacation", m_vacation)})
    {
        if (!law.empty())
        {
            station->SetAttribute(name, PointerValue(MakeRandomVariable(law)));
        }
    }
    // A discipline that cannot run on these servers says so now, not at the first packet.
    station->GetDiscipline()->SetServers(station->GetServers());
    return station;
}

Ptr<ServiceStation>
StationHelper::Create() const
{
    const auto station = CreateUnlimited();
    if (m_buffer)
    {
        station->SetAttribute("Buffer", UintegerValue(*m_buffer));
    }
    return station;
}

NetDeviceContainer
StationHelper::Install(const NodeContainer& nodes)
{
    detail::Require(nodes.GetN() >= 2, "the number of nodes", nodes.GetN(), "at least 2");
    const auto channel = m_channel.Create<StationChannel>();
    NetDeviceContainer devices;
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        SetDeviceAttribute("Station", PointerValue(CreateUnlimited()));
        devices.Add(InstallDevice(nodes.Get(i), channel));
    }
    SetDeviceAttribute("Station", PointerValue());
    return devices;
}

void
StationHelper::Connect(const ApplicationContainer& sources, Ptr<ServiceStation> station)
{
    detail::Require(static_cast<bool>(station), "the station", "null", "a station");
    for (uint32_t i = 0; i < sources.GetN(); ++i)
    {
        const auto source = DynamicCast<ContinuousSource>(sources.Get(i));
        detail::Require(static_cast<bool>(source),
                        "a source",
                        sources.Get(i)->GetInstanceTypeId().GetName(),
                        "a ContinuousSource");
        source->SetSink(
            [station, owner = PeekPointer(source), token = GetSourceToken(source)](
                const Ptr<Packet>& packet) { station->Accept(packet, owner->GetClass(), token); });
        if (source->GetPopulation() > 0)
        {
            detail::ConnectTrace(station,
                                 "Departure",
                                 MakeBoundCallback(&ReturnToPopulation, source));
            detail::ConnectTrace(station, "Drop", MakeBoundCallback(&ReturnToPopulation, source));
        }
    }
}

} // namespace ns3::queueing
