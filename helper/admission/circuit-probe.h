// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_CIRCUIT_PROBE_H
#define QUEUEING_CIRCUIT_PROBE_H

#include "kleinrock-judge.h"
#include "link-probe.h"

#include "ns3/circuit-network.h"
#include "ns3/queueing-probe.h"

#include <unordered_map>

namespace ns3::queueing::detail
{

/// Follows each packet along its circuit: the links, their order, the wires' delays and its length.
class CircuitProbe : public Probe
{
  public:
    CircuitProbe(const Ptr<CircuitNetwork>& network, const ApplicationContainer& sources);

  private:
    struct Journey
    {
        PacketRecord packet;
        uint32_t bytes;
        uint32_t hop = 0;            ///< The links that it has left.
        std::optional<double> due{}; ///< When it reaches the next node, if it is on its way there.
    };

    std::unique_ptr<KleinrockJudge> MakeJudge();
    void ListSettings(Settings& settings) const override;
    std::optional<uint64_t> CountHeld() const override;
    Strangers CountStrangers() const override;
    /// The packets between two devices. One that should have got across by now is a mismatch.
    uint64_t CountOnWires() const;

    void OnTx(Ptr<const Packet> packet, uint32_t circuit);
    void OnRx(Ptr<const Packet> packet, uint32_t circuit);
    void OnCorrupt(Ptr<const Packet> frame);
    void OnLinkArrival(const PacketRecord& frame, double secondsAByte);
    void OnLinkDeparture(const PacketRecord& frame, double time);
    void Lose(uint64_t id);
    /// Checks that a packet reaches a node when it is due, and that the node is its next.
    void Land(Journey& journey, std::optional<uint32_t> link);

    Ptr<CircuitNetwork> m_network;
    KleinrockModel m_model;
    std::vector<LinkFacts> m_facts;
    KleinrockJudge& m_judge;
    std::deque<LinkProbe> m_hops;
    std::unordered_map<uint64_t, Journey> m_journeys;
    uint64_t m_others = 0; ///< Frames on the links that are not the circuits'.
};

} // namespace ns3::queueing::detail

#endif // QUEUEING_CIRCUIT_PROBE_H
