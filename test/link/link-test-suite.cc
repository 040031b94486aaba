// SPDX-License-Identifier: GPL-2.0-only

#include "../support/device-cases.h"

#include "ns3/object-factory.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/slotted-link-helper.h"
#include "ns3/slotted-link-net-device.h"
#include "ns3/string.h"
#include "ns3/traffic-control-helper.h"
#include "ns3/traffic-control-layer.h"
#include "ns3/uinteger.h"

namespace ns3::queueing::test
{

namespace
{

Suite g_link("queueing-link");

const bool g_linkAdded = AddDeviceCases(
    g_link,
    "Link",
    [](const NodeContainer& nodes, uint32_t buffer) {
        const auto link = std::make_shared<SlottedLinkHelper>();
        link->SetChannelAttribute("DataRate", StringValue("10Mbps"));
        link->SetChannelAttribute("Delay", StringValue("30us"));
        link->SetBuffer(buffer);
        return Network{link->Install(nodes), link};
    },
    2);

class BareItem : public QueueDiscItem
{
  public:
    using QueueDiscItem::QueueDiscItem;

    void AddHeader() override
    {
    }

    bool Mark() override
    {
        return false;
    }
};

/// A link with slots of 1,000 us that notes when packets leave the disc and arrive, in us.
class LinkProbe
{
  public:
    explicit LinkProbe(const SlottedLinkHelper& link = {})
    {
        NodeContainer nodes;
        nodes.Create(2);
        devices = link.Install(nodes);
        for (const uint32_t port : {0, 1})
        {
            devices.Get(port)->TraceConnectWithoutContext(
                "MacRx",
                MakeCallback(&LinkProbe::OnReceived, this));
        }
    }

    template <typename... Attributes>
    LinkProbe& AddDisc(const std::string& type, Attributes&&... attributes)
    {
        m_layer = CreateObject<TrafficControlLayer>();
        devices.Get(0)->GetNode()->AggregateObject(m_layer);
        TrafficControlHelper control;
        control.SetRootQueueDisc(type, attributes...);
        control.Install(devices.Get(0))
            .Get(0)
            ->TraceConnectWithoutContext("Dequeue", MakeCallback(&LinkProbe::OnPulled, this));
        return *this;
    }

    /// Hands a packet to a device.
    LinkProbe& Send(int microseconds, uint32_t port = 0, uint32_t bytes = 100)
    {
        Simulator::Schedule(MicroSeconds(microseconds),
                            &NetDevice::Send,
                            devices.Get(port),
                            Create<Packet>(bytes),
                            devices.Get(1 - port)->GetAddress(),
                            uint16_t{1});
        return *this;
    }

    /// Hands a packet to the first node's traffic control.
    LinkProbe& Offer(int microseconds, uint32_t bytes = 100)
    {
        const Ptr<QueueDiscItem> item =
            Create<BareItem>(Create<Packet>(bytes), devices.Get(1)->GetAddress(), 1);
        Simulator::Schedule(MicroSeconds(microseconds),
                            &TrafficControlLayer::Send,
                            m_layer,
                            devices.Get(0),
                            item);
        return *this;
    }

    std::string Run()
    {
        Simulator::Run();
        Simulator::Destroy();
        return m_pulled + "|" + m_received;
    }

    NetDeviceContainer devices;

  private:
    void OnReceived(Ptr<const Packet> /* frame */)
    {
        m_received += " " + std::to_string(Simulator::Now().GetMicroSeconds());
    }

    void OnPulled(Ptr<const QueueDiscItem> /* item */)
    {
        m_pulled += std::to_string(Simulator::Now().GetMicroSeconds()) + " ";
    }

    Ptr<TrafficControlLayer> m_layer;
    std::string m_pulled;
    std::string m_received;
};

/// Sends two frames in a slot.
class DoubleLink : public SlottedLinkChannel
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::queueing::test::DoubleLink")
                                .SetParent<SlottedLinkChannel>()
                                .AddConstructor<DoubleLink>();
        return tid;
    }

  private:
    void Serve(uint32_t port, int64_t slot) override
    {
        for (int i = 0; i < 2 && Peek(port); ++i)
        {
            Carry(port, Take(port), 1);
        }
        if (Peek(port))
        {
            WakeBy(slot + 1);
        }
    }
};

