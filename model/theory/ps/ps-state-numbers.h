// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_PS_STATE_NUMBERS_H
#define QUEUEING_PS_STATE_NUMBERS_H

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace ns3::queueing::theory::detail
{

/// A list of small numbers, which a string holds compactly and can hash.
using PsState = std::u16string;

/**
 * Numbers states in the order in which they are first seen. It is a flat hash table, because
 * std::unordered_map spends most of a solution's time on cache misses and on freeing its nodes.
 */
class PsStateNumbers
{
  public:
    /// The number of a state, which is the next one if the state is new.
    uint32_t Find(std::u16string_view state)
    {
        if (2 * m_starts.size() > m_slots.size())
        {
            Grow();
        }
        const auto hash = static_cast<uint32_t>(std::hash<std::u16string_view>()(state));
        size_t at = hash & (m_slots.size() - 1);
        for (; m_slots[at].number != FREE; at = (at + 1) & (m_slots.size() - 1))
        {
            if (m_slots[at].hash == hash && GetState(m_slots[at].number) == state)
            {
                return m_slots[at].number;
            }
        }
        m_slots[at] = {hash, static_cast<uint32_t>(m_starts.size() - 1)};
        m_starts.push_back(m_states.append(state).size());
        return m_slots[at].number;
    }

    /// It is valid until the next Find().
    std::u16string_view GetState(uint32_t number) const
    {
        return {m_states.data() + m_starts[number], m_starts[number + 1] - m_starts[number]};
    }

  private:
    static constexpr uint32_t FREE = UINT32_MAX;

    struct Slot
    {
        uint32_t hash = 0;
        uint32_t number = FREE;
    };

    void Grow()
    {
        std::vector<Slot> slots(2 * m_slots.size());
        for (const Slot& slot : m_slots)
        {
            if (slot.number != FREE)
            {
                size_t at = slot.hash & (slots.size() - 1);
                while (slots[at].number != FREE)
                {
                    at = (at + 1) & (slots.size() - 1);
                }
                slots[at] = slot;
            }
        }
        m_slots = std::move(slots);
    }

    std::vector<Slot> m_slots = std::vector<Slot>(64); ///< A power of two, at most half full.
    PsState m_states;                                  ///< One after another.
    std::vector<size_t> m_starts{0}; ///< Of each state, and then the end of the last.
};

} // namespace ns3::queueing::theory::detail

#endif // QUEUEING_PS_STATE_NUMBERS_H
