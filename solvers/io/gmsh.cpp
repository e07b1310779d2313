#include "solvers/io/gmsh.h"

#include "solvers/io/bytes.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <map>

namespace solverscope {
namespace {

/// The numbers of one section, in either encoding.
class GmshSection {
public:
    GmshSection(std::string_view bytes, const std::string& name, const Source& source)
        : m_name(name), m_source(&source)
    {
        const std::size_t start = bytes.find(name);
        if (start == std::string_view::npos) {
            throw source.error("it has no section " + name);
        }
        m_rest = bytes.substr(start + name.size());
    }

    /// From the next line on.
    void turnBinary()
    {
        const std::size_t end = m_rest.find('\n');
        m_rest.remove_prefix(end == std::string_view::npos ? m_rest.size() : end + 1);
        m_isBinary = true;
    }

    template <class Stored = double>
    double number()
    {
        if (m_isBinary) {
            if (m_rest.size() < sizeof(Stored)) {
                throw error("ends too early");
            }
            const double value = elementAt<Stored>(m_rest, 0, std::endian::little);
            m_rest.remove_prefix(sizeof(Stored));
            return value;
        }
        constexpr std::string_view blanks = " \t\r\n";
        m_rest.remove_prefix(std::min(m_rest.find_first_not_of(blanks), m_rest.size()));
        const std::string_view word = m_rest.substr(0, m_rest.find_first_of(blanks));
        m_rest.remove_prefix(word.size());
        const std::optional<double> value = parseNumber(word);
        if (!value) {
            throw error(word.empty() || word.starts_with('$')
                            ? "ends too early"
                            : "has " + inQuotes(word) + " where a number belongs");
        }
        return *value;
    }

    template <class Stored = std::int32_t>
    Index whole()
    {
        const double value = number<Stored>();
        if (!(std::abs(value) < 1e15) || value != std::floor(value)) {
            throw error("has " + formatNumber(value) + " where a whole number belongs");
        }
        return static_cast<Index>(value);
    }

    void skip(Index integers)
    {
        for (; integers > 0; --integers) {
            whole();
        }
    }

    void requireEnd() const
    {
        if (!trimmed(m_rest.substr(0, 4096)).starts_with("$End")) {
            throw error("does not end where its counts say");
        }
    }

    [[nodiscard]] InputError error(const std::string& fault) const
    {
        return m_source->error("the section " + m_name + " " + fault);
    }

private:
    std::string_view m_rest;
    std::string m_name;
    const Source* m_source;
    bool m_isBinary = false;
};

class GmshParser {
public:
    GmshParser(std::string_view bytes, const Source& source)
        : m_nodes(bytes, "$Nodes", source), m_elements(bytes, "$Elements", source)
    {
        GmshSection format(bytes, "$MeshFormat", source);
        const double version = format.number();
        m_isOld = std::floor(version) == 2;
        m_isBinary = format.whole() == 1;
        if (!m_isOld && version != 4.1) {
            throw source.error(
                fmt::format("it has version {} of Gmsh's format; save it as 4.1 or 2.2", version));
        }
        const Index wordSize = format.whole();
        format.turnBinary();
        if (m_isBinary && (wordSize != 8 || format.whole() != 1)) {
            throw source.error("it is binary, from another kind of machine; save it as text");
        }
    }

    MeshCells parse()
    {
        m_isOld ? readOldNodes() : readNodes();
        m_nodes.requireEnd();
        std::ranges::sort(m_tagged);
        for (const auto& [tag, place] : m_tagged) {
            if (!m_tags.empty() && m_tags.back() == tag) {
                throw m_nodes.error(fmt::format("has node {} twice", tag));
            }
            m_tags.push_back(tag);
            m_mesh.vertices.push_back(place);
        }
        m_isOld ? readOldElements() : readElements();
        m_elements.requireEnd();
        return std::move(m_mesh);
    }

private:
    using Size = std::uint64_t;

    Point readPlace() { return {m_nodes.number(), m_nodes.number(), m_nodes.number()}; }

    /// The number of nodes or elements, which is text even in a binary file.
    Index openOld(GmshSection& section) const
    {
        const Index count = section.whole();
        if (m_isBinary) {
            section.turnBinary();
        }
        return count;
    }

