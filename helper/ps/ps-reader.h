// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_PS_READER_H
#define QUEUEING_PS_READER_H

#include "ps-prediction.h"

#include "ns3/discrete-ps-queue-disc.h"
#include "ns3/net-device-container.h"
#include "ns3/ps-message-source.h"
#include "ns3/queueing-traffic.h"
#include "ns3/slotted-link-channel.h"

namespace ns3::queueing::detail
{

/// Reads a PsModel from a link with a DiscretePsQueueDisc, and finds what breaks the theory.
class PsReader
{
  public:
    PsReader(const NetDeviceContainer& devices, const ApplicationContainer& applications);

    /// The model for some traffic, to which it adds what that breaks.
    PsModel ReadModel(Traffic& traffic) const;

    Ptr<NetDevice> device;
    Ptr<DiscretePsQueueDisc> disc;
    Ptr<SlottedLinkChannel> link; ///< Null unless it takes each packet at its slot.
    Time slot;
    std::vector<std::string> problems; ///< Of the system.

  private:
    void FindDisc(const NetDeviceContainer& devices, const ApplicationContainer& applications);
    void ReadLink(const ApplicationContainer& applications);
    std::optional<theory::PsOrder> ReadOrder() const;
    void ReadSource(const MessageSource& source, Traffic& traffic, PsModel& model) const;
    void ReadLimit(Traffic& traffic, PsModel& model) const;
};

} // namespace ns3::queueing::detail

#endif // QUEUEING_PS_READER_H
