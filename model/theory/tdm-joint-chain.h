// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_TDM_JOINT_CHAIN_H
#define QUEUEING_TDM_JOINT_CHAIN_H

#include "tdm-buffer-bound.h"

namespace ns3::queueing::theory::detail
{

/// One terminal's share of a joint steady state.
struct TerminalMeans
{
    double queue;
    double throughput;
};

/**
 * Solves the chain of all the queues and the poll, for a system with some switchover. Exact, to
 * about 8 digits: an unlimited buffer is cut where less than 1e-10 of the mass is left.
 * \return nothing if that takes more than about 1e9 operations, as it does beyond 2 or 3 terminals
 */
std::optional<std::vector<TerminalMeans>> SolvePollingChain(const PollingSystem& system,
                                                            const Buffers& buffers);

/// The same for ATDM, with the terminals listed from the highest priority down.
std::optional<std::vector<TerminalMeans>> SolveAtdmChain(const std::vector<Pmf>& arrivals,
                                                         const Buffers& buffers);

} // namespace ns3::queueing::theory::detail

#endif // QUEUEING_TDM_JOINT_CHAIN_H
