// SPDX-License-Identifier: GPL-2.0-only

#ifndef QUEUEING_FINDINGS_H
#define QUEUEING_FINDINGS_H

#include <string>
#include <vector>

namespace ns3::queueing::detail
{

/// The sentences of a report, in the order in which they came up, each once.
class Findings
{
  public:
    /// An empty sentence is left out.
    void Add(const std::string& text)
    {
        Set(text, text);
    }

    /// Replaces the sentence on a subject. An empty one removes it.
    void Set(const std::string& subject, const std::string& text);

    bool IsEmpty() const
    {
        return m_texts.empty();
    }

    const std::vector<std::string>& Get() const
    {
        return m_texts;
    }

  private:
    std::vector<std::string> m_subjects;
    std::vector<std::string> m_texts;
};

} // namespace ns3::queueing::detail

#endif // QUEUEING_FINDINGS_H
