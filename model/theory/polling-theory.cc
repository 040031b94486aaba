// SPDX-License-Identifier: GPL-2.0-only

#include "polling-theory.h"

#include "queueing-domain.h"
#include "tdm-theory.h"

#include <Eigen/Core>

#include <algorithm>
#include <numeric>

namespace ns3::queueing::theory
{

namespace
{

using Service = PollingSystem::Service;

/// The numbers of a checked system that the formulas use, in cells.
struct PollingTerms
{
    PollingTerms(const PollingSystem& system, const std::vector<Pmf>& sizes)
        : count(system.arrivals.size()),
          rate(count),
          variance(count),
          lag(count),
          visits(Eigen::VectorXd::Zero(count)),
          walk(std::accumulate(system.switchovers.begin(), system.switchovers.end(), 0.0))
    {
        detail::Require(count > 0, "the number of terminals", count, "at least 1");
        detail::Require(system.switchovers.size() == system.table.size(),
                        "the number of switchovers",
                        system.switchovers.size(),
                        "the length of the table");
        detail::Require(system.limit > 0, "limit", system.limit, "at least 1");
        for (const uint32_t terminal : system.table)
        {
            detail::Require(terminal < count,
                            "an entry of the table",
                            terminal,
                            "below the number of terminals");
            ++visits[terminal];
        }
        detail::Require(visits.minCoeff() > 0, "the fewest visits to a terminal", 0, "at least 1");
        for (Eigen::Index i = 0; i < count; ++i)
        {
            const detail::Cells cells(system.arrivals[i],
                                      sizes.empty() ? Pmf::Deterministic(1) : sizes.at(i));
            rate[i] = cells.rate;
            variance[i] = cells.variance;
            lag[i] = cells.lag;
        }
        load = rate.sum();
        const auto same = [](const auto& list) {
            return list.empty() || std::equal(list.begin() + 1, list.end(), list.begin());
        };
        symmetric = visits.maxCoeff() == 1 && same(system.arrivals) && same(sizes) &&
                    same(system.switchovers);
    }

    Eigen::Index count;
    Eigen::VectorXd rate;
    Eigen::VectorXd variance;
    Eigen::VectorXd lag;
    Eigen::VectorXd visits;
    double walk; ///< The switchover of a whole round.
    double load = 0;
    bool symmetric = false;
};

void
RequireStable(const PollingSystem& system, const std::vector<Pmf>& sizes)
{
    const double load = detail::PollingPacketLoad(system, sizes);
    detail::Require(load < 1, "the polling load", load, "below 1");
}

double
SymmetricDelay(const PollingTerms& terms, Service service)
{
    const double rate = terms.rate[0];
    const double dispersion = rate > 0 ? terms.variance[0] / rate : 1;
    if (terms.walk == 0)
    {
        // The line never idles with work, so together the terminals are one star terminal.
        return 0.5 + dispersion / (2 * (1 - terms.load));
    }
    if (service == Service::LIMITED)
    {
        return (1 + terms.walk) * dispersion / (2 * (1 - terms.load - rate * terms.walk));
    }
    return (dispersion + terms.walk * (service == Service::GATED ? 1 + rate : 1 - rate)) /
           (2 * (1 - terms.load));
}

/// The mean and covariance of the queues at the instant when a terminal is looked at.
class PollingMoments
{
  public:
    PollingMoments(const PollingTerms& terms, bool gated)
        : m_terms(terms),
          m_gated(gated),
          m_mean(Eigen::VectorXd::Zero(terms.count)),
          m_covariance(Eigen::MatrixXd::Zero(terms.count, terms.count))
    {
    }

    /// Goes through a visit and the switchover after it, adding up each queue over those slots.
    void Visit(Eigen::Index at, double walk, Eigen::VectorXd& area)
    {
        const double own = m_terms.rate[at];
        // Each packet held starts one slot of gated service, or a busy period of exhaustive.
        const double period = m_gated ? 1 : 1 / (1 - own);
        const double periodVariance = m_gated ? 0 : m_terms.variance[at] * period * period * period;
        const double held = m_mean[at];
        const double heldSquare = m_covariance(at, at) + held * held;
        const double visit = period * held;
        const double visitVariance = period * period * m_covariance(at, at) + held * periodVariance;
        const double stage = visit + walk;
        const double stagePairs = (visitVariance + stage * (stage - 1)) / 2;

        Eigen::VectorXd withVisit = period * m_covariance.col(at);
        withVisit[at] = 0;
        m_mean[at] = 0;
        Eigen::VectorXd feed = m_terms.rate;
        Eigen::VectorXd noise = m_terms.variance * stage;
        if (m_gated)
        {
            area[at] += (heldSquare + held) / 2;
        }
        else
        {
            const double drift = m_terms.variance[at] * period * period + 1;
            area[at] += (heldSquare * period + held * drift + own * walk * (walk - 1)) / 2;
            feed[at] = 0;
            noise[at] = m_terms.variance[at] * walk;
        }
        area += withVisit + m_mean * stage + feed * stagePairs;

        m_covariance.row(at).setZero();
        m_covariance.col(at).setZero();
        withVisit += feed * (visitVariance / 2);
        for (Eigen::Index column = 0; column < m_terms.count; ++column)
        {
            m_covariance.col(column) += feed * withVisit[column] + withVisit * feed[column];
        }
        m_covariance.diagonal() += noise;
        m_mean += feed * visit + m_terms.rate * walk;
    }

