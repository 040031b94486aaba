// SPDX-License-Identifier: GPL-2.0-only

// What a companion does with the things that ns-3 scripts commonly do around it.

#include "../admission/admission-fixture.h"
#include "../station/station-fixture.h"
#include "../tdm/tdm-fixture.h"

#include "ns3/config.h"
#include "ns3/ordered-disciplines.h"
#include "ns3/queueing-replication-helper.h"

namespace ns3::queueing::test
{

namespace
{

Suite g_companions("queueing-companions");

QUEUEING_TEST(g_companions, AUsersStopEndsTheRun)
{
    const TdmScene scene(TdmHelper(), {"bernoulli:0.2"});
    TdmReferenceHelper reference(scene.devices, scene.sources);
    Simulator::Stop(MilliSeconds(105));
    EXPECT_CONTAINS(ToText(reference.RunFor(Seconds(1))), "Simulator::Stop() at 0.105 s");
    Simulator::Stop(Seconds(1));
    EXPECT_NEAR(reference.RunToPrecision().duration, 1105, 0);
    // No stop of the companion's is left behind.
    Simulator::Stop(Seconds(10));
    Simulator::Run();
    EXPECT_EQ(Simulator::Now(), MilliSeconds(11'105));
}

QUEUEING_TEST(g_companions, ADestroyedSimulationIsRefused)
{
    const TdmScene scene(TdmHelper(), {"bernoulli:0.2"});
    TdmReferenceHelper reference(scene.devices, scene.sources);
    Simulator::Destroy();
    EXPECT_REFUSED(reference.Compare(), "before Simulator::Destroy()");
    EXPECT_REFUSED(reference.RunFor(Seconds(1)), "before Simulator::Destroy()");
    EXPECT_NEAR(*reference.GetTheory()["delay"].theory, 1, 1e-12);
}

QUEUEING_LONG_TEST(g_companions, ALateStartIsOutrun)
{
    TdmScene scene(TdmHelper(), {"bernoulli:0.05", "bernoulli:0.25"});
    scene.sources.Get(1)->SetStartTime(Seconds(2000));
    const Report report = scene.Validate();
    EXPECT_TRUE(report.brokenAssumptions.empty());
    EXPECT_TRUE(report.duration >= 8e6);
    EXPECT_TRUE(report.verdict != Verdict::DISAGREES);
}

QUEUEING_TEST(g_companions, SharedRandomStreamsAreNamed)
{
    const TdmScene slotted(TdmHelper(), {"bernoulli:0.2", "bernoulli:0.2"});
    SlottedSourceHelper::AssignStreams(ApplicationContainer(slotted.sources.Get(1)), 0);
    EXPECT_CONTAINS(ToText(slotted.RunSlots(10)), "the same random stream");
    Simulator::Destroy();

    const ParallelScene parallel;
    JsqHelper::AssignStreams(parallel.dispatcher, 1);
    EXPECT_CONTAINS(ToText(JsqReferenceHelper(parallel.dispatcher, parallel.sources).GetTheory()),
                    "or as the system");
    Simulator::Destroy();

    const StationScene scene(MakeStation("Fcfs", "exp:0.5"), "exp:1");
    DynamicCast<RenewalProcess>(scene.GetProcess())->GetInterarrival()->SetStream(7);
    scene.station->GetServiceTime(0)->SetStream(7);
    EXPECT_CONTAINS(ToText(StationReferenceHelper(scene.station, scene.sources).GetTheory()),
                    "shares random stream 7");
}

QUEUEING_TEST(g_companions, ACoarseClockIsNamed)
{
    const std::string words = "under 100 time steps";
    ContinuousSourceHelper fast;
    fast.SetProcess("ns3::queueing::PoissonProcess", "Rate", DoubleValue(3e8));
    EXPECT_CONTAINS(
        ToText(StationScene(MakeStation("Fcfs", "det:2e-9"), fast).Watch()->GetTheory()),
        words);

    Simulator::Destroy();
    const ParallelScene parallel(nullptr, 2, 0.6, "exp:2e-9");
    EXPECT_CONTAINS(ToText(JsqReferenceHelper(parallel.dispatcher, parallel.sources).GetTheory()),
                    words);
    const CallScene calls("exp:2e-8");
    EXPECT_CONTAINS(ToText(LossReferenceHelper(calls.network, calls.sources).GetTheory()), words);
}

QUEUEING_TEST(g_companions, ReplicationsDrawAfreshFromADefaultVariable)
{
    Config::SetDefault("ns3::queueing::ServiceStation::ServiceTime",
                       StringValue("ns3::UniformRandomVariable"));
    ReplicationHelper replications;
    replications.Add([] {
        Report report;
        report.duration = 1;
        Metric& draw = report.metrics.emplace_back();
        draw.name = "draw";
        draw.simulated = CreateObject<ServiceStation>()->GetServiceTime(0)->GetValue();
        return report;
    });
    EXPECT_TRUE(replications.Run()[0]["draw"].halfWidth.value_or(0) > 0);
}

/// Says that it is FCFS by its base class, and is not.
class MisnamedDiscipline : public FcfsDiscipline
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("MisnamedDiscipline")
                                .SetParent<FcfsDiscipline>()
                                .AddConstructor<MisnamedDiscipline>();
        return tid;
    }

  private:
    double GetQuantum() const override
    {
        return 1e8;
    }
};

QUEUEING_TEST(g_companions, ASubclassIsHeldToItsParentsTheory)
{
    StationHelper helper = MakeStation("Fcfs", "exp:0.7");
    helper.SetDiscipline(MisnamedDiscipline::GetTypeId().GetName());
    const Report report = StationScene(helper, "exp:1").Watch()->RunFor(Seconds(100));
    EXPECT_EQ(report["delay"].kind, Kind::EXACT);
    EXPECT_TRUE(report.replay.mismatches > 0);
}

} // namespace

} // namespace ns3::queueing::test
