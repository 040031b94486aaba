// SPDX-License-Identifier: GPL-2.0-only

#include "queueing-disc-probe.h"

#include "ns3/ipv4-l3-protocol.h"
#include "ns3/ipv6-l3-protocol.h"
#include "ns3/node.h"
#include "ns3/queue.h"
#include "ns3/simulator.h"
#include "ns3/socket.h"
#include "ns3/traffic-control-layer.h"

#include <algorithm>

namespace ns3::queueing::detail
{

DiscProbe::DiscProbe(const WaitingRoom& room, Judge& judge, TraceLinks& links, Hooks hooks)
    : m_room(room),
      m_judge(judge),
      m_hooks(std::move(hooks)),
      m_header(GetLinkHeader(*room.device)),
      m_gate(room.flowControl ? room.device->GetObject<NetDeviceQueueInterface>()->GetTxQueue(0)
                              : nullptr),
      m_replays(room.kind == WaitingRoom::Disc::BANDS),
      m_bands(*std::max_element(room.bands.begin(), room.bands.end()) + 1)
{
    for (const QueueSize& limit : room.limits)
    {
        m_limits.push_back({limit.GetUnit() == BYTES, limit.GetValue()});
    }
    room.disc ? WatchDisc(links) : WatchLayer(links);
}

void
DiscProbe::WatchDisc(TraceLinks& links)
{
    links.Connect(m_room.disc, "Enqueue", MakeCallback(&DiscProbe::OnEnqueue, this));
    links.Connect(m_room.disc, "DropBeforeEnqueue", MakeCallback(&DiscProbe::OnRefusal, this));
    links.Connect(m_room.disc, "Dequeue", MakeCallback(&DiscProbe::OnDequeue, this));
    links.Connect(m_room.disc, "DropAfterDequeue", MakeCallback(&DiscProbe::OnDrop, this));
    // In a queue of bytes, one frame that leaves need not make room for another.
    if (m_replays && m_room.flowControl && m_room.queue->GetMaxSize().GetUnit() == PACKETS)
    {
        links.Connect(m_room.queue, "Dequeue", MakeCallback(&DiscProbe::OnDeviceRoom, this));
    }
}

void
DiscProbe::WatchLayer(TraceLinks& links)
{
    // The layer's trace of its drops is for all the node's devices, and ns-3.35 has none. IP tells
    // which device a packet is for.
    const auto node = m_room.device->GetNode();
    m_layerTellsDrops = links.TryConnect(node->GetObject<TrafficControlLayer>(),
                                         "TcDrop",
                                         MakeCallback(&DiscProbe::OnLayerDrop, this));
    for (const char* source : {"SendOutgoing", "UnicastForward"})
    {
        if (const auto ipv4 = node->GetObject<Ipv4L3Protocol>())
        {
            links.Connect(ipv4, source, MakeCallback(&DiscProbe::OnRouted<Ipv4, Ipv4Header>, this));
        }
        if (const auto ipv6 = node->GetObject<Ipv6L3Protocol>())
        {
            links.Connect(ipv6, source, MakeCallback(&DiscProbe::OnRouted<Ipv6, Ipv6Header>, this));
        }
    }
}

bool
DiscProbe::IsStopped() const
{
    return m_gate && m_gate->IsStopped();
}

template <typename Protocol, typename Header>
void
DiscProbe::OnRouted(const Header& header, Ptr<const Packet> packet, uint32_t interface)
{
    const auto protocol = m_room.device->GetNode()->template GetObject<Protocol>();
    const bool ours =
        protocol->GetInterfaceForDevice(m_room.device) == static_cast<int32_t>(interface);
    m_routedElsewhere = ours ? std::nullopt : std::optional(packet->GetUid());
    if (ours && !m_layerTellsDrops && IsStopped())
    {
        DropInLayer(*packet, packet->GetSize() + header.GetSerializedSize());
    }
}

void
DiscProbe::OnLayerDrop(Ptr<const Packet> packet)
{
    if (m_routedElsewhere != packet->GetUid() && IsStopped())
    {
        DropInLayer(*packet, packet->GetSize());
    }
}

void
DiscProbe::DropInLayer(const Packet& packet, uint32_t bytes)
{
    const PacketRecord record = m_hooks.enter(packet, bytes + m_header, 0).packet;
    m_judge.Discard(record, record.arrival, PathMeters::Place::CONTROL);
}

DiscProbe::Waiting
DiscProbe::Enter(const QueueDiscItem& item)
{
    const int64_t now = CheckIdle();
    const Ptr<const Packet> packet = item.GetPacket();
    const uint32_t bytes = item.GetSize();
    uint32_t band = 0;
    if (m_bands.size() > 1)
    {
        SocketPriorityTag tag;
        band = m_room.GetBand(packet->PeekPacketTag(tag) ? tag.GetPriority() : 0);
    }
    return {m_hooks.enter(*packet, bytes + m_header, band),
            now,
            band,
            m_replays && GetLimit(band).inBytes ? bytes : 1,
            m_bands[band].entered};
}

DiscProbe::Limit&
DiscProbe::GetLimit(uint32_t band)
{
    return m_limits[m_room.GetLimitOf(band)];
}

bool
DiscProbe::Fits(const Waiting& waiting)
{
    const Limit& limit = GetLimit(waiting.band);
    return limit.fill + waiting.amount <= limit.most;
}

void
DiscProbe::OnEnqueue(Ptr<const QueueDiscItem> item)
{
    const Waiting waiting = Enter(*item);
    if (m_spare)
    {
        m_spare.key() = PeekPointer(item);
        m_waiting.insert(std::move(m_spare)).position->second = waiting;
    }
    else
    {
        m_waiting[PeekPointer(item)] = waiting;
    }
    if (!m_replays)
    {
        return;
    }
    if (!Fits(waiting))
    {
        m_judge.GetReplayLog().Mismatch(waiting.passage.packet, "was let into a full queue disc");
    }
    GetLimit(waiting.band).fill += waiting.amount;
    ++m_bands[waiting.band].entered;
    m_owed = IsStopped() ? m_owed : waiting.entered;
}

void
DiscProbe::OnRefusal(Ptr<const QueueDiscItem> item, const char* /* reason */)
{
    const Waiting waiting = Enter(*item);
    const PacketRecord& packet = waiting.passage.packet;
    if (m_replays && Fits(waiting))
    {
        m_judge.GetReplayLog().Mismatch(packet, "was dropped by a queue disc that had room");
    }
    m_hasDropped = true;
    m_judge.Discard(packet, packet.arrival, PathMeters::Place::DISC);
}

void
DiscProbe::OnDequeue(Ptr<const QueueDiscItem> item)
{
    CheckIdle();
    const auto found = m_waiting.find(PeekPointer(item));
    if (found == m_waiting.end())
    {
        m_judge.GetReplayLog().Mismatch("the queue disc let out a packet that it did not hold");
        return;
    }
    const Waiting& waiting = m_leaving.emplace_back(*found).second;
    m_spare = m_waiting.extract(found);
    if (!m_replays)
    {
        return;
    }
    const auto holds = [](const Band& band) { return band.entered > band.left; };
    if (std::any_of(m_bands.begin(), m_bands.begin() + waiting.band, holds) ||
        waiting.turn != m_bands[waiting.band].left)
    {
        m_judge.GetReplayLog().Mismatch(waiting.passage.packet,
                                        "left the queue disc before its turn");
    }
    ++m_bands[waiting.band].left;
    GetLimit(waiting.band).fill -= waiting.amount;
}

void
DiscProbe::OnDrop(Ptr<const QueueDiscItem> item, const char* /* reason */)
{
    if (m_waiting.count(PeekPointer(item)) > 0)
    {
        OnDequeue(item);
    }
    const auto found = std::find_if(m_leaving.begin(), m_leaving.end(), [&](const auto& entry) {
        return entry.first == PeekPointer(item);
    });
    if (found != m_leaving.end())
    {
        m_hasDropped = true;
        m_judge.Discard(found->second.passage.packet, m_hooks.getTime(), PathMeters::Place::DISC);
        m_leaving.erase(found);
    }
}

std::optional<Passage>
DiscProbe::Claim(uint64_t uid)
{
    const int64_t now = CheckIdle();
    m_owed.reset();
    const auto found = std::find_if(m_leaving.begin(), m_leaving.end(), [=](const auto& entry) {
        return entry.second.passage.uid == uid;
    });
    if (found == m_leaving.end())
    {
        return std::nullopt;
    }
    const Passage passage = found->second.passage;
    m_hasHeld = m_hasHeld || found->second.entered < now;
    m_leaving.erase(found);
    return passage;
}

void
DiscProbe::OnDeviceRoom(Ptr<const Packet> /* frame */)
{
    if (!m_waiting.empty())
    {
        m_owed = CheckIdle();
    }
}

int64_t
DiscProbe::CheckIdle()
{
    const int64_t now = Simulator::Now().GetTimeStep();
    if (m_owed && *m_owed < now)
    {
        m_judge.GetReplayLog().Mismatch("the queue disc kept a packet from a device that had room");
        m_owed.reset();
    }
    return now;
}

void
DiscProbe::Check()
{
    CheckIdle();
    if (m_room.disc && m_room.disc->GetNPackets() != m_waiting.size())
    {
        m_judge.GetReplayLog().Mismatch("arrivals less departures and drops leave " +
                                        std::to_string(m_waiting.size()) +
                                        " packets in the queue disc, but it holds " +
                                        std::to_string(m_room.disc->GetNPackets()));
    }
}

std::string
DiscProbe::FindBreach(WaitingRoom::Validity validity) const
{
    using Validity = WaitingRoom::Validity;
    const bool held = validity == Validity::UNTIL_HOLD && (m_hasHeld || !m_waiting.empty());
    if (validity == Validity::ALWAYS || !(held || m_hasDropped))
    {
        return "";
    }
    return m_room.disc->GetInstanceTypeId().GetName() +
           (validity == Validity::UNTIL_HOLD ? " has held or dropped" : " has dropped") +
           " packets before the device";
}

} // namespace ns3::queueing::detail
