// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_CIRCUIT_PROBE_H
#define QUEUEING_CIRCUIT_PROBE_H

#include "kleinrock-judge.h"
#include "link-probe.h"

#include "ns3/circuit-network.h"

#include <unordered_map>

namespace ns3::queueing::detail
{

/// Follows each packet along its circuit: the links, their order, the wires' delays and its length.
class CircuitProbe : public SimpleRefCount<CircuitProbe>
{
  public:
    CircuitProbe(std::shared_ptr<KleinrockJudge> judge, KleinrockModel model);

    /// Starts to listen. \return the watch of each link
    std::vector<Ptr<LinkProbe>> Connect(CircuitNetwork& network,
                                        const std::vector<LinkFacts>& links);

    /// The packets between two devices. One that should have got across by now is a mismatch.
    uint64_t CountOnWires() const;
    /// Whether the links have carried packets that are not the circuits'.
    bool HasSeenOthers() const;

  private:
    struct Journey
    {
        PacketRecord packet;
        uint32_t bytes;
        uint32_t hop = 0;            ///< The links that it has left.
        std::optional<double> due{}; ///< When it reaches the next node, if it is on its way there.
    };

    void OnTx(Ptr<const Packet> packet, uint32_t circuit);
    void OnRx(Ptr<const Packet> packet, uint32_t circuit);
    void OnCorrupt(Ptr<const Packet> frame);
    void OnLinkArrival(const PacketRecord& frame, double secondsAByte);
    void OnLinkDeparture(const PacketRecord& frame, double time);
    void Lose(uint64_t id);
    /// Checks that a packet reaches a node when it is due, and that the node is its next.
    void Land(Journey& journey, std::optional<uint32_t> link);

    std::shared_ptr<KleinrockJudge> m_judge;
    KleinrockModel m_model;
    SecondsClock m_clock;
    std::unordered_map<uint64_t, Journey> m_journeys;
    bool m_others = false;
};

} // namespace ns3::queueing::detail

#endif // QUEUEING_CIRCUIT_PROBE_H
