#include "solvers/io/gismo_xml.h"

#include "solvers/platform/errors.h"
#include "solvers/platform/text.h"
#include "solvers/platform/text_input.h"

#include <fmt/format.h>
#include <pugixml.hpp>

#include <algorithm>
#include <cmath>
#include <map>

namespace solverscope {
namespace {

std::vector<double> numbersIn(const pugi::xml_node& element)
{
    std::string text;
    for (const pugi::xml_node& piece : element.children()) { // A comment splits the text in two.
        text.append(piece.value()).push_back(' ');
    }
    std::ranges::replace_if(text, [](char c) { return c == '\n' || c == '\r'; }, ' ');
    std::vector<std::string_view> words;
    splitWords(text, words);
    std::vector<double> numbers;
    for (const std::string_view word : words) {
        const std::optional<double> number = parseNumber(word);
        if (!number || !std::isfinite(*number)) {
            throw InputError(
                fmt::format("{} in <{}> is not a finite number", inQuotes(word), element.name()));
        }
        numbers.push_back(*number);
    }
    return numbers;
}

pugi::xml_node required(const pugi::xml_node& parent, const char* name)
{
    const pugi::xml_node child = parent.child(name);
    if (!child) {
        throw InputError(fmt::format("<{}> has no <{}>", parent.name(), name));
    }
    return child;
}

/// With the knots scaled to [0, 1].
SplineBasis readBasis(const pugi::xml_node& basis)
{
    const pugi::xml_node element = required(basis, "KnotVector");
    SplineBasis result{element.attribute("degree").as_int(), numbersIn(element)};
    std::vector<double>& knots = result.knots;
    if (result.degree < 1 || result.degree > highestSplineDegree) {
        throw InputError(fmt::format("a knot vector's degree must be from 1 to {}", highestSplineDegree));
    }
    const auto timesOf = [&](double knot) { return std::ssize(std::ranges::equal_range(knots, knot)); };
    if (result.size() <= result.degree || !std::ranges::is_sorted(knots) ||
        timesOf(knots.front()) != result.degree + 1 || timesOf(knots.back()) != result.degree + 1 ||
        std::any_of(knots.begin() + result.degree + 1, knots.end() - result.degree - 1,
                    [&](double knot) { return timesOf(knot) > result.degree; })) {
        throw InputError(fmt::format("a knot vector of degree {0} must ascend, with each end {1} times and "
                                     "no other knot more than {0} times",
                                     result.degree, result.degree + 1));
    }
    std::ranges::transform(knots, knots.begin(), [first = knots.front(), last = knots.back()](double knot) {
        return (knot - first) / (last - first);
    });
    return result;
}

std::array<SplineBasis, 2> readTensorBasis(const pugi::xml_node& tensor)
{
    const pugi::xml_node first = required(tensor, "Basis");
    const pugi::xml_node second = first.next_sibling("Basis");
    if (!second || second.next_sibling("Basis")) {
        throw InputError("the tensor basis must hold two bases");
    }
    const bool isSwapped = first.attribute("index").as_int(0) == 1;
    return {readBasis(isSwapped ? second : first), readBasis(isSwapped ? first : second)};
}

Patch readPatch(const pugi::xml_node& geometry)
{
    const std::string_view type = geometry.attribute("type").value();
    if (type != "TensorBSpline2" && type != "TensorNurbs2") {
        throw InputError(fmt::format("the type {} is not supported; only TensorBSpline2 and TensorNurbs2 are",
                                     inQuotes(type)));
    }
    const bool isRational = type == "TensorNurbs2";
    const pugi::xml_node basis = required(geometry, "Basis");
    Patch patch{geometry.attribute("id").as_string("0"),
                readTensorBasis(isRational ? required(basis, "Basis") : basis),
                {}};

    const auto count = static_cast<std::size_t>(patch.bases[0].size()) * patch.bases[1].size();
    const std::size_t dim = required(geometry, "coefs").attribute("geoDim").as_uint(2);
    const std::vector<double> coordinates = numbersIn(geometry.child("coefs"));
    if (dim < 2 || dim > 3 || coordinates.size() != dim * count) {
        throw InputError(fmt::format("the bases need {} control points in two or three dimensions, and "
                                     "<coefs> has {} numbers with geoDim {}",
                                     count, coordinates.size(), dim));
    }
    const std::vector<double> weights =
        isRational ? numbersIn(required(basis, "weights")) : std::vector<double>(count, 1);
    if (weights.size() != count || std::ranges::min(weights) <= 0) {
        throw InputError(fmt::format("<weights> must hold {} positive numbers", count));
    }
    for (std::size_t k = 0; k < count; ++k) {
        if (dim == 3 && coordinates[3 * k + 2] != 0) {
            throw InputError("it does not lie in the plane z = 0, and only planar geometries are supported");
        }
        patch.controlPoints.emplace_back(coordinates[dim * k], coordinates[dim * k + 1], weights[k]);
    }
    return patch;
}

Patch readNamedPatch(const pugi::xml_node& geometry)
{
    try {
        return readPatch(geometry);
    } catch (const InputError& error) {
        throw InputError("patch " + inQuotes(geometry.attribute("id").as_string("0")), error.what());
    }
}

class MultiPatchReader {
public:
    explicit MultiPatchReader(const pugi::xml_node& root)
    {
        for (const pugi::xml_node& geometry : root.children("Geometry")) {
            if (!m_elements.emplace(geometry.attribute("id").as_double(), geometry).second) {
                throw InputError("two patches have the id " + inQuotes(geometry.attribute("id").value()));
            }
        }
    }

