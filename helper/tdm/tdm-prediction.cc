// SPDX-License-Identifier: GPL-2.0-only

#include "tdm-prediction.h"

#include "ns3/queueing-domain.h"
#include "ns3/tdm-joint-chain.h"
#include "ns3/tdm-packet-chain.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <sstream>

namespace ns3::queueing::detail
{

namespace
{

using Terminal = TdmPrediction::Terminal;
using theory::Pmf;
using theory::detail::Cells;

/// Distributions are worked out for this many terminals; the others get their means.
constexpr size_t TERMINALS_WITH_LAW = 4;

using theory::detail::IsOverload;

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

Cells
GetCells(const TdmModel& model, size_t terminal)
{
    return {model.system.arrivals[terminal], model.sizes[terminal]};
}

/// The slots that all the terminals ask for, per slot.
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
NoteOnce(TdmPrediction& prediction, const std::string& note)
{
    if (std::find(prediction.notes.begin(), prediction.notes.end(), note) == prediction.notes.end())
    {
        prediction.notes.push_back(note);
    }
}

void
NoteNoDelays(TdmPrediction& prediction, const std::string& reason)
{
    NoteOnce(prediction, "some delays have no formula, and " + reason);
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
        NoteNoDelays(prediction, "a terminal is never served, or too rarely for a double to tell");
        return {std::nullopt, std::nullopt, IfFinite(means.loss), std::nullopt};
    }
    return {means.queue / means.throughput,
            limited ? means.throughput : arrivals.GetMean(),
            IfFinite(means.loss),
            std::nullopt};
}

/// Why the chain of a shared line is not tried.
constexpr const char* LONG_PACKETS =
    "there is no chain for packets of several slots on a shared line";

/// Takes out of the model the buffers that it treats as unlimited.
void
PredictFrame(TdmModel& model, TdmPrediction& prediction)
{
    const bool dedicated = model.rule == TdmModel::Rule::DEDICATED;
    const size_t length = dedicated ? 1 : model.system.table.size();
    std::vector<std::vector<size_t>> slots(model.GetTerminalCount());
    for (size_t position = 0; position < model.system.table.size(); ++position)
    {
        slots[model.system.table[position]].push_back(dedicated ? 0 : position);
    }

    // Terminals that differ only in where the frame starts have the same answer.
    using Key = std::tuple<std::vector<double>,
                           std::vector<double>,
                           std::vector<size_t>,
                           std::optional<uint32_t>>;
    std::map<Key, std::optional<theory::TerminalQueue>> solved;
    prediction.load = 0;
    for (uint32_t i = 0; i < model.GetTerminalCount(); ++i)
    {
        const Pmf& arrivals = model.system.arrivals[i];
        const Pmf& size = model.sizes[i];
        const double load = GetCells(model, i).rate * length / slots[i].size();
        prediction.load = std::max(*prediction.load, load);
        if (load == 0)
        {
            continue;
        }
        if (!model.buffers[i] && IsOverload(load))
        {
            NoteOverload(prediction, "terminal " + std::to_string(i), load);
            continue;
        }
        std::for_each(slots[i].rbegin(), slots[i].rend(), [&](size_t& slot) {
            slot -= slots[i].front();
        });
        const auto solve = [&] {
            const auto [entry, fresh] = solved.try_emplace(
                {arrivals.GetProbabilities(), size.GetProbabilities(), slots[i], model.buffers[i]});
            if (fresh)
            {
                std::vector<bool> owned(length);
                std::for_each(slots[i].begin(), slots[i].end(), [&](size_t slot) {
                    owned[slot] = true;
                });
                entry->second =
                    theory::detail::SolvePacketQueue(arrivals, size, owned, model.buffers[i]);
            }
            return entry->second ? FromQueue(*entry->second) : Terminal{};
        };
        Terminal& terminal = prediction.terminals[i];
        if (model.buffers[i])
        {
            terminal = solve();
            if (!terminal.delay && theory::detail::IsAmpleInFrame(arrivals,
                                                                  size,
                                                                  *model.buffers[i],
                                                                  slots[i].size(),
                                                                  length))
            {
                model.buffers[i].reset();
            }
        }
        if (!model.buffers[i])
        {
            const bool closedForm = slots[i].size() == 1;
            if (!closedForm || (i < TERMINALS_WITH_LAW && length <= 100))
            {
                terminal = solve();
            }
            if (closedForm)
            {
                terminal.delay = theory::detail::StdmPacketDelay(GetCells(model, i), length);
            }
            terminal.throughput = arrivals.GetMean();
            terminal.loss = 0;
        }
        if (!terminal.delay)
        {
            NoteNoDelays(prediction, "their exact chain is too large to solve");
        }
        if (i >= TERMINALS_WITH_LAW)
        {
            terminal.distribution.reset();
        }
    }
}

/// A line that never idles while a packet waits holds, in all, what one star terminal would.
void
PredictTotalOfBusyLine(const TdmModel& model, TdmPrediction& prediction)
{
    if (HasLongPackets(model))
    {
        // That is so in cells. It gives the packets too if they are sent whole and have one mean
        // size.
        const double size = model.sizes[0].GetMean();
        Cells total(Pmf::Deterministic(0));
        for (uint32_t i = 0; i < model.GetTerminalCount(); ++i)
        {
            if (model.sizes[i].GetMean() != size)
            {
                return;
            }
            const Cells cells = GetCells(model, i);
            total.rate += cells.rate;
            total.variance += cells.variance;
            total.lag += cells.lag * cells.rate;
        }
        if (total.rate > 0 && model.rule == TdmModel::Rule::POLLING &&
            model.system.service != theory::PollingSystem::Service::LIMITED)
        {
            total.lag /= total.rate;
            prediction.all.delay = theory::detail::StdmPacketDelay(total);
        }
        return;
    }
    Pmf sum = Pmf::Deterministic(0);
    for (const Pmf& arrivals : model.system.arrivals)
    {
        sum = theory::detail::Trim(sum.Plus(arrivals),
                                   1e-30 * std::min(1.0, 100 * GetTotalRate(model)));
    }
    if (sum.GetMax() > 0)
    {
        prediction.all.delay = theory::StdmDelay(sum);
        if (const auto queue = theory::SolveStdmQueue(sum, {true}))
        {
            prediction.all.distribution = queue->distribution;
        }
    }
}

void
RemoveBuffers(TdmModel& model, const std::vector<bool>& ample)
{
    for (size_t i = 0; i < ample.size(); ++i)
    {
        if (ample[i])
        {
            model.buffers[i].reset();
        }
    }
}

/// The first terminal feels no other, so with a buffer it is a star terminal.
void
PredictFirstOfAtdm(const TdmModel& model, TdmPrediction& prediction)
{
    const uint32_t first = model.system.table[0];
    const Pmf& arrivals = model.system.arrivals[first];
    if (const auto queue = model.buffers[first]
                               ? theory::detail::SolvePacketQueue(arrivals,
                                                                  model.sizes[first],
                                                                  {true},
                                                                  model.buffers[first])
                               : std::nullopt)
    {
        prediction.terminals[first] = FromQueue(*queue);
    }
    else if (model.GetTerminalCount() == 1 && model.buffers[first] &&
             !prediction.terminals[first].delay && arrivals.GetMax() > 0)
    {
        NoteNoDelays(prediction, "their exact chain is too large to solve");
    }
}

void
PredictAtdm(const TdmModel& model, TdmPrediction& prediction)
{
    const auto& order = model.system.table;
    std::vector<Pmf> arrivals;
    std::vector<Cells> cells;
    theory::detail::Buffers buffers;
    for (const uint32_t terminal : order)
    {
        arrivals.push_back(model.system.arrivals[terminal]);
        cells.push_back(GetCells(model, terminal));
        buffers.push_back(model.buffers[terminal]);
    }
    prediction.load = GetTotalLoad(model);

    // A terminal does not feel those below it, so the unlimited ones at the top have the formula.
    const std::vector<double> delays = theory::detail::AtdmPacketDelays(cells);
    size_t rank = 0;
    for (double load = 0; rank < order.size() && !buffers[rank]; ++rank)
    {
        load += cells[rank].rate;
        if (IsOverload(load))
        {
            NoteOverload(prediction,
                         "terminal " + std::to_string(order[rank]) + " and those above it",
                         load);
            return;
        }
        prediction.terminals[order[rank]] = Lossless(arrivals[rank], delays[rank]);
    }
    if (rank == order.size())
    {
        PredictTotalOfBusyLine(model, prediction);
        return;
    }
    const auto means = HasLongPackets(model) ? theory::detail::NoAnswer{LONG_PACKETS}
                                             : theory::detail::SolveAtdmChain(arrivals, buffers);
    if (!means && order.size() > 1)
    {
        NoteNoDelays(prediction, means.reason);
    }
    for (; means && rank < order.size(); ++rank)
    {
        prediction.terminals[order[rank]] = FromMeans(arrivals[rank],
                                                      means->terminals[rank],
                                                      buffers[rank].has_value(),
                                                      prediction);
    }
}

void
PredictPolling(const TdmModel& model, TdmPrediction& prediction)
{
    const theory::PollingSystem& system = model.system;
    const bool unlimited = HasNoBuffers(model);
    prediction.load = theory::detail::PollingPacketLoad(system, model.sizes);
    std::optional<std::vector<double>> delays;
    if (unlimited)
    {
        if (IsOverload(*prediction.load))
        {
            NoteOverload(prediction, "the line", *prediction.load);
            return;
        }
        delays = theory::detail::PollingPacketDelays(system, model.sizes);
    }
    const auto means = delays || HasLongPackets(model)
                           ? theory::detail::NoAnswer{LONG_PACKETS}
                           : theory::detail::SolvePollingChain(system, model.buffers);
    if (unlimited && !delays && !means && system.service == theory::PollingSystem::Service::LIMITED)
    {
        delays = theory::detail::ApproximateChainingDelays(system, model.sizes);
        prediction.approximate = delays.has_value();
    }

    if (!delays && !means)
    {
        NoteNoDelays(prediction, means.reason);
    }
    for (uint32_t i = 0; i < model.GetTerminalCount() && (means || unlimited); ++i)
    {
        prediction.terminals[i] =
            means
                ? FromMeans(system.arrivals[i],
                            means->terminals[i],
                            model.buffers[i].has_value(),
                            prediction)
                : Lossless(system.arrivals[i], delays ? std::optional((*delays)[i]) : std::nullopt);
    }
    double walk = 0;
    std::for_each(system.switchovers.begin(), system.switchovers.end(), [&](double slots) {
        walk += slots;
    });
    if (walk > 0 && (means || unlimited))
    {
        prediction.cycle = IfFinite(walk / (unlimited ? 1 - GetTotalLoad(model) : means->idle));
    }
    if (walk == 0 && unlimited)
    {
        PredictTotalOfBusyLine(model, prediction);
    }
}

/// Adds the terminals up. A total exists only if each of its terms does.
void
PredictTotals(const TdmModel& model, TdmPrediction& prediction)
{
    double queue = 0;
    double throughput = 0;
    double lost = 0;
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
            NoteOnce(prediction,
                     "a loss is too small for six certain digits, and has no reference");
        }
        queue += terminal.delay.value_or(NAN) * terminal.throughput.value_or(NAN);
        throughput += terminal.throughput.value_or(terminal.loss > 1 - 1e-12 ? 0 : NAN);
        lost += rate * terminal.loss.value_or(NAN);
    }
    prediction.all.delay =
        prediction.all.delay ? prediction.all.delay : IfFinite(queue / throughput);
    prediction.all.throughput = IfFinite(throughput);
    prediction.all.loss = IfFinite(lost / GetTotalRate(model));
}

} // namespace

