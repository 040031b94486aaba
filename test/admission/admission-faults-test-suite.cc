// SPDX-License-Identifier: GPL-2.0-only

#include "admission-fixture.h"

#include "ns3/channel.h"
#include "ns3/double.h"
#include "ns3/error-model.h"
#include "ns3/exponential-frame-variable.h"
#include "ns3/object-factory.h"
#include "ns3/pointer.h"
#include "ns3/shared-buffer-queue.h"

namespace ns3::queueing::test
{

namespace
{

Suite g_admissionFaults("queueing-admission-faults");

/// What gave the fault away: the first mismatch, or the metrics that disagree.
std::string
RunAndAccuse(ReferenceHelper& reference)
{
    const Report report = reference.RunToPrecision();
    std::string evidence = report.replay.firstMismatch;
    for (const Metric& metric : report.metrics)
    {
        evidence += metric.verdict == Verdict::DISAGREES ? " " + metric.name : "";
    }
    return report.verdict == Verdict::DISAGREES ? evidence : "";
}

QUEUEING_TEST(g_admissionFaults, APoolOneTooLarge)
{
    const BufferScene scene;
    SharedBufferReferenceHelper reference(scene.outputs, scene.sources);
    detail::ReferenceAccess::Freeze(reference);
    scene.pool->SetCapacity(0, 6);
    EXPECT_CONTAINS(RunAndAccuse(reference), "there was no room");
}

QUEUEING_TEST(g_admissionFaults, ALimitOneTooSmall)
{
    const BufferScene scene;
    SharedBufferReferenceHelper reference(scene.outputs, scene.sources);
    detail::ReferenceAccess::Freeze(reference);
    scene.pool->SetCapacity(2, 2);
    EXPECT_CONTAINS(RunAndAccuse(reference), "there was room");
}

QUEUEING_TEST(g_admissionFaults, ABufferFreedWhenSendingBegins)
{
    const BufferScene scene;
    SharedBufferReferenceHelper reference(scene.outputs, scene.sources);
    detail::ReferenceAccess::Freeze(reference);
    const auto device = DynamicCast<PointToPointNetDevice>(scene.outputs.Get(0));
    device->TraceConnectWithoutContext(
        "PhyTxBegin",
        MakeCallback(&SharedBufferQueue::NotifySent,
                     DynamicCast<SharedBufferQueue>(device->GetQueue())));
    EXPECT_CONTAINS(RunAndAccuse(reference), "there was no room");
}

QUEUEING_TEST(g_admissionFaults, AnOutputThreePercentFast)
{
    const BufferScene scene;
    SharedBufferReferenceHelper reference(scene.outputs, scene.sources);
    detail::ReferenceAccess::Freeze(reference);
    scene.outputs.Get(1)->SetAttribute("DataRate", StringValue("8.24Mbps"));
    EXPECT_CONTAINS(RunAndAccuse(reference), "was due at");
}

QUEUEING_LONG_TEST(g_admissionFaults, ASourceThreePercentFast)
{
    const BufferScene scene;
    SharedBufferReferenceHelper reference(scene.outputs, scene.sources);
    detail::ReferenceAccess::Freeze(reference);
    GetFirstSource(scene.sources)->GetProcess()->SetAttribute("Rate", DoubleValue(927));
    EXPECT_CONTAINS(RunAndAccuse(reference), "loss[0]");
}

QUEUEING_TEST(g_admissionFaults, ACircuitTooMany)
{
    const CallScene scene;
    LossReferenceHelper reference(scene.network, scene.sources);
    detail::ReferenceAccess::Freeze(reference);
    scene.network->GetPool()->SetCapacity(1, 5);
    EXPECT_CONTAINS(RunAndAccuse(reference), "there was no room");
}

QUEUEING_TEST(g_admissionFaults, ACircuitNeverReleased)
{
    const CallScene scene;
    LossReferenceHelper reference(scene.network, scene.sources);
    detail::ReferenceAccess::Freeze(reference);
    scene.network->GetPool()->Acquire(2);
    EXPECT_CONTAINS(RunAndAccuse(reference), "are held");
}

QUEUEING_TEST(g_admissionFaults, AReservationThatNobodyDeclared)
{
    const CallScene scene;
    LossReferenceHelper reference(scene.network, scene.sources);
    detail::ReferenceAccess::Freeze(reference);
    scene.network->GetPool()->SetRule(
        CreateObjectWithAttributes<TrunkReservationRule>("Reserve", StringValue("1,0,0")));
    EXPECT_CONTAINS(RunAndAccuse(reference), "there was room");
}

QUEUEING_LONG_TEST(g_admissionFaults, CallsThreePercentLong)
{
    const CallScene scene;
    LossReferenceHelper reference(scene.network, scene.sources);
    detail::ReferenceAccess::Freeze(reference);
    scene.network->GetHolding(0)->SetAttribute("Mean", DoubleValue(1.03));
    EXPECT_CONTAINS(RunAndAccuse(reference), "holding[0]");
}

QUEUEING_TEST(g_admissionFaults, ARouterThatSometimesMissesTheShortest)
{
    const ParallelScene scene;
    JsqReferenceHelper reference(scene.dispatcher, scene.sources);
    detail::ReferenceAccess::Freeze(reference);
    scene.dispatcher->SetAttribute("Router",
                                   StringValue("ns3::queueing::SampledQueueRouter[Choices=6]"));
    JsqHelper::AssignStreams(scene.dispatcher,
                             TrafficSourceHelper::AssignStreams(scene.sources, 0));
    EXPECT_CONTAINS(RunAndAccuse(reference), "another had length");
}

QUEUEING_LONG_TEST(g_admissionFaults, TiesAlwaysToTheFirstQueue)
{
    const ParallelScene scene;
    JsqReferenceHelper reference(scene.dispatcher, scene.sources);
    detail::ReferenceAccess::Freeze(reference);
    scene.dispatcher->SetAttribute("Router", PointerValue(CreateObject<FirstShortestRouter>()));
    EXPECT_CONTAINS(RunAndAccuse(reference), "share[0]");
}

/// Forgets to move on once in a hundred packets.
class StutteringRouter : public CyclicQueueRouter
{
  protected:
    uint32_t Choose() override
    {
        return m_last = ++m_calls % 100 == 0 ? m_last : CyclicQueueRouter::Choose();
    }

