// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_TDM_DISCIPLINE_H
#define QUEUEING_TDM_DISCIPLINE_H

#include "ns3/object.h"
#include "ns3/queueing-index-set.h"

#include <optional>

namespace ns3::queueing
{

class TdmChannel;

/**
 * Decides which terminal sends in each slot of a shared line. A new discipline needs only a TypeId
 * and Grant(). Attributes take effect when the channel first carries traffic.
 *
 * The slots are those open to the terminals: on a half-duplex line the host's are not counted.
 */
class TdmDiscipline : public Object
{
  public:
    static constexpr uint32_t MAX_TABLE = 1'000'000;

    static TypeId GetTypeId();

    /// For a discipline that draws at random. \return the number of streams used, by default 0
    virtual int64_t AssignStreams(int64_t stream);

  protected:
    /// Checks the attributes and sets the first state. It may be called more than once.
    virtual void Start();

    /**
     * The terminal that sends in this slot, if any. It is asked only while some terminal holds
     * something, at rising slots, and perhaps before GetNextSlot() says.
     */
    virtual std::optional<uint32_t> Grant(int64_t slot) = 0;

    /**
     * The first slot from this one on that Grant() could give away unless more arrives. The
     * default is this one; a better answer lets the channel sleep through idle slots. The
     * largest value means never, and an earlier slot counts as this one.
     */
    virtual int64_t GetNextSlot(int64_t slot);

    uint32_t GetTerminalCount() const;

    /// The slots' worth of data that a terminal may send now.
    uint64_t GetHeld(uint32_t terminal) const
    {
        return m_held[terminal];
    }

    /// The whole slots that the signal passing control from one terminal to another takes.
    uint32_t GetHandOverSlots(uint32_t from, uint32_t to) const;

    /**
     * Arranges the terminals in a cycle, for FindReady(). Each must appear at least once.
     * \param table empty for 0, 1, 2, ..., which is also the order if this is not called
     */
    void SetOrder(const std::string& attribute, const std::vector<uint32_t>& table);

    const std::vector<uint32_t>& GetOrder() const
    {
        return m_order;
    }

    /// The first position in the order, cyclically from this one, whose terminal holds something.
    uint32_t FindReady(uint32_t position) const
    {
        return m_ready.NextCyclic(position);
    }

  private:
    friend class TdmChannel;

    void Connect(const TdmChannel* channel, uint32_t terminals);
    /// \return whether the terminal was empty
    bool AddHeld(uint32_t terminal, uint32_t slots);
    void RemoveHeld(uint32_t terminal, uint64_t slots);

    const TdmChannel* m_channel = nullptr;
    std::vector<uint64_t> m_held;
    std::vector<uint32_t> m_order;
    std::vector<uint32_t> m_firstPosition; ///< By terminal.
    std::vector<uint32_t> m_nextPosition;  ///< By position: the next with the same terminal.
    detail::IndexSet m_ready;              ///< The positions whose terminal holds something.
};

} // namespace ns3::queueing

#endif // QUEUEING_TDM_DISCIPLINE_H
