// SPDX-License-Identifier: GPL-2.0-only

// What the devices make of the edge values that a user's policy can give them.

#include "../station/station-fixture.h"
#include "../switch/switch-fixture.h"
#include "../tdm/tdm-fixture.h"

#include "ns3/boolean.h"
#include "ns3/message-source-helper.h"
#include "ns3/ordered-disciplines.h"
#include "ns3/ps-helper.h"
#include "ns3/slotted-link-helper.h"
#include "ns3/switch-matchers.h"
#include "ns3/tdm-polling.h"

#include <cfloat>

namespace ns3::queueing::test
{

namespace
{

Suite g_policies("queueing-policies");

void
RunPolicy()
{
    Simulator::Stop(MilliSeconds(1200));
    Simulator::Run();
}

class FixedQuotas : public PollingDiscipline
{
  public:
    explicit FixedQuotas(std::vector<uint64_t> quotas)
        : m_quotas(std::move(quotas))
    {
    }

  private:
    uint64_t GetQuota(uint32_t terminal) const override
    {
        return m_quotas[terminal];
    }

    std::vector<uint64_t> m_quotas;
};

/// The frames that each of three busy terminals sends in the slots 1 to 1199.
std::vector<uint32_t>
CountSent(const Ptr<TdmDiscipline>& discipline, bool hostSends = false)
{
    TdmHelper tdm;
    tdm.SetChannelAttribute("Discipline", PointerValue(discipline));
    tdm.SetChannelAttribute("FullDuplex", BooleanValue(!hostSends));
    const TdmScene scene(tdm, Times(3, "det:1"));
    if (hostSends)
    {
        scene.devices.Get(0)->Send(Create<Packet>(100), scene.devices.Get(1)->GetAddress(), 1);
    }
    RunPolicy();
    std::vector<uint32_t> sent;
    for (uint32_t port = 1; port <= 3; ++port)
    {
        const auto queue = DynamicCast<FrameNetDevice>(scene.devices.Get(port))->GetQueue();
        sent.push_back(queue->GetTotalReceivedPackets() - queue->GetNPackets());
    }
    Simulator::Destroy();
    return sent;
}

std::vector<uint32_t>
PollWith(const std::vector<uint64_t>& quotas, uint32_t switchover)
{
    const auto polling = CreateObject<FixedQuotas>(quotas);
    polling->SetAttribute("Switchover", UintegerValue(switchover));
    return CountSent(polling);
}

QUEUEING_TEST(g_policies, AQuotaOfZeroPassesTheTerminalOver)
{
    // A round takes 3 slots of data, and 3 switchovers.
    for (const uint32_t switchover : {0, 1})
    {
        const auto sent = PollWith({1, 0, 2}, switchover);
        const double rounds = 1200.0 / (3 + 3 * switchover);
        EXPECT_NEAR(sent[0], rounds, 1);
        EXPECT_EQ(sent[1], 0U);
        EXPECT_NEAR(sent[2], 2 * rounds, 2);
        EXPECT_TRUE(PollWith({0, 0, 0}, switchover) == std::vector<uint32_t>(3, 0));
    }
}

/// Gives terminal 0 every slot that it is asked about.
class FixedNextSlot : public TdmDiscipline
{
  public:
    explicit FixedNextSlot(int64_t next)
        : m_next(next)
    {
    }

  private:
    std::optional<uint32_t> Grant(int64_t /* slot */) override
    {
        return 0;
    }

    int64_t GetNextSlot(int64_t /* slot */) override
    {
        return m_next;
    }

    int64_t m_next;
};

QUEUEING_TEST(g_policies, TheNextSlotMayBeNeverOrPast)
{
    // The host takes slot 1, which the channel adds to the answer.
    EXPECT_EQ(CountSent(CreateObject<FixedNextSlot>(INT64_MAX), true)[0], 0U);
    EXPECT_EQ(CountSent(CreateObject<FixedNextSlot>(INT64_MIN), true)[0], 1198U);
}

class FixedWeight : public MaxWeightSwitchScheduler
{
  public:
    explicit FixedWeight(double weight)
        : m_weight(weight)
    {
    }

  private:
    double GetWeight(const SwitchRequests&, uint32_t, uint32_t) const override
    {
        return m_weight;
    }

