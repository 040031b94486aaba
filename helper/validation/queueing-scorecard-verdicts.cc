// SPDX-License-Identifier: GPL-2.0-only

// The half of Scorecard that reads its meters and gives the verdicts.

#include "queueing-scorecard.h"

#include "ns3/log.h"
#include "ns3/queueing-domain.h"
#include "ns3/queueing-input.h"

#include <algorithm>
#include <cmath>

namespace ns3::queueing::detail
{

NS_LOG_COMPONENT_DEFINE("QueueingVerdict");

namespace
{

constexpr const char* LONG_STAYS = "a few very long stays carry the mean";

std::string
DescribeShortfall(double shortfall, double length)
{
    const auto rounded = [](double value) {
        const std::string text = theory::detail::Brief(value, 2);
        return value < 1e6 ? FormatNumber(std::stod(text)) : text;
    };
    return "; it would take a run about " + rounded(shortfall) + " times as long, a duration of " +
           rounded(shortfall * length);
}

/// Whether a metric is a time that is known only once a packet has left.
bool
IsStay(const std::string& name)
{
    const std::string stem = name.substr(0, name.find_first_of("[."));
    return stem == "delay" || stem == "wait" || stem == "latency";
}

} // namespace

bool
Scorecard::IsSecondary(const Entry& entry) const
{
    return (entry.secondary || (!m_focus.empty() && entry.name != m_focus && entry.estimate)) &&
           FindOwnClaim(entry) == nullptr;
}

void
Scorecard::SetAlphas(Readings& readings) const
{
    // Bonferroni: the intervals of all the judged metrics hold together.
    double primary = 0;
    double secondary = 0;
    for (const Entry& entry : m_entries)
    {
        if (entry.estimate && (!entry.onlyShown || FindOwnClaim(entry) != nullptr) &&
            GetClaim(entry).IsJudged())
        {
            ++(IsSecondary(entry) ? secondary : primary);
        }
    }
    readings.alpha = FAMILY_ALPHA / std::max(1.0, primary + std::min(1.0, secondary));
    readings.secondaryAlpha = readings.alpha / std::max(1.0, secondary);
}

void
Scorecard::Pass(double now)
{
    std::for_each(m_levels.begin(), m_levels.end(), [=](Level& level) { level.Change(now, 0); });
    std::for_each(m_rates.begin(), m_rates.end(), [=](Rate& rate) { rate.Count(now, 0); });
}

Scorecard::Readings
Scorecard::Read(double now)
{
    Pass(now);
    Readings readings;
    readings.length = now - m_start;
    readings.metrics.resize(m_entries.size());
    SetAlphas(readings);
    for (size_t i = 0; i < m_entries.size(); ++i)
    {
        const Entry& entry = m_entries[i];
        Reading& reading = readings.metrics[i];
        if (entry.estimate)
        {
            const double alpha = IsSecondary(entry) ? readings.secondaryAlpha : readings.alpha;
            reading.estimate = entry.estimate(alpha);
            for (size_t k = 0; k < m_refiners.size() && entry.measured != nullptr; ++k)
            {
                m_refiners[k](entry.name, *entry.measured, alpha, reading.estimate);
            }
        }
        else if (entry.value)
        {
            reading.estimate.mean = entry.value();
        }
        else if (const auto sides = entry.identity ? entry.identity(readings.length) : std::nullopt)
        {
            std::tie(reading.identity, reading.estimate.mean) = *sides;
        }
    }
    return readings;
}

Report
Scorecard::GetTheory() const
{
    Report report;
    report.model = m_model;
    report.verdict = m_unstable ? Verdict::UNSTABLE : Verdict::REPORTED;
    report.notes = m_notes.Get();
    report.brokenAssumptions = m_brokenByTraffic.Get();
    report.brokenAssumptions.insert(report.brokenAssumptions.end(),
                                    m_broken.Get().begin(),
                                    m_broken.Get().end());
    for (const Entry& entry : m_entries)
    {
        const Claim claim = GetClaim(entry);
        Metric& metric = report.metrics.emplace_back();
        metric.name = entry.name;
        metric.unit = entry.unit;
        metric.kind = claim.kind;
        metric.theory = claim.value;
        metric.upperBound = claim.upper;
        metric.grounds.scale = claim.scale;
        metric.grounds.uncertainty = claim.uncertainty;
        metric.grounds.secondary = IsSecondary(entry);
        metric.grounds.steps = claim.step > 0;
        metric.note = DescribeClaim(claim);
    }
    NoteOwnClaims(report);
    return report;
}

void
Scorecard::NoteOwnClaims(Report& report) const
{
    std::vector<std::string> names;
    for (const auto& [name, claim] : m_ownClaims)
    {
        if (claim.value && Has(name))
        {
            names.push_back(name);
        }
    }
    if (!names.empty())
    {
        report.notes.push_back("the program gave its own reference for " + Join(names, ", ") +
                               (report.brokenAssumptions.empty()
                                    ? ""
                                    : ", which does not rest on the module's theory"));
    }
}

bool
Scorecard::IsRunaway(const BacklogState& backlog) const
{
    // A queue that fills up towards its mean is not seen this many times as long.
    constexpr double EXCESS = 20;
    if (backlog.trend != Trend::GROWING || !backlog.beyondRoom)
    {
        return false;
    }
    if (HasBrokenAssumptions() || GetClaim("throughput").kind != Kind::EXACT)
    {
        return true;
    }
    // In theory there is a steady state, and a system may take long to fill up to it.
    for (const char* name : {"queue", "customers", "work"})
    {
        if (const Claim claim = GetClaim(name); claim.kind == Kind::EXACT)
        {
            return backlog.held > EXCESS * claim.value.value_or(0);
        }
    }
    return false;
}

double
Scorecard::GetSlack(const Entry& entry, const Estimate& estimate) const
{
    const Claim claim = GetClaim(entry);
    const double size = std::max(std::abs(claim.value.value_or(0)), claim.scale);
    // What moves a mean by some fraction moves a tail by that fraction of its logarithm.
    const Entry* parent = entry.parent.empty() ? nullptr : Find(entry.parent);
    const double moved =
        m_allowance + (parent != nullptr && parent->omitted > 0
                           ? 2 * parent->omitted / parent->claim.value.value_or(INFINITY)
                           : 0);
    const double leverage =
        parent != nullptr && !estimate.limits && size > 0 && size < 1 ? 1 - std::log(size) : 1;
    return moved * leverage * (size > 0 ? size : 1) +
           (FindOwnClaim(entry) != nullptr ? 0 : 2 * entry.omitted);
}

Ruling
Scorecard::RuleOn(const Entry& entry,
                  Estimate& estimate,
                  const Readings& readings,
                  double precision) const
{
    if (entry.deviation > 0 && estimate.halfWidth && !HasBrokenAssumptions())
    {
        const double least =
            NormalCriticalValue(readings.alpha) * entry.deviation / std::sqrt(readings.length);
        estimate.halfWidth = std::max(*estimate.halfWidth, least);
    }
    if (entry.onlyShown && FindOwnClaim(entry) == nullptr)
    {
        return {};
    }
    Claim claim = GetClaim(entry);
    claim.slack = GetSlack(entry, estimate);
    Ruling ruling = Rule(claim, estimate, precision, readings.alpha);
    if (IsSecondary(entry))
    {
        const bool trusted =
            !m_undecidable && m_allowance <= precision && readings.backlog.trend == Trend::STEADY;
        const bool decided = ruling.verdict == Verdict::AGREES ||
                             (ruling.verdict == Verdict::DISAGREES && claim.slack == 0);
        return {trusted && decided ? ruling.verdict : Verdict::REPORTED, ""};
    }
    if (!entry.parent.empty() && ruling.verdict == Verdict::REPORTED && estimate.mean == 0.0)
    {
        return {Verdict::REPORTED,
                "no packet of this run exceeded it, which does not show that none can"};
    }
    if (entry.name == m_focus && ruling.verdict == Verdict::REPORTED && ruling.shortfall > 1)
    {
        // The run was made for this value, so it must not pass without it.
        return {Verdict::INCONCLUSIVE, "it has not reached the precision", ruling.shortfall};
    }
    if (m_undecidable && ruling.verdict != Verdict::REPORTED)
    {
        return {Verdict::INCONCLUSIVE, ""};
    }
    if (ruling.verdict == Verdict::AGREES && m_allowance > precision)
    {
        return {Verdict::INCONCLUSIVE, "the run is too short to tell", m_allowance / precision};
    }
    if (ruling.verdict != Verdict::DISAGREES)
    {
        return ruling;
    }
    // One series can look steady while the system is still filling up.
    const BacklogState& backlog = readings.backlog;
    if (backlog.trend != Trend::STEADY && !IsRunaway(backlog))
    {
        return {Verdict::INCONCLUSIVE, UNSTEADY, std::max(2.0, ruling.shortfall)};
    }
    // A few very long stays may be unfinished, or lie in what the estimate leaves out.
    const double mean = estimate.mean.value_or(0);
    const double most = std::max(mean, estimate.wholeMean) * (1 + 4 * backlog.unfinished) +
                        estimate.halfWidth.value_or(0);
    if (IsStay(entry.name) && mean < claim.value && claim.value <= most)
    {
        return {Verdict::INCONCLUSIVE, LONG_STAYS, std::max(2.0, ruling.shortfall)};
    }
    return ruling;
}

Assessment
Scorecard::Assess(const Readings& readings, double precision, const ReplayResult& replay) const
{
    const bool runaway = !m_unstable && IsRunaway(readings.backlog);
    const bool unstable = m_unstable || runaway;
    Assessment assessment{GetTheory(), {}, unstable || m_undecidable || replay.mismatches > 0};
    Report& report = assessment.report;
    report.duration = readings.length;
    report.replay = replay;
    if (runaway)
    {
        report.notes.push_back(
            std::string(UNSTABLE_MARK) +
            "the backlog grows in proportion to the length of the run, and has reached " +
            std::to_string(readings.backlog.held) + " packets");
    }
    if (m_mendingGrowth > 1)
    {
        assessment.shortfalls.push_back(m_mendingGrowth);
    }
    for (size_t i = 0; i < m_entries.size(); ++i)
    {
        const Entry& entry = m_entries[i];
        Metric& metric = report.metrics[i];
        auto [estimate, identity] = readings.metrics.at(i);
        metric.simulated = entry.name == "load" && entry.value ? entry.value() : estimate.mean;
        if (identity)
        {
            const bool holds = std::abs(*identity - estimate.mean.value_or(0)) <= 1e-6 * *identity;
            metric.kind = Kind::EXACT;
            metric.theory = identity;
            metric.verdict = holds ? Verdict::AGREES : Verdict::DISAGREES;
        }
        if (!entry.estimate)
        {
            continue;
        }
        metric.grounds.slack = GetSlack(entry, estimate);
        const Ruling ruling = RuleOn(entry, estimate, readings, precision);
        metric.halfWidth = estimate.shown ? estimate.halfWidth : std::nullopt;
        metric.grounds.alpha = IsSecondary(entry) ? readings.secondaryAlpha : readings.alpha;
        metric.grounds.steps = metric.grounds.steps || estimate.whole;
        metric.grounds.sound = estimate.quality == Estimate::Quality::SOUND && !m_undecidable &&
                               (readings.backlog.trend == Trend::STEADY || unstable);
        metric.verdict = ruling.verdict;
        NS_LOG_LOGIC(metric.name << ": " << metric.verdict << "; measured "
                                 << metric.simulated.value_or(NAN) << " +- "
                                 << metric.halfWidth.value_or(NAN) << ", theory "
                                 << metric.theory.value_or(NAN) << " (" << metric.kind << ") "
                                 << ruling.note);
        if (!ruling.note.empty() && !unstable)
        {
            const bool known = ruling.verdict == Verdict::INCONCLUSIVE &&
                               estimate.quality != Estimate::Quality::SHORT &&
                               ruling.note != LONG_STAYS && ruling.shortfall > 0;
            metric.note += (metric.note.empty() ? "" : "; ") + ruling.note +
                           (known ? DescribeShortfall(ruling.shortfall, readings.length) : "");
        }
        if (ruling.shortfall > 1)
        {
            assessment.shortfalls.push_back(ruling.shortfall);
        }
        assessment.settled = assessment.settled || ruling.gross;
    }
    report.verdict = GetOverallVerdict(report, unstable);
    for (const auto& [name, claim] : m_ownClaims)
    {
        if (!Has(name) && claim.value)
        {
            report.notes.push_back("the reference for " + Quote(name) + UNCOMPARED);
            const bool passed =
                report.verdict == Verdict::AGREES || report.verdict == Verdict::REPORTED;
            report.verdict = passed ? Verdict::INCONCLUSIVE : report.verdict;
        }
    }
    if (report.verdict == Verdict::AGREES && readings.backlog.trend != Trend::STEADY)
    {
        report.verdict = Verdict::INCONCLUSIVE;
        report.notes.push_back(std::string(UNSTEADY) + ": the backlog still drifts");
        assessment.shortfalls.push_back(2);
    }
    const Entry* delay = Find("delay");
    if (report.verdict == Verdict::AGREES && delay != nullptr &&
        GetClaim(*delay).kind != Kind::EXACT)
    {
        report.notes.emplace_back(
            "the delay has no exact reference here, so the verdict does not vouch for its value");
    }
    NS_LOG_INFO("The verdict on " << report.model << " after a duration of " << report.duration
                                  << ": " << report.verdict << ", with " << replay.mismatches
                                  << " mismatches in " << replay.packets << " replayed packets");
    return assessment;
}

Verdict
Scorecard::GetOverallVerdict(const Report& report, bool unstable) const
{
    const auto any = [&](Verdict verdict) {
        for (size_t i = 0; i < m_entries.size(); ++i)
        {
            if (report.metrics[i].verdict == verdict &&
                (verdict != Verdict::AGREES || !m_entries[i].identity))
            {
                return true;
            }
        }
        return false;
    };
    if (report.replay.mismatches > 0 || any(Verdict::DISAGREES))
    {
        return Verdict::DISAGREES;
    }
    if (unstable)
    {
        return Verdict::UNSTABLE;
    }
    if (m_undecidable || any(Verdict::INCONCLUSIVE))
    {
        return Verdict::INCONCLUSIVE;
    }
    return any(Verdict::AGREES) ? Verdict::AGREES : Verdict::REPORTED;
}

} // namespace ns3::queueing::detail