    Geometry read(const pugi::xml_node& multiPatch)
    {
        readPatches(required(multiPatch, "patches"));
        for (const pugi::xml_node& element : multiPatch.children("interfaces")) {
            const std::vector<double> numbers = recordsIn(element, 8);
            for (std::size_t k = 0; k < numbers.size(); k += 8) {
                const std::string place = fmt::format("interface {}", m_geometry.interfaces.size() + 1);
                const Edge first = edgeOf(numbers[k], numbers[k + 1], place);
                // In 2D only the flag of the direction along the first edge matters.
                m_geometry.interfaces.push_back({first, edgeOf(numbers[k + 2], numbers[k + 3], place),
                                                 numbers[k + 6 + directionAlong(first.side)] == 0});
            }
        }
        for (const pugi::xml_node& element : multiPatch.children("boundary")) {
            const std::vector<double> numbers = recordsIn(element, 2);
            for (std::size_t k = 0; k < numbers.size(); k += 2) {
                m_geometry.boundary.push_back(edgeOf(numbers[k], numbers[k + 1], "the boundary"));
            }
        }
        return std::move(m_geometry);
    }

private:
    static std::vector<double> recordsIn(const pugi::xml_node& element, std::size_t length)
    {
        std::vector<double> numbers = numbersIn(element);
        if (numbers.size() % length != 0) {
            throw InputError(fmt::format("<{}> takes {} numbers for each entry, and entry {} is incomplete",
                                         element.name(), length, numbers.size() / length + 1));
        }
        return numbers;
    }

    void readPatches(const pugi::xml_node& list)
    {
        const std::vector<double> ids = numbersIn(list);
        const bool isRange = std::string_view(list.attribute("type").value()) == "id_range";
        if (isRange ? ids.size() != 2 || ids[1] < ids[0] : ids.empty()) {
            throw InputError("<patches> must list the ids, or for id_range the first and the last");
        }
        for (std::size_t k = 0; isRange ? static_cast<double>(k) <= ids[1] - ids[0] : k < ids.size(); ++k) {
            const double id = isRange ? ids[0] + static_cast<double>(k) : ids[k];
            if (!m_elements.contains(id) || !m_indices.emplace(id, static_cast<int>(k)).second) {
                throw InputError(fmt::format(
                    "<patches> names patch {}, which the file lacks or which is named twice", id));
            }
            m_geometry.patches.push_back(readNamedPatch(m_elements.at(id)));
        }
    }

    [[nodiscard]] Edge edgeOf(double id, double side, const std::string& place) const
    {
        if (!m_indices.contains(id) || side < 1 || side > 4 || side != std::floor(side)) {
            throw InputError(
                fmt::format("{} names side {} of patch {}, which does not exist", place, side, id));
        }
        return {m_indices.at(id), static_cast<PatchSide>(static_cast<int>(side) - 1)};
    }

    std::map<double, pugi::xml_node> m_elements;
    std::map<double, int> m_indices;
    Geometry m_geometry;
};

Geometry readGeometry(const pugi::xml_node& root)
{
    const pugi::xml_node first = root.child("Geometry");
    if (std::string_view(root.name()) != "xml" || !first) {
        throw InputError("this is no G+Smo geometry: it needs a <Geometry> inside <xml>");
    }
    if (const pugi::xml_node multiPatch = root.child("MultiPatch")) {
        return MultiPatchReader(root).read(multiPatch);
    }
    if (first.next_sibling("Geometry")) {
        throw InputError("there are several patches but no <MultiPatch> that says how they are joined");
    }
    return singlePatch(readNamedPatch(first));
}

} // namespace

Geometry parseGismoXml(std::string_view text, const std::string& name)
{
    pugi::xml_document document;
    if (const pugi::xml_parse_result parsed =
            document.load_buffer(text.data(), text.size(), pugi::parse_default, pugi::encoding_utf8);
        !parsed) {
        throw InputError(
            fmt::format("{}, line {}", name, std::ranges::count(text.substr(0, parsed.offset), '\n') + 1),
            "not valid XML: " + lowerCase(parsed.description()));
    }
    try {
        Geometry geometry = readGeometry(document.document_element());
        geometry.check();
        return geometry;
    } catch (const InputError& error) {
        throw InputError(name, error.what());
    }
}

} // namespace solverscope
