#pragma once

#include "solvers/platform/errors.h"

#include <memory>

namespace solverscope {

/// The most rows or columns that a file may declare.
inline constexpr std::ptrdiff_t largestFileDimension = 200'000'000;
inline constexpr std::ptrdiff_t mostEmptyRows = 10'000'000;

/// What one file may still use, over all of its members and variables together.
struct Allowance {
    /// Matrices shrink by a factor of 3 to 50 when they are packed.
    double unpackedBytes = 16e6;
    /// For the arrays of a MATLAB file, whose zeros shrink a thousandfold.
    double arrayBytes = 300e6;
    std::ptrdiff_t members = 10'000;
    std::ptrdiff_t emptyRows = mostEmptyRows;

    /// Grants what so many more bytes on the disk earn, within a third of the memory.
    void earn(std::size_t bytes);
};

/// A file, or a part of one, that is being read. Copies share the allowance.
class Source {
public:
    explicit Source(const std::string& name, std::size_t bytes = 0);

    /// For messages: "system.zip: A.mtx".
    [[nodiscard]] const std::string& name() const { return m_name; }
    [[nodiscard]] Allowance& allowance() const { return *m_allowance; }
    [[nodiscard]] Source member(const std::string& path) const;
    [[nodiscard]] Source variable(const std::string& name) const;
    [[nodiscard]] InputError error(const std::string& message) const { return {m_name, message}; }
    /// Throws an `InputError` if these are too many variables for one file.
    void requireRoomFor(std::size_t variables) const;

private:
    std::string m_name;
    std::shared_ptr<Allowance> m_allowance = std::make_shared<Allowance>();
};

} // namespace solverscope
