// SPDX-License-Identifier: GPL-2.0-only

#include "queueing-scorecard.h"

#include "ns3/queueing-input.h"

#include <algorithm>
#include <cmath>

namespace ns3::queueing::detail
{

std::string
Indexed(const std::string& name, size_t index)
{
    return name + "[" + std::to_string(index) + "]";
}

Scorecard::Scorecard(std::string model, double timeUnit)
    : m_model(std::move(model)),
      m_timeUnit(timeUnit)
{
}

Series&
Scorecard::AddSeries(const std::string& name,
                     const std::string& unit,
                     const Claim& claim,
                     double weight)
{
    Series& series = m_series.emplace_back(weight);
    AddEstimated(name, unit, claim, [&series](double alpha) { return series.GetEstimate(alpha); });
    return series;
}

Series&
Scorecard::AddMean(const std::string& name, const std::string& unit, const Claim& claim)
{
    return AddSeries(name, unit, claim, 1);
}

Series&
Scorecard::AddLiveMean(const std::string& name, const std::string& unit, const Claim& claim)
{
    Series& series = AddMean(name, unit, claim);
    m_entries.back().live = true;
    return series;
}

void
Scorecard::DropLiveMetrics()
{
    const auto live = [](const Entry& entry) { return entry.live; };
    m_entries.erase(std::remove_if(m_entries.begin(), m_entries.end(), live), m_entries.end());
}

Level&
Scorecard::AddLevel(const std::string& name, const std::string& unit, const Claim& claim)
{
    return m_levels.emplace_back(&AddSeries(name, unit, claim, m_timeUnit));
}

Rate&
Scorecard::AddRate(const std::string& name, const std::string& unit, const Claim& claim)
{
    return m_rates.emplace_back(&AddSeries(name, unit, claim, m_timeUnit));
}

void
Scorecard::AddTail(const std::string& name, Level& level, size_t mark, const Claim& claim)
{
    level.WatchAbove(mark,
                     &AddSeries(name + ">" + std::to_string(mark),
                                "fraction of time",
                                claim.WithScale(0.5),
                                m_timeUnit));
}

void
Scorecard::AddTails(const std::string& name, Level& level, const theory::Pmf& law)
{
    // The fraction of time above a mark is a mean, so batch means make it valid under correlation.
    size_t mark = 0;
    double tail = 1 - law[0];
    for (double target : {0.75, 0.4, 0.15, 0.05})
    {
        while (tail > target && mark < law.GetMax())
        {
            tail -= law[++mark];
        }
        if (tail < 0.02)
        {
            return;
        }
        AddTail(name, level, mark, Claim::Exact(law.GetTail(mark)));
        tail -= law[++mark];
    }
}

Percentiles&
Scorecard::AddPercentiles(const std::string& name, const std::string& unit)
{
    Percentiles& percentiles = m_percentiles.emplace_back();
    for (int percent : {50, 95, 99})
    {
        m_entries.push_back({name + ".p" + std::to_string(percent),
                             unit,
                             Claim::None(),
                             nullptr,
                             [&percentiles, percent] { return percentiles.Get(percent / 100.0); }});
    }
    return percentiles;
}

void
Scorecard::AddAlternative(const std::string& name,
                          const std::string& measuredAs,
                          const Claim& claim)
{
    const Entry* found = Find(measuredAs);
    Require(found != nullptr, "the metric", measuredAs, "declared first");
    Entry entry = *found;
    entry.name = name;
    entry.claim = claim;
    m_entries.push_back(std::move(entry));
}

void
Scorecard::AddFigure(const std::string& name, const std::string& unit, const Claim& claim)
{
    AddEstimated(name, unit, claim, nullptr);
}

void
Scorecard::AddEstimated(const std::string& name,
                        const std::string& unit,
                        const Claim& claim,
                        std::function<Estimate(double)> estimate)
{
    m_entries.push_back({name, unit, claim, std::move(estimate), nullptr});
}

void
Scorecard::SetErrorFloor(const std::string& name, double deviation)
{
    for (Entry& entry : m_entries)
    {
        entry.deviation = entry.name == name ? deviation : entry.deviation;
    }
}

void
Scorecard::AddIdentity(const std::string& name, const std::string& unit, Identity identity)
{
    AddFigure(name, unit, Claim::None());
    m_entries.back().identity = std::move(identity);
    m_entries.back().live = true;
}

void
Scorecard::OnlyShowLast()
{
    m_entries.back().onlyShown = true;
}

const Scorecard::Entry*
Scorecard::Find(const std::string& name) const
{
    const auto found = std::find_if(m_entries.rbegin(), m_entries.rend(), [&](const Entry& entry) {
        return entry.name == name;
    });
    return found == m_entries.rend() ? nullptr : &*found;
}

Claim
Scorecard::GetClaim(const std::string& name) const
{
    const Entry* entry = Find(name);
    return entry != nullptr ? entry->claim : Claim::None();
}

Claim
Scorecard::GetClaim(const Entry& entry) const
{
    const Claim claim =
        entry.claim.value && !HasBrokenAssumptions()
            ? entry.claim
            : Claim::Approximation(m_broken.IsEmpty() ? entry.approximation : std::nullopt)
                  .WithScale(entry.claim.scale);
    // A smaller part than this is only allowed for.
    constexpr double SMALL_SHARE = 0.002;
    const double value = claim.value.value_or(NAN);
    return entry.omitted > SMALL_SHARE * value ? Claim::Approximation(value + entry.omitted)
                                               : claim;
}

bool
Scorecard::ClaimsDelay() const
{
    return !HasBrokenAssumptions() && GetClaim(Find("delay") != nullptr ? "delay" : "wait").value;
}

void
Scorecard::SetAllowance(double fraction)
{
    m_allowance = fraction;
}

void
Scorecard::SetOmitted(const std::string& name, double amount)
{
    for (Entry& entry : m_entries)
    {
        entry.omitted = entry.name == name ? amount : entry.omitted;
    }
}

void
Scorecard::KeepOnlyRates(bool limited)
{
    // Without loss, what comes in goes out, however the arrivals are spaced.
    const bool lossless = !limited && GetClaim("loss").value == 0.0;
    for (Entry& entry : m_entries)
    {
        const bool flow =
            entry.name == "throughput" || entry.name == "cycle" || entry.name == "loss";
        if (entry.name != "load" && !(lossless && flow))
        {
            entry.claim = Claim::None().WithScale(entry.claim.scale);
        }
    }
    if (GetClaim("load").value <= 1 + 1e-9)
    {
        SetUnstable("");
    }
}

void
Scorecard::SetMeasuredTheory(const Scorecard& other, std::optional<double> otherwiseLoad)
{
    bool approximated = false;
    for (Entry& entry : m_entries)
    {
        const Claim claim = other.GetClaim(entry.name);
        if (entry.name == "load" && !entry.estimate)
        {
            entry.value = [load = claim.value ? claim.value : otherwiseLoad] { return load; };
        }
        else if (entry.estimate && claim.kind != Kind::BOUND && other.m_broken.IsEmpty())
        {
            entry.approximation = claim.value;
            approximated = approximated || (GetClaim(entry).kind == Kind::APPROXIMATION &&
                                            GetClaim(entry).value == claim.value);
        }
    }
    SetNote("approximation",
            approximated ? "the approximations use the measured rates, sizes and spread of the "
                           "arrivals, and leave out any correlation between them"
                         : "");
}

void
Scorecard::AddNote(const std::string& note)
{
    m_notes.Add(note);
}

void
Scorecard::SetNote(const std::string& subject, const std::string& note)
{
    m_notes.Set(subject, note);
}

void
Scorecard::BreakAssumption(const std::string& assumption)
{
    m_broken.Add(assumption);
}

void
Scorecard::SetBroken(const std::string& subject, const std::string& assumption)
{
    m_broken.Set(subject, assumption);
}

void
Scorecard::SetTrafficBroken(const std::string& subject, const std::string& assumption)
{
    m_brokenByTraffic.Set(subject, assumption);
}

bool
Scorecard::HasBrokenAssumptions() const
{
    return !m_broken.IsEmpty() || !m_brokenByTraffic.IsEmpty();
}

void
Scorecard::SetMendingGrowth(double growth)
{
    m_mendingGrowth = growth;
}

void
Scorecard::SetUnstable(const std::string& why)
{
    m_unstable = !why.empty();
    SetNote("unstable", m_unstable ? UNSTABLE_MARK + why : "");
}

void
Scorecard::SetUndecidable(const std::string& why)
{
    m_undecidable = true;
    AddNote(why);
}

void
Scorecard::StartAt(double time)
{
    m_start = time;
    std::for_each(m_series.begin(), m_series.end(), [](Series& series) { series.Clear(); });
    std::for_each(m_levels.begin(), m_levels.end(), [=](Level& level) { level.SkipTo(time); });
    std::for_each(m_rates.begin(), m_rates.end(), [=](Rate& rate) { rate.SkipTo(time); });
    std::fill(m_percentiles.begin(), m_percentiles.end(), Percentiles());
}

} // namespace ns3::queueing::detail
