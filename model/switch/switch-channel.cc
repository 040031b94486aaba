// SPDX-License-Identifier: GPL-2.0-only

#include "switch-channel.h"

#include "switch-arbiters.h"

#include "ns3/log.h"
#include "ns3/pointer.h"
#include "ns3/queueing-defaults.h"
#include "ns3/queueing-input.h"
#include "ns3/queueing-streams.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <utility>

namespace ns3::queueing
{

NS_LOG_COMPONENT_DEFINE("SwitchChannel");
NS_OBJECT_ENSURE_REGISTERED(SwitchChannel);

using Queueing = SwitchScheduler::Queueing;

TypeId
SwitchChannel::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::queueing::SwitchChannel")
            .SetParent<SlottedChannel>()
            .SetGroupName("Queueing")
            .AddConstructor<SwitchChannel>()
            .AddAttribute("Scheduler",
                          "Matches inputs to outputs; a FifoSwitchScheduler if none is given.",
                          PointerValue(),
                          detail::Unshared(MakePointerAccessor(&SwitchChannel::SetScheduler,
                                                               &SwitchChannel::GetScheduler)),
                          MakePointerChecker<SwitchScheduler>())
            .AddAttribute("Speedup",
                          "The matchings in a slot.",
                          UintegerValue(1),
                          MakeUintegerAccessor(&SwitchChannel::m_speedup),
                          MakeUintegerChecker<uint32_t>(1, MAX_SWITCH_PORTS))
            .AddAttribute("OutputBuffer",
                          "The frames that an output holds, with the one being sent.",
                          UintegerValue(std::numeric_limits<uint32_t>::max()),
                          MakeUintegerAccessor(&SwitchChannel::m_outputBuffer),
                          MakeUintegerChecker<uint32_t>(1))
            .AddAttribute("Delay",
                          "The propagation from one port to another.",
                          TimeValue(Time(0)),
                          MakeTimeAccessor(&SwitchChannel::m_delay),
                          MakeTimeChecker(Time(0)))
            .AddTraceSource("Matching",
                            "The cells of a matching are about to cross. Under output queueing "
                            "with an OutputBuffer, it is empty and comes before a slot's drops.",
                            MakeTraceSourceAccessor(&SwitchChannel::m_matchingTrace),
                            "ns3::queueing::SwitchChannel::MatchingTracedCallback");
    return tid;
}

SwitchChannel::SwitchChannel()
    : m_scheduler(CreateObject<FifoSwitchScheduler>())
{
}

SwitchChannel::~SwitchChannel() = default;

void
SwitchChannel::DoDispose()
{
    m_scheduler = nullptr;
    m_backlog.reset();
    m_drops.clear();
    m_ports.clear();
    SlottedChannel::DoDispose();
}

void
SwitchChannel::SetScheduler(Ptr<SwitchScheduler> scheduler)
{
    detail::Require(!m_backlog, "Scheduler", "changed", "set before the switch carries traffic");
    if (scheduler)
    {
        m_scheduler = scheduler;
    }
}

Ptr<SwitchScheduler>
SwitchChannel::GetScheduler() const
{
    return m_scheduler;
}

uint64_t
SwitchChannel::GetHeld() const
{
    return m_held;
}

int64_t
SwitchChannel::AssignStreams(int64_t stream)
{
    return detail::NoteStreams(*this, stream, m_scheduler->AssignStreams(stream));
}

void
SwitchChannel::Learn(Mac48Address address, uint32_t port)
{
    m_learned[address] = port;
}

