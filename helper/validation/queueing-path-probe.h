// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_PATH_PROBE_H
#define QUEUEING_PATH_PROBE_H

#include "queueing-arrival-meter.h"
#include "queueing-deliveries.h"
#include "queueing-disc-probe.h"
#include "queueing-probe.h"

#include "ns3/simulator.h"
#include "ns3/slotted-channel.h"

#include <set>

namespace ns3::queueing::detail
{

/**
 * The probe of a system of devices. It follows each packet from its application through traffic
 * control to the device, and from there to its receiver. A family supplies what happens between.
 */
class PathProbe : public Probe
{
  protected:
    /// How a family's system looks from the path.
    struct Shape
    {
        std::optional<double> capacity = 1; ///< The work that it can serve in a unit of time.
        /// Whether a packet arrives at the next slot boundary, and not at once.
        bool eligibility = true;
        /// Whether the family follows the packets through the queue disc itself.
        bool ownsDisc = false;
    };

    /// @param senders the devices whose packets are judged, all on one channel
    PathProbe(Devices senders, Traffic traffic, const Time& slot);
    PathProbe(const Devices& senders, const ApplicationContainer& sources, const Time& slot);

    /// The devices of a channel, from this one on.
    static Devices ListDevices(const Channel& channel, uint32_t first);

    /// The buffers of a sender under some traffic.
    WaitingRoom::Buffers ReadBuffers(Traffic& traffic,
                                     uint32_t sender,
                                     WaitingRoom::Service service);

    /// Begins to follow the packets. Call it once the judge is adopted.
    void Follow(const Shape& shape);

    /// The judge's time for a packet that arrives now.
    double GetArrivalTime() const
    {
        const int64_t now = Simulator::Now().GetTimeStep();
        const int64_t eligible = m_shape.eligibility ? now / m_slotSteps + 1 : 0;
        return m_shape.eligibility ? eligible : now / m_stepsPerUnit;
    }

    /// The time step of a slot boundary.
    int64_t GetStep(double boundary) const
    {
        return static_cast<int64_t>(boundary) * m_slotSteps;
    }

    /// A sender's device is offered a frame. It tells the judge. @return the packet's passage
    Passage Offer(uint32_t sender, const Packet& frame, const PacketRecord& packet)
    {
        if (m_meters.empty())
        {
            GetJudge().Arrive(packet);
            return {packet, frame.GetUid(), Simulator::Now().GetTimeStep()};
        }
        return OfferMeasured(sender, frame, packet);
    }

    /// A sender's device drops a frame that the family's model never gets to see.
    void Reject(uint32_t sender, const Packet& frame);
    /// A device drops the frame that it was just offered, or one over its MTU, which it never is.
    void Refuse(uint32_t sender, const Packet& frame, HeldPackets& held);
    /// Takes a packet that leaves from a list. @return it; null, and a mismatch, if it is not there
    const Passage* Release(HeldPackets& held, size_t list, uint64_t id);
    /// Measures an arrival that the family tells the judge of. @return when it was sent
    /// @param inBand whether it takes a band of the disc that one of the sender's flows has
    int64_t Measure(uint32_t sender, const Packet& packet, uint32_t bytes, bool inBand = true);
    /// Counts a frame that takes a share of the system, but is none of the judged senders'.
    void CountOutsider(uint32_t bytes);

    /// The work that a frame brings, or its mean if the system draws it. By default, its slots.
    virtual double GetWork(uint32_t bytes) const
    {
        return m_slotted->GetSlotsFor(bytes);
    }

    /// The record of a packet that enters above the device now. Its source is the sender by
    /// default.
    virtual PacketRecord Describe(uint32_t sender,
                                  const Packet& packet,
                                  uint32_t bytes,
                                  uint32_t band) const;
    /// The judge that the family would have for other traffic, of which only the claims are used.
    virtual std::unique_ptr<Judge> Predict(Traffic& traffic) = 0;

    int64_t Reseed(int64_t stream) override;
    void ListSettings(Settings& settings) const override;
    void Check(bool thorough) override;
    /// By default, what the senders' queues hold.
    std::optional<uint64_t> CountHeld() const override;

    Devices m_senders;
    std::vector<WaitingRoom> m_rooms;
    int64_t m_slotSteps;
    std::optional<Deliveries> m_deliveries;
    /// Whether a packet keeps the source that it had above the device.
    bool m_keepsSources = false;

  private:
    struct SenderMeter
    {
        ArrivalMeter expected;
        ArrivalMeter all;
        uint64_t strangers = 0;
        std::set<uint32_t> bands{};
    };

    /// The passage of a frame that has come through the sender's queue disc.
    std::optional<Passage> TakeFromDisc(uint32_t sender, uint64_t uid);
    Passage OfferMeasured(uint32_t sender, const Packet& frame, PacketRecord packet);
    Passage Enter(uint32_t sender, const Packet& packet, uint32_t bytes, uint32_t band);
    void FollowAbove(PathParts& parts);
    Strangers CountStrangers() const override;
    void CheckStatements();
    void Approximate();

    Shape m_shape;
    Ptr<SlottedChannel> m_slotted; ///< Null for a channel of another kind.
    double m_stepsPerUnit;
    std::vector<WaitingRoom::Validity> m_validities;
    std::vector<std::unique_ptr<DiscProbe>> m_discs; ///< By sender, if any has one.
    std::vector<SenderMeter> m_meters; ///< By sender; none for the module's own traffic.
    uint64_t m_outsiders = 0;
    double m_strangeWork = 0;
    double m_ownWork = 0;
    double m_stepsBefore = 0; ///< From the sending of all packets to their entry.
};

} // namespace ns3::queueing::detail

#endif // QUEUEING_PATH_PROBE_H
