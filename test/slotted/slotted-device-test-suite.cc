// SPDX-License-Identifier: GPL-2.0-only

#include "../support/device-cases.h"
#include "slotted-fixture.h"

#include "ns3/bridge-helper.h"
#include "ns3/csma-helper.h"
#include "ns3/inet-socket-address.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-global-routing-helper.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/simulator.h"
#include "ns3/slotted-queue-channel.h"
#include "ns3/socket.h"
#include "ns3/udp-socket-factory.h"

#include <array>

namespace ns3::queueing::test
{

namespace
{

Suite g_slottedDevices("queueing-slotted-devices");

/// The shared cases fill the last device, so it is the one that sends through the queue.
Network
InstallQueueingLink(const std::shared_ptr<SlottedQueueHelper>& link,
                    const NodeContainer& nodes,
                    uint32_t buffer)
{
    link->SetChannelAttribute("DataRate", StringValue("10Mbps"));
    link->SetChannelAttribute("Delay", StringValue("30us"));
    link->SetBuffer(buffer);
    const NetDeviceContainer ends = link->Install(nodes.Get(1), nodes.Get(0));
    return {NetDeviceContainer(NetDeviceContainer(ends.Get(1)), ends.Get(0)), link, false};
}

Network
InstallQueueUnderTest(const NodeContainer& nodes, uint32_t buffer)
{
    return InstallQueueingLink(std::make_shared<SlottedQueueHelper>(), nodes, buffer);
}

Network
InstallStorageUnderTest(const NodeContainer& nodes, uint32_t buffer)
{
    // Its Buffer leaves out the frame that the next slot sends.
    return InstallQueueingLink(std::make_shared<BufferStorageHelper>(),
                               nodes,
                               buffer == FrameDeviceHelper::UNLIMITED ? buffer : buffer - 1);
}

Network
InstallConcentratorUnderTest(const NodeContainer& nodes, uint32_t buffer)
{
    const auto helper = std::make_shared<ConcentratorHelper>(50);
    helper->SetChannelAttribute("DataRate", StringValue("10Mbps"));
    helper->SetBuffer(buffer);
    const auto concentrator = CreateObject<Node>();
    const auto devices = helper->Install(nodes.Get(0),
                                         concentrator,
                                         NodeContainer(nodes.Get(1), nodes.Get(2), nodes.Get(3)));
    return {devices, helper, false, concentrator->GetDevice(0)};
}

const bool g_slottedCases =
    AddDeviceCases(g_slottedDevices, "Queue", InstallQueueUnderTest, 2) &&
    AddDeviceCases(g_slottedDevices, "Storage", InstallStorageUnderTest, 2) &&
    AddDeviceCases(g_slottedDevices, "Concentrator", InstallConcentratorUnderTest);

/// Sends packets by hand, and lists them as "number@time" in the order of their reception, in ms.
class Timetable
{
  public:
    Timetable(const SlottedScene& scene, uint32_t receiver = 1)
        : m_devices(scene.devices),
          m_receiver(m_devices.Get(receiver))
    {
        m_receiver->TraceConnectWithoutContext("MacRx", MakeCallback(&Timetable::OnReceived, this));
    }

    Timetable& Send(std::initializer_list<double> times,
                    uint8_t priority = 0,
                    uint32_t from = 0,
                    uint32_t bytes = 100)
    {
        for (double time : times)
        {
            const auto packet = Create<Packet>(bytes);
            SocketPriorityTag tag;
            tag.SetPriority(priority);
            packet->AddPacketTag(tag);
            m_numbers.emplace(packet->GetUid(), m_numbers.size());
            Simulator::Schedule(MicroSeconds(std::lround(1000 * time)),
                                &Timetable::Offer,
                                this,
                                from,
                                packet);
        }
        return *this;
    }

    std::string Run()
    {
        Simulator::Run();
        Simulator::Destroy();
        return m_received.str();
    }

  private:
    void Offer(uint32_t from, Ptr<Packet> packet)
    {
        m_devices.Get(from)->Send(packet, m_receiver->GetAddress(), 0x88B5);
    }

    void OnReceived(Ptr<const Packet> frame)
    {
        m_received << m_numbers.at(frame->GetUid()) << '@'
                   << Simulator::Now().GetMicroSeconds() / 1000.0 << ' ';
    }

