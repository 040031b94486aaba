// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_TDM_PACKET_CHAIN_H
#define QUEUEING_TDM_PACKET_CHAIN_H

#include "tdm-theory.h"

namespace ns3::queueing::theory::detail
{

/**
 * SolveStdmQueue() for packets that take `size` owned slots. The queue and the buffer count
 * packets, and a packet is held until its last slot ends. Exact, from the chain of the queue where
 * packets start and end. The loss is NaN if Confirm() doubts it.
 * \return nothing if the queue is unstable, has no arrivals, or needs more than about 1e9
 * operations
 */
std::optional<TerminalQueue> SolvePacketQueue(const Pmf& arrivals,
                                              const Pmf& size,
                                              const std::vector<bool>& owned,
                                              std::optional<uint32_t> buffer);

} // namespace ns3::queueing::theory::detail

#endif // QUEUEING_TDM_PACKET_CHAIN_H
