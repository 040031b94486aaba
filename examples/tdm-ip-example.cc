// SPDX-License-Identifier: GPL-2.0-only

// Four terminals send UDP over a TDM loop, through the internet stack and a queue disc. The
// companion compares the run with exact theory, and FlowMonitor measures the same packets.

#include "ns3/applications-module.h"
#include "ns3/core-module.h"
#include "ns3/flow-monitor-module.h"
#include "ns3/internet-module.h"
#include "ns3/queueing-module.h"
#include "ns3/traffic-control-module.h"

using namespace ns3;
using namespace ns3::queueing;

int
main(int argc, char* argv[])
{
    double precision = 0.02;
    CommandLine commandLine(__FILE__);
    commandLine.AddValue("precision", "The relative half-width of the intervals", precision);
    commandLine.Parse(argc, argv);

    // [scenario]
    NodeContainer host;
    host.Create(1);
    NodeContainer terminals;
    terminals.Create(4);
    TdmHelper tdm; // A loop of 1 Mb/s, with slots of 125 bytes.
    tdm.SetDiscipline("ns3::queueing::AtdmDiscipline");
    tdm.SetBuffer(2);
    NetDeviceContainer devices = tdm.Install(host.Get(0), terminals);

    InternetStackHelper().InstallAll();
    TrafficControlHelper control;
    control.SetRootQueueDisc("ns3::FifoQueueDisc");
    control.Install(devices);
    Ipv4InterfaceContainer addresses = Ipv4AddressHelper("10.0.0.0", "255.0.0.0").Assign(devices);

    InetSocketAddress sink(addresses.GetAddress(0), 9);
    PacketSinkHelper("ns3::UdpSocketFactory", sink).Install(host);
    ContinuousSourceHelper poisson("exp:0.06");
    poisson.SetPacketSize("det:1000");
    ApplicationContainer sources;
    for (uint32_t i = 0; i < terminals.GetN(); ++i)
    {
        sources.Add(poisson.Install(terminals.Get(i), sink));
    }

    TdmReferenceHelper reference(devices, sources);
    // [end]
    FlowMonitorHelper flows;
    Ptr<FlowMonitor> monitor = flows.InstallAll();
    reference.SetPrecision(precision);
    Report report = reference.RunToPrecision();
    std::cout << report;

    double sent = 0;
    double received = 0;
    double seconds = 0;
    double lost = 0;
    monitor->CheckForLostPackets();
    for (const auto& [flow, stats] : monitor->GetFlowStats())
    {
        sent += stats.txPackets;
        received += stats.rxPackets;
        lost += stats.lostPackets;
        seconds += stats.delaySum.GetSeconds();
    }
    std::cout << "FlowMonitor: latency " << seconds / received << " s, loss " << lost / sent
              << '\n';
    Simulator::Destroy();

    const Metric& latency = report["latency"];
    const bool confirmed =
        std::abs(seconds / received - latency.simulated.value_or(0)) <= latency.halfWidth;
    return report.verdict == Verdict::AGREES && confirmed ? 0 : 1;
}
