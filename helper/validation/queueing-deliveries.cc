// SPDX-License-Identifier: GPL-2.0-only

#include "queueing-deliveries.h"

#include "ns3/net-device.h"
#include "ns3/queueing-clock.h"
#include "ns3/simulator.h"

namespace ns3::queueing::detail
{

Deliveries::Deliveries(const Ptr<Channel>& channel, Judge& judge, TraceLinks& links)
    : m_channel(channel),
      m_judge(judge),
      m_links(links),
      m_secondsPerStep(1 / GetStepsPerSecond()),
      m_travelling(channel->GetNDevices()),
      m_watches(channel->GetNDevices(), Watch::NOT)
{
}

void
Deliveries::Listen(uint32_t receiver)
{
    // A SimpleNetDevice has no trace of its receptions, so its frames must be announced as unseen.
    const auto device = m_channel->GetDevice(receiver);
    m_links.TryConnect(device, "MacRx", MakeBoundCallback(&OnReceived, this, receiver));
    m_links.TryConnect(device, "PhyRxDrop", MakeBoundCallback(&OnCorrupted, this, receiver));
    m_watches[receiver] = Watch::ANNOUNCED;
}

void
Deliveries::WatchAll(uint32_t receiver)
{
    const auto device = m_channel->GetDevice(receiver);
    m_links.Connect(device, "MacRx", MakeBoundCallback(&OnReceived, this, receiver));
    m_links.Connect(device, "PhyRxDrop", MakeBoundCallback(&OnCorrupted, this, receiver));
    m_watches[receiver] = Watch::ALL;
}

void
Deliveries::Expect(uint32_t receiver,
                   const Passage& passage,
                   int64_t due,
                   Timing timing,
                   bool counts)
{
    if (m_watches.at(receiver) == Watch::NOT)
    {
        Listen(receiver);
    }
    for (; !m_travelling.IsEmpty(receiver); m_travelling.Pop(receiver))
    {
        const Delivery& first = m_travelling.Front(receiver);
        if (first.timing == Timing::LATER || first.due >= Simulator::Now().GetTimeStep())
        {
            break;
        }
        Expire(receiver, first);
    }
    m_travelling.Append(receiver) = {passage, due, timing, counts};
}

void
Deliveries::Expire(uint32_t receiver, const Delivery& delivery)
{
    if (delivery.timing == Timing::UNSEEN)
    {
        Measure(delivery, delivery.due);
        return;
    }
    m_judge.GetReplayLog().Mismatch(delivery.passage.packet,
                                    "was sent but never reached device " +
                                        std::to_string(receiver));
}

void
Deliveries::Measure(const Delivery& delivery, int64_t time)
{
    if (Series* latency = m_judge.GetLatency();
        latency != nullptr && delivery.counts && delivery.passage.made >= 0)
    {
        latency->Add((time - delivery.passage.made) * m_secondsPerStep);
    }
}

const Deliveries::Delivery*
Deliveries::Land(uint32_t receiver, uint64_t uid)
{
    const int64_t now = Simulator::Now().GetTimeStep();
    const Delivery* delivery = m_travelling.Remove(receiver, [=](const Delivery& other) {
        return other.passage.uid == uid &&
               (other.timing == Timing::LATER ? other.due <= now : other.due == now);
    });
    if (delivery != nullptr)
    {
        Measure(*delivery, now);
    }
    return delivery;
}

void
Deliveries::OnReceived(Deliveries* self, uint32_t receiver, Ptr<const Packet> frame)
{
    if (self->Land(receiver, frame->GetUid()) == nullptr && self->m_watches[receiver] == Watch::ALL)
    {
        self->m_judge.GetReplayLog().Mismatch(
            "device " + std::to_string(receiver) + " received packet " +
            std::to_string(frame->GetUid()) + " twice or at the wrong time");
    }
}

void
Deliveries::OnCorrupted(Deliveries* self, uint32_t receiver, Ptr<const Packet> frame)
{
    self->Spoil(self->Land(receiver, frame->GetUid()), "corrupted by a receiver's error model");
}

void
Deliveries::Lose(uint32_t receiver, uint64_t uid, const char* where)
{
    const auto isLost = [=](const Delivery& other) {
        return other.passage.uid == uid && other.timing == Timing::LATER;
    };
    Spoil(m_travelling.Remove(receiver, isLost), where);
}

void
Deliveries::Spoil(const Delivery* delivery, const char* where)
{
    if (delivery != nullptr && delivery->counts)
    {
        m_judge.Spoil(delivery->passage.packet, where);
    }
}

void
Deliveries::CheckOverdue()
{
    const int64_t now = Simulator::Now().GetTimeStep();
    const auto isOverdue = [=](const Delivery& other) {
        return other.timing != Timing::LATER && other.due < now;
    };
    for (uint32_t receiver = 0; receiver < m_watches.size(); ++receiver)
    {
        while (const Delivery* delivery = m_travelling.Remove(receiver, isOverdue))
        {
            Expire(receiver, *delivery);
        }
    }
}

} // namespace ns3::queueing::detail
