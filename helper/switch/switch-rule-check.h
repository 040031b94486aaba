// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_SWITCH_RULE_CHECK_H
#define QUEUEING_SWITCH_RULE_CHECK_H

#include "switch-model.h"

#include "ns3/queueing-series.h"

#include <functional>

namespace ns3::queueing::detail
{

/**
 * Says whether a legal matching is one that a scheduler's rule allows. It shares no code with the
 * schedulers: iSLIP's matching is worked out again, and a best one is proved best by its dual.
 */
class SwitchRuleCheck
{
  public:
    static constexpr uint32_t NONE = PortSet::NONE;

    /// The requests of one matching, and what was made of them.
    struct Round
    {
        explicit Round(uint32_t ports)
            : wanted(ports),
              requesters(ports, PortSet(ports)),
              inputOf(ports, NONE),
              outputOf(ports, NONE)
        {
        }

        PortSet wanted;
        std::vector<PortSet> requesters; ///< By output.
        std::vector<uint32_t> inputOf;
        std::vector<uint32_t> outputOf;
        uint32_t pairs = 0;
    };

    using Weight = std::function<double(uint32_t input, uint32_t output)>;

    /// \param winner takes where each FIFO winner stood among its rivals, from 0 to 1; may be null
    SwitchRuleCheck(const SwitchModel& model, Weight weight, Series* winner);

    /// \return what is wrong with the matching, or nothing
    std::string Check(const Round& round);

  private:
    std::string CheckMaximal(const Round& round) const;
    std::string CheckIslip(const Round& round);
    std::string CheckHeaviest(const Round& round);
    void RankWinners(const Round& round) const;

    const SwitchModel& m_model;
    Weight m_weight;
    Series* m_winner;
    PortSet m_everyPort;
    std::vector<uint32_t> m_grantPointers;
    std::vector<uint32_t> m_acceptPointers;
    std::vector<PortSet> m_grants; ///< By input.
    std::vector<std::tuple<uint32_t, uint32_t, double>> m_edges;
    std::vector<double> m_matchedWeights; ///< By output, as are the prices.
    std::vector<double> m_prices;
};

} // namespace ns3::queueing::detail

#endif // QUEUEING_SWITCH_RULE_CHECK_H
