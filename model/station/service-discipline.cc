// SPDX-License-Identifier: GPL-2.0-only

#include "service-discipline.h"

#include "ns3/queueing-input.h"

#include <algorithm>
#include <cmath>

namespace ns3::queueing
{

NS_OBJECT_ENSURE_REGISTERED(ServiceDiscipline);
NS_OBJECT_ENSURE_REGISTERED(OrderedDiscipline);

TypeId
ServiceDiscipline::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::queueing::ServiceDiscipline").SetParent<Object>().SetGroupName("Queueing");
    return tid;
}

int64_t
ServiceDiscipline::AssignStreams(int64_t /* stream */)
{
    return 0;
}

namespace detail
{

void
ServedJobs::Insert(Job job, double slice)
{
    // A clock that ran on for ever would lose the digits of a time step. Setting it back costs
    // O(n), so it waits for n insertions.
    if (++m_sinceReset > m_heap.size() && m_clock > 0x1p36)
    {
        for (Entry& entry : m_heap)
        {
            entry.due -= m_clock;
        }
        m_clock = 0;
        m_sinceReset = 0;
    }
    job.work -= slice;
    m_heap.push_back({m_clock + slice, job});
    std::push_heap(m_heap.begin(), m_heap.end());
}

ServedJobs::Job
ServedJobs::Remove(size_t position)
{
    Job job = m_heap[position].job;
    job.work += std::max(0.0, m_heap[position].due - m_clock);
    m_heap[position].due = -HUGE_VAL;
    std::push_heap(m_heap.begin(), m_heap.begin() + position + 1);
    FinishSlice();
    return job;
}

ServedJobs::Job
ServedJobs::FinishSlice()
{
    std::pop_heap(m_heap.begin(), m_heap.end());
    const Job job = m_heap.back().job;
    m_heap.pop_back();
    return job;
}

double
ServedJobs::GetWorkToFirst() const
{
    return m_heap.empty() ? HUGE_VAL : m_heap.front().due - m_clock;
}

} // namespace detail

TypeId
OrderedDiscipline::GetTypeId()
{
    static TypeId tid = TypeId("ns3::queueing::OrderedDiscipline")
                            .SetParent<ServiceDiscipline>()
                            .SetGroupName("Queueing");
    return tid;
}

void
OrderedDiscipline::SetServers(uint32_t servers)
{
    m_servers = servers;
    for (; m_waiting > 0 && m_served.GetSize() < servers; --m_waiting)
    {
        Start(Pop());
    }
}

void
OrderedDiscipline::Add(const Job& job)
{
    if (m_served.GetSize() < m_servers)
    {
        Start(job);
        return;
    }
    ++m_waiting;
    if (m_served.GetSize() > 0 && IsPreemptive())
    {
        size_t weakest = 0;
        for (size_t position = 1; position < m_served.GetSize(); ++position)
        {
            weakest = Preempts(m_served[weakest], m_served[position]) ? position : weakest;
        }
        if (Preempts(job, m_served[weakest]))
        {
            Push(m_served.Remove(weakest));
            Start(job);
            return;
        }
    }
    Push(job);
}

void
OrderedDiscipline::Start(const Job& job)
{
    const double quantum = GetQuantum();
    detail::Require(quantum >= 1, "the discipline's quantum", quantum, "at least 1 time step");
    m_served.Insert(job, std::min(job.work, quantum));
}

double
OrderedDiscipline::GetTimeToChange() const
{
    return m_served.GetWorkToFirst();
}

void
OrderedDiscipline::Serve(double time)
{
    m_served.Progress(time);
}

std::optional<uint32_t>
OrderedDiscipline::Change()
{
    const Job job = m_served.FinishSlice();
    if (job.work <= 0)
    {
        return job.ticket;
    }
    Push(job);
    ++m_waiting;
    return std::nullopt;
}

bool
OrderedDiscipline::Preempts(const Job& /* job */, const Job& /* other */) const
{
    return false;
}

bool
OrderedDiscipline::IsPreemptive() const
{
    return false;
}

double
OrderedDiscipline::GetQuantum() const
{
    return HUGE_VAL;
}

} // namespace ns3::queueing
