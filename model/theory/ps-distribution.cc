// SPDX-License-Identifier: GPL-2.0-only

#include "ps-theory.h"
#include "queueing-domain.h"
#include "queueing-markov-chain.h"

#include <algorithm>
#include <map>
#include <numeric>

namespace ns3::queueing::theory
{

namespace
{

constexpr size_t MAX_PS_STATES = 30'000;
constexpr size_t MAX_PS_WORK = 1000;

void
RequireBernoulliPs(double rate, double meanSize)
{
    detail::RequireProbability("the rate", rate);
    detail::Require(meanSize >= 1, "the mean size", meanSize, "at least 1");
    detail::Require(rate * meanSize < 1, "the load", rate * meanSize, "below 1");
}

/// The packets held but for 1e-10 of the time, from the balance of the crossings of each level.
size_t
FindPsWorkCut(double rate, const MessageSize& size)
{
    std::vector<double> law{1 - rate * size.GetMean()};
    for (double rest = 1 - law[0]; rest > 1e-10 && law.size() <= MAX_PS_WORK; rest -= law.back())
    {
        double up = law[0] * size.GetAtLeast(law.size());
        for (size_t work = 1; work < law.size(); ++work)
        {
            up += law[work] * size.GetAtLeast(law.size() + 1 - work);
        }
        law.push_back(up * rate / (1 - rate));
    }
    return law.size() - 1;
}

/// The ways to hold up to this much work in messages of up to `span` slots.
double
CountPsStates(size_t work, size_t span)
{
    std::vector<double> ways(work + 1, 1);
    for (size_t part = 1; part <= std::min(span, work); ++part)
    {
        for (size_t total = part; total <= work; ++total)
        {
            ways[total] += ways[total - part];
        }
    }
    return ways[work];
}

/// The chain of the counts by work left. A slot is a service, followed by an arrival.
class RandomPsChain
{
  public:
    RandomPsChain(double rate, const MessageSize& size, size_t cut)
    {
        const size_t span = std::min(size.GetSpan(), cut);
        Find(Counts(span));
        for (uint32_t from = 0; from < m_states.size(); ++from)
        {
            const Counts& counts = *m_states[from];
            size_t work = 0;
            for (size_t i = 0; i < span; ++i)
            {
                work += (i + 1) * counts[i];
            }
            double none = 1;
            for (size_t i = 0; i < span; ++i)
            {
                if (counts[i] > 0)
                {
                    Counts after = counts;
                    --after[i];
                    if (i > 0)
                    {
                        ++after[i - 1];
                    }
                    m_services.push_back(
                        {from, Find(after), 1.0 * counts[i] / CountMessages(from)});
                }
                const double chance = rate * (size.GetAtLeast(i + 1) - size.GetAtLeast(i + 2));
                if (chance > 0 && work + i < cut)
                {
                    Counts after = counts;
                    ++after[i];
                    m_arrivals.push_back({from, Find(after), chance});
                    none -= chance;
                }
            }
            m_arrivals.push_back({from, from, none});
        }
        m_services.push_back({0, 0, 1});
    }

    std::optional<Pmf> Solve() const
    {
        constexpr size_t MAX_MOVES = 600'000'000;
        const size_t steps =
            MAX_MOVES / (m_services.size() + m_arrivals.size() + 5 * m_states.size());
        const auto sufficient = [](const detail::Stationary& stationary) {
            return std::accumulate(stationary.errors.begin(), stationary.errors.end(), 0.0) < 5e-9;
        };
        std::vector<double> served(m_states.size());
        const auto stationary = detail::SolveStationary(
            m_states.size(),
            [&](const std::vector<double>& before, std::vector<double>& after) {
                Apply(m_services, before, served);
                Apply(m_arrivals, served, after);
            },
            steps,
            steps,
            sufficient);
        if (!stationary || !sufficient(*stationary))
        {
            return std::nullopt;
        }
        std::vector<double> law;
        for (size_t state = 0; state < m_states.size(); ++state)
        {
            law.resize(std::max(law.size(), CountMessages(state) + 1));
            law[CountMessages(state)] += stationary->masses[state];
        }
        return Pmf(std::move(law));
    }

  private:
    using Counts = std::vector<uint16_t>;

    struct Move
    {
        uint32_t from;
        uint32_t to;
        double chance;
    };

    static void Apply(const std::vector<Move>& moves,
                      const std::vector<double>& before,
                      std::vector<double>& after)
    {
        std::fill(after.begin(), after.end(), 0);
        for (const Move& move : moves)
        {
            after[move.to] += move.chance * before[move.from];
        }
    }

    uint32_t Find(const Counts& counts)
    {
        const auto [entry, added] = m_numbers.try_emplace(counts, m_states.size());
        if (added)
        {
            m_states.push_back(&entry->first);
        }
        return entry->second;
    }

    size_t CountMessages(size_t state) const
    {
        return std::accumulate(m_states[state]->begin(), m_states[state]->end(), size_t{0});
    }

    std::map<Counts, uint32_t> m_numbers;
    std::vector<const Counts*> m_states;
    std::vector<Move> m_services;
    std::vector<Move> m_arrivals;
};

} // namespace

Pmf
InsensitivePsLaw(double rate, double meanSize)
{
    RequireBernoulliPs(rate, meanSize);
    const double load = rate * meanSize;
    std::vector<double> law = Pmf::Geometric((1 - rate) / (1 - load), 1).GetProbabilities();
    for (double& probability : law)
    {
        probability *= load;
    }
    law[0] = 1 - load;
    return Pmf(std::move(law));
}

std::optional<Pmf>
RandomPsLaw(double rate, const MessageSize& size)
{
    RequireBernoulliPs(rate, size.GetMean());
    if (size.IsGeometric() || size.GetSpan() == 1)
    {
        return InsensitivePsLaw(rate, size.GetMean());
    }
    const size_t cut = std::max(FindPsWorkCut(rate, size), size.GetSpan());
    if (cut >= MAX_PS_WORK || CountPsStates(cut, size.GetSpan()) > MAX_PS_STATES)
    {
        return std::nullopt;
    }
    return RandomPsChain(rate, size, cut).Solve();
}

} // namespace ns3::queueing::theory
