// SPDX-License-Identifier: GPL-2.0-only

#include "queueing-findings.h"

#include <algorithm>

namespace ns3::queueing::detail
{

void
Findings::Set(const std::string& subject, const std::string& text)
{
    const size_t at = std::find(m_subjects.begin(), m_subjects.end(), subject) - m_subjects.begin();
    if (at == m_subjects.size())
    {
        m_subjects.push_back(subject);
        m_texts.emplace_back();
    }
    m_texts[at] = text;
    if (text.empty())
    {
        m_subjects.erase(m_subjects.begin() + at);
        m_texts.erase(m_texts.begin() + at);
    }
}

} // namespace ns3::queueing::detail
