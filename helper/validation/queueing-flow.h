// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_FLOW_H
#define QUEUEING_FLOW_H

#include "ns3/application.h"
#include "ns3/continuous-law-theory.h"
#include "ns3/modulated-theory.h"
#include "ns3/queueing-pmf.h"

#include <limits>
#include <memory>
#include <optional>

namespace ns3::queueing::detail
{

using SharedLaw = std::shared_ptr<const theory::LawDescription>;

/// The packets of one source, or those measured at one sender. Times are in seconds.
struct Flow
{
    enum class Kind
    {
        POISSON,
        RENEWAL,
        MMPP,
        NONSTATIONARY,
        ON_OFF,
        OTHER,   ///< In continuous time, with at most a known rate.
        SPECIAL, ///< One of the module's sources that is made for a family, which reads it.
        MEASURED,
        UNKNOWN
    };

    /// As a sender or a receiver: none that is known.
    static constexpr uint32_t NOBODY = std::numeric_limits<uint32_t>::max();

    bool HasBatches() const
    {
        return batchMean != 1 || batchVariance != 0;
    }

    /// Whether it is a Poisson process of single packets.
    bool IsPoisson() const
    {
        return kind == Kind::POISSON && population == 0 && !HasBatches();
    }

    /// Whether nothing in its timing is random.
    bool IsPeriodic() const
    {
        return on && off ? on->variance + off->variance == 0 : gap && gap->variance == 0;
    }

    /// The mean number of packets in a second, or 0 if that is not known.
    double GetPacketRate() const
    {
        return population > 0 ? 0 : rate.value_or(0) * batchMean;
    }

    Ptr<Application> application; ///< Null if it is measured.
    Kind kind = Kind::UNKNOWN;
    bool stated = false; ///< Whether the user has said what it is.

    /// Of batches, or of one member of a population. For Kind::OTHER it only tells stability.
    std::optional<double> rate;
    SharedLaw gap; ///< Of a Poisson or renewal process; the two moments of a measured one.
    std::shared_ptr<const theory::Mmpp> mmpp;
    SharedLaw on;
    SharedLaw off;
    double peak = 0;
    uint32_t population = 0;
    double batchMean = 1;
    double batchVariance = 0;
    std::shared_ptr<const theory::Pmf> perSlot; ///< The packets that were measured in a slot.
    std::optional<uint64_t> limit;              ///< It ends after this many packets.

    SharedLaw payload;          ///< In bytes; null if it is not known.
    uint32_t headers = 0;       ///< The bytes that the layers below add to make a frame.
    uint32_t ipHeaders = 0;     ///< Those of UDP and IP among them.
    bool passesControl = false; ///< Whether it may pass traffic control, and so a queue disc.
    uint32_t classIndex = 0;
    uint8_t priority = 0; ///< As a SocketPriorityTag gives it.

    uint32_t sender = NOBODY;
    /// The devices of the channel that it is for, by their index, and the share of each.
    std::vector<std::pair<uint32_t, double>> receivers;
};

/// The bytes of a packet for a draw of its size.
uint32_t ToWholeBytes(double draw);

/// The values of a size in whole bytes and their probabilities; none if there are too many.
std::vector<std::pair<double, double>> TabulateBytes(const theory::LawDescription& size);

} // namespace ns3::queueing::detail

#endif // QUEUEING_FLOW_H
