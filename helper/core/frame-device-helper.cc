// SPDX-License-Identifier: GPL-2.0-only

#include "frame-device-helper.h"

#include "ns3/net-device-queue-interface.h"
#include "ns3/node.h"
#include "ns3/pointer.h"
#include "ns3/queueing-input.h"

#include <set>

namespace ns3::queueing
{

FrameDeviceHelper::FrameDeviceHelper(TypeId deviceType, TypeId channelType)
{
    m_channel.SetTypeId(channelType);
    m_device.SetTypeId(deviceType);
    SetQueue("ns3::DropTailQueue");
}

void
FrameDeviceHelper::SetBuffer(uint32_t packets)
{
    detail::Require(packets > 0, "buffer", packets, "at least 1 packet");
    m_queue.Set("MaxSize", QueueSizeValue(QueueSize(PACKETS, packets)));
    m_buffer = packets;
    m_sizeGiven = true;
}

void
FrameDeviceHelper::SetDeviceAttribute(const std::string& name, const AttributeValue& value)
{
    detail::SetAttributes(m_device, name, value);
}

void
FrameDeviceHelper::SetChannelAttribute(const std::string& name, const AttributeValue& value)
{
    detail::SetAttributes(m_channel, name, value);
}

void
FrameDeviceHelper::DisableFlowControl()
{
    m_flowControl = false;
}

bool
FrameDeviceHelper::HasFlowControl() const
{
    return m_flowControl;
}

int64_t
FrameDeviceHelper::AssignStreams(const NetDeviceContainer& devices, int64_t stream)
{
    int64_t used = 0;
    std::set<uint32_t> done;
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        const auto channel = DynamicCast<FrameChannel>(devices.Get(i)->GetChannel());
        if (channel && done.insert(channel->GetId()).second)
        {
            used += channel->AssignStreams(stream + used);
        }
    }
    return used;
}

Ptr<Queue<Packet>>
FrameDeviceHelper::CreateQueue() const
{
    const auto queue = m_queue.Create<Queue<Packet>>();
    if (!m_sizeGiven && m_queue.GetTypeId().GetName() == "ns3::DropTailQueue<Packet>")
    {
        // ns-3's 100 packets would break most of the theory, so they count only if they were asked
        // for.
        TypeId::AttributeInformation size;
        m_queue.GetTypeId().LookupAttributeByName("MaxSize", &size);
        const QueueSize stock = DynamicCast<const QueueSizeValue>(size.originalInitialValue)->Get();
        const QueueSize given = queue->GetMaxSize();
        if (given.GetUnit() == stock.GetUnit() && given == stock)
        {
            queue->SetMaxSize(QueueSize(PACKETS, UNLIMITED));
        }
    }
    return queue;
}

Ptr<FrameNetDevice>
FrameDeviceHelper::InstallBareDevice(Ptr<Node> node, Ptr<FrameChannel> channel) const
{
    detail::Require(static_cast<bool>(node), "a node", "null", "a node");
    const auto device = m_device.Create<FrameNetDevice>();
    const auto queue = CreateQueue();
    device->SetAddress(Mac48Address::Allocate());
    device->SetAttribute("TxQueue", PointerValue(queue));
    node->AddDevice(device);
    device->Attach(channel);
    return device;
}

Ptr<FrameNetDevice>
FrameDeviceHelper::InstallDevice(Ptr<Node> node, Ptr<FrameChannel> channel) const
{
    const auto device = InstallBareDevice(node, channel);
    const auto queue = device->GetQueue();
    // A queue without a limit never stops the traffic above it, and one without room for the
    // largest frame would stop it for ever.
    const QueueSize size = queue->GetMaxSize();
    const bool roomy = size.GetUnit() == PACKETS ||
                       size.GetValue() >= device->GetMtu() + FrameNetDevice::HEADER_SIZE;
    if (m_flowControl && size.GetValue() != UNLIMITED && roomy)
    {
        const auto flowControl = CreateObject<NetDeviceQueueInterface>();
        flowControl->GetTxQueue(0)->ConnectQueueTraces(queue);
        device->AggregateObject(flowControl);
    }
    return device;
}

bool
FrameDeviceHelper::IsOurs(const Ptr<NetDevice>& device) const
{
    // EnablePcapAll and EnableAsciiAll offer every device in the simulation.
    return static_cast<bool>(device->GetObject<FrameNetDevice>(m_device.GetTypeId()));
}

void
FrameDeviceHelper::EnablePcapInternal(std::string prefix,
                                      Ptr<NetDevice> device,
                                      bool promiscuous,
                                      bool explicitFilename)
{
    if (!IsOurs(device))
    {
        return;
    }
    PcapHelper pcap;
    const std::string name = explicitFilename ? prefix : pcap.GetFilenameFromDevice(prefix, device);
    pcap.HookDefaultSink(device,
                         promiscuous ? "PromiscSniffer" : "Sniffer",
                         pcap.CreateFile(name, std::ios::out, PcapHelper::DLT_EN10MB));
}

void
FrameDeviceHelper::EnableAsciiInternal(Ptr<OutputStreamWrapper> stream,
                                       std::string prefix,
                                       Ptr<NetDevice> device,
                                       bool explicitFilename)
{
    if (!IsOurs(device))
    {
        return;
    }
    Packet::EnablePrinting();
    AsciiTraceHelper ascii;
    const auto queue = DynamicCast<FrameNetDevice>(device)->GetQueue();
    if (!stream)
    {
        stream = ascii.CreateFileStream(
            explicitFilename ? prefix : ascii.GetFilenameFromDevice(prefix, device));
        ascii.HookDefaultEnqueueSinkWithoutContext(queue, "Enqueue", stream);
        ascii.HookDefaultDequeueSinkWithoutContext(queue, "Dequeue", stream);
        ascii.HookDefaultDropSinkWithoutContext(device, "MacTxDrop", stream);
        ascii.HookDefaultDropSinkWithoutContext(device, "PhyRxDrop", stream);
        ascii.HookDefaultReceiveSinkWithoutContext(device, "MacRx", stream);
        return;
    }
    const std::string path = "/NodeList/" + std::to_string(device->GetNode()->GetId()) +
                             "/DeviceList/" + std::to_string(device->GetIfIndex()) + "/$" +
                             m_device.GetTypeId().GetName();
    ascii.HookDefaultEnqueueSinkWithContext(queue, path + "/TxQueue/Enqueue", "Enqueue", stream);
    ascii.HookDefaultDequeueSinkWithContext(queue, path + "/TxQueue/Dequeue", "Dequeue", stream);
    ascii.HookDefaultDropSinkWithContext(device, path + "/MacTxDrop", "MacTxDrop", stream);
    ascii.HookDefaultDropSinkWithContext(device, path + "/PhyRxDrop", "PhyRxDrop", stream);
    ascii.HookDefaultReceiveSinkWithContext(device, path + "/MacRx", "MacRx", stream);
}

} // namespace ns3::queueing