    NetDeviceContainer m_devices;
    Ptr<NetDevice> m_receiver;
    std::map<uint64_t, size_t> m_numbers;
    std::ostringstream m_received;
};

Timetable
QueueTimetable(const SlottedScene::Attributes& attributes)
{
    return {SlottedScene::Queue(attributes, "")};
}

QUEUEING_TEST(g_slottedDevices, ServiceStartsAtTheNextBoundary)
{
    EXPECT_EQ(QueueTimetable({{"Service", "det:3"}, {"Delay", "250us"}}).Send({0.5, 1, 20}).Run(),
              "0@4.25 1@7.25 2@24.25 ");
    // 300 bytes and a header need three slots of 125.
    EXPECT_EQ(QueueTimetable({}).Send({0.5}, 0, 0, 300).Send({0.6}).Run(), "0@4 1@5 ");
    EXPECT_EQ(QueueTimetable({{"Service", "det:3"}, {"Servers", "2"}}).Send({0.5, 1.5, 1.5}).Run(),
              "0@4 1@5 2@7 ");
}

QUEUEING_TEST(g_slottedDevices, SynchronousServiceWaitsForTheFrame)
{
    EXPECT_EQ(QueueTimetable({{"Service", "det:4"}, {"Synchronous", "true"}, {"Servers", "2"}})
                  .Send({0.5, 3.5, 3.9, 12})
                  .Run(),
              "0@8 1@8 2@12 3@20 ");
}

QUEUEING_TEST(g_slottedDevices, LateReleaseKeepsThePlaceForOneMoreArrival)
{
    for (const bool late : {false, true})
    {
        EXPECT_EQ(
            QueueTimetable(
                {{"Service", "det:3"}, {"Buffer", "1"}, {"LateRelease", late ? "true" : "false"}})
                .Send({0.5, 2.5, 3.5, 4})
                .Run(),
            late ? "0@4 3@8 " : "0@4 2@7 ");
    }
}

QUEUEING_TEST(g_slottedDevices, PriorityOvertakesButDoesNotPreempt)
{
    EXPECT_EQ(QueueTimetable({{"Service", "det:2"}})
                  .Send({0.5, 0.6})
                  .Send({1.1, 1.4}, 2)
                  .Send({1.2}, 7)
                  .Send({1.3}, 1)
                  .Run(),
              "0@3 4@5 2@7 3@9 5@11 1@13 ");
}

QUEUEING_TEST(g_slottedDevices, StorageCountsWhatASlotLeavesBehind)
{
    EXPECT_EQ(Timetable(SlottedScene::Storage({{"Capacity", "det:2"}, {"Buffer", "1"}}, ""))
                  .Send({0.1, 0.2, 0.3, 0.4, 1.1, 1.2, 1.3})
                  .Run(),
              "0@2 1@2 2@3 4@3 5@4 ");
}

QUEUEING_TEST(g_slottedDevices, LinesEndTheirFramesInTurn)
{
    // Three lines send from mark 3 to mark 6, and their frames count from the marks 7, 8 and 9.
    EXPECT_EQ(Timetable(SlottedScene::Concentrator(1, {}, "", "", 3), 0)
                  .Send({1}, 0, 3)
                  .Send({1}, 0, 1)
                  .Send({1}, 0, 2)
                  .Run(),
              "1@8 2@9 0@10 ");
}

void
CountDatagram(int* count, Ptr<Socket> socket)
{
    while (socket->Recv())
    {
        ++*count;
    }
}

void
SendDatagram(Ptr<Socket> socket, Ipv4Address to)
{
    socket->SendTo(Create<Packet>(50), 0, InetSocketAddress(to, 9));
}

QUEUEING_TEST(g_slottedDevices, RoutesAndBridgesLeadThroughAConcentrator)
{
    // A station bridged behind a terminal talks to a server that is routed behind the host.
    const auto scene = SlottedScene::Concentrator(4, {}, "", "", 2);
    const auto host = scene.devices.Get(0);
    const auto terminal = scene.devices.Get(2);
    NodeContainer ends;
    ends.Create(2);
    const auto ethernet = CsmaHelper().Install(NodeContainer(ends.Get(0), terminal->GetNode()));
    BridgeHelper().Install(terminal->GetNode(),
                           NetDeviceContainer(NetDeviceContainer(terminal), ethernet.Get(1)));
    const auto link = PointToPointHelper().Install(ends.Get(1), host->GetNode());
    InternetStackHelper().Install(NodeContainer(ends, host->GetNode()));
    const std::array addresses{
        Ipv4AddressHelper("10.7.0.0", "255.255.255.0")
            .Assign({NetDeviceContainer(ethernet.Get(0)), host})
            .GetAddress(0),
        Ipv4AddressHelper("10.8.0.0", "255.255.255.0").Assign(link).GetAddress(0)};
    Ipv4GlobalRoutingHelper::PopulateRoutingTables();
    std::vector<int> counts(2);
    for (const int end : {0, 1})
    {
        const auto socket = Socket::CreateSocket(ends.Get(end), UdpSocketFactory::GetTypeId());
        socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), 9));
        socket->SetRecvCallback(MakeBoundCallback(&CountDatagram, &counts[end]));
        Simulator::Schedule(Seconds(1 + end), &SendDatagram, socket, addresses[1 - end]);
    }
    Simulator::Stop(Seconds(4));
    Simulator::Run();
    EXPECT_TRUE(counts == std::vector<int>(2, 1));
}

