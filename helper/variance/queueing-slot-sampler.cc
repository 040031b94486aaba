// SPDX-License-Identifier: GPL-2.0-only

#include "queueing-slot-sampler.h"

#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"

#include <cmath>

namespace ns3::queueing::detail
{

namespace
{

/// The room of each queue that has traffic and a limit.
std::map<uint32_t, double>
ListFiniteQueues(const QueueLayout& layout)
{
    std::map<uint32_t, double> rooms;
    for (uint32_t index = 0; layout.priorities.empty() && index < layout.streams.size(); ++index)
    {
        if (layout.streams[index].gap > 0 && layout.streams[index].room > 0)
        {
            rooms[index] = layout.streams[index].room;
        }
    }
    for (const uint32_t index : layout.priorities)
    {
        if (layout.buffers[index] > 0)
        {
            rooms[index] = layout.buffers[index];
        }
    }
    return rooms;
}

} // namespace

std::unique_ptr<RareLoss>
SlotSampler::Make(Probe& probe)
{
    const QueueLayout layout = probe.GetJudge().GetLayout();
    std::map<uint32_t, Queue> queues;
    for (const auto& [index, room] : ListFiniteQueues(layout))
    {
        auto tilt = SlotTilt::Make(probe, layout, index);
        const SlotTilt* first = queues.empty() ? nullptr : &queues.begin()->second.tilt;
        if (!tilt || (first != nullptr && (tilt->slotSteps != first->slotSteps ||
                                           tilt->offsetSteps != first->offsetSteps)))
        {
            return nullptr;
        }
        queues.emplace(index, Queue{std::move(*tilt), room});
    }
    return std::unique_ptr<RareLoss>(
        queues.empty() ? nullptr : new SlotSampler(probe, layout.bufferKey, std::move(queues)));
}

SlotSampler::SlotSampler(Probe& probe, QueueLayout::Key key, std::map<uint32_t, Queue> queues)
    : RareLoss(probe),
      m_key(key),
      m_queues(std::move(queues)),
      m_random(RngSeedManager::GetSeed() + (RngSeedManager::GetRun() << 32))
{
    // Most samples go to the queues whose buffers are the fewest powers of z high.
    constexpr double EVEN_SHARE = 0.1;
    double lowest = HUGE_VAL;
    for (const auto& [index, queue] : m_queues)
    {
        lowest = std::min(lowest, queue.room * queue.tilt.logRoot);
    }
    double sum = 0;
    for (auto& [index, queue] : m_queues)
    {
        sum += queue.chance = std::exp(lowest - queue.room * queue.tilt.logRoot);
    }
    for (auto& [index, queue] : m_queues)
    {
        queue.chance = EVEN_SHARE / m_queues.size() + (1 - EVEN_SHARE) * queue.chance / sum;
        for (const auto& [source, rival] : queue.tilt.ListSources())
        {
            if (key != QueueLayout::Key::DESTINATION)
            {
                m_links.Connect(source, "Tx", MakeBoundCallback(&OnSent, this, &queue, rival));
            }
        }
    }
    BeginToMeasure();
}

bool
SlotSampler::UsesImportanceSampling() const
{
    return true;
}

bool
SlotSampler::MayMissBursts() const
{
    return false;
}

SlotSampler::Queue*
SlotSampler::FindQueue(const PacketRecord& packet)
{
    const auto found = m_queues.find(QueueLayout::GetQueue(m_key, packet));
    return found == m_queues.end() ? nullptr : &found->second;
}

int64_t
SlotSampler::GetSlot() const
{
    const SlotTilt& any = m_queues.begin()->second.tilt;
    return (Simulator::Now().GetTimeStep() + 1 - any.offsetSteps + any.slotSteps) / any.slotSteps -
           1;
}

void
SlotSampler::OnSent(SlotSampler* self, Queue* queue, bool rival, Ptr<const Packet> /* packet */)
{
    self->Count(*queue, rival);
}

void
SlotSampler::Count(Queue& queue, bool rival) const
{
    const int64_t slot = GetSlot();
    queue.work = std::max(0.0, queue.work - (slot - queue.slot) * queue.tilt.capacity) + 1;
    queue.slot = slot;
    ++(rival ? queue.madeByRivals : queue.made);
}

void
SlotSampler::OnEnter(const PacketRecord& packet)
{
    RareLoss::OnEnter(packet);
    if (Queue* queue = FindQueue(packet))
    {
        ++queue->entered;
        if (m_key == QueueLayout::Key::DESTINATION)
        {
            Count(*queue);
        }
    }
    if (!m_waiting && !IsCopy() && !IsFrequent())
    {
        PlanSample();
    }
}

void
SlotSampler::OnLeave(const PacketRecord& packet)
{
    if (Queue* queue = FindQueue(packet))
    {
        ++queue->left;
    }
}

void
SlotSampler::OnLoss(const PacketRecord& packet)
{
    OnLeave(packet);
    if (m_sampled != nullptr && m_sampled == FindQueue(packet))
    {
        // The slot's other packets may be yet to come, so it is weighed at its end.
        ++m_losses;
    }
}

bool
SlotSampler::IsLossUnderway(const Queue& queue)
{
    return queue.made > queue.entered && queue.made > queue.left + queue.room;
}

bool
SlotSampler::BeginsCycle(const Queue& queue) const
{
    constexpr double ROUNDING = 1e-6;
    return queue.work <= (GetSlot() - queue.slot) * queue.tilt.capacity + ROUNDING &&
           !IsLossUnderway(queue);
}

double
SlotSampler::Draw()
{
    return std::ldexp((m_random() >> 12) + 0.5, -52);
}

void
SlotSampler::Wait(int64_t slots)
{
    const SlotTilt& any = m_queues.begin()->second.tilt;
    m_alarm.Set(Simulator::NO_CONTEXT,
                TimeStep((GetSlot() + slots) * any.slotSteps + any.offsetSteps - 1) -
                    Simulator::Now());
}

void
SlotSampler::PlanSample()
{
    // A copy costs far more than this many packets of the original.
    constexpr double PACKETS_PER_SAMPLE = 100;
    m_gap = std::max(1.0, PACKETS_PER_SAMPLE * (m_cycles + 1) / (m_arrivals + 1));
    m_waiting = true;
    Wait(1 + static_cast<int64_t>(m_gap == 1 ? 0 : std::log(Draw()) / std::log1p(-1 / m_gap)));
}

void
SlotSampler::Sample()
{
    auto chosen = m_queues.begin();
    for (double left = Draw();
         (left -= chosen->second.chance) > 0 && std::next(chosen) != m_queues.end();)
    {
        ++chosen;
    }
    const uint64_t seed = m_random();
    if (BeginsCycle(chosen->second))
    {
        m_cycles += m_gap;
        if (Fork())
        {
            m_random.seed(seed);
            m_sampled = &chosen->second;
            BeginSlot();
            RunCopy();
        }
        Collect();
    }
    // A run whose sources have stopped must be able to end. The next packet would set it going.
    m_waiting = false;
    if (!IsFrequent() && std::any_of(m_queues.begin(), m_queues.end(), [](const auto& entry) {
            return entry.second.tilt.IsRunning();
        }))
    {
        PlanSample();
    }
}

void
SlotSampler::BeginSlot()
{
    // Where the packets may already be enough for a loss, both ways must be likely to go on.
    constexpr double WHEN_IN_DOUBT = 0.75;
    SlotTilt& tilt = m_sampled->tilt;
    m_tiltedShare = m_hasLost || !tilt.IsRunning() ? 0
                    : IsLossUnderway(*m_sampled)   ? WHEN_IN_DOUBT
                                                   : 1;
    tilt.Switch(Draw() < m_tiltedShare);
    m_madeBefore = {m_sampled->made, m_sampled->madeByRivals};
    Wait(1);
}

void
SlotSampler::EndSlot()
{
    if (m_tiltedShare > 0)
    {
        const double gain =
            std::exp(m_sampled->tilt.GetLogGain(m_sampled->made - m_madeBefore.first,
                                                m_sampled->madeByRivals - m_madeBefore.second));
        m_ratio /= m_tiltedShare * gain + (1 - m_tiltedShare);
    }
    m_hasLost = m_hasLost || m_losses > 0;
    m_shared->weightedLosses += std::exchange(m_losses, 0) * m_ratio * m_gap / m_sampled->chance;
    if (BeginsCycle(*m_sampled))
    {
        EndCopy();
    }
    CheckLength();
    BeginSlot();
}

} // namespace ns3::queueing::detail
