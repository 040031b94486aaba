// SPDX-License-Identifier: GPL-2.0-only

#include "ps-reference-helper.h"

#include "ps-probe.h"

#include "ns3/discrete-ps-queue-disc.h"
#include "ns3/node.h"
#include "ns3/pointer.h"
#include "ns3/ps-message-source.h"
#include "ns3/queueing-input.h"
#include "ns3/queueing-source-survey.h"

#include <algorithm>
#include <cmath>

namespace ns3::queueing
{

namespace detail
{
class PsReader;
}

namespace
{

Ptr<DiscretePsQueueDisc>
FindPsDisc(const Ptr<QueueDisc>& root)
{
    auto disc = DynamicCast<DiscretePsQueueDisc>(root);
    for (size_t i = 0; root && !disc && i < root->GetNQueueDiscClasses(); ++i)
    {
        disc = FindPsDisc(root->GetQueueDiscClass(i)->GetQueueDisc());
    }
    return disc;
}

} // namespace

/// The installed objects, and what in them breaks the theory's assumptions.
class detail::PsReader
{
  public:
    PsReader(const NetDeviceContainer& devices, const ApplicationContainer& applications)
    {
        FindDisc(devices, applications);
        for (uint32_t i = 0; i < applications.GetN(); ++i)
        {
            const auto source = DynamicCast<MessageSource>(applications.Get(i));
            if (source && source->GetDevice() == device)
            {
                sources.push_back(source);
            }
            else
            {
                problems.push_back("a " + applications.Get(i)->GetInstanceTypeId().GetName() +
                                   " is among the sources, but the theory needs MessageSources on "
                                   "the disc's device, which Install(from, to) picks");
            }
        }
        ReadLink();
        ReadRule();
        for (const auto& source : sources)
        {
            ReadSource(*source);
        }
        ReadLimit();
    }

    Ptr<NetDevice> device;
    Ptr<DiscretePsQueueDisc> disc;
    Ptr<SlottedLinkChannel> link; ///< Null unless it takes each packet at its slot.
    std::vector<Ptr<MessageSource>> sources;
    Time slot;
    detail::PsModel model;
    std::vector<std::string> problems;

  private:
    void FindDisc(const NetDeviceContainer& devices, const ApplicationContainer& applications)
    {
        // Both ends may have a disc, and then the sources tell which is meant.
        const auto first =
            DynamicCast<MessageSource>(applications.GetN() > 0 ? applications.Get(0) : nullptr);
        Ptr<QueueDisc> root;
        for (uint32_t i = 0; i < devices.GetN(); ++i)
        {
            const auto layer = devices.Get(i)->GetNode()->GetObject<TrafficControlLayer>();
            const auto own = layer ? layer->GetRootQueueDiscOnDevice(devices.Get(i)) : nullptr;
            if (FindPsDisc(own) && (!root || (first && first->GetDevice() == devices.Get(i))))
            {
                root = own;
                device = devices.Get(i);
            }
        }
        disc = FindPsDisc(root);
        detail::Require(static_cast<bool>(disc),
                        "devices",
                        "without a DiscretePsQueueDisc",
                        "a link with that disc installed");
        if (PeekPointer(disc) != PeekPointer(root))
        {
            problems.emplace_back("the disc is a child, and its parent decides when it may send");
        }
        if (disc->GetNPacketFilters() > 0)
        {
            problems.emplace_back("packet filters name the customers, which need not be messages");
        }
    }

    void ReadLink()
    {
        const auto slotted = DynamicCast<SlottedChannel>(device->GetChannel());
        detail::Require(slotted || !sources.empty(),
                        "sources",
                        "without a MessageSource on the disc's device",
                        "such that one gives the SlotTime, as the link has no slots");
        slot = slotted ? slotted->GetSlotTime() : sources[0]->GetSlotTime();
        const auto interface = device->GetObject<NetDeviceQueueInterface>();
        if (!interface)
        {
            problems.emplace_back(
                "the device has no flow control, so the disc holds nothing to choose from");
        }
        else if (DynamicCast<detail::SlotGate>(interface->GetTxQueue(0)))
        {
            link = DynamicCast<SlottedLinkChannel>(slotted);
        }
        else
        {
            std::ostringstream text;
            text << "the device's queue";
            if (PointerValue queue;
                device->GetAttributeFailSafe("TxQueue", queue) && queue.Get<QueueBase>())
            {
                text << " of " << queue.Get<QueueBase>()->GetMaxSize();
            }
            text << " takes packets from the disc before their slots, which biases the sharing "
                    "towards FIFO";
            problems.push_back(text.str());
        }
    }

    void ReadRule()
    {
        const auto rule = disc->GetRule();
        if (DynamicCast<PsRandomRule>(rule))
        {
            model.order = theory::PsOrder::RANDOM;
        }
        else if (DynamicCast<PsNewcomerFirstRule>(rule))
        {
            model.order = theory::PsOrder::NEWCOMER_FIRST;
        }
        else if (DynamicCast<PsRoundRobinRule>(rule))
        {
            model.order = theory::PsOrder::ROUND_ROBIN;
        }
        model.weights[0] = disc->GetWeight(0);
    }

