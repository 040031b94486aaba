// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_KLEINROCK_JUDGE_H
#define QUEUEING_KLEINROCK_JUDGE_H

#include "ns3/kleinrock-theory.h"
#include "ns3/queueing-judge.h"

namespace ns3::queueing::detail
{

struct KleinrockModel
{
    std::vector<theory::detail::KleinrockLink> links;
    std::vector<theory::detail::KleinrockFlow> flows;
    bool redrawn = false; ///< Whether packets get a new length at each link.
    bool shifted = false; ///< Whether the frames are exponential only but for their header.
    bool lossy = false;   ///< Whether a link has a finite queue or an error model.
};

/// Judges packets on fixed paths from end to end. The records' sources are the flows.
class KleinrockJudge : public Judge
{
  public:
    explicit KleinrockJudge(const KleinrockModel& model);

    /// Counts one packet's waiting and transmission at a link, which only live probes see.
    void AddLinkDelay(uint32_t link, double seconds);

  private:
    void OnDeparture(const PacketRecord& packet, double time) override;
    void OnLoss(const PacketRecord& packet, double time) override;

    bool m_lossy;
    std::vector<Series*> m_linkDelays;
    std::vector<double> m_lastOut; ///< By flow: when the last packet to depart had arrived.
};

} // namespace ns3::queueing::detail

#endif // QUEUEING_KLEINROCK_JUDGE_H
