// SPDX-License-Identifier: GPL-2.0-only

#include "queueing-clock.h"

#include "ns3/simulator.h"

namespace ns3::queueing::detail
{

double
GetStepsPerSecond()
{
    // Time's own conversion is too slow for every packet, and the resolution may yet change.
    static Time::Unit unit = Time::LAST;
    static double steps = 0;
    if (unit != Time::GetResolution())
    {
        unit = Time::GetResolution();
        steps = Seconds(1).GetTimeStep();
    }
    return steps;
}

double
GetNowInSeconds()
{
    return Simulator::Now().GetTimeStep() / GetStepsPerSecond();
}

} // namespace ns3::queueing::detail
