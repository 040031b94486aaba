// SPDX-License-Identifier: GPL-2.0-only

// Measures the processor time for each delivered packet, as a ratio to stock point-to-point.

#include "benchmark-case.h"

#include "ns3/command-line.h"
#include "ns3/qnet-solver.h"
#include "ns3/queueing-input.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <ctime>
#include <iomanip>
#include <iostream>

namespace ns3::queueing::benchmark
{

uint64_t g_delivered = 0;

namespace
{

bool
CountDelivery(Ptr<NetDevice> /* device */,
              Ptr<const Packet> /* packet */,
              uint16_t /* protocol */,
              const Address& /* from */)
{
    ++g_delivered;
    return true;
}

/// @return nanoseconds a packet, or NaN if the case has no companion and one is asked for
double
Measure(const Case& benchCase, double packets, bool withCompanion)
{
    const Bench bench = benchCase.install();
    for (uint32_t i = 0; i < bench.receivers.GetN(); ++i)
    {
        bench.receivers.Get(i)->SetReceiveCallback(MakeCallback(&CountDelivery));
    }
    double cost = NAN;
    if (!withCompanion || bench.companion)
    {
        const auto companion = withCompanion ? bench.companion() : nullptr;
        if (companion)
        {
            // Parts of the theory are solved when first asked for, which is no cost of a packet.
            companion->GetTheory();
        }
        const Time length = Seconds(packets * benchCase.packetShare / bench.packetsPerSecond);
        // The first tenth starts the nodes and fills the queues, and is not timed.
        Simulator::Stop(length / 10);
        Simulator::Run();
        g_delivered = 0;
        const std::clock_t start = std::clock();
        Simulator::Stop(length);
        Simulator::Run();
        if (companion && companion->Compare().replay.mismatches > 0)
        {
            throw std::runtime_error(benchCase.name + " failed its replay");
        }
        cost = 1e9 * (std::clock() - start) / CLOCKS_PER_SEC / g_delivered;
    }
    Simulator::Destroy();
    return cost;
}

double
Median(std::vector<double> values)
{
    std::nth_element(values.begin(), values.begin() + values.size() / 2, values.end());
    return values[values.size() / 2];
}

void
TimeMva()
{
    constexpr int REPEATS = 100;
    theory::QueueingNetwork network;
    for (int station = 0; station < 6; ++station)
    {
        network.stations.push_back(
            {std::to_string(station), theory::QueueingNetwork::Discipline::PS});
    }
    for (int index = 0; index < 3; ++index)
    {
        theory::QueueingNetwork::Chain chain{std::to_string(index), 30};
        for (int station = 0; station < 6; ++station)
        {
            chain.Visit(station, {0.1 * (1 + (3 * index + 5 * station) % 7)});
        }
        network.chains.push_back(chain);
    }
    const std::clock_t start = std::clock();
    for (int repeat = 0; repeat < REPEATS; ++repeat)
    {
        SolveNetwork(network, theory::NetworkMethod::MVA);
    }
    std::cout << "exact MVA, 3 classes of 30 at 6 stations: " << std::setprecision(2)
              << 1e3 * (std::clock() - start) / CLOCKS_PER_SEC / REPEATS << " ms\n";
}

void
Run(const std::string& only, double packets, uint32_t rounds)
{
    std::vector<Case> cases = GetStockCases();
    for (const std::vector<Case>& more : {GetModuleCases(), GetIpCases()})
    {
        cases.insert(cases.end(), more.begin(), more.end());
    }
    const auto isChosen = [&](const Case& benchCase) {
        return benchCase.name.find(only) != std::string::npos;
    };
    detail::Require(only == "MVA" || std::any_of(cases.begin(), cases.end(), isChosen),
                    "--only",
                    detail::Quote(only),
                    "MVA, or a part of the name of a case");
    std::cout << std::left << std::setw(52) << "case" << std::right
              << "  ns/packet   devices  validate\n"
              << std::fixed;
    for (const Case& benchCase : cases)
    {
        if (!isChosen(benchCase))
        {
            continue;
        }
        // The unit is measured again next to each case, so a machine's drift cancels.
        std::vector<double> costs;
        std::vector<double> alone;
        std::vector<double> whole;
        for (uint32_t round = 0; round < rounds; ++round)
        {
            costs.push_back(Measure(benchCase, packets, false));
            const double unit = Measure(cases[0], packets, false);
            alone.push_back(costs.back() / unit);
            whole.push_back(Measure(benchCase, packets, true) / unit);
        }
        std::cout << std::left << std::setw(52) << benchCase.name << std::right
                  << std::setprecision(0) << std::setw(11) << Median(costs) << std::setprecision(2)
                  << std::setw(10) << Median(alone);
        if (!std::isnan(whole[0]))
        {
            std::cout << std::setw(10) << Median(whole);
        }
        std::cout << std::endl;
    }
    if (only.empty() || only == "MVA")
    {
        TimeMva();
    }
}

} // namespace

} // namespace ns3::queueing::benchmark

int
main(int argc, char* argv[])
{
    std::string only;
    uint32_t packets = 400'000;
    uint32_t rounds = 5;
    ns3::CommandLine cmd;
    // ns-3's own reading of a string would stop at its first space.
    cmd.AddValue("only",
                 "Run the cases that have this text in their name",
                 [&](const std::string& text) {
                     only = text;
                     return true;
                 });
    cmd.AddValue("packets", "Packets in each measurement", packets);
    cmd.AddValue("rounds", "Measurements to take the median of", rounds);
    cmd.Parse(argc, argv);
    try
    {
        ns3::queueing::benchmark::Run(only, std::max(packets, 1000U), std::max(rounds, 1U));
    }
    catch (const std::exception& error)
    {
        std::cerr << error.what() << '\n';
        return 1;
    }
    return 0;
}
