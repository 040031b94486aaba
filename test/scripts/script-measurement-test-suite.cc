// SPDX-License-Identifier: GPL-2.0-only

// The measurements of scripts with IP, against FlowMonitor's.

#include "script-fixture.h"

#include "ns3/continuous-source-helper.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/queueing-input.h"
#include "ns3/simulator.h"
#include "ns3/string.h"

#include <algorithm>
#include <fstream>

namespace ns3::queueing::test
{

namespace
{

Suite g_scriptMeasurements("queueing-script-measurements");

double
GetPart(const Report& report, const std::string& name)
{
    const auto found = std::find_if(report.metrics.begin(),
                                    report.metrics.end(),
                                    [&](const Metric& metric) { return metric.name == name; });
    return found == report.metrics.end() ? 0 : found->simulated.value_or(NAN);
}

QUEUEING_TEST(g_scriptMeasurements, EveryDeviceMatchesFlowMonitorWithEveryDisc)
{
    // Too few packets for a warm-up, so both tools average over the same ones and must be equal.
    const std::vector<std::pair<std::optional<TrafficControlHelper>, std::string>> discs{
        {std::nullopt, "no disc"},
        {MakeDisc("Fifo", "MaxSize", StringValue("20p")), "FIFO"},
        {MakeDisc("FqCoDel"), "FqCoDel"}};
    for (const auto& [net, name] : ListNets())
    {
        for (const auto& [disc, discName] : discs)
        {
            Script script(net, {2, 3, disc, false, {}, "Fifo"});
            const uint32_t senders = script.senders.GetN();
            const bool small = net == Net::STORAGE || net == Net::CONCENTRATOR;
            script.AddOwn(small          ? "exp:0.0007"
                          : senders == 1 ? "exp:0.005"
                                         : "exp:0.01",
                          small ? 50 : 1000,
                          400 / senders);
            FlowMonitorHelper monitor;
            monitor.Install(script.nodes);
            const Report report = script.RunFor(60);
            const FlowTotals flows(monitor);
            Describe(detail::Join({name, discName, Print(report)}, "\n"));

            EXPECT_EQ(flows.sent, 400);
            EXPECT_TRUE(flows.received < 395);
            EXPECT_EQ(report.packets, static_cast<uint64_t>(flows.received));
            EXPECT_NEAR(*report["loss"].simulated, 1 - flows.received / 400, 1e-12);
            EXPECT_NEAR(*report["latency"].simulated, flows.latency, 1e-9);
            EXPECT_EQ(report.replay.mismatches, 0U);
            EXPECT_EQ(report["little"].verdict, Verdict::AGREES);
            EXPECT_EQ(report["utilization"].verdict, Verdict::AGREES);
            EXPECT_EQ(report.verdict, Verdict::REPORTED);
            if (disc && net <= Net::SIMPLE)
            {
                EXPECT_TRUE(*report["delay.disc"].simulated > 0);
                EXPECT_NEAR(*report["delay.disc"].simulated + *report["delay.device"].simulated,
                            *report["delay"].simulated,
                            1e-9);
            }
            if (net <= Net::SIMPLE)
            {
                EXPECT_NEAR(GetPart(report, "loss.disc") + GetPart(report, "loss.control") +
                                GetPart(report, "loss.device"),
                            *report["loss"].simulated,
                            1e-12);
            }
            Simulator::Destroy();
        }
    }
}

QUEUEING_LONG_TEST(g_scriptMeasurements, OnOffSourcesBehindFqCoDelMatchFlowMonitor)
{
    // Four terminals, on for half the time, at a load of 0.8.
    Script script(Net::TDM, {4, 10, MakeDisc("FqCoDel"), true, TdmHelper()});
    script.AddOnOff("355556bps", 1000, 1);
    script.sources.Start(Seconds(1));
    script.sources.Stop(Seconds(2000));
    FlowMonitorHelper monitor;
    monitor.Install(script.nodes);
    const Report report = script.RunFor(2010);
    const FlowTotals flows(monitor);
    Describe(Print(report));
    EXPECT_TRUE(*report["loss"].simulated > 0.05);
    EXPECT_NEAR(*report["loss"].simulated,
                1 - flows.received / flows.sent,
                *report["loss"].halfWidth);
    EXPECT_NEAR(*report["latency"].simulated, flows.latency, *report["latency"].halfWidth);
    EXPECT_NEAR(*report["load"].simulated, 0.8, 0.06);
    EXPECT_CONTAINS(Print(report), "FqCoDelQueueDisc has held or dropped");
    EXPECT_EQ(report.verdict, Verdict::REPORTED);
}

QUEUEING_TEST(g_scriptMeasurements, CorruptedFramesAreLostInEveryFamily)
{
    for (const auto& [net, name] : ListNets())
    {
        Script script(net);
        script.AddOwn("exp:0.05", 50, 400);
        script.Corrupt(0.3);
        FlowMonitorHelper monitor;
        monitor.Install(script.nodes);
        const Report report = script.RunFor(60);
        const FlowTotals flows(monitor);
        Describe(name + "\n" + Print(report));
        EXPECT_NEAR(flows.received, 280, 40);
        EXPECT_NEAR(*report["loss"].simulated, 1 - flows.received / 400, 1e-12);
        EXPECT_NEAR(*report["loss.corrupted"].simulated, 1 - flows.received / 400, 1e-12);
        EXPECT_EQ(report.packets, static_cast<uint64_t>(flows.received));
        EXPECT_CONTAINS(report.brokenAssumptions.back(), "corrupted by a receiver's error model");
        EXPECT_EQ(report.verdict, Verdict::REPORTED);
        Simulator::Destroy();
    }
}

QUEUEING_TEST(g_scriptMeasurements, TheHostsFramesAreInNoMetric)
{
    // One user never waits. The host's long frames go when it is silent.
    Script script(Net::ALOHA);
    script.AddClient(MilliSeconds(100), 50);
    for (int i = 0; i < 50; ++i)
    {
        Simulator::Schedule(MilliSeconds(100 * i + 50),
                            &NetDevice::Send,
                            script.receiver,
                            Create<Packet>(1000),
                            script.senders.Get(0)->GetAddress(),
                            1);
    }
    const Report report = script.RunFor(5);
    EXPECT_NEAR(*report["delay"].simulated, 1, 1e-12);
    EXPECT_NEAR(*report["latency"].simulated, 0.002, 1e-12);
    // The user's last attempt ends 4,901 slots after its start.
    EXPECT_NEAR(*report["attempts"].simulated, 50.0 / 4901, 1e-12);
    EXPECT_CONTAINS(report.brokenAssumptions.at(0), "50 do not come from the given sources");
}

QUEUEING_TEST(g_scriptMeasurements, LatencyFollowsAFrameToAnotherTerminal)
{
    // The host relays to a terminal upstream, in the slots after the frame has reached it.
    Script script(Net::TDM, {2, {}, {}, true});
    const InetSocketAddress first(Ipv4Address("10.0.0.2"), 9);
    PacketSinkHelper("ns3::UdpSocketFactory", first).Install(script.senders.Get(0)->GetNode());
    script.sources =
        ContinuousSourceHelper("det:0.1").Install(script.senders.Get(1)->GetNode(), first);
    FlowMonitorHelper monitor;
    monitor.Install(script.nodes);
    const Report report = script.RunFor(40.05);
    Describe(Print(report));
    // Two of the 402 frames are ARP's.
    EXPECT_EQ(report.packets, 402U);
    EXPECT_NEAR(*report["latency"].simulated, FlowTotals(monitor).latency, 3e-5);
    EXPECT_TRUE(*report["latency"].simulated > 0.005);
    EXPECT_EQ(report.replay.mismatches, 0U);
}

QUEUEING_TEST(g_scriptMeasurements, ASecondLinksDropsAreNotThisOnes)
{
    Script script(Net::LINK, {1, 2});
    script.AddOwn("exp:0.005", 1000, 400);
    const auto far = CreateObject<Node>();
    InternetStackHelper().Install(far);
    PointToPointHelper slow;
    slow.SetQueue("ns3::DropTailQueue<Packet>", "MaxSize", StringValue("1p"));
    const auto second = slow.Install(script.nodes.Get(0), far);
    const InetSocketAddress sink(
        Ipv4AddressHelper("11.0.0.0", "255.0.0.0").Assign(second).GetAddress(1),
        9);
    TrafficControlHelper().Uninstall(second);
    ContinuousSourceHelper("exp:0.001").Install(script.nodes.Get(0), sink);
    FlowMonitorHelper monitor;
    monitor.Install(script.nodes);
    const Report report = script.RunFor(4);
    EXPECT_TRUE(FlowTotals(monitor).sent > 4000);
    EXPECT_NEAR(*report["loss"].simulated, 1 - FlowTotals(monitor).received / 400, 1e-12);
}

QUEUEING_TEST(g_scriptMeasurements, ATraceFileHasTheWholeStay)
{
    Script script(Net::LINK, {1, 1, MakeDisc("Fifo", "MaxSize", StringValue("5p"))});
    script.AddOwn("exp:0.005", 1000, 400);
    const std::string path = CreateTempDirFilename("whole.csv");
    const auto reference = script.Watch();
    reference->EnableTrace(path);
    const Report report = reference->RunFor(Seconds(1.5));
    reference->CloseTrace();

    std::ifstream file(path);
    std::map<std::string, double> fates;
    double stays = 0;
    std::string line;
    for (std::getline(file, line); std::getline(file, line);)
    {
        const auto cells = detail::Split(line, ',');
        ++fates[cells.at(3)];
        stays += cells[3] == "delivered" ? std::stod(cells[2]) - std::stod(cells[1]) : 0;
    }
    EXPECT_NEAR(stays / fates["delivered"], *report["delay"].simulated, 1e-9);
    EXPECT_NEAR(fates["lost"] / (fates["lost"] + fates["delivered"] + fates["held"]),
                *report["loss"].simulated,
                1e-12);
}

} // namespace

} // namespace ns3::queueing::test
