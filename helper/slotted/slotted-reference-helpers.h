// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_SLOTTED_REFERENCE_HELPERS_H
#define QUEUEING_SLOTTED_REFERENCE_HELPERS_H

#include "ns3/application-container.h"
#include "ns3/net-device-container.h"
#include "ns3/queueing-pmf.h"
#include "ns3/queueing-reference-helper.h"

namespace ns3::queueing
{

class SlottedServerChannel;

namespace detail
{

class SlottedServerJudge;
struct SlottedTraffic;
struct SlottedQueueModel;

/// What the companions of the systems on a SlottedServerChannel share.
class SlottedServerReference : public ReferenceHelper
{
  public:
    ~SlottedServerReference() override;

  protected:
    SlottedServerReference();

    /// \param underway the most packets that can have been made and not have reached the channel
    void Watch(const Ptr<SlottedServerChannel>& channel,
               const std::shared_ptr<SlottedServerJudge>& judge,
               const ApplicationContainer& sources,
               const SlottedTraffic& traffic,
               uint64_t underway = 0);

  private:
    struct Parts;

    void Audit() override;

    std::unique_ptr<Parts> m_parts;
};

} // namespace detail

/// Holds the traffic through a SlottedQueueChannel against theory.
class SlottedQueueReferenceHelper : public detail::SlottedServerReference
{
  public:
    /**
     * \param devices what SlottedQueueHelper::Install() returned
     * \param sources the SlottedSources on the first device, or one SlottedRenewalSource; other
     *        traffic is measured and replayed too, but has no theory
     */
    SlottedQueueReferenceHelper(const NetDeviceContainer& devices,
                                const ApplicationContainer& sources);

    /// The law of the customers at infinitely many servers, after the arrivals of so many slots.
    theory::Pmf GetTransient(uint32_t slots) const;

  private:
    std::shared_ptr<const detail::SlottedQueueModel> m_model;
};

/// Holds the traffic that a concentrator sends to its host against theory.
class ConcentratorReferenceHelper : public detail::SlottedServerReference
{
  public:
    /**
     * \param devices what ConcentratorHelper::Install() returned
     * \param sources Bernoulli SlottedSources, with the same probability on every terminal
     */
    ConcentratorReferenceHelper(const NetDeviceContainer& devices,
                                const ApplicationContainer& sources);
};

/// Holds the traffic through a BufferStorageChannel against theory.
class BufferStorageReferenceHelper : public detail::SlottedServerReference
{
  public:
    /**
     * \param devices what BufferStorageHelper::Install() returned
     * \param sources the SlottedSources on the first device
     * \param targetLoss if given, the report has the smallest buffer that loses no more than this
     */
    BufferStorageReferenceHelper(const NetDeviceContainer& devices,
                                 const ApplicationContainer& sources,
                                 std::optional<double> targetLoss = {});
};

} // namespace ns3::queueing

#endif // QUEUEING_SLOTTED_REFERENCE_HELPERS_H
