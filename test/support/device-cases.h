// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_DEVICE_CASES_H
#define QUEUEING_DEVICE_CASES_H

#include "test-harness.h"

#include "ns3/frame-device-helper.h"
#include "ns3/net-device-container.h"
#include "ns3/node-container.h"

#include <memory>

namespace ns3::queueing::test
{

struct Network
{
    NetDeviceContainer devices; ///< One for each node, in order.
    std::shared_ptr<FrameDeviceHelper> helper;
    bool flowControl = true;
    /// The device that has the buffer, if the last node's frames pass through it on their way.
    Ptr<NetDevice> relay{};
};

/**
 * Joins the nodes, of which there are `GetN()` as given to AddDeviceCases(), by the device under
 * test, with slots of 125 bytes at 10 Mb/s and device queues of `buffer` packets.
 */
using Installer = std::function<Network(const NodeContainer& nodes, uint32_t buffer)>;

/// Adds the tests that every device of the module must pass.
bool AddDeviceCases(Suite& suite,
                    const std::string& label,
                    const Installer& install,
                    uint32_t nodes = 4) noexcept;

} // namespace ns3::queueing::test

#endif // QUEUEING_DEVICE_CASES_H
