// SPDX-License-Identifier: GPL-2.0-only

#include "tdm-reference-helper.h"

#include "tdm-probe.h"

#include "ns3/queueing-input.h"
#include "ns3/tdm-theory.h"

namespace ns3::queueing
{

TdmReferenceHelper::TdmReferenceHelper(const NetDeviceContainer& devices,
                                       const ApplicationContainer& sources)
{
    const auto channel =
        DynamicCast<TdmChannel>(devices.GetN() > 0 ? devices.Get(0)->GetChannel() : nullptr);
    detail::Require(static_cast<bool>(channel),
                    "devices",
                    "not a TDM network",
                    "what TdmHelper::Install returned");
    Watch([=] {
        channel->Check();
        return std::make_unique<detail::TdmProbe>(channel, sources);
    });
}

theory::Pmf
TdmReferenceHelper::GetTransient(uint32_t terminal, uint32_t start, uint32_t slots) const
{
    const detail::TdmModel& model = GetProbe<detail::TdmProbe>().GetModel();
    detail::Require(terminal < model.GetTerminalCount(),
                    "terminal",
                    terminal,
                    "below the number of terminals");
    detail::Require(model.rule == detail::TdmModel::Rule::DEDICATED && !model.buffers[terminal] &&
                        model.sizes[terminal].GetMax() == 1,
                    "the network",
                    "shared, or has a finite buffer or long packets",
                    "a star with unlimited buffers and packets of one slot, for a transient");
    return theory::StarTransient(model.system.arrivals[terminal],
                                 theory::Pmf::Deterministic(start),
                                 slots);
}

} // namespace ns3::queueing
