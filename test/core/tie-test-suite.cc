// SPDX-License-Identifier: GPL-2.0-only

// Equal senders that meet a full buffer at one instant share it equally, in every family.

#include "../qnet/qnet-fixture.h"
#include "../station/station-fixture.h"
#include "../switch/switch-fixture.h"
#include "../tdm/tdm-fixture.h"

#include "ns3/message-source-helper.h"
#include "ns3/ps-helper.h"
#include "ns3/slotted-link-helper.h"
#include "ns3/slotted-queue-helper.h"
#include "ns3/slotted-queue-source-helper.h"

#include <numeric>

namespace ns3::queueing::test
{

namespace
{

Suite g_ties("queueing-ties");

/// Counts what each of several senders gets through. Sender i makes packets of 50 + i bytes.
class Shares
{
  public:
    static constexpr uint32_t BYTES = 50;

    explicit Shares(size_t senders)
        : m_counts(senders)
    {
    }

    void Watch(const Ptr<NetDevice>& receiver, const ApplicationContainer& sources)
    {
        for (uint32_t i = 0; i < m_counts.size(); ++i)
        {
            sources.Get(i)->SetAttribute("PacketSize", UintegerValue(BYTES + i));
        }
        receiver->TraceConnectWithoutContext("MacRx", MakeCallback(&Shares::OnFrame, this));
    }

    void Count(size_t sender)
    {
        ++m_counts.at(sender);
    }

    /// How far the counts lie apart.
    int GetSpread() const
    {
        const auto [least, most] = std::minmax_element(m_counts.begin(), m_counts.end());
        return *most - *least;
    }

    int GetTotal() const
    {
        return std::accumulate(m_counts.begin(), m_counts.end(), 0);
    }

  private:
    void OnFrame(Ptr<const Packet> frame)
    {
        Count(frame->GetSize() - FrameNetDevice::HEADER_SIZE - BYTES);
    }

