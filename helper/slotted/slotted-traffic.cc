// SPDX-License-Identifier: GPL-2.0-only

#include "slotted-traffic.h"

#include "ns3/queueing-source-survey.h"
#include "ns3/slotted-priority-source.h"
#include "ns3/slotted-renewal-source.h"

namespace ns3::queueing::detail
{

namespace
{

bool
IsSingle(const DiscreteLaw& batch)
{
    return batch.GetMin() == 1 && batch.GetMean() == 1;
}

/// Adds a source's arrivals, of which each has a priority of the given law.
void
AddToTraffic(SlottedTraffic& traffic, const theory::Pmf& arrivals, const theory::Pmf& priority)
{
    traffic.urgent.resize(std::max(traffic.urgent.size(), priority.GetMax() + 1),
                          theory::Pmf::Deterministic(0));
    traffic.urgent[0] = traffic.arrivals = traffic.arrivals.Plus(arrivals);
    for (size_t k = 1; k <= priority.GetMax(); ++k)
    {
        const auto kept = theory::Pmf::Bernoulli(std::min(1.0, priority.GetTail(k - 1)));
        traffic.urgent[k] = traffic.urgent[k].Plus(arrivals.Compound(kept));
    }
}

void
AddSlottedSource(SlottedTraffic& traffic, const Ptr<SlottedSource>& source, double tail)
{
    // Batches multiply the lengths of two tables, which are therefore kept short.
    const theory::Pmf arrivals =
        IsSingle(source->GetBatch())
            ? ToPmf(source->GetArrivals(), tail)
            : ToPmf(source->GetArrivals()).Compound(ToPmf(source->GetBatch()));
    const auto tagging = DynamicCast<SlottedPrioritySource>(source);
    AddToTraffic(traffic,
                 arrivals,
                 tagging ? ToPmf(tagging->GetPriority()) : theory::Pmf::Deterministic(0));
}

void
AddRenewalSource(SlottedTraffic& traffic, const Ptr<SlottedRenewalSource>& source, bool alone)
{
    const auto gap = LawSpec::Parse(source->GetInterarrival().ToString(), "Interarrival");
    theory::Pmf arrivals = ToPmf(source->GetBatch());
    if (gap.family == LawSpec::Family::GEOMETRIC)
    {
        // Gaps without memory make the slots independent.
        const auto batches = gap.count == 1 ? theory::Pmf::Bernoulli(1 / gap.number)
                                            : theory::Pmf::Geometric(1 / gap.number, 0);
        arrivals = IsSingle(source->GetBatch()) ? batches : batches.Compound(arrivals);
    }
    else if (alone)
    {
        traffic.interarrival = ToPmf(source->GetInterarrival());
    }
    else
    {
        traffic.problems.emplace_back("a renewal source is not the only source");
    }
    AddToTraffic(traffic, arrivals, theory::Pmf::Deterministic(0));
}

} // namespace

SlottedTraffic
SlottedTraffic::Read(const Ptr<NetDevice>& device,
                     const std::vector<Ptr<Application>>& sources,
                     double tail)
{
    SlottedTraffic traffic;
    traffic.urgent = {traffic.arrivals};
    for (const auto& application : sources)
    {
        const auto source = DynamicCast<SlottedSource>(application);
        const auto renewal = DynamicCast<SlottedRenewalSource>(application);
        uint32_t bytes = 0;
        if (source && source->GetDevice() == device)
        {
            AddSlottedSource(traffic, source, tail);
            bytes = source->GetPacketSize();
            if (sources.size() == 1 && IsSingle(source->GetBatch()))
            {
                traffic.written = LawSpec::Parse(source->GetArrivals().ToString(), "Arrivals");
            }
            if (source->GetSlotTime() !=
                DynamicCast<SlottedChannel>(device->GetChannel())->GetSlotTime())
            {
                traffic.problems.emplace_back("a source's SlotTime is not the channel's");
            }
        }
        else if (renewal && renewal->GetDevice() == device)
        {
            AddRenewalSource(traffic, renewal, sources.size() == 1);
            bytes = renewal->GetPacketSize();
        }
        else
        {
            traffic.problems.push_back(
                "a " + application->GetInstanceTypeId().GetName() +
                " is among the sources, but the theory needs slotted or renewal sources on the "
                "device that sends through the queue, which Install(from, to) picks");
            continue;
        }
        traffic.frameBytes.push_back(bytes + FrameNetDevice::HEADER_SIZE);
        if (bytes > device->GetMtu())
        {
            traffic.problems.emplace_back("packets are larger than the MTU");
        }
    }
    return traffic;
}

uint64_t
SlottedTraffic::GetSent(const Ptr<Application>& source)
{
    const auto ours = DynamicCast<TrafficSource>(source);
    return ours ? ours->GetSent() : 0;
}

double
SlottedTraffic::GetRate() const
{
    return arrivals.GetMean() / (interarrival ? interarrival->GetMean() : 1);
}

} // namespace ns3::queueing::detail
