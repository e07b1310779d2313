#include "solvers/experiment/painted_error.h"

#include "solvers/platform/errors.h"
#include "solvers/platform/monitor.h"
#include "solvers/platform/text.h"
#include "solvers/platform/text_input.h"

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

using Dab = std::array<double, 3>;

std::vector<Dab> parseDabs(std::string text, const std::string& key)
{
    std::ranges::replace_if(text, [](char c) { return c == ',' || c == ';'; }, ' ');
    std::vector<std::string_view> words;
    splitWords(text, words);
    constexpr std::size_t mostDabs = 20'000;
    if (words.size() % 3 != 0 || words.size() > 3 * mostDabs) {
        throw InputError(key, "give up to 20,000 dabs as x,y,value;x,y,value;…");
    }
    std::vector<Dab> dabs(words.size() / 3);
    for (std::size_t k = 0; k < words.size(); ++k) {
        dabs[k / 3].at(k % 3) = parseNumber(words[k]).value_or(NAN);
        if (!std::isfinite(dabs[k / 3].at(k % 3))) {
            throw InputError(key, inQuotes(words[k]) + " is not a number");
        }
    }
    return dabs;
}

/// The last dab that covers the place decides.
double paintAt(const std::vector<Dab>& dabs, double x, std::optional<double> y, double radius)
{
    checkpoint();
    const auto last = std::find_if(dabs.rbegin(), dabs.rend(), [&](const Dab& dab) {
        return std::pow(x - dab[0], 2) + (y ? std::pow(*y - dab[1], 2) : 0) <= radius * radius;
    });
    return last == dabs.rend() ? 0 : (*last)[2];
}

Vector paintedOnMesh(const Mesh& mesh, const std::vector<Dab>& dabs, double radius)
{
    const std::array corners = mesh.bounds();
    const auto share = [&](Index k, int d) {
        return (mesh.vertices[k].at(d) - corners[0].at(d)) / (corners[1].at(d) - corners[0].at(d));
    };
    Vector values = Vector::NullaryExpr(
        std::ssize(mesh.vertices), [&](Index k) { return paintAt(dabs, share(k, 0), share(k, 1), radius); });
    if (!mesh.evaluation) {
        return values;
    }
    // Each coefficient is the mean over its function.
    const SparseMatrix gather = transposed(*mesh.evaluation);
    return (gather * values).cwiseQuotient((gather * Vector::Ones(values.size())).cwiseMax(1e-12));
}

} // namespace

Vector paintedField(const Problem& problem, const Grid& grid, const std::string& dabs, const std::string& key)
{
    constexpr double brushRadius = 0.04;
    const std::vector<Dab> list = parseDabs(dabs, key);
    if (problem.mesh) {
        return paintedOnMesh(*problem.mesh, list, brushRadius);
    }
    const double radius = std::max(grid.dim == 1 ? brushRadius / 4 : brushRadius, 0.71 / grid.size(0));
    const auto share = [&](const Point& p, int d) {
        return (p.at(d) - grid.axes.at(d).low) / (grid.axes.at(d).high - grid.axes.at(d).low);
    };
    return sample(grid, [&](const Point& p) {
        return paintAt(list, share(p, 0), grid.dim > 1 ? std::optional(share(p, 1)) : std::nullopt, radius);
    });
}

} // namespace solverscope