  private:
    uint32_t m_calls = 0;
    uint32_t m_last = 0;
};

QUEUEING_TEST(g_admissionFaults, APointerNotMoved)
{
    const ParallelScene scene(CreateObject<StutteringRouter>(), 3);
    JsqReferenceHelper reference(scene.dispatcher, scene.sources);
    detail::ReferenceAccess::Freeze(reference);
    EXPECT_CONTAINS(RunAndAccuse(reference), "out of turn");
}

QUEUEING_LONG_TEST(g_admissionFaults, OneServerThreePercentSlow)
{
    const ParallelScene scene;
    JsqReferenceHelper reference(scene.dispatcher, scene.sources);
    detail::ReferenceAccess::Freeze(reference);
    scene.stations[1]->GetServiceTime(0)->SetAttribute("Mean", DoubleValue(1.03));
    EXPECT_CONTAINS(RunAndAccuse(reference), "share[0]");
}

QUEUEING_TEST(g_admissionFaults, APacketLostBeforeTheRouter)
{
    const ParallelScene scene;
    JsqReferenceHelper reference(scene.dispatcher, scene.sources);
    detail::ReferenceAccess::Freeze(reference);
    int count = 0;
    GetFirstSource(scene.sources)->SetSink([&](const Ptr<Packet>& packet) {
        if (++count != 500)
        {
            scene.dispatcher->Send(packet);
        }
    });
    EXPECT_CONTAINS(RunAndAccuse(reference), "but only");
}

QUEUEING_TEST(g_admissionFaults, LengthsThatAreNotKept)
{
    const CircuitScene scene;
    KleinrockReferenceHelper reference(scene.network, scene.sources);
    detail::ReferenceAccess::Freeze(reference);
    scene.network->SetAttribute("Redraw", PointerValue(CreateObject<ExponentialFrameVariable>()));
    EXPECT_CONTAINS(RunAndAccuse(reference), "had another length");
}

QUEUEING_TEST(g_admissionFaults, AWireOneMicrosecondLong)
{
    const CircuitScene scene;
    KleinrockReferenceHelper reference(scene.network, scene.sources);
    detail::ReferenceAccess::Freeze(reference);
    scene.network->GetPath(0).Get(1)->GetChannel()->SetAttribute("Delay", StringValue("3001us"));
    EXPECT_CONTAINS(RunAndAccuse(reference), "when it was not due");
}

QUEUEING_TEST(g_admissionFaults, APacketLostOnAWire)
{
    const CircuitScene scene;
    KleinrockReferenceHelper reference(scene.network, scene.sources);
    detail::ReferenceAccess::Freeze(reference);
    const auto errors = CreateObject<ReceiveListErrorModel>();
    errors->SetList({300});
    scene.nodes.Get(2)->GetDevice(0)->SetAttribute("ReceiveErrorModel", PointerValue(errors));
    EXPECT_CONTAINS(RunAndAccuse(reference), "was lost");
}

QUEUEING_TEST(g_admissionFaults, APacketDoubled)
{
    const CircuitScene scene;
    KleinrockReferenceHelper reference(scene.network, scene.sources);
    detail::ReferenceAccess::Freeze(reference);
    int count = 0;
    GetFirstSource(scene.sources)->SetSink([&](const Ptr<Packet>& packet) {
        for (int copies = ++count == 200 ? 2 : 1; copies > 0; --copies)
        {
            scene.network->Send(packet->Copy(), 0);
        }
    });
    EXPECT_CONTAINS(RunAndAccuse(reference), "twice");
}

} // namespace

} // namespace ns3::queueing::test
