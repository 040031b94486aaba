// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_TDM_BUFFER_BOUND_H
#define QUEUEING_TDM_BUFFER_BOUND_H

// Tells the buffers that are too large to matter, so that the formulas for unlimited ones hold.
//
// Suppose that a line sends at least c t - b cells in any t slots in which it has much to send.
// Its backlog V is then at most b plus the highest point of a random walk, and Chernoff's bound on
// each point gives E[exp(s V)] <= exp(s b) M(s) / (1 - M(s) exp(-s c)), where M is the moment
// generating function of the cells that arrive in a slot. More than K packets include K whole ones
// of independent sizes S, so their probability is at most E[exp(s V)] / E[exp(s S)]^K. An overflow
// changes the delays by no more than the time T that a full buffer takes to drain, for about that
// long. A buffer is ample if T^2 times the overflows per arriving packet is below 1e-10.

#include "polling-theory.h"

namespace ns3::queueing::theory::detail
{

using Buffers = std::vector<std::optional<uint32_t>>;

/// For a terminal that owns `owned` slots in a frame.
bool IsAmpleInFrame(const Pmf& arrivals,
                    const Pmf& size,
                    uint32_t buffer,
                    size_t owned,
                    size_t frame);

/// By terminal, under ATDM in the order of the system's table. Unlimited buffers give false.
std::vector<bool> FindAmpleInAtdm(const PollingSystem& system,
                                  const std::vector<Pmf>& sizes,
                                  const Buffers& buffers);

/// The same under polling and chaining.
std::vector<bool> FindAmpleInPolling(const PollingSystem& system,
                                     const std::vector<Pmf>& sizes,
                                     const Buffers& buffers);

/// Upper bounds on the fraction of the packets that are lost, in a frame and under ATDM.
double BoundLossInFrame(const Pmf& arrivals,
                        const Pmf& size,
                        uint32_t buffer,
                        size_t owned,
                        size_t frame);
std::vector<double> BoundLossesInAtdm(const PollingSystem& system,
                                      const std::vector<Pmf>& sizes,
                                      const Buffers& buffers);

} // namespace ns3::queueing::theory::detail

#endif // QUEUEING_TDM_BUFFER_BOUND_H
