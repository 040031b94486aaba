// SPDX-License-Identifier: GPL-2.0-only

#include "queueing-trace-writer.h"

#include "ns3/queueing-input.h"

#include <cerrno>
#include <cmath>
#include <cstring>

namespace ns3::queueing::detail
{

namespace
{

std::string
FormatTime(double time)
{
    return time == std::floor(time) ? std::to_string(std::llround(time)) : FormatNumber(time);
}

} // namespace

TraceWriter::TraceWriter(const std::string& path)
    : m_path(path),
      m_file(path)
{
    m_file.imbue(std::locale::classic());
    m_file << "source,arrival,departure,fate,id,destination,size\n";
    CheckFile();
}

TraceWriter::~TraceWriter()
{
    WriteHeld();
}

void
TraceWriter::Arrive(const PacketRecord& packet)
{
    m_held.emplace_hint(m_held.end(), packet.id, packet);
}

void
TraceWriter::Depart(const PacketRecord& packet, double time)
{
    Release(packet);
    WriteRow(packet, FormatTime(time), "delivered");
}

void
TraceWriter::Lose(const PacketRecord& packet)
{
    Release(packet);
    WriteRow(packet, "", "lost");
}

void
TraceWriter::Close()
{
    WriteHeld();
    m_file.close();
    CheckFile();
}

void
TraceWriter::Release(const PacketRecord& packet)
{
    // Copies of a packet share its id.
    for (auto [entry, end] = m_held.equal_range(packet.id); entry != end; ++entry)
    {
        if (entry->second.source == packet.source && entry->second.arrival == packet.arrival)
        {
            m_held.erase(entry);
            return;
        }
    }
}

void
TraceWriter::WriteRow(const PacketRecord& packet, const std::string& departure, const char* fate)
{
    m_file << packet.source << ',' << FormatTime(packet.GetEntry()) << ',' << departure << ','
           << fate << ',' << packet.id << ',' << packet.destination << ','
           << FormatTime(packet.size) << '\n';
}

void
TraceWriter::WriteHeld()
{
    for (const auto& [id, packet] : m_held)
    {
        WriteRow(packet, "", "held");
    }
    m_held.clear();
}

void
TraceWriter::CheckFile() const
{
    if (!m_file)
    {
        throw std::runtime_error("cannot write the trace " + Quote(m_path) + ": " +
                                 std::strerror(errno));
    }
}

} // namespace ns3::queueing::detail