TdmPrediction::TdmPrediction(const TdmModel& model)
    : terminals(model.GetTerminalCount())
{
    TdmModel solved = model; // Without the buffers that are too large to matter.
    switch (model.rule)
    {
    case TdmModel::Rule::DEDICATED:
    case TdmModel::Rule::STDM:
        PredictFrame(solved, *this);
        break;
    case TdmModel::Rule::ATDM:
        if (!HasNoBuffers(model))
        {
            RemoveBuffers(
                solved,
                theory::detail::FindAmpleInAtdm(model.system, model.sizes, model.buffers));
        }
        PredictAtdm(solved, *this);
        break;
    case TdmModel::Rule::POLLING:
        if (!HasNoBuffers(model))
        {
            RemoveBuffers(
                solved,
                theory::detail::FindAmpleInPolling(model.system, model.sizes, model.buffers));
        }
        PredictPolling(solved, *this);
        break;
    case TdmModel::Rule::UNKNOWN:
        notes.emplace_back(
            "there is no theory for this discipline; only its invariants are checked");
        break;
    }
    for (uint32_t i = 0; i < model.GetTerminalCount(); ++i)
    {
        if (solved.buffers[i] != model.buffers[i])
        {
            terminals[i].loss.reset();
        }
    }
    if (model.rule == TdmModel::Rule::ATDM)
    {
        PredictFirstOfAtdm(model, *this);
    }
    for (uint32_t i = 0; i < model.GetTerminalCount(); ++i)
    {
        if (solved.buffers[i] != model.buffers[i] && !terminals[i].loss &&
            model.system.arrivals[i].GetMax() > 0)
        {
            NoteOnce(*this,
                     "buffers that fill too rarely to change the means are treated as unlimited, "
                     "and their loss has no reference");
        }
    }
    PredictTotals(solved, *this);
}

Claim
TdmPrediction::OnDelay(std::optional<double> value) const
{
    return approximate ? Claim::Approximation(value) : Claim::Exact(value);
}

} // namespace ns3::queueing::detail
