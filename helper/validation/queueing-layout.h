// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_LAYOUT_H
#define QUEUEING_LAYOUT_H

#include "queueing-packet-record.h"

#include "ns3/queueing-pmf.h"

#include <functional>
#include <optional>
#include <vector>

namespace ns3::queueing::detail
{

/// Work that comes at the instants of a renewal process, in independent amounts. All is in the
/// judge's unit of time.
struct WorkStream
{
    /// Of independent slots. @param idle the probability that a slot brings no work
    static WorkStream OfSlots(double idle, double mean, double variance, double capacity)
    {
        const double busy = 1 - idle;
        return busy > 0 && mean > 0
                   ? WorkStream{1 / busy,
                                idle / (busy * busy),
                                mean / busy,
                                (variance + mean * mean) / busy - mean * mean / (busy * busy),
                                capacity}
                   : WorkStream{};
    }

    double gap = 0; ///< The mean; 0 for a stream that brings nothing.
    double gapVariance = 0;
    double work = 0;
    double workVariance = 0;
    double capacity = 1; ///< The work that its queue can be rid of in a unit of time.
    double room = 0;     ///< The packets that its queue can hold; 0 if that is unlimited.
};

/// Whether values that come less than once in 10,000 draws carry over 5% of the second moment.
bool HasOutliers(const theory::Pmf& distribution);
/// The same for a continuous distribution, with its tail P(X > x).
bool HasOutliers(const std::function<double(double)>& tail, double mean, double variance);

/// Where a system's packets wait and what they bring, for the methods that shorten a run.
struct QueueLayout
{
    /// What tells the queue of a packet.
    enum class Key
    {
        NONE,
        SOURCE,
        DESTINATION
    };

    static uint32_t GetQueue(Key key, const PacketRecord& packet)
    {
        return key == Key::NONE ? 0 : key == Key::SOURCE ? packet.source : packet.destination;
    }

    Key bufferKey = Key::NONE;
    std::vector<double> buffers{}; ///< By queue, 0 for an unlimited one; empty if all are alike.

    Key workKey = Key::NONE;
    std::vector<WorkStream> streams{}; ///< By queue; empty if the arrivals are of another kind.
    std::optional<double> work{};      ///< What each packet brings, where its size does not tell.
    /// Of a draw that the system makes as it goes and that adds to the work; see Judge::NoteDraw().
    double drawMean = 0;
    double drawVariance = 0;
    /// Whether each buffer holds what Lindley's recursion on its arrivals says, within a few
    /// packets.
    bool followsWork = false;
    /// The sources that send, from the first to be served on, if their buffers share a line by
    /// priority and their packets are alike.
    std::vector<uint32_t> priorities{};
    double packetsPerSlot = 0; ///< That such a line serves.
    bool outliers = false;     ///< Whether a distribution of the traffic HasOutliers().
    double grain = 0;          ///< What the times are rounded to.
};

/// Is told of the packets that a judge hears of.
class PacketObserver
{
  public:
    virtual ~PacketObserver() = default;
    virtual void OnEnter(const PacketRecord& packet) = 0;

    virtual void OnLeave(const PacketRecord& /* packet */)
    {
    }

    virtual void OnLoss(const PacketRecord& packet)
    {
        OnLeave(packet);
    }

    virtual void OnDraw(double /* work */)
    {
    }

    /// What was measured so far is forgotten.
    virtual void OnRestart() = 0;
};

} // namespace ns3::queueing::detail

#endif // QUEUEING_LAYOUT_H
