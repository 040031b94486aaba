// SPDX-License-Identifier: GPL-2.0-only

#include "regulated-process.h"

#include "continuous-law.h"

#include "ns3/pointer.h"
#include "ns3/queueing-clock.h"
#include "ns3/queueing-defaults.h"
#include "ns3/queueing-input.h"
#include "ns3/uinteger.h"

#include <cmath>

namespace ns3::queueing
{

NS_OBJECT_ENSURE_REGISTERED(RegulatedProcess);

TypeId
RegulatedProcess::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::queueing::RegulatedProcess")
            .SetParent<ArrivalProcess>()
            .SetGroupName("Queueing")
            .AddConstructor<RegulatedProcess>()
            .AddAttribute("Input",
                          "The process that is regulated; none for a greedy source.",
                          PointerValue(),
                          detail::Unshared(MakePointerAccessor(&RegulatedProcess::m_input)),
                          MakePointerChecker<ArrivalProcess>())
            .AddAttribute("Sigma",
                          "The largest burst, in bytes. No packet may be larger.",
                          UintegerValue(1500),
                          MakeUintegerAccessor(&RegulatedProcess::m_sigma),
                          MakeUintegerChecker<uint32_t>(1))
            .AddAttribute("Rho",
                          "The rate in the long run.",
                          DataRateValue(DataRate("100kbps")),
                          MakeDataRateAccessor(&RegulatedProcess::m_rho),
                          MakeDataRateChecker());
    return tid;
}

uint32_t
RegulatedProcess::GetSigma() const
{
    return m_sigma;
}

DataRate
RegulatedProcess::GetRho() const
{
    detail::Require(m_rho.GetBitRate() > 0, "Rho", 0, "above 0");
    return m_rho;
}

Ptr<ArrivalProcess>
RegulatedProcess::GetInput() const
{
    return m_input;
}

void
RegulatedProcess::Start()
{
    ArrivalProcess::Start();
    m_bytesPerStep = GetRho().GetBitRate() / (8 * detail::GetStepsPerSecond());
    m_tokens = m_sigma;
    if (m_input)
    {
        m_input->Start();
    }
}

Time
RegulatedProcess::GetNextGap(uint32_t& bytes)
{
    const Time offered = m_input ? m_input->GetNextGap(bytes) : Time(0);
    detail::Require(!offered.IsStrictlyNegative(),
                    "the arrival process's gap",
                    offered,
                    "at least 0");
    if (bytes > m_sigma)
    {
        detail::Refuse("Sigma",
                       std::to_string(m_sigma),
                       "at least the largest packet, and one has " + std::to_string(bytes) +
                           " bytes");
    }
    const double refill = std::max(0.0, std::ceil((bytes - m_tokens) / m_bytesPerStep));
    if (offered == Time::Max() || !(refill < 4e18))
    {
        return Time::Max();
    }
    const int64_t ready = offered.GetTimeStep() - m_held;
    const int64_t gap = std::max(ready, static_cast<int64_t>(refill));
    m_held = m_input ? gap - ready : 0;
    m_tokens = std::min<double>(m_sigma, m_tokens + gap * m_bytesPerStep) - bytes;
    return TimeStep(gap);
}

int64_t
RegulatedProcess::AssignStreams(int64_t stream)
{
    return m_input ? m_input->AssignStreams(stream) : 0;
}

} // namespace ns3::queueing
