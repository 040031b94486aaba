// SPDX-License-Identifier: GPL-2.0-only

#include "queueing-slot-tilt.h"

#include "ns3/channel.h"
#include "ns3/queueing-input.h"
#include "ns3/slotted-size-source.h"

#include <boost/math/tools/roots.hpp>

#include <cmath>
#include <numeric>
#include <set>

namespace ns3::queueing::detail
{

namespace
{

double
SumWeights(const std::vector<double>& weights)
{
    return std::accumulate(weights.begin(), weights.end(), 0.0);
}

/// Whether a source is one of the module's own, with single packets of one size.
bool
SendsLikePackets(const Ptr<SlottedSource>& source, bool toSwitch)
{
    const auto sized = DynamicCast<SlottedSizeSource>(source);
    const TypeId plain = toSwitch ? SwitchSource::GetTypeId() : SlottedSource::GetTypeId();
    return IsSingle(source->GetBatch()) &&
           (source->GetInstanceTypeId() == plain ||
            (sized && !toSwitch && sized->GetSlots().GetMin() == sized->GetSlots().GetMean()));
}

/// Where a condition begins to hold, between a point where it does not and one where it does.
double
FindOnset(const std::function<bool(double)>& holds, double low, double high)
{
    return boost::math::tools::bisect([&](double trial) { return holds(trial) ? 1.0 : -1.0; },
                                      low,
                                      high,
                                      boost::math::tools::eps_tolerance<double>(20))
        .first;
}

} // namespace

std::vector<double>
SlotTilt::Feeder::Weigh(double logRoot) const
{
    const double logFactor = std::log1p(share * std::expm1(logRoot));
    std::vector<double> weights(counts.GetMax() + 1);
    for (size_t count = 0; count < weights.size(); ++count)
    {
        weights[count] =
            counts[count] > 0 ? std::exp(std::log(counts[count]) + count * logFactor) : 0;
    }
    return weights;
}

std::optional<SlotTilt>
SlotTilt::Make(const Probe& probe, const QueueLayout& layout, uint32_t queue)
{
    SlotTilt tilt;
    const bool shared = !layout.priorities.empty();
    if (!(layout.followsWork || shared) || probe.GetTraffic().onlyRates ||
        probe.GetJudge().GetScorecard().HasBrokenAssumptions() || !tilt.Read(probe, layout, queue))
    {
        return std::nullopt;
    }
    if (shared)
    {
        tilt.capacity = layout.packetsPerSlot * tilt.slotSteps / probe.GetSlotTime().GetTimeStep();
    }
    else
    {
        const WorkStream& stream = layout.streams[queue];
        for (const Feeder& feeder : tilt.m_feeders)
        {
            tilt.capacity += feeder.share * feeder.counts.GetMean();
        }
        tilt.capacity = tilt.capacity * stream.capacity * stream.gap / stream.work;
    }
    return tilt.Solve(shared) ? std::optional(std::move(tilt)) : std::nullopt;
}

bool
SlotTilt::Read(const Probe& probe, const QueueLayout& layout, uint32_t queue)
{
    constexpr size_t MAX_FEEDERS = 256;
    constexpr size_t MAX_TABLE = 2000;
    const bool byDestination = layout.workKey == QueueLayout::Key::DESTINATION;
    const std::set<uint32_t> rivals(
        layout.priorities.begin(),
        std::find(layout.priorities.begin(), layout.priorities.end(), queue));
    const bool bySource = layout.workKey == QueueLayout::Key::SOURCE || !layout.priorities.empty();
    for (const Flow& flow : probe.GetTraffic().GetFlows())
    {
        const bool rival = rivals.count(flow.sender) > 0;
        if (bySource && flow.sender != queue && !rival)
        {
            continue;
        }
        const auto source = DynamicCast<SlottedSource>(flow.application);
        if (!source || probe.GetSlotTime().IsZero() || !SendsLikePackets(source, byDestination))
        {
            return false;
        }
        const std::pair slots(source->GetSlotTime().GetTimeStep(),
                              source->GetOffset().GetTimeStep());
        if (slots.first < 2 || (!m_feeders.empty() && slots != std::pair(slotSteps, offsetSteps)))
        {
            return false;
        }
        std::tie(slotSteps, offsetSteps) = slots;
        Feeder& feeder =
            m_feeders.emplace_back(Feeder{source, ToPmf(source->GetArrivals(), 1e-60), rival});
        feeder.arrivals[0] = source->GetArrivals().ToString();
        if (byDestination)
        {
            m_output = source->GetDevice()->GetChannel()->GetDevice(queue)->GetAddress();
            feeder.destinations[0] = DynamicCast<SwitchSource>(source)->GetDestinations();
            feeder.share = 0;
            for (const auto& [address, share] : feeder.destinations[0])
            {
                feeder.share += address == m_output ? share : 0;
            }
        }
        if (m_feeders.size() > MAX_FEEDERS || feeder.counts.GetMax() > MAX_TABLE)
        {
            return false;
        }
    }
    return !m_feeders.empty();
}

double
SlotTilt::FindRivalsLimit(double most) const
{
    const auto overloads = [&](double trial) {
        double rate = 0;
        for (const Feeder& feeder : m_feeders)
        {
            const std::vector<double> weights =
                feeder.rival ? feeder.Weigh(trial) : std::vector{1.0};
            const double sum = SumWeights(weights);
            for (size_t count = 1; count < weights.size(); ++count)
            {
                rate += count * weights[count] / sum;
            }
        }
        // Weights that overflow give NaN, which is an overload too.
        return !(rate <= capacity);
    };
    return overloads(0) ? 0 : overloads(most) ? FindOnset(overloads, 0, most) : most;
}

bool
SlotTilt::Solve(bool shared)
{
    constexpr double LEAST = 1e-4;
    constexpr double MOST = 20;
    const double limit = FindRivalsLimit(MOST);
    const auto grows = [&](double trial) {
        const double capped = std::min(trial, limit);
        double growth = 0;
        for (const Feeder& feeder : m_feeders)
        {
            growth += std::log(SumWeights(feeder.Weigh(feeder.rival ? capped : trial)));
        }
        return growth > capacity * capped;
    };
    // The first of several terminals may never have more than can be served, while the last does.
    if (grows(LEAST) || (!grows(MOST) && !shared))
    {
        return false;
    }
    logRoot = grows(MOST) ? FindOnset(grows, LEAST, MOST) : MOST;
    m_rivalsLogRoot = std::min(logRoot, limit);
    for (Feeder& feeder : m_feeders)
    {
        const std::vector<double> weights = feeder.Weigh(feeder.rival ? m_rivalsLogRoot : logRoot);
        const double sum = SumWeights(weights);
        m_logGrowth += std::log(sum);
        std::vector<std::string> entries;
        for (size_t count = 0; count < weights.size(); ++count)
        {
            if (weights[count] > 1e-15 * sum)
            {
                entries.push_back(std::to_string(count) + "=" + FormatNumber(weights[count] / sum));
            }
        }
        feeder.arrivals[1] = "pmf:" + Join(entries, ",");
        feeder.destinations[1] = feeder.destinations[0];
        for (auto& [address, share] : feeder.destinations[1])
        {
            share *= address == m_output ? std::exp(logRoot) : 1;
        }
    }
    return true;
}

void
SlotTilt::Switch(bool on)
{
    if (std::exchange(m_on, on) == on)
    {
        return;
    }
    for (const Feeder& feeder : m_feeders)
    {
        feeder.source->SetArrivalsText(feeder.arrivals[on ? 1 : 0]);
        if (!m_output.IsInvalid())
        {
            DynamicCast<SwitchSource>(feeder.source)
                ->SetDestinations(feeder.destinations[on ? 1 : 0]);
        }
        // Slots are independent, so the arrival that a running source has booked may be drawn
        // again.
        if (feeder.source->m_calendar)
        {
            feeder.source->StartApplication();
        }
    }
}

bool
SlotTilt::IsRunning() const
{
    return std::all_of(m_feeders.begin(), m_feeders.end(), [](const Feeder& feeder) {
        return feeder.source->m_calendar != nullptr;
    });
}

std::vector<std::pair<Ptr<SlottedSource>, bool>>
SlotTilt::ListSources() const
{
    std::vector<std::pair<Ptr<SlottedSource>, bool>> sources;
    sources.reserve(m_feeders.size());
    for (const Feeder& feeder : m_feeders)
    {
        sources.emplace_back(feeder.source, feeder.rival);
    }
    return sources;
}

} // namespace ns3::queueing::detail
