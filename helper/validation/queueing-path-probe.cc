// SPDX-License-Identifier: GPL-2.0-only

#include "queueing-path-probe.h"

#include "queueing-send-times.h"

#include "ns3/frame-net-device.h"
#include "ns3/ipv4.h"
#include "ns3/ipv6.h"
#include "ns3/node.h"
#include "ns3/pointer.h"
#include "ns3/queue.h"
#include "ns3/queueing-clock.h"
#include "ns3/queueing-input.h"
#include "ns3/tbf-queue-disc.h"
#include "ns3/traffic-control-layer.h"

#include <algorithm>

namespace ns3::queueing::detail
{

PathProbe::PathProbe(const Devices& senders, const ApplicationContainer& sources, const Time& slot)
    : PathProbe(senders, Traffic::Read(sources, senders), slot)
{
}

PathProbe::PathProbe(Devices senders, Traffic traffic, const Time& slot)
    : Probe(std::move(traffic), slot),
      m_senders(std::move(senders)),
      m_rooms(m_senders.begin(), m_senders.end()),
      m_slotSteps(slot.GetTimeStep()),
      m_stepsPerUnit(slot.IsZero() ? GetStepsPerSecond() : m_slotSteps),
      m_validities(m_senders.size(), WaitingRoom::Validity::UNTIL_HOLD)
{
}

Devices
PathProbe::ListDevices(const Channel& channel, uint32_t first)
{
    Devices devices;
    for (size_t i = first; i < channel.GetNDevices(); ++i)
    {
        devices.push_back(channel.GetDevice(i));
    }
    return devices;
}

WaitingRoom::Buffers
PathProbe::ReadBuffers(Traffic& traffic, uint32_t sender, WaitingRoom::Service service)
{
    const auto buffers = m_rooms[sender].GetBuffers(traffic, sender, service);
    m_validities[sender] = traffic.measured ? m_validities[sender] : buffers.validity;
    traffic.limited = traffic.limited || buffers.whole;
    return buffers;
}

void
PathProbe::Follow(const Shape& shape)
{
    m_shape = shape;
    Judge& judge = GetJudge();
    const Ptr<Channel> channel = m_senders[0]->GetChannel();
    Require(static_cast<bool>(channel), "a device", "without a channel", "attached to one");
    m_slotted = DynamicCast<SlottedChannel>(channel);
    m_deliveries.emplace(channel, judge, m_links);
    for (const WaitingRoom& room : m_rooms)
    {
        judge.GetBacklog().AddRoom(room.GetFiniteRoom());
    }

    PathParts parts{false, false, false, shape.capacity, GetSlotTime().IsZero() ? "s" : "slots"};
    for (const auto& device : ListDevices(*channel, 0))
    {
        PointerValue model;
        parts.errors = parts.errors || (device->GetAttributeFailSafe("ReceiveErrorModel", model) &&
                                        model.GetObject());
    }
    if (!m_traffic.ordinary && !m_traffic.onlyRates && m_traffic.problems.IsEmpty() &&
        !parts.errors)
    {
        return;
    }
    for (uint32_t sender = 0; sender < m_senders.size(); ++sender)
    {
        m_meters.push_back({{m_slotSteps, m_traffic.GetFlows(sender)}, {m_slotSteps, {}}});
        for (const Flow* flow : m_traffic.GetFlows(sender))
        {
            m_meters.back().bands.insert(m_rooms[sender].GetBand(flow->priority));
        }
    }
    if (!shape.ownsDisc)
    {
        FollowAbove(parts);
    }
    if (judge.GetLatency() == nullptr)
    {
        judge.AddLatency(Claim::None(), false);
    }
    if (!judge.GetScorecard().Has("load"))
    {
        judge.GetScorecard().AddFigure("load", "of capacity", Claim::None());
    }
    judge.AddPathMeters(parts);
    StampSendTimes(m_links, m_traffic);
}

void
PathProbe::FollowAbove(PathParts& parts)
{
    m_discs.resize(m_senders.size());
    for (uint32_t sender = 0; sender < m_senders.size(); ++sender)
    {
        const WaitingRoom& room = m_rooms[sender];
        if (!room.disc &&
            !(room.flowControl && room.device->GetNode()->GetObject<TrafficControlLayer>()))
        {
            continue;
        }
        (room.disc ? parts.disc : parts.control) = true;
        const auto enter = [this, sender](const Packet& packet, uint32_t bytes, uint32_t band) {
            return Enter(sender, packet, bytes, band);
        };
        m_discs[sender] = std::make_unique<DiscProbe>(
            room,
            GetJudge(),
            m_links,
            DiscProbe::Hooks{enter, [this] { return GetArrivalTime(); }});
        if (room.disc && room.flowControl && m_validities[sender] != WaitingRoom::Validity::ALWAYS)
        {
            // The model has no limit, but the disc has one.
            GetJudge().GetScorecard().SetUnstable("");
        }
    }
}

int64_t
PathProbe::Measure(uint32_t sender, const Packet& packet, uint32_t bytes, bool inBand)
{
    const int64_t now = Simulator::Now().GetTimeStep();
    if (m_meters.empty())
    {
        return now;
    }
    SenderMeter& meter = m_meters[sender];
    meter.all.Add(now, bytes);
    if (inBand && meter.expected.IsExpected(bytes))
    {
        meter.expected.Add(now, bytes);
        m_ownWork += GetWork(bytes);
    }
    else
    {
        ++meter.strangers;
        m_strangeWork += GetWork(bytes);
    }
    const int64_t made = GetSendTime(packet, now);
    m_stepsBefore += now - made;
    return made;
}

PacketRecord
PathProbe::Describe(uint32_t sender,
                    const Packet& packet,
                    uint32_t bytes,
                    uint32_t /* band */) const
{
    return {packet.GetUid(), sender, 0, GetArrivalTime(), GetWork(bytes)};
}

Passage
PathProbe::Enter(uint32_t sender, const Packet& packet, uint32_t bytes, uint32_t band)
{
    const bool inBand = m_meters.empty() || m_meters[sender].bands.count(band) > 0;
    const Passage passage{Describe(sender, packet, bytes, band),
                          packet.GetUid(),
                          Measure(sender, packet, bytes, inBand)};
    GetJudge().Enter(passage.packet);
    return passage;
}

std::optional<Passage>
PathProbe::TakeFromDisc(uint32_t sender, uint64_t uid)
{
    return !m_discs.empty() && m_discs[sender] ? m_discs[sender]->Claim(uid) : std::nullopt;
}

Passage
PathProbe::OfferMeasured(uint32_t sender, const Packet& frame, PacketRecord packet)
{
    if (packet.destination < m_deliveries->CountReceivers())
    {
        m_meters[sender].all.AddReceiver(packet.destination);
    }
    const uint64_t uid = frame.GetUid();
    const auto entered = TakeFromDisc(sender, uid);
    if (!entered)
    {
        const int64_t made = Measure(sender, frame, frame.GetSize());
        GetJudge().Arrive(packet);
        return {packet, uid, made};
    }
    packet.waited = packet.arrival - entered->packet.arrival;
    packet.source = m_keepsSources ? entered->packet.source : packet.source;
    GetJudge().HandDown(entered->packet, packet);
    return {packet, uid, entered->made};
}

void
PathProbe::Reject(uint32_t sender, const Packet& frame)
{
    const auto entered = TakeFromDisc(sender, frame.GetUid());
    const Passage passage = entered ? *entered : Enter(sender, frame, frame.GetSize(), 0);
    GetJudge().Discard(passage.packet, GetArrivalTime(), PathMeters::Place::REJECTED);
}

void
PathProbe::Refuse(uint32_t sender, const Packet& frame, HeldPackets& held)
{
    const bool offered =
        frame.GetSize() <= m_senders[sender]->GetMtu() + FrameNetDevice::HEADER_SIZE;
    if (const auto passage = offered ? held.TakeBack(frame.GetUid()) : std::nullopt)
    {
        GetJudge().Lose(passage->packet, passage->packet.arrival);
    }
    else
    {
        Reject(sender, frame);
    }
}

const Passage*
PathProbe::Release(HeldPackets& held, size_t list, uint64_t id)
{
    const Passage* passage = held.Remove(list, id);
    if (passage == nullptr)
    {
        GetJudge().GetReplayLog().Mismatch("packet " + std::to_string(id) +
                                           " left a device that did not hold it");
    }
    return passage;
}

void
PathProbe::CountOutsider(uint32_t bytes)
{
    ++m_outsiders;
    m_strangeWork += GetWork(bytes);
}

Probe::Strangers
PathProbe::CountStrangers() const
{
    Strangers strangers{0, m_outsiders, 1.0 * m_outsiders, 0};
    uint64_t own = 0;
    for (const SenderMeter& meter : m_meters)
    {
        const uint64_t expected = meter.expected.GetCount();
        own += expected;
        strangers.arrivals += meter.strangers;
        strangers.worstShare =
            std::max(strangers.worstShare, expected > 0 ? 1.0 * meter.strangers / expected : 0);
    }
    strangers.work = m_ownWork > 0 ? m_strangeWork / m_ownWork * own : strangers.work;
    return strangers;
}

int64_t
PathProbe::Reseed(int64_t stream)
{
    const int64_t used = Probe::Reseed(stream);
    const auto channel = DynamicCast<FrameChannel>(m_senders[0]->GetChannel());
    return used + (channel ? channel->AssignStreams(stream + used) : 0);
}

void
PathProbe::ListSettings(Settings& settings) const
{
    Probe::ListSettings(settings);
    const Ptr<Channel> channel = m_senders[0]->GetChannel();
    settings.Add(channel, "the channel");
    for (const auto& device : ListDevices(*channel, 0))
    {
        settings.Add(device, "a device of the channel");
        const auto layer = device->GetNode()->GetObject<TrafficControlLayer>();
        if (!layer)
        {
            continue;
        }
        const auto disc = layer->GetRootQueueDiscOnDevice(device);
        settings.Add(disc, "a device's queue disc");
        if (const auto bucket = DynamicCast<TbfQueueDisc>(disc))
        {
            // These attributes cannot be read.
            settings.AddValue(bucket->GetRate().GetBitRate(), "ns3::TbfQueueDisc::Rate");
            settings.AddValue(bucket->GetBurst(), "ns3::TbfQueueDisc::Burst");
        }
        const auto ipv4 = device->GetNode()->GetObject<Ipv4>();
        const auto ipv6 = device->GetNode()->GetObject<Ipv6>();
        settings.AddValue(ipv4 ? ipv4->GetInterfaceForDevice(device) : -2,
                          "a device's IP interface");
        settings.AddValue(ipv6 ? ipv6->GetInterfaceForDevice(device) : -2,
                          "a device's IP interface");
    }
    for (const WaitingRoom& room : m_rooms)
    {
        // Other kinds of disc make children as they run.
        for (size_t i = 0; room.kind != WaitingRoom::Disc::OTHER && room.disc &&
                           i < room.disc->GetNQueueDiscClasses();
             ++i)
        {
            settings.Add(room.disc->GetQueueDiscClass(i)->GetQueueDisc(),
                         "a child of a queue disc");
        }
    }
}

std::optional<uint64_t>
PathProbe::CountHeld() const
{
    uint64_t held = 0;
    for (const WaitingRoom& room : m_rooms)
    {
        held += room.queue->GetNPackets();
    }
    return held;
}

void
PathProbe::Check(bool thorough)
{
    m_deliveries->CheckOverdue();
    for (uint32_t sender = 0; sender < m_discs.size(); ++sender)
    {
        if (m_discs[sender])
        {
            m_discs[sender]->Check();
            GetJudge().GetScorecard().BreakAssumption(
                m_discs[sender]->FindBreach(m_validities[sender]));
        }
    }
    CheckStatements();
    // ARP and earlier links hold packets before they come here.
    const double arrivals = std::max<double>(1, GetJudge().GetArrivals());
    GetJudge().GetScorecard().SetOmitted("latency", m_stepsBefore / arrivals / GetStepsPerSecond());
    if (thorough && !m_meters.empty() && !GetJudge().GetScorecard().ClaimsDelay())
    {
        Approximate();
    }
}

void
PathProbe::CheckStatements()
{
    // ARP keeps three packets while it asks, and drops what else comes in about this time.
    constexpr double ARP_SECONDS = 0.05;
    std::string difference;
    for (uint32_t sender = 0; sender < m_meters.size() && difference.empty(); ++sender)
    {
        const auto flows = m_traffic.GetFlows(sender);
        if (std::none_of(flows.begin(), flows.end(), std::mem_fn(&Flow::stated)))
        {
            continue;
        }
        std::vector<double> seconds;
        double rate = 0;
        for (const Flow* flow : flows)
        {
            seconds.push_back(GetSources().GetRunTime(*flow));
            rate += flow->GetPacketRate();
        }
        const SenderMeter& meter = m_meters[sender];
        const double disturbed = std::min(meter.strangers * (3 + rate * ARP_SECONDS),
                                          3 + 0.01 * meter.expected.GetCount());
        difference = meter.expected.FindDifference(seconds, disturbed);
        if (!difference.empty())
        {
            difference.insert(0,
                              "the traffic of node " +
                                  std::to_string(m_senders[sender]->GetNode()->GetId()) +
                                  " is not as it was stated: ");
        }
    }
    GetJudge().GetScorecard().SetTrafficBroken("statement", difference);
}

void
PathProbe::Approximate()
{
    int64_t first = std::numeric_limits<int64_t>::max();
    int64_t last = 0;
    for (const SenderMeter& meter : m_meters)
    {
        first = meter.all.GetCount() > 0 ? std::min(first, meter.all.GetSpan().first) : first;
        last = std::max(last, meter.all.GetSpan().second);
    }
    Traffic traffic(m_senders.size());
    traffic.ordinary = traffic.measured = true;
    for (uint32_t sender = 0; sender < m_meters.size() && first < last; ++sender)
    {
        if (m_meters[sender].all.GetCount() > 1)
        {
            Flow flow = m_meters[sender].all.GetFlow(last - first);
            const auto read = m_traffic.GetFlows(sender);
            flow.sender = sender;
            flow.passesControl =
                read.empty() ||
                std::any_of(read.begin(), read.end(), std::mem_fn(&Flow::passesControl));
            traffic.Add(std::move(flow));
        }
    }
    if (traffic.GetFlows().empty())
    {
        return;
    }
    const auto other = Predict(traffic);
    for (const std::string& problem : traffic.problems.Get())
    {
        other->GetScorecard().BreakAssumption(problem);
    }
    const double room = m_shape.capacity.value_or(0) * (last - first) / m_stepsPerUnit;
    GetJudge().GetScorecard().SetMeasuredTheory(
        other->GetScorecard(),
        room > 0 ? std::optional((m_ownWork + m_strangeWork) / room) : std::nullopt);
}

} // namespace ns3::queueing::detail
