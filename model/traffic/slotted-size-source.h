// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_SLOTTED_SIZE_SOURCE_H
#define QUEUEING_SLOTTED_SIZE_SOURCE_H

#include "slotted-source.h"

namespace ns3::queueing::detail
{

/// A SlottedSource whose packets fill a random number of its channel's slots.
class SlottedSizeSource : public SlottedSource
{
  public:
    static TypeId GetTypeId();

    /// Sets the distribution of the slots that a packet takes, in place of PacketSize.
    void SetSlots(const DiscreteLaw& slots);
    const DiscreteLaw& GetSlots() const;
    /// The bytes of a packet that fills so many slots.
    uint32_t GetBytes(uint32_t slots) const;

  private:
    void SendBatch(uint32_t packets) override;

    DiscreteLaw m_slots{"det:1"};
    uint32_t m_slotSize = 0; ///< Read for the first packet.
};

} // namespace ns3::queueing::detail

#endif // QUEUEING_SLOTTED_SIZE_SOURCE_H
