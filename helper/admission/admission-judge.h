// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_ADMISSION_JUDGE_H
#define QUEUEING_ADMISSION_JUDGE_H

#include "admission-model.h"

#include "ns3/queueing-judge.h"

namespace ns3::queueing::detail
{

/**
 * Judges a system that refuses arrivals, whose classes are the records' sources. It counts what is
 * held from the records, and every arrival must be admitted or lost as the model says for that
 * count.
 */
class AdmissionJudge : public Judge
{
  public:
    /// Lam's node. Resource 0 is the pool, and resource k + 1 is the limit of output k.
    static std::unique_ptr<AdmissionJudge> ForSharedBuffer(const AdmissionModel& model);
    static std::unique_ptr<AdmissionJudge> ForLossNetwork(const AdmissionModel& model);

    AdmissionJudge(const std::string& name, const AdmissionModel& model);

  private:
    void Advance(double time) override;
    void OnArrival(const PacketRecord& packet) override;
    void OnDeparture(const PacketRecord& packet, double time) override;
    void OnLoss(const PacketRecord& packet, double time) override;

    /// Takes the last arrival as admitted, if it has not been lost by now.
    void Settle();
    void Hold(uint32_t classIndex, double time, int change);

    /// Withdraws the claims if the rule is one that theory cannot treat. \return whether it can
    bool CheckRule();

    AdmissionModel m_model;
    std::vector<Level*> m_queues;    ///< By class; may be null.
    std::vector<Level*> m_occupancy; ///< By resource; may be null.
    bool m_inOrder = false;          ///< Whether a class departs in the order of arrival.

    std::vector<int64_t> m_held;
    std::vector<int64_t> m_used;
    std::vector<double> m_lastOut; ///< By class: when the last packet to depart had arrived.
    std::optional<PacketRecord> m_pending;
    double m_lastDeparture = -1;
};

} // namespace ns3::queueing::detail

#endif // QUEUEING_ADMISSION_JUDGE_H
