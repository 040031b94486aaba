// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_TIE_BREAKER_H
#define QUEUEING_TIE_BREAKER_H

#include "ns3/ptr.h"
#include "ns3/simple-ref-count.h"

#include <cstdint>
#include <functional>
#include <unordered_map>
#include <vector>

namespace ns3::queueing::detail
{

/**
 * Shares a buffer's last places among senders that want them at one instant. The sender that has
 * gone longest without winning such a tie goes first. Until a tie occurs, it changes nothing.
 */
class TieBreaker : public SimpleRefCount<TieBreaker>
{
  public:
    ~TieBreaker();

    /// The one for all who name the same place. It lives as long as they hold it.
    static Ptr<TieBreaker> Get(const void* place);

    /// A buffer calls this when it is full, for the sake of senders that get no answer from it.
    static void CountRefusal()
    {
        ++s_refusals;
    }

    static uint64_t GetRefusals()
    {
        return s_refusals;
    }

    /// For a buffer that sees all offers at once: those that get the places, which are too few.
    std::vector<bool> Share(const std::vector<uint32_t>& senders, size_t places);

    /// For a buffer that sees one offer at a time: whether the sender must Wait() before it offers.
    bool MustWait(uint64_t sender) const
    {
        return !m_wins.empty() && m_wins.count(sender) > 0;
    }

    /// Runs the offer later in this instant, after those of the senders whose turn is earlier.
    void Wait(uint64_t sender, std::function<void()> offer);
    /// Takes note of what became of each packet that is offered.
    void Note(uint64_t sender, bool taken);

  private:
    struct Offer
    {
        uint64_t turn;
        uint32_t context;
        std::function<void()> run;
    };

    uint64_t GetTurn(uint64_t sender) const;
    void RunOffers();

    static uint64_t s_refusals;

    std::unordered_map<uint64_t, uint64_t> m_wins; ///< By sender: the number of its latest win.
    uint64_t m_winCount = 0;
    int64_t m_instant = -1;
    std::vector<uint64_t> m_takers; ///< Those who got a place at m_instant.
    std::vector<Offer> m_offers;
    const void* m_place = nullptr;
    bool m_listed = false;
};

} // namespace ns3::queueing::detail

#endif // QUEUEING_TIE_BREAKER_H
