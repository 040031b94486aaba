// SPDX-License-Identifier: GPL-2.0-only

#include "aloha-probe.h"

#include "ns3/aloha-net-device.h"
#include "ns3/queueing-clock.h"
#include "ns3/simulator.h"

#include <cstring>
#include <utility>

namespace ns3::queueing::detail
{

AlohaProbe::AlohaProbe(const Ptr<AlohaChannel>& channel, std::shared_ptr<AlohaJudge> judge)
    : m_channel(PeekPointer(channel)),
      m_judge(std::move(judge)),
      m_model(m_judge->GetModel()),
      m_ruleCheck(*m_judge),
      m_secondsPerStep(1.0 / GetStepsPerSecond()),
      m_taps(m_model.macs.size())
{
}

void
AlohaProbe::Connect()
{
    for (uint32_t port = 0; port < m_taps.size(); ++port)
    {
        Tap* tap = &m_taps[port];
        tap->probe = this;
        tap->port = port;
        const auto device = DynamicCast<AlohaNetDevice>(m_channel->GetDevice(port));
        device->TraceConnectWithoutContext("MacTx", MakeCallback(&Tap::OnOffered, tap));
        device->TraceConnectWithoutContext("MacRx", MakeCallback(&Tap::OnReceived, tap));
        device->TraceConnectWithoutContext(
            "Drop",
            MakeBoundCallback(&OnDropped, Ptr<AlohaProbe>(this), port));
        const auto mac = device->GetMac();
        mac->TraceConnectWithoutContext("Attempt", MakeCallback(&Tap::OnAttempt, tap));
        mac->TraceConnectWithoutContext("Collision", MakeCallback(&Tap::OnCollision, tap));
        mac->TraceConnectWithoutContext("Success", MakeCallback(&Tap::OnSuccess, tap));
    }
}

double
AlohaProbe::ToSlots(int64_t steps) const
{
    return static_cast<double>(steps) / m_model.slotSteps;
}

void
AlohaProbe::Tap::OnOffered(Ptr<const Packet> frame)
{
    const AlohaModel& model = probe->m_model;
    const int64_t now = Simulator::Now().GetTimeStep();
    const int64_t slot = now / model.slotSteps + 1;
    const uint32_t segments = probe->m_channel->GetSlotsFor(frame->GetSize());
    const PacketRecord packet{frame->GetUid(),
                              port - 1,
                              probe->m_channel->GetDestination(*frame),
                              model.slotted ? static_cast<double>(slot) : probe->ToSlots(now),
                              static_cast<double>(segments)};
    if (queued.empty())
    {
        probe->m_ruleCheck.Expect(port, model.slotted ? slot * model.slotSteps : now);
    }
    queued.push_back({packet, now, 0, segments});
    probe->m_judge->SetProbed();
    if (port == 0)
    {
        probe->m_judge->GetScorecard().BreakAssumption("the host sends too");
        return;
    }
    probe->m_judge->Arrive(packet);
}

void
AlohaProbe::OnDropped(Ptr<AlohaProbe> probe,
                      uint32_t port,
                      Ptr<const Packet> frame,
                      const char* reason)
{
    auto& queued = probe->m_taps[port].queued;
    AlohaJudge& judge = *probe->m_judge;
    if (std::strcmp(reason, FrameNetDevice::BUFFER_FULL_DROP) == 0 && !queued.empty())
    {
        if (port > 0)
        {
            judge.Lose(queued.back().packet, queued.back().packet.arrival);
        }
        queued.pop_back();
    }
    else if (std::strcmp(reason, FrameNetDevice::CORRUPT_DROP) == 0)
    {
        judge.GetScorecard().BreakAssumption(
            "an error model corrupts frames; the metrics count them as sent");
        const uint32_t destination = probe->m_channel->GetDestination(*frame);
        if (destination == port || destination == FrameChannel::ALL_PORTS)
        {
            probe->Land(port, *frame);
        }
    }
    else if (std::strcmp(reason, AlohaMac::RETRY_LIMIT_DROP) == 0 &&
             !std::exchange(probe->m_taps[port].exhausted, false))
    {
        judge.GetReplayLog().Mismatch("packet " + std::to_string(frame->GetUid()) +
                                      " was given up before its retry limit");
    }
}

void
AlohaProbe::Tap::OnAttempt(const AlohaTransmission& /* transmission */)
{
    const int64_t now = Simulator::Now().GetTimeStep();
    ++probe->m_attempts;
    probe->m_judge->CountAttempt(probe->ToSlots(now));
    probe->m_ruleCheck.Start(port, now);
}

bool
AlohaProbe::Tap::Holds(const AlohaTransmission& transmission)
{
    const uint64_t id = transmission.frame->GetUid();
    const bool holds = !queued.empty() && queued.front().packet.id == id;
    if (!holds)
    {
        probe->m_judge->GetReplayLog().Mismatch("port " + std::to_string(port) + " sent packet " +
                                                std::to_string(id) +
                                                ", which was not the first that it held");
    }
    return holds;
}

void
AlohaProbe::Tap::Pop()
{
    queued.pop_front();
    if (!queued.empty())
    {
        probe->m_ruleCheck.Expect(port, 0);
    }
}

void
AlohaProbe::Tap::OnCollision(const AlohaTransmission& transmission)
{
    exhausted = probe->m_ruleCheck.End(port, false);
    if (!exhausted)
    {
        probe->m_ruleCheck.Expect(port, 0);
    }
    else if (Holds(transmission))
    {
        if (port > 0)
        {
            probe->m_judge->Lose(queued.front().packet,
                                 probe->ToSlots(probe->m_ruleCheck.GetEnd(port)));
        }
        Pop();
    }
}

void
AlohaProbe::Tap::OnSuccess(const AlohaTransmission& transmission)
{
    probe->m_ruleCheck.End(port, true);
    if (!Holds(transmission))
    {
        return;
    }
    Passage& passage = queued.front();
    if (--passage.missing > 0)
    {
        probe->m_ruleCheck.Expect(port, 0);
        return;
    }
    const int64_t end = probe->m_ruleCheck.GetEnd(port);
    if (port > 0)
    {
        probe->m_judge->Depart(passage.packet, probe->ToSlots(end));
    }
    const uint32_t destination = passage.packet.destination;
    if (destination != FrameChannel::UNKNOWN_PORT && destination != port)
    {
        passage.due = end + probe->m_model.delaySteps;
        passage.missing = destination == FrameChannel::ALL_PORTS ? probe->m_model.users : 1;
        probe->m_travelling.push_back(passage);
    }
    Pop();
}

void
AlohaProbe::Tap::OnReceived(Ptr<const Packet> frame)
{
    if (const auto made = probe->Land(port, *frame))
    {
        probe->m_judge->GetLiveMeters().latency->Add((Simulator::Now().GetTimeStep() - *made) *
                                                     probe->m_secondsPerStep);
    }
}

std::optional<int64_t>
AlohaProbe::Land(uint32_t port, const Packet& frame)
{
    const int64_t now = Simulator::Now().GetTimeStep();
    ExpireBefore(now);
    Passage* passage = m_travelling.empty() ? nullptr : &m_travelling.front();
    if (passage == nullptr || passage->due != now || passage->packet.id != frame.GetUid() ||
        (passage->packet.destination != port &&
         passage->packet.destination != FrameChannel::ALL_PORTS))
    {
        m_judge->GetReplayLog().Mismatch("port " + std::to_string(port) + " received packet " +
                                         std::to_string(frame.GetUid()) +
                                         " twice, or at the wrong time");
        return std::nullopt;
    }
    const int64_t made = passage->made;
    if (--passage->missing == 0)
    {
        m_travelling.pop_front();
    }
    return made;
}

void
AlohaProbe::ExpireBefore(int64_t now)
{
    for (; !m_travelling.empty() && m_travelling.front().due < now; m_travelling.pop_front())
    {
        m_judge->GetReplayLog().Mismatch(m_travelling.front().packet,
                                         "got through but was never received");
    }
}

void
AlohaProbe::CheckOverdue()
{
    ExpireBefore(Simulator::Now().GetTimeStep());
}

} // namespace ns3::queueing::detail
