// SPDX-License-Identifier: GPL-2.0-only

#include "shared-buffer-helper.h"

#include "link-probe.h"
#include "poisson-traffic.h"

#include "ns3/exponential-frame-variable.h"
#include "ns3/node.h"
#include "ns3/pointer.h"
#include "ns3/queueing-attributes.h"
#include "ns3/queueing-input.h"
#include "ns3/shared-buffer-queue.h"

#include <limits>
#include <set>

namespace ns3::queueing
{

SharedBufferHelper::SharedBufferHelper(uint32_t pool, std::vector<uint32_t> limits)
    : m_pool(pool),
      m_limits(std::move(limits))
{
    detail::Require(pool > 0, "the pool", pool, "at least 1 buffer");
}

Ptr<ResourcePool>
SharedBufferHelper::Install(const NetDeviceContainer& outputs) const
{
    detail::Require(outputs.GetN() > 0, "the number of outputs", 0, "at least 1");
    detail::Require(m_limits.empty() || m_limits.size() == outputs.GetN(),
                    "the number of limits",
                    m_limits.size(),
                    "that of the outputs, " + std::to_string(outputs.GetN()));
    std::set<Ptr<NetDevice>> seen;
    for (uint32_t k = 0; k < outputs.GetN(); ++k)
    {
        const auto device = detail::LinkFacts(outputs.Get(k)).device;
        const std::string name = "output " + std::to_string(k);
        detail::Require(seen.insert(device).second &&
                            !DynamicCast<SharedBufferQueue>(device->GetQueue()),
                        name,
                        "in a pool already",
                        "in one pool, once");
        detail::Require(device->GetQueue()->IsEmpty(), name, "holding packets", "idle");
        detail::Require(device->GetNode() == outputs.Get(0)->GetNode(),
                        name,
                        "on another node",
                        "on the node of output 0");
    }

    const auto pool = CreateObject<ResourcePool>();
    const uint32_t buffers = pool->AddResource(m_pool);
    for (uint32_t k = 0; k < outputs.GetN(); ++k)
    {
        const uint32_t limit = pool->AddResource(m_limits.empty() ? m_pool : m_limits[k]);
        const auto queue = CreateObject<SharedBufferQueue>();
        queue->SetMaxSize(QueueSize(PACKETS, std::numeric_limits<uint32_t>::max()));
        queue->SetPool(pool, pool->AddClass({{buffers, 1}, {limit, 1}}));
        // Flow control stays tied to the old queue, so a queue disc above never holds packets back.
        const auto device = DynamicCast<PointToPointNetDevice>(outputs.Get(k));
        device->SetQueue(queue);
        detail::ConnectTrace(device,
                             "PhyTxEnd",
                             MakeCallback(&SharedBufferQueue::NotifySent, queue));
    }
    if (m_rule.IsTypeIdSet())
    {
        pool->SetRule(m_rule.Create<AdmissionRule>());
    }
    return pool;
}

ApplicationContainer
SharedBufferHelper::InstallSources(const NetDeviceContainer& outputs,
                                   const std::vector<double>& loads)
{
    detail::Require(loads.size() == outputs.GetN(),
                    "the number of loads",
                    loads.size(),
                    "that of the outputs, " + std::to_string(outputs.GetN()));
    ApplicationContainer sources;
    for (uint32_t k = 0; k < outputs.GetN(); ++k)
    {
        if (loads[k] != 0)
        {
            const detail::LinkFacts link(outputs.Get(k));
            const auto source = detail::InstallFrameSource(link, loads[k]);
            source->SetDevice(link.device);
            source->SetAttribute("Remote", AddressValue(link.device->GetBroadcast()));
            sources.Add(source);
        }
    }
    return sources;
}

} // namespace ns3::queueing