    void ReadSource(const MessageSource& source)
    {
        const DiscreteLaw& size = source.GetBatch();
        detail::Require(size.GetMin() > 0,
                        "a MessageSource's Batch",
                        detail::Quote(size.ToString()),
                        "a law on 1, 2, ...");
        while (model.weights.size() <= source.GetClass())
        {
            model.weights.push_back(disc->GetWeight(model.weights.size()));
        }
        const auto same = std::find_if(model.streams.begin(),
                                       model.streams.end(),
                                       [&](const detail::PsModel::Stream& stream) {
                                           return stream.trafficClass == source.GetClass() &&
                                                  stream.size.ToString() == size.ToString();
                                       });
        const theory::Pmf arrivals = detail::ToPmf(source.GetArrivals());
        if (same != model.streams.end())
        {
            same->arrivals = same->arrivals.Plus(arrivals);
        }
        else if (arrivals.GetMean() > 0)
        {
            model.streams.push_back({source.GetClass(), arrivals, size});
        }

        if (source.GetSlotTime() != slot)
        {
            problems.emplace_back("a source's SlotTime is not the link's");
        }
        if (source.GetPacketSize() > device->GetMtu())
        {
            problems.emplace_back("packets are larger than the MTU");
        }
        if (link && link->GetSlotsFor(source.GetPacketSize() + FrameNetDevice::HEADER_SIZE) > 1)
        {
            problems.emplace_back("packets with their header of 14 bytes are longer than a slot");
        }
        if (link && source.GetRemote() !=
                        link->GetDevice(link->GetDevice(0) == device ? 1 : 0)->GetAddress())
        {
            problems.emplace_back("a source does not send to the link's other end");
        }
    }

    void ReadLimit()
    {
        const QueueSize limit = disc->GetMaxSize();
        if (limit.GetValue() == DiscretePsQueueDisc::UNLIMITED || sources.empty())
        {
            return;
        }
        model.limit = limit.GetValue();
        if (limit.GetUnit() == BYTES)
        {
            const uint32_t bytes = sources[0]->GetPacketSize();
            model.limit = std::max(1U, limit.GetValue() / bytes);
            if (limit.GetValue() < bytes ||
                std::any_of(sources.begin(), sources.end(), [=](const auto& source) {
                    return source->GetPacketSize() != bytes;
                }))
            {
                problems.emplace_back("the limit in bytes is not a number of packets");
            }
        }
    }
};

namespace
{

/// The mean seconds from a message's making to the reception of its last packet.
double
PredictPsLatency(const detail::PsReader& survey, const detail::PsPrediction& prediction)
{
    double offsets = 0;
    for (const auto& source : survey.sources)
    {
        offsets += source->GetArrivals().GetMean() * source->GetOffset().GetSeconds();
    }
    return (prediction.delay.value_or(NAN) + 1) * survey.slot.GetSeconds() -
           offsets / prediction.rate + survey.link->GetDelay().GetSeconds();
}

} // namespace

struct PsReferenceHelper::Parts
{
    Parts(const NetDeviceContainer& devices, const ApplicationContainer& applications)
        : survey(devices, applications),
          prediction(survey.model),
          judge(std::make_shared<detail::PsJudge>(survey.model, prediction)),
          probe(Create<detail::PsProbe>(judge, survey.slot)),
          sources(survey.sources.begin(), survey.sources.end())
    {
    }

    detail::PsReader survey;
    detail::PsPrediction prediction;
    std::shared_ptr<detail::PsJudge> judge;
    Ptr<detail::PsProbe> probe;
    std::vector<Ptr<Application>> sources;
};

PsReferenceHelper::PsReferenceHelper(const NetDeviceContainer& devices,
                                     const ApplicationContainer& sources)
    : m_parts(std::make_unique<Parts>(devices, sources))
{
    const auto& [survey, prediction, judge, probe, applications] = *m_parts;
    detail::Scorecard& card = judge->GetScorecard();
    if (survey.link)
    {
        probe->ConnectSlotted(
            *survey.disc,
            *DynamicCast<FrameNetDevice>(survey.device),
            card.AddLiveMean("latency",
                             "s",
                             prediction.OnDelay(PredictPsLatency(survey, prediction))));
    }
    else
    {
        probe->ConnectStock(*survey.disc, *survey.device);
        if (prediction.delay)
        {
            std::ostringstream note;
            note << "over a slotted link, messages would be " << prediction.rate * *prediction.delay
                 << " and delay " << *prediction.delay;
            card.AddNote(note.str());
        }
    }
    for (const std::string& problem : survey.problems)
    {
        judge->Relax(problem);
    }
    SetJudge(judge, survey.slot);
}

PsReferenceHelper::~PsReferenceHelper() = default;

std::optional<double>
PsReferenceHelper::GetDelayGivenSize(uint32_t size, uint8_t trafficClass) const
{
    detail::Require(size >= 1 && size <= DiscreteLaw::MAX_VALUE,
                    "size",
                    size,
                    "from 1 to 1,000,000");
    return m_parts->survey.problems.empty() ? m_parts->prediction.GetDelay(size, trafficClass)
                                            : std::nullopt;
}

std::optional<theory::Pmf>
PsReferenceHelper::GetDistribution() const
{
    return m_parts->survey.problems.empty() ? m_parts->prediction.distribution : std::nullopt;
}

void
PsReferenceHelper::Audit()
{
    const auto& [survey, prediction, judge, probe, applications] = *m_parts;
    detail::CheckSourcesRan(applications, judge->GetScorecard());
    uint64_t sent = 0;
    for (const auto& source : survey.sources)
    {
        sent += source->GetSent();
    }
    if (judge->GetArrivals() != sent)
    {
        judge->GetScorecard().BreakAssumption(
            "the packets that reach the disc are not just those of the given sources");
    }
    CheckConservation(probe->Settle() + survey.disc->GetNPackets());
}

} // namespace ns3::queueing
