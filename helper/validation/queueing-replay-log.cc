// SPDX-License-Identifier: GPL-2.0-only

#include "queueing-replay-log.h"

#include "ns3/queueing-input.h"

#include <algorithm>

namespace ns3::queueing::detail
{

std::string
ReplayLog::Describe(Fate fate, double time)
{
    return (fate == Fate::DEPARTS ? "left at " : "been lost at ") + FormatNumber(time);
}

void
ReplayLog::Observe(const PacketRecord& packet, Fate fate, double time)
{
    ++m_result.packets;
    const auto found =
        std::find_if(m_expected.begin(), m_expected.end(), [&](const Expectation& expected) {
            return expected.packet.id == packet.id && expected.packet.source == packet.source &&
                   expected.fate == fate && expected.time == time;
        });
    if (found != m_expected.end())
    {
        found == m_expected.begin() ? m_expected.pop_front() : void(m_expected.erase(found));
        return;
    }
    if (m_result.mismatches > 0 || m_excused)
    {
        Mismatch("");
        return;
    }
    std::string what = "has " + Describe(fate, time) + ", but by the equations ";
    if (m_expected.empty())
    {
        what += fate == Fate::DEPARTS ? "no packet leaves then" : "no packet is lost then";
    }
    else
    {
        const Expectation& other = m_expected.front();
        what += "packet " + std::to_string(other.packet.id) + " of source " +
                std::to_string(other.packet.source) + " should have " +
                Describe(other.fate, other.time);
    }
    Mismatch(packet, what);
}

void
ReplayLog::ExpireBefore(double time)
{
    for (; !m_expected.empty() && m_expected.front().time < time; m_expected.pop_front())
    {
        const Expectation& missed = m_expected.front();
        Mismatch(missed.packet,
                 m_result.mismatches > 0 ? ""
                                         : "should have " + Describe(missed.fate, missed.time));
    }
}

void
ReplayLog::Forget()
{
    m_expected.clear();
}

void
ReplayLog::Excuse(uint64_t kept)
{
    m_excused = true;
    m_result.mismatches = kept;
    m_result.firstMismatch.resize(kept > 0 ? m_result.firstMismatch.size() : 0);
}

void
ReplayLog::Mismatch(const std::string& what)
{
    if (!m_excused && m_result.mismatches++ == 0)
    {
        m_result.firstMismatch = what;
    }
}

void
ReplayLog::Mismatch(const PacketRecord& packet, const std::string& what)
{
    Mismatch(m_result.mismatches > 0 ? ""
                                     : "packet " + std::to_string(packet.id) + " of source " +
                                           std::to_string(packet.source) + ", which arrived at " +
                                           FormatNumber(packet.arrival) + ", " + what);
}

} // namespace ns3::queueing::detail
