// SPDX-License-Identifier: GPL-2.0-only

#include "shared-buffer-reference-helper.h"

#include "admission-judge.h"
#include "link-probe.h"
#include "poisson-traffic.h"

#include "ns3/queueing-input.h"
#include "ns3/shared-buffer-queue.h"

#include <map>

namespace ns3::queueing
{

struct SharedBufferReferenceHelper::Parts
{
    detail::PoissonTraffic traffic;
    std::vector<detail::LinkFacts> links{};
    std::vector<Ptr<detail::LinkProbe>> watches{};
    std::shared_ptr<detail::Judge> judge{};
};

namespace
{

Ptr<ResourcePool>
FindSharedPool(const std::vector<detail::LinkFacts>& links)
{
    Ptr<ResourcePool> pool;
    bool whole = !links.empty();
    for (uint32_t k = 0; whole && k < links.size(); ++k)
    {
        const auto queue = DynamicCast<SharedBufferQueue>(links[k].device->GetQueue());
        pool = k == 0 && queue ? queue->GetPool() : pool;
        whole = queue && pool && queue->GetPool() == pool && queue->GetClassIndex() == k;
    }
    detail::Require(whole && pool->GetClassCount() == links.size() &&
                        pool->GetResourceCount() == links.size() + 1,
                    "the outputs",
                    "not those of one pool",
                    "the devices that were given to SharedBufferHelper::Install, in that order");
    return pool;
}

/// Fills in the rates and transmission times.
void
ReadOutputTraffic(const std::vector<detail::LinkFacts>& links,
                  const detail::PoissonTraffic& traffic,
                  detail::AdmissionModel& model)
{
    using Shape = detail::FrameLaw::Shape;
    std::map<Ptr<NetDevice>, size_t> outputs;
    for (size_t k = 0; k < links.size(); ++k)
    {
        outputs[links[k].device] = k;
        model.classes[k].service =
            1000 * links[k].secondsAByte; // Only a time scale, until a source says more.
    }

    std::map<size_t, detail::FrameLaw> laws;
    for (const auto& source : traffic.GetSources())
    {
        const auto output = outputs.find(source->GetDevice());
        if (output == outputs.end())
        {
            model.direct = false;
            continue;
        }
        const size_t k = output->second;
        const auto own = detail::FrameLaw::Read(source->GetPacketSize());
        detail::FrameLaw& law = laws.emplace(k, own).first->second;
        law = law.MixedWith(own);
        model.classes[k].rate += detail::PoissonTraffic::GetRate(*source);
        model.classes[k].service = law.bytes * links[k].secondsAByte + links[k].gap;
        model.exponential = model.exponential && law.shape != Shape::OTHER && links[k].gap == 0;
        model.shifted = model.shifted || law.shape == Shape::SHIFTED;
    }
}

} // namespace

SharedBufferReferenceHelper::SharedBufferReferenceHelper(const NetDeviceContainer& outputs,
                                                         const ApplicationContainer& sources)
    : m_parts(std::make_unique<Parts>(Parts{detail::PoissonTraffic(sources)}))
{
    auto& links = m_parts->links;
    for (uint32_t k = 0; k < outputs.GetN(); ++k)
    {
        links.emplace_back(outputs.Get(k));
    }
    detail::AdmissionModel model(*FindSharedPool(links));
    ReadOutputTraffic(links, m_parts->traffic, model);
    const auto judge = m_parts->judge = detail::AdmissionJudge::ForSharedBuffer(model);

    if (model.shifted && model.exponential)
    {
        judge->GetScorecard().AddNote(detail::FrameLaw::SHIFTED_NOTE);
    }

    using detail::PacketRecord;
    const detail::LinkProbe::Listeners listeners{
        [judge](const PacketRecord& packet, double) { judge->Arrive(packet); },
        [judge](const PacketRecord& packet, double time) { judge->Lose(packet, time); },
        [judge](const PacketRecord& packet, double time) { judge->Depart(packet, time); }};
    for (uint32_t k = 0; k < links.size(); ++k)
    {
        m_parts->watches.push_back(detail::LinkProbe::Connect(links[k], k, judge, listeners));
    }
    m_parts->traffic.Audit(*judge);
    SetJudge(judge, Time(0));
}

SharedBufferReferenceHelper::~SharedBufferReferenceHelper() = default;

void
SharedBufferReferenceHelper::Audit()
{
    const auto& [traffic, links, watches, judge] = *m_parts;
    traffic.Audit(*judge);
    uint64_t held = 0;
    for (size_t k = 0; k < links.size(); ++k)
    {
        held += watches[k]->CountHeld();
    }
    CheckConservation(held);
}

} // namespace ns3::queueing