  private:
    const PollingTerms& m_terms;
    bool m_gated;
    Eigen::VectorXd m_mean;
    Eigen::MatrixXd m_covariance;
};

std::optional<std::vector<double>>
IterateMoments(const PollingSystem& system, PollingTerms terms)
{
    const double roundWork = (2.0 * terms.count * terms.count + 200) * system.table.size();
    if (roundWork > 2e8)
    {
        return std::nullopt;
    }
    // A silent terminal gets the delay that a rare packet would have.
    terms.variance = (terms.rate.array() > 0).select(terms.variance, 1e-30);
    terms.rate = (terms.rate.array() > 0).select(terms.rate, 1e-30);
    PollingMoments moments(terms, system.service == Service::GATED);
    Eigen::VectorXd previous = Eigen::VectorXd::Zero(terms.count);
    for (int64_t rounds = 4e9 / roundWork; rounds > 0; --rounds)
    {
        Eigen::VectorXd area = Eigen::VectorXd::Zero(terms.count);
        for (size_t entry = 0; entry < system.table.size(); ++entry)
        {
            moments.Visit(system.table[entry], system.switchovers[entry], area);
        }
        const Eigen::VectorXd delay =
            area.cwiseQuotient(terms.rate) * (1 - terms.load) / terms.walk;
        // The error shrinks by about the load each round.
        if ((delay - previous).cwiseQuotient(delay).cwiseAbs().maxCoeff() <
                std::max(1e-11 * (1 - terms.load), 2e-15) &&
            delay.minCoeff() > 0)
        {
            return std::vector<double>(delay.data(), delay.data() + terms.count);
        }
        previous = delay;
    }
    return std::nullopt;
}

/// The exact mean delays of cells.
std::optional<std::vector<double>>
FindCellDelays(const PollingSystem& system, const PollingTerms& terms)
{
    const bool limited = system.service == Service::LIMITED;
    if (terms.symmetric && (!limited || system.limit == 1 || terms.walk == 0))
    {
        return std::vector<double>(terms.count, SymmetricDelay(terms, system.service));
    }
    return limited || terms.walk == 0 ? std::nullopt : IterateMoments(system, terms);
}

} // namespace

double
detail::PollingPacketLoad(const PollingSystem& system, const std::vector<Pmf>& sizes)
{
    const PollingTerms terms(system, sizes);
    const bool limited = system.service == Service::LIMITED;
    return terms.load +
           (limited ? terms.walk * terms.rate.cwiseQuotient(terms.visits).maxCoeff() / system.limit
                    : 0);
}

double
PollingLoad(const PollingSystem& system)
{
    return detail::PollingPacketLoad(system, {});
}

double
detail::PollingCycle(const PollingSystem& system)
{
    RequireStable(system, {});
    const PollingTerms terms(system, {});
    return terms.walk / (1 - terms.load);
}

std::optional<std::vector<double>>
detail::PollingPacketDelays(const PollingSystem& system, const std::vector<Pmf>& sizes)
{
    RequireStable(system, sizes);
    const PollingTerms terms(system, sizes);
    if (system.service == Service::LIMITED &&
        std::any_of(sizes.begin(), sizes.end(), [](const Pmf& size) { return size.GetMax() > 1; }))
    {
        return std::nullopt;
    }
    auto delays = FindCellDelays(system, terms);
    for (Eigen::Index i = 0; delays && i < terms.count; ++i)
    {
        (*delays)[i] += terms.lag[i];
    }
    return delays;
}

std::optional<std::vector<double>>
PollingDelays(const PollingSystem& system)
{
    return detail::PollingPacketDelays(system, {});
}

std::optional<std::vector<double>>
detail::ApproximateChainingDelays(const PollingSystem& system, const std::vector<Pmf>& sizes)
{
    RequireStable(system, sizes);
    const PollingTerms terms(system, sizes);
    PollingSystem exhaustive = system;
    exhaustive.service = Service::EXHAUSTIVE;
    auto delays = FindCellDelays(exhaustive, terms);
    for (Eigen::Index i = 0; delays && i < terms.count; ++i)
    {
        const double rate = terms.rate[i];
        const double walkEach = terms.walk / (terms.visits[i] * system.limit);
        const double burstiness = rate > 0 ? terms.variance[i] / rate - 1 + rate : 0;
        const double excess = (1 - terms.load) * (*delays)[i] + walkEach * burstiness / 2;
        (*delays)[i] = excess / (1 - terms.load - rate * walkEach);

        // The gap between two cells is longer than a slot when a visit ends at its limit.
        const double gapIfFull = (1 + walkEach) / (1 - terms.load + rate);
        const double full =
            std::min(1.0,
                     std::max(rate * walkEach / (1 - terms.load), (burstiness + 1) / system.limit));
        (*delays)[i] += terms.lag[i] * (1 + full * (gapIfFull - 1));
    }
    return delays;
}

} // namespace ns3::queueing::theory
