// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_LAB_ATTRIBUTES_H
#define QUEUEING_LAB_ATTRIBUTES_H

// Every attribute that is given to the lab takes effect or is refused. ns-3's defaults belong to
// the process, and so does this record of them.

#include "lab-flags.h"

#include "ns3/object.h"

#include <optional>

namespace ns3::queueing::lab
{

struct GivenAttribute
{
    std::string name; ///< As it was written, without the dashes.
    std::string text;
    TypeId owner;
    std::string attribute;
    std::string flag; ///< The model's flag that it stands for; else it has been made the default.
};

/// Those of the latest command line.
std::vector<GivenAttribute>& GetGivenAttributes();

/// The type in the default that was given for a policy's attribute, unless its flag was given too.
std::optional<std::string> GetGivenPolicy(const Flags& flags,
                                          const std::string& flag,
                                          const std::string& attribute);

/// Names a part of the scenario that no node, channel or attribute leads to.
void AddScenarioPart(const Ptr<Object>& part);

/**
 * Throws unless each given attribute is in force in some part of the installed scenario.
 * \param flags those of the model, after it has read them
 */
void CheckGivenAttributes(const Flags& flags);

} // namespace ns3::queueing::lab

#endif // QUEUEING_LAB_ATTRIBUTES_H
