// SPDX-License-Identifier: GPL-2.0-only

#include "loss-network.h"

#include "ns3/continuous-law.h"
#include "ns3/queueing-clock.h"
#include "ns3/queueing-input.h"
#include "ns3/queueing-streams.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <cmath>

namespace ns3::queueing
{

NS_OBJECT_ENSURE_REGISTERED(LossNetwork);

TypeId
LossNetwork::GetTypeId()
{
    static TypeId tid = TypeId("ns3::queueing::LossNetwork")
                            .SetParent<Object>()
                            .SetGroupName("Queueing")
                            .AddConstructor<LossNetwork>()
                            .AddTraceSource("Admit",
                                            "A call has got its circuits.",
                                            MakeTraceSourceAccessor(&LossNetwork::m_admit),
                                            "ns3::queueing::LossNetwork::AdmitTracedCallback")
                            .AddTraceSource("Block",
                                            "A call is lost.",
                                            MakeTraceSourceAccessor(&LossNetwork::m_block),
                                            "ns3::queueing::LossNetwork::CallTracedCallback")
                            .AddTraceSource("Release",
                                            "A call has ended, and its circuits are free.",
                                            MakeTraceSourceAccessor(&LossNetwork::m_release),
                                            "ns3::queueing::LossNetwork::CallTracedCallback");
    return tid;
}

LossNetwork::LossNetwork()
    : m_pool(CreateObject<ResourcePool>())
{
}

uint32_t
LossNetwork::AddLink(uint32_t circuits)
{
    return m_pool->AddResource(circuits);
}

uint32_t
LossNetwork::AddClass(const std::vector<ResourcePool::Demand>& route,
                      Ptr<RandomVariableStream> holding)
{
    detail::Require(static_cast<bool>(holding), "the holding time", "null", "a random variable");
    const uint32_t classIndex = m_pool->AddClass(route);
    m_holding.push_back(holding);
    return classIndex;
}

bool
LossNetwork::Call(Ptr<const Packet> request, uint32_t classIndex)
{
    detail::Require(static_cast<bool>(request), "the request", "null", "a packet");
    // A lost call draws too, so that runs under different rules see the same calls.
    const double seconds = GetHolding(classIndex)->GetValue();
    detail::Require(seconds >= 0, "a holding time", seconds, "at least 0");
    if (!m_pool->Acquire(classIndex))
    {
        m_block(request, classIndex);
        return false;
    }
    // A heavy tail can give a call that outlasts ns-3's clock.
    const Time holding =
        TimeStep(std::llrint(std::clamp(seconds * detail::GetStepsPerSecond(), 1.0, 0x1p62)));
    Simulator::Schedule(holding, &LossNetwork::HangUp, Ptr<LossNetwork>(this), request, classIndex);
    m_admit(request, classIndex, holding);
    return true;
}

void
LossNetwork::HangUp(Ptr<const Packet> request, uint32_t classIndex)
{
    m_pool->Release(classIndex);
    m_release(request, classIndex);
}

Ptr<ResourcePool>
LossNetwork::GetPool() const
{
    return m_pool;
}

Ptr<RandomVariableStream>
LossNetwork::GetHolding(uint32_t classIndex) const
{
    detail::Require(classIndex < m_holding.size(),
                    "a call's class",
                    classIndex,
                    "below the number of classes");
    return m_holding[classIndex];
}

int64_t
LossNetwork::AssignStreams(int64_t stream)
{
    for (const auto& law : m_holding)
    {
        law->SetStream(stream++);
    }
    return detail::NoteStreams(*this, stream, m_holding.size());
}

} // namespace ns3::queueing
