// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_PS_PROBE_H
#define QUEUEING_PS_PROBE_H

#include "ps-judge.h"
#include "ps-reader.h"

#include "ns3/queueing-link-tap.h"
#include "ns3/queueing-path-probe.h"

namespace ns3::queueing::detail
{

/**
 * Turns the traces of a queue disc and its device into a judge's events. Over a slotted link a
 * packet leaves with its slot, and over any other device when it has been transmitted.
 */
class PsProbe : public PathProbe
{
  public:
    PsProbe(PsReader system, const ApplicationContainer& sources);

    /// Null if the scenario is outside the theory.
    const PsPrediction* GetPrediction() const;

  private:
    std::unique_ptr<PsJudge> MakeJudge(Traffic& traffic);
    std::unique_ptr<Judge> Predict(Traffic& traffic) override;
    double GetWork(uint32_t bytes) const override;
    void ListSettings(Settings& settings) const override;
    void CatchUp() override;
    std::optional<uint64_t> CountHeld() const override;

    void ListenToStock();
    Passage Trace(const QueueDiscItem& item, int64_t offered);
    /// The judge needs events in order, so a departure after the next boundary has to wait.
    void DepartAt(const PacketRecord& packet, double time);
    void DepartBy(double time);

    PacketRecord Arrive(const QueueDiscItem& item);
    void OnEnqueued(Ptr<const QueueDiscItem> item);
    void OnRefused(Ptr<const QueueDiscItem> item, const char* reason);
    void OnDequeued(Ptr<const QueueDiscItem> item);
    void OnOffered(Ptr<const Packet> frame);
    void OnDeviceDrop(Ptr<const Packet> frame);
    void OnTransmitted(Ptr<const Packet> frame);

    PsReader m_system;
    std::optional<PsPrediction> m_prediction;
    bool m_ofMessages = true;
    PsJudge& m_judge;
    uint32_t m_header;
    std::optional<std::pair<PacketRecord, double>> m_leaving;

    // Over a slotted link.
    uint32_t m_peer = 0;
    bool m_bypassed =
        false; ///< Whether the device has had a frame that did not come from the disc.
    std::optional<std::pair<Passage, int64_t>> m_handed; ///< With when it is due at the peer.

    // Over any other device.
    std::deque<Passage> m_inDevice;
    double m_slotsAfterTrace = 0; ///< From its trace to the end of the transmission.
    std::optional<StockLink> m_stock;
};

} // namespace ns3::queueing::detail

#endif // QUEUEING_PS_PROBE_H
