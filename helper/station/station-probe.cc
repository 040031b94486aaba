// SPDX-License-Identifier: GPL-2.0-only

#include "station-probe.h"

#include "ns3/continuous-source.h"
#include "ns3/frame-net-device.h"
#include "ns3/net-device-queue-interface.h"
#include "ns3/node.h"
#include "ns3/pointer.h"
#include "ns3/queueing-attributes.h"
#include "ns3/queueing-class-tag.h"
#include "ns3/simulator.h"
#include "ns3/traffic-control-layer.h"

#include <algorithm>
#include <string_view>

namespace ns3::queueing::detail
{

StationProbe::StationProbe(std::shared_ptr<StationJudge> judge,
                           ServiceStation* station,
                           NetDevice* device)
    : m_judge(std::move(judge)),
      m_station(station),
      m_device(device),
      m_stepsPerSecond(m_judge->GetModel().stepsPerSecond),
      m_classes(m_judge->GetModel().classes)
{
}

void
StationProbe::Connect(const ApplicationContainer& sources)
{
    const Ptr<StationProbe> self(this);
    const auto hook = [&](ObjectBase& object, const char* source, auto method) {
        object.TraceConnectWithoutContext(source, MakeCallback(method, self));
    };
    if (m_station)
    {
        hook(*m_station, "Arrival", &StationProbe::OnArrival);
        hook(*m_station, "Departure", &StationProbe::OnDeparture);
        hook(*m_station, "Drop", &StationProbe::OnDrop);
        hook(*m_station, "Away", &StationProbe::OnAway);
    }
    if (!m_device)
    {
        return;
    }
    // Traffic control's own trace of its drops is for all the node's devices, and ns-3.35 has none.
    // So they are foreseen at the sources where that is possible.
    const bool local = std::all_of(sources.Begin(), sources.End(), [&](const auto& source) {
        return DynamicCast<ContinuousSource>(source) && source->GetNode() == m_device->GetNode();
    });
    for (uint32_t i = 0; local && i < sources.GetN(); ++i)
    {
        if (DynamicCast<ContinuousSource>(sources.Get(i))->UsesSocket())
        {
            hook(*sources.Get(i), "Tx", &StationProbe::OnSentDown);
        }
    }
    if (const auto control = m_device->GetNode()->GetObject<TrafficControlLayer>();
        control && !local)
    {
        hook(*control, "TcDrop", &StationProbe::OnSentDown);
    }
    Simulator::ScheduleNow(&StationProbe::FindQueueDisc, self);
    if (m_station)
    {
        hook(*m_device, "Drop", &StationProbe::OnFrameDrop);
        return;
    }
    ConnectLink(dynamic_cast<PointToPointNetDevice&>(*m_device));
}

void
StationProbe::ConnectLink(PointToPointNetDevice& device)
{
    const DataRate rate = ReadAttribute<DataRateValue>(device, "DataRate");
    const Time gap = ReadAttribute<TimeValue>(device, "InterframeGap");
    LinkTap::Listeners listeners;
    // This one's share keeps the probe alive for all three.
    listeners.arrive = [this, self = Ptr<StationProbe>(this), rate, gap](const Packet& frame) {
        const Time work = rate.CalculateBytesTxTime(frame.GetSize()) + gap;
        const uint32_t classIndex =
            m_classes > 1 ? std::min(ClassTag::GetClassOf(frame), m_classes - 1) : 0;
        const PacketRecord record{m_judge->GetArrivals(),
                                  classIndex,
                                  0,
                                  Observe(GetHeld()),
                                  work.GetTimeStep() / m_stepsPerSecond};
        m_judge->Arrive(record);
        return record;
    };
    listeners.lose = [this](const PacketRecord& record) {
        m_judge->Lose(record, Observe(GetHeld()));
    };
    listeners.depart = [this](const std::optional<PacketRecord>& record, bool /* oldest */) {
        const double now = Observe(GetHeld());
        record ? m_judge->Depart(*record, now)
               : m_judge->GetReplayLog().Mismatch(
                     "the device sent a frame that it had not been given");
    };
    m_tap = LinkTap::Connect(device, std::move(listeners));
}

void
StationProbe::FindQueueDisc()
{
    const auto control = m_device->GetNode()->GetObject<TrafficControlLayer>();
    const auto disc = control ? control->GetRootQueueDiscOnDevice(m_device) : nullptr;
    if (disc && PeekPointer(disc) != m_disc)
    {
        disc->TraceConnectWithoutContext(
            "SojournTime",
            MakeCallback(&StationProbe::OnSojourn, Ptr<StationProbe>(this)));
    }
    m_disc = PeekPointer(disc);
}

uint64_t
StationProbe::GetHeld() const
{
    return m_station ? m_station->GetHeld() : m_tap->GetHeld();
}

double
StationProbe::Observe(uint64_t held)
{
    const int64_t step = Simulator::Now().GetTimeStep();
    m_judge->Observe(step, held);
    m_held = GetHeld();
    return step / m_stepsPerSecond;
}

void
StationProbe::Settle()
{
    Observe(GetHeld());
    m_judge->Settle();
}

PacketRecord
StationProbe::ToRecord(const Customer& customer) const
{
    return {customer.id,
            std::min(customer.classIndex, m_classes - 1),
            0,
            customer.arrival.GetTimeStep() / m_stepsPerSecond,
            customer.work.GetTimeStep() / m_stepsPerSecond};
}

void
StationProbe::OnArrival(const Customer& customer)
{
    constexpr uint16_t ARP = 0x0806;
    m_arpFrames += m_device && FrameFields(*customer.packet).GetProtocol() == ARP ? 1 : 0;
    Observe(m_held);
    if (customer.classIndex >= m_classes &&
        m_judge->GetModel().rule == StationModel::Rule::PRIORITY)
    {
        m_judge->EndReplay("a packet is of a class that none of the given sources has");
    }
    m_judge->Arrive(ToRecord(customer));
}

void
StationProbe::OnDeparture(const Customer& customer)
{
    m_judge->Depart(ToRecord(customer), Observe(m_held));
}

void
StationProbe::OnDrop(const Customer& customer)
{
    m_judge->Lose(ToRecord(customer), Observe(m_held));
}

void
StationProbe::OnAway(Time end)
{
    m_judge->NoteVacation(end.GetTimeStep());
}

void
StationProbe::Refuse()
{
    // The packet never reaches the station, so it has no id or work from there.
    const PacketRecord record{(1ULL << 52) + m_judge->GetArrivals(), 0, 0, Observe(GetHeld()), 0};
    m_judge->Arrive(record);
    m_judge->Lose(record, record.arrival);
}

void
StationProbe::OnFrameDrop(Ptr<const Packet> /* frame */, const char* reason)
{
    if (std::string_view(reason) == FrameNetDevice::BUFFER_FULL_DROP)
    {
        Refuse();
    }
}

void
StationProbe::OnSentDown(Ptr<const Packet> /* packet */)
{
    // Without a queue disc, traffic control drops what a full device would have dropped.
    const auto flowControl = m_device->GetObject<NetDeviceQueueInterface>();
    if (flowControl && flowControl->GetTxQueue(0)->IsStopped() && !m_disc)
    {
        // In later releases the device says that it has room by an event, which may come after this
        // one.
        m_judge->ExcuseTie();
        Refuse();
    }
}

void
StationProbe::OnSojourn(Time sojourn)
{
    m_discHasHeld = m_discHasHeld || sojourn.IsStrictlyPositive();
}

void
StationProbe::CheckPath(uint64_t sent)
{
    Scorecard& card = m_judge->GetScorecard();
    if (m_device)
    {
        FindQueueDisc();
    }
    if (m_disc)
    {
        const std::string name = m_disc->GetInstanceTypeId().GetName();
        card.AddNote(name +
                     " stands before the device, as after any assignment of addresses, and acts "
                     "once the device is full; TrafficControlHelper::Uninstall() removes it");
        if (m_discHasHeld || m_disc->GetNPackets() > 0 ||
            m_disc->GetStats().nTotalDroppedPackets > 0)
        {
            card.BreakAssumption(name + " has held or dropped packets before the device");
        }
    }

    // A few control packets are far below what any interval can show.
    const double others = static_cast<double>(m_judge->GetArrivals() - m_arpFrames) - sent;
    const double tolerated = 1e-4 * sent;
    card.SetAssumptionBroken(
        "ARP has added frames, and holds or drops packets while it asks; fill the ARP caches first",
        m_arpFrames > tolerated);
    card.SetAssumptionBroken(
        "the queue has had packets that do not come from the given sources, or fragments",
        others > tolerated);
    card.SetAssumptionBroken("some of the sources' packets have not reached the queue",
                             -others > tolerated);
}

} // namespace ns3::queueing::detail
