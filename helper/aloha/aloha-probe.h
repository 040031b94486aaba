// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_ALOHA_PROBE_H
#define QUEUEING_ALOHA_PROBE_H

#include "aloha-rule-check.h"

#include "ns3/aloha-channel.h"

namespace ns3::queueing::detail
{

/// Turns the traces of an ALOHA network into a judge's events, and checks what is received.
class AlohaProbe : public SimpleRefCount<AlohaProbe>
{
  public:
    AlohaProbe(const Ptr<AlohaChannel>& channel, std::shared_ptr<AlohaJudge> judge);

    /// Hands the trace sources a share in the probe.
    void Connect();
    /// A frame that should have been received by now is a mismatch.
    void CheckOverdue();

    uint64_t GetAttempts() const
    {
        return m_attempts;
    }

  private:
    struct Passage
    {
        PacketRecord packet;
        int64_t made; ///< In time steps, as is `due`.
        int64_t due;
        uint32_t missing; ///< The segments still to get through, and later the receptions to come.
    };

    /// Listens to one device. Its callbacks are plain member calls, the cheapest that ns-3 has.
    struct Tap
    {
        void OnOffered(Ptr<const Packet> frame);
        void OnReceived(Ptr<const Packet> frame);
        void OnAttempt(const AlohaTransmission& transmission);
        void OnCollision(const AlohaTransmission& transmission);
        void OnSuccess(const AlohaTransmission& transmission);
        bool Holds(const AlohaTransmission& transmission);
        /// Lets go of the first frame.
        void Pop();

        AlohaProbe* probe = nullptr;
        uint32_t port = 0;
        bool exhausted = false; ///< Whether the MAC is about to drop its frame.
        std::deque<Passage> queued;
    };

    /// Its share keeps the probe alive for as long as the device and its MAC can call their tap.
    static void OnDropped(Ptr<AlohaProbe> probe,
                          uint32_t port,
                          Ptr<const Packet> frame,
                          const char* reason);
    double ToSlots(int64_t steps) const;
    void ExpireBefore(int64_t now);
    /// \return when the frame was made, if it is one that the port should get now
    std::optional<int64_t> Land(uint32_t port, const Packet& frame);

    AlohaChannel* m_channel; ///< Not a Ptr, as its devices hold the probe.
    std::shared_ptr<AlohaJudge> m_judge;
    const AlohaModel& m_model;
    AlohaRuleCheck m_ruleCheck;
    double m_secondsPerStep;
    uint64_t m_attempts = 0;
    std::vector<Tap> m_taps;
    std::deque<Passage> m_travelling;
};

} // namespace ns3::queueing::detail

#endif // QUEUEING_ALOHA_PROBE_H
