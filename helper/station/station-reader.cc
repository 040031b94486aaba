// SPDX-License-Identifier: GPL-2.0-only

#include "station-reader.h"

#include "ns3/boolean.h"
#include "ns3/continuous-law.h"
#include "ns3/net-device-queue-interface.h"
#include "ns3/ordered-disciplines.h"
#include "ns3/pointer.h"
#include "ns3/queue.h"
#include "ns3/queueing-attributes.h"
#include "ns3/queueing-clock.h"
#include "ns3/queueing-input.h"
#include "ns3/sharing-disciplines.h"

#include <algorithm>

namespace ns3::queueing::detail
{

StationReader::StationReader(const Ptr<ServiceStation>& station,
                             const Ptr<NetDevice>& device,
                             const ApplicationContainer& sources)
    : m_station(station),
      m_device(device)
{
    m_model.stepsPerSecond = GetStepsPerSecond();
    if (station)
    {
        ReadStation();
    }
    else
    {
        m_rate = ReadAttribute<DataRateValue>(*device, "DataRate");
        m_interframeGap = ReadAttribute<TimeValue>(*device, "InterframeGap");
    }
    Require(m_rate.GetBitRate() > 0, "DataRate", 0, "above 0");
    Require(sources.GetN() > 0, "the number of sources", 0, "at least 1");
    std::for_each(sources.Begin(), sources.End(), [this](const auto& source) {
        ReadSource(source);
    });
    TypeId ipv4;
    if (!station && m_direct && TypeId::LookupByNameFailSafe("ns3::Ipv4", &ipv4) &&
        device->GetNode()->GetObject<Object>(ipv4))
    {
        m_model.notes.emplace_back("packets that go straight to this device are marked as IPv4, so "
                                   "IP at the far end may send them back; use UDP");
    }
    ReadBuffer();
    CheckScales();
}

const StationModel&
StationReader::GetModel() const
{
    return m_model;
}

void
StationReader::ReadStation()
{
    using Rule = StationModel::Rule;
    const auto discipline = m_station->GetDiscipline();
    m_model.rule = DynamicCast<RoundRobinDiscipline>(discipline)             ? Rule::ROUND_ROBIN
                   : DynamicCast<FcfsDiscipline>(discipline)                 ? Rule::FCFS
                   : DynamicCast<LcfsDiscipline>(discipline)                 ? Rule::LCFS
                   : DynamicCast<RandomOrderDiscipline>(discipline)          ? Rule::RANDOM
                   : DynamicCast<PriorityDiscipline>(discipline)             ? Rule::PRIORITY
                   : DynamicCast<ProcessorSharingDiscipline>(discipline)     ? Rule::SHARING
                   : DynamicCast<ForegroundBackgroundDiscipline>(discipline) ? Rule::FOREGROUND
                                                                             : Rule::UNKNOWN;
    if (m_model.rule == Rule::UNKNOWN)
    {
        m_model.notes.push_back("there is no theory of waiting under " +
                                discipline->GetInstanceTypeId().GetName());
    }
    else if (m_model.rule == Rule::ROUND_ROBIN)
    {
        m_model.quantum = ReadAttribute<TimeValue>(*discipline, "Quantum").GetTimeStep();
    }
    else if (m_model.rule == Rule::LCFS || m_model.rule == Rule::PRIORITY)
    {
        m_model.preemptive = ReadAttribute<BooleanValue>(*discipline, "Preemptive");
    }
    if (m_station->HasGate())
    {
        m_model.rule = Rule::UNKNOWN;
        m_model.problems.emplace_back("the station has a gate, which can block its customers");
    }

    m_rate = m_station->GetDataRate();
    m_model.servers = m_station->GetServers();
    if (m_model.servers == ServiceStation::UNLIMITED)
    {
        m_model.servers.reset();
    }
    auto& speeds = m_model.speeds = m_station->GetSpeeds();
    while (speeds.size() > 1 && speeds.back() == speeds[speeds.size() - 2])
    {
        speeds.pop_back();
    }
    if (const auto vacation = m_station->GetVacation())
    {
        m_model.takesVacations = true;
        m_model.vacation = ReadTime(vacation, "the vacation");
        Require(!m_model.vacation || m_model.vacation->mean > 0, "the mean vacation", 0, "above 0");
    }
}

void
StationReader::ReadBuffer()
{
    double room = m_station ? m_station->GetBuffer() : HUGE_VAL;
    if (m_device)
    {
        const QueueSize limit = ReadPointer<QueueBase>(*m_device, "TxQueue")->GetMaxSize();
        const bool inBytes = limit.GetUnit() == BYTES;
        room = std::floor(limit.GetValue() / (inBytes ? m_largestFrame : 1));
        // Flow control refuses packets as soon as one as large as the MTU would not fit.
        const bool early = inBytes && m_bySocket && m_device->GetObject<NetDeviceQueueInterface>();
        if (early)
        {
            const double spare = static_cast<double>(limit.GetValue()) - m_device->GetMtu();
            room = std::min(room, std::floor(spare / m_largestFrame) + 1);
        }
        const bool fixed = m_leastFrame == m_largestFrame && room >= 1 && !(early && m_direct);
        // A stock device takes the packet that it is sending out of its queue.
        room += m_station ? 0 : 1;
        if (inBytes && !fixed)
        {
            m_model.bufferKnown = false;
            m_model.problems.emplace_back("the device's queue is limited in bytes, which is no "
                                          "fixed number of these packets");
            return;
        }
    }
    if (room < ServiceStation::UNLIMITED)
    {
        m_model.buffer = static_cast<uint32_t>(room);
    }
    if (!m_station && m_model.buffer)
    {
        m_model.notes.push_back("the link holds " + std::to_string(*m_model.buffer) +
                                " packets: those of its queue and the one being sent");
    }
}

void
StationReader::CheckScales()
{
    double rate = 0;
    for (const StationFlow& flow : m_model.flows)
    {
        rate += flow.rate.value_or(HUGE_VAL) * std::max(1U, flow.population);
    }
    if (m_model.vacation)
    {
        Require(m_model.vacation->mean * rate >= 1e-5,
                "the mean vacation",
                m_model.vacation->mean,
                "at least 1e-5 of the mean interarrival time, since each vacation is drawn");
    }
}

} // namespace ns3::queueing::detail