QUEUEING_TEST(g_link, FramesStartAtTheNextBoundaryAndTakeWholeSlots)
{
    EXPECT_EQ(LinkProbe().Send(1).Send(999).Send(5000).Run(), "| 2000 3000 7000");
    EXPECT_EQ(LinkProbe().Send(1, 0, 111).Send(2, 0, 112).Send(2500).Run(), "| 2000 4000 5000");
    SlottedLinkHelper link;
    link.SetChannelAttribute("Delay", StringValue("1234us"));
    EXPECT_EQ(LinkProbe(link).Send(1).Send(2).Run(), "| 3234 4234");
}

QUEUEING_TEST(g_link, TheDirectionsAreIndependent)
{
    EXPECT_EQ(LinkProbe().Send(1, 0, 300).Send(2, 1).Send(2000, 1).Run(), "| 2000 4000 4000");
}

QUEUEING_TEST(g_link, AQueueDiscGivesUpEachPacketAtItsSlot)
{
    for (const uint32_t buffer : {1U, 5U, SlottedLinkHelper::UNLIMITED})
    {
        SlottedLinkHelper link;
        link.SetBuffer(buffer);
        EXPECT_EQ(LinkProbe(link)
                      .AddDisc("ns3::FifoQueueDisc")
                      .Offer(10)
                      .Offer(20, 300)
                      .Offer(30)
                      .Offer(9500)
                      .Run(),
                  "1000 2000 5000 10000 | 2000 5000 6000 11000");
    }
}

QUEUEING_TEST(g_link, APacketAtABoundaryWaitsThoughTheOtherDirectionRunsThatSlot)
{
    EXPECT_EQ(LinkProbe().AddDisc("ns3::FifoQueueDisc").Offer(1000).Send(500, 1).Run(),
              "2000 | 2000 3000");
}

QUEUEING_TEST(g_link, FramesThatBypassTheDiscGoFirst)
{
    EXPECT_EQ(LinkProbe().AddDisc("ns3::FifoQueueDisc").Offer(10).Send(20).Send(30).Run(),
              "3000 | 2000 3000 4000");
}

QUEUEING_TEST(g_link, AnOversizedPacketCostsNoSlot)
{
    EXPECT_EQ(LinkProbe().AddDisc("ns3::FifoQueueDisc").Offer(10, 1501).Offer(20).Run(),
              "1000 1000 | 2000");
}

QUEUEING_TEST(g_link, AShaperWakesTheLink)
{
    // The bucket holds one packet, and has 100 bytes again 2.5 ms after the first has left.
    const std::string times = LinkProbe()
                                  .AddDisc("ns3::TbfQueueDisc",
                                           "Burst",
                                           UintegerValue(100),
                                           "Rate",
                                           StringValue("320kbps"))
                                  .Offer(10)
                                  .Offer(20)
                                  .Run();
    EXPECT_EQ(times.substr(times.find('|')), "| 2000 5000");
}

QUEUEING_TEST(g_link, ASubclassDecidesWhatASlotServes)
{
    SlottedLinkHelper link;
    link.SetChannel(DoubleLink::GetTypeId().GetName());
    EXPECT_EQ(LinkProbe(link).Send(1).Send(2).Send(3).Run(), "| 2000 2000 3000");
}

QUEUEING_TEST(g_link, ALinkHasTwoEnds)
{
    NodeContainer nodes;
    nodes.Create(3);
    EXPECT_REFUSED(SlottedLinkHelper().Install(nodes), "nodes", "3", "2");
    const auto devices = SlottedLinkHelper().Install(nodes.Get(0), nodes.Get(1));
    const auto third =
        DynamicCast<FrameNetDevice>(SlottedLinkHelper().Install(nodes.Get(1), nodes.Get(2)).Get(0));
    const auto spare =
        CreateObjectWithAttributes<SlottedLinkNetDevice>("TxQueue",
                                                         PointerValue(third->GetQueue()));
    nodes.Get(2)->AddDevice(spare);
    EXPECT_REFUSED(spare->Attach(DynamicCast<FrameChannel>(devices.Get(0)->GetChannel())),
                   "devices on a link",
                   "2");
}

} // namespace

} // namespace ns3::queueing::test
