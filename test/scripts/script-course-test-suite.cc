// SPDX-License-Identifier: GPL-2.0-only

// Scripts whose sources start and stop, and whose settings change.

#include "script-fixture.h"

#include "ns3/drop-tail-queue.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/string.h"

namespace ns3::queueing::test
{

namespace
{

Suite g_scriptCourses("queueing-script-courses");

QUEUEING_LONG_TEST(g_scriptCourses, TheUsualEndingKeepsTheTheory)
{
    for (const auto& [net, name] : ListNets())
    {
        if (net == Net::CONCENTRATOR)
        {
            continue; // Its theory needs Bernoulli terminals.
        }
        Script script(net);
        script.AddUdp("exp:0.005", "det:50");
        script.sources.Start(Seconds(100));
        script.sources.Stop(Seconds(500));
        const auto reference = script.Watch();
        reference->SetPrecision(0.2);
        Simulator::Stop(Seconds(600));
        Simulator::Run();
        const Report report = reference->Compare();
        Describe(name + "\n" + Print(report));
        EXPECT_CONTAINS(Print(report), "the time from 100 s to 500 s");
        EXPECT_EQ(report["throughput"].verdict, Verdict::AGREES);
        NS_TEST_EXPECT_AGREES(report);
        Simulator::Destroy();
    }
}

QUEUEING_TEST(g_scriptCourses, ARunToPrecisionEndsWithItsSources)
{
    Script script(Net::LINK);
    script.AddClient(MilliSeconds(10), 970, 3000);
    const Report report = script.RunToPrecision(0.02);
    Describe(Print(report));
    EXPECT_EQ(report.packets, 3000U);
    EXPECT_TRUE(report.duration < 200);
    EXPECT_NEAR(*report["throughput"].simulated, 100, 0.1);
    NS_TEST_EXPECT_AGREES(report);
}

QUEUEING_TEST(g_scriptCourses, ASourceThatStopsEarlyIsNamed)
{
    Script script(Net::TDM, {2});
    script.AddUdp("exp:0.01", "det:50");
    script.sources.Get(0)->SetStopTime(Seconds(10));
    const Report report = script.RunFor(40);
    EXPECT_CONTAINS(report.brokenAssumptions.at(0), "a source stopped");
    // The whole run is measured: 200 packets a second for 10 s, and then half of that.
    EXPECT_TRUE(report.packets > 4500);
    EXPECT_EQ(report.verdict, Verdict::REPORTED);
}

QUEUEING_TEST(g_scriptCourses, AnOverloadIsUnstableThoughTheQueueDrainsAfterTheStop)
{
    Script script(Net::TDM);
    script.AddOwn("exp:0.0005", 50);
    script.sources.Stop(Seconds(5));
    const Report report = script.RunFor(20);
    Describe(Print(report));
    EXPECT_EQ(report.verdict, Verdict::UNSTABLE);
}

QUEUEING_TEST(g_scriptCourses, ABurstIsMeasuredToItsLastPacket)
{
    // Packet k of 50 leaves after k services of 8 ms, and all come within 0.05 ms.
    Script script(Net::LINK);
    script.AddClient(MicroSeconds(1), 970, 50);
    EXPECT_NEAR(*script.RunFor(1)["delay"].simulated, 25.5 * 0.008, 5e-5);
}

QUEUEING_TEST(g_scriptCourses, AChangeBeforeTheRunIsReadAgain)
{
    for (const auto& [net, name] : ListNets())
    {
        Script script(net);
        script.AddUdp("exp:0.02", "det:50");
        const auto reference = script.Watch();
        const double before = reference->GetTheory()["load"].theory.value_or(0);
        script.sources.Get(0)->SetAttribute("Process",
                                            StringValue("ns3::queueing::PoissonProcess[Rate=100]"));
        Simulator::Stop(Seconds(20));
        Simulator::Run();
        const Report report = reference->Compare();
        Describe(name + "\n" + Print(report));
        EXPECT_NEAR(report["load"].theory.value_or(0), 2 * before, 1e-9);
        EXPECT_EQ(report.brokenAssumptions.empty(), net != Net::CONCENTRATOR);
        NS_TEST_EXPECT_NO_DISAGREEMENT(report);
        Simulator::Destroy();
    }
}

QUEUEING_TEST(g_scriptCourses, AQueueOrADiscThatComesLaterIsReadToo)
{
    Script script(Net::LINK, {1, 1});
    script.AddUdp("exp:0.005", "det:970");
    const auto reference = script.Watch();
    MakeDisc("Fifo", "MaxSize", StringValue("7p")).Install(script.senders);
    EXPECT_CONTAINS(Print(reference->RunFor(Seconds(5))),
                    "room for 7 packets in its ns3::FifoQueueDisc");
    Simulator::Destroy();

    Script replaced(Net::LINK);
    replaced.AddUdp("exp:0.005", "det:970");
    const auto other = replaced.Watch();
    replaced.senders.Get(0)->SetAttribute(
        "TxQueue",
        PointerValue(
            CreateObjectWithAttributes<DropTailQueue<Packet>>("MaxSize", StringValue("3p"))));
    const Report report = other->RunFor(Seconds(5));
    EXPECT_CONTAINS(Print(report), "the link holds 4 packets");
    EXPECT_EQ(report.replay.mismatches, 0U);
    EXPECT_NEAR(*report["loss"].simulated, *report["loss"].theory, 0.05);
}

QUEUEING_TEST(g_scriptCourses, AChangeDuringTheRunIsNamed)
{
    for (const auto& [net, name] : ListNets())
    {
        Script script(net);
        script.AddUdp("exp:0.02", "det:50");
        const auto reference = script.Watch();
        reference->RunFor(Seconds(5));
        script.sources.Get(0)->SetAttribute("Batch", StringValue("det:2"));
        const Report report = reference->RunFor(Seconds(100));
        Describe(name + "\n" + Print(report));
        EXPECT_CONTAINS(Print(report), "ContinuousSource::Batch was changed during the run");
        EXPECT_EQ(report.verdict, Verdict::REPORTED);
        Simulator::Destroy();
    }
    // The replay would find every later departure wrong.
    Script script(Net::LINK);
    script.AddUdp("exp:0.02", "det:970");
    const auto reference = script.Watch();
    reference->RunFor(Seconds(5));
    script.senders.Get(0)->SetAttribute("DataRate", StringValue("2Mbps"));
    const Report report = reference->RunToPrecision();
    EXPECT_CONTAINS(Print(report), "PointToPointNetDevice::DataRate was changed during the run");
    EXPECT_EQ(report.verdict, Verdict::REPORTED);
}

} // namespace

} // namespace ns3::queueing::test
