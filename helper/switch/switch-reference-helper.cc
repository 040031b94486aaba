// SPDX-License-Identifier: GPL-2.0-only

#include "switch-reference-helper.h"

#include "switch-probe.h"

#include "ns3/queueing-input.h"

#include <cmath>

namespace ns3::queueing
{

struct SwitchReferenceHelper::Parts
{
    Ptr<SwitchChannel> channel;
    detail::SourceSurvey survey;
    std::shared_ptr<detail::SwitchJudge> judge;
    Ptr<detail::SwitchProbe> probe;
    double largeBacklog;     ///< Infinite where theory says whether there is a steady state.
    double arrivalsThen = 0; ///< At an earlier look, as is `heldThen`.
    double heldThen = 0;
};

SwitchReferenceHelper::SwitchReferenceHelper(const NetDeviceContainer& devices,
                                             const ApplicationContainer& sources)
{
    const auto channel =
        DynamicCast<SwitchChannel>(devices.GetN() > 0 ? devices.Get(0)->GetChannel() : nullptr);
    detail::Require(static_cast<bool>(channel),
                    "devices",
                    "not the ports of a switch",
                    "what SwitchHelper::Install returned");
    detail::SourceSurvey survey(channel, sources);
    const detail::SwitchModel model(*channel, survey);
    const detail::SwitchArrivals arrivals(*channel, survey);
    const detail::SwitchPrediction prediction(model, arrivals);

    const auto judge = std::make_shared<detail::SwitchJudge>(model, arrivals, prediction);
    const auto probe = Create<detail::SwitchProbe>(channel, judge);
    probe->Connect();
    survey.CheckAssumptions(judge->GetScorecard());
    SetJudge(judge, channel->GetSlotTime());
    const bool known = prediction.stable || !prediction.instability.empty();
    m_parts = std::make_unique<Parts>(Parts{channel,
                                            std::move(survey),
                                            judge,
                                            probe,
                                            known ? HUGE_VAL : arrivals.GetLargeBacklog(model)});
}

SwitchReferenceHelper::~SwitchReferenceHelper() = default;

void
SwitchReferenceHelper::Audit()
{
    detail::Scorecard& card = m_parts->judge->GetScorecard();
    m_parts->survey.CheckAssumptions(card);
    if (m_parts->judge->GetArrivals() != m_parts->survey.GetSent())
    {
        card.BreakAssumption("the switch carries packets that do not come from the given sources");
    }
    CheckConservation(m_parts->channel->GetHeld());
    m_parts->probe->CheckOverdue();
    WatchBacklog();
}

void
SwitchReferenceHelper::WatchBacklog()
{
    Parts& parts = *m_parts;
    const double arrivals = parts.judge->GetArrivals();
    const double held = parts.judge->GetHeld();
    if (arrivals < 2 * parts.arrivalsThen)
    {
        return;
    }
    // The queues of a stable switch fill ever more slowly, and those of an overloaded one steadily.
    if (held > parts.largeBacklog && parts.heldThen > 0 &&
        held / arrivals > 0.8 * parts.heldThen / parts.arrivalsThen)
    {
        parts.judge->GetScorecard().SetUnstable(
            "the backlog grows in proportion to the length of the run");
    }
    parts.arrivalsThen = arrivals;
    parts.heldThen = held;
}

} // namespace ns3::queueing