    double m_weight;
};

QUEUEING_TEST(g_policies, AWeightMustLeaveRoomForSums)
{
    for (const double weight : {0.0, -1.0, std::nan(""), HUGE_VAL, DBL_MAX})
    {
        SwitchScene(SwitchHelper(), 4, Saturating(4, 4)).Use(CreateObject<FixedWeight>(weight));
        EXPECT_REFUSED(RunPolicy(), "weight", "1e300");
        Simulator::Destroy();
    }
    for (const double weight : {DBL_MIN, 1e300})
    {
        const SwitchScene scene(SwitchHelper(), 4, Saturating(4, 4));
        scene.Use(CreateObject<FixedWeight>(weight));
        EXPECT_NEAR(scene.RunSlots(500).packets, 4 * 500, 8);
    }
}

class FixedQuantum : public FcfsDiscipline
{
  public:
    explicit FixedQuantum(double quantum)
        : m_quantum(quantum)
    {
    }

  private:
    double GetQuantum() const override
    {
        return m_quantum;
    }

    double m_quantum;
};

/// Gives the same answers whatever it holds.
class FixedChange : public ServiceDiscipline
{
  public:
    FixedChange(double time, std::optional<uint32_t> ticket)
        : m_time(time),
          m_ticket(ticket)
    {
    }

    void SetServers(uint32_t /* servers */) override
    {
    }

    void Add(const Job& /* job */) override
    {
    }

    double GetTimeToChange() const override
    {
        return m_time;
    }

    void Serve(double /* time */) override
    {
    }

    std::optional<uint32_t> Change() override
    {
        return m_ticket;
    }

  private:
    double m_time;
    std::optional<uint32_t> m_ticket;
};

void
ServeWith(const Ptr<ServiceDiscipline>& discipline)
{
    Simulator::Destroy();
    const StationScene scene(MakeStation("Fcfs", "det:0.01"), "det:0.1");
    scene.station->SetAttribute("Discipline", PointerValue(discipline));
    RunPolicy();
}

QUEUEING_TEST(g_policies, ADisciplineCannotHangOrBreakAStation)
{
    for (const double quantum : {0.0, -1.0, 1e-9, std::nan("")})
    {
        EXPECT_REFUSED(ServeWith(CreateObject<FixedQuantum>(quantum)), "quantum", "at least 1");
    }
    EXPECT_REFUSED(ServeWith(CreateObject<FixedChange>(std::nan(""), std::nullopt)), "nan");
    EXPECT_REFUSED(ServeWith(CreateObject<FixedChange>(0, std::nullopt)), "always 0");
    EXPECT_REFUSED(ServeWith(CreateObject<FixedChange>(5, 7U)), "ticket", "7");
    // The second time, job 0 has gone.
    EXPECT_REFUSED(ServeWith(CreateObject<FixedChange>(5, 0U)), "ticket", "0");
}

class FixedGap : public ArrivalProcess
{
  public:
    FixedGap(int milliseconds, uint32_t bytes)
        : m_gap(MilliSeconds(1) * milliseconds),
          m_bytes(bytes)
    {
    }

    Time GetNextGap(uint32_t& bytes) override
    {
        bytes = m_bytes;
        return m_gap;
    }

  private:
    Time m_gap;
    uint32_t m_bytes;
};

void
ArriveWith(int milliseconds, uint32_t bytes)
{
    Simulator::Destroy();
    const StationScene scene(MakeStation("Fcfs", "det:0.01"), "det:0.1");
    scene.sources.Get(0)->SetAttribute("Process",
                                       PointerValue(CreateObject<FixedGap>(milliseconds, bytes)));
    RunPolicy();
}

QUEUEING_TEST(g_policies, AnArrivalProcessCannotGoBackInTime)
{
    EXPECT_REFUSED(ArriveWith(-1, 100), "gap", "at least 0");
    EXPECT_REFUSED(ArriveWith(1, 0), "size is 0");
    EXPECT_REFUSED(ArriveWith(1, UINT32_MAX), "size is 4294967295");
}

/// Chooses a customer that the disc never held.
class StrangerRule : public PsRule
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("StrangerRule").SetParent<PsRule>().AddConstructor<StrangerRule>();
        return tid;
    }

  private:
    void Add(const PsCustomer& /* customer */) override
    {
    }

    const PsCustomer& Choose() const override
    {
        return m_stranger;
    }

    void Serve(const PsCustomer& /* customer */) override
    {
    }

    PsCustomer m_stranger;
};

QUEUEING_TEST(g_policies, ASharingRuleMustChooseACustomerOfTheDisc)
{
    const auto devices = SlottedLinkHelper().Install(CreateObject<Node>(), CreateObject<Node>());
    PsHelper ps;
    ps.SetRule(StrangerRule::GetTypeId().GetName());
    ps.Install(devices.Get(0));
    MessageSourceHelper("det:1", "det:1").Install(devices.Get(0), devices.Get(1));
    EXPECT_REFUSED(RunPolicy(), "choice", "without packets");
}

} // namespace

} // namespace ns3::queueing::test
