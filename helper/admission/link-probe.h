// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_LINK_PROBE_H
#define QUEUEING_LINK_PROBE_H

#include "ns3/nstime.h"
#include "ns3/point-to-point-net-device.h"
#include "ns3/queueing-clock.h"
#include "ns3/queueing-judge.h"
#include "ns3/queueing-link-tap.h"

#include <functional>

namespace ns3::queueing::detail
{

/// Simulator::Now() in seconds, without the cost of Time's wide arithmetic.
class SecondsClock
{
  public:
    double GetNow() const;

    double Convert(int64_t steps) const
    {
        return steps / m_stepsASecond;
    }

    /// How far a device's time may be off: it rounds to the clock's step, and doubles round late
    /// times.
    double GetSlack(double now) const
    {
        return 1.001 / m_stepsASecond + 1e-15 * now;
    }

  private:
    double m_stepsASecond = GetStepsPerSecond();
};

/// What theory needs to know of the sending side of a stock point-to-point link.
struct LinkFacts
{
    /// \throws std::invalid_argument unless the device is an attached PointToPointNetDevice
    explicit LinkFacts(const Ptr<NetDevice>& sender);

    Ptr<PointToPointNetDevice> device;
    Ptr<NetDevice> peer;
    bool corrupts = false; ///< Whether the peer has an error model.
    double secondsAByte = 0;
    double gap = 0;         ///< Seconds between frames.
    double propagation = 0; ///< Seconds.
};

/**
 * Follows the packets through the queue and the transmitter of a stock point-to-point device. Each
 * must finish when a first-come-first-served server says, or the judge's replay log is told.
 */
class LinkProbe : public SimpleRefCount<LinkProbe>
{
  public:
    /// The record's arrival is at this link, and its size is the time that its frame takes.
    using Listener = std::function<void(const PacketRecord& packet, double time)>;

    struct Listeners
    {
        Listener arrive;
        Listener lose; ///< Follows the arrival of a packet that the queue refuses.
        Listener depart;
    };

    /// Starts to listen. \param index goes into the records as their source and destination
    static Ptr<LinkProbe> Connect(const LinkFacts& link,
                                  uint32_t index,
                                  std::shared_ptr<Judge> judge,
                                  Listeners listeners);

    /// The packets that the device holds, with the one being sent, by its own counters.
    uint64_t CountHeld() const;

  private:
    PacketRecord Arrive(const Packet& frame);
    void Depart(const std::optional<PacketRecord>& sent, bool oldest);

    uint32_t m_index = 0;
    double m_secondsAByte = 0;
    double m_gap = 0;
    std::shared_ptr<Judge> m_judge;
    Listeners m_listeners;
    SecondsClock m_clock;
    const LinkTap* m_tap = nullptr;
    double m_lastEnd = 0;
};

} // namespace ns3::queueing::detail

#endif // QUEUEING_LINK_PROBE_H
