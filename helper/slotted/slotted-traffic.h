// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_SLOTTED_TRAFFIC_H
#define QUEUEING_SLOTTED_TRAFFIC_H

#include "ns3/application.h"
#include "ns3/discrete-law.h"
#include "ns3/net-device.h"
#include "ns3/queueing-pmf.h"

#include <optional>

namespace ns3::queueing::detail
{

/// What some sources offer to one device on a slotted channel.
struct SlottedTraffic
{
    /// \param tail where the laws are cut
    static SlottedTraffic Read(const Ptr<NetDevice>& device,
                               const std::vector<Ptr<Application>>& sources,
                               double tail);

    /// The packets that a source of either kind has made.
    static uint64_t GetSent(const Ptr<Application>& source);

    /// The packets in a slot, on average.
    double GetRate() const;

    /// The law of the packets in a slot, or of those in a batch if there is an `interarrival`.
    theory::Pmf arrivals = theory::Pmf::Deterministic(0);
    /// That law as it was written, if it is a single source's own.
    std::optional<LawSpec> written;
    /// The law of the slots between batches, if the slots' counts are not independent.
    std::optional<theory::Pmf> interarrival;
    /// Entry k is the part of the arrivals that has priority k or higher. There is one at least.
    std::vector<theory::Pmf> urgent;
    std::vector<uint32_t> frameBytes;  ///< Of each source.
    std::vector<std::string> problems; ///< Why no theory applies.
};

} // namespace ns3::queueing::detail

#endif // QUEUEING_SLOTTED_TRAFFIC_H
