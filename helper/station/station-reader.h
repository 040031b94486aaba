// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_STATION_READER_H
#define QUEUEING_STATION_READER_H

#include "station-model.h"

#include "ns3/application-container.h"
#include "ns3/continuous-source.h"
#include "ns3/service-station.h"

#include <map>

namespace ns3::queueing::detail
{

/// Reads a StationModel from the attributes of a station or a stock link, and of its sources.
class StationReader
{
  public:
    /**
     * \param station null for a stock PointToPointNetDevice
     * \param device null for a station without one
     */
    StationReader(const Ptr<ServiceStation>& station,
                  const Ptr<NetDevice>& device,
                  const ApplicationContainer& sources);

    const StationModel& GetModel() const;

  private:
    using SharedLaw = std::shared_ptr<const theory::LawDescription>;

    void ReadStation();
    void ReadBuffer();
    void ReadSource(const Ptr<Application>& application);
    void ReadProcess(const Ptr<ArrivalProcess>& process, StationFlow& flow);
    void ReadLengths(const ContinuousSource& source, StationFlow& flow);
    void CheckScales();
    void CheckClock(const std::string& name, double mean);

    /// The law of a time, with the values of a table rounded to time steps.
    std::optional<theory::LawDescription> ReadTime(const Ptr<RandomVariableStream>& variable,
                                                   const std::string& name);
    std::optional<theory::LawDescription> ReadLaw(const Ptr<RandomVariableStream>& variable,
                                                  const std::string& name);
    /// The seconds that a frame takes.
    double GetWork(double bytes) const;
    /// The law of the work of packets that get this many bytes of headers.
    SharedLaw ToWork(const theory::LawDescription& size, uint32_t headers) const;

    Ptr<ServiceStation> m_station;
    Ptr<NetDevice> m_device;
    DataRate m_rate;
    Time m_interframeGap;
    StationModel m_model;
    std::map<const RandomVariableStream*, SharedLaw> m_drawn;
    std::map<std::vector<double>, SharedLaw> m_byLength;
    std::map<int64_t, const RandomVariableStream*> m_streams;
    bool m_bySocket = false; ///< Whether any source sends through traffic control.
    bool m_direct = false;   ///< Whether any does not.
    double m_leastFrame = HUGE_VAL;
    double m_largestFrame = 0;
};

} // namespace ns3::queueing::detail

#endif // QUEUEING_STATION_READER_H
