// SPDX-License-Identifier: GPL-2.0-only

#include "link-probe.h"

#include "ns3/channel.h"
#include "ns3/pointer.h"
#include "ns3/queue.h"
#include "ns3/queueing-attributes.h"
#include "ns3/queueing-input.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <cmath>

namespace ns3::queueing::detail
{

double
SecondsClock::GetNow() const
{
    return Convert(Simulator::Now().GetTimeStep());
}

LinkFacts::LinkFacts(const Ptr<NetDevice>& sender)
    : device(DynamicCast<PointToPointNetDevice>(sender))
{
    Require(static_cast<bool>(device),
            "a device",
            sender ? sender->GetInstanceTypeId().GetName() : "null",
            "a PointToPointNetDevice");
    const Ptr<Channel> channel = device->GetChannel();
    Require(channel && channel->GetNDevices() == 2,
            "a device",
            "without a peer",
            "one end of a link");
    peer = channel->GetDevice(channel->GetDevice(0) == sender ? 1 : 0);
    corrupts = static_cast<bool>(ReadPointer<Object>(*peer, "ReceiveErrorModel"));
    const DataRate rate = ReadAttribute<DataRateValue>(*device, "DataRate");
    Require(rate.GetBitRate() > 0, "a link's DataRate", 0, "above 0");
    secondsAByte = 8.0 / rate.GetBitRate();
    gap = ReadAttribute<TimeValue>(*device, "InterframeGap").GetSeconds();
    propagation = ReadAttribute<TimeValue>(*channel, "Delay").GetSeconds();
}

Ptr<LinkProbe>
LinkProbe::Connect(const LinkFacts& link,
                   uint32_t index,
                   std::shared_ptr<Judge> judge,
                   Listeners listeners)
{
    const auto watch = Create<LinkProbe>();
    watch->m_index = index;
    watch->m_secondsAByte = link.secondsAByte;
    watch->m_gap = link.gap;
    watch->m_judge = std::move(judge);
    watch->m_listeners = std::move(listeners);
    watch->m_tap = LinkTap::Connect(
        *link.device,
        {[watch](const Packet& frame) { return watch->Arrive(frame); },
         [watch](const PacketRecord& packet) { watch->m_listeners.lose(packet, packet.arrival); },
         [watch](const std::optional<PacketRecord>& packet, bool oldest) {
             watch->Depart(packet, oldest);
         }});
    return watch;
}

uint64_t
LinkProbe::CountHeld() const
{
    return m_tap->GetHeld();
}

PacketRecord
LinkProbe::Arrive(const Packet& frame)
{
    const PacketRecord packet{frame.GetUid(),
                              m_index,
                              m_index,
                              m_clock.GetNow(),
                              frame.GetSize() * m_secondsAByte};
    m_listeners.arrive(packet, packet.arrival);
    return packet;
}

void
LinkProbe::Depart(const std::optional<PacketRecord>& sent, bool oldest)
{
    ReplayLog& log = m_judge->GetReplayLog();
    if (!sent)
    {
        log.Mismatch("link " + std::to_string(m_index) + " sent a packet that it did not hold");
        return;
    }
    const PacketRecord& packet = *sent;
    if (!oldest)
    {
        log.Mismatch(packet, "was sent before one that came earlier");
    }

    const double now = m_clock.GetNow();
    const double due = std::max(packet.arrival, m_lastEnd) + packet.size + m_gap;
    if (std::abs(now - due) > m_clock.GetSlack(now))
    {
        log.Mismatch(packet,
                     "was sent by " + FormatNumber(now) + ", but was due at " + FormatNumber(due));
    }
    m_lastEnd = now;
    m_listeners.depart(packet, now);
}

} // namespace ns3::queueing::detail
