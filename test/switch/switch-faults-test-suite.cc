// SPDX-License-Identifier: GPL-2.0-only

// Each case plants one fault behind the companion's back. A subclass without a TypeId of its own
// passes for its parent.

#include "switch-fixture.h"

#include "ns3/switch-matchers.h"

namespace ns3::queueing::test
{

namespace
{

Suite g_switchFaults("queueing-switch-faults");

/// Validates a switch of 4 ports at load 0.5, changed after its companion was made.
Report
ValidateChanged(const SwitchHelper& helper, const std::function<void(const SwitchScene&)>& change)
{
    const SwitchScene scene(helper, 4, UniformLoad(4, 0.5));
    SwitchReferenceHelper reference(scene.devices, scene.sources);
    detail::ReferenceAccess::Freeze(reference);
    change(scene);
    return reference.RunToPrecision();
}

template <typename Scheduler>
Report
ValidateWith(const SwitchSourceHelper& traffic = UniformLoad(4, 0.5))
{
    const SwitchScene scene(SwitchHelper(), 4, traffic);
    scene.Use(CreateObject<Scheduler>());
    return scene.Validate();
}

class ForgetfulIslip : public IslipSwitchScheduler
{
    void Match(const SwitchRequests& requests, SwitchMatching& matching) override
    {
        Start(requests.GetPortCount());
        IslipSwitchScheduler::Match(requests, matching);
    }
};

/// One time in ten the lowest input wins without a draw.
class BiasedFifo : public FifoSwitchScheduler
{
    void Match(const SwitchRequests& requests, SwitchMatching& matching) override
    {
        FifoSwitchScheduler::Match(requests, matching);
        for (SwitchMatch& match : matching)
        {
            match.input =
                DrawBelow(10) == 0 ? *requests.GetInputsFor(match.output).begin() : match.input;
        }
    }
};

class OldestForLongest : public LqfSwitchScheduler
{
    double GetWeight(const SwitchRequests& requests, uint32_t input, uint32_t output) const override
    {
        return requests.GetAge(input, output);
    }
};

/// Takes the first free input for each output, which is maximal but not maximum.
class GreedyMaxSize : public MaxSizeSwitchScheduler
{
    void Match(const SwitchRequests& requests, SwitchMatching& matching) override
    {
        PortSet free = requests.GetInputs();
        for (uint32_t output : requests.GetOutputs())
        {
            if (const uint32_t input = free.NextShared(requests.GetInputsFor(output), 0);
                input != PortSet::NONE)
            {
                matching.push_back({input, output});
                free.Erase(input);
            }
        }
    }
};

/// Rests in every thousandth slot.
class DozingPim : public PimSwitchScheduler
{
    void Match(const SwitchRequests& requests, SwitchMatching& matching) override
    {
        if (++m_calls % 1000 != 0)
        {
            PimSwitchScheduler::Match(requests, matching);
        }
    }

    int m_calls = 0;
};

QUEUEING_TEST(g_switchFaults, APointerIsNotMoved)
{
    const Report report = ValidateWith<ForgetfulIslip>();
    EXPECT_EQ(report.verdict, Verdict::DISAGREES);
    EXPECT_CONTAINS(report.replay.firstMismatch, "iSLIP");
}

QUEUEING_TEST(g_switchFaults, AnIterationTooFew)
{
    const auto change = [](const SwitchScene& scene) {
        scene.channel->GetScheduler()->SetAttribute("Iterations", UintegerValue(1));
    };
    EXPECT_EQ(ValidateChanged(MakeSwitch("Islip", 2), change).verdict, Verdict::DISAGREES);
}

QUEUEING_TEST(g_switchFaults, TheWrongWeight)
{
    EXPECT_EQ(ValidateWith<OldestForLongest>().verdict, Verdict::DISAGREES);
}

QUEUEING_TEST(g_switchFaults, MaximalInsteadOfMaximum)
{
    EXPECT_EQ(ValidateWith<GreedyMaxSize>().verdict, Verdict::DISAGREES);
}

QUEUEING_TEST(g_switchFaults, ASlotIsSkipped)
{
    EXPECT_EQ(ValidateWith<DozingPim>().verdict, Verdict::DISAGREES);
}

QUEUEING_TEST(g_switchFaults, DeliveryIsASlotLate)
{
    const auto change = [](const SwitchScene& scene) {
        scene.channel->SetAttribute("Delay", TimeValue(MilliSeconds(1)));
    };
    const Report report = ValidateChanged(SwitchHelper(), change);
    EXPECT_EQ(report.verdict, Verdict::DISAGREES);
    EXPECT_CONTAINS(report.replay.firstMismatch, "wrong time");
}

QUEUEING_TEST(g_switchFaults, AnInputBufferIsOneTooLarge)
{
    SwitchHelper helper = MakeSwitch("Pim");
    helper.SetBuffer(3);
    const auto change = [](const SwitchScene& scene) {
        DynamicCast<FrameNetDevice>(scene.devices.Get(2))->GetQueue()->SetMaxSize(QueueSize("4p"));
    };
    EXPECT_EQ(ValidateChanged(helper, change).verdict, Verdict::DISAGREES);
}

QUEUEING_TEST(g_switchFaults, AnOutputBufferIsOneTooLarge)
{
    SwitchHelper helper = MakeSwitch("Output");
    helper.SetChannelAttribute("OutputBuffer", UintegerValue(3));
    const auto change = [](const SwitchScene& scene) {
        scene.channel->SetAttribute("OutputBuffer", UintegerValue(4));
    };
    EXPECT_EQ(ValidateChanged(helper, change).verdict, Verdict::DISAGREES);
}

QUEUEING_TEST(g_switchFaults, APacketIsLostOnTheWayOut)
{
    // A port has another address for a moment, and so ignores what is on its way to it.
    const auto change = [](const SwitchScene& scene) {
        const auto device = scene.devices.Get(1);
        for (int slot = 100; slot < 110; ++slot)
        {
            Simulator::Schedule(MicroSeconds(1000 * slot - 100),
                                &NetDevice::SetAddress,
                                device,
                                Address(Mac48Address::Allocate()));
            Simulator::Schedule(MicroSeconds(1000 * slot + 100),
                                &NetDevice::SetAddress,
                                device,
                                device->GetAddress());
        }
    };
    const Report report = ValidateChanged(MakeSwitch("Islip"), change);
    EXPECT_EQ(report.verdict, Verdict::DISAGREES);
    EXPECT_CONTAINS(report.replay.firstMismatch, "never reached device 1");
}

QUEUEING_LONG_TEST(g_switchFaults, TheWinnerIsBiased)
{
    const Report report = ValidateWith<BiasedFifo>();
    EXPECT_EQ(report.verdict, Verdict::DISAGREES);
    EXPECT_EQ(report["winner"].verdict, Verdict::DISAGREES);
}

QUEUEING_LONG_TEST(g_switchFaults, TheRateIsThreePercentOff)
{
    const auto change = [](const SwitchScene& scene) {
        for (uint32_t i = 0; i < scene.sources.GetN(); ++i)
        {
            scene.sources.Get(i)->SetAttribute("Arrivals", StringValue("bernoulli:0.515"));
        }
    };
    EXPECT_EQ(ValidateChanged(MakeSwitch("Islip"), change)["throughput"].verdict,
              Verdict::DISAGREES);
}

} // namespace

} // namespace ns3::queueing::test
