// SPDX-License-Identifier: GPL-2.0-only

#include "tdm-delay-laws.h"
#include "tdm-prediction-parts.h"

#include "ns3/queueing-domain.h"

#include <algorithm>
#include <cmath>
#include <sstream>

namespace ns3::queueing::detail
{

namespace tdm
{

using theory::Pmf;
using theory::detail::Cells;

bool
HasNoBuffers(const TdmModel& model)
{
    return std::none_of(model.buffers.begin(), model.buffers.end(), [](const auto& buffer) {
        return buffer.has_value();
    });
}

bool
HasLongPackets(const TdmModel& model)
{
    return std::any_of(model.sizes.begin(), model.sizes.end(), [](const Pmf& size) {
        return size.GetMax() > 1;
    });
}

bool
HasWholeLongPackets(const TdmModel& model)
{
    return model.wholeFrames && HasLongPackets(model);
}

Cells
GetCells(const TdmModel& model, size_t terminal)
{
    return {model.system.arrivals[terminal], model.sizes[terminal]};
}

double
GetTotalLoad(const TdmModel& model)
{
    double load = 0;
    for (uint32_t i = 0; i < model.GetTerminalCount(); ++i)
    {
        load += GetCells(model, i).rate;
    }
    return load;
}

double
GetTotalRate(const TdmModel& model)
{
    double rate = 0;
    for (const Pmf& arrivals : model.system.arrivals)
    {
        rate += arrivals.GetMean();
    }
    return rate;
}

double
GetHostLoad(const TdmModel& model)
{
    const auto host = model.GetSharedHost();
    return host ? host->GetLoad() : 0;
}

TdmModel
AddHostAsTerminal(TdmModel model)
{
    if (const auto host = model.GetSharedHost())
    {
        if (model.rule == TdmModel::Rule::ATDM)
        {
            model.system.table.insert(model.system.table.begin(), model.GetTerminalCount());
        }
        model.system.arrivals.push_back(host->arrivals);
        model.sizes.push_back(host->size);
        model.buffers.emplace_back();
        model.host = {};
    }
    return model;
}

void
RemoveBuffers(TdmModel& model, const std::vector<bool>& ample)
{
    for (size_t i = 0; i < model.buffers.size(); ++i)
    {
        if (ample[i])
        {
            model.buffers[i].reset();
        }
    }
}

void
NoteOverload(TdmPrediction& prediction, const std::string& who, double load)
{
    if (prediction.instability.empty())
    {
        std::ostringstream text;
        text << "the load on " << who << " is " << load
             << ", and must be below 1 for an unlimited buffer";
        prediction.instability = text.str();
    }
}

Terminal
Lossless(const Pmf& arrivals, std::optional<double> delay)
{
    return {delay, arrivals.GetMean(), 0, std::nullopt};
}

std::optional<double>
IfFinite(double value)
{
    return std::isfinite(value) ? std::optional(value) : std::nullopt;
}

void
NoteNoDelays(TdmPrediction& prediction, const std::string& reason)
{
    prediction.notes.Add("some delays have no formula, and " + reason);
}

Terminal
FromQueue(const theory::TerminalQueue& queue)
{
    return {queue.delay,
            queue.distribution.GetMean() / queue.delay,
            IfFinite(queue.loss),
            queue.distribution};
}

Terminal
FromMeans(const Pmf& arrivals,
          const theory::detail::TerminalMeans& means,
          bool limited,
          TdmPrediction& prediction)
{
    if (means.throughput < 1e-290 && arrivals.GetMax() > 0)
    {
        NoteNoDelays(prediction, "a terminal is never served, or too rarely to compute with");
        return {std::nullopt, std::nullopt, IfFinite(means.loss), std::nullopt};
    }
    Terminal terminal{means.queue / means.throughput,
                      limited ? means.throughput : arrivals.GetMean(),
                      IfFinite(means.loss),
                      std::nullopt};
    terminal.rough = means.rough;
    return terminal;
}

namespace
{

/// Each outbound line is a single queue. @return whether the host is stable and loses nothing
bool
PredictHost(const TdmModel::Host& host, TdmPrediction& prediction)
{
    double queue = 0;
    double rate = 0;
    const uint32_t room =
        std::min(host.buffer.value_or(UINT32_MAX), host.feed.value_or(UINT32_MAX));
    for (size_t i = 0; i < host.lines.size(); ++i)
    {
        const auto& [arrivals, size] = host.lines[i];
        const Cells cells(arrivals, size);
        if (cells.rate == 0)
        {
            continue;
        }
        if (!host.buffer && theory::detail::IsOverload(cells.rate))
        {
            NoteOverload(prediction, "the host's line", cells.rate);
            return false;
        }
        const bool checked = i > 0 && host.lines[i] == host.lines[i - 1];
        if (room < UINT32_MAX && !checked &&
            !theory::detail::IsAmpleInFrame(arrivals, size, room, 1, 1))
        {
            prediction.notes.Add("the host's buffers can fill, so there is no theory "
                                 "for its packets or the slots that they take");
            return false;
        }
        queue += arrivals.GetMean() * theory::detail::StdmPacketDelay(cells);
        rate += arrivals.GetMean();
    }
    prediction.hostDelay = IfFinite(queue / rate);
    return true;
}

void
PredictTerminals(TdmModel& model, TdmPrediction& prediction)
{
    const bool links = model.rule == TdmModel::Rule::DEDICATED;
    if (model.YieldsToHost() && !links && !model.GetSharedHost())
    {
        prediction.notes.Add("there is no theory for a half-duplex star on which the host polls, "
                             "and also sends on several links");
        return;
    }
    switch (model.rule)
    {
    case TdmModel::Rule::DEDICATED:
    case TdmModel::Rule::STDM:
        (links && model.YieldsToHost() ? PredictSharedLinks : PredictFrame)(model, prediction);
        break;
    case TdmModel::Rule::ATDM:
        PredictAtdm(model, prediction);
        break;
    case TdmModel::Rule::POLLING:
    case TdmModel::Rule::IPACT:
        PredictPolling(model, prediction);
        break;
    case TdmModel::Rule::UNKNOWN:
        PredictAnyDiscipline(model, prediction);
        break;
    }
}

/// Bounds the losses that have no value, if there is a loss beside which they may be negligible.
void
BoundMissingLosses(const TdmModel& model, std::vector<Terminal>& terminals)
{
    using Rule = TdmModel::Rule;
    const auto loses = [](const Terminal& terminal) { return terminal.loss > 0; };
    const auto isKnown = [](const Terminal& terminal) { return terminal.loss.has_value(); };
    if (model.YieldsToHost() || HasWholeLongPackets(model) ||
        std::none_of(terminals.begin(), terminals.end(), loses) ||
        std::all_of(terminals.begin(), terminals.end(), isKnown))
    {
        return;
    }
    const auto& table = model.system.table;
    std::vector<double> bounds(terminals.size(), 1);
    if (model.rule == Rule::ATDM)
    {
        bounds = theory::detail::BoundLossesInAtdm(model.system, model.sizes, model.buffers);
    }
    for (uint32_t i = 0; i < terminals.size(); ++i)
    {
        if (terminals[i].loss || !model.buffers[i])
        {
            continue;
        }
        if (const bool star = model.rule == Rule::DEDICATED; star || model.rule == Rule::STDM)
        {
            bounds[i] = theory::detail::BoundLossInFrame(
                model.system.arrivals[i],
                model.sizes[i],
                model.buffers[i].value_or(0),
                star ? 1 : std::count(table.begin(), table.end(), i),
                star ? 1 : table.size());
        }
        if (bounds[i] < terminals[i].rough.error)
        {
            terminals[i].rough = {0, bounds[i]};
        }
    }
}

/// NaN unless the losses that have no value are known well enough to leave the sum six digits.
double
GetTotalLoss(const TdmModel& model, const std::vector<Terminal>& terminals)
{
    double lost = 0;
    double doubt = 0;
    for (uint32_t i = 0; i < model.GetTerminalCount(); ++i)
    {
        const double rate = model.system.arrivals[i].GetMean();
        const auto [value, error] =
            terminals[i].loss ? theory::detail::RoughLoss{terminals[i].loss.value_or(0), 0}
                              : terminals[i].rough;
        lost += rate > 0 ? rate * value : 0;
        doubt += rate > 0 ? rate * error : 0;
    }
    const double loss = lost / GetTotalRate(model);
    return doubt == 0 || (loss >= theory::detail::FEELS_NO_CUT &&
                          theory::detail::KeepsDigits(lost, doubt))
               ? loss
               : NAN;
}

/// Adds the terminals up. A total exists only if each of its terms does, or is negligible.
void
PredictTotals(const TdmModel& model, TdmPrediction& prediction)
{
    double queue = 0;
    double throughput = 0;
    for (uint32_t i = 0; i < model.GetTerminalCount(); ++i)
    {
        Terminal& terminal = prediction.terminals[i];
        const double rate = model.system.arrivals[i].GetMean();
        if (rate == 0)
        {
            terminal = {std::nullopt, 0, std::nullopt, std::nullopt};
            continue;
        }
        if (terminal.delay && !terminal.loss && model.buffers[i])
        {
            prediction.notes.Add(
                "a loss is too small for six significant digits, and has no reference");
        }
        queue += terminal.delay.value_or(NAN) * terminal.throughput.value_or(NAN);
        throughput += terminal.throughput.value_or(terminal.loss > 1 - 1e-12 ? 0 : NAN);
    }
    prediction.all.delay =
        prediction.all.delay ? prediction.all.delay : IfFinite(queue / throughput);
    prediction.all.throughput =
        prediction.all.throughput ? prediction.all.throughput : IfFinite(throughput);
    prediction.all.loss = IfFinite(GetTotalLoss(model, prediction.terminals));
}

} // namespace

} // namespace tdm

TdmPrediction::TdmPrediction(const TdmModel& model)
    : terminals(model.GetTerminalCount())
{
    TdmModel solved = model; // Without the buffers that are too large to matter.
    if (tdm::PredictHost(model.host, *this) || !model.halfDuplex)
    {
        tdm::PredictTerminals(solved, *this);
    }
    for (uint32_t i = 0; i < model.GetTerminalCount(); ++i)
    {
        if (solved.buffers[i] != model.buffers[i])
        {
            terminals[i].loss.reset();
            terminals[i].rough = {};
        }
    }
    if (model.rule == TdmModel::Rule::ATDM && !model.YieldsToHost() &&
        !tdm::HasWholeLongPackets(model))
    {
        tdm::PredictFirstOfAtdm(model, *this);
    }
    for (uint32_t i = 0; i < model.GetTerminalCount(); ++i)
    {
        if (solved.buffers[i] != model.buffers[i] && !terminals[i].loss &&
            model.system.arrivals[i].GetMax() > 0)
        {
            notes.Add("buffers that fill too rarely to change the means are treated as unlimited, "
                      "and their loss has no reference");
        }
    }
    tdm::BoundMissingLosses(model, terminals);
    tdm::PredictTotals(solved, *this);
    if (!bounds && !approximate)
    {
        tdm::PredictCounts(solved, *this);
        laws = std::make_shared<TdmDelayLaws>(std::move(solved), model.buffers, terminals);
    }
}

Claim
TdmPrediction::OnDelay(std::optional<double> value) const
{
    return bounds        ? Claim::AtLeast(value)
           : approximate ? Claim::Approximation(value)
                         : Claim::Exact(value);
}

} // namespace ns3::queueing::detail
