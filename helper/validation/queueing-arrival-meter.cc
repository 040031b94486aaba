// SPDX-License-Identifier: GPL-2.0-only

#include "queueing-arrival-meter.h"

#include "ns3/queueing-clock.h"
#include "ns3/queueing-domain.h"

#include <algorithm>
#include <functional>
#include <numeric>
#include <utility>

namespace ns3::queueing::detail
{

namespace
{

using theory::LawDescription;
using theory::detail::Brief;

/// A true statement fails each test about once in 100,000 runs.
constexpr double DEVIATIONS = 4.5;

/// How far the share of n draws above any mark may be from its probability (Dvoretzky, Kiefer and
/// Wolfowitz).
double
GetShareTolerance(double draws)
{
    return std::sqrt(std::log(2 / 1e-5) / (2 * draws));
}

std::string
CompareShares(double seen, const std::string& what, double stated)
{
    return Brief(100 * seen, 3) + "% of the " + what + ", and not " + Brief(100 * stated, 3) + "%";
}

} // namespace

ArrivalMeter::ArrivalMeter(int64_t slotSteps, const std::vector<const Flow*>& flows)
    : m_flows(flows),
      m_slotSteps(slotSteps)
{
    double rate = 0;
    for (const Flow* flow : flows)
    {
        const LawDescription* size = flow->payload.get();
        m_leastBytes =
            std::min<double>(m_leastBytes, size ? ToWholeBytes(size->min) + flow->headers : 0);
        m_mostBytes = std::max<double>(m_mostBytes,
                                       size ? ToWholeBytes(size->max) + flow->headers : HUGE_VAL);
        rate += flow->GetPacketRate();
    }
    if (rate > 0 && std::any_of(flows.begin(), flows.end(), std::mem_fn(&Flow::stated)))
    {
        const bool poisson = std::all_of(flows.begin(), flows.end(), std::mem_fn(&Flow::IsPoisson));
        m_gap = poisson ? std::make_shared<LawDescription>(LawDescription::Exponential(1 / rate))
                : flows.size() == 1 ? flows[0]->gap
                                    : nullptr;
        m_gapSteps = GetStepsPerSecond() / rate;
    }
}

void
ArrivalMeter::Add(int64_t step, uint32_t bytes)
{
    ++m_bytes[bytes];
    if (m_slotSteps > 0)
    {
        // The slot in progress moves on to the count that it now has.
        m_inSlot = m_count > 0 && step / m_slotSteps == m_last / m_slotSteps ? m_inSlot + 1 : 1;
        m_busySlots.resize(std::max<size_t>(m_busySlots.size(), m_inSlot + 1));
        m_busySlots[m_inSlot - 1] -= m_inSlot > 1 ? 1 : 0;
        ++m_busySlots[m_inSlot];
    }
    const double gap = step - std::exchange(m_last, step);
    if (m_count++ == 0)
    {
        m_first = step;
        return;
    }
    m_gapSquares += gap * gap;
    if (m_gap)
    {
        for (size_t mark = 0; mark < MARKS.size() && gap > MARKS[mark] * m_gapSteps; ++mark)
        {
            ++m_longer[mark];
        }
        const bool isLong = gap > MARKS[PAIR_MARK] * m_gapSteps;
        m_longPairs += std::exchange(m_lastWasLong, isLong) && isLong ? 1 : 0;
    }
}

void
ArrivalMeter::AddReceiver(uint32_t receiver)
{
    ++m_receivers[receiver];
}

Flow
ArrivalMeter::GetFlow(int64_t steps) const
{
    Flow flow;
    flow.kind = Flow::Kind::MEASURED;
    flow.rate = m_count * GetStepsPerSecond() / steps;
    const double gaps = m_count - 1;
    const double mean = (m_last - m_first) / gaps;
    LawDescription gap;
    gap.mean = 1 / *flow.rate;
    gap.variance =
        mean > 0 ? std::max(0.0, m_gapSquares / gaps / (mean * mean) - 1) * gap.mean * gap.mean : 0;
    flow.gap = std::make_shared<LawDescription>(gap);

    std::vector<std::pair<double, double>> sizes(m_bytes.begin(), m_bytes.end());
    std::for_each(sizes.begin(), sizes.end(), [&](auto& size) { size.second /= m_count; });
    flow.payload = std::make_shared<LawDescription>(LawDescription::FromAtoms(std::move(sizes)));

    double addressed = 0;
    std::for_each(m_receivers.begin(), m_receivers.end(), [&](const auto& entry) {
        addressed += entry.second;
    });
    for (const auto& [receiver, count] : m_receivers)
    {
        flow.receivers.emplace_back(receiver, count / addressed);
    }

    if (m_slotSteps > 0)
    {
        std::vector<double> masses(m_busySlots.begin(), m_busySlots.end());
        const double busy = std::accumulate(masses.begin(), masses.end(), 0.0);
        const double slots = std::max(busy, 1.0 * steps / m_slotSteps);
        masses[0] = slots - busy;
        std::for_each(masses.begin(), masses.end(), [=](double& mass) { mass /= slots; });
        flow.perSlot = std::make_shared<theory::Pmf>(std::move(masses));
    }
    return flow;
}

std::string
ArrivalMeter::FindDifference(const std::vector<double>& seconds, double disturbed) const
{
    std::string difference = TestRate(seconds, disturbed);
    if (difference.empty() && m_count > 1)
    {
        difference = TestSizes(disturbed / m_count);
    }
    return difference.empty() && m_count > 2 && m_gap ? TestGaps(2 * disturbed / m_count)
                                                      : difference;
}

std::string
ArrivalMeter::TestRate(const std::vector<double>& seconds, double disturbed) const
{
    double mean = 0;
    double variance = 0;
    for (size_t i = 0; i < m_flows.size(); ++i)
    {
        const Flow& flow = *m_flows[i];
        if (!flow.gap || !flow.rate)
        {
            return "";
        }
        const double batches = *flow.rate * seconds[i];
        mean += batches * flow.batchMean;
        variance += (batches + 1) *
                    (flow.gap->GetScv() * flow.batchMean * flow.batchMean + flow.batchVariance);
    }
    return std::abs(m_count - mean) <= DEVIATIONS * std::sqrt(variance) + m_flows.size() + disturbed
               ? ""
               : std::to_string(m_count) + " packets have arrived, and not about " +
                     std::to_string(std::llround(mean));
}

std::string
ArrivalMeter::TestSizes(double slack) const
{
    const auto getStated = [this](double bytes) {
        double above = 0;
        double all = 0;
        for (const Flow* flow : m_flows)
        {
            const bool known = flow->payload && flow->payload->tail;
            above +=
                flow->GetPacketRate() * (known ? flow->payload->tail(bytes - flow->headers) : NAN);
            all += flow->GetPacketRate();
        }
        return above / all;
    };
    double above = 1;
    for (const auto& [bytes, count] : m_bytes)
    {
        // The measured share is constant between two sizes, so the widest gap is beside one of
        // them.
        for (const double mark : {bytes - 0.5, bytes + 0.5})
        {
            above -= mark > bytes ? 1.0 * count / m_count : 0;
            if (std::abs(above - getStated(mark)) > GetShareTolerance(m_count) + slack)
            {
                return CompareShares(std::max(0.0, above),
                                     "frames have more than " + Brief(std::floor(mark), 6) +
                                         " bytes",
                                     getStated(mark));
            }
        }
    }
    return "";
}

std::string
ArrivalMeter::TestGaps(double slack) const
{
    const double gaps = m_count - 1;
    for (size_t mark = 0; m_gap->tail && mark < MARKS.size(); ++mark)
    {
        const double seconds = MARKS[mark] * m_gap->mean;
        if (std::abs(m_longer[mark] / gaps - m_gap->tail(seconds)) >
            GetShareTolerance(gaps) + slack)
        {
            return CompareShares(m_longer[mark] / gaps,
                                 "gaps are longer than " + Brief(seconds, 3) + " s",
                                 m_gap->tail(seconds));
        }
    }
    const double share = m_longer[PAIR_MARK] / gaps;
    if (std::abs(m_longPairs / gaps - share * share) >
        DEVIATIONS * share * (1 - share) / std::sqrt(gaps) + 2 / gaps + slack)
    {
        return "the gaps are not independent: " +
               CompareShares(m_longPairs / gaps, "neighbouring pairs are both long", share * share);
    }
    return "";
}

} // namespace ns3::queueing::detail
