// SPDX-License-Identifier: GPL-2.0-only

#include "ps-probe.h"

#include "ns3/ps-message-tag.h"
#include "ns3/queueing-clock.h"
#include "ns3/queueing-input.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <cmath>

namespace ns3::queueing::detail
{

PsProbe::PsProbe(std::shared_ptr<PsJudge> judge, const Time& slot)
    : m_judge(std::move(judge)),
      m_slotSteps(slot.GetTimeStep())
{
}

void
PsProbe::ConnectDisc(QueueDisc& disc)
{
    const Ptr<PsProbe> self(this);
    disc.TraceConnectWithoutContext("Enqueue", MakeCallback(&PsProbe::OnEnqueued, self));
    disc.TraceConnectWithoutContext("DropBeforeEnqueue", MakeCallback(&PsProbe::OnRefused, self));
    disc.TraceConnectWithoutContext("Dequeue", MakeCallback(&PsProbe::OnDequeued, self));
}

void
PsProbe::ConnectSlotted(QueueDisc& disc, const FrameNetDevice& device, Series& latency)
{
    m_link = PeekPointer(DynamicCast<SlottedLinkChannel>(device.GetChannel()));
    m_deviceQueue = device.GetQueue();
    m_delaySteps = m_link->GetDelay().GetTimeStep();
    m_secondsPerStep = 1.0 / GetStepsPerSecond();
    m_latency = &latency;
    ConnectDisc(disc);
    const Ptr<PsProbe> self(this);
    const auto receiver = m_link->GetDevice(1 - device.GetPort());
    receiver->TraceConnectWithoutContext("MacRx", MakeCallback(&PsProbe::OnReceived, self));
    receiver->TraceConnectWithoutContext("PhyRxDrop", MakeCallback(&PsProbe::OnCorrupted, self));
}

void
PsProbe::ConnectStock(QueueDisc& disc, NetDevice& device)
{
    const auto callback = MakeCallback(&PsProbe::OnTransmitted, Ptr<PsProbe>(this));
    if (!device.TraceConnectWithoutContext("PhyTxEnd", callback))
    {
        m_slotsAfterTrace = 1;
        Require(device.TraceConnectWithoutContext("PhyTxBegin", callback),
                "the device",
                device.GetInstanceTypeId().GetName(),
                "one with the trace source PhyTxEnd or PhyTxBegin");
    }
    ConnectDisc(disc);
}

PsProbe::Passage
PsProbe::Describe(const QueueDiscItem& item, int64_t offered)
{
    const Ptr<const Packet> packet = item.GetPacket();
    Passage passage;
    PacketRecord& record = passage.packet;
    record.id = packet->GetUid();
    record.arrival = 1.0 * offered / m_slotSteps;
    if (m_link != nullptr)
    {
        const int64_t eligible = offered / m_slotSteps + 1;
        record.arrival = eligible;
        record.size = m_link->GetSlotsFor(item.GetSize() + FrameNetDevice::HEADER_SIZE);
    }
    MessageTag tag;
    const MessageInfo& message = tag.Get();
    if (packet->PeekPacketTag(tag) && message.created == offered &&
        message.trafficClass < m_judge->GetSourceCount())
    {
        record.source = message.trafficClass;
        record.destination = message.id % (1U << 31);
        passage.created = message.index + 1 == message.packets ? message.created : -1;
    }
    else
    {
        m_judge->Relax(
            "the disc carries packets that no source on its device made; each counts as a message");
        record.destination = record.id % (1U << 31);
    }
    return passage;
}

void
PsProbe::CheckBypass()
{
    if (m_link != nullptr && m_judge->IsStrict() &&
        m_deviceQueue->GetTotalReceivedPackets() != m_dequeued)
    {
        m_judge->Relax("the device sends frames that bypass the disc, or refuses the disc's");
    }
}

void
PsProbe::DepartBy(double time)
{
    if (m_leaving && m_leaving->second <= time)
    {
        m_judge->Depart(m_leaving->first, m_leaving->second);
        m_leaving.reset();
    }
}

void
PsProbe::DepartAt(const PacketRecord& packet, double time)
{
    DepartBy(HUGE_VAL);
    m_leaving.emplace(packet, time);
}

PacketRecord
PsProbe::Offer(const QueueDiscItem& item)
{
    const PacketRecord packet = Describe(item, Simulator::Now().GetTimeStep()).packet;
    CheckBypass();
    DepartBy(packet.arrival);
    m_judge->Arrive(packet);
    return packet;
}

void
PsProbe::OnEnqueued(Ptr<const QueueDiscItem> item)
{
    Offer(*item);
}

void
PsProbe::OnRefused(Ptr<const QueueDiscItem> item, const char* /* reason */)
{
    const PacketRecord packet = Offer(*item);
    m_judge->Lose(packet, packet.arrival);
}

void
PsProbe::OnDequeued(Ptr<const QueueDiscItem> item)
{
    Passage passage = Describe(*item, item->GetTimeStamp().GetTimeStep());
    if (m_link == nullptr)
    {
        m_passages.push_back(passage);
        return;
    }
    CheckBypass();
    ++m_dequeued;
    const int64_t end =
        Simulator::Now().GetTimeStep() / m_slotSteps + static_cast<int64_t>(passage.packet.size);
    if (!m_judge->IsStrict())
    {
        DepartAt(passage.packet, end);
        return;
    }
    m_judge->Depart(passage.packet, end);
    passage.due = end * m_slotSteps + m_delaySteps;
    m_passages.push_back(passage);
}

void
PsProbe::OnTransmitted(Ptr<const Packet> frame)
{
    const auto sent =
        std::find_if(m_passages.begin(), m_passages.end(), [&](const Passage& passage) {
            return passage.packet.id == frame->GetUid();
        });
    if (sent == m_passages.end())
    {
        return;
    }
    const double now = 1.0 * Simulator::Now().GetTimeStep() / m_slotSteps;
    DepartBy(HUGE_VAL);
    // The device has dropped those that were ahead of it.
    std::for_each(m_passages.begin(), sent, [&](const Passage& passage) {
        m_judge->Lose(passage.packet, now);
    });
    DepartAt(sent->packet, now + m_slotsAfterTrace);
    m_passages.erase(m_passages.begin(), sent + 1);
}

void
PsProbe::OnReceived(Ptr<const Packet> frame)
{
    CheckBypass();
    if (!m_judge->IsStrict())
    {
        return;
    }
    const int64_t now = Simulator::Now().GetTimeStep();
    if (m_passages.empty() || m_passages.front().packet.id != frame->GetUid() ||
        m_passages.front().due != now)
    {
        Settle();
        if (m_passages.empty() || m_passages.front().packet.id != frame->GetUid() ||
            m_passages.front().due != now)
        {
            m_judge->GetReplayLog().Mismatch("packet " + std::to_string(frame->GetUid()) +
                                             " was received twice or at the wrong time");
            return;
        }
    }
    if (m_passages.front().created >= 0)
    {
        m_latency->Add((now - m_passages.front().created) * m_secondsPerStep);
    }
    m_passages.pop_front();
}

void
PsProbe::OnCorrupted(Ptr<const Packet> /* frame */)
{
    m_judge->Relax("the receiver's error model corrupts frames; the metrics count them as sent");
}

uint64_t
PsProbe::Settle()
{
    const int64_t now = Simulator::Now().GetTimeStep();
    CheckBypass();
    DepartBy(1.0 * now / m_slotSteps);
    for (; m_link != nullptr && m_judge->IsStrict() && !m_passages.empty() &&
           m_passages.front().due < now;
         m_passages.pop_front())
    {
        m_judge->GetReplayLog().Mismatch(m_passages.front().packet,
                                         "was sent, but not received when it was due");
    }
    return (m_link == nullptr ? m_passages.size() : 0) + (m_leaving ? 1 : 0);
}

} // namespace ns3::queueing::detail