    std::vector<int> m_counts;
};

void
RunMilliseconds(int milliseconds)
{
    Simulator::Stop(MilliSeconds(milliseconds));
    Simulator::Run();
    Simulator::Destroy();
}

// In these cases three senders are always busy, and one packet a millisecond gets through. Taking
// turns leaves them within one packet of each other, and filling the buffer within one more.

QUEUEING_TEST(g_ties, InputsShareASwitchOutput)
{
    for (const char* scheduler : {"Output", "Islip", "Lqf", "Ocf", "MaxSize", "Fifo", "Pim"})
    {
        SwitchHelper helper = MakeSwitch(scheduler);
        helper.SetChannelAttribute("Speedup", UintegerValue(3));
        helper.SetChannelAttribute("OutputBuffer", UintegerValue(20));
        const SwitchScene scene(helper, 3, SwitchSourceHelper(SwitchTraffic::Uniform(3, 1, 1)));
        Shares shares(3);
        shares.Watch(scene.devices.Get(0), scene.sources);
        const Report report = scene.RunSlots(3000);
        EXPECT_NEAR(shares.GetTotal(), 3000, 2);
        EXPECT_NEAR(shares.GetSpread(), 0, 2);
        EXPECT_EQ(report.replay.firstMismatch, "");
        EXPECT_TRUE(report.replay.packets > 8000);
    }
}

QUEUEING_TEST(g_ties, TheReplayFollowsTiesAmongBatchesAndLongFrames)
{
    for (const char* scheduler : {"Output", "Islip", "Lqf", "Drop"})
    {
        SwitchHelper helper = MakeSwitch(scheduler);
        helper.SetChannelAttribute("Speedup", UintegerValue(3));
        helper.SetChannelAttribute("OutputBuffer", UintegerValue(3));
        helper.SetBuffer(6);
        const SwitchScene scene(helper, 5, SwitchSourceHelper(SwitchTraffic::Uniform(5, 2, 0.3)));
        scene.sources.Get(0)->SetAttribute("PacketSize", UintegerValue(200));
        scene.sources.Get(1)->SetAttribute("Batch", StringValue("geo:2"));
        const Report report = scene.RunSlots(5000);
        EXPECT_EQ(report.replay.firstMismatch, "");
        EXPECT_TRUE(report.replay.packets > 8000 && report["loss"].simulated > 0.1);
    }
}

QUEUEING_TEST(g_ties, TerminalsShareTheHostsRelayBuffer)
{
    TdmHelper star = MakeTdm("Star", "Stdm");
    star.SetChannelAttribute("RelayBuffer", UintegerValue(5));
    const TdmScene scene(star, {"det:1", "det:1", "det:1", "det:0"});
    for (uint32_t i = 0; i < 3; ++i)
    {
        scene.sources.Get(i)->SetAttribute("Remote",
                                           AddressValue(scene.devices.Get(4)->GetAddress()));
    }
    Shares shares(3);
    shares.Watch(scene.devices.Get(4), scene.sources);
    RunMilliseconds(3000);
    EXPECT_NEAR(shares.GetTotal(), 3000, 5);
    EXPECT_NEAR(shares.GetSpread(), 0, 2);
}

QUEUEING_TEST(g_ties, SourcesShareADevice)
{
    SlottedLinkHelper link;
    SlottedQueueHelper queue;
    BufferStorageHelper storage;
    for (SlottedLinkHelper* helper : std::vector<SlottedLinkHelper*>{&link, &queue, &storage})
    {
        helper->SetBuffer(5);
        const auto devices = helper->Install(CreateObject<Node>(), CreateObject<Node>());
        ApplicationContainer sources;
        sources.Add(SlottedSourceHelper("det:1").Install(devices.Get(0), devices.Get(1)));
        sources.Add(SlottedSourceHelper("det:1").Install(devices.Get(0), devices.Get(1)));
        sources.Add(
            SlottedQueueSourceHelper::Renewal("det:1").Install(devices.Get(0), devices.Get(1)));
        Shares shares(3);
        shares.Watch(devices.Get(1), sources);
        RunMilliseconds(3000);
        EXPECT_NEAR(shares.GetTotal(), 3000, 3);
        EXPECT_NEAR(shares.GetSpread(), 0, 2);
    }
}

QUEUEING_TEST(g_ties, ClassesShareAQueueDisc)
{
    const auto devices = SlottedLinkHelper().Install(CreateObject<Node>(), CreateObject<Node>());
    PsHelper ps;
    ps.SetRule("round-robin");
    ps.SetBuffer(5);
    ps.Install(devices.Get(0));
    ApplicationContainer sources;
    for (uint8_t k = 0; k < 3; ++k)
    {
        sources.Add(
            MessageSourceHelper("det:1", "det:1", k).Install(devices.Get(0), devices.Get(1)));
    }
    Shares shares(3);
    shares.Watch(devices.Get(1), sources);
    RunMilliseconds(3000);
    EXPECT_NEAR(shares.GetTotal(), 3000, 3);
    EXPECT_NEAR(shares.GetSpread(), 0, 2);
}

QUEUEING_TEST(g_ties, ClassesShareAStation)
{
    StationHelper helper = MakeStation("Fcfs", "det:0.001");
    helper.SetBuffer(5);
    StationScene scene(helper, "det:0.001");
    scene.AddClass("det:0.001");
    scene.AddClass("det:0.001");
    Shares shares(3);
    scene.station->SetOutput([&](const Customer& customer) { shares.Count(customer.classIndex); });
    RunMilliseconds(3000);
    EXPECT_NEAR(shares.GetTotal(), 3000, 3);
    EXPECT_NEAR(shares.GetSpread(), 0, 2);
}

void
CountChain(Shares* shares, const NetworkCustomer& customer)
{
    shares->Count(customer.chain);
}

QUEUEING_TEST(g_ties, ClassesShareANetworksEntrance)
{
    Qnet description;
    description.stations = {{"server"}};
    description.stations[0].room = 5;
    for (const char* name : {"a", "b", "c"})
    {
        description.chains.push_back({name, 0, {1000}, 0});
        description.chains.back().Visit(0, {0.001, 0});
    }
    Shares shares(3);
    const auto network = StationNetworkHelper(description).Install();
    network->TraceConnectWithoutContext("Departure", MakeBoundCallback(&CountChain, &shares));
    RunMilliseconds(3000);
    EXPECT_NEAR(shares.GetTotal(), 3000, 3);
    EXPECT_NEAR(shares.GetSpread(), 0, 2);
}

} // namespace

} // namespace ns3::queueing::test