    /// The number of blocks.
    Index open(GmshSection& section) const
    {
        if (m_isBinary) {
            section.turnBinary();
        }
        const std::array header = {section.whole<Size>(), section.whole<Size>(), section.whole<Size>(),
                                   section.whole<Size>()};
        return header[0];
    }

    void readOldNodes()
    {
        for (Index left = openOld(m_nodes); left > 0; --left) {
            const Index tag = m_nodes.whole();
            m_tagged.emplace_back(tag, readPlace());
        }
    }

    void readNodes()
    {
        for (Index blocks = open(m_nodes); blocks > 0; --blocks) {
            const Index dim = m_nodes.whole();
            m_nodes.skip(1);
            const Index parameters = m_nodes.whole() == 0 ? 0 : dim;
            const std::size_t first = m_tagged.size();
            for (Index left = m_nodes.whole<Size>(); left > 0; --left) {
                m_tagged.emplace_back(m_nodes.whole<Size>(), Point());
            }
            for (auto& [tag, place] : std::span(m_tagged).subspan(first)) {
                place = readPlace();
                for (Index k = 0; k < parameters; ++k) {
                    m_nodes.number();
                }
            }
        }
    }

    void readOldElements()
    {
        for (Index left = openOld(m_elements); left > 0;) {
            m_elements.skip(m_isBinary ? 0 : 1);
            const Index type = m_elements.whole();
            const Index count = m_isBinary ? m_elements.whole() : 1;
            const Index tags = m_elements.whole();
            for (Index k = 0; k < count; ++k, --left) {
                m_elements.skip(tags + (m_isBinary ? 1 : 0));
                readElement<std::int32_t>(type);
            }
        }
    }

    void readElements()
    {
        for (Index blocks = open(m_elements); blocks > 0; --blocks) {
            m_elements.skip(2);
            const Index type = m_elements.whole();
            for (Index left = m_elements.whole<Size>(); left > 0; --left) {
                m_elements.whole<Size>();
                readElement<Size>(type);
            }
        }
    }

    template <class Stored>
    void readElement(Index type)
    {
        using enum MeshCells::Shape;
        // The nodes of each type, and its shape unless it is a point or a line.
        static const std::map<Index, std::pair<int, std::optional<MeshCells::Shape>>> types = {
            {1, {2, {}}},           {2, {3, Triangle}},      {3, {4, Quadrangle}},    {4, {4, Tetrahedron}},
            {5, {8, Hexahedron}},   {6, {6, Prism}},         {7, {5, Pyramid}},       {8, {3, {}}},
            {9, {6, Triangle}},     {10, {9, Quadrangle}},   {11, {10, Tetrahedron}}, {12, {27, Hexahedron}},
            {13, {18, Prism}},      {14, {14, Pyramid}},     {15, {1, {}}},           {16, {8, Quadrangle}},
            {17, {20, Hexahedron}}, {18, {15, Prism}},       {19, {13, Pyramid}},     {21, {10, Triangle}},
            {26, {4, {}}},          {29, {20, Tetrahedron}}, {36, {16, Quadrangle}},  {92, {64, Hexahedron}}};
        if (!types.contains(type)) {
            throw m_elements.error(fmt::format("has elements of type {}; make a mesh of order 1 or 2", type));
        }
        const auto& [nodes, shape] = types.at(type);
        for (int k = 0; k < nodes; ++k) {
            const Index tag = m_elements.whole<Stored>();
            const auto found = std::ranges::lower_bound(m_tags, tag);
            if (found == m_tags.end() || *found != tag) {
                throw m_elements.error(fmt::format("names node {}, which the file lacks", tag));
            }
            if (shape && k < MeshCells::cornersOf(*shape)) {
                (k == 0 ? m_mesh.cells.emplace_back(MeshCells::Cell{*shape}) : m_mesh.cells.back())
                    .corners.at(k) = static_cast<int>(found - m_tags.begin());
            }
        }
    }

    GmshSection m_nodes;
    GmshSection m_elements;
    bool m_isOld = false;
    bool m_isBinary = false;
    std::vector<std::pair<Index, Point>> m_tagged;
    std::vector<Index> m_tags;
    MeshCells m_mesh;
};

} // namespace

MeshCells parseGmsh(std::string_view bytes, const Source& source)
{
    return GmshParser(bytes, source).parse();
}

} // namespace solverscope
