// SPDX-License-Identifier: GPL-2.0-only

#include "queueing-source-survey.h"

#include "ns3/continuous-law.h"
#include "ns3/queueing-attributes.h"
#include "ns3/queueing-clock.h"
#include "ns3/queueing-streams.h"
#include "ns3/simulator.h"

namespace ns3::queueing::detail
{

theory::Pmf
ToPmf(const DiscreteLaw& law, double tail)
{
    const auto spec = LawSpec::Parse(law.ToString(), "the law");
    switch (spec.family)
    {
    case LawSpec::Family::BINOMIAL:
        return theory::Pmf::Binomial(spec.count, spec.number, tail);
    case LawSpec::Family::POISSON:
        return theory::Pmf::Poisson(spec.number, tail);
    case LawSpec::Family::GEOMETRIC:
        return theory::Pmf::Geometric(spec.number, spec.count, tail);
    case LawSpec::Family::TABLE:
        break;
    }
    std::vector<double> masses(spec.table.back().first + 1);
    for (const auto& [value, mass] : spec.table)
    {
        masses[value] = mass;
    }
    return theory::Pmf(std::move(masses));
}

std::optional<uint32_t>
ReadBuffer(const FrameNetDevice& device, uint32_t frameBytes)
{
    const QueueSize size = device.GetQueue()->GetMaxSize();
    if (size.GetValue() == std::numeric_limits<uint32_t>::max())
    {
        return std::nullopt;
    }
    return size.GetUnit() == PACKETS ? size.GetValue() : size.GetValue() / std::max(1U, frameBytes);
}

std::optional<std::string>
FindCoarseClock(const std::string& name, double mean)
{
    if (std::round(mean * GetStepsPerSecond()) >= 100)
    {
        return std::nullopt;
    }
    return "the mean of " + name +
           " is under 100 time steps, so rounding changes its law; use a finer Time::SetResolution "
           "or a larger unit";
}

void
CheckClock(const std::string& name, double mean, Scorecard& scorecard)
{
    if (const auto problem = FindCoarseClock(name, mean))
    {
        scorecard.BreakAssumption(*problem);
    }
}

void
CheckSourcesRan(const std::vector<Ptr<Application>>& sources, Scorecard& scorecard)
{
    const Time now = Simulator::Now();
    Time latest;
    for (const auto& source : sources)
    {
        latest = Max(latest, ReadAttribute<TimeValue>(*source, "StartTime"));
        const Time stop = ReadAttribute<TimeValue>(*source, "StopTime");
        if (!stop.IsZero() && stop < now)
        {
            scorecard.BreakAssumption("a source stopped before the end of the run");
        }
    }
    scorecard.SetAssumptionBroken(
        "a source was assigned the same random stream as another, or as the system",
        ShareStreams(sources));
    const double growth = now.IsZero() ? 0 : 4 * latest.GetDouble() / now.GetDouble();
    scorecard.SetAssumptionBroken("a source started after the first quarter of the run",
                                  growth > 1);
    scorecard.SetMendingGrowth(growth);
}

SourceSurvey::SourceSurvey(const Ptr<SlottedChannel>& channel, const ApplicationContainer& sources)
    : m_ports(channel->GetNDevices())
{
    for (uint32_t i = 0; i < sources.GetN(); ++i)
    {
        const auto source = DynamicCast<SlottedSource>(sources.Get(i));
        const auto device = DynamicCast<FrameNetDevice>(source ? source->GetDevice() : nullptr);
        if (!device || device->GetChannel() != channel)
        {
            m_problems.push_back("a " + sources.Get(i)->GetInstanceTypeId().GetName() +
                                 " is among the sources, but the theory needs SlottedSources on "
                                 "the channel's devices");
            continue;
        }
        Port& port = m_ports[device->GetPort()];
        port.sources.push_back(source);
        port.arrivals =
            port.arrivals.Plus(ToPmf(source->GetArrivals()).Compound(ToPmf(source->GetBatch())));
        port.frameBytes =
            std::max(port.frameBytes, source->GetPacketSize() + FrameNetDevice::HEADER_SIZE);

        if (channel->GetSlotsFor(port.frameBytes) > 1)
        {
            m_problems.emplace_back("packets with their header of 14 bytes are longer than a slot");
        }
        if (source->GetPacketSize() > device->GetMtu())
        {
            m_problems.emplace_back("packets are larger than the MTU");
        }
        if (source->GetSlotTime() != channel->GetSlotTime())
        {
            m_problems.emplace_back("a source's SlotTime is not the channel's");
        }
    }
}

const theory::Pmf&
SourceSurvey::GetArrivals(uint32_t port) const
{
    return m_ports.at(port).arrivals;
}

const std::vector<Ptr<SlottedSource>>&
SourceSurvey::GetSources(uint32_t port) const
{
    return m_ports.at(port).sources;
}

uint32_t
SourceSurvey::GetFrameBytes(uint32_t port) const
{
    return m_ports.at(port).frameBytes;
}

void
SourceSurvey::CheckAssumptions(Scorecard& scorecard) const
{
    for (const std::string& problem : m_problems)
    {
        scorecard.BreakAssumption(problem);
    }
    std::vector<Ptr<Application>> sources;
    for (const Port& port : m_ports)
    {
        sources.insert(sources.end(), port.sources.begin(), port.sources.end());
    }
    CheckSourcesRan(sources, scorecard);
}

uint64_t
SourceSurvey::GetSent(uint32_t firstPort) const
{
    uint64_t sent = 0;
    for (uint32_t port = firstPort; port < m_ports.size(); ++port)
    {
        for (const auto& source : m_ports[port].sources)
        {
            sent += source->GetSent();
        }
    }
    return sent;
}

} // namespace ns3::queueing::detail
