// SPDX-License-Identifier: GPL-2.0-only

#include "tdm-probe.h"

#include "ns3/boolean.h"
#include "ns3/queueing-clock.h"
#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::queueing::detail
{

TdmProbe::TdmProbe(const Ptr<TdmChannel>& channel, std::shared_ptr<TdmJudge> judge, Series& latency)
    : m_channel(PeekPointer(channel)),
      m_judge(std::move(judge)),
      m_latency(latency),
      m_slotSteps(channel->GetSlotTime().GetTimeStep()),
      m_secondsPerStep(1.0 / GetStepsPerSecond()),
      m_queued(channel->GetTerminalCount())
{
    BooleanValue fullDuplex;
    channel->GetAttribute("FullDuplex", fullDuplex);
    m_fullDuplex = fullDuplex.Get();
}

void
TdmProbe::Connect()
{
    const Ptr<TdmProbe> self(this);
    m_channel->TraceConnectWithoutContext("Segment", MakeCallback(&TdmProbe::OnSegment, self));
    const auto host = m_channel->GetDevice(0);
    host->TraceConnectWithoutContext("MacRx", MakeCallback(&TdmProbe::OnReceived, self));
    host->TraceConnectWithoutContext("PhyRxDrop", MakeCallback(&TdmProbe::OnCorrupted, self));
    for (uint32_t terminal = 0; terminal < m_queued.size(); ++terminal)
    {
        const auto device = m_channel->GetDevice(terminal + 1);
        device->TraceConnectWithoutContext("MacTx", MakeBoundCallback(&OnOffered, self, terminal));
        device->TraceConnectWithoutContext("MacTxDrop",
                                           MakeBoundCallback(&OnRefused, self, terminal));
    }
}

void
TdmProbe::OnOffered(Ptr<TdmProbe> probe, uint32_t terminal, Ptr<const Packet> frame)
{
    const int64_t now = Simulator::Now().GetTimeStep();
    const int64_t eligible = now / probe->m_slotSteps + 1;
    const PacketRecord packet{frame->GetUid(),
                              terminal,
                              probe->m_channel->GetDestination(*frame),
                              static_cast<double>(eligible),
                              static_cast<double>(probe->m_channel->GetSlotsFor(frame->GetSize()))};
    probe->m_queued[terminal].push_back({packet, now, 0});
    probe->m_judge->Arrive(packet);
}

void
TdmProbe::OnRefused(Ptr<TdmProbe> probe, uint32_t terminal, Ptr<const Packet> frame)
{
    // A frame over the MTU is refused without having been offered.
    auto& queued = probe->m_queued[terminal];
    if (!queued.empty() && queued.back().packet.id == frame->GetUid())
    {
        probe->m_judge->Lose(queued.back().packet, queued.back().packet.arrival);
        queued.pop_back();
    }
}

void
TdmProbe::OnSegment(const TdmSegment& segment)
{
    if (segment.sender == 0)
    {
        if (!m_fullDuplex)
        {
            const std::string why = "the host takes slots of the half-duplex line";
            m_judge->StopReplay(why);
            m_judge->GetScorecard().BreakAssumption(why);
        }
        return;
    }
    if (segment.index + 1 < segment.count)
    {
        return;
    }
    const uint32_t terminal = segment.sender - 1;
    auto& queued = m_queued[terminal];
    const uint64_t id = segment.frame.GetUid();
    const auto found = std::find_if(queued.begin(), queued.end(), [=](const Passage& passage) {
        return passage.packet.id == id;
    });
    if (found == queued.end())
    {
        m_judge->GetReplayLog().Mismatch("terminal " + std::to_string(terminal) + " sent packet " +
                                         std::to_string(id) + ", which it did not hold");
        return;
    }
    Passage passage = *found;
    found == queued.begin() ? queued.pop_front() : void(queued.erase(found));

    const int64_t departure = Simulator::Now().GetTimeStep() / m_slotSteps + 1;
    m_judge->Depart(passage.packet, departure);
    if (segment.destination == 0 || segment.destination == FrameChannel::ALL_PORTS)
    {
        passage.due = departure * m_slotSteps + m_judge->GetModel().propagation[terminal];
        m_travelling.push_back(passage);
    }
}

std::optional<int64_t>
TdmProbe::Land(const Packet& frame)
{
    const int64_t now = Simulator::Now().GetTimeStep();
    const uint64_t id = frame.GetUid();
    const auto found =
        std::find_if(m_travelling.begin(), m_travelling.end(), [=](const Passage& passage) {
            return passage.packet.id == id && passage.due == now;
        });
    if (found == m_travelling.end())
    {
        m_judge->GetReplayLog().Mismatch("the host received packet " + std::to_string(id) +
                                         " twice or at the wrong time");
        return std::nullopt;
    }
    const int64_t made = found->made;
    found == m_travelling.begin() ? m_travelling.pop_front() : void(m_travelling.erase(found));
    return made;
}

void
TdmProbe::OnReceived(Ptr<const Packet> frame)
{
    if (const auto made = Land(*frame))
    {
        m_latency.Add((Simulator::Now().GetTimeStep() - *made) * m_secondsPerStep);
    }
}

void
TdmProbe::OnCorrupted(Ptr<const Packet> frame)
{
    m_judge->GetScorecard().BreakAssumption(
        "the host's error model corrupts frames; the metrics count them as sent");
    const uint32_t destination = m_channel->GetDestination(*frame);
    if (destination == 0 || destination == FrameChannel::ALL_PORTS)
    {
        Land(*frame);
    }
}

void
TdmProbe::CheckOverdue()
{
    const int64_t now = Simulator::Now().GetTimeStep();
    for (; !m_travelling.empty() && m_travelling.front().due < now; m_travelling.pop_front())
    {
        m_judge->GetReplayLog().Mismatch(m_travelling.front().packet,
                                         "was sent but never reached the host");
    }
}

} // namespace ns3::queueing::detail