void
SwitchChannel::OnAttach(const Ptr<FrameNetDevice>& device)
{
    const auto port = DynamicCast<SwitchNetDevice>(device);
    const auto queue = DynamicCast<detail::SwitchInputQueue>(device->GetQueue());
    detail::Require(static_cast<bool>(port),
                    "a switch's port",
                    "another device",
                    "a SwitchNetDevice");
    detail::Require(
        static_cast<bool>(queue),
        "a switch port's TxQueue",
        device->GetQueue()->GetInstanceTypeId().GetName(),
        "a ns3::queueing::SwitchInputQueue, which the fabric can take from in any order");
    detail::Require(m_ports.size() < MAX_SWITCH_PORTS,
                    "the number of ports",
                    m_ports.size() + 1,
                    "at most 1024");
    detail::Require(!m_backlog, "a new port", "late", "attached before the switch carries traffic");
    m_ports.push_back({PeekPointer(port), queue});
}

void
SwitchChannel::Start()
{
    m_slotTime = GetSlotTime();
    m_queueing = m_scheduler->GetQueueing();
    m_scheduler->Start(m_ports.size());
    m_backlog = std::make_unique<detail::SwitchBacklog>(m_ports.size(),
                                                        m_queueing != Queueing::VIRTUAL_OUTPUT);
    m_sending = m_claimed = PortSet(m_ports.size());
}

void
SwitchChannel::OnQueued(uint32_t port, uint32_t bytes)
{
    if (!m_backlog)
    {
        Start();
    }
    if (!m_awake)
    {
        m_awake = true;
        WakeBy(GetSlot() + 1);
    }
    const Port& input = m_ports[port];
    const auto position = input.queue->ClaimNewest();
    const Packet& frame = **position;
    const uint32_t destination = GetDestination(frame);
    const auto add = [&](uint32_t output, const std::shared_ptr<bool>& copies) {
        detail::SwitchEntry& entry = m_backlog->AddNewcomer();
        entry.frame = *position;
        entry.position = position;
        entry.copies = copies;
        entry.input = port;
        entry.output = output;
        entry.destination = destination;
        entry.cells = GetSlotsFor(bytes);
        entry.crossed = 0;
        ++m_held;
        input.device->m_arrival(entry.GetTransfer());
    };
    if (destination < m_ports.size())
    {
        add(destination, nullptr);
        return;
    }
    const std::vector<uint32_t> outputs = FindOutputs(port, frame, destination);
    const auto copies = std::make_shared<bool>();
    for (uint32_t output : outputs)
    {
        add(output, copies);
    }
    if (outputs.empty())
    {
        input.queue->Select(position);
        Drop(port, Take(port), SwitchNetDevice::NO_PORT_DROP);
    }
}

std::vector<uint32_t>
SwitchChannel::FindOutputs(uint32_t input, const Packet& frame, uint32_t destination) const
{
    std::vector<uint32_t> outputs;
    const auto learned = m_learned.find(
        Mac48Address::ConvertFrom(detail::FrameFields(frame).GetDestination().ToAddress()));
    if (destination == ALL_PORTS || learned == m_learned.end())
    {
        ForEachReceiver(input, destination, [&](uint32_t port) {
            if (Takes(port, destination))
            {
                outputs.push_back(port);
            }
        });
    }
    else if (learned->second != input)
    {
        outputs.push_back(learned->second);
    }
    return outputs;
}

void
SwitchChannel::OnSlot(int64_t slot)
{
    NS_LOG_FUNCTION(this << slot);
    m_contested = m_outputBuffer != std::numeric_limits<uint32_t>::max() &&
                  (m_queueing == Queueing::OUTPUT || m_speedup > 1);
    AdmitNewcomers(slot);
    for (uint32_t phase = 0; phase < m_speedup && !m_backlog->GetInputs().IsEmpty(); ++phase)
    {
        RunMatching(slot);
    }
    if (m_queueing == Queueing::OUTPUT && !m_claimed.IsEmpty())
    {
        // An observer learns from this that the slot's arrivals are complete.
        m_matchingTrace({});
    }
    for (uint32_t output : m_claimed)
    {
        Settle(output, slot);
    }
    ReleaseFrames();
    SendCells(slot);
    m_awake = m_held > 0;
    if (m_awake)
    {
        WakeBy(slot + 1);
    }
}

