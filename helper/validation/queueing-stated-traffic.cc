// SPDX-License-Identifier: GPL-2.0-only

#include "queueing-stated-traffic.h"

#include "ns3/continuous-law.h"
#include "ns3/ipv4-address.h"
#include "ns3/ipv6-address.h"
#include "ns3/queueing-input.h"

namespace ns3::queueing
{

TypeId
detail::TrafficStatement::GetTypeId()
{
    static TypeId tid = TypeId("ns3::queueing::detail::TrafficStatement")
                            .SetParent<Object>()
                            .SetGroupName("Queueing");
    return tid;
}

void
StateTraffic(const ApplicationContainer& applications,
             const Address& remote,
             const std::string& interarrival,
             const std::string& packetSize)
{
    detail::Require(applications.GetN() > 0, "the number of applications", 0, "at least 1");
    detail::Require(!remote.IsInvalid(), "remote", "unset", "the address that they send to");
    detail::Require(!Ipv4Address::IsMatchingType(remote) && !Ipv6Address::IsMatchingType(remote),
                    "remote",
                    "an IP address without a port",
                    "an InetSocketAddress or an Inet6SocketAddress, for UDP");
    const auto gaps = MakeRandomVariable(interarrival, "the interarrival time");
    const auto sizes = MakeRandomVariable(packetSize, "the packet size");
    for (uint32_t i = 0; i < applications.GetN(); ++i)
    {
        const auto application = applications.Get(i);
        if (!application->GetObject<detail::TrafficStatement>())
        {
            application->AggregateObject(CreateObject<detail::TrafficStatement>());
        }
        const auto statement = application->GetObject<detail::TrafficStatement>();
        statement->remote = remote;
        statement->interarrival = gaps;
        statement->packetSize = sizes;
    }
}

} // namespace ns3::queueing
