// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_SEND_TIMES_H
#define QUEUEING_SEND_TIMES_H

#include "queueing-trace-links.h"
#include "queueing-traffic.h"

#include "ns3/packet.h"

namespace ns3::queueing::detail
{

/**
 * Has every packet stamped with the time at which it is sent: by any node's IP layer, which for UDP
 * is when the application sends it, and by those of the module's sources that do not use IP.
 */
void StampSendTimes(TraceLinks& links, const Traffic& traffic);

/// The time step at which a packet was sent, or else `otherwise`.
int64_t GetSendTime(const Packet& packet, int64_t otherwise);

} // namespace ns3::queueing::detail

#endif // QUEUEING_SEND_TIMES_H
