// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_SLOT_TILT_H
#define QUEUEING_SLOT_TILT_H

#include "ns3/queueing-probe.h"
#include "ns3/switch-source.h"

#include <array>

namespace ns3::queueing::detail
{

/**
 * The tilt of the slotted sources of one queue: k packets for it in a slot become z^k times as
 * likely, for the z at which the generating function of its arrivals equals z^capacity.
 *
 * Under priorities, the *rivals* that are served before the queue are tilted too, but by no more
 * than it takes for them to use all the capacity: more would only fill their own buffers.
 */
class SlotTilt
{
  public:
    /// Empty unless the queue has a constant capacity, of its own or shared by priority, and
    /// sources of single packets that all have the same slots.
    static std::optional<SlotTilt> Make(const Probe& probe,
                                        const QueueLayout& layout,
                                        uint32_t queue);

    /// Takes effect from the next slot of the sources.
    void Switch(bool on);
    /// Whether all its sources have started, and none has stopped.
    bool IsRunning() const;
    /// Each with whether it is a rival.
    std::vector<std::pair<Ptr<SlottedSource>, bool>> ListSources() const;

    /// How much likelier the tilt makes a slot with so many packets of the queue and of its rivals.
    double GetLogGain(uint64_t own, uint64_t rivals) const
    {
        return own * logRoot + rivals * m_rivalsLogRoot - m_logGrowth;
    }

    int64_t slotSteps = 0;   ///< Of the sources.
    int64_t offsetSteps = 0; ///< Into their slot, at which they make its packets.
    double capacity = 0;     ///< In packets per slot of theirs.
    double logRoot = 0;

  private:
    struct Feeder
    {
        /// The probabilities of its counts, each times the factor that it gets.
        std::vector<double> Weigh(double logRoot) const;

        Ptr<SlottedSource> source;
        theory::Pmf counts;
        bool rival = false;
        double share = 1;                      ///< Of its packets that are for the queue.
        std::array<std::string, 2> arrivals{}; ///< Natural and tilted, as are the next.
        std::array<std::vector<SwitchSource::Destination>, 2> destinations{};
    };

    /// Finds the feeders of the queue. @return false if one cannot be tilted
    bool Read(const Probe& probe, const QueueLayout& layout, uint32_t queue);
    /// The logarithm of z at which the rivals bring as much as can be served, or else `most`.
    double FindRivalsLimit(double most) const;
    /// @param shared whether the capacity is. @return false if there is no root
    bool Solve(bool shared);

    std::vector<Feeder> m_feeders;
    Address m_output;       ///< Of the queue, if the packets' destinations choose it.
    double m_logGrowth = 0; ///< Of the generating function at the root.
    double m_rivalsLogRoot = 0;
    bool m_on = false;
};

} // namespace ns3::queueing::detail

#endif // QUEUEING_SLOT_TILT_H
