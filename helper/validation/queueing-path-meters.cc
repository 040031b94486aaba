// SPDX-License-Identifier: GPL-2.0-only

#include "queueing-path-meters.h"

namespace ns3::queueing::detail
{

PathMeters::PathMeters(Scorecard& card, const Backlog& backlog, const PathParts& parts)
{
    const auto show = [&](auto& meter) {
        card.OnlyShowLast();
        return &meter;
    };
    if (parts.disc)
    {
        m_disc.delay = show(card.AddLiveMean("delay.disc", parts.timeUnit, Claim::None()));
        m_device.delay = show(card.AddLiveMean("delay.device", parts.timeUnit, Claim::None()));
        m_disc.queue = show(card.AddLevel("queue.disc", "packets", Claim::None()));
        m_device.queue = show(card.AddLevel("queue.device", "packets", Claim::None()));
    }
    const bool any = parts.disc || parts.control || parts.errors;
    const std::array<std::pair<const char*, bool>, 4> losses{{{"loss.disc", parts.disc},
                                                              {"loss.control", parts.control},
                                                              {"loss.device", any},
                                                              {"loss.corrupted", parts.errors}}};
    for (size_t place = 0; place < losses.size(); ++place)
    {
        if (const auto [name, present] = losses[place]; present)
        {
            m_losses[place] = show(card.AddLiveMean(name, "fraction", Claim::None()));
        }
    }

    using Sides = std::optional<std::pair<double, double>>;
    if (!card.Has("little"))
    {
        card.AddIdentity("little", "L / (rate x delay)", [&backlog](double /* length */) {
            return backlog.GetStays() > 0 ? Sides({1, backlog.GetArea() / backlog.GetStays()})
                                          : Sides();
        });
    }
    if (const auto capacity = parts.capacity)
    {
        card.AddIdentity("utilization", "of capacity", [this, capacity](double length) {
            const double most = *capacity * length;
            return m_served > 0 && most > 0
                       ? Sides({(m_offered - m_lost - m_held) / most, m_served / most})
                       : Sides();
        });
    }
}

void
PathMeters::Enter(double time)
{
    m_disc.Change(time, 1);
    for (Series* loss : m_losses)
    {
        if (loss != nullptr)
        {
            loss->Add(0);
        }
    }
}

void
PathMeters::Reach(const PacketRecord& packet)
{
    m_disc.Change(packet.arrival, -1);
    m_device.Change(packet.arrival, 1);
    AddWork(packet.size);
    ++m_packets;
}

void
PathMeters::LeaveDevice(const PacketRecord& packet)
{
    // In an empty device, work that is left over is an error, which the utilization then shows.
    m_held = --m_packets == 0 ? 0 : m_held - packet.size;
}

void
PathMeters::Depart(const PacketRecord& packet, double time)
{
    // Both parts of the delay are of the packets that were sent, so that they add up to it.
    if (m_disc.delay != nullptr)
    {
        m_disc.delay->Add(packet.waited);
    }
    m_device.Leave(time, time - packet.arrival);
    m_served += packet.size;
    LeaveDevice(packet);
}

void
PathMeters::Lose(const PacketRecord& packet, double time, Place place)
{
    if (Series* loss =
            m_losses[static_cast<size_t>(place == Place::REJECTED ? Place::DEVICE : place)])
    {
        loss->Bump(1);
    }
    if (place == Place::DEVICE)
    {
        m_device.Change(time, -1);
        m_lost += packet.size;
        LeaveDevice(packet);
    }
    else if (place != Place::RECEIVER)
    {
        m_disc.Change(time, -1);
    }
}

} // namespace ns3::queueing::detail
