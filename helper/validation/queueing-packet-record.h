// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_PACKET_RECORD_H
#define QUEUEING_PACKET_RECORD_H

#include <cstdint>

namespace ns3::queueing::detail
{

/**
 * A packet as a judge sees it, whether it comes from probes or from a file.
 *
 * Times are in slots for slotted models, else in seconds. In slots, `arrival` is the boundary at
 * which the packet becomes eligible, and its departure is the end of the slot that carries it.
 */
struct PacketRecord
{
    uint64_t id = 0;
    uint32_t source = 0;
    uint32_t destination = 0;
    double arrival = 0;
    double size = 1; ///< The work it brings, in the unit of time.
    /// The time that it spent in a queue disc before `arrival`, which is at the device.
    double waited = 0;

    /// When it joined the sender's waiting room.
    double GetEntry() const
    {
        return arrival - waited;
    }

    /// Its delay in the whole waiting room, if it leaves at this time.
    double GetDelay(double departure) const
    {
        return departure - arrival + waited;
    }
};

} // namespace ns3::queueing::detail

#endif // QUEUEING_PACKET_RECORD_H
