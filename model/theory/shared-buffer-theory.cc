// SPDX-License-Identifier: GPL-2.0-only

#include "shared-buffer-theory.h"

#include "admission-weight.h"
#include "queueing-domain.h"

#include <algorithm>
#include <numeric>

namespace ns3::queueing::theory
{

namespace
{

using detail::StateWeight;
using BufferWeights = std::vector<StateWeight>;

/// The convolution of x with load^n for n below a number of terms, doubled up bit by bit.
struct GeometricWindow
{
    GeometricWindow(const BufferWeights& x, double load, uint32_t terms, bool withMoment = false)
        : sum(x.size()),
          moment(withMoment ? x.size() : 0)
    {
        size_t done = 0;
        for (int bit = 31; bit >= 0; --bit)
        {
            if (done > 0)
            {
                Double(done);
                done *= 2;
            }
            if ((terms >> bit & 1) != 0)
            {
                Append(x, done++);
                power = power * StateWeight(load);
            }
        }
    }

    void Double(size_t done)
    {
        const StateWeight shift(done);
        for (size_t j = sum.size(); j-- > done;)
        {
            const StateWeight added = power * sum[j - done];
            sum[j] += added;
            if (!moment.empty())
            {
                moment[j] += power * moment[j - done];
                moment[j] += shift * added;
            }
        }
        power = power * power;
    }

    void Append(const BufferWeights& x, size_t done)
    {
        const StateWeight weighted = power * StateWeight(done);
        for (size_t j = done; j < sum.size(); ++j)
        {
            sum[j] += power * x[j - done];
            if (!moment.empty())
            {
                moment[j] += weighted * x[j - done];
            }
        }
    }

    BufferWeights sum;
    BufferWeights moment; ///< The same with n load^n.
    StateWeight power{1}; ///< load^terms.
};

/// The sum of a[i] b[j] over i + j = total.
StateWeight
ConvolveAt(const BufferWeights& a, const BufferWeights& b, size_t total)
{
    StateWeight sum;
    for (size_t i = 0; i <= total; ++i)
    {
        sum += a[i] * b[total - i];
    }
    return sum;
}

} // namespace

SharedBufferSolution
SolveSharedBuffer(uint32_t pool,
                  const std::vector<uint32_t>& limits,
                  const std::vector<double>& loads)
{
    std::vector<double> admitted;
    return detail::SolveSharedBuffer(pool, limits, loads, admitted);
}

SharedBufferSolution
detail::SolveSharedBuffer(uint32_t pool,
                          const std::vector<uint32_t>& limits,
                          const std::vector<double>& loads,
                          std::vector<double>& admitted)
{
    const size_t outputs = loads.size();
    detail::Require(outputs > 0, "the number of loads", outputs, "at least 1");
    detail::Require(limits.size() == outputs,
                    "the number of limits",
                    limits.size(),
                    "that of the loads");
    for (double load : loads)
    {
        detail::RequireNonNegative("a load", load);
    }
    pool = std::min<uint64_t>(pool, std::accumulate(limits.begin(), limits.end(), uint64_t{0}));
    detail::Require(pool * outputs <= SharedBufferSolution::MAX_SIZE,
                    "the pool times the number of outputs",
                    pool * outputs,
                    "at most 4,000,000");

    // before[k][j] weighs the states in which the outputs below k hold j packets.
    BufferWeights nothing(pool + 1);
    nothing[0] = StateWeight(1);
    std::vector<BufferWeights> before{nothing};
    for (size_t k = 0; k < outputs; ++k)
    {
        before.push_back(GeometricWindow(before[k], loads[k], std::min(limits[k], pool) + 1).sum);
    }

    // These weigh the states in which the outputs above k hold exactly, and at most, j packets.
    BufferWeights exactly = nothing;
    BufferWeights atMost(pool + 1, StateWeight(1));
    const StateWeight total = ConvolveAt(before.back(), atMost, pool);
    std::vector<double> loss(outputs);
    std::vector<double> queue(outputs);
    admitted.resize(outputs);
    for (size_t k = outputs; k-- > 0;)
    {
        const uint32_t limit = std::min(limits[k], pool);
        GeometricWindow belowLimit(exactly, loads[k], limit);
        StateWeight refusing = ConvolveAt(before[k], belowLimit.sum, pool);
        refusing += belowLimit.power * ConvolveAt(before[k], atMost, pool - limit);
        loss[k] = std::min(1.0, refusing / total);
        admitted[k] =
            loss[k] < 0.99 || limit == 0
                ? 1 - loss[k]
                : ConvolveAt(before[k], GeometricWindow(atMost, loads[k], limit).sum, pool - 1) /
                      total;
        belowLimit.Append(exactly, limit);
        exactly = std::move(belowLimit.sum);

        GeometricWindow all(atMost, loads[k], limit + 1, true);
        queue[k] = ConvolveAt(before[k], all.moment, pool) / total;
        atMost = std::move(all.sum);
    }

    std::vector<double> occupancy;
    for (const StateWeight& weight : before.back())
    {
        occupancy.push_back(weight / total);
    }
    return {loss, queue, Pmf(occupancy)};
}

} // namespace ns3::queueing::theory