void
SwitchChannel::AdmitNewcomers(int64_t slot)
{
    m_backlog->SetSlot(slot);
    while (detail::SwitchEntry* entry = m_backlog->GetNewcomer())
    {
        if (m_queueing != Queueing::OUTPUT)
        {
            m_backlog->AdmitNewcomer();
            continue;
        }
        if (m_contested)
        {
            Claim(*entry);
        }
        else
        {
            Cross(*entry, entry->cells, slot);
            Leave(*entry, nullptr);
        }
        m_backlog->PassNewcomer(!m_contested);
    }
}

void
SwitchChannel::RunMatching(int64_t slot)
{
    m_matching.clear();
    m_scheduler->Match(*m_backlog, m_matching);
    CheckMatching();
    m_matchingTrace(m_matching);
    if (m_queueing != Queueing::VIRTUAL_OUTPUT)
    {
        HandleLosers();
    }
    for (const auto [input, output] : m_matching)
    {
        if (m_contested)
        {
            if (detail::SwitchEntry& whole = m_backlog->GetHead(input, output); whole.cells == 1)
            {
                Claim(whole);
                m_backlog->CountCrossed(whole, 1);
                m_backlog->PassHead(input, output, false);
                continue;
            }
            // A longer frame must know its fate at its first cell, and must not pass the claims.
            Settle(output, slot);
        }
        detail::SwitchEntry& head = m_backlog->GetHead(input, output);
        const bool kept = Cross(head, 1, slot);
        m_backlog->CountCrossed(head, kept ? 1 : head.cells);
        if (head.crossed == head.cells)
        {
            Leave(head, kept ? nullptr : SwitchNetDevice::OUTPUT_FULL_DROP);
            m_backlog->PassHead(input, output, kept);
        }
    }
}

void
SwitchChannel::CheckMatching()
{
    ++m_matchings;
    for (const auto [input, output] : m_matching)
    {
        const char* rule = nullptr;
        if (input >= m_ports.size() || output >= m_ports.size() ||
            !m_backlog->GetOutputsFor(input).Contains(output))
        {
            rule = "a pair that was requested";
        }
        else if (std::exchange(m_ports[input].inputMatched, m_matchings) == m_matchings)
        {
            rule = "the only pair with that input";
        }
        else if (std::exchange(m_ports[output].outputMatched, m_matchings) == m_matchings)
        {
            rule = "the only pair with that output";
        }
        if (rule != nullptr)
        {
            detail::Refuse("a match of " + m_scheduler->GetInstanceTypeId().GetName() +
                               " in slot " + std::to_string(GetSlot()),
                           "input " + std::to_string(input) + " to output " +
                               std::to_string(output),
                           rule);
        }
    }
}

void
SwitchChannel::HandleLosers()
{
    for (uint32_t input : m_backlog->GetInputs())
    {
        const Port& port = m_ports[input];
        if (port.inputMatched == m_matchings)
        {
            continue;
        }
        const uint32_t output = *m_backlog->GetOutputsFor(input).begin();
        if (!port.device->m_blocking.IsEmpty())
        {
            uint32_t idle = 0;
            for (uint32_t other = 0; other < m_ports.size(); ++other)
            {
                idle += other != output && m_ports[other].outputMatched != m_matchings &&
                        m_backlog->GetCells(input, other) > 0;
            }
            port.device->m_blocking(m_backlog->GetHead(input, output).GetTransfer(), idle);
        }
        if (m_queueing == Queueing::FIFO_DROPPING)
        {
            if (m_backlog->GetHead(input, output).crossed > 0)
            {
                Settle(output, GetSlot());
                CountAtOutput(output, -1);
            }
            detail::SwitchEntry& head = m_backlog->GetHead(input, output);
            m_backlog->CountCrossed(head, head.cells - head.crossed);
            Leave(head, SwitchNetDevice::CONFLICT_DROP);
            m_backlog->PassHead(input, output, false);
        }
    }
}

