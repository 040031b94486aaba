// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_DELIVERIES_H
#define QUEUEING_DELIVERIES_H

#include "queueing-judge.h"
#include "queueing-passage.h"
#include "queueing-trace-links.h"

#include "ns3/channel.h"
#include "ns3/packet.h"

namespace ns3::queueing::detail
{

/**
 * Checks that each frame that has left its sender is received once and on time, and measures its
 * latency. Receivers are the devices of one channel, by their index.
 */
class Deliveries
{
  public:
    enum class Timing
    {
        EXACT,
        /// It gets there when it is due, but the device may not pass it up, as on the way to a
        /// bridge.
        UNSEEN,
        LATER ///< It gets there when it is due or after that, unless it is dropped on the way.
    };

    Deliveries(const Ptr<Channel>& channel, Judge& judge, TraceLinks& links);

    size_t CountReceivers() const
    {
        return m_watches.size();
    }

    /// Says that all frames that this receiver gets will have been announced.
    void WatchAll(uint32_t receiver);

    /**
     * Announces a frame. @param due a time step
     * @param counts whether it counts for the metrics, which only one copy of a packet may
     */
    void Expect(uint32_t receiver,
                const Passage& passage,
                int64_t due,
                Timing timing = Timing::EXACT,
                bool counts = true);

    /// An announced frame is lost on the way. @param where completes "3 frames were ..."
    void Lose(uint32_t receiver, uint64_t uid, const char* where);

    /// A frame that should have been received by now is a mismatch.
    void CheckOverdue();

  private:
    struct Delivery
    {
        Passage passage;
        int64_t due = 0;
        Timing timing = Timing::EXACT;
        bool counts = true;
    };

    enum class Watch : uint8_t
    {
        NOT,
        ANNOUNCED,
        ALL
    };

    static void OnReceived(Deliveries* self, uint32_t receiver, Ptr<const Packet> frame);
    static void OnCorrupted(Deliveries* self, uint32_t receiver, Ptr<const Packet> frame);
    void Listen(uint32_t receiver);
    /// Takes the delivery of a frame that is due now. @return it, or null
    const Delivery* Land(uint32_t receiver, uint64_t uid);
    void Expire(uint32_t receiver, const Delivery& delivery);
    void Measure(const Delivery& delivery, int64_t time);
    void Spoil(const Delivery* delivery, const char* where);

    Ptr<Channel> m_channel;
    Judge& m_judge;
    TraceLinks& m_links;
    double m_secondsPerStep;
    PooledLists<Delivery> m_travelling;
    std::vector<Watch> m_watches;
};

} // namespace ns3::queueing::detail

#endif // QUEUEING_DELIVERIES_H
