#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

namespace solverscope {

/// An arithmetic expression such as "(r6/r3)^(1/3)", with the usual functions, `pi`, comparisons and `?:`.
/// One object must not be evaluated by two threads at once.
class Formula {
public:
    /// Throws an `InputError` for `key` that points at the mistake.
    Formula(const std::string& text, const std::string& key);
    Formula(Formula&& other) noexcept;
    Formula& operator=(Formula&& other) noexcept;
    ~Formula();

    /// The names that are neither functions nor constants, in alphabetical order.
    [[nodiscard]] const std::vector<std::string>& variables() const;
    /// `values` go with `variables()`.
    [[nodiscard]] double operator()(std::span<const double> values) const;

private:
    struct Parsed;
    std::unique_ptr<Parsed> m_parsed;
};

/// "MESSAGE at character N: before ▸after"
[[nodiscard]] std::string pointedAt(const std::string& message, const std::string& text,
                                    std::size_t position);

} // namespace solverscope
