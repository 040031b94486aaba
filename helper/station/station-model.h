// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_STATION_MODEL_H
#define QUEUEING_STATION_MODEL_H

#include "ns3/modulated-theory.h"
#include "ns3/single-queue-theory.h"

#include <memory>
#include <string>

namespace ns3::queueing::detail
{

/// What one source offers a station. Times are in seconds.
struct StationFlow
{
    enum class Kind
    {
        POISSON,
        RENEWAL,
        MMPP,
        NONSTATIONARY,
        ON_OFF,
        OTHER
    };

    bool HasBatches() const
    {
        return batchMean != 1 || batchVariance != 0;
    }

    Kind kind = Kind::OTHER;
    uint32_t classIndex = 0;
    uint32_t population = 0;
    /// Of batches, or of one member of a population. For Kind::OTHER it only tells stability.
    std::optional<double> rate;
    double batchMean = 1;
    double batchVariance = 0;
    std::optional<theory::LawDescription> gap; ///< Of a Poisson or renewal process.
    std::optional<theory::Mmpp> mmpp;
    std::optional<theory::LawDescription> on;
    std::optional<theory::LawDescription> off;
    double peak = 0;
    std::optional<theory::detail::Envelope> envelope;
    /// Null if it is not known. Flows with the same law share it.
    std::shared_ptr<const theory::LawDescription> service;
};

/// A station and its traffic as plain data, which is all that prediction and replay see.
struct StationModel
{
    enum class Rule
    {
        FCFS,
        LCFS,
        RANDOM,
        ROUND_ROBIN,
        PRIORITY,
        SHARING,
        FOREGROUND,
        UNKNOWN
    };

    static constexpr uint32_t MAX_CLASSES = 1000;

    bool HasUnitSpeed() const
    {
        return speeds == std::vector<double>{1};
    }

    Rule rule = Rule::FCFS;
    bool preemptive = false;
    double quantum = HUGE_VAL;           ///< In time steps.
    std::optional<uint32_t> servers = 1; ///< Nothing means unlimited, here and below.
    std::optional<uint32_t> buffer;
    bool bufferKnown = true; ///< Not so for a limit in bytes and packets of several sizes.
    std::vector<double> speeds{1};
    bool takesVacations = false;
    std::optional<theory::LawDescription> vacation;
    std::vector<StationFlow> flows;
    uint32_t classes = 1;
    double stepsPerSecond = 1e9;

    std::vector<std::string> problems; ///< Assumptions that the scenario breaks.
    std::vector<std::string> notes;
};

} // namespace ns3::queueing::detail

#endif // QUEUEING_STATION_MODEL_H
