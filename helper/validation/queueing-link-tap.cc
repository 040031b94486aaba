// SPDX-License-Identifier: GPL-2.0-only

#include "queueing-link-tap.h"

#include "ns3/point-to-point-channel.h"
#include "ns3/point-to-point-net-device.h"
#include "ns3/queueing-attributes.h"
#include "ns3/queueing-input.h"
#include "ns3/simple-net-device.h"
#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::queueing::detail
{

bool
StockLink::Accepts(const Ptr<NetDevice>& device)
{
    return DynamicCast<PointToPointNetDevice>(device) || DynamicCast<SimpleNetDevice>(device);
}

StockLink::StockLink(const Ptr<NetDevice>& sender)
    : device(sender)
{
    Require(Accepts(sender),
            "a device",
            sender ? sender->GetInstanceTypeId().GetName() : "null",
            "a PointToPointNetDevice or a SimpleNetDevice");
    const Ptr<Channel> channel = device->GetChannel();
    Require(channel && channel->GetNDevices() > 1,
            "a device",
            "without a peer",
            "one end of a link");
    peer = channel->GetDevice(0) == sender ? 1 : 0;
    queue = ReadPointer<Queue<Packet>>(*device, "TxQueue");
    rate = ReadAttribute<DataRateValue>(*device, "DataRate");
    Require(rate.GetBitRate() > 0, "a link's DataRate", 0, "above 0");
    propagation = ReadAttribute<TimeValue>(*channel, "Delay");
    if (DynamicCast<PointToPointNetDevice>(device))
    {
        gap = ReadAttribute<TimeValue>(*device, "InterframeGap");
        traced = channel->GetInstanceTypeId() == PointToPointChannel::GetTypeId();
    }
}

LinkTap::LinkTap(StockLink link, TraceLinks& links, Listeners listeners)
    : m_link(std::move(link)),
      m_listeners(std::move(listeners)),
      m_simple(DynamicCast<SimpleNetDevice>(m_link.device)),
      m_end([this] { End(); })
{
    links.Connect(m_link.queue, "DropBeforeEnqueue", MakeCallback(&LinkTap::OnRefused, this));
    if (m_simple)
    {
        links.Connect(m_link.queue, "Enqueue", MakeCallback(&LinkTap::OnTaken, this));
        links.Connect(m_link.queue, "Dequeue", MakeCallback(&LinkTap::OnBegin, this));
        return;
    }
    links.Connect(m_link.device, "MacTx", MakeCallback(&LinkTap::OnOffered, this));
    links.Connect(m_link.device, "PhyTxBegin", MakeCallback(&LinkTap::OnBegin, this));
    links.Connect(m_link.device, "PhyTxEnd", MakeCallback(&LinkTap::OnEnd, this));
}

uint64_t
LinkTap::GetHeld() const
{
    return m_link.queue->GetNPackets() + (m_sending != nullptr ? 1 : 0) - (m_taking ? 1 : 0);
}

void
LinkTap::OnOffered(Ptr<const Packet> frame)
{
    m_frames.emplace_back(PeekPointer(frame), m_listeners.arrive(*frame));
}

void
LinkTap::OnTaken(Ptr<const Packet> frame)
{
    m_taking = true;
    OnOffered(frame);
    m_taking = false;
}

void
LinkTap::OnRefused(Ptr<const Packet> frame)
{
    if (m_simple)
    {
        OnOffered(frame);
    }
    if (!m_frames.empty() && m_frames.back().first == PeekPointer(frame))
    {
        m_listeners.lose(m_frames.back().second);
        m_frames.pop_back();
    }
}

void
LinkTap::OnBegin(Ptr<const Packet> frame)
{
    m_sending = PeekPointer(frame);
    const auto found = Find();
    if (m_listeners.send && found != m_frames.end())
    {
        const Time due =
            Simulator::Now() + m_link.GetWork(frame->GetSize()) - m_link.gap + m_link.propagation;
        m_listeners.send(found->second, due.GetTimeStep());
    }
    if (m_simple)
    {
        // The device sets its own event next, so nothing comes between the two.
        m_end.Set(Simulator::GetContext(), m_link.GetWork(frame->GetSize()));
    }
}

void
LinkTap::OnEnd(Ptr<const Packet> /* frame */)
{
    End();
}

LinkTap::Frames::iterator
LinkTap::Find()
{
    return std::find_if(m_frames.begin(), m_frames.end(), [&](const auto& entry) {
        return entry.first == m_sending;
    });
}

void
LinkTap::End()
{
    const auto found = Find();
    const bool oldest = found == m_frames.begin();
    std::optional<Passage> passage;
    if (found != m_frames.end())
    {
        passage = found->second;
        m_frames.erase(found);
    }
    m_listeners.depart(passage, oldest);
    m_sending = nullptr;
}

} // namespace ns3::queueing::detail
