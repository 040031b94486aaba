// SPDX-License-Identifier: GPL-2.0-only

// The half of StationReader that reads sources and their laws.

#include "station-reader.h"

#include "ns3/double.h"
#include "ns3/inet6-socket-address.h"
#include "ns3/law-description.h"
#include "ns3/modulated-processes.h"
#include "ns3/node.h"
#include "ns3/queueing-domain.h"
#include "ns3/queueing-input.h"
#include "ns3/queueing-source-survey.h"
#include "ns3/recorded-process.h"
#include "ns3/regulated-process.h"
#include "ns3/station-net-device.h"

#include <algorithm>
#include <numeric>

namespace ns3::queueing::detail
{

namespace
{

using theory::detail::Brief;

constexpr uint32_t PPP_HEADER = 2;
constexpr uint32_t UDP_IPV4_HEADERS = 28;
constexpr uint32_t UDP_IPV6_HEADERS = 48;
/// Beyond this many sizes, whole bytes are taken as a continuum.
constexpr double MAX_SIZES = 200'000;

uint32_t
ToWholeBytes(double draw)
{
    return std::clamp<double>(std::nearbyint(draw), 1, ContinuousSource::MAX_PACKET_SIZE);
}

} // namespace

std::optional<LawDescription>
StationReader::ReadLaw(const Ptr<RandomVariableStream>& variable, const std::string& name)
{
    auto law = DescribeLaw(variable);
    if (!law)
    {
        m_model.problems.push_back(name + " is drawn from " +
                                   variable->GetInstanceTypeId().GetName() +
                                   ", which does not show its law; see StateMoments()");
        return law;
    }
    Require(law->min >= 0 || (law->tail && law->tail(-1e-300) > 1 - 1e-12),
            "the least value of " + name,
            law->min,
            "at least 0");
    law->min = std::max(0.0, law->min);
    if (variable->GetStream() >= 0 && law->variance > 0 &&
        m_streams.try_emplace(variable->GetStream(), PeekPointer(variable)).first->second !=
            PeekPointer(variable))
    {
        m_model.problems.push_back(name + " shares random stream " +
                                   std::to_string(variable->GetStream()) +
                                   " with another variable");
    }
    DoubleValue bound;
    if (variable->GetAttributeFailSafe("Bound", bound) && bound.Get() > 0 && bound.Get() < 1e300 &&
        !law->exponential)
    {
        m_model.notes.push_back("a Bound of " + Brief(bound.Get()) + " cuts " + name +
                                " to a mean of " + Brief(law->mean) + " and an SCV of " +
                                Brief(law->GetScv()) + ", which the theory uses");
    }
    return law;
}

std::optional<LawDescription>
StationReader::ReadTime(const Ptr<RandomVariableStream>& variable, const std::string& name)
{
    auto law = ReadLaw(variable, name);
    if (law && !law->atoms.empty())
    {
        for (auto& atom : law->atoms)
        {
            atom.first =
                std::nearbyint(atom.first * m_model.stepsPerSecond) / m_model.stepsPerSecond;
        }
        return LawDescription::FromAtoms(law->atoms);
    }
    if (law)
    {
        CheckClock(name, law->mean);
    }
    return law;
}

void
StationReader::CheckClock(const std::string& name, double mean)
{
    if (const auto problem = FindCoarseClock(name, mean))
    {
        m_model.problems.push_back(*problem);
    }
}

void
StationReader::ReadSource(const Ptr<Application>& application)
{
    StationFlow& flow = m_model.flows.emplace_back();
    const auto source = DynamicCast<ContinuousSource>(application);
    if (!source)
    {
        m_model.problems.push_back("the arrivals of " + application->GetInstanceTypeId().GetName() +
                                   " are not known; use a ContinuousSource");
        return;
    }
    flow.classIndex = source->GetClass();
    Require(flow.classIndex < StationModel::MAX_CLASSES,
            "Class",
            flow.classIndex,
            "below 1000 for a reference");
    m_model.classes = std::max(m_model.classes, flow.classIndex + 1);
    flow.population = source->GetPopulation();
    const theory::Pmf batch = ToPmf(source->GetBatch());
    Require(batch.GetMean() > 0,
            "Batch",
            source->GetBatch().ToString(),
            "a law that gives packets");
    Require(flow.population == 0 || batch[1] == 1,
            "Batch",
            source->GetBatch().ToString(),
            "det:1 for a finite population");
    flow.batchMean = batch.GetMean();
    flow.batchVariance = batch.GetVariance();
    ReadProcess(source->GetProcess(), flow);
    if (flow.kind == StationFlow::Kind::POISSON || flow.kind == StationFlow::Kind::MMPP)
    {
        CheckClock("the interarrival time", 1 / flow.rate.value_or(0));
    }
    (source->UsesSocket() ? m_bySocket : m_direct) = true;

    if (const auto variable = m_station ? m_station->GetServiceTime(flow.classIndex) : nullptr)
    {
        const auto [entry, isNew] = m_drawn.try_emplace(PeekPointer(variable));
        if (const auto law = isNew ? ReadTime(variable, "the service time") : std::nullopt)
        {
            entry->second = std::make_shared<LawDescription>(*law);
        }
        flow.service = entry->second;
    }
    ReadLengths(*source, flow);

    if (m_device && (source->GetNode() != m_device->GetNode() ||
                     (source->GetDevice() && source->GetDevice() != m_device)))
    {
        m_model.problems.emplace_back("a source's packets cross another link first, which changes "
                                      "their spacing, and where ARP may hold or drop them");
    }
    if (m_device && flow.population > 0)
    {
        m_model.problems.emplace_back(
            "a device does not tell a finite population of its departures");
    }
    if (flow.rate == 0.0)
    {
        m_model.flows.pop_back();
    }
}

void
StationReader::ReadProcess(const Ptr<ArrivalProcess>& process, StationFlow& flow)
{
    using Kind = StationFlow::Kind;
    if (const auto poisson = DynamicCast<PoissonProcess>(process))
    {
        flow.kind = Kind::POISSON;
        flow.rate = poisson->GetRate();
        flow.gap = LawDescription::Exponential(*flow.rate > 0 ? 1 / *flow.rate : 1);
    }
    else if (const auto renewal = DynamicCast<RenewalProcess>(process))
    {
        flow.gap = ReadTime(renewal->GetInterarrival(), "the interarrival time");
        if (flow.gap && std::isfinite(flow.gap->mean))
        {
            Require(flow.gap->mean * m_model.stepsPerSecond >= 1,
                    "the mean interarrival time",
                    flow.gap->mean,
                    "at least one time step");
            flow.kind = flow.gap->exponential ? Kind::POISSON : Kind::RENEWAL;
            flow.rate = 1 / flow.gap->mean;
        }
    }
    else if (const auto mmpp = DynamicCast<MmppProcess>(process))
    {
        flow.kind = Kind::MMPP;
        flow.rate = flow.mmpp.emplace(mmpp->GetRates(), mmpp->GetTransitions()).GetMeanRate();
    }
    else if (const auto cyclic = DynamicCast<NonstationaryPoissonProcess>(process))
    {
        const auto& rates = cyclic->GetRates();
        flow.kind = Kind::NONSTATIONARY;
        flow.rate = std::accumulate(rates.begin(), rates.end(), 0.0) / rates.size();
    }
    else if (const auto onOff = DynamicCast<OnOffProcess>(process))
    {
        flow.on = ReadLaw(onOff->GetOnTime(), "the on time");
        flow.off = ReadLaw(onOff->GetOffTime(), "the off time");
        flow.peak = onOff->GetPeakRate();
        if (flow.on && flow.off && std::isfinite(flow.on->mean + flow.off->mean))
        {
            Require(flow.on->mean * flow.peak >= 1e-3,
                    "the mean on time",
                    flow.on->mean,
                    "enough for a packet in 1000 periods");
            flow.kind = Kind::ON_OFF;
            flow.rate = flow.peak * flow.on->mean / (flow.on->mean + flow.off->mean);
        }
    }
    else if (const auto regulated = DynamicCast<RegulatedProcess>(process))
    {
        StationFlow input;
        if (regulated->GetInput())
        {
            ReadProcess(regulated->GetInput(), input);
        }
        flow.rate = regulated->GetInput() ? input.rate : HUGE_VAL; // ReadLengths() caps it.
    }
    else
    {
        m_model.notes.push_back("there is no theory for the arrivals of " +
                                process->GetInstanceTypeId().GetName());
    }
}

double
StationReader::GetWork(double bytes) const
{
    const double steps =
        m_station ? std::nearbyint(8 * bytes / m_rate.GetBitRate() * m_model.stepsPerSecond)
                  : (m_rate.CalculateBytesTxTime(bytes) + m_interframeGap).GetTimeStep();
    return steps / m_model.stepsPerSecond;
}

StationReader::SharedLaw
StationReader::ToWork(const LawDescription& size, uint32_t headers) const
{
    std::vector<std::pair<double, double>> atoms = size.atoms;
    const double least = ToWholeBytes(size.min);
    if (atoms.empty() && size.tail && size.tail(least + MAX_SIZES) < 1e-18)
    {
        for (double above = 1; above >= 1e-18;)
        {
            const double bytes = least + atoms.size();
            const double rest = size.tail(bytes + 0.5);
            atoms.emplace_back(bytes, above - rest);
            above = rest;
        }
    }
    if (!atoms.empty())
    {
        for (auto& atom : atoms)
        {
            atom.first = GetWork(ToWholeBytes(atom.first) + headers);
        }
        return std::make_shared<LawDescription>(LawDescription::FromAtoms(std::move(atoms)));
    }

    const double slope = 8.0 / m_rate.GetBitRate();
    const double offset = slope * headers + m_interframeGap.GetSeconds();
    const auto work = std::make_shared<LawDescription>(size);
    work->corners.push_back(0);
    for (double& corner : work->corners)
    {
        corner = offset + slope * corner;
    }
    work->mean = offset + slope * size.mean;
    work->variance = slope * slope * size.variance;
    work->min = offset + slope * size.min;
    work->max = offset + slope * size.max;
    work->exponential = size.exponential && offset == 0;
    if (size.tail)
    {
        work->tail = [=, tail = size.tail](double x) { return tail((x - offset) / slope); };
    }
    return work;
}

void
StationReader::ReadLengths(const ContinuousSource& source, StationFlow& flow)
{
    const bool byLength = !m_station || !m_station->GetServiceTime(flow.classIndex);
    const auto regulated = DynamicCast<RegulatedProcess>(source.GetProcess());
    auto size = byLength || regulated || m_device
                    ? ReadLaw(source.GetPacketSize(), "the packet size")
                    : std::nullopt;
    const auto origin =
        regulated && regulated->GetInput() ? regulated->GetInput() : source.GetProcess();
    if (DynamicCast<RecordedProcess>(origin) && size)
    {
        // A record may bring its own sizes, of which nothing is assumed.
        size = LawDescription{};
        size->mean = NAN;
    }
    if (!size)
    {
        flow.rate = regulated ? std::nullopt : flow.rate;
        return;
    }

    const uint32_t network = !m_device || !source.UsesSocket() ? 0
                             : Inet6SocketAddress::IsMatchingType(source.GetRemote())
                                 ? UDP_IPV6_HEADERS
                                 : UDP_IPV4_HEADERS;
    const uint32_t headers =
        !m_device ? 0 : network + (m_station ? FrameNetDevice::HEADER_SIZE : PPP_HEADER);
    const double least = ToWholeBytes(size->min);
    m_leastFrame = std::min(m_leastFrame, least + headers);
    m_largestFrame = std::max<double>(m_largestFrame, ToWholeBytes(size->max) + headers);
    // A stock device leaves the MTU to IP.
    const double over = m_device && (m_station || network > 0) && size->tail
                            ? size->tail(m_device->GetMtu() + 0.5 - network)
                            : 0;
    if (over > 1e-9)
    {
        m_model.problems.push_back(Brief(100 * over) + "% of the packets exceed the MTU of " +
                                   std::to_string(m_device->GetMtu()) + " bytes, and are " +
                                   (network > 0 ? "cut into fragments" : "dropped"));
    }
    if (byLength && !std::isnan(size->mean))
    {
        SharedLaw& law = m_byLength[{size->mean,
                                     size->variance,
                                     size->min,
                                     size->max,
                                     size->tail ? size->tail(size->mean) : -1,
                                     1.0 * headers}];
        flow.service = law = law ? law : ToWork(*size, headers);
    }
    if (byLength && headers > 0)
    {
        m_model.notes.push_back("a service includes " + std::to_string(headers) +
                                " bytes of headers");
    }
    if (!regulated)
    {
        return;
    }

    const double sigma = regulated->GetSigma();
    const double rho = regulated->GetRho().GetBitRate() / 8.0;
    Require(!size->tail || size->tail(sigma + 0.5) < 1e-12,
            "Sigma",
            sigma,
            "at least the largest packet");
    const double meanBytes = size->min == size->max ? least : size->mean;
    flow.rate = flow.rate && meanBytes > 0 ? std::optional(std::min(*flow.rate, rho / meanBytes))
                                           : std::nullopt;
    if (byLength && !flow.HasBatches() && flow.population == 0)
    {
        // The smallest packet has the most work for each byte; rounding can add a step to any.
        const double perByte =
            (GetWork(least + headers) + (size->min == size->max ? 0 : 1 / m_model.stepsPerSecond)) /
            least;
        flow.envelope = theory::detail::Envelope{sigma * perByte, rho * perByte};
    }
}

} // namespace ns3::queueing::detail
