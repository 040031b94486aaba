// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_SWITCH_PROBE_H
#define QUEUEING_SWITCH_PROBE_H

#include "switch-judge.h"

#include "ns3/queueing-path-probe.h"

namespace ns3::queueing::detail
{

/// Turns the traces of a switch into a judge's events. Sender i is port i.
class SwitchProbe : public PathProbe
{
  public:
    SwitchProbe(const Ptr<SwitchChannel>& channel, const ApplicationContainer& sources);

  private:
    std::unique_ptr<SwitchJudge> MakeJudge(Traffic& traffic);
    std::unique_ptr<Judge> Predict(Traffic& traffic) override;
    void ListSettings(Settings& settings) const override;
    std::optional<uint64_t> CountHeld() const override;

    static void OnDropped(SwitchProbe* probe,
                          uint32_t port,
                          Ptr<const Packet> frame,
                          const char* reason);
    void OnArrival(const SwitchTransfer& transfer);
    void OnMatching(const SwitchMatching& matching);
    void OnDeparture(const SwitchTransfer& transfer);
    void OnDiscard(const SwitchTransfer& transfer);

    /// Called before each arrival. Until the first, the judge could as well be fed from a file.
    void GoLive();
    /// The slot in progress.
    int64_t GetSlot();

    Ptr<SwitchChannel> m_channel;
    uint32_t m_ports;
    uint32_t m_withSources = 0; ///< The ports that the throughput is given for.
    SwitchJudge& m_judge;
    int64_t m_delaySteps;
    int64_t m_slot = 0;
    bool m_live = false;
    HeldPackets m_flows;
};

} // namespace ns3::queueing::detail

#endif // QUEUEING_SWITCH_PROBE_H