QUEUEING_TEST(g_slottedDevices, ConcentratorCarriesIpEveryWay)
{
    const auto scene = SlottedScene::Concentrator(4, {}, "", "", 2);
    const auto reference = scene.Watch();
    std::vector<Ptr<Socket>> sockets;
    std::vector<int> counts(3);
    for (uint32_t i = 0; i < 3; ++i)
    {
        const auto node = scene.devices.Get(i)->GetNode();
        InternetStackHelper().Install(node);
        sockets.push_back(Socket::CreateSocket(node, UdpSocketFactory::GetTypeId()));
        sockets[i]->Bind(InetSocketAddress(Ipv4Address::GetAny(), 9));
        sockets[i]->SetRecvCallback(MakeBoundCallback(&CountDatagram, &counts[i]));
    }
    const auto interfaces = Ipv4AddressHelper("10.6.0.0", "255.255.255.0").Assign(scene.devices);
    for (uint32_t from = 0; from < 3; ++from)
    {
        for (uint32_t step : {1, 2})
        {
            Simulator::Schedule(Seconds(2 * from + step),
                                &SendDatagram,
                                sockets[from],
                                interfaces.GetAddress((from + step) % 3));
        }
    }
    const Report report = reference->RunFor(Seconds(8));
    EXPECT_TRUE(counts == std::vector<int>(3, 2));
    EXPECT_EQ(report.replay.firstMismatch, "");
    EXPECT_TRUE(report.replay.packets >= 4);
    EXPECT_CONTAINS(report.brokenAssumptions.at(0), "do not come from the given sources");
}

QUEUEING_TEST(g_slottedDevices, StoppingMidServiceReleasesEverything)
{
    Ptr<Channel> channel;
    Ptr<NetDevice> trunk;
    {
        const auto scene = SlottedScene::Concentrator(4, {}, "bernoulli:0.9", "uniform:0:3");
        EXPECT_EQ(scene.Watch()->RunFor(MicroSeconds(100'300)).replay.mismatches, 0U);
        channel = scene.GetChannel();
        trunk = channel->GetDevice(0);
    }
    Simulator::Destroy();
    EXPECT_EQ(channel->GetReferenceCount(), 1U);
    EXPECT_EQ(trunk->GetReferenceCount(), 1U);
}

QUEUEING_TEST(g_slottedDevices, SlottedDevicesRefuseBadSettings)
{
    EXPECT_REFUSED(SlottedScene::Queue({{"Service", "poisson:2"}}, ""), "Service", "1, 2, ...");
    EXPECT_REFUSED(SlottedScene::Queue({{"Finish", "0.5,0"}}, ""), "Finish");
    EXPECT_REFUSED(SlottedScene::Queue({{"Join", "1,x"}}, ""), "Join");
    EXPECT_REFUSED(SlottedScene::Queue({{"Buffer", "0"}}, "").Watch(), "Buffer", "at least 1");
    EXPECT_REFUSED(SlottedScene::Queue({{"Service", "geo:2"}, {"Synchronous", "true"}}, "").Watch(),
                   "Service",
                   "Synchronous");
    EXPECT_REFUSED(SlottedScene::Queue({{"Service", "det:2"}, {"Finish", "0.5"}}, "").Watch(),
                   "Service",
                   "Finish");
    EXPECT_REFUSED(SlottedScene::Storage({{"Capacity", "det:0"}}, ""), "Capacity");
    EXPECT_REFUSED(SlottedScene::Queue({}, "det:1", "det:16"), "Priority", "0 to 15");
    EXPECT_REFUSED(SlottedScene::Renewal({}, "det:0"), "Interarrival");
    EXPECT_REFUSED(ConcentratorHelper(0), "marks");
    SlottedQueueHelper dropTail;
    dropTail.SetQueue("ns3::DropTailQueue");
    EXPECT_REFUSED(SlottedScene::Link(dropTail, {}, ""), "TxQueue", "SlottedWaitingRoom");
    const auto scene = SlottedScene::Queue({}, "");
    EXPECT_REFUSED(BufferStorageReferenceHelper(scene.devices, {}), "BufferStorageHelper");
    EXPECT_REFUSED(ConcentratorReferenceHelper(scene.devices, {}), "ConcentratorHelper");
}

} // namespace

} // namespace ns3::queueing::test
