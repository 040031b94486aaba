// SPDX-License-Identifier: GPL-2.0-only

#include "queueing-trace-links.h"

#include "ns3/queueing-attributes.h"

namespace ns3::queueing::detail
{

TraceLinks::~TraceLinks()
{
    for (const auto& [object, source, callback] : m_links)
    {
        object->TraceDisconnectWithoutContext(source, callback);
    }
}

bool
TraceLinks::TryConnect(const Ptr<Object>& object, const char* source, const CallbackBase& callback)
{
    const bool connected = object->TraceConnectWithoutContext(source, callback);
    if (connected)
    {
        m_links.push_back({object, source, callback});
    }
    return connected;
}

void
TraceLinks::Connect(const Ptr<Object>& object, const char* source, const CallbackBase& callback)
{
    ConnectTrace(object, source, callback);
    m_links.push_back({object, source, callback});
}

} // namespace ns3::queueing::detail
