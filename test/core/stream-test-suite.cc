// SPDX-License-Identifier: GPL-2.0-only

// The same seed gives the same packets, whatever else has been set.

#include "../qnet/qnet-fixture.h"
#include "../support/test-harness.h"

#include "ns3/config.h"
#include "ns3/double.h"
#include "ns3/jsq-helper.h"
#include "ns3/modulated-processes.h"
#include "ns3/recorded-process.h"
#include "ns3/regulated-process.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"

namespace ns3::queueing::test
{

namespace
{

Suite g_streams("queueing-streams");

template <typename Process>
uint64_t
CountAutomaticStreams()
{
    const uint64_t before = RngSeedManager::GetNextStreamIndex();
    CreateObject<Process>();
    return RngSeedManager::GetNextStreamIndex() - before - 1;
}

QUEUEING_TEST(g_streams, OnlyAProcessThatDrawsTakesAStream)
{
    EXPECT_EQ(CountAutomaticStreams<PoissonProcess>(), 1U);
    EXPECT_EQ(CountAutomaticStreams<NonstationaryPoissonProcess>(), 1U);
    EXPECT_EQ(CountAutomaticStreams<MmppProcess>(), 1U);
    EXPECT_EQ(CountAutomaticStreams<RecordedProcess>(), 0U);
    EXPECT_EQ(CountAutomaticStreams<RegulatedProcess>(), 0U);
    EXPECT_EQ(CreateObject<PoissonProcess>()->AssignStreams(5), 1);
    EXPECT_EQ(CreateObject<RecordedProcess>()->AssignStreams(5), 0);
}

void
NoteRoute(std::string* routes, Ptr<const Packet> /* packet */, uint32_t queue)
{
    *routes += std::to_string(queue);
}

std::string
RouteAtRandom()
{
    JsqHelper jsq;
    jsq.SetRouter("ns3::queueing::SampledQueueRouter");
    const auto dispatcher = jsq.Install(3, "exp:1");
    JsqHelper::AssignStreams(dispatcher, 0);
    std::string routes;
    dispatcher->TraceConnectWithoutContext("Route", MakeBoundCallback(&NoteRoute, &routes));
    for (int i = 0; i < 60; ++i)
    {
        dispatcher->Send(Create<Packet>(1));
    }
    Simulator::Destroy();
    return routes;
}

/// The share of the first station's work that the second gets, to which a quarter of its visits go.
double
MeasureBranch()
{
    Qnet network = MakeCycle(2, {1, 1, 1});
    network.chains[0].steps[0].next = {{1, 0.25}, {2, 0.75}};
    network.chains[0].steps[1].next = {};
    NetworkTrial trial(network);
    const Report report = trial.reference.RunFor(Seconds(4000));
    Simulator::Destroy();
    return report["utilization[s1]"].simulated.value_or(0) /
           report["utilization[s0]"].simulated.value_or(0);
}

QUEUEING_TEST(g_streams, RoutingIgnoresTheDefaultRangeOfUniformVariables)
{
    const std::string routes = RouteAtRandom();
    const double branch = MeasureBranch();
    EXPECT_EQ(routes.size(), 60U);
    // With some 2500 visits and exponential times, the ratio has a standard deviation of 0.014.
    EXPECT_NEAR(branch, 0.25, 4 * 0.014);
    Config::SetDefault("ns3::UniformRandomVariable::Min", DoubleValue(5));
    Config::SetDefault("ns3::UniformRandomVariable::Max", DoubleValue(9));
    EXPECT_EQ(RouteAtRandom(), routes);
    EXPECT_EQ(MeasureBranch(), branch);
}

} // namespace

} // namespace ns3::queueing::test
