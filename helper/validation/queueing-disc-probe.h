// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_DISC_PROBE_H
#define QUEUEING_DISC_PROBE_H

#include "queueing-judge.h"
#include "queueing-passage.h"
#include "queueing-trace-links.h"
#include "queueing-waiting-room.h"

#include "ns3/net-device-queue-interface.h"

#include <unordered_map>

namespace ns3::queueing::detail
{

/**
 * Follows a sender's packets through traffic control: into its queue disc and out to the device, or
 * to where they are dropped. A disc of FIFO bands is replayed: its order, its drops, and that it
 * never keeps a packet from a device with room.
 */
class DiscProbe
{
  public:
    /// What the probe needs from its owner.
    struct Hooks
    {
        /// Makes the passage of a packet that enters now, as a frame of so many bytes.
        std::function<Passage(const Packet& packet, uint32_t bytes, uint32_t band)> enter;
        std::function<double()> getTime; ///< The judge's, for an event now.
    };

    DiscProbe(const WaitingRoom& room, Judge& judge, TraceLinks& links, Hooks hooks);

    /// The device is offered a frame. @return its passage, if it comes from the disc
    std::optional<Passage> Claim(uint64_t uid);
    /// Checks the disc's own count of its packets, and that it is not idle.
    void Check();
    /// Says how the disc has done more than a model allows for; empty if it has not.
    std::string FindBreach(WaitingRoom::Validity validity) const;

  private:
    struct Waiting
    {
        Passage passage;
        int64_t entered = 0; ///< A time step.
        uint32_t band = 0;
        uint32_t amount = 0; ///< What it counts for against its limit.
        uint64_t turn = 0;   ///< The packets that have entered its band before it.
    };

    struct Band
    {
        uint64_t entered = 0;
        uint64_t left = 0;
    };

    struct Limit
    {
        bool inBytes = false;
        uint64_t most = 0;
        uint64_t fill = 0;
    };

    using Items = std::unordered_map<const QueueDiscItem*, Waiting>;

    void WatchDisc(TraceLinks& links);
    void WatchLayer(TraceLinks& links);
    Waiting Enter(const QueueDiscItem& item);
    Limit& GetLimit(uint32_t band);
    bool Fits(const Waiting& waiting);
    /// @return the present time step
    int64_t CheckIdle();
    bool IsStopped() const;

    void OnEnqueue(Ptr<const QueueDiscItem> item);
    void OnRefusal(Ptr<const QueueDiscItem> item, const char* reason);
    void OnDequeue(Ptr<const QueueDiscItem> item);
    void OnDrop(Ptr<const QueueDiscItem> item, const char* reason);
    void OnDeviceRoom(Ptr<const Packet> frame);
    template <typename Protocol, typename Header>
    void OnRouted(const Header& header, Ptr<const Packet> packet, uint32_t interface);
    void OnLayerDrop(Ptr<const Packet> packet);
    void DropInLayer(const Packet& packet, uint32_t bytes);

    const WaitingRoom& m_room;
    Judge& m_judge;
    Hooks m_hooks;
    uint32_t m_header;          ///< The bytes that the device adds.
    Ptr<NetDeviceQueue> m_gate; ///< Null without flow control.
    Items m_waiting;
    Items::node_type m_spare; ///< Saves an allocation for each packet.
    std::vector<std::pair<const QueueDiscItem*, Waiting>> m_leaving; ///< Not yet at the device.
    bool m_hasHeld = false;
    bool m_hasDropped = false;

    bool m_replays;
    std::vector<Band> m_bands;
    std::vector<Limit> m_limits;   ///< Of a disc that is replayed.
    std::optional<int64_t> m_owed; ///< When the disc came to owe the device a packet.

    bool m_layerTellsDrops = false;
    std::optional<uint64_t> m_routedElsewhere; ///< The uid of IP's latest packet, if it was so.
};

} // namespace ns3::queueing::detail

#endif // QUEUEING_DISC_PROBE_H
