// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_SLOT_SAMPLER_H
#define QUEUEING_SLOT_SAMPLER_H

#include "queueing-rare-loss.h"
#include "queueing-slot-tilt.h"

#include "ns3/queueing-alarm.h"
#include "ns3/queueing-trace-links.h"

#include <random>

namespace ns3::queueing::detail
{

/**
 * Measures a rare loss of slotted queues by importance sampling.
 *
 * Lindley's recursion on the arrivals of a queue and its rivals cuts time into cycles: one begins
 * with each slot that finds no work left over. For a random few of the cycles, a copy runs with the
 * queue's sources tilted, from that very slot on, so that a single burst which fills the buffer is
 * tilted too. The tilt ends with the first loss. The queue's losses in the cycle count by their
 * likelihood ratio, over the chance with which the cycle was chosen.
 */
class SlotSampler : public RareLoss
{
  public:
    /// Null unless each queue with a finite buffer has a SlotTilt, and all have the same slots.
    static std::unique_ptr<RareLoss> Make(Probe& probe);

    void OnEnter(const PacketRecord& packet) override;
    void OnLeave(const PacketRecord& packet) override;
    void OnLoss(const PacketRecord& packet) override;

  private:
    struct Queue
    {
        SlotTilt tilt;
        double room;
        double chance = 0; ///< That a sample is of this queue.
        double work = 0;   ///< Of the recursion, with the packets of `slot`.
        int64_t slot = 0;  ///< The latest with packets.
        uint64_t made = 0;
        uint64_t madeByRivals = 0;
        uint64_t entered = 0;
        uint64_t left = 0;
    };

    SlotSampler(Probe& probe, QueueLayout::Key key, std::map<uint32_t, Queue> queues);

    bool UsesImportanceSampling() const override;
    bool MayMissBursts() const override;

    Queue* FindQueue(const PacketRecord& packet);
    /// The latest slot of the sources whose packets are made, or are about to be.
    int64_t GetSlot() const;
    static void OnSent(SlotSampler* self, Queue* queue, bool rival, Ptr<const Packet> packet);
    void Count(Queue& queue, bool rival = false) const;
    /// Whether packets that have not reached the queue yet, as on a concentrator's lines, may be
    /// too many for it.
    static bool IsLossUnderway(const Queue& queue);
    bool BeginsCycle(const Queue& queue) const;
    double Draw();
    /// Sets the alarm for just before the sources make the packets of a later slot.
    void Wait(int64_t slots);
    void PlanSample();
    /// In the original.
    void Sample();
    /// In a copy: chooses the distribution of the next slot.
    void BeginSlot();
    void EndSlot();

    QueueLayout::Key m_key;
    std::map<uint32_t, Queue> m_queues;
    TraceLinks m_links;
    /// Its own generator, as a random variable of ns-3's would renumber the scenario's streams.
    std::mt19937_64 m_random;
    Alarm m_alarm{[this] { IsCopy() ? EndSlot() : Sample(); }};
    bool m_waiting = false;
    double m_gap = 1;    ///< Each slot up to the next sample is chosen with 1 over this.
    double m_cycles = 0; ///< That have begun in a queue, as estimated from the samples.

    // In a copy.
    Queue* m_sampled = nullptr;
    double m_ratio = 1;       ///< The likelihood ratio of the slots before the present one.
    uint64_t m_losses = 0;    ///< In the present slot.
    double m_tiltedShare = 0; ///< The chance with which the present slot was tilted.
    std::pair<uint64_t, uint64_t>
        m_madeBefore; ///< The present slot, for the queue and by its rivals.
    bool m_hasLost = false;
};

} // namespace ns3::queueing::detail

#endif // QUEUEING_SLOT_SAMPLER_H
