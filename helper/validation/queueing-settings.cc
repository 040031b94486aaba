// SPDX-License-Identifier: GPL-2.0-only

#include "queueing-settings.h"

#include "ns3/address.h"
#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/nstime.h"
#include "ns3/object-ptr-container.h"
#include "ns3/pointer.h"
#include "ns3/queue-size.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <deque>
#include <map>

namespace ns3::queueing::detail
{

namespace
{

/// A source's process, a process inside that one, and its variable are as deep as the module goes.
constexpr int MAX_SETTINGS_DEPTH = 4;

/// Reads one attribute of a type. Text would do for all, but is too slow for 100,000 terminals.
struct AttributeReader
{
    using Hash = uint64_t (*)(const AttributeReader& reader, const Object* object);

    std::string name;
    Ptr<const AttributeAccessor> accessor;
    Ptr<const AttributeChecker> checker;
    Hash hash; ///< Null for a pointer.
};

template <typename Plain>
uint64_t
HashValue(const Plain& value)
{
    return std::hash<Plain>()(value);
}

uint64_t
HashValue(const Time& time)
{
    return time.GetTimeStep();
}

uint64_t
HashValue(const QueueSize& size)
{
    return uint64_t{2} * size.GetValue() + (size.GetUnit() == BYTES ? 1 : 0);
}

uint64_t
HashValue(const Address& address)
{
    uint8_t bytes[Address::MAX_SIZE];
    const uint32_t length = address.CopyTo(bytes);
    return HashValue(std::string_view(reinterpret_cast<const char*>(bytes), length));
}

template <typename Value>
AttributeReader::Hash
FindHash(const AttributeValue& sample, AttributeReader::Hash otherwise)
{
    const AttributeReader::Hash own = [](const AttributeReader& reader, const Object* object) {
        Value value;
        reader.accessor->Get(object, value);
        return HashValue(value.Get());
    };
    return dynamic_cast<const Value*>(&sample) != nullptr ? own : otherwise;
}

uint64_t
HashText(const AttributeReader& reader, const Object* object)
{
    const auto value = reader.checker->Create();
    return reader.accessor->Get(object, *value)
               ? HashValue(value->SerializeToString(reader.checker))
               : 0;
}

const std::deque<AttributeReader>&
GetAttributeReaders(TypeId type)
{
    static std::map<uint16_t, std::deque<AttributeReader>> cache;
    const auto [entry, isNew] = cache.try_emplace(type.GetUid());
    for (; isNew && type.HasParent(); type = type.GetParent())
    {
        for (size_t i = 0; i < type.GetAttributeN(); ++i)
        {
            const auto attribute = type.GetAttribute(i);
            if ((attribute.flags & TypeId::ATTR_GET) == 0 || !attribute.accessor->HasGetter())
            {
                continue;
            }
            const auto sample = attribute.checker->Create();
            // A model depends neither on a random stream nor on when an application runs.
            if (DynamicCast<ObjectPtrContainerValue>(sample) || attribute.name == "StartTime" ||
                attribute.name == "StopTime" || attribute.name == "Stream")
            {
                continue;
            }
            AttributeReader::Hash hash = DynamicCast<PointerValue>(sample) ? nullptr : HashText;
            hash = FindHash<UintegerValue>(*sample, FindHash<DoubleValue>(*sample, hash));
            hash = FindHash<BooleanValue>(*sample, FindHash<StringValue>(*sample, hash));
            hash = FindHash<TimeValue>(*sample, FindHash<QueueSizeValue>(*sample, hash));
            entry->second.push_back({type.GetName() + "::" + attribute.name,
                                     attribute.accessor,
                                     attribute.checker,
                                     FindHash<AddressValue>(*sample, hash)});
        }
    }
    return entry->second;
}

} // namespace

void
Settings::Add(const Ptr<const Object>& object, const char* name)
{
    Add(PeekPointer(object), name, 0);
}

void
Settings::Add(const Object* object, const char* name, int depth)
{
    m_entries.push_back({HashValue(object), name});
    if (object == nullptr || depth > MAX_SETTINGS_DEPTH)
    {
        return;
    }
    for (const AttributeReader& reader : GetAttributeReaders(object->GetInstanceTypeId()))
    {
        if (reader.hash != nullptr)
        {
            m_entries.push_back({reader.hash(reader, object), reader.name.c_str()});
            continue;
        }
        PointerValue pointer;
        reader.accessor->Get(object, pointer);
        Add(PeekPointer(pointer.GetObject()), reader.name.c_str(), depth + 1);
    }
}

void
Settings::AddValue(double value, const char* name)
{
    m_entries.push_back({HashValue(value), name});
}

void
Settings::AddValue(const Address& value, const char* name)
{
    m_entries.push_back({HashValue(value), name});
}

std::optional<std::string>
Settings::FindChange(const Settings& later) const
{
    const auto [before, after] =
        std::mismatch(m_entries.begin(),
                      m_entries.end(),
                      later.m_entries.begin(),
                      later.m_entries.end(),
                      [](const Entry& a, const Entry& b) { return a.hash == b.hash; });
    if (before != m_entries.end())
    {
        return before->name;
    }
    return after != later.m_entries.end() ? std::optional<std::string>(after->name) : std::nullopt;
}

} // namespace ns3::queueing::detail
