// SPDX-License-Identifier: GPL-2.0-only

#include "aloha-reference-helper.h"

#include "aloha-helper.h"
#include "aloha-probe.h"

#include "ns3/aloha-source.h"
#include "ns3/queueing-domain.h"
#include "ns3/queueing-input.h"
#include "ns3/queueing-source-survey.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"

namespace ns3::queueing
{

struct AlohaReferenceHelper::Parts
{
    Ptr<AlohaChannel> channel;
    std::vector<Ptr<Application>> sources;
    detail::AlohaPrediction prediction;
    std::shared_ptr<detail::AlohaJudge> judge;
    Ptr<detail::AlohaProbe> probe;
};

namespace
{

Ptr<AlohaChannel>
GetAlohaChannel(const NetDeviceContainer& devices)
{
    auto channel =
        DynamicCast<AlohaChannel>(devices.GetN() > 0 ? devices.Get(0)->GetChannel() : nullptr);
    detail::Require(static_cast<bool>(channel),
                    "devices",
                    "not an ALOHA network",
                    "what AlohaHelper::Install returned");
    return channel;
}

/// One of a series of runs. It leaves the simulator and the run number as it found them.
class AlohaReplication
{
  public:
    explicit AlohaReplication(uint32_t index)
        : m_run(RngSeedManager::GetRun())
    {
        RngSeedManager::SetRun(m_run + index);
    }

    ~AlohaReplication()
    {
        Simulator::Destroy();
        RngSeedManager::SetRun(m_run);
    }

  private:
    uint64_t m_run;
};

} // namespace

AlohaReferenceHelper::AlohaReferenceHelper(const NetDeviceContainer& devices,
                                           const ApplicationContainer& sources)
{
    const auto channel = GetAlohaChannel(devices);
    channel->Check();
    detail::AlohaModel model = detail::AlohaModel::Read(channel, sources);
    detail::AlohaPrediction prediction(model);
    const auto judge = std::make_shared<detail::AlohaJudge>(std::move(model), prediction);
    const auto probe = Create<detail::AlohaProbe>(channel, judge);
    probe->Connect();
    SetJudge(judge, channel->GetSlotTime());
    m_parts = std::make_unique<Parts>(
        Parts{channel, {sources.Begin(), sources.End()}, std::move(prediction), judge, probe});
}

AlohaReferenceHelper::~AlohaReferenceHelper() = default;

std::optional<theory::AlohaSystem>
AlohaReferenceHelper::GetSystem() const
{
    return m_parts->prediction.system;
}

uint64_t
AlohaReferenceHelper::GetWork() const
{
    return Simulator::GetEventCount() + m_parts->probe->GetAttempts();
}

void
AlohaReferenceHelper::Audit()
{
    detail::AlohaJudge& judge = *m_parts->judge;
    detail::CheckSourcesRan(m_parts->sources, judge.GetScorecard());
    uint64_t sent = 0;
    for (const auto& application : m_parts->sources)
    {
        const auto source = DynamicCast<AlohaSource>(application);
        sent += source ? source->GetSent() : 0;
    }
    if (judge.GetArrivals() != sent)
    {
        judge.GetScorecard().BreakAssumption(
            "the users carry packets that do not come from the given AlohaSources");
    }
    uint64_t held = 0;
    for (uint32_t port = 1; port < m_parts->channel->GetNDevices(); ++port)
    {
        held += DynamicCast<FrameNetDevice>(m_parts->channel->GetDevice(port))
                    ->GetQueue()
                    ->GetNPackets();
    }
    CheckConservation(held);
    m_parts->probe->CheckOverdue();
    if (const auto slot = judge.GetCollapse())
    {
        judge.GetScorecard().AddNote("this run collapsed at slot " + detail::FormatNumber(*slot));
    }
}

Report
AlohaReferenceHelper::CompareCollapse(const Installer& install,
                                      uint32_t replications,
                                      double precision)
{
    constexpr double MAX_SLOTS = 1e10;
    // The time is nearly exponential, so a right channel never lasts this many times its mean.
    constexpr double PATIENCE = 30;
    constexpr int64_t ROUND = 500;
    detail::Require(replications >= 30, "the number of replications", replications, "at least 30");

    std::vector<double> times;
    detail::Claim claim;
    ReplayResult replay;
    uint64_t packets = 0;
    double slots = 0;
    for (uint32_t index = 0; index < replications; ++index)
    {
        const AlohaReplication replication(index);
        const auto reference = install();
        reference->SetPrecision(precision);
        const Parts& parts = *reference->m_parts;
        detail::Require(parts.prediction.collapseLevel.has_value(),
                        "the channel",
                        "not bistable by its chain",
                        "bistable to have a time to collapse");
        claim = parts.prediction.collapseTime;
        const double mean = claim.value.value_or(HUGE_VAL);
        detail::Require(mean * replications <= MAX_SLOTS,
                        "the mean time to collapse",
                        theory::detail::Brief(mean, 3) + " slots",
                        "at most 1e10 slots over all replications");
        int64_t length = 0;
        for (; !parts.judge->GetCollapse() && length < PATIENCE * mean; length += ROUND)
        {
            Simulator::Stop(reference->GetSlotTime() * ROUND);
            Simulator::Run();
            parts.judge->CatchUp(length + ROUND);
        }
        const Report report = reference->Compare();
        detail::Require(report.brokenAssumptions.empty(),
                        "the scenario",
                        "outside the theory (" + detail::Join(report.brokenAssumptions, "; ") + ")",
                        "within it");
        times.push_back(parts.judge->GetCollapse().value_or(length));
        slots += length;
        packets += report.packets;
        replay.packets += report.replay.packets;
        replay.firstMismatch =
            replay.mismatches > 0 ? replay.firstMismatch : report.replay.firstMismatch;
        replay.mismatches += report.replay.mismatches;
    }
    detail::Scorecard card("aloha");
    card.AddEstimated("collapseTime", "slots", claim, [&](double alpha) {
        return detail::EstimateFromReplications(times, alpha);
    });
    card.AddNote("the mean of " + std::to_string(replications) +
                 " runs, each from an empty channel");
    Report report = card.Assess(slots, precision, replay).report;
    report.packets = packets;
    return report;
}

} // namespace ns3::queueing
