// SPDX-License-Identifier: GPL-2.0-only

#include "station-device-probe.h"

#include "station-reader.h"

#include "ns3/ordered-disciplines.h"
#include "ns3/queueing-attributes.h"
#include "ns3/queueing-class-tag.h"
#include "ns3/station-net-device.h"

#include <string_view>

namespace ns3::queueing::detail
{

namespace
{

Ptr<ServiceStation>
GetStationOf(const Ptr<NetDevice>& device)
{
    const auto ours = DynamicCast<StationNetDevice>(device);
    return ours ? ours->GetStation() : nullptr;
}

} // namespace

StationDeviceProbe::StationDeviceProbe(const Ptr<NetDevice>& device,
                                       const ApplicationContainer& sources)
    : PathProbe({device}, sources, Time(0)),
      m_station(GetStationOf(device)),
      m_link(m_station ? std::nullopt : std::optional<StockLink>(device)),
      m_propagation(ReadAttribute<TimeValue>(*device->GetChannel(), "Delay")),
      m_judge(Adopt(MakeJudge(m_traffic)))
{
    const StationModel& model = m_judge.GetModel();
    m_keepsSources = model.deviceRoom.has_value();
    Follow({model.HasUnitSpeed() ? std::optional<double>(model.servers) : std::nullopt, false});
    m_link ? ListenToLink(*m_link) : ListenToStation();
}

std::unique_ptr<StationJudge>
StationDeviceProbe::MakeJudge(Traffic& traffic)
{
    using Service = WaitingRoom::Service;
    const auto inOrder = [&] {
        // A disc that holds packets back must leave no server idle and change no order.
        const TypeId rule = m_station->GetDiscipline()->GetInstanceTypeId();
        const QueueSize room = m_rooms[0].queue->GetMaxSize();
        return rule == FcfsDiscipline::GetTypeId() && m_station->GetSpeeds().size() == 1 &&
               !m_station->GetVacation() && room.GetUnit() == PACKETS &&
               room.GetValue() >= m_station->GetServers();
    };
    const auto buffers = ReadBuffers(traffic,
                                     0,
                                     m_link      ? Service::LINK
                                     : inOrder() ? Service::IN_ORDER
                                                 : Service::BY_CONTENT);
    StationModel model = StationReader(m_station, &m_rooms[0], buffers, traffic).GetModel();
    StationPrediction prediction(model);
    model.buffer = buffers.device;
    model.bufferKnown =
        buffers.known &&
        !(traffic.ordinary && m_rooms[0].queue->GetMaxSize().GetUnit() == BYTES && !m_link);
    model.buffer = model.bufferKnown ? model.buffer : std::nullopt;
    auto judge = std::make_unique<StationJudge>(std::move(model), std::move(prediction));
    if (traffic.ordinary)
    {
        judge->AddLatency(judge->GetScorecard().GetClaim("delay").Map(
            1,
            (m_propagation - (m_link ? m_link->gap : Time(0))).GetSeconds()));
    }
    return judge;
}

std::unique_ptr<Judge>
StationDeviceProbe::Predict(Traffic& traffic)
{
    return MakeJudge(traffic);
}

double
StationDeviceProbe::GetWork(uint32_t bytes) const
{
    if (m_link)
    {
        return m_link->GetWork(bytes).GetTimeStep() / m_judge.GetModel().stepsPerSecond;
    }
    // A service time that is drawn is the same for a small frame.
    return m_station->GetServiceTime(0) ? m_judge.GetPrediction().service.value.value_or(1)
                                        : 8.0 * bytes / m_station->GetDataRate().GetBitRate();
}

PacketRecord
StationDeviceProbe::Describe(uint32_t /* sender */,
                             const Packet& packet,
                             uint32_t bytes,
                             uint32_t band) const
{
    // A station numbers only the packets that reach it.
    const uint64_t id = (m_link ? 0 : 1ULL << 52) + m_judge.GetArrivals();
    const uint32_t classes = m_judge.GetModel().classes;
    const uint32_t source = classes == 1 ? 0 : m_keepsSources ? band : ClassTag::GetClassOf(packet);
    return {id, std::min(source, classes - 1), 0, GetArrivalTime(), GetWork(bytes)};
}

void
StationDeviceProbe::ListenToLink(const StockLink& link)
{
    LinkTap::Listeners listeners;
    listeners.arrive = [this](const Packet& frame) {
        Observe();
        PacketRecord packet = Describe(0, frame, frame.GetSize(), m_rooms[0].GetBand(0));
        packet.id = m_offered++;
        return Offer(0, frame, packet);
    };
    listeners.lose = [this](const Passage& passage) { m_judge.Lose(passage.packet, Observe()); };
    listeners.send = [this, peer = link.peer, traced = link.traced](const Passage& passage,
                                                                    int64_t due) {
        m_deliveries->Expect(peer,
                             passage,
                             due,
                             traced ? Deliveries::Timing::EXACT : Deliveries::Timing::UNSEEN);
    };
    listeners.depart = [this](const std::optional<Passage>& passage, bool /* oldest */) {
        const double now = Observe();
        passage
            ? m_judge.Depart(passage->packet, now)
            : m_judge.GetReplayLog().Mismatch("the device sent a frame that it had not been given");
    };
    m_linkTap.emplace(link, m_links, std::move(listeners));
}

void
StationDeviceProbe::ListenToStation()
{
    const auto channel = DynamicCast<FrameChannel>(m_senders[0]->GetChannel());
    const uint32_t port = DynamicCast<FrameNetDevice>(m_senders[0])->GetPort();
    StationTap::Listeners listeners;
    listeners.arrive = [this](const PacketRecord& packet, const Customer& customer) {
        m_held.Add(0, Offer(0, *customer.packet, packet));
    };
    listeners.depart =
        [this, channel, port](const PacketRecord& packet, const Customer& customer, double time) {
            const Passage* passage = Release(m_held, 0, packet.id);
            if (passage == nullptr)
            {
                return;
            }
            m_judge.Depart(passage->packet, time);
            const uint32_t destination = channel->GetDestination(*customer.packet);
            const bool unicast = destination < channel->GetNDevices() && destination != port;
            m_deliveries->Expect(unicast     ? destination
                                 : port == 0 ? 1
                                             : 0,
                                 *passage,
                                 (Simulator::Now() + m_propagation).GetTimeStep(),
                                 unicast ? Deliveries::Timing::EXACT : Deliveries::Timing::UNSEEN);
        };
    m_stationTap.emplace(m_station, m_judge, m_links, std::move(listeners));
    Listen(m_senders[0], "Drop", &StationDeviceProbe::OnFrameDrop);
}

void
StationDeviceProbe::OnFrameDrop(Ptr<const Packet> frame, const char* reason)
{
    const std::string_view why = reason;
    if (why == FrameNetDevice::BUFFER_FULL_DROP)
    {
        // The packet never reaches the station, so it has no work from there.
        PacketRecord packet = Describe(0, *frame, frame->GetSize(), 0);
        packet.size = 0;
        const double now = Observe();
        m_judge.Lose(Offer(0, *frame, packet).packet, now);
    }
    else if (why == FrameNetDevice::OVER_MTU_DROP)
    {
        Reject(0, *frame);
    }
}

double
StationDeviceProbe::Observe()
{
    if (m_stationTap)
    {
        return m_stationTap->Observe();
    }
    m_judge.Observe(Simulator::Now().GetTimeStep(), CountHeld().value_or(0));
    return GetArrivalTime();
}

void
StationDeviceProbe::ListSettings(Settings& settings) const
{
    PathProbe::ListSettings(settings);
    if (m_stationTap)
    {
        m_stationTap->ListSettings(settings);
    }
}

void
StationDeviceProbe::CatchUp()
{
    Observe();
    m_judge.Settle();
}

std::optional<uint64_t>
StationDeviceProbe::CountHeld() const
{
    return m_linkTap ? m_linkTap->GetHeld() : m_station->GetHeld();
}

} // namespace ns3::queueing::detail
