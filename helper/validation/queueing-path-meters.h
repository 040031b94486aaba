// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_PATH_METERS_H
#define QUEUEING_PATH_METERS_H

#include "queueing-packet-record.h"
#include "queueing-scorecard.h"

#include <array>

namespace ns3::queueing::detail
{

/// The parts that a scenario's path has, besides the device.
struct PathParts
{
    bool disc = false;
    bool control = false; ///< Whether the traffic control layer drops what a device cannot take.
    bool errors = false;  ///< Whether a receiver has an error model.
    std::optional<double> capacity; ///< The work that can be served in a unit of time.
    std::string timeUnit;
};

/**
 * What a report adds for a script with a protocol stack or applications of its own: delay, queue
 * and loss for each part of the waiting room, and the relations that hold for any traffic.
 */
class PathMeters
{
  public:
    /// Where a packet is lost.
    enum class Place
    {
        DISC,
        CONTROL,
        DEVICE,
        RECEIVER,
        REJECTED ///< By the device, but before its queue.
    };

    PathMeters(Scorecard& card, const Backlog& backlog, const PathParts& parts);
    PathMeters(const PathMeters&) = delete;
    PathMeters& operator=(const PathMeters&) = delete;

    void Enter(double time);
    void Reach(const PacketRecord& packet);
    void Depart(const PacketRecord& packet, double time);
    void Lose(const PacketRecord& packet, double time, Place place);

    /// Corrects the work of a packet in the device, once its service time has been drawn.
    void AddWork(double change)
    {
        m_offered += change;
        m_held += change;
    }

  private:
    void LeaveDevice(const PacketRecord& packet);

    Meters m_disc;
    Meters m_device;
    std::array<Series*, 4> m_losses{}; ///< By Place; null for a part that is not there.

    // The work at the device.
    double m_offered = 0;
    double m_lost = 0;
    double m_held = 0;
    double m_served = 0;
    int64_t m_packets = 0;
};

} // namespace ns3::queueing::detail

#endif // QUEUEING_PATH_METERS_H
