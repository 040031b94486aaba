// SPDX-License-Identifier: GPL-2.0-only

// ns-3's own queue discs over a link.

#include "script-fixture.h"

#include "ns3/fifo-queue-disc.h"
#include "ns3/net-device-queue-interface.h"
#include "ns3/node.h"
#include "ns3/queueing-stated-traffic.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/traffic-control-layer.h"
#include "ns3/uinteger.h"

namespace ns3::queueing::test
{

namespace
{

Suite g_scriptDiscs("queueing-script-discs");

QUEUEING_LONG_TEST(g_scriptDiscs, AFifoDiscAndItsLinkAreOneQueue)
{
    for (const Net net : {Net::LINK, Net::SIMPLE})
    {
        // M/D/1/12 at a load of 0.96; the values are those of its chain at departures.
        Script script(net, {1, 1, MakeDisc("Fifo", "MaxSize", StringValue("10p"))});
        script.AddUdp("exp:0.008333333333333333", net == Net::LINK ? "det:970" : "det:972");
        const Report report = script.RunToPrecision(0.1);
        EXPECT_NEAR(*report["loss"].theory, 0.0258565, 5e-8);
        EXPECT_NEAR(*report["delay"].theory / 0.008, 5.481037, 5e-7);
        EXPECT_NEAR(*report["loss.device"].simulated, 0, 0);
        EXPECT_TRUE(report.replay.packets > report.packets);
        NS_TEST_EXPECT_AGREES(report);
        Simulator::Destroy();
    }
}

QUEUEING_TEST(g_scriptDiscs, TheReplayFindsAFaultyDisc)
{
    const auto run = [](const std::function<void(QueueDisc & disc, NetDevice & device)>& plant) {
        Script script(Net::LINK, {1, 1, MakeDisc("Fifo", "MaxSize", StringValue("10p"))});
        script.AddUdp("exp:0.005", "det:970");
        const auto reference = script.Watch();
        detail::ReferenceAccess::Freeze(*reference);
        reference->RunFor(Seconds(1));
        const auto device = script.senders.Get(0);
        plant(
            *device->GetNode()->GetObject<TrafficControlLayer>()->GetRootQueueDiscOnDevice(device),
            *device);
        std::string mismatch = reference->RunFor(Seconds(2)).replay.firstMismatch;
        Simulator::Destroy();
        return mismatch;
    };
    EXPECT_EQ(run([](QueueDisc&, NetDevice&) {}), "");
    EXPECT_CONTAINS(run([](QueueDisc& disc, NetDevice&) { disc.SetMaxSize(QueueSize("11p")); }),
                    "was let into a full queue disc");
    EXPECT_CONTAINS(run([](QueueDisc& disc, NetDevice&) {
                        disc.Dequeue();
                        disc.SetMaxSize(QueueSize("9p"));
                    }),
                    "dropped by a queue disc that had room");
    EXPECT_CONTAINS(run([](QueueDisc&, NetDevice& device) {
                        device.GetObject<NetDeviceQueueInterface>()->GetTxQueue(0)->SetWakeCallback(
                            MakeNullCallback<void>());
                    }),
                    "kept a packet from a device that had room");
}

QUEUEING_LONG_TEST(g_scriptDiscs, PriorityBandsAreExactWithTheDevicesPackets)
{
    for (const std::string name : {"PfifoFast", "Prio"})
    {
        TrafficControlHelper control;
        const uint16_t handle = control.SetRootQueueDisc("ns3::" + name + "QueueDisc");
        if (name == "Prio")
        {
            control.AddChildQueueDiscs(
                handle,
                control.AddQueueDiscClasses(handle, 3, "ns3::QueueDiscClass"),
                "ns3::FifoQueueDisc");
        }
        Script script(Net::LINK, {1, 1, control});
        script.AddUdp("exp:0.025", "det:970", 0x10); // Low delay, for band 0.
        script.AddUdp("exp:0.025", "det:970");
        const Report report = script.RunToPrecision(0.05);
        Describe(Print(report));
        // In M/D/1 at load r, P(0) = 1 - r and P(1) = (1 - r)(e^r - 1), so the mean number beyond
        // the device's two is L - 2 + 2 P(0) + P(1). Cobham's factors share the wait there out.
        const double load = 0.64;
        const double wait = load * 0.008 / (2 * (1 - load));
        const double inDisc = (80 * (wait + 0.008) - 2 + (1 - load) * (1 + std::exp(load))) / 80;
        EXPECT_NEAR(*report["wait"].theory, wait, 1e-10);
        EXPECT_NEAR(*report["wait[0]"].theory, wait - inDisc + inDisc * 0.36 / 0.68, 1e-9);
        EXPECT_NEAR(*report["wait[1]"].theory, wait - inDisc + inDisc / 0.68, 1e-9);
        EXPECT_EQ(report["wait[0]"].kind, Kind::EXACT);
        NS_TEST_EXPECT_AGREES(report);
        Simulator::Destroy();
    }
}

QUEUEING_TEST(g_scriptDiscs, BandsOfUnequalSizesHaveAnApproximation)
{
    Script script(Net::LINK, {1, 1, MakeDisc("PfifoFast")});
    script.AddUdp("exp:0.01", "det:100", 0x10);
    script.AddUdp("exp:0.025", "det:1400");
    const Report report = script.RunFor(100);
    EXPECT_EQ(report["delay"].kind, Kind::APPROXIMATION);
    EXPECT_TRUE(report["wait[0]"].theory < report["wait[1]"].theory);
    NS_TEST_EXPECT_NO_DISAGREEMENT(report);
}

QUEUEING_TEST(g_scriptDiscs, ABandThatASourceDoesNotShowEndsTheTheory)
{
    for (const uint8_t tos : {0, 0x10})
    {
        Script script(Net::LINK, {1, 1, MakeDisc("PfifoFast")});
        script.AddOwn("exp:0.01", 100, 0, tos);
        script.AddOwn("exp:0.025", 1400);
        StateTraffic(ApplicationContainer(script.sources.Get(0)),
                     script.remote,
                     "exp:0.01",
                     "det:100");
        StateTraffic(ApplicationContainer(script.sources.Get(1)),
                     script.remote,
                     "exp:0.025",
                     "det:1400");
        const Report report = script.RunFor(50);
        Describe(Print(report));
        EXPECT_EQ(report["delay"].kind == Kind::EXACT, tos == 0);
        NS_TEST_EXPECT_NO_DISAGREEMENT(report);
        Simulator::Destroy();
    }
}

QUEUEING_TEST(g_scriptDiscs, BurstsCanOverflowADiscThatPoissonTrafficNeverFills)
{
    Script script(Net::TDM, {1, 2, MakeDisc("Fifo")});
    // 5,000 packets a second for a second at a time, and a mean load of 0.1.
    script.AddOnOff("2Mbps", 50, 1);
    script.sources.Get(0)->SetAttribute("OffTime",
                                        StringValue("ns3::ConstantRandomVariable[Constant=49]"));
    const Report report = script.RunFor(300);
    Describe(Print(report));
    EXPECT_TRUE(report["loss"].simulated > 0);
    EXPECT_TRUE(report["loss"].kind != Kind::EXACT && report["throughput"].kind != Kind::EXACT);
    NS_TEST_EXPECT_NO_DISAGREEMENT(report);
}

QUEUEING_TEST(g_scriptDiscs, ASlowPeakRateLeavesATokenBucketWithoutBounds)
{
    TrafficControlHelper control;
    control.SetRootQueueDisc("ns3::TbfQueueDisc",
                             "Rate",
                             StringValue("2Mbps"),
                             "PeakRate",
                             StringValue("400kbps"),
                             "Mtu",
                             UintegerValue(1000));
    Script script(Net::LINK, {1, {}, control});
    script.AddUdp("exp:0.025", "det:970");
    const Report report = script.RunFor(50);
    Describe(Print(report));
    EXPECT_EQ(report.verdict, Verdict::REPORTED);
}

QUEUEING_LONG_TEST(g_scriptDiscs, ATokenBucketLiesBetweenItsBounds)
{
    // Tokens come at half the link's rate, for packets of 998 bytes.
    for (const uint32_t burst : {998, 4000})
    {
        Script script(Net::LINK,
                      {1,
                       {},
                       MakeDisc("Tbf",
                                "Rate",
                                StringValue("499kbps"),
                                "Burst",
                                UintegerValue(burst),
                                "Mtu",
                                UintegerValue(500))});
        script.AddUdp("exp:0.025", "det:970");
        const Report report = script.RunToPrecision(0.05);
        Describe(Print(report));
        const double slowest = 0.008 + 0.64 * 0.016 / (2 * 0.36);
        EXPECT_NEAR(*report["delay"].theory, slowest, 1e-9);
        EXPECT_TRUE(report["delay"].kind == Kind::BOUND && report["delay"].upperBound);
        EXPECT_NEAR(*report["delay.lower"].theory, 0.008 + 0.32 * 0.008 / (2 * 0.68), 1e-9);
        if (burst == 998)
        {
            // A bucket of one packet is that slow server.
            EXPECT_NEAR(*report["delay"].simulated, slowest, *report["delay"].halfWidth);
        }
        NS_TEST_EXPECT_AGREES(report);
        Simulator::Destroy();
    }
}

QUEUEING_TEST(g_scriptDiscs, AFairDiscThatWouldHangIsRefused)
{
    Script script(Net::TDM, {1, {}, MakeDisc("FqCoDel")});
    script.AddUdp("exp:0.02", "det:50");
    EXPECT_REFUSED(script.Watch(), "ns3::FqCoDelQueueDisc is without flow control");
}

QUEUEING_TEST(g_scriptDiscs, ActiveQueueManagementIsMeasuredAndConserved)
{
    for (const std::string name : {"Red", "CoDel", "FqCoDel", "Pie"})
    {
        Script script(Net::LINK, {1, 2, MakeDisc(name)});
        script.AddUdp("exp:0.01", "det:970");
        script.AddUdp("exp:0.02", "det:970");
        const Report report = script.RunFor(100);
        Describe(name + "\n" + Print(report));
        // The link carries 125 of the 150 packets a second, or a little less if the disc is eager.
        EXPECT_NEAR(*report["loss.disc"].simulated, 0.2, 0.05);
        EXPECT_NEAR(*report["load"].simulated, 1.2, 0.05);
        EXPECT_EQ(report["delay"].kind, Kind::NONE);
        EXPECT_EQ(report["little"].verdict, Verdict::AGREES);
        EXPECT_EQ(report.verdict, Verdict::REPORTED);
        Simulator::Destroy();
    }
}

} // namespace

} // namespace ns3::queueing::test
