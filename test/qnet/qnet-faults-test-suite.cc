// SPDX-License-Identifier: GPL-2.0-only

// Each case plants one fault, which the companion must catch at its default settings.

#include "qnet-fixture.h"

#include "ns3/ordered-disciplines.h"
#include "ns3/pointer.h"
#include "ns3/uinteger.h"

namespace ns3::queueing::test
{

namespace
{

Suite g_networkFaults("queueing-qnet-faults");

QUEUEING_TEST(g_networkFaults, AWindowOneTooLarge)
{
    Qnet built = MakeLamNode();
    built.limits[2].max = 4;
    const Report report = NetworkTrial(built, MakeLamNode()).reference.RunToPrecision();
    EXPECT_EQ(report.verdict, Verdict::DISAGREES);
    EXPECT_CONTAINS(report.replay.firstMismatch, "has no room for it");
}

QUEUEING_TEST(g_networkFaults, APacketLostWithRoomToSpare)
{
    NetworkTrial trial(MakeLamNode());
    detail::ReferenceAccess::Freeze(trial.reference);
    trial.network->GetStations()[0]->SetAttribute("Buffer", UintegerValue(3));
    const Report report = trial.reference.RunToPrecision();
    EXPECT_EQ(report.verdict, Verdict::DISAGREES);
    EXPECT_CONTAINS(report.replay.firstMismatch, "was lost");
}

QUEUEING_TEST(g_networkFaults, ATriggerThatDoesNotFire)
{
    NetworkTrial trial(MakeLamComputer());
    detail::ReferenceAccess::Freeze(trial.reference);
    trial.network->SetReplacement(nullptr);
    const Report report = trial.reference.RunToPrecision();
    EXPECT_EQ(report.verdict, Verdict::DISAGREES);
    EXPECT_CONTAINS(report.replay.firstMismatch, "had to trigger");
}

QUEUEING_TEST(g_networkFaults, TheWrongOrderOfServiceWhichLeavesEveryMean)
{
    NetworkTrial trial(MakeCycle(4, {1, 1}));
    detail::ReferenceAccess::Freeze(trial.reference);
    trial.network->GetStations()[1]->SetAttribute("Discipline",
                                                  PointerValue(CreateObject<LcfsDiscipline>()));
    const Report report = trial.reference.RunToPrecision();
    EXPECT_EQ(report.verdict, Verdict::DISAGREES);
    EXPECT_CONTAINS(report.replay.firstMismatch, "station 's1'");
}

QUEUEING_TEST(g_networkFaults, ARoomOneTooLarge)
{
    const Report report = NetworkTrial(theory::MakeBlockingTandem(0.4, 1, 1, 3),
                                       theory::MakeBlockingTandem(0.4, 1, 1, 2))
                              .reference.RunToPrecision();
    EXPECT_EQ(report.verdict, Verdict::DISAGREES);
    EXPECT_CONTAINS(report.replay.firstMismatch, "overfilled");
}

QUEUEING_LONG_TEST(g_networkFaults, AServerThreePercentSlow)
{
    const Report report = NetworkTrial(MakeCycle(4, {1, 1.03, 1}), MakeCycle(4, {1, 1, 1}))
                              .reference.RunToPrecision();
    EXPECT_EQ(report.verdict, Verdict::DISAGREES);
}

QUEUEING_LONG_TEST(g_networkFaults, ABiasedChoiceOfRoute)
{
    Qnet claimed = MakeCycle(4, {1, 2, 2});
    claimed.chains[0].steps[0].next = {{1, 0.5}, {2, 0.5}};
    claimed.chains[0].steps[1].next = {};
    Qnet built = claimed;
    built.chains[0].steps[0].next = {{1, 0.515}, {2, 0.485}};
    EXPECT_EQ(NetworkTrial(built, claimed).reference.RunToPrecision().verdict, Verdict::DISAGREES);
}

} // namespace

} // namespace ns3::queueing::test
