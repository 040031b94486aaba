// SPDX-License-Identifier: GPL-2.0-only

#include "ps-reference-helper.h"

#include "ps-probe.h"

#include "ns3/queueing-input.h"

namespace ns3::queueing
{

PsReferenceHelper::PsReferenceHelper(const NetDeviceContainer& devices,
                                     const ApplicationContainer& sources)
{
    Watch([=] {
        return std::make_unique<detail::PsProbe>(detail::PsReader(devices, sources), sources);
    });
}

std::optional<double>
PsReferenceHelper::GetDelayGivenSize(uint32_t size, uint8_t trafficClass) const
{
    detail::Require(size >= 1 && size <= DiscreteLaw::MAX_VALUE,
                    "size",
                    size,
                    "from 1 to 1,000,000");
    const auto* prediction = GetProbe<detail::PsProbe>().GetPrediction();
    return prediction != nullptr ? prediction->GetDelay(size, trafficClass) : std::nullopt;
}

std::optional<theory::Pmf>
PsReferenceHelper::GetDistribution() const
{
    const auto* prediction = GetProbe<detail::PsProbe>().GetPrediction();
    return prediction != nullptr ? prediction->distribution : std::nullopt;
}

} // namespace ns3::queueing
