// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_POISSON_TRAFFIC_H
#define QUEUEING_POISSON_TRAFFIC_H

#include "link-probe.h"

#include "ns3/application-container.h"
#include "ns3/continuous-source.h"
#include "ns3/law-description.h"
#include "ns3/queueing-judge.h"

namespace ns3::queueing::detail
{

/// Installs a source with this many Poisson arrivals a second. It has nowhere to send yet.
Ptr<ContinuousSource> InstallPoissonSource(const Ptr<Node>& node, double rate);

/// The same with exponential frames, which offer the link this load.
Ptr<ContinuousSource> InstallFrameSource(const LinkFacts& link, double load);

/// \throws std::invalid_argument unless the law's mean is known, finite and above 0
LawDescription DescribeTimes(const Ptr<RandomVariableStream>& variable,
                             const std::string& parameter);

/// \throws std::invalid_argument unless all are ContinuousSources
std::vector<Ptr<ContinuousSource>> ToContinuousSources(const ApplicationContainer& sources);

/// The frames that a law of payloads gives on a point-to-point link.
struct FrameLaw
{
    enum class Shape
    {
        EXPONENTIAL,
        SHIFTED, ///< An exponential payload behind the header.
        OTHER
    };

    static constexpr const char* SHIFTED_NOTE =
        "an exponential payload behind a header is not an exponential frame, so the theory is only "
        "close; "
        "an ExponentialFrameVariable as PacketSize makes it exact";

    static FrameLaw Read(const Ptr<RandomVariableStream>& payload);
    /// The law of a mix with another, which is exponential only if both have the same mean.
    FrameLaw MixedWith(const FrameLaw& other) const;

    Shape shape = Shape::OTHER;
    double bytes = 1; ///< The mean.
};

/// Reads what sources offer to a system whose theory needs Poisson arrivals.
class PoissonTraffic
{
  public:
    explicit PoissonTraffic(const ApplicationContainer& sources);

    const std::vector<Ptr<ContinuousSource>>& GetSources() const;
    /// Arrivals a second, or 0 if that is unknown.
    static double GetRate(const ContinuousSource& source);
    /// The rates added up by the sources' Class, which must be below the count.
    std::vector<double> GetRatesByClass(uint32_t count) const;

    /// Names what the sources break in the theory, and checks that the judge has seen their
    /// packets.
    void Audit(Judge& judge) const;

  private:
    std::vector<Ptr<ContinuousSource>> m_sources;
    bool m_poisson = true;
};

} // namespace ns3::queueing::detail

#endif // QUEUEING_POISSON_TRAFFIC_H
