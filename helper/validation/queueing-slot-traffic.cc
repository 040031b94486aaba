// SPDX-License-Identifier: GPL-2.0-only

#include "queueing-slot-traffic.h"

#include "ns3/continuous-source.h"
#include "ns3/slotted-source.h"

#include <algorithm>
#include <numeric>

namespace ns3::queueing::detail
{

using theory::Pmf;

Pmf
CountPerSlot(Traffic& traffic, const Flow& flow, const Time& slot, double tail)
{
    // Batches multiply the lengths of two tables, which are therefore kept short.
    const auto compound = [&](const auto& count, const DiscreteLaw& batch) {
        return IsSingle(batch) ? count(tail) : count(Pmf::DEFAULT_TAIL).Compound(ToPmf(batch));
    };
    if (flow.perSlot)
    {
        return *flow.perSlot;
    }
    if (const auto source = flow.stated ? nullptr : DynamicCast<SlottedSource>(flow.application))
    {
        if (source->GetSlotTime() != slot)
        {
            traffic.problems.Add("a source's SlotTime is not the channel's");
        }
        return compound([&](double cut) { return ToPmf(source->GetArrivals(), cut); },
                        source->GetBatch());
    }
    // A table of more packets than this would be too long to work with.
    constexpr double MAX_MEAN = 1e5;
    const double mean = flow.GetPacketRate() * slot.GetSeconds();
    if (!flow.rate || !(mean <= MAX_MEAN))
    {
        traffic.Refuse(flow);
        return Pmf::Deterministic(0);
    }
    if (flow.kind == Flow::Kind::POISSON && flow.HasBatches())
    {
        return compound([&](double cut) { return Pmf::Poisson(mean / flow.batchMean, cut); },
                        DynamicCast<ContinuousSource>(flow.application)->GetBatch());
    }
    traffic.onlyRates = traffic.onlyRates || flow.kind != Flow::Kind::POISSON;
    return Pmf::Poisson(mean, tail);
}

Pmf
CountSlots(Traffic& traffic, const Flow& flow, const SlottedChannel& channel)
{
    const auto atoms =
        flow.payload ? TabulateBytes(*flow.payload) : decltype(flow.payload->atoms)();
    std::vector<double> masses;
    for (const auto& [bytes, probability] : atoms)
    {
        // The largest frame of any device has this many bytes, and larger packets are named as
        // such.
        constexpr double MAX_FRAME = 70'000;
        const uint32_t slots = channel.GetSlotsFor(std::min(bytes + flow.headers, MAX_FRAME));
        masses.resize(std::max<size_t>(masses.size(), slots + 1));
        masses[slots] += probability;
    }
    if (masses.empty())
    {
        traffic.Refuse(flow);
        return Pmf::Deterministic(1);
    }
    const size_t largest = masses.size() - 1;
    return std::all_of(masses.begin(), masses.end() - 1, [](double mass) { return mass == 0; })
               ? Pmf::Deterministic(largest)
               : Pmf(std::move(masses));
}

Pmf
SlotTraffic::MixSizes(Traffic& traffic,
                      const std::vector<const Flow*>& flows,
                      const std::vector<double>& rates,
                      const SlottedChannel& channel)
{
    const double total = std::accumulate(rates.begin(), rates.end(), 0.0);
    std::optional<Pmf> first;
    std::vector<double> mixed;
    bool alike = true;
    for (size_t i = 0; i < flows.size(); ++i)
    {
        if (rates[i] == 0)
        {
            continue;
        }
        const Pmf own = CountSlots(traffic, *flows[i], channel);
        alike = alike && (!first || own == *first);
        first = first.value_or(own);
        mixed.resize(std::max(mixed.size(), own.GetMax() + 1));
        for (size_t slots = 1; slots <= own.GetMax(); ++slots)
        {
            mixed[slots] += own[slots] * rates[i] / total;
        }
    }
    if (alike)
    {
        return first.value_or(Pmf::Deterministic(1));
    }
    // Only among Poisson flows does a packet's size say nothing of its neighbours.
    traffic.onlyRates =
        traffic.onlyRates || !std::all_of(flows.begin(), flows.end(), [](const Flow* flow) {
            return flow->IsPoisson() || flow->kind == Flow::Kind::MEASURED;
        });
    return Pmf(std::move(mixed));
}

SlotTraffic::SlotTraffic(Traffic& traffic,
                         const std::vector<const Flow*>& flows,
                         const SlottedChannel& channel)
{
    const Time slot = channel.GetSlotTime();
    std::vector<double> rates;
    for (const Flow* flow : flows)
    {
        const Pmf own = CountPerSlot(traffic, *flow, slot);
        arrivals = arrivals.Plus(own);
        const auto source = DynamicCast<SlottedSource>(flow->application);
        const double before =
            source ? (slot - source->GetOffset()).GetSeconds() : slot.GetSeconds() / 2;
        lead = rates.empty() || lead == before ? before : NAN;
        leadVaries = leadVaries || !source;
        rates.push_back(own.GetMean());
    }
    slots = MixSizes(traffic, flows, rates, channel);
}

} // namespace ns3::queueing::detail
