// SPDX-License-Identifier: GPL-2.0-only

#include "switch-model.h"

#include "ns3/queueing-attributes.h"
#include "ns3/switch-arbiters.h"
#include "ns3/switch-matchers.h"
#include "ns3/switch-source.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <cmath>

namespace ns3::queueing::detail
{

SwitchModel::SwitchModel(const SwitchChannel& channel, const SourceSurvey& survey)
    : ports(channel.GetNDevices()),
      queueing(channel.GetScheduler()->GetQueueing()),
      speedup(ReadAttribute<UintegerValue>(channel, "Speedup"))
{
    const auto scheduler = channel.GetScheduler();
    rule = DynamicCast<DropSwitchScheduler>(scheduler)      ? Rule::DROP
           : DynamicCast<FifoSwitchScheduler>(scheduler)    ? Rule::FIFO
           : DynamicCast<PimSwitchScheduler>(scheduler)     ? Rule::PIM
           : DynamicCast<IslipSwitchScheduler>(scheduler)   ? Rule::ISLIP
           : DynamicCast<MaxSizeSwitchScheduler>(scheduler) ? Rule::MAX_SIZE
           : DynamicCast<LqfSwitchScheduler>(scheduler)     ? Rule::LQF
           : DynamicCast<OcfSwitchScheduler>(scheduler)     ? Rule::OCF
                                                            : Rule::UNKNOWN;
    if (queueing == SwitchScheduler::Queueing::OUTPUT)
    {
        rule = Rule::OUTPUT;
    }
    if (rule == Rule::PIM || rule == Rule::ISLIP)
    {
        iterations = ReadAttribute<UintegerValue>(*scheduler, "Iterations");
    }
    if (const uint32_t frames = ReadAttribute<UintegerValue>(channel, "OutputBuffer");
        frames != std::numeric_limits<uint32_t>::max())
    {
        outputBuffer = frames;
    }
    for (uint32_t port = 0; port < ports; ++port)
    {
        const auto device = DynamicCast<FrameNetDevice>(channel.GetDevice(port));
        inputBuffers.push_back(ReadBuffer(*device, survey.GetFrameBytes(port)));
        buffersInBytes = buffersInBytes || device->GetQueue()->GetMaxSize().GetUnit() == BYTES;
    }
}

SwitchArrivals::SwitchArrivals(const SwitchChannel& channel, const SourceSurvey& survey)
    : m_feeds(channel.GetNDevices())
{
    const uint32_t count = channel.GetNDevices();
    std::map<Address, uint32_t> ports;
    for (uint32_t port = 0; port < count; ++port)
    {
        ports[channel.GetDevice(port)->GetAddress()] = port;
    }
    std::vector<std::vector<double>> rates(count, std::vector<double>(count));
    bool open = false;
    for (uint32_t port = 0; port < count; ++port)
    {
        size_t most = 0;
        for (const auto& source : survey.GetSources(port))
        {
            Add(*source, ports, rates[port]);
            const size_t packets =
                m_sources.back().first.GetMax() * m_sources.back().second.GetMax();
            most += packets;
            open = open || (packets > 0 && !DynamicCast<SaturatedSwitchSource>(source));
        }
        senders += survey.GetSources(port).empty() ? 0 : 1;
        single = single && most <= 1;
    }
    if (saturated && (open || !single))
    {
        problems.emplace_back("saturated sources are mixed with others, or share a port");
    }
    traffic = SwitchTraffic(std::move(rates));
    Classify();
}

void
SwitchArrivals::Add(const SlottedSource& source,
                    const std::map<Address, uint32_t>& ports,
                    std::vector<double>& row)
{
    using theory::Pmf;
    if (const auto* onOff = dynamic_cast<const OnOffSwitchSource*>(&source))
    {
        m_longestBurst = std::max(m_longestBurst, onOff->GetMeanBurst());
        bursty = bursty || onOff->GetMeanBurst() > 1;
        m_sources.emplace_back(Pmf::Bernoulli(onOff->GetLoad()), Pmf::Deterministic(1));
    }
    else if (dynamic_cast<const SaturatedSwitchSource*>(&source) != nullptr)
    {
        saturated = true;
        m_sources.emplace_back(Pmf::Deterministic(1), Pmf::Deterministic(1));
    }
    else
    {
        m_sources.emplace_back(ToPmf(source.GetArrivals()), ToPmf(source.GetBatch()));
    }
    m_longestBurst = std::max(m_longestBurst, m_sources.back().second.GetMean());
    const auto& [batches, size] = m_sources.back();
    const double rate = batches.GetMean() * size.GetMean();
    variance += batches.GetMean() * size.GetVariance() +
                batches.GetVariance() * size.GetMean() * size.GetMean();

    const auto* spreading = dynamic_cast<const SwitchSource*>(&source);
    const std::vector<SwitchSource::Destination> remote{{source.GetRemote(), 1}};
    for (const auto& [address, share] :
         spreading != nullptr ? spreading->GetDestinations() : remote)
    {
        const auto found = ports.find(address);
        if (found == ports.end())
        {
            problems.emplace_back("a source sends to an address that is not a port's");
            continue;
        }
        row[found->second] += rate * share;
        Feed& feed = m_feeds[found->second];
        if (feed.empty() || feed.back().first != m_sources.size() - 1)
        {
            feed.emplace_back(m_sources.size() - 1, 0);
        }
        feed.back().second += share;
    }
}

double
SwitchArrivals::GetLargeBacklog(const SwitchModel& model) const
{
    double flows = 0;
    for (const Feed& feed : m_feeds)
    {
        flows += feed.size();
    }
    const double queues =
        model.queueing == SwitchScheduler::Queueing::VIRTUAL_OUTPUT ? flows : model.ports;
    double limited = 0; // Finite buffers fill steadily too, but only until they are full.
    for (const auto& buffer : model.inputBuffers)
    {
        limited += buffer.value_or(0) + model.outputBuffer.value_or(0);
    }
    return limited + (2000 + 50 * queues) * m_longestBurst;
}

void
SwitchArrivals::Classify()
{
    const uint32_t count = traffic.GetInputCount();
    for (uint32_t port = 0; port < count; ++port)
    {
        inputs += traffic.GetInputLoad(port) > 0 ? 1 : 0;
        outputs += traffic.GetOutputLoad(port) > 0 ? 1 : 0;
        total += traffic.GetInputLoad(port);
    }
    uniform = inputs > 0;
    for (uint32_t input = 0; input < count; ++input)
    {
        for (uint32_t output = 0; output < count; ++output)
        {
            const double rate = traffic.GetRates()[input][output];
            const double column = traffic.GetOutputLoad(output);
            rivals += rate * (column - rate) / 2;
            if (column > 0 && traffic.GetInputLoad(input) > 0)
            {
                uniform = uniform && std::abs(rate * inputs * outputs / total - 1) < 1e-9;
            }
        }
    }
}

std::vector<std::shared_ptr<const theory::Pmf>>
SwitchArrivals::GetOutputArrivals() const
{
    using theory::Pmf;
    std::vector<std::shared_ptr<const Pmf>> laws;
    for (size_t output = 0; output < m_feeds.size(); ++output)
    {
        if (output > 0 && m_feeds[output] == m_feeds[output - 1])
        {
            laws.push_back(laws.back());
            continue;
        }
        Pmf law = Pmf::Deterministic(0);
        for (const auto& [source, share] : m_feeds[output])
        {
            const auto& [batches, size] = m_sources[source];
            law = law.Plus(batches.Compound(Pmf::Bernoulli(std::min(share, 1.0))).Compound(size));
        }
        laws.push_back(std::make_shared<const Pmf>(std::move(law)));
    }
    return laws;
}

} // namespace ns3::queueing::detail
