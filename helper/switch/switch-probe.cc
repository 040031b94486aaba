// SPDX-License-Identifier: GPL-2.0-only

#include "switch-probe.h"

#include "ns3/queueing-attributes.h"
#include "ns3/queueing-input.h"
#include "ns3/switch-source.h"

#include <string_view>

namespace ns3::queueing::detail
{

SwitchProbe::SwitchProbe(const Ptr<SwitchChannel>& channel, const ApplicationContainer& sources)
    : PathProbe(ListDevices(*channel, 0), sources, channel->GetSlotTime()),
      m_channel(channel),
      m_ports(m_senders.size()),
      m_judge(Adopt(MakeJudge(m_traffic))),
      m_delaySteps(ReadAttribute<TimeValue>(*channel, "Delay").GetTimeStep()),
      m_flows(size_t{m_ports} * m_ports)
{
    Follow({m_ports});
    Listen(channel, "Matching", &SwitchProbe::OnMatching);
    for (uint32_t port = 0; port < m_ports; ++port)
    {
        m_deliveries->WatchAll(port);
        Listen(m_senders[port], "Arrival", &SwitchProbe::OnArrival);
        Listen(m_senders[port], "Departure", &SwitchProbe::OnDeparture);
        Listen(m_senders[port], "Discard", &SwitchProbe::OnDiscard);
        m_links.Connect(m_senders[port], "Drop", MakeBoundCallback(&OnDropped, this, port));
    }
}

std::unique_ptr<SwitchJudge>
SwitchProbe::MakeJudge(Traffic& traffic)
{
    // The theory is that of the whole waiting rooms, and the replay that of the devices.
    SwitchModel devices(*m_channel);
    SwitchModel whole = devices;
    const bool inOrder = devices.rule == SwitchModel::Rule::FIFO && devices.speedup == 1;
    for (uint32_t port = 0; port < m_ports; ++port)
    {
        const auto buffers = ReadBuffers(traffic,
                                         port,
                                         inOrder ? WaitingRoom::Service::IN_ORDER
                                                 : WaitingRoom::Service::BY_CONTENT);
        devices.inputBuffers.push_back(buffers.device);
        whole.inputBuffers.push_back(buffers.whole);
    }
    SwitchArrivals arrivals(*m_channel, traffic);
    m_withSources = traffic.measured       ? m_withSources
                    : arrivals.senders > 0 ? arrivals.senders
                                           : m_ports;
    arrivals.senders = m_withSources;
    auto judge = std::make_unique<SwitchJudge>(std::move(devices),
                                               arrivals,
                                               SwitchPrediction(whole, arrivals));
    if (traffic.ordinary)
    {
        // Without loss, a Poisson packet waits half a slot for its boundary.
        const Scorecard& card = judge->GetScorecard();
        const double slot = GetSlotTime().GetSeconds();
        const bool known = !arrivals.poissonMoments.empty() && card.GetClaim("loss").value == 0.0;
        judge->AddLatency(
            known ? card.GetClaim("delay").Map(
                        slot,
                        slot / 2 + ReadAttribute<TimeValue>(*m_channel, "Delay").GetSeconds())
                  : Claim::None());
    }
    return judge;
}

std::unique_ptr<Judge>
SwitchProbe::Predict(Traffic& traffic)
{
    return MakeJudge(traffic);
}

void
SwitchProbe::ListSettings(Settings& settings) const
{
    PathProbe::ListSettings(settings);
    for (const Flow& flow : m_traffic.GetFlows())
    {
        if (const auto source = DynamicCast<SwitchSource>(flow.application))
        {
            for (const auto& [address, share] : source->GetDestinations())
            {
                settings.AddValue(address, "a source's destination");
                settings.AddValue(share, "the share of a source's destination");
            }
        }
    }
}

std::optional<uint64_t>
SwitchProbe::CountHeld() const
{
    return m_channel->GetHeld();
}

void
SwitchProbe::GoLive()
{
    if (!m_live)
    {
        Require(m_channel->GetNDevices() == m_ports,
                "a switch's port",
                "attached after the run began",
                "attached before");
        m_judge.GoLive();
        m_live = true;
    }
}

int64_t
SwitchProbe::GetSlot()
{
    // Most events share their slot with the one before, which saves a division.
    const int64_t now = Simulator::Now().GetTimeStep();
    if (now - m_slot * m_slotSteps >= m_slotSteps)
    {
        m_slot = now / m_slotSteps;
    }
    return m_slot;
}

void
SwitchProbe::OnArrival(const SwitchTransfer& transfer)
{
    GoLive();
    if (transfer.destination != transfer.output)
    {
        // The copies of one frame share one place in the buffer.
        m_judge.TrustRefusals();
    }
    const PacketRecord packet{transfer.frame.GetUid(),
                              transfer.input,
                              transfer.output,
                              GetSlot() + 1.0,
                              static_cast<double>(transfer.cells)};
    m_flows.Add(transfer.input * m_ports + transfer.output,
                Offer(transfer.input, transfer.frame, packet));
}

void
SwitchProbe::OnDropped(SwitchProbe* probe,
                       uint32_t port,
                       Ptr<const Packet> frame,
                       const char* reason)
{
    const std::string_view why = reason;
    if (why == FrameNetDevice::BUFFER_FULL_DROP)
    {
        const uint32_t destination = probe->m_channel->GetDestination(*frame);
        probe->GoLive();
        probe->m_judge.SetRefusing(true);
        const PacketRecord packet = probe
                                        ->Offer(port,
                                                *frame,
                                                {frame->GetUid(),
                                                 port,
                                                 destination < probe->m_ports ? destination : port,
                                                 probe->GetSlot() + 1.0,
                                                 probe->GetWork(frame->GetSize())})
                                        .packet;
        probe->m_judge.SetRefusing(false);
        probe->m_judge.Lose(packet, packet.arrival);
    }
    else if (why == FrameNetDevice::OVER_MTU_DROP || why == SwitchNetDevice::NO_PORT_DROP)
    {
        probe->Reject(port, *frame);
    }
}

void
SwitchProbe::OnMatching(const SwitchMatching& matching)
{
    m_judge.Follow(GetSlot(), matching);
}

void
SwitchProbe::OnDeparture(const SwitchTransfer& transfer)
{
    const uint32_t flow = transfer.input * m_ports + transfer.output;
    const Passage* first = m_flows.GetFirst(flow);
    const Passage* passage = Release(m_flows, flow, transfer.frame.GetUid());
    if (passage == nullptr)
    {
        return;
    }
    if (passage != first)
    {
        m_judge.GetReplayLog().Mismatch(passage->packet, "overtook another of its flow");
    }
    const int64_t departure = GetSlot() + 1;
    m_judge.Depart(passage->packet, departure);
    // A frame for an address behind a bridge is not passed up.
    m_deliveries->Expect(transfer.output,
                         *passage,
                         departure * m_slotSteps + m_delaySteps,
                         transfer.destination == FrameChannel::UNKNOWN_PORT
                             ? Deliveries::Timing::UNSEEN
                             : Deliveries::Timing::EXACT);
}

void
SwitchProbe::OnDiscard(const SwitchTransfer& transfer)
{
    if (const Passage* passage =
            Release(m_flows, transfer.input * m_ports + transfer.output, transfer.frame.GetUid()))
    {
        m_judge.Lose(passage->packet, GetSlot());
    }
}

} // namespace ns3::queueing::detail
