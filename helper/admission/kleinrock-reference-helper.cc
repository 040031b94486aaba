// SPDX-License-Identifier: GPL-2.0-only

#include "kleinrock-reference-helper.h"

#include "circuit-probe.h"

#include "ns3/queueing-input.h"

namespace ns3::queueing
{

KleinrockReferenceHelper::KleinrockReferenceHelper(Ptr<CircuitNetwork> network,
                                                   const ApplicationContainer& sources)
{
    detail::Require(static_cast<bool>(network), "the network", "null", "a CircuitNetwork");
    Watch([=] { return std::make_unique<detail::CircuitProbe>(network, sources); });
}

} // namespace ns3::queueing
