// SPDX-License-Identifier: GPL-2.0-only

// The references that scripts with IP and ordinary applications get.

#include "script-fixture.h"

#include "ns3/bulk-send-helper.h"
#include "ns3/continuous-source-helper.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-global-routing-helper.h"
#include "ns3/ipv6-address-helper.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/packet-socket-address.h"
#include "ns3/packet-socket-client.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/queueing-stated-traffic.h"
#include "ns3/simulator.h"
#include "ns3/station-reference-helper.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

namespace ns3::queueing::test
{

namespace
{

Suite g_scriptTheory("queueing-script-theory");

/// Pollaczek and Khinchine's mean delay.
double
GetMg1Delay(double rate, double mean, double square)
{
    return mean + rate * square / (2 * (1 - rate * mean));
}

QUEUEING_LONG_TEST(g_scriptTheory, PoissonUdpIsExactInEveryFamily)
{
    // 1000 bytes are 1042 on the module's devices, which is 9 slots; 1030 with PPP, and 1028 bare.
    const auto link = [](double bytes) {
        return GetMg1Delay(50, 8e-6 * bytes, std::pow(8e-6 * bytes, 2));
    };
    const double slotted = GetMg1Delay(0.05, 9, 81);
    const std::map<Net, double> delays{{Net::TDM, slotted},
                                       {Net::ALOHA, slotted},
                                       {Net::SWITCH, slotted},
                                       {Net::SLOTTED_QUEUE, slotted},
                                       {Net::SHARING, slotted},
                                       {Net::STATION, link(1042)},
                                       {Net::LINK, link(1030)},
                                       {Net::SIMPLE, link(1028)}};
    for (const auto& [net, name] : ListNets())
    {
        if (delays.count(net) > 0)
        {
            Script script(net, {1, {}, {}, true});
            script.AddUdp("exp:0.02", "det:1000");
            const Report report = script.RunToPrecision(0.05);
            Describe(name + "\n" + Print(report));
            EXPECT_EQ(report["delay"].kind, Kind::EXACT);
            EXPECT_NEAR(*report["delay"].theory, delays.at(net), 1e-7 * delays.at(net));
            NS_TEST_EXPECT_AGREES(report);
            Simulator::Destroy();
        }
    }
    // Buffer storage sends one frame in a slot, whatever its size.
    Script storage(Net::STORAGE, {1, {}, {}, true});
    storage.AddUdp("exp:0.002", "det:1000");
    const Report report = storage.RunToPrecision(0.05);
    EXPECT_NEAR(*report["wait"].theory, GetMg1Delay(0.5, 1, 1) - 1, 1e-9);
    NS_TEST_EXPECT_AGREES(report);
}

QUEUEING_LONG_TEST(g_scriptTheory, PacketsOfAnySizeAreExactUnderEveryTdmDiscipline)
{
    for (const std::string name : {"Stdm", "Atdm", "ExhaustivePolling", "GatedPolling"})
    {
        TdmHelper tdm;
        tdm.SetDiscipline("ns3::queueing::" + name + "Discipline");
        // The gate sees only what the device holds, so there the disc must stay empty.
        Script script(Net::TDM, {2, name == "GatedPolling" ? 500 : 1, MakeDisc("Fifo"), true, tdm});
        script.AddUdp("exp:0.04", "pmf:50=0.5,1400=0.5");
        script.AddUdp("exp:0.1", "det:500");
        const Report report = script.RunToPrecision(0.05);
        Describe(name + "\n" + Print(report));
        EXPECT_EQ(report["delay[1]"].kind, Kind::EXACT);
        EXPECT_EQ(report["latency"].kind, Kind::EXACT);
        NS_TEST_EXPECT_AGREES(report);
        Simulator::Destroy();
    }
}

QUEUEING_TEST(g_scriptTheory, AGateThatMissesTheDiscsPacketsIsNamed)
{
    TdmHelper tdm;
    tdm.SetDiscipline("ns3::queueing::GatedPollingDiscipline");
    Script script(Net::TDM, {2, 1, MakeDisc("Fifo"), false, tdm});
    script.AddUdp("exp:0.03", "det:1000");
    const Report report = script.RunFor(20);
    EXPECT_CONTAINS(report.brokenAssumptions.at(0), "FifoQueueDisc has held");
    EXPECT_EQ(report.replay.mismatches, 0U);
}

QUEUEING_LONG_TEST(g_scriptTheory, LongPacketsInTheSwitch)
{
    // Two inputs feed one output: sizes of 1 and 12 slots, at 0.08 packets a slot in all.
    Script output(Net::SWITCH, {2});
    output.AddUdp("exp:0.025", "pmf:50=0.5,1400=0.5");
    const Report exact = output.RunToPrecision(0.05);
    EXPECT_NEAR(*exact["delay"].theory, GetMg1Delay(0.08, 6.5, 72.5), 1e-9);
    NS_TEST_EXPECT_AGREES(exact);
    Simulator::Destroy();

    Script islip(Net::SWITCH, {2, {}, {}, false, {}, "Lqf"});
    islip.AddUdp("exp:0.04", "det:1000");
    const Report bounded = islip.RunToPrecision(0.05);
    EXPECT_EQ(bounded["delay"].kind, Kind::BOUND);
    EXPECT_NEAR(*bounded["delay"].theory, GetMg1Delay(0.05, 9, 81), 1e-9);
    EXPECT_NEAR(*bounded["throughput"].theory, 0.025, 1e-12);
    NS_TEST_EXPECT_AGREES(bounded);
}

QUEUEING_TEST(g_scriptTheory, LongPacketsOnAlohaHaveAnApproximation)
{
    Script script(Net::ALOHA, {5});
    script.AddUdp("exp:0.5", "det:300");
    const Report report = script.RunFor(300);
    EXPECT_EQ(report["delay"].kind, Kind::APPROXIMATION);
    EXPECT_NEAR(*report["load"].theory, 0.03, 1e-12);
    // Its own three slots, and less than as much again at this load.
    EXPECT_NEAR(*report["delay"].theory, 4.5, 1.5);
    EXPECT_NEAR(*report["delay"].simulated, 4.5, 1.5);
    NS_TEST_EXPECT_NO_DISAGREEMENT(report);
}

QUEUEING_TEST(g_scriptTheory, ConstantRateApplicationsOnALinkAreDd1)
{
    for (int kind = 0; kind < 3; ++kind)
    {
        Script script(Net::LINK);
        if (kind == 0)
        {
            script.AddClient(MilliSeconds(10), 970);
        }
        else if (kind == 1)
        {
            script.AddOnOff("776kbps", 970, 0);
        }
        else
        {
            PacketSocketAddress address;
            address.SetSingleDevice(script.senders.Get(0)->GetIfIndex());
            address.SetPhysicalAddress(script.receiver->GetAddress());
            address.SetProtocol(0x86DD); // The far end has no IPv6, and so drops it.
            const auto client = CreateObjectWithAttributes<PacketSocketClient>("Interval",
                                                                               StringValue("10ms"),
                                                                               "PacketSize",
                                                                               UintegerValue(998),
                                                                               "MaxPackets",
                                                                               UintegerValue(0));
            client->SetRemote(address);
            script.nodes.Get(0)->AddApplication(client);
            script.sources.Add(client);
        }
        script.sources.Start(Seconds(1));
        script.sources.Stop(Seconds(51));
        const Report report = script.RunFor(55);
        Describe(Print(report));
        EXPECT_NEAR(*report["delay"].theory, 0.008, 1e-12);
        EXPECT_NEAR(*report["latency"].theory, 0.010, 1e-12);
        EXPECT_NEAR(*report["throughput"].theory, 100, 1e-9);
        NS_TEST_EXPECT_AGREES(report);
        Simulator::Destroy();
    }
}

QUEUEING_LONG_TEST(g_scriptTheory, PeriodicAndOnOffSourcesHaveExactRatesOnSlots)
{
    for (const bool periodic : {true, false})
    {
        Script script(Net::TDM, {2, {}, {}, true});
        periodic ? script.AddClient(MilliSeconds(30), 1000)
                 : script.AddOnOff("533333bps", 1000, 0.05);
        const Report report = script.RunToPrecision(0.05);
        Describe(Print(report));
        EXPECT_EQ(report["throughput"].kind, Kind::EXACT);
        EXPECT_NEAR(*report["throughput"].theory, 2.0 / 30, 1e-6);
        EXPECT_NEAR(*report["load"].theory, 0.6, 1e-5);
        EXPECT_EQ(report["delay"].kind, Kind::APPROXIMATION);
        NS_TEST_EXPECT_AGREES(report);
        Simulator::Destroy();
    }
}

QUEUEING_LONG_TEST(g_scriptTheory, ALittleArpIsANoteAndAConstantDelayStillAgrees)
{
    Script script(Net::STATION, {1, {}, {}, true});
    script.AddClient(MilliSeconds(10), 958);
    const Report report = script.RunFor(1000);
    Describe(Print(report));
    // ARP asks again every 120 s.
    EXPECT_CONTAINS(Print(report), "9 do not come from the given sources (such as ARP");
    EXPECT_CONTAINS(Print(report), "which the verdicts allow for");
    EXPECT_NEAR(*report["delay"].theory, 0.008, 1e-12);
    NS_TEST_EXPECT_AGREES(report);
}

QUEUEING_LONG_TEST(g_scriptTheory, NeighbourDiscoveryIsANoteToo)
{
    Script script(Net::TDM);
    InternetStackHelper stack;
    stack.SetIpv4StackInstall(false);
    NodeContainer nodes;
    nodes.Create(2);
    script.devices = TdmHelper().Install(nodes.Get(0), NodeContainer(nodes.Get(1)));
    stack.Install(nodes);
    const Inet6SocketAddress sink(Ipv6AddressHelper(Ipv6Address("2001:db8::"), Ipv6Prefix(64))
                                      .Assign(script.devices)
                                      .GetAddress(0, 1),
                                  9);
    PacketSinkHelper("ns3::UdpSocketFactory", sink).Install(nodes.Get(0));
    ContinuousSourceHelper source("exp:0.004");
    source.SetPacketSize("det:80");
    script.sources = source.Install(nodes.Get(1), sink);
    ContinuousSourceHelper::AssignStreams(script.sources, 0);
    script.sources.Start(Seconds(3));
    const Report report = script.RunToPrecision(0.05);
    Describe(Print(report));
    // With IPv4's headers it would fit one slot.
    EXPECT_NEAR(*report["delay"].theory, GetMg1Delay(0.25, 2, 4), 1e-9);
    EXPECT_CONTAINS(Print(report), "which the verdicts allow for");
    NS_TEST_EXPECT_AGREES(report);
}

QUEUEING_TEST(g_scriptTheory, MuchForeignTrafficEndsTheTheory)
{
    for (const auto& [net, name] : ListNets())
    {
        Script script(net);
        script.AddOwn("exp:0.5", 50);
        script.sources = ApplicationContainer();
        script.AddUdp("exp:0.02", "det:50");
        const Report report = script.RunFor(20);
        Describe(name + "\n" + Print(report));
        EXPECT_CONTAINS(report.brokenAssumptions.at(0),
                        net == Net::CONCENTRATOR ? "not Bernoulli"
                                                 : "do not come from the given sources");
        EXPECT_EQ(report.verdict, Verdict::REPORTED);
        Simulator::Destroy();
    }
}

QUEUEING_LONG_TEST(g_scriptTheory, AStatementGivesAnOwnApplicationItsTheory)
{
    for (const Net net : {Net::LINK, Net::TDM})
    {
        Script script(net, {1, {}, {}, true});
        script.AddOwn("exp:0.02", 1000);
        StateTraffic(script.sources, script.remote, "exp:0.02", "det:1000");
        const Report report = script.RunToPrecision(0.05);
        EXPECT_NEAR(*report["delay"].theory,
                    net == Net::TDM ? GetMg1Delay(0.05, 9, 81)
                                    : GetMg1Delay(50, 0.00824, 0.00824 * 0.00824),
                    1e-9);
        NS_TEST_EXPECT_AGREES(report);
        Simulator::Destroy();
    }
}

QUEUEING_TEST(g_scriptTheory, AFalseStatementIsNamed)
{
    const std::vector<std::array<std::string, 3>> cases{
        {"exp:0.022", "det:1000", "packets have arrived, and not about"},
        {"erlang:0.02:2", "det:1000", "of the gaps are longer than"},
        {"exp:0.02", "uniform:500:1400", "of the frames have more than"},
        {"exp:0.02", "det:900", "do not come from the given sources"}};
    for (const auto& [gaps, sizes, words] : cases)
    {
        Script script(Net::LINK);
        script.AddOwn("exp:0.02", 1000);
        StateTraffic(script.sources, script.remote, gaps, sizes);
        const Report report = script.RunFor(200);
        Describe(Print(report));
        EXPECT_CONTAINS(Print(report), words);
        EXPECT_EQ(report["delay"].kind, Kind::APPROXIMATION);
        EXPECT_EQ(report.verdict, Verdict::REPORTED);
        Simulator::Destroy();
    }
    Script script(Net::LINK);
    script.AddOwn("exp:0.02", 1000);
    EXPECT_REFUSED(StateTraffic(script.sources, script.remote, "exp:-1", "det:1"),
                   "the interarrival time");
    EXPECT_REFUSED(StateTraffic(script.sources, Ipv4Address("10.0.0.2"), "exp:1", "det:1"),
                   "remote",
                   "port");
}

QUEUEING_LONG_TEST(g_scriptTheory, ABottleneckBehindAFastLinkIsCloseToMd1)
{
    Script script(Net::LINK, {1, {}, MakeDisc("FqCoDel")});
    const auto client = CreateObject<Node>();
    InternetStackHelper().Install(client);
    PointToPointHelper access;
    access.SetDeviceAttribute("DataRate", StringValue("100Mbps"));
    access.SetChannelAttribute("Delay", StringValue("5ms"));
    Ipv4AddressHelper("11.0.0.0", "255.0.0.0").Assign(access.Install(client, script.nodes.Get(0)));
    Ipv4GlobalRoutingHelper::PopulateRoutingTables();
    ContinuousSourceHelper source("exp:0.0125");
    source.SetPacketSize("det:970");
    script.sources = source.Install(client, script.remote);
    ContinuousSourceHelper::AssignStreams(script.sources, 0);
    const NetDeviceContainer first(client->GetDevice(1));
    EXPECT_CONTAINS(Print(StationReferenceHelper(first, script.sources).GetTheory()),
                    "addressed beyond this channel");
    FlowMonitorHelper monitor;
    monitor.InstallAll();
    const Report report = script.RunToPrecision(0.02);
    Describe(Print(report));

    const double delay = GetMg1Delay(80, 0.008, 0.008 * 0.008);
    EXPECT_EQ(report["delay"].kind, Kind::APPROXIMATION);
    EXPECT_NEAR(*report["delay"].theory, delay, 0.02 * delay);
    EXPECT_NEAR(*report["delay"].simulated, delay, 0.02 * delay);
    EXPECT_NEAR(*report["load"].simulated, 0.64, 0.01);
    EXPECT_NEAR(*report["latency"].simulated,
                FlowTotals(monitor).latency,
                *report["latency"].halfWidth);
    EXPECT_NEAR(*report["latency"].theory, delay + 0.00708, 0.02 * delay);
    EXPECT_EQ(report.verdict, Verdict::REPORTED);
}

QUEUEING_TEST(g_scriptTheory, TcpKeepsTheReplayAndTheIdentities)
{
    for (const auto& [net, name] : ListNets())
    {
        Script script(net,
                      {2, 5, MakeDisc("Fifo", "MaxSize", StringValue("20p")), true, {}, "Islip"});
        PacketSinkHelper("ns3::TcpSocketFactory", script.remote)
            .Install(script.receiver->GetNode());
        script.sources = BulkSendHelper("ns3::TcpSocketFactory", script.remote)
                             .Install(script.senders.Get(0)->GetNode());
        const Report report = script.RunFor(10);
        Describe(name + "\n" + Print(report));
        EXPECT_TRUE(report.replay.packets > 100);
        EXPECT_EQ(report.replay.mismatches, 0U);
        EXPECT_EQ(report["little"].verdict, Verdict::AGREES);
        EXPECT_EQ(report["utilization"].verdict, Verdict::AGREES);
        EXPECT_TRUE(report["load"].simulated > 0.0);
        EXPECT_CONTAINS(report.brokenAssumptions.at(0), "BulkSendApplication are not known");
        NS_TEST_EXPECT_NO_DISAGREEMENT(report);
        Simulator::Destroy();
    }
}

} // namespace

} // namespace ns3::queueing::test
