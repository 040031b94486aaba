// SPDX-License-Identifier: GPL-2.0-only

#include "switch-matchers.h"

#include "ns3/queueing-input.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace ns3::queueing
{

NS_OBJECT_ENSURE_REGISTERED(MaxSizeSwitchScheduler);
NS_OBJECT_ENSURE_REGISTERED(MaxWeightSwitchScheduler);
NS_OBJECT_ENSURE_REGISTERED(LqfSwitchScheduler);
NS_OBJECT_ENSURE_REGISTERED(OcfSwitchScheduler);

namespace
{

/// Lists the members on a round from a port.
void
ListFrom(const PortSet& ports, uint32_t first, std::vector<uint32_t>& list)
{
    list.clear();
    for (uint32_t port : ports)
    {
        list.push_back(port);
    }
    std::rotate(list.begin(), std::lower_bound(list.begin(), list.end(), first), list.end());
}

} // namespace

TypeId
MaxSizeSwitchScheduler::GetTypeId()
{
    static TypeId tid = TypeId("ns3::queueing::MaxSizeSwitchScheduler")
                            .SetParent<RandomSwitchScheduler>()
                            .SetGroupName("Queueing")
                            .AddConstructor<MaxSizeSwitchScheduler>();
    return tid;
}

void
MaxSizeSwitchScheduler::Start(uint32_t ports)
{
    m_inputOf.resize(ports);
}

void
MaxSizeSwitchScheduler::Match(const SwitchRequests& requests, SwitchMatching& matching)
{
    ListFrom(requests.GetInputs(), 0, m_order);
    m_free = requests.GetOutputs();
    for (uint32_t left = m_order.size(); left > 0; --left)
    {
        std::swap(m_order[DrawBelow(left)], m_order[left - 1]);
        m_unvisited = requests.GetOutputs();
        Augment(requests, m_order[left - 1], DrawBelow(requests.GetPortCount()));
    }
    for (uint32_t output : requests.GetOutputs())
    {
        if (!m_free.Contains(output))
        {
            matching.push_back({m_inputOf[output], output});
        }
    }
}

bool
MaxSizeSwitchScheduler::Augment(const SwitchRequests& requests, uint32_t input, uint32_t from)
{
    const PortSet& wanted = requests.GetOutputsFor(input);
    uint32_t output = wanted.NextShared(m_free, from);
    if (output == PortSet::NONE)
    {
        do
        {
            output = wanted.NextShared(m_unvisited, from);
            if (output == PortSet::NONE)
            {
                return false;
            }
            m_unvisited.Erase(output);
        } while (!Augment(requests, m_inputOf[output], from));
    }
    m_free.Erase(output);
    m_inputOf[output] = input;
    return true;
}

TypeId
MaxWeightSwitchScheduler::GetTypeId()
{
    static TypeId tid = TypeId("ns3::queueing::MaxWeightSwitchScheduler")
                            .SetParent<SwitchScheduler>()
                            .SetGroupName("Queueing");
    return tid;
}

void
MaxWeightSwitchScheduler::Match(const SwitchRequests& requests, SwitchMatching& matching)
{
    const uint32_t ports = requests.GetPortCount();
    ListFrom(requests.GetInputs(), m_turn % ports, m_inputs);
    ListFrom(requests.GetOutputs(), (m_turn + m_turn / ports) % ports, m_outputs);
    ++m_turn;
    m_columnOf.resize(ports);
    for (uint32_t column = 0; column < m_outputs.size(); ++column)
    {
        m_columnOf[m_outputs[column]] = column;
    }

    // Every row gets a column. One of weight 0 stands for staying unmatched.
    const size_t width = std::max(m_inputs.size(), m_outputs.size());
    m_columns.assign(width, {});
    m_open.resize(width);
    m_weights.assign(m_inputs.size() * width, 0);
    for (uint32_t row = 0; row < m_inputs.size(); ++row)
    {
        for (uint32_t output : requests.GetOutputsFor(m_inputs[row]))
        {
            const double weight = GetWeight(requests, m_inputs[row], output);
            detail::Require(weight > 0 && weight <= 1e300,
                            "a request's weight",
                            weight,
                            "above 0 and at most 1e300");
            m_weights[row * width + m_columnOf[output]] = weight;
        }
        Assign(row);
    }
    for (uint32_t column = 0; column < m_outputs.size(); ++column)
    {
        const uint32_t row = m_columns[column].row;
        if (row != PortSet::NONE && m_weights[row * width + column] > 0)
        {
            matching.push_back({m_inputs[row], m_outputs[column]});
        }
    }
}

void
MaxWeightSwitchScheduler::Assign(uint32_t row)
{
    // Dijkstra's search; the prices keep the length of every step from being negative.
    const size_t width = m_columns.size();
    std::iota(m_open.begin(), m_open.end(), 0);
    for (Column& column : m_columns)
    {
        column.distance = HUGE_VAL;
    }
    size_t open = width;
    uint32_t last = PortSet::NONE;
    for (uint32_t moving = row; moving != PortSet::NONE; moving = m_columns[last].row)
    {
        const double* weights = &m_weights[moving * width];
        const double base = last == PortSet::NONE
                                ? 0
                                : m_columns[last].distance + weights[last] - m_columns[last].price;
        size_t nearest = 0;
        std::pair least(HUGE_VAL, true);
        for (size_t at = 0; at < open; ++at)
        {
            Column& column = m_columns[m_open[at]];
            const double distance = base + column.price - weights[m_open[at]];
            if (distance < column.distance)
            {
                column.distance = distance;
                column.before = last;
            }
            // Among equals a free column ends the search.
            if (const std::pair key(column.distance, column.row != PortSet::NONE); key < least)
            {
                least = key;
                nearest = at;
            }
        }
        last = m_open[nearest];
        std::swap(m_open[nearest], m_open[--open]);
    }
    for (size_t at = open; at < width; ++at)
    {
        m_columns[m_open[at]].price += m_columns[last].distance - m_columns[m_open[at]].distance;
    }
    for (; m_columns[last].before != PortSet::NONE; last = m_columns[last].before)
    {
        m_columns[last].row = m_columns[m_columns[last].before].row;
    }
    m_columns[last].row = row;
}

TypeId
LqfSwitchScheduler::GetTypeId()
{
    static TypeId tid = TypeId("ns3::queueing::LqfSwitchScheduler")
                            .SetParent<MaxWeightSwitchScheduler>()
                            .SetGroupName("Queueing")
                            .AddConstructor<LqfSwitchScheduler>();
    return tid;
}

double
LqfSwitchScheduler::GetWeight(const SwitchRequests& requests, uint32_t input, uint32_t output) const
{
    return requests.GetCells(input, output);
}

TypeId
OcfSwitchScheduler::GetTypeId()
{
    static TypeId tid = TypeId("ns3::queueing::OcfSwitchScheduler")
                            .SetParent<MaxWeightSwitchScheduler>()
                            .SetGroupName("Queueing")
                            .AddConstructor<OcfSwitchScheduler>();
    return tid;
}

double
OcfSwitchScheduler::GetWeight(const SwitchRequests& requests, uint32_t input, uint32_t output) const
{
    return requests.GetAge(input, output);
}

} // namespace ns3::queueing
