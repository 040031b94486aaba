// SPDX-License-Identifier: GPL-2.0-only

#include "slotted-size-source.h"

#include "ns3/channel.h"
#include "ns3/frame-net-device.h"
#include "ns3/queueing-attributes.h"
#include "ns3/uinteger.h"

namespace ns3::queueing::detail
{

TypeId
SlottedSizeSource::GetTypeId()
{
    static TypeId tid = TypeId("ns3::queueing::detail::SlottedSizeSource")
                            .SetParent<SlottedSource>()
                            .SetGroupName("Queueing")
                            .AddConstructor<SlottedSizeSource>();
    return tid;
}

void
SlottedSizeSource::SetSlots(const DiscreteLaw& slots)
{
    m_slots = slots;
}

const DiscreteLaw&
SlottedSizeSource::GetSlots() const
{
    return m_slots;
}

uint32_t
SlottedSizeSource::GetBytes(uint32_t slots) const
{
    const uint32_t slotSize =
        m_slotSize > 0 ? m_slotSize
                       : ReadAttribute<UintegerValue>(*GetDevice()->GetChannel(), "SlotSize");
    return slots * slotSize - FrameNetDevice::HEADER_SIZE;
}

void
SlottedSizeSource::SendBatch(uint32_t packets)
{
    m_slotSize = GetBytes(1) + FrameNetDevice::HEADER_SIZE;
    for (; packets > 0; --packets)
    {
        Send(Create<Packet>(GetBytes(m_slots.Invert(Draw()))), GetRemote());
    }
}

} // namespace ns3::queueing::detail
