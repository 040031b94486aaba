// SPDX-License-Identifier: GPL-2.0-only

#include "modulated-theory.h"

#include "queueing-domain.h"
#include "queueing-markov-chain.h"

#include <Eigen/LU>
#include <boost/math/tools/roots.hpp>

#include <numeric>

namespace ns3::queueing::theory
{

namespace
{

/**
 * Inverts the matrix that has minus `moves` off its diagonal, and whose rows add up to `exits`.
 * Each pivot is a sum, as with Grassmann, Taksar and Heyman, so nothing is subtracted.
 */
Eigen::MatrixXd
InvertLeaving(Eigen::MatrixXd moves, Eigen::VectorXd exits)
{
    const Eigen::Index size = exits.size();
    Eigen::MatrixXd factors = Eigen::MatrixXd::Zero(size, size);
    for (Eigen::Index k = 0; k < size; ++k)
    {
        const Eigen::Index rest = size - k - 1;
        factors(k, k) = exits[k] + moves.row(k).tail(rest).sum();
        const Eigen::VectorXd shares = moves.col(k).tail(rest) / factors(k, k);
        factors.row(k).tail(rest) = -moves.row(k).tail(rest);
        factors.col(k).tail(rest) = -shares;
        exits.tail(rest) += shares * exits[k];
        moves.bottomRightCorner(rest, rest) -= shares * factors.row(k).tail(rest);
    }
    Eigen::MatrixXd inverse = Eigen::MatrixXd::Identity(size, size);
    factors.triangularView<Eigen::UnitLower>().solveInPlace(inverse);
    factors.triangularView<Eigen::Upper>().solveInPlace(inverse);
    return inverse;
}

} // namespace

Mmpp::Mmpp(std::vector<double> rates, std::vector<std::vector<double>> transitions)
    : m_rates(std::move(rates)),
      m_transitions(std::move(transitions))
{
    const size_t phases = m_rates.size();
    detail::Require(phases >= 1 && phases <= MAX_PHASES,
                    "the number of phases",
                    phases,
                    "from 1 to 256");
    detail::Require(m_transitions.size() == phases,
                    "the number of rows of transitions",
                    m_transitions.size(),
                    "the number of phases");
    for (size_t from = 0; from < phases; ++from)
    {
        auto& row = m_transitions[from];
        detail::RequireNonNegative("an arrival rate", m_rates[from]);
        detail::Require(row.size() == phases,
                        "the length of a row of transitions",
                        row.size(),
                        "the number of phases");
        row[from] = 0;
        for (double rate : row)
        {
            detail::RequireNonNegative("a transition rate", rate);
        }
    }
}

size_t
Mmpp::GetPhaseCount() const
{
    return m_rates.size();
}

std::vector<double>
Mmpp::GetPhaseLaw() const
{
    detail::MarkovChain chain(m_rates.size());
    for (size_t from = 0; from < m_rates.size(); ++from)
    {
        for (size_t to = 0; to < m_rates.size(); ++to)
        {
            if (m_transitions[from][to] > 0)
            {
                chain.Add(from, to, m_transitions[from][to]);
            }
        }
    }
    auto stationary = chain.GetStationary();
    detail::Require(stationary.has_value(), "the chain of the phases", "reducible", "irreducible");
    return std::move(*stationary);
}

double
Mmpp::GetMeanRate() const
{
    const std::vector<double> law = GetPhaseLaw();
    return std::inner_product(law.begin(), law.end(), m_rates.begin(), 0.0);
}

Mmpp
Mmpp::Plus(const Mmpp& other) const
{
    const size_t inner = other.GetPhaseCount();
    const size_t phases = GetPhaseCount() * inner;
    detail::Require(phases <= MAX_PHASES, "the number of joint phases", phases, "at most 256");
    std::vector<double> rates(phases);
    std::vector transitions(phases, std::vector<double>(phases));
    for (size_t from = 0; from < phases; ++from)
    {
        rates[from] = m_rates[from / inner] + other.m_rates[from % inner];
        for (size_t to = 0; to < phases; ++to)
        {
            transitions[from][to] =
                (from % inner == to % inner ? m_transitions[from / inner][to / inner] : 0) +
                (from / inner == to / inner ? other.m_transitions[from % inner][to % inner] : 0);
        }
    }
    return {rates, transitions};
}

std::optional<QueueSolution>
Mmpp::SolveQueue(double serviceRate) const
{
    using Eigen::MatrixXd;
    detail::RequirePositive("the service rate", serviceRate);
    const double rate = GetMeanRate();
    detail::RequirePositive("the mean arrival rate", rate);
    if (rate >= serviceRate)
    {
        return std::nullopt;
    }

    // Time is in mean services.
    const auto phases = static_cast<Eigen::Index>(m_rates.size());
    const Eigen::VectorXd ones = Eigen::VectorXd::Ones(phases);
    MatrixXd arrive = MatrixXd::Zero(phases, phases);
    MatrixXd change(phases, phases);
    for (Eigen::Index from = 0; from < phases; ++from)
    {
        arrive(from, from) = m_rates[from] / serviceRate;
        for (Eigen::Index to = 0; to < phases; ++to)
        {
            change(from, to) = m_transitions[from][to] / serviceRate;
        }
    }
    MatrixXd down = InvertLeaving(change, ones + arrive.diagonal());
    MatrixXd up = down * arrive;
    MatrixXd passage = down;
    MatrixXd pending = up;
    for (int round = 0; round < 100 && pending.maxCoeff() > 1e-30; ++round)
    {
        const MatrixXd returns =
            InvertLeaving(up * down + down * up, up * (up * ones) + down * (down * ones));
        up = returns * up * up;
        down = returns * down * down;
        passage += pending * down;
        pending *= up;
    }
    const MatrixXd ratio = arrive * InvertLeaving(change + arrive * passage, ones);

    // P(length >= k, phase) is the phase's law times ratio^k.
    const std::vector<double> law = GetPhaseLaw();
    MatrixXd atLeast = Eigen::Map<const MatrixXd>(law.data(), 1, phases);
    const MatrixXd visits = ratio * (MatrixXd::Identity(phases, phases) - ratio).inverse();
    // That subtraction magnifies the rounding of the ratio by the size of the inverse.
    if (!detail::KeepsDigits(1, 1e-15 * visits.cwiseAbs().rowwise().sum().maxCoeff()))
    {
        return std::nullopt;
    }
    const double customers = (atLeast * visits).sum();
    const double waiting = (atLeast * ratio * visits).sum();
    QueueSolution solution{customers, rate, 0, customers / rate, waiting / rate, std::nullopt};
    std::vector<double> weights;
    double rest = 1;
    while (rest > 1e-16 && weights.size() * (phases * phases + 100) < 1e8)
    {
        atLeast *= ratio;
        weights.push_back(std::max(0.0, rest - atLeast.sum()));
        rest = atLeast.sum();
    }
    if (rest <= 1e-3)
    {
        weights.push_back(std::max(0.0, rest));
        solution.distribution = Pmf(weights);
    }
    return solution;
}

FluidBuffer::FluidBuffer(uint32_t sources,
                         double meanOn,
                         double meanOff,
                         double peak,
                         double capacity)
{
    detail::Require(sources >= 1 && sources <= MAX_SOURCES,
                    "the number of sources",
                    sources,
                    "from 1 to 5000");
    detail::RequirePositive("the mean on period", meanOn);
    detail::RequirePositive("the mean off period", meanOff);
    detail::RequirePositive("the peak rate", peak);
    detail::RequirePositive("the capacity", capacity);
    const double active = meanOn / (meanOn + meanOff);
    const double drain = capacity / peak;
    detail::Require(sources * active < drain,
                    "the mean input",
                    sources * active * peak,
                    "below the capacity");

    // In units of a mean burst, a term exp(-x/u) gives one source two effective rates, the roots of
    // g^2 - (1 - (1 + l)u) g - lu. There is a term for each k above the drain: the u at which k of
    // the larger roots and the smaller for the other sources add up to the drain.
    const double l = meanOn / meanOff;
    const auto getRoots = [l](double u) {
        const double half = (1 - (1 + l) * u) / 2;
        const double far = half + std::copysign(std::sqrt(half * half + l * u), half);
        return std::pair(std::max(far, -l * u / far), std::min(far, -l * u / far));
    };
    std::vector<double> means;
    std::vector<double> logWeights;
    for (uint32_t k = sources; k > drain * (1 + 1e-12); --k)
    {
        const auto excess = [&](double logU) {
            const auto [larger, smaller] = getRoots(std::exp(logU));
            return k * larger + (sources - k) * smaller - drain;
        };
        const double u =
            std::exp(boost::math::tools::bisect(excess, -100.0, 100.0, [](double low, double high) {
                         return high - low < 1e-13;
                     }).first);
        const auto [larger, smaller] = getRoots(u);
        means.push_back(u);
        logWeights.push_back(sources * std::log(active) - k * std::log(larger) -
                             (sources - k) * std::log(-smaller));
    }
    // The signs of the factors cancel, so every weight is positive and no digits are lost.
    for (size_t j = 0; j < means.size(); ++j)
    {
        for (size_t i = 0; i < means.size(); ++i)
        {
            logWeights[j] -= i == j ? 0 : std::log(std::abs(1 - means[i] / means[j]));
        }
        m_terms.emplace_back(std::exp(logWeights[j]), means[j] * meanOn * peak);
    }
}

double
FluidBuffer::GetTail(double content) const
{
    detail::RequireNonNegative("the content", content);
    double tail = 0;
    for (const auto& [weight, mean] : m_terms)
    {
        tail += weight * std::exp(-content / mean);
    }
    return tail;
}

double
FluidBuffer::GetMean() const
{
    double sum = 0;
    for (const auto& [weight, mean] : m_terms)
    {
        sum += weight * mean;
    }
    return sum;
}

} // namespace ns3::queueing::theory
