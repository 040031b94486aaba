// SPDX-License-Identifier: GPL-2.0-only

// ns-3 takes a new resolution only once, and before any run. This suite needs a process of its own,
// which test.py gives it.

#include "../station/station-fixture.h"

namespace ns3::queueing::test
{

namespace
{

Suite g_resolution("queueing-resolution");

QUEUEING_TEST(g_resolution, ItMayBeSetAfterTheScenarioIsInstalled)
{
    const StationScene scene(MakeStation("Fcfs", "det:2e-9"), "det:5e-9");
    Time::SetResolution(Time::PS);
    const Report report = scene.Watch()->RunFor(MicroSeconds(50));
    EXPECT_TRUE(report.brokenAssumptions.empty());
    EXPECT_NEAR(report.duration, 50e-6, 1e-12);
    EXPECT_NEAR(*report["delay"].simulated, 2e-9, 1e-15);
    EXPECT_NEAR(*report["throughput"].simulated, 2e8, 1e5);
}

} // namespace

} // namespace ns3::queueing::test
