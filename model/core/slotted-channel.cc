// SPDX-License-Identifier: GPL-2.0-only

#include "slotted-channel.h"

#include "queueing-clock.h"
#include "queueing-input.h"

#include "ns3/simulator.h"
#include "ns3/uinteger.h"

#include <cmath>

namespace ns3::queueing
{

NS_OBJECT_ENSURE_REGISTERED(SlottedChannel);

TypeId
SlottedChannel::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::queueing::SlottedChannel")
            .SetParent<FrameChannel>()
            .SetGroupName("Queueing")
            .AddAttribute(
                "DataRate",
                "The speed of the line.",
                DataRateValue(DataRate("1Mbps")),
                MakeDataRateAccessor(&SlottedChannel::SetDataRate, &SlottedChannel::GetDataRate),
                MakeDataRateChecker())
            .AddAttribute(
                "SlotSize",
                "The bytes that a slot carries. A frame is its packet and a header of 14 bytes.",
                UintegerValue(125),
                MakeUintegerAccessor(&SlottedChannel::SetSlotSize, &SlottedChannel::GetSlotSize),
                MakeUintegerChecker<uint32_t>(1, 1'000'000));
    return tid;
}

SlottedChannel::SlottedChannel()
    : m_alarm([this] { RunDueSlot(); })
{
}

void
SlottedChannel::DoDispose()
{
    m_alarm.Cancel();
    m_wakes.clear();
    FrameChannel::DoDispose();
}

void
SlottedChannel::SetDataRate(DataRate rate)
{
    detail::Require(rate.GetBitRate() > 0, "DataRate", rate, "above 0");
    detail::Require(m_steps == 0, "DataRate", rate, "set before the channel carries traffic");
    m_rate = rate;
}

DataRate
SlottedChannel::GetDataRate() const
{
    return m_rate;
}

void
SlottedChannel::SetSlotSize(uint32_t bytes)
{
    detail::Require(m_steps == 0, "SlotSize", bytes, "set before the channel carries traffic");
    m_slotSize = bytes;
}

uint32_t
SlottedChannel::GetSlotSize() const
{
    return m_slotSize;
}

Time
SlottedChannel::GetSlotTime() const
{
    // DataRate::CalculateBytesTxTime can round down: 119 ns for 15 bytes at 1 Gb/s.
    const long double steps = 8.0L * m_slotSize * detail::GetStepsPerSecond() / m_rate.GetBitRate();
    detail::Require(steps >= 1, "DataRate", m_rate, "low enough for a slot to last one time step");
    return TimeStep(std::llround(steps));
}

int64_t
SlottedChannel::GetSlot()
{
    if (m_steps == 0)
    {
        m_steps = GetSlotTime().GetTimeStep();
    }
    return Simulator::Now().GetTimeStep() / m_steps;
}

void
SlottedChannel::WakeBy(int64_t slot)
{
    // A later event is left in place, since it is usually wanted again.
    if (m_wakes.empty() || slot < m_wakes.back())
    {
        if (m_steps == 0)
        {
            GetSlot();
        }
        int64_t start = 0;
        if (__builtin_mul_overflow(slot, m_steps, &start))
        {
            return; // The slot lies beyond the end of ns-3's time.
        }
        m_wakes.push_back(slot);
        // A delivery at that very time runs the slot, which saves an event.
        if (!DeliversAt(start))
        {
            m_alarm.Set(Simulator::NO_CONTEXT, TimeStep(start) - Simulator::Now());
        }
    }
}

void
SlottedChannel::BeforeOffer()
{
    RunDueSlot();
}

void
SlottedChannel::RunDueSlot()
{
    if (!m_wakes.empty() && m_wakes.back() * m_steps == Simulator::Now().GetTimeStep())
    {
        const int64_t slot = m_wakes.back();
        m_wakes.pop_back();
        OnSlot(slot);
    }
}

} // namespace ns3::queueing
