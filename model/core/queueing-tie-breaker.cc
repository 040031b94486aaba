// SPDX-License-Identifier: GPL-2.0-only

#include "queueing-tie-breaker.h"

#include "ns3/simulator.h"

#include <algorithm>
#include <tuple>
#include <utility>

namespace ns3::queueing::detail
{

namespace
{

std::unordered_map<const void*, TieBreaker*>&
GetTieBreakers()
{
    // It is never destroyed, since ns-3's own statics can hold sources until the program ends.
    static auto* const breakers = new std::unordered_map<const void*, TieBreaker*>;
    return *breakers;
}

void
RunOffer(const std::function<void()>& offer)
{
    offer();
}

} // namespace

uint64_t TieBreaker::s_refusals = 0;

TieBreaker::~TieBreaker()
{
    if (m_listed)
    {
        GetTieBreakers().erase(m_place);
    }
}

Ptr<TieBreaker>
TieBreaker::Get(const void* place)
{
    TieBreaker*& known = GetTieBreakers()[place];
    if (known != nullptr)
    {
        return known;
    }
    const auto breaker = Create<TieBreaker>();
    breaker->m_place = place;
    breaker->m_listed = true;
    known = PeekPointer(breaker);
    return breaker;
}

uint64_t
TieBreaker::GetTurn(uint64_t sender) const
{
    const auto win = m_wins.find(sender);
    return win == m_wins.end() ? 0 : win->second;
}

std::vector<bool>
TieBreaker::Share(const std::vector<uint32_t>& senders, size_t places)
{
    // Every sender's first offer comes before anybody's second.
    std::unordered_map<uint32_t, size_t> made;
    std::vector<std::tuple<size_t, uint64_t, uint32_t, size_t>> ranks;
    ranks.reserve(senders.size());
    for (size_t i = 0; i < senders.size() && places > 0; ++i)
    {
        ranks.emplace_back(made[senders[i]]++, GetTurn(senders[i]), senders[i], i);
    }
    std::sort(ranks.begin(), ranks.end());
    ranks.resize(std::min(places, ranks.size()));
    std::vector<bool> taken(senders.size());
    for (const auto& [round, turn, sender, index] : ranks)
    {
        taken[index] = true;
        m_wins[sender] = ++m_winCount;
    }
    return taken;
}

void
TieBreaker::Wait(uint64_t sender, std::function<void()> offer)
{
    if (m_offers.empty())
    {
        Simulator::ScheduleNow(&TieBreaker::RunOffers, Ptr<TieBreaker>(this));
    }
    m_offers.push_back({GetTurn(sender), Simulator::GetContext(), std::move(offer)});
}

void
TieBreaker::RunOffers()
{
    std::vector<Offer> offers = std::exchange(m_offers, {});
    std::stable_sort(offers.begin(), offers.end(), [](const Offer& a, const Offer& b) {
        return a.turn < b.turn;
    });
    const bool here = std::all_of(offers.begin(), offers.end(), [](const Offer& offer) {
        return offer.context == Simulator::GetContext();
    });
    for (const Offer& offer : offers)
    {
        here ? offer.run()
             : Simulator::ScheduleWithContext(offer.context, Time(0), &RunOffer, offer.run);
    }
}

void
TieBreaker::Note(uint64_t sender, bool taken)
{
    const int64_t now = Simulator::Now().GetTimeStep();
    if (std::exchange(m_instant, now) != now)
    {
        m_takers.clear();
    }
    const bool latest = !m_takers.empty() && m_takers.back() == sender;
    if (taken)
    {
        if (!latest)
        {
            m_takers.push_back(sender);
        }
        return;
    }
    // Whoever got a place before this sender has won. It may itself yet win against a later one.
    for (const uint64_t taker : m_takers)
    {
        if (taker != sender)
        {
            m_wins[taker] = ++m_winCount;
        }
    }
    m_takers.assign(latest ? 1 : 0, sender);
}

} // namespace ns3::queueing::detail
