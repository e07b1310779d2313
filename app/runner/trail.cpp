#include "app/runner/trail.h"

#include <utility>

namespace solverscope {
namespace {

/// Empty unless the two differ in exactly one setting, and that is a number.
std::string soleNumberChanged(const Experiment& from, const Experiment& to)
{
    std::string key;
    for (const Field& field : to.fields()) {
        if (const Field* earlier = from.find(field.key);
            earlier == nullptr || earlier->value != field.value) {
            if (!key.empty() || !std::holds_alternative<double>(field.value)) {
                return {};
            }
            key = field.key;
        }
    }
    return key;
}

} // namespace

void Trail::move(const Experiment& from, const std::shared_ptr<const Eigenvalues>& eigenvalues,
                 const Experiment& to)
{
    constexpr std::size_t longest = 30;
    const std::string key = soleNumberChanged(from, to);
    if (std::exchange(m_key, key) != key) {
        m_sets.clear();
    }
    if (!key.empty() && eigenvalues) {
        m_sets.push_back(eigenvalues);
    }
    if (m_sets.size() > longest) {
        m_sets.erase(m_sets.begin());
    }
}

} // namespace solverscope
