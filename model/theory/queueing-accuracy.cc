// SPDX-License-Identifier: GPL-2.0-only

#include "queueing-accuracy.h"

#include <algorithm>
#include <cmath>

namespace ns3::queueing::theory::detail
{

double
GetOmitted(const Pmf& table)
{
    return PmfCut::Get(table);
}

Pmf
Trim(const Pmf& table, double least)
{
    std::vector<double> masses = table.GetProbabilities();
    double omitted = GetOmitted(table);
    for (; masses.back() < least; masses.pop_back())
    {
        omitted += masses.back();
    }
    return PmfCut::Make(std::move(masses), omitted);
}

Pmf
Thicken(const Pmf& table)
{
    const double omitted = GetOmitted(table);
    if (omitted == 0 || table.GetMax() == 0)
    {
        return table;
    }
    std::vector<double> masses = table.GetProbabilities();
    const size_t last = table.GetMax();
    // In a sum of tables the missing mass lies among the last values, not beyond them.
    double added = 0;
    for (size_t k = last; k > 0 && added + masses[k] < 10 * omitted; --k)
    {
        added += masses[k];
        masses[k] *= 2;
    }
    // The ratios of successive masses fall, so going on at the last one overstates the tail.
    size_t stride = 1;
    while (stride < last && table[last - stride] == 0)
    {
        ++stride;
    }
    const double ratio = std::min(table[last] / table[last - stride], 1.0);
    double mass = table[last];
    for (size_t k = stride; k <= std::min(last, 200 * stride); k += stride)
    {
        masses.resize(last + k + 1);
        masses.back() = mass *= ratio;
    }
    return PmfCut::Make(std::move(masses), omitted);
}

bool
Underflows(const Pmf& queue, size_t buffer)
{
    return queue.GetMax() < buffer / 4 && queue[queue.GetMax()] < 1e-250;
}

double
Confirm(double value, bool cut, const std::function<double()>& again)
{
    if (value >= FEELS_NO_CUT)
    {
        return value;
    }
    const bool plausible = value == 0 ? !cut : value > 1e-300;
    return plausible && KeepsDigits(value, std::abs(again() - value)) ? value : NAN;
}

double
Confirm(double value, const Pmf& table, const std::function<double(const Pmf&)>& solve)
{
    return GetOmitted(table) == 0 ? value
                                  : Confirm(value, true, [&] { return solve(Thicken(table)); });
}

} // namespace ns3::queueing::theory::detail
