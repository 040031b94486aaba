// SPDX-License-Identifier: GPL-2.0-only

#include "kleinrock-judge.h"

#include "ns3/queueing-input.h"
#include "ns3/queueing-traffic.h"

#include <algorithm>
#include <utility>

namespace ns3::queueing::detail
{

namespace
{

double
GetShortestTransmission(const KleinrockModel& model)
{
    double shortest = model.links.at(0).transmission;
    for (const auto& link : model.links)
    {
        shortest = std::min(shortest, link.transmission);
    }
    return shortest;
}

/// Whether the links can be put in an order that every path follows.
bool
IsFeedForward(const KleinrockModel& model)
{
    std::vector<std::vector<uint32_t>> next(model.links.size());
    std::vector<uint32_t> feeders(model.links.size());
    for (const auto& flow : model.flows)
    {
        for (size_t hop = 1; hop < flow.path.size(); ++hop)
        {
            next[flow.path[hop - 1]].push_back(flow.path[hop]);
            ++feeders[flow.path[hop]];
        }
    }
    std::vector<uint32_t> order;
    for (uint32_t link = 0; link < feeders.size(); ++link)
    {
        if (feeders[link] == 0)
        {
            order.push_back(link);
        }
    }
    for (size_t i = 0; i < order.size(); ++i)
    {
        for (uint32_t link : next[order[i]])
        {
            if (--feeders[link] == 0)
            {
                order.push_back(link);
            }
        }
    }
    return order.size() == feeders.size();
}

} // namespace

KleinrockJudge::KleinrockJudge(const KleinrockModel& model)
    : Judge("kleinrock", model.flows.size(), GetShortestTransmission(model)),
      m_lossy(model.lossy),
      m_lastOut(model.flows.size())
{
    for (const auto& link : model.links)
    {
        GetScorecard().BreakAssumption(FindCoarseClock("a transmission", link.transmission));
    }
    Scorecard& card = GetScorecard();
    const theory::detail::KleinrockSolution solution =
        theory::detail::KleinrockDelays(model.links, model.flows);
    const auto worst = std::max_element(solution.load.begin(), solution.load.end());
    if (!solution.delay && *worst > 0)
    {
        const std::string why = "link " + std::to_string(worst - solution.load.begin()) +
                                " is offered a load of " + FormatNumber(*worst);
        m_lossy ? card.BreakAssumption(why) : card.SetUnstable(why);
    }

    // A link that only fresh packets enter really is an M/M/1 queue.
    std::vector<bool> exact(model.links.size(), !model.shifted);
    double rate = 0;
    for (const auto& flow : model.flows)
    {
        rate += flow.rate;
        for (size_t hop = 1; hop < flow.path.size(); ++hop)
        {
            exact[flow.path[hop]] = model.redrawn && !model.shifted;
        }
    }
    const auto label = [](bool isExact, std::optional<double> value) {
        return isExact ? Claim::Exact(value) : Claim::Approximation(value);
    };
    const bool stable = model.redrawn || IsFeedForward(model);
    if (!stable)
    {
        card.AddNote(
            "the paths form a cycle, so loads below 1 do not prove that the network is stable");
    }

    GetMeters().delay =
        &card.AddMean("delay",
                      "s",
                      label(std::count(exact.begin(), exact.end(), false) == 0, solution.delay));
    GetMeters().throughput = &card.AddRate("throughput",
                                           "packets/s",
                                           solution.delay ? label(stable, rate) : Claim::None());
    for (size_t flow = 0; flow < model.flows.size(); ++flow)
    {
        const auto& path = model.flows[flow].path;
        const bool isExact =
            std::all_of(path.begin(), path.end(), [&](uint32_t link) { return exact[link]; });
        GetMeters(flow).delay = &card.AddMean(
            Indexed("delay", flow),
            "s",
            model.flows[flow].rate > 0 ? label(isExact, solution.flowDelay[flow]) : Claim::None());
    }
    for (size_t link = 0; link < model.links.size(); ++link)
    {
        m_linkDelays.push_back(&card.AddLiveMean(Indexed("linkDelay", link),
                                                 "s",
                                                 solution.load[link] > 0
                                                     ? label(exact[link], solution.linkDelay[link])
                                                     : Claim::None()));
    }
}

void
KleinrockJudge::AddLinkDelay(uint32_t link, double seconds)
{
    m_linkDelays[link]->Add(seconds);
}

void
KleinrockJudge::OnDeparture(const PacketRecord& packet, double /* time */)
{
    if (packet.arrival < std::exchange(m_lastOut.at(packet.source), packet.arrival))
    {
        GetReplayLog().Mismatch(packet, "was overtaken on its own path");
    }
}

void
KleinrockJudge::OnLoss(const PacketRecord& packet, double /* time */)
{
    if (m_lossy)
    {
        GetScorecard().BreakAssumption("packets were lost to a full queue or an error model");
        return;
    }
    GetReplayLog().Mismatch(packet, "was lost, but no link has a limit or an error model");
}

} // namespace ns3::queueing::detail
