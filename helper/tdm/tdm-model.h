// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_TDM_MODEL_H
#define QUEUEING_TDM_MODEL_H

#include "ns3/polling-theory.h"
#include "ns3/ptr.h"

namespace ns3::queueing
{

class TdmChannel;

namespace detail
{

struct SlotTraffic;

/// A TDM scenario as plain numbers, for the theory and the replay.
struct TdmModel
{
    enum class Rule
    {
        DEDICATED,
        STDM,
        ATDM,
        POLLING,
        UNKNOWN ///< A user's discipline that derives from none of ours.
    };

    /// Reads the attributes, and works out the timing without asking the channel. It sets no
    /// buffers.
    static TdmModel Read(const Ptr<TdmChannel>& channel, const std::vector<SlotTraffic>& terminals);

    uint32_t GetTerminalCount() const
    {
        return system.arrivals.size();
    }

    Rule rule = Rule::UNKNOWN;
    /// The arrivals under every rule; its table is also STDM's frame and ATDM's priority order.
    theory::PollingSystem system;
    /// The slots that a terminal's packet takes. Sizes are independent of each other and of the
    /// arrivals, which count packets, as do the buffers.
    std::vector<theory::Pmf> sizes;
    std::vector<std::optional<uint32_t>> buffers;
    std::vector<int64_t> propagation; ///< Time steps from the end of a terminal's slot to the host.
};

} // namespace detail

} // namespace ns3::queueing

#endif // QUEUEING_TDM_MODEL_H
