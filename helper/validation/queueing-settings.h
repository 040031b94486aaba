// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_SETTINGS_H
#define QUEUEING_SETTINGS_H

#include "ns3/address.h"
#include "ns3/object.h"

#include <optional>
#include <string>
#include <vector>

namespace ns3::queueing::detail
{

/// A fingerprint of all that a model was read from, which shows whether any of it has changed.
class Settings
{
  public:
    /// Adds an object's identity and attributes, and the policies, queues and variables in them.
    void Add(const Ptr<const Object>& object, const char* name);
    /// Adds something that is no attribute. The name must outlive this.
    void AddValue(double value, const char* name);
    void AddValue(const Address& value, const char* name);

    /// The name of the first thing that differs.
    std::optional<std::string> FindChange(const Settings& later) const;

  private:
    struct Entry
    {
        uint64_t hash;
        const char* name;
    };

    void Add(const Object* object, const char* name, int depth);

    std::vector<Entry> m_entries;
};

} // namespace ns3::queueing::detail

#endif // QUEUEING_SETTINGS_H
