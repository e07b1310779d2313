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

} // namespace

Vector paintedField(const Domain& domain, const std::string& dabs, const std::string& key)
{
    const std::vector<Dab> list = parseDabs(dabs, key);
    // The brush must not fall between the nodes of a regular lattice.
    const Index nodesAcross = domain.grid() != nullptr ? domain.grid()->size(0) : domain.nodeCount();
    const double least = domain.mesh() != nullptr ? 0 : 0.71 / static_cast<double>(nodesAcross);
    constexpr double brushRadius = 0.04;
    const double radius = std::max(domain.dim() == 1 ? brushRadius / 4 : brushRadius, least);

    const std::array corners = domain.bounds();
    const auto share = [&](const Point& p, int d) {
        return (p.at(d) - corners[0].at(d)) / (corners[1].at(d) - corners[0].at(d));
    };
    return domain.fit([&](const Point& p) {
        return paintAt(list, share(p, 0), domain.dim() > 1 ? std::optional(share(p, 1)) : std::nullopt,
                       radius);
    });
}

} // namespace solverscope
