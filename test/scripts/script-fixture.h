// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_SCRIPT_FIXTURE_H
#define QUEUEING_SCRIPT_FIXTURE_H

#include "../support/test-harness.h"

#include "ns3/application-container.h"
#include "ns3/flow-monitor-helper.h"
#include "ns3/net-device-container.h"
#include "ns3/node-container.h"
#include "ns3/queueing-reference-helper.h"
#include "ns3/tdm-helper.h"
#include "ns3/traffic-control-helper.h"

#include <memory>

namespace ns3::queueing::test
{

/// The systems that carry IP. All have lines of 1 Mb/s, and slots of 125 bytes and 1 ms.
enum class Net
{
    TDM,
    ALOHA,
    SWITCH,
    STATION,
    LINK,
    SIMPLE,
    SLOTTED_QUEUE,
    STORAGE,
    CONCENTRATOR,
    SHARING
};

/// Each system with its name.
const std::vector<std::pair<Net, std::string>>& ListNets();

struct ScriptOptions
{
    uint32_t senders = 1;             ///< A link has just one.
    std::optional<uint32_t> buffer{}; ///< Of a device.
    /// The queue disc; without one, that of the address helper is removed.
    std::optional<TrafficControlHelper> disc{};
    bool arp = false;               ///< Whether ARP has to ask, or its caches are filled.
    std::optional<TdmHelper> tdm{}; ///< ATDM on a loop by default.
    std::string scheduler = "Output";
};

/// A script as a user writes it: one of the systems under the internet stack, with a UDP sink.
class Script
{
  public:
    explicit Script(Net net, const ScriptOptions& options = {});

    /// Adds a ContinuousSource on each sender.
    void AddUdp(const std::string& interarrival, const std::string& size, uint8_t tos = 0);
    /// Adds an application that the module does not know on each sender. A limit of 0 means none.
    void AddOwn(const std::string& interarrival,
                uint32_t bytes,
                uint32_t limit = 0,
                uint8_t tos = 0);
    /// Adds a UdpClient on each sender.
    void AddClient(const Time& interval, uint32_t bytes, uint32_t limit = UINT32_MAX);
    /// Adds an OnOffApplication on each sender, with exponential periods, or always on for a mean
    /// of 0.
    void AddOnOff(const std::string& rate, uint32_t bytes, double period);
    /// Has the receiver find this share of the frames corrupt.
    void Corrupt(double share) const;

    std::unique_ptr<ReferenceHelper> Watch() const;
    Report RunFor(double seconds) const;
    Report RunToPrecision(double precision) const;

    Net net;
    NodeContainer nodes;
    NetDeviceContainer devices;
    NetDeviceContainer senders;
    Ptr<NetDevice> receiver;
    Address remote;
    ApplicationContainer sources;

  private:
    void InstallDevices(const ScriptOptions& options);
    void FillArpCaches() const;
};

template <typename... Attributes>
TrafficControlHelper
MakeDisc(const std::string& name, Attributes&&... attributes)
{
    TrafficControlHelper control;
    control.SetRootQueueDisc("ns3::" + name + "QueueDisc", attributes...);
    return control;
}

/// What FlowMonitor has seen of all flows together.
struct FlowTotals
{
    explicit FlowTotals(FlowMonitorHelper& helper);

    double sent = 0;
    double received = 0;
    double latency = 0;
};

/// The report as it is printed.
std::string Print(const Report& report);

} // namespace ns3::queueing::test

#endif // QUEUEING_SCRIPT_FIXTURE_H
