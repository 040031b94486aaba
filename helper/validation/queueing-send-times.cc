// SPDX-License-Identifier: GPL-2.0-only

#include "queueing-send-times.h"

#include "ns3/ipv4-l3-protocol.h"
#include "ns3/ipv6-l3-protocol.h"
#include "ns3/node-list.h"
#include "ns3/node.h"
#include "ns3/queueing-traffic-source.h"
#include "ns3/simulator.h"

namespace ns3::queueing::detail
{

namespace
{

class SendTimeTag : public Tag
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::queueing::detail::SendTimeTag")
                                .SetParent<Tag>()
                                .SetGroupName("Queueing")
                                .AddConstructor<SendTimeTag>();
        return tid;
    }

    TypeId GetInstanceTypeId() const override
    {
        return GetTypeId();
    }

    uint32_t GetSerializedSize() const override
    {
        return sizeof step;
    }

    void Serialize(TagBuffer buffer) const override
    {
        // TagBuffer's 32-bit calls are inline, and its 64-bit ones are not.
        buffer.WriteU32(step);
        buffer.WriteU32(step >> 32);
    }

    void Deserialize(TagBuffer buffer) override
    {
        const int64_t low = buffer.ReadU32();
        step = low | int64_t{buffer.ReadU32()} << 32;
    }

    void Print(std::ostream& out) const override
    {
        out << "sent at " << TimeStep(step).As(Time::S);
    }

    int64_t step = 0;
};

void
Stamp(const TraceLinks* /* owner */, Ptr<const Packet> packet)
{
    // An application may send a packet on that it has received, with the old stamp.
    SendTimeTag tag;
    tag.step = Simulator::Now().GetTimeStep();
    ConstCast<Packet>(packet)->ReplacePacketTag(tag);
}

template <typename Header>
void
StampOutgoing(const TraceLinks* owner,
              const Header& /* header */,
              Ptr<const Packet> packet,
              uint32_t /* interface */)
{
    Stamp(owner, packet);
}

} // namespace

void
StampSendTimes(TraceLinks& links, const Traffic& traffic)
{
    // Equal callbacks would be disconnected together, so each names its owner.
    const TraceLinks* owner = &links;
    for (auto node = NodeList::Begin(); node != NodeList::End(); ++node)
    {
        if (const auto ipv4 = (*node)->GetObject<Ipv4L3Protocol>())
        {
            links.Connect(ipv4,
                          "SendOutgoing",
                          MakeBoundCallback(&StampOutgoing<Ipv4Header>, owner));
        }
        if (const auto ipv6 = (*node)->GetObject<Ipv6L3Protocol>())
        {
            links.Connect(ipv6,
                          "SendOutgoing",
                          MakeBoundCallback(&StampOutgoing<Ipv6Header>, owner));
        }
    }
    for (const Flow& flow : traffic.GetFlows())
    {
        if (flow.ipHeaders == 0 && DynamicCast<TrafficSource>(flow.application))
        {
            links.Connect(flow.application, "Tx", MakeBoundCallback(&Stamp, owner));
        }
    }
}

int64_t
GetSendTime(const Packet& packet, int64_t otherwise)
{
    SendTimeTag tag;
    return packet.PeekPacketTag(tag) ? tag.step : otherwise;
}

} // namespace ns3::queueing::detail
