// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_CLOCK_H
#define QUEUEING_CLOCK_H

namespace ns3::queueing::detail
{

/// The time steps in a second, at the resolution in force.
double GetStepsPerSecond();

/// Simulator::Now() in seconds, without the cost of Time's wide arithmetic.
double GetNowInSeconds();

} // namespace ns3::queueing::detail

#endif // QUEUEING_CLOCK_H
