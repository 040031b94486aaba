// SPDX-License-Identifier: GPL-2.0-only

// What every device must do at the link layer.

#include "device-fixture.h"

#include "ns3/error-model.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"

namespace ns3::queueing::test
{

namespace
{

void
CountReason(std::map<std::string, int>* counts, Ptr<const Packet> /* frame */, const char* reason)
{
    ++(*counts)[reason];
}

void
NoteType(std::vector<int>* types,
         Ptr<NetDevice>,
         Ptr<const Packet>,
         uint16_t,
         const Address&,
         const Address&,
         NetDevice::PacketType type)
{
    types->push_back(type);
}

void
NoteSize(std::vector<uint32_t>* sizes, Ptr<const Packet> frame)
{
    sizes->push_back(frame->GetSize());
}

void
NoteTime(std::vector<int64_t>* times, Ptr<const Packet> /* frame */)
{
    times->push_back(Simulator::Now().GetTimeStep());
}

QUEUEING_DEVICE_TEST(BroadcastReachesEachOtherDeviceOnce)
{
    Install();
    const uint32_t count = m_nodes.GetN();
    for (uint32_t i = 0; i < count; ++i)
    {
        const auto device = m_network.devices.Get(i);
        Count(device, "MacRx", std::to_string(i));
        SendAt(0.1 * i, device, device->GetBroadcast(), 700);
    }
    RunUntil(2);
    for (uint32_t i = 0; i < count; ++i)
    {
        EXPECT_EQ(m_counts[std::to_string(i)], static_cast<int>(count - 1));
    }
}

QUEUEING_DEVICE_TEST(FramesAreClassified)
{
    Install();
    std::vector<int> types;
    m_nodes.Get(0)->RegisterProtocolHandler(MakeBoundCallback(&NoteType, &types),
                                            0,
                                            GetFirst(),
                                            true);
    Count(GetFirst(), "MacRx", "up");
    SendAt(0.1, GetLast(), GetFirst()->GetAddress());
    SendAt(0.2, GetLast(), GetLast()->GetBroadcast());
    SendAt(0.3, GetLast(), GetLast()->GetMulticast(Ipv4Address("224.1.2.3")));
    SendAt(0.4, GetLast(), Mac48Address("02:00:00:ab:cd:ef"));
    RunUntil(1);
    const std::vector<int> expected{NetDevice::PACKET_HOST,
                                    NetDevice::PACKET_BROADCAST,
                                    NetDevice::PACKET_MULTICAST,
                                    NetDevice::PACKET_OTHERHOST};
    EXPECT_TRUE(types == expected);
    EXPECT_EQ(m_counts["up"], 3);
}

QUEUEING_DEVICE_TEST(DropsAreNamed)
{
    Install(3);
    const auto errors = CreateObject<ReceiveListErrorModel>();
    errors->SetList({1});
    GetFirst()->SetAttribute("ReceiveErrorModel", PointerValue(errors));
    for (const auto& device : {GetFirst(), GetLast(), m_network.relay})
    {
        if (device)
        {
            device->TraceConnectWithoutContext("Drop", MakeBoundCallback(&CountReason, &m_counts));
        }
    }
    Count(GetFirst(), "MacRx", "up");
    for (int i = 0; i < 5; ++i)
    {
        SendAt(0.10005, GetLast(), GetFirst()->GetAddress());
    }
    SendAt(0.5, GetLast(), GetFirst()->GetAddress(), 1501);
    RunUntil(1);
    EXPECT_EQ(m_counts[FrameNetDevice::BUFFER_FULL_DROP], 2);
    EXPECT_EQ(m_counts[FrameNetDevice::OVER_MTU_DROP], 1);
    EXPECT_EQ(m_counts[FrameNetDevice::CORRUPT_DROP], 1);
    EXPECT_EQ(m_counts["up"], 2);
}

QUEUEING_DEVICE_TEST(AnIdleNetworkHasNoEvents)
{
    Install();
    SendAt(0.1, GetLast(), GetFirst()->GetAddress());
    RunUntil(1);
    const uint64_t events = Simulator::GetEventCount();
    RunUntil(1000);
    EXPECT_EQ(Simulator::GetEventCount() - events, 1U); // The event that stops the run.
}

QUEUEING_DEVICE_TEST(StoppingMidFrameReleasesEverything)
{
    Install();
    SendAt(0.1, GetLast(), GetLast()->GetBroadcast(), 1400);
    SendAt(0.1, GetFirst(), GetLast()->GetAddress(), 1400);
    RunUntil(0.10055);
    const auto channel = GetFirst()->GetChannel();
    const auto device = GetLast();
    m_network = {};
    m_nodes = {};
    Simulator::Destroy();
    EXPECT_EQ(channel->GetReferenceCount(), 1U);
    EXPECT_EQ(device->GetReferenceCount(), 1U);
    EXPECT_TRUE(!device->Send(Create<Packet>(10), device->GetBroadcast(), 0));
}

QUEUEING_DEVICE_TEST(TheCallerMaySendOnePacketAgain)
{
    Install(3);
    std::vector<uint32_t> sizes;
    GetFirst()->TraceConnectWithoutContext("MacRx", MakeBoundCallback(&NoteSize, &sizes));
    const auto packet = Create<Packet>(100);
    for (int i = 0; i < 5; ++i)
    {
        GetLast()->Send(packet, GetFirst()->GetAddress(), 1);
    }
    RunUntil(1);
    EXPECT_EQ(packet->GetSize(), 100U);
    EXPECT_TRUE(sizes == std::vector<uint32_t>(3, 114));
}

QUEUEING_DEVICE_TEST(SniffingChangesNothing)
{
    // Device 0 is bridged, so frames for an unknown address are for it. The others only listen.
    std::vector<std::vector<int64_t>> receptions(2);
    for (const int sniffing : {0, 1})
    {
        Install();
        FrameDeviceHelper::AssignStreams(m_network.devices, 0);
        std::vector<int> types;
        m_nodes.Get(0)->RegisterProtocolHandler(MakeBoundCallback(&NoteType, &types),
                                                0,
                                                GetFirst(),
                                                true);
        for (uint32_t i = 0; i < m_nodes.GetN(); ++i)
        {
            const auto device = m_network.devices.Get(i);
            const auto errors = CreateObject<ReceiveListErrorModel>();
            errors->SetList({2});
            device->SetAttribute("ReceiveErrorModel", PointerValue(errors));
            device->TraceConnectWithoutContext("MacRx",
                                               MakeBoundCallback(&NoteTime, &receptions[sniffing]));
            if (sniffing == 1)
            {
                Count(device, "PromiscSniffer", "heard");
            }
        }
        const auto middle = m_network.devices.Get(m_nodes.GetN() > 2 ? 1 : 0);
        for (int i = 0; i < 8; ++i)
        {
            SendAt(0.1, GetLast(), Mac48Address("02:00:00:ab:cd:ef"), 1000);
            SendAt(0.1, GetLast(), middle->GetAddress());
        }
        RunUntil(5);
        const uint32_t count = m_nodes.GetN();
        Simulator::Destroy();
        m_nodes = {};
        m_nodes.Create(count);
    }
    EXPECT_TRUE(receptions[0].size() >= 7);
    EXPECT_TRUE(receptions[0] == receptions[1]);
}

} // namespace

} // namespace ns3::queueing::test
