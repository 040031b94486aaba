// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_TDM_JOINT_CHAIN_H
#define QUEUEING_TDM_JOINT_CHAIN_H

#include "ns3/queueing-accuracy.h"
#include "ns3/tdm-buffer-bound.h"

namespace ns3::queueing::theory::detail
{

/// A loss without six certain digits, which may still be known well enough as a term of a sum.
struct RoughLoss
{
    double value = 0;
    double error = 1; ///< At most.
};

/// One terminal's share of a joint steady state.
struct TerminalMeans
{
    double queue = 0;
    double throughput = 0;
    double loss = 0; ///< NaN if it is too small to have six certain digits.
    RoughLoss rough{};
};

struct LineMeans
{
    std::vector<TerminalMeans> terminals;
    double idle = 0; ///< The fraction of the slots that carry nothing; NaN likewise.
};

/**
 * Solves the chain of all the queues and the poll from an empty start, for a system with some
 * switchover. Exact: a large buffer is cut where less than 1e-10 of the mass is left.
 * @return nothing if that takes more than about a second, as it does beyond 2 or 3 terminals
 */
Answer<LineMeans> SolvePollingChain(const PollingSystem& system, const Buffers& buffers);

/// The same for ATDM, with the terminals listed from the highest priority down.
Answer<LineMeans> SolveAtdmChain(const std::vector<Pmf>& arrivals, const Buffers& buffers);

} // namespace ns3::queueing::theory::detail

#endif // QUEUEING_TDM_JOINT_CHAIN_H