bool
SwitchChannel::Cross(detail::SwitchEntry& entry, uint32_t cells, int64_t slot)
{
    Port& output = m_ports[entry.output];
    if (entry.crossed == 0)
    {
        if (output.outputFrames >= m_outputBuffer)
        {
            return false;
        }
        CountAtOutput(entry.output, 1);
    }
    output.lineFree = std::max(output.lineFree, slot) + cells;
    return true;
}

void
SwitchChannel::Leave(detail::SwitchEntry& entry, const char* reason)
{
    LeaveInput(entry);
    Conclude(entry, reason);
}

void
SwitchChannel::LeaveInput(detail::SwitchEntry& entry)
{
    if (entry.copies.use_count() <= 1)
    {
        m_releases.emplace_back(entry.input, entry.position);
    }
    entry.copies.reset();
}

void
SwitchChannel::Claim(detail::SwitchEntry& entry)
{
    LeaveInput(entry);
    m_ports[entry.output].claims.push_back(entry);
    m_claimed.Insert(entry.output);
}

void
SwitchChannel::Settle(uint32_t output, int64_t slot)
{
    Port& port = m_ports[output];
    const size_t room = m_outputBuffer - std::min(m_outputBuffer, port.outputFrames);
    std::vector<bool> winners;
    if (port.claims.size() > room)
    {
        std::vector<uint32_t> inputs(port.claims.size());
        std::transform(port.claims.begin(),
                       port.claims.end(),
                       inputs.begin(),
                       std::mem_fn(&detail::SwitchEntry::input));
        winners = port.ties.Share(inputs, room);
    }
    for (size_t i = 0; i < port.claims.size(); ++i)
    {
        detail::SwitchEntry& entry = port.claims[i];
        const bool kept = (winners.empty() || winners[i]) && Cross(entry, entry.cells, slot);
        Conclude(entry, kept ? nullptr : SwitchNetDevice::OUTPUT_FULL_DROP);
        if (kept)
        {
            m_backlog->AddLeaver(entry);
        }
    }
    port.claims.clear();
    m_claimed.Erase(output);
}

void
SwitchChannel::Conclude(detail::SwitchEntry& entry, const char* reason)
{
    if (reason == nullptr)
    {
        entry.slot = m_ports[entry.output].lineFree - 1;
        m_sending.Insert(entry.output);
        return;
    }
    m_drops.emplace_back(entry, reason);
    --m_held;
}

void
SwitchChannel::ReleaseFrames()
{
    for (const auto& [entry, reason] : m_drops)
    {
        m_ports[entry.input].device->m_discard(entry.GetTransfer());
    }
    for (const auto& [input, position] : m_releases)
    {
        m_ports[input].queue->Select(position);
        Take(input);
    }
    for (const auto& [entry, reason] : m_drops)
    {
        Drop(entry.input, entry.frame, reason);
    }
    m_drops.clear();
    m_releases.clear();
}

void
SwitchChannel::SendCells(int64_t slot)
{
    const Time delay = m_slotTime + m_delay;
    for (uint32_t output : m_sending)
    {
        detail::SwitchEntry& entry = *m_backlog->GetLeaver(output);
        if (entry.slot != slot)
        {
            continue;
        }
        const SwitchTransfer transfer = entry.GetTransfer();
        Deliver(output, entry.frame, delay);
        entry.frame = nullptr;
        m_backlog->RemoveLeaver(output);
        if (m_backlog->GetLeaver(output) == nullptr)
        {
            m_sending.Erase(output);
        }
        --m_held;
        CountAtOutput(output, -1);
        m_ports[transfer.input].device->m_departure(transfer);
    }
}

void
SwitchChannel::CountAtOutput(uint32_t output, int change)
{
    Port& port = m_ports[output];
    port.outputFrames += change;
    port.device->m_outputQueue(port.outputFrames);
}

} // namespace ns3::queueing
