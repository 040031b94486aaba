// SPDX-License-Identifier: GPL-2.0-only

#include "queueing-source-probe.h"

#include "ns3/queueing-attributes.h"
#include "ns3/queueing-clock.h"
#include "ns3/queueing-streams.h"
#include "ns3/queueing-traffic-source.h"
#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::queueing::detail
{

namespace
{

/// The time steps between the packets of a client of ns-3 that sends at a fixed Interval, or 0.
int64_t
GetInterval(const Flow& flow)
{
    TimeValue interval;
    return !flow.stated && flow.gap && flow.application->GetAttributeFailSafe("Interval", interval)
               ? interval.Get().GetTimeStep()
               : 0;
}

} // namespace

SourceProbe::SourceProbe(const Traffic& traffic, TraceLinks& links, Hooks hooks)
    : m_flows(traffic.GetFlows()),
      m_hooks(std::move(hooks)),
      m_spans(m_flows.size()),
      m_start(m_hooks.onStart),
      m_stop([this] { OnStop(); })
{
    for (uint32_t i = 0; i < m_flows.size(); ++i)
    {
        const Flow& flow = m_flows[i];
        if (flow.kind != Flow::Kind::UNKNOWN && !flow.stated &&
            !DynamicCast<TrafficSource>(flow.application) && GetInterval(flow) == 0)
        {
            links.Connect(flow.application, "Tx", MakeBoundCallback(&OnSent, this, i));
            m_spans[i].traced = 0;
        }
    }
}

void
SourceProbe::Start()
{
    for (size_t i = 0; i < m_flows.size(); ++i)
    {
        const Flow& flow = m_flows[i];
        Span& span = m_spans[i];
        span.start = ReadAttribute<TimeValue>(*flow.application, "StartTime").GetTimeStep();
        const int64_t stop = ReadAttribute<TimeValue>(*flow.application, "StopTime").GetTimeStep();
        span.stop = stop > 0 ? stop : NEVER;
        const int64_t interval = flow.limit ? GetInterval(flow) : 0;
        if (interval > 0 &&
            *flow.limit <
                static_cast<uint64_t>(std::max<int64_t>(0, span.stop - span.start) / interval))
        {
            span.stop = span.start + *flow.limit * interval;
        }
    }
    if (GetStart() > 0)
    {
        m_start.Set(Simulator::NO_CONTEXT, TimeStep(GetStart()));
    }
    PlanStops();
}

void
SourceProbe::PlanStops()
{
    const auto [first, last] =
        std::minmax_element(m_spans.begin(), m_spans.end(), [](const Span& a, const Span& b) {
            return a.stop < b.stop;
        });
    m_stop.Cancel();
    if (const int64_t next = m_spans.empty() ? NEVER : (m_stopped ? last : first)->stop;
        next != NEVER)
    {
        m_stop.Set(Simulator::NO_CONTEXT, TimeStep(next) - Simulator::Now());
    }
}

void
SourceProbe::OnStop()
{
    const int64_t now = Simulator::Now().GetTimeStep();
    const bool all = std::all_of(m_spans.begin(), m_spans.end(), [=](const Span& span) {
        return span.stop <= now;
    });
    m_stopped = true;
    m_hooks.onStop(all);
    if (!all)
    {
        PlanStops();
    }
}

void
SourceProbe::OnSent(SourceProbe* self, uint32_t index, Ptr<const Packet> /* packet */)
{
    Span& span = self->m_spans[index];
    span.traced = span.traced.value_or(0) + 1;
    if (span.traced == self->m_flows[index].limit)
    {
        span.stop = Simulator::Now().GetTimeStep();
        self->PlanStops();
    }
}

std::optional<SourceProbe::Count>
SourceProbe::CountSent(uint64_t refused) const
{
    const int64_t now = Simulator::Now().GetTimeStep();
    Count sent;
    bool hidesRefusals = false;
    for (size_t i = 0; i < m_flows.size(); ++i)
    {
        const Flow& flow = m_flows[i];
        const Span& span = m_spans[i];
        Count own;
        if (const auto source = DynamicCast<TrafficSource>(flow.application))
        {
            own = {source->GetSent(), source->GetSent()};
        }
        else if (span.traced)
        {
            own = {*span.traced, *span.traced};
            hidesRefusals = hidesRefusals || flow.ipHeaders == 0;
        }
        else if (const int64_t interval = GetInterval(flow); interval == 0)
        {
            return std::nullopt;
        }
        else if (const int64_t steps = std::min(now, span.stop) - span.start; steps >= 0)
        {
            // A packet that is due at this very instant may or may not have gone.
            const uint64_t most = flow.limit.value_or(UINT64_MAX);
            own = {std::min<uint64_t>(most, (steps + interval - 1) / interval),
                   std::min<uint64_t>(most, steps / interval + 1)};
        }
        sent = {sent.least + own.least, sent.most + own.most};
    }
    sent.most += hidesRefusals ? refused : 0;
    return sent;
}

double
SourceProbe::GetRunTime(const Flow& flow) const
{
    const Span& span = m_spans.at(&flow - m_flows.data());
    return std::max<int64_t>(0, std::min(Simulator::Now().GetTimeStep(), span.stop) - span.start) /
           GetStepsPerSecond();
}

int64_t
SourceProbe::GetStart() const
{
    const auto first =
        std::min_element(m_spans.begin(), m_spans.end(), [](const Span& a, const Span& b) {
            return a.start < b.start;
        });
    return m_spans.empty() ? 0 : first->start;
}

void
SourceProbe::Check(int64_t end, Scorecard& card) const
{
    std::vector<Ptr<Application>> sources;
    int64_t latest = 0;
    for (size_t i = 0; i < m_flows.size(); ++i)
    {
        sources.push_back(m_flows[i].application);
        latest = std::max(latest, m_spans[i].start);
    }
    card.SetBroken("streams",
                   ShareStreams(sources)
                       ? "a source was assigned the same random stream as another, or as the system"
                       : "");
    const int64_t first = GetStart();
    const double growth = end > first ? 4.0 * (latest - first) / (end - first) : 0;
    card.SetBroken("start",
                   growth > 1 ? "a source started after the first quarter of the run" : "");
    card.SetMendingGrowth(growth);
}

} // namespace ns3::queueing::detail
