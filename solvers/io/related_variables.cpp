#include "solvers/io/related_variables.h"

#include <fmt/format.h>

#include <array>
#include <map>

namespace solverscope {
namespace {

/// The place of the last one under each name, among those that can be read.
std::map<std::string, std::size_t> placesByName(const Variables& variables)
{
    std::map<std::string, std::size_t> places;
    for (std::size_t k = 0; k < variables.size(); ++k) {
        if (variables[k].matrix) {
            places[variables[k].name()] = k;
        }
    }
    return places;
}

Variable joinedParts(const std::string& leaf, const Variable& real, const Variable& imaginary)
{
    Variable whole = real;
    whole.leaf = leaf;
    whole.withRows = {};
    whole.setParts(*real.matrix, *imaginary.matrix);
    whole.notes.push_back(fmt::format("{} and {} are read as the parts of one complex {}.", real.name(),
                                      imaginary.name(), whole.name()));
    return whole;
}

} // namespace

void dropOutdated(Variables& variables)
{
    const std::map<std::string, std::size_t> last = placesByName(variables);
    Variables kept;
    for (std::size_t k = 0; k < variables.size(); ++k) {
        const std::size_t newest = variables[k].matrix ? last.at(variables[k].name()) : k;
        if (newest == k) {
            kept.push_back(std::move(variables[k]));
        } else {
            variables[newest].notes.push_back(
                fmt::format("The file has {} more than once, and the last is used.", variables[k].name()));
        }
    }
    variables = std::move(kept);
}

void addComplexPairs(Variables& variables)
{
    using Endings = std::array<std::string_view, 2>;
    constexpr std::array endings = {Endings{"_real", "_imag"}, Endings{"_re", "_im"}, Endings{"Real", "Imag"},
                                    Endings{"Re", "Im"}};
    const std::map<std::string, std::size_t> places = placesByName(variables);
    for (const auto& [name, place] : places) {
        for (const auto& [ofReal, ofImaginary] : endings) {
            const std::string leaf = variables[place].leaf;
            if (leaf.size() <= ofReal.size() || !leaf.ends_with(ofReal)) {
                continue;
            }
            const std::string stem = name.substr(0, name.size() - ofReal.size());
            const auto other = places.find(stem + std::string(ofImaginary));
            if (other == places.end() || places.contains(stem)) {
                continue;
            }
            Variable& real = variables[place];
            Variable& imaginary = variables[other->second];
            if (!real.imaginary && !imaginary.imaginary && real.rows() == imaginary.rows() &&
                real.columns() == imaginary.columns()) {
                Variable whole = joinedParts(leaf.substr(0, leaf.size() - ofReal.size()), real, imaginary);
                real.isExtra = imaginary.isExtra = real.isPart = imaginary.isPart = true;
                variables.push_back(std::move(whole));
            }
        }
    }
}

} // namespace solverscope
