// SPDX-License-Identifier: GPL-2.0-only

#include "slotted-reference-helpers.h"

#include "buffer-storage-judge.h"
#include "slotted-queue-judge.h"
#include "slotted-server-probe.h"

#include "ns3/buffer-storage-channel.h"
#include "ns3/queueing-input.h"
#include "ns3/queueing-source-survey.h"
#include "ns3/slotted-source.h"

#include <map>
#include <set>

namespace ns3::queueing
{

namespace
{

using detail::SlottedTraffic;
using theory::BufferStorage;

template <typename ChannelType>
Ptr<ChannelType>
FindServerChannel(const NetDeviceContainer& devices, const std::string& helper)
{
    const auto channel =
        DynamicCast<ChannelType>(devices.GetN() > 0 ? devices.Get(0)->GetChannel() : nullptr);
    detail::Require(channel && channel->GetNDevices() == 2,
                    "devices",
                    "of another kind",
                    "what " + helper + "::Install returned");
    return channel;
}

SlottedTraffic
ReadTrafficTo(const SlottedServerChannel& channel, const ApplicationContainer& sources)
{
    return SlottedTraffic::Read(channel.GetDevice(0),
                                {sources.Begin(), sources.End()},
                                BufferStorage::TAIL);
}

/// What the lines of a concentrator offer to a mark, which is what one line offers to its slot.
SlottedTraffic
ReadLines(const NetDeviceContainer& devices,
          const ApplicationContainer& sources,
          int64_t mark,
          bool& samePriorities)
{
    std::map<Ptr<NetDevice>, std::vector<Ptr<Application>>> sourcesOf;
    for (uint32_t i = 0; i < sources.GetN(); ++i)
    {
        const auto source = DynamicCast<SlottedSource>(sources.Get(i));
        sourcesOf[source ? source->GetDevice() : devices.Get(1)].push_back(sources.Get(i));
    }
    const int64_t lines = devices.GetN() - 1;
    SlottedTraffic all;
    std::set<int64_t> phases;
    std::set<std::string> problems;
    std::vector<double> urgent;
    for (int64_t i = 0; i < lines; ++i)
    {
        const auto device = devices.Get(i + 1);
        const auto line = DynamicCast<SlottedLinkChannel>(device->GetChannel());
        detail::Require(static_cast<bool>(line),
                        "a terminal's device",
                        "of another kind",
                        "on a slotted link");
        const auto traffic = SlottedTraffic::Read(device, sourcesOf[device], BufferStorage::TAIL);
        all = i == 0 ? traffic : all;
        problems.insert(traffic.problems.begin(), traffic.problems.end());
        if (traffic.arrivals.GetMax() > 1 || traffic.interarrival ||
            !(traffic.arrivals == all.arrivals))
        {
            problems.emplace("the terminals' sources are not Bernoulli with one probability");
        }
        phases.insert(line->GetDelay().GetTimeStep() / mark % lines);
        if (line->GetSlotTime().GetTimeStep() != lines * mark ||
            phases.size() != static_cast<size_t>(i + 1) ||
            (!traffic.frameBytes.empty() && line->GetSlotsFor(traffic.frameBytes[0]) > 1))
        {
            problems.emplace("the lines do not end their frames at one mark each in turn");
        }
        samePriorities = samePriorities && traffic.urgent == all.urgent;
        urgent.resize(std::max(urgent.size(), traffic.urgent.size()));
        for (size_t k = 0; k < traffic.urgent.size(); ++k)
        {
            urgent[k] += traffic.urgent[k].GetMean() / lines;
        }
    }
    all.problems.assign(problems.begin(), problems.end());
    all.urgent.clear();
    for (double rate : urgent)
    {
        all.urgent.push_back(theory::Pmf::Bernoulli(std::min(rate, 1.0)));
    }
    return all;
}

BufferStorage
DescribeStorage(const SlottedTraffic& traffic, const theory::Pmf& capacity)
{
    using Family = detail::LawSpec::Family;
    const detail::LawSpec law = traffic.written.value_or(detail::LawSpec());
    if (law.family == Family::POISSON)
    {
        return BufferStorage::WithPoisson(law.number, capacity);
    }
    if (law.family == Family::BINOMIAL)
    {
        return BufferStorage::WithBinomial(law.count, law.number, capacity);
    }
    if (law.family == Family::GEOMETRIC && law.count == 0)
    {
        return BufferStorage::WithGeometric(law.number, capacity);
    }
    return {traffic.arrivals, capacity};
}

} // namespace

namespace detail
{

struct SlottedServerReference::Parts
{
    Ptr<SlottedServerChannel> channel;
    std::shared_ptr<SlottedServerJudge> judge;
    Ptr<SlottedServerProbe> probe;
    std::vector<Ptr<Application>> sources;
    uint64_t underway;
};

SlottedServerReference::SlottedServerReference() = default;
SlottedServerReference::~SlottedServerReference() = default;

void
SlottedServerReference::Watch(const Ptr<SlottedServerChannel>& channel,
                              const std::shared_ptr<SlottedServerJudge>& judge,
                              const ApplicationContainer& sources,
                              const SlottedTraffic& traffic,
                              uint64_t underway)
{
    for (const std::string& problem : traffic.problems)
    {
        judge->GetScorecard().BreakAssumption(problem);
    }
    const auto probe = Create<SlottedServerProbe>(channel, judge);
    probe->Connect();
    SetJudge(judge, channel->GetSlotTime());
    m_parts = std::make_unique<Parts>(
        Parts{channel, judge, probe, {sources.Begin(), sources.End()}, underway});
}

void
SlottedServerReference::Audit()
{
    const auto& [channel, judge, probe, sources, underway] = *m_parts;
    Scorecard& card = judge->GetScorecard();
    CheckSourcesRan(sources, card);
    uint64_t sent = 0;
    for (const auto& source : sources)
    {
        sent += SlottedTraffic::GetSent(source);
    }
    if (judge->GetArrivals() > sent)
    {
        card.BreakAssumption(
            "the queue is offered packets that do not come from the given sources");
    }
    else if (sent - judge->GetArrivals() > underway)
    {
        card.BreakAssumption("some of the sources' packets do not reach the queue");
    }
    CheckConservation(channel->GetHeld());
    probe->CheckOverdue();
}

} // namespace detail

SlottedQueueReferenceHelper::SlottedQueueReferenceHelper(const NetDeviceContainer& devices,
                                                         const ApplicationContainer& sources)
{
    const auto channel = FindServerChannel<SlottedQueueChannel>(devices, "SlottedQueueHelper");
    m_model = std::make_shared<detail::SlottedQueueModel>(
        detail::SlottedQueueModel::Read(*channel, ReadTrafficTo(*channel, sources)));
    Watch(channel,
          std::make_shared<detail::SlottedQueueJudge>(*m_model),
          sources,
          m_model->traffic);
}

theory::Pmf
SlottedQueueReferenceHelper::GetTransient(uint32_t slots) const
{
    detail::Require(
        m_model->HasInfiniteServers() && !m_model->traffic.interarrival,
        "the queue",
        "of another kind",
        "one with unlimited Servers and Buffer and with independent slots, for a transient");
    const auto law =
        theory::InfiniteServerCustomers(m_model->queue.arrivals, m_model->queue.service, slots);
    if (!law)
    {
        detail::Refuse("slots", std::to_string(slots), "few enough for 2e9 operations");
    }
    return *law;
}

ConcentratorReferenceHelper::ConcentratorReferenceHelper(const NetDeviceContainer& devices,
                                                         const ApplicationContainer& sources)
{
    const auto trunk = FindServerChannel<SlottedQueueChannel>(devices, "ConcentratorHelper");
    detail::Require(devices.GetN() > 1 && devices.Get(0) == trunk->GetDevice(1),
                    "devices",
                    "of another kind",
                    "what ConcentratorHelper::Install returned");
    bool samePriorities = true;
    auto model = detail::SlottedQueueModel::Read(
        *trunk,
        ReadLines(devices, sources, trunk->GetSlotTime().GetTimeStep(), samePriorities));
    model.lines = devices.GetN() - 1;
    model.independentPriorities = samePriorities;
    // A line has at most one frame waiting, one being sent and one on its way.
    Watch(trunk,
          std::make_shared<detail::SlottedQueueJudge>(model),
          sources,
          model.traffic,
          uint64_t{3} * model.lines);
}

BufferStorageReferenceHelper::BufferStorageReferenceHelper(const NetDeviceContainer& devices,
                                                           const ApplicationContainer& sources,
                                                           std::optional<double> targetLoss)
{
    const auto channel = FindServerChannel<BufferStorageChannel>(devices, "BufferStorageHelper");
    SlottedTraffic traffic = ReadTrafficTo(*channel, sources);
    if (traffic.interarrival)
    {
        traffic.problems.emplace_back("the arrivals of different slots are not independent");
    }
    const BufferStorage storage =
        DescribeStorage(traffic, detail::ToPmf(channel->GetCapacity(), BufferStorage::TAIL));
    const auto judge = std::make_shared<detail::BufferStorageJudge>(storage, channel->GetBuffer());
    if (targetLoss)
    {
        const auto size = storage.GetSmallestSize(*targetLoss);
        judge->GetScorecard().AddFigure("smallest",
                                        "packets",
                                        detail::Claim::Exact(size ? *size : NAN));
        if (!size)
        {
            judge->GetScorecard().AddNote(
                storage.GetDrift() > 0
                    ? "no buffer meets the target: the overload alone loses " +
                          detail::FormatNumber(storage.GetDrift() / storage.GetArrivals().GetMean())
                    : "the smallest buffer for the target is too large to solve");
        }
    }
    Watch(channel, judge, sources, traffic);
}

} // namespace ns3::queueing
