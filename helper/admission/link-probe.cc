// SPDX-License-Identifier: GPL-2.0-only

#include "link-probe.h"

#include "ns3/channel.h"
#include "ns3/pointer.h"
#include "ns3/queue.h"
#include "ns3/queueing-attributes.h"
#include "ns3/queueing-clock.h"
#include "ns3/queueing-input.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <cmath>

namespace ns3::queueing::detail
{

double
GetTimeSlack(double now)
{
    return 1.001 / GetStepsPerSecond() + 1e-15 * now;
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

LinkProbe::LinkProbe(const LinkFacts& link,
                     uint32_t index,
                     Judge& judge,
                     TraceLinks& links,
                     Listeners listeners,
                     bool judged)
    : m_index(index),
      m_secondsAByte(link.secondsAByte),
      m_gap(link.gap),
      m_judge(judge),
      m_listeners(std::move(listeners)),
      m_link(link.device),
      m_tap(
          m_link,
          links,
          {[this](const Packet& frame) { return Arrive(frame); },
           [this](const Passage& passage) {
               m_listeners.lose(passage.packet, passage.packet.arrival);
           },
           [this](const Passage& passage, int64_t due) { Send(passage, due); },
           [this](const std::optional<Passage>& passage, bool oldest) { Depart(passage, oldest); }})
{
    if (judged && m_link.traced)
    {
        m_deliveries.emplace(link.device->GetChannel(), judge, links);
    }
}

void
LinkProbe::Send(const Passage& passage, int64_t due)
{
    if (m_deliveries)
    {
        m_deliveries->Expect(m_link.peer, passage, due);
    }
}

void
LinkProbe::CheckOverdue()
{
    if (m_deliveries)
    {
        m_deliveries->CheckOverdue();
    }
}

void
LinkProbe::ListSettings(Settings& settings) const
{
    const Ptr<Channel> channel = m_link.device->GetChannel();
    settings.Add(m_link.device, "a link's device");
    settings.Add(channel, "a link");
    settings.Add(channel->GetDevice(m_link.peer), "a link's device");
}

uint64_t
LinkProbe::CountHeld() const
{
    return m_tap.GetHeld();
}

Passage
LinkProbe::Arrive(const Packet& frame)
{
    const PacketRecord packet{frame.GetUid(),
                              m_index,
                              m_index,
                              GetNowInSeconds(),
                              frame.GetSize() * m_secondsAByte};
    m_listeners.arrive(packet, packet.arrival);
    return {packet, packet.id};
}

void
LinkProbe::Depart(const std::optional<Passage>& sent, bool oldest)
{
    ReplayLog& log = m_judge.GetReplayLog();
    if (!sent)
    {
        log.Mismatch("link " + std::to_string(m_index) + " sent a packet that it did not hold");
        return;
    }
    const PacketRecord& packet = sent->packet;
    if (!oldest)
    {
        log.Mismatch(packet, "was sent before one that came earlier");
    }

    const double now = GetNowInSeconds();
    const double due = std::max(packet.arrival, m_lastEnd) + packet.size + m_gap;
    if (std::abs(now - due) > GetTimeSlack(now))
    {
        log.Mismatch(packet,
                     "was sent by " + FormatNumber(now) + ", but was due at " + FormatNumber(due));
    }
    m_lastEnd = now;
    m_listeners.depart(packet, now);
}

} // namespace ns3::queueing::detail
