// SPDX-License-Identifier: GPL-2.0-only

// The part of TdmJudge that describes its queues, for the methods that shorten a run.

#include "tdm-judge.h"

#include <algorithm>
#include <cmath>

namespace ns3::queueing::detail
{

QueueLayout
TdmJudge::GetLayout() const
{
    const bool separate =
        m_model.rule == TdmModel::Rule::DEDICATED || m_model.rule == TdmModel::Rule::STDM;
    std::vector<double> shares(m_model.GetTerminalCount(),
                               m_model.rule == TdmModel::Rule::STDM ? 0 : 1);
    for (const uint32_t owner : m_model.system.table)
    {
        if (m_model.rule == TdmModel::Rule::STDM && owner < shares.size())
        {
            shares[owner] += 1.0 / m_model.system.table.size();
        }
    }
    QueueLayout layout;
    layout.bufferKey = QueueLayout::Key::SOURCE;
    layout.workKey = separate ? QueueLayout::Key::SOURCE : QueueLayout::Key::NONE;
    // A terminal that owns many slots of a frame can hold as many packets with no work left over.
    constexpr double MOST_OWNED = 3;
    const double frame = m_model.rule == TdmModel::Rule::STDM ? m_model.system.table.size() : 1;
    layout.followsWork = separate && !m_model.YieldsToHost() &&
                         *std::max_element(shares.begin(), shares.end()) * frame < MOST_OWNED + 0.5;
    double room = 0;
    double idle = 1;
    double total = 0;
    double spread = 0;
    for (uint32_t i = 0; i < m_model.GetTerminalCount(); ++i)
    {
        const theory::Pmf& packets = m_model.system.arrivals[i];
        const theory::Pmf& slots = m_model.sizes[i];
        const double mean = packets.GetMean() * slots.GetMean();
        const double variance = packets.GetMean() * slots.GetVariance() +
                                packets.GetVariance() * std::pow(slots.GetMean(), 2);
        layout.buffers.push_back(m_model.buffers[i].value_or(0));
        layout.streams.push_back(WorkStream::OfSlots(packets[0], mean, variance, shares[i]));
        layout.streams.back().room = layout.buffers.back();
        room += m_model.buffers[i] ? layout.buffers.back() : INFINITY;
        layout.outliers = layout.outliers || HasOutliers(packets) || HasOutliers(slots);
        idle *= packets[0];
        total += mean;
        spread += variance;
    }
    if (!separate)
    {
        layout.streams = {WorkStream::OfSlots(idle, total, spread, 1)};
        layout.streams[0].room = std::isfinite(room) ? room : 0;
    }
    const auto isLikeFirst = [&](const theory::Pmf& slots) {
        return slots.GetVariance() == 0 && slots.GetMean() == m_model.sizes[0].GetMean();
    };
    if (m_model.rule == TdmModel::Rule::ATDM && !m_model.YieldsToHost() &&
        std::all_of(m_model.sizes.begin(), m_model.sizes.end(), isLikeFirst))
    {
        std::copy_if(
            m_model.system.table.begin(),
            m_model.system.table.end(),
            std::back_inserter(layout.priorities),
            [&](uint32_t terminal) { return m_model.system.arrivals[terminal].GetMean() > 0; });
        layout.packetsPerSlot = 1 / m_model.sizes[0].GetMean();
    }
    return layout;
}

} // namespace ns3::queueing::detail
