// SPDX-License-Identifier: GPL-2.0-only

#include "queueing-reference-helper.h"

#include "queueing-probe.h"

#include "ns3/queueing-input.h"
#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::queueing
{

namespace
{

/// A shorter run can look steady and precise only because it has not met a long queue yet.
constexpr double MIN_PACKETS = 100'000;
/// Stops a system that is busy without taking packets in, such as a collapsed channel.
constexpr double MAX_EVENTS_A_PACKET = 10;
constexpr double MAX_SLOTS = 1e12;
constexpr double MAX_STEPS = 4e18;
/// The most that a run grows between two looks, as early estimates of its need are rough.
constexpr double MAX_GROWTH = 4;

void
Raise(std::shared_ptr<bool> flag)
{
    *flag = true;
}

void
EndRound(bool* ended)
{
    *ended = true;
    Simulator::Stop();
}

/// \return false if somebody else stopped the simulator first
bool
RunRound(const Time& length)
{
    bool ended = false;
    const EventId end = Simulator::Schedule(length, &EndRound, &ended);
    try
    {
        Simulator::Run();
    }
    catch (...)
    {
        Simulator::Remove(end);
        throw;
    }
    Simulator::Remove(end);
    return ended;
}

Report
NoteStop(Report report)
{
    report.notes.push_back("the run was ended by a Simulator::Stop() at " +
                           detail::FormatNumber(Simulator::Now().GetSeconds()) + " s");
    return report;
}

} // namespace

ReferenceHelper::ReferenceHelper()
{
    detail::Require(Simulator::Now().IsZero(),
                    "the time at which a reference helper is made",
                    Simulator::Now().As(Time::S),
                    "0, before the simulation runs");
    Simulator::ScheduleDestroy(&Raise, m_destroyed);
}

void
ReferenceHelper::CheckAlive() const
{
    detail::Require(!*m_destroyed,
                    "the simulation",
                    "destroyed",
                    "run and compared before Simulator::Destroy()");
}

ReferenceHelper::~ReferenceHelper()
{
    try
    {
        if (m_probe)
        {
            m_probe->GetJudge().CloseTrace();
        }
    }
    catch (const std::exception& error)
    {
        std::cerr << error.what() << '\n';
    }
}

void
ReferenceHelper::Watch(ProbeMaker make)
{
    m_make = std::move(make);
    m_probe = m_make();
    m_probe->Remember();
    // The nodes are initialized before this event, and their applications start after it.
    m_start = std::make_unique<detail::Alarm>([this] {
        GetProbe().Start();
        m_started = true;
    });
    m_start->Set(Simulator::NO_CONTEXT, Time(0));
}

detail::Probe&
ReferenceHelper::GetProbe() const
{
    if (!m_started && !*m_destroyed && m_probe->GetJudge().GetArrivals() == 0 &&
        m_probe->FindChange())
    {
        auto probe = m_make();
        probe->Remember();
        probe->GetJudge().TakeTrace(m_probe->GetJudge());
        m_probe = std::move(probe);
    }
    return *m_probe;
}

void
ReferenceHelper::SetPrecision(double precision)
{
    detail::Require(precision > 0 && precision < 1, "precision", precision, "between 0 and 1");
    m_precision = precision;
}

void
ReferenceHelper::SetMaxPackets(uint64_t packets)
{
    detail::Require(packets > 0, "the cap on packets", packets, "at least 1");
    m_maxPackets = packets;
}

void
ReferenceHelper::SetProgressCallback(ProgressCallback callback)
{
    m_progress = std::move(callback);
}

void
ReferenceHelper::EnableTrace(const std::string& path)
{
    m_probe->GetJudge().OpenTrace(path);
}

void
ReferenceHelper::CloseTrace()
{
    m_probe->GetJudge().CloseTrace();
}

Time
ReferenceHelper::GetSlotTime() const
{
    return GetProbe().GetSlotTime();
}

Report
ReferenceHelper::GetTheory() const
{
    return GetProbe().GetJudge().GetScorecard().GetTheory();
}

Report
ReferenceHelper::Compare()
{
    return Assess(true).report;
}

detail::Assessment
ReferenceHelper::Assess(bool thorough)
{
    CheckAlive();
    const Time now = Simulator::Now();
    detail::Require(!now.IsZero() || m_probe->GetJudge().GetArrivals() == 0,
                    "the time of Compare()",
                    "0",
                    "after Simulator::Run()");
    detail::Require(Time::GetResolution() == m_resolution,
                    "the resolution of Time",
                    "changed",
                    "set before a reference helper is made");
    return GetProbe().Assess(m_precision, thorough);
}

double
ReferenceHelper::GetPacketsRun() const
{
    // The event that starts the probe is not the scenario's.
    const uint64_t work = Simulator::GetEventCount() - 1 + m_probe->GetExtraWork();
    return std::max<double>(
        {1, static_cast<double>(m_probe->GetJudge().GetArrivals()), work / MAX_EVENTS_A_PACKET});
}

double
ReferenceHelper::GetRoom() const
{
    const Time& slot = m_probe->GetSlotTime();
    const double maxSteps =
        slot.IsZero() ? MAX_STEPS : std::min(MAX_STEPS, MAX_SLOTS * slot.GetTimeStep());
    return std::min(m_maxPackets / GetPacketsRun(), maxSteps / Simulator::Now().GetTimeStep());
}

double
ReferenceHelper::GetGrowth(const detail::Assessment& assessment) const
{
    const double packets = GetPacketsRun();
    const double room = GetRoom();
    if (room < 1.02 || assessment.ended || assessment.report.replay.mismatches > 0)
    {
        return 1;
    }
    if (packets < MIN_PACKETS)
    {
        return std::min(room, std::max(1.2, 1.1 * MIN_PACKETS / packets));
    }
    double growth = 1;
    for (double shortfall : assessment.shortfalls)
    {
        // What is far beyond the cap is not chased. The margin keeps the number of looks small.
        if (!assessment.settled && shortfall < 3 * room)
        {
            growth = std::max({growth, 1.5, 1.25 * shortfall});
        }
    }
    return std::min(growth, room);
}

Report
ReferenceHelper::RunToPrecision()
{
    CheckAlive();
    // Models in continuous time have no natural first length, and short rounds cost nothing.
    const Time slot = GetSlotTime();
    Time round = slot.IsZero() ? TimeStep(1000) : slot * 16;
    for (bool confirming = false;;)
    {
        if (!RunRound(round))
        {
            return NoteStop(Compare());
        }
        const detail::Assessment assessment = Assess(false);
        double growth = GetGrowth(assessment);
        if (growth <= 1 && assessment.report.verdict == Verdict::DISAGREES && !assessment.settled &&
            !assessment.ended && !confirming)
        {
            // A narrow miss is looked at once more: a real error grows clearer, and chance fades.
            confirming = true;
            growth = std::min(GetRoom(), MAX_GROWTH);
        }
        if (m_progress)
        {
            m_progress(1 / growth);
        }
        if (growth <= 1)
        {
            return Compare();
        }
        round = TimeStep(1 + static_cast<int64_t>((std::min(growth, MAX_GROWTH) - 1) *
                                                  Simulator::Now().GetTimeStep()));
    }
}

Report
ReferenceHelper::RunFor(const Time& length)
{
    detail::Require(length.IsStrictlyPositive(),
                    "the length of a run",
                    length.As(Time::S),
                    "above 0");
    CheckAlive();
    constexpr int64_t PARTS = 100;
    const Time end = Simulator::Now() + length;
    for (int64_t left = PARTS; left > 0; --left)
    {
        if (!RunRound(TimeStep((end - Simulator::Now()).GetTimeStep() / left)))
        {
            return NoteStop(Compare());
        }
        if (m_progress)
        {
            m_progress(1 - (left - 1.0) / PARTS);
        }
    }
    return Compare();
}

detail::Judge&
detail::ReferenceAccess::GetJudge(ReferenceHelper& reference)
{
    return reference.GetProbe().GetJudge();
}

void
detail::ReferenceAccess::Freeze(ReferenceHelper& reference)
{
    reference.GetProbe().IgnoreChanges();
}

double
detail::ReferenceAccess::GetPrecision(const ReferenceHelper& reference)
{
    return reference.m_precision;
}

} // namespace ns3::queueing
