// SPDX-License-Identifier: GPL-2.0-only

#include "switch-reference-helper.h"

#include "switch-probe.h"

#include "ns3/queueing-input.h"

namespace ns3::queueing
{

SwitchReferenceHelper::SwitchReferenceHelper(const NetDeviceContainer& devices,
                                             const ApplicationContainer& sources)
{
    const auto channel =
        DynamicCast<SwitchChannel>(devices.GetN() > 0 ? devices.Get(0)->GetChannel() : nullptr);
    detail::Require(static_cast<bool>(channel),
                    "devices",
                    "not the ports of a switch",
                    "what SwitchHelper::Install returned");
    Watch([=] { return std::make_unique<detail::SwitchProbe>(channel, sources); });
}

} // namespace ns3::queueing
